//! Finds the stop sign in a picture: colour threshold, opening, blobs, and the centre of the one
//! that is largest and most like a sign.

mod blob;
mod calibration;
mod circle;
mod colour;
mod edge;
mod frame;
mod mask;
mod outline;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

pub use self::calibration::{Calibration, CalibrationError, Station};
use self::colour::Threshold;
pub use self::frame::Frame;
use self::frame::Window;
use self::mask::Mask;
use crate::yard::{Point, SignSettings};

/// The blobs that are looked at for each threshold.
const MAX_BLOBS: usize = 12;
/// What a blob's area counts for if it is too dark or bright, or is not the paint's own hue.
const ODD_LIGHT: f64 = 0.1;
const ODD_HUE: f64 = 0.02;
/// Frames between searches of the whole picture, in case the wrong thing is being followed.
const FRAMES_TO_FOLLOW: u32 = 25;

/// The outline that was fitted to a sign.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Shape {
    /// Perhaps partly hidden.
    Disc,
    /// Upright, and perhaps partly hidden.
    Square,
    /// Compact, but no more than that. Its centre is that of what can be seen.
    Blot,
}

/// A sign in a picture. The middle of the top left pixel is at (0, 0).
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Spot {
    /// The column of its centre, counted from the left.
    pub x_px: f64,
    /// The row of its centre, counted from the top.
    pub y_px: f64,
    /// Half the sign's width in the picture.
    pub radius_px: f64,
    /// The outline that gave its centre.
    pub shape: Shape,
}

impl Spot {
    fn new(centre: Point, radius_px: f64, shape: Shape) -> Self {
        Self {
            x_px: centre.x,
            y_px: centre.y,
            radius_px,
            shape,
        }
    }
}

/// Finds the stop sign in each picture of one camera.
#[derive(Debug, Clone)]
pub struct Finder {
    usual: Threshold,
    any_light: Threshold,
    faint: Threshold,
    tint: [f32; 3],
    mask: Mask,
    halved: Vec<u8>,
    /// The last sighting, and for how many frames it has been followed.
    followed: Option<(Spot, u32)>,
}

impl Finder {
    /// Looks for signs of this colour.
    pub fn new(sign: &SignSettings) -> Self {
        Self {
            usual: Threshold::usual(sign),
            any_light: Threshold::any_light(sign, 20),
            faint: Threshold::any_light(sign, 8),
            tint: colour::tint(sign.paint_deg),
            mask: Mask::default(),
            halved: Vec::new(),
            followed: None,
        }
    }

    /// Searches the whole frame.
    pub fn find(&mut self, frame: &Frame) -> Option<Spot> {
        let thresholds = [(self.usual, true), (self.any_light, false)];
        let sharp = self.best(frame, &thresholds);
        match sharp {
            Some(spot) if spot.shape != Shape::Blot => sharp,
            _ => self.find_faint(frame).or(sharp),
        }
    }

    /// Searches the next frame of a film: near the last sighting first.
    pub fn track(&mut self, frame: &Frame) -> Option<Spot> {
        let near = self.followed.and_then(|(last, frames)| {
            let window = around(&last, frame).filter(|_| frames < FRAMES_TO_FOLLOW)?;
            let mut spot = self.find(&frame.crop(window)?)?;
            spot.x_px += window.left as f64;
            spot.y_px += window.top as f64;
            (spot.shape == last.shape).then_some((spot, frames + 1))
        });
        self.followed = near.or_else(|| Some((self.find(frame)?, 0)));
        self.followed.map(|(spot, _)| spot)
    }

    /// Where little colour is left, noise riddles the sign and the opening erases it.
    fn find_faint(&mut self, frame: &Frame) -> Option<Spot> {
        let mut pixels = std::mem::take(&mut self.halved);
        let half = frame.halved(&mut pixels);
        let spot = half.and_then(|half| self.best(&half, &[(self.faint, false)]));
        self.halved = pixels;
        // A speck that the opening rightly erased must not come back by being blurred.
        spot.filter(|spot| spot.radius_px >= 3.0).map(|spot| {
            let centre = Point::new(2.0 * spot.x_px + 0.5, 2.0 * spot.y_px + 0.5);
            Spot::new(centre, 2.0 * spot.radius_px, spot.shape)
        })
    }

    /// Each threshold comes with whether it is the usual one.
    fn best(&mut self, frame: &Frame, thresholds: &[(Threshold, bool)]) -> Option<Spot> {
        let mut candidates = Vec::new();
        for &(threshold, is_usual) in thresholds {
            for blob in blob::largest(&self.mask.open(frame, &threshold), MAX_BLOBS) {
                // Clutter of another hue is common and slow to measure, so it has to look whole.
                let looks_whole = blob.aspect() <= 1.2 && blob.fill() >= 0.7;
                let weight = match (is_usual, is_usual && blob.is_mostly(frame, &self.faint)) {
                    (true, true) => blob.area,
                    (true, false) => f64::from(looks_whole) * blob.area * ODD_HUE,
                    (false, _) => blob.area * ODD_LIGHT,
                };
                candidates.push((weight, is_usual, blob));
            }
        }
        // No score is above its weight, so most of the lighter ones need not be measured.
        tiny_sort::stable::sort_by(&mut candidates, |one, other| other.0.total_cmp(&one.0));
        let (mut best, mut best_score) = (None, 0.0);
        for (weight, is_usual, blob) in candidates {
            if weight <= best_score {
                break;
            }
            let spot = outline::measure(frame, self.tint, &blob);
            let score = match spot.map(|spot| spot.shape) {
                Some(Shape::Disc) => weight,
                Some(Shape::Square) => weight * 0.15,
                Some(Shape::Blot) if is_usual => weight * 0.002,
                Some(Shape::Blot) | None => 0.0,
            };
            if score > best_score {
                (best, best_score) = (spot, score);
            }
        }
        best
    }
}

fn around(spot: &Spot, frame: &Frame) -> Option<Window> {
    let reach = 2.0 * spot.radius_px + 32.0;
    let span = |middle: f64, whole: usize| {
        let start = (middle - reach) as usize;
        Some((
            start,
            ((middle + reach) as usize).min(whole).checked_sub(start)?,
        ))
    };
    let (left, width) = span(spot.x_px, frame.width)?;
    let (top, height) = span(spot.y_px, frame.height)?;
    Some(Window {
        left,
        top,
        width,
        height,
    })
}
