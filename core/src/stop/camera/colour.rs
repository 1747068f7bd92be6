//! The HSV threshold, with no division or branch and in 16 bits, so that it vectorises.

use crate::yard::SignSettings;

/// How far a hue may stray from the paint's in poor light.
const PAINT_SPREAD_DEG: u16 = 25;

/// Hues are rays from grey in the plane of (red − green, green − blue), so a range of them is the
/// wedge between two rays.
#[derive(Debug, Clone, Copy)]
pub(super) struct Threshold {
    first: [i16; 2],
    last: [i16; 2],
    saturation_pct: [i16; 2],
    value: [i16; 2],
}

impl Threshold {
    /// The sign as the yard file describes it.
    pub fn usual(sign: &SignSettings) -> Self {
        Self::new(sign.hue_deg, sign.saturation_pct, sign.value_pct)
    }

    /// The sign in gloom or glare, or before a wall of nearly its colour: any brightness, but only
    /// the paint's own hue.
    pub fn any_light(sign: &SignSettings, least_saturation_pct: u8) -> Self {
        let paint = sign.paint_deg % 360;
        let hues = [paint + 360 - PAINT_SPREAD_DEG, paint + PAINT_SPREAD_DEG];
        Self::new(hues, [least_saturation_pct, 100], [5, 100])
    }

    fn new(hue_deg: [u16; 2], saturation_pct: [u8; 2], value_pct: [u8; 2]) -> Self {
        let percent = |value: u8| i16::from(value.min(100));
        let [darkest, brightest] = value_pct.map(|value| percent(value) * 255);
        Self {
            first: ray(hue_deg[0]),
            last: ray(hue_deg[1]),
            saturation_pct: saturation_pct.map(percent),
            value: [(darkest + 99) / 100, brightest / 100],
        }
    }

    pub fn passes(&self, pixel: [u8; 3]) -> bool {
        self.passes_levels(pixel[0].into(), pixel[1].into(), pixel[2].into())
    }

    #[inline(always)]
    fn passes_levels(&self, red: i16, green: i16, blue: i16) -> bool {
        let value = red.max(green).max(blue);
        let chroma = value - red.min(green).min(blue);
        let (across, up) = (red - green, green - blue);
        (self.first[0] * up >= self.first[1] * across)
            & (self.last[0] * up <= self.last[1] * across)
            & (100 * chroma >= self.saturation_pct[0] * value)
            & (100 * chroma <= self.saturation_pct[1] * value)
            & (value >= self.value[0])
            & (value <= self.value[1])
            & (chroma > 0)
    }

    /// A bit for each of up to 64 pixels that start `STEP` bytes apart, the first pixel lowest.
    pub fn bits<const STEP: usize>(&self, bytes: &[u8]) -> u64 {
        let pixels = widened::<STEP>(bytes);
        let mut planes = [[0; 64]; 3];
        for (channel, plane) in planes.iter_mut().enumerate() {
            for (level, pixel) in plane.iter_mut().zip(&pixels) {
                *level = (pixel >> (8 * channel) & 0xff) as i16;
            }
        }
        let [red, green, blue] = &planes;
        let mut flags = [0; 64];
        for (index, flag) in flags.iter_mut().enumerate() {
            *flag = u8::from(self.passes_levels(red[index], green[index], blue[index]));
        }
        // The product gathers the low bit of each of eight bytes in its top byte.
        let gather = |eight| u64::from_le_bytes(eight).wrapping_mul(0x0102_0408_1020_4080) >> 56;
        let eights = flags.as_chunks::<8>().0.iter().rev();
        eights.fold(0, |word, eight| word << 8 | gather(*eight))
    }
}

/// A word for each pixel, with red lowest, and black past the last. One load moves a whole pixel.
#[inline(always)]
fn widened<const STEP: usize>(bytes: &[u8]) -> [u32; 64] {
    let mut pixels = [0; 64];
    if let Some(bytes) = bytes.get(..63 * STEP + 4) {
        for (index, pixel) in pixels.iter_mut().enumerate() {
            let word = bytes[index * STEP..].first_chunk();
            *pixel = word.map_or(0, |word| u32::from_le_bytes(*word));
        }
    } else {
        for (pixel, bytes) in pixels.iter_mut().zip(bytes.chunks(STEP)) {
            *pixel = u32::from_le_bytes([bytes[0], bytes[1], bytes[2], 0]);
        }
    }
    pixels
}

fn ray(hue_deg: u16) -> [i16; 2] {
    const CORNERS: [[i16; 2]; 6] = [[1, 0], [0, 1], [-1, 1], [-1, 0], [0, -1], [1, -1]];
    let (sector, past) = (usize::from(hue_deg / 60), (hue_deg % 60) as i16);
    let (from, to) = (CORNERS[sector % 6], CORNERS[(sector + 1) % 6]);
    [0, 1].map(|axis| from[axis] * (60 - past) + to[axis] * past)
}

/// The direction in RGB of a hue, at right angles to grey and of unit length.
pub(super) fn tint(hue_deg: u16) -> [f32; 3] {
    let hue = f32::from(hue_deg).to_radians();
    let third = std::f32::consts::TAU / 3.0;
    [0.0, 1.0, 2.0].map(|channel| libm::cosf(hue - channel * third) * (2.0f32 / 3.0).sqrt())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn textbook_hsv([red, green, blue]: [f64; 3]) -> [f64; 3] {
        let value = red.max(green).max(blue);
        let chroma = value - red.min(green).min(blue);
        let hue = match value {
            _ if value == red => 60.0 * (green - blue) / chroma,
            _ if value == green => 120.0 + 60.0 * (blue - red) / chroma,
            _ => 240.0 + 60.0 * (red - green) / chroma,
        };
        [hue.rem_euclid(360.0), 100.0 * chroma / value, value / 2.55]
    }

    #[test]
    fn the_wedge_passes_what_textbook_hsv_passes() {
        let cyan = Threshold::usual(&SignSettings::default());
        let red = Threshold::new([340, 15], [14, 100], [27, 79]);
        for colour in (0..1 << 24).step_by(251) {
            let [r, g, b, _] = u32::to_le_bytes(colour);
            let [hue, saturation, value] = textbook_hsv([r, g, b].map(f64::from));
            let lit = saturation >= 14.0 && (27.0..=79.0).contains(&value);
            let expected = [(90.0..=224.0).contains(&hue), hue >= 340.0 || hue <= 15.0];
            let found = [cyan, red].map(|threshold| threshold.bits::<3>(&[r, g, b]) == 1);
            assert_eq!(found, expected.map(|hue| hue && lit), "{r} {g} {b}");
        }
    }
}
