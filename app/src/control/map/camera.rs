//! Which part of the yard is on the screen.

use yardwatch_core::yard::{Bounds, Point, Vector};

/// Screen pixels to the metre, from a whole region down to one switch.
const SCALES: (f64, f64) = (0.005, 24.0);

/// Screen points are CSS pixels from the top left; north is up.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Camera {
    pub centre: Point,
    /// Pixels to the metre.
    pub scale: f64,
    pub size: Vector,
}

impl Default for Camera {
    fn default() -> Self {
        Self {
            centre: Point::origin(),
            scale: 1.0,
            size: Vector::zero(),
        }
    }
}

impl Camera {
    pub fn to_screen(self, point: Point) -> Point {
        let away = (point - self.centre) * self.scale;
        Point::new(self.size.x / 2.0 + away.x, self.size.y / 2.0 - away.y)
    }

    pub fn to_yard(self, pixel: Point) -> Point {
        let away = Vector::new(pixel.x - self.size.x / 2.0, self.size.y / 2.0 - pixel.y);
        self.centre + away / self.scale
    }

    /// Whether anything within `reach` metres of `point` can be seen.
    pub fn sees(self, point: Point, reach: f64) -> bool {
        let away = (point - self.centre).abs();
        let half = self.size / (2.0 * self.scale);
        away.x <= half.x + reach && away.y <= half.y + reach
    }

    /// Drags the map by this many pixels.
    pub fn pan(&mut self, pixels: Vector) {
        self.centre -= Vector::new(pixels.x, -pixels.y) / self.scale;
    }

    /// Keeps the place under `pixel` where it is.
    pub fn zoom(&mut self, factor: f64, pixel: Point) {
        let anchor = self.to_yard(pixel);
        self.scale = (self.scale * factor).clamp(SCALES.0, SCALES.1);
        self.centre += anchor - self.to_yard(pixel);
    }

    pub fn fit(&mut self, bounds: Bounds) {
        const MARGIN_PX: f64 = 56.0;
        let area = (self.size - Vector::splat(2.0 * MARGIN_PX)).max(Vector::splat(MARGIN_PX));
        let scale = (area.x / bounds.width().max(1.0)).min(area.y / bounds.height().max(1.0));
        self.scale = scale.clamp(SCALES.0, SCALES.1);
        self.centre = bounds.center();
    }
}
