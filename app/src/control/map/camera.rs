//! Which part of the yard is on the screen.

use yardwatch_core::yard::{Bounds, Point, Vector};

/// Screen pixels to the metre, from a whole region down to one switch.
const SCALES: (f64, f64) = (0.005, 24.0);
const EAST: Vector = Vector::new(1.0, 0.0);
/// Kept free around what is fitted, for labels and the map's buttons.
const MARGIN_PX: f64 = 44.0;
/// The search box needs this much more at the top.
const SEARCH_BOX_PX: f64 = 28.0;
/// North stays up unless a turned map is at least this much larger.
const WORTH_TURNING: f64 = 1.15;

/// Screen points are CSS pixels from the top left.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Camera {
    pub centre: Point,
    /// Pixels to the metre.
    pub scale: f64,
    pub size: Vector,
    /// The direction in the yard that is drawn to the right.
    pub right: Vector,
}

impl Default for Camera {
    fn default() -> Self {
        Self {
            centre: Point::origin(),
            scale: 1.0,
            size: Vector::zero(),
            right: EAST,
        }
    }
}

impl Camera {
    /// A direction or a distance in the yard, as it runs on the screen.
    pub fn turn(self, way: Vector) -> Vector {
        Vector::new(way.dot(self.right), way.cross(self.right))
    }

    /// The reverse of [`Self::turn`].
    fn unturn(self, way: Vector) -> Vector {
        self.right * way.x + Vector::new(self.right.y, -self.right.x) * way.y
    }

    pub fn is_north_up(self) -> bool {
        self.right == EAST
    }

    pub fn to_screen(self, point: Point) -> Point {
        (self.size / 2.0 + self.turn(point - self.centre) * self.scale).to_point()
    }

    pub fn to_yard(self, pixel: Point) -> Point {
        self.centre + self.unturn(pixel.to_vector() - self.size / 2.0) / self.scale
    }

    /// Whether anything within `reach` metres of `point` can be seen.
    pub fn sees(self, point: Point, reach: f64) -> bool {
        let away = self.turn(point - self.centre).abs();
        let half = self.size / (2.0 * self.scale);
        away.x <= half.x + reach && away.y <= half.y + reach
    }

    /// Drags the map by this many pixels.
    pub fn pan(&mut self, pixels: Vector) {
        self.centre -= self.unturn(pixels) / self.scale;
    }

    /// Keeps the place under `pixel` where it is.
    pub fn zoom(&mut self, factor: f64, pixel: Point) {
        let anchor = self.to_yard(pixel);
        self.scale = (self.scale * factor).clamp(SCALES.0, SCALES.1);
        self.centre += anchor - self.to_yard(pixel);
    }

    pub fn fit(&mut self, points: &[Point]) {
        let bounds =
            Bounds::from_points(points.iter().map(|it| self.turn(it.to_vector()).to_point()));
        let margins = Vector::new(2.0 * MARGIN_PX, 2.0 * MARGIN_PX + SEARCH_BOX_PX);
        let area = (self.size - margins).max(Vector::splat(MARGIN_PX));
        let scale = (area.x / bounds.width().max(1.0)).min(area.y / bounds.height().max(1.0));
        self.scale = scale.clamp(SCALES.0, SCALES.1);
        let lowered = Vector::new(0.0, SEARCH_BOX_PX / 2.0 / self.scale);
        self.centre = self
            .unturn(bounds.center().to_vector() - lowered)
            .to_point();
    }

    /// Turns the map to whichever angle lets `points` be drawn largest.
    pub fn turn_to_fit(&mut self, points: &[Point]) {
        let fitted = |degrees: i32| {
            let (sin, cos) = f64::from(degrees).to_radians().sin_cos();
            let mut camera = Self {
                right: Vector::new(cos, sin),
                ..*self
            };
            camera.fit(points);
            camera
        };
        let best = (-90..90)
            .step_by(3)
            .map(fitted)
            .max_by(|one, other| one.scale.total_cmp(&other.scale));
        let best = best.filter(|best| best.scale > fitted(0).scale * WORTH_TURNING);
        self.right = best.map_or(EAST, |best| best.right);
    }

    /// Moves, and zooms out, only if some of `points` are out of view.
    pub fn reveal(&mut self, points: &[Point]) {
        if !points
            .iter()
            .all(|point| self.sees(*point, -MARGIN_PX / self.scale))
        {
            let before = self.scale;
            self.fit(points);
            self.scale = self.scale.min(before);
        }
    }
}
