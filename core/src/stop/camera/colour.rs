//! The HSV threshold, with no division or branch and in 16 bits, so that it takes many pixels at once.

use fearless_simd::{Level, dispatch, prelude::*};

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

    /// A bit for each of up to 64 pixels that start `STEP` bytes apart, the first pixel lowest.
    pub fn bits<const STEP: usize>(&self, bytes: &[u8]) -> u64 {
        if bytes.len() < bytes_read(STEP) {
            // Black passes no threshold.
            let mut padded = [[0; STEP]; 70];
            padded.as_flattened_mut()[..bytes.len()].copy_from_slice(bytes);
            return self.bits::<STEP>(padded.as_flattened());
        }
        dispatch!(Level::new(), simd => self.bits_by::<_, STEP>(simd, bytes))
    }

    #[inline(always)]
    fn bits_by<S: Simd, const STEP: usize>(&self, simd: S, bytes: &[u8]) -> u64 {
        let (bytes, mut bits) = (&bytes[..bytes_read(STEP)], 0);
        for group in 0..64 / S::i16s::LEN {
            let first = group * S::i16s::LEN;
            let low = pixels::<S, STEP>(simd, bytes, first);
            let high = pixels::<S, STEP>(simd, bytes, first + S::i32s::LEN);
            let red = (low & 0xff).saturating_narrow(high & 0xff);
            let green = (low >> 8 & 0xff).saturating_narrow(high >> 8 & 0xff);
            let blue = (low >> 16 & 0xff).saturating_narrow(high >> 16 & 0xff);
            let value = red.max(green).max(blue);
            let chroma = value - red.min(green).min(blue);
            let (across, up) = (red - green, green - blue);
            let passes = (up * self.first[0]).simd_ge(across * self.first[1])
                & (up * self.last[0]).simd_le(across * self.last[1])
                & (chroma * 100).simd_ge(value * self.saturation_pct[0])
                & (chroma * 100).simd_le(value * self.saturation_pct[1])
                & value.simd_ge(self.value[0])
                & value.simd_le(self.value[1])
                & chroma.simd_gt(0);
            bits |= passes.to_bitmask() << first;
        }
        bits
    }
}

/// For 64 pixels. The widest vector is loaded whole, though pixels of three bytes do not fill it.
const fn bytes_read(step: usize) -> usize {
    if step == 3 {
        48 * 3 + 64
    } else {
        63 * step + 4
    }
}

/// A lane for each pixel from the `first`, with red lowest. One load moves a whole pixel.
#[inline(always)]
fn pixels<S: Simd, const STEP: usize>(simd: S, bytes: &[u8], first: usize) -> S::i32s {
    if STEP <= 4 {
        let packed = S::u8s::from_slice(simd, &bytes[first * STEP..][..S::u8s::LEN]);
        let places = S::u8s::from_fn(simd, |byte| (byte / 4 * STEP + byte % 4) as u8);
        return packed.swizzle_dyn(places).bitcast();
    }
    let bytes = &bytes[first * STEP..][..(S::i32s::LEN - 1) * STEP + 4];
    S::i32s::from_fn(
        simd,
        #[inline(always)]
        |lane| {
            let word = bytes[lane * STEP..].first_chunk();
            word.map_or(0, |word| i32::from_le_bytes(*word))
        },
    )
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
