//! The circle through points of which some lie on whatever hides the rest.

use crate::yard::{Point, Vector};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Circle {
    pub centre: Point,
    pub radius: f64,
}

impl Circle {
    /// `points` go round in order. Those farther than `tolerance` from the circle are ignored.
    pub fn robust(points: &[Point], tolerance: f64, largest: f64) -> Option<Self> {
        let count = points.len();
        let triples = [3, 4, 6, 9].into_iter().flat_map(|parts| {
            let firsts = (0..count).step_by(count.div_ceil(16).max(1));
            firsts.map(move |first| [0, 1, 2].map(|n| points[(first + n * count / parts) % count]))
        });
        // Hiding only takes away, so a point outside counts more against a circle than one inside.
        let cost = |circle: &Self| -> f64 {
            let misses = points.iter().map(|point| circle.miss(*point) / tolerance);
            misses
                .map(|miss| miss.clamp(-1.0, 1.5))
                .map(|miss| miss * miss)
                .sum()
        };
        let guesses = triples.filter_map(|triple| Self::least_squares(&triple));
        let (_, mut circle) = guesses
            .filter(|circle| circle.radius <= largest)
            .map(|circle| (cost(&circle), circle))
            .min_by(|one, other| one.0.total_cmp(&other.0))?;
        for _ in 0..3 {
            let mut near = points.to_vec();
            near.retain(|point| circle.miss(*point).abs() <= tolerance);
            circle = Self::least_squares(&near)?;
        }
        (circle.radius <= largest).then_some(circle)
    }

    /// Positive outside.
    pub fn miss(&self, point: Point) -> f64 {
        point.distance_to(self.centre) - self.radius
    }

    /// Kåsa's algebraic fit. `None` if the points are in line.
    fn least_squares(points: &[Point]) -> Option<Self> {
        let count = points.len() as f64;
        let mean = points.iter().map(|point| point.to_vector()).sum::<Vector>() / count;
        let (mut xx, mut xy, mut yy, mut pull) = (0.0, 0.0, 0.0, Vector::zero());
        for offset in points.iter().map(|point| point.to_vector() - mean) {
            xx += offset.x * offset.x;
            xy += offset.x * offset.y;
            yy += offset.y * offset.y;
            pull += offset * offset.square_length() / 2.0;
        }
        let determinant = xx * yy - xy * xy;
        let shift = Vector::new(pull.x * yy - pull.y * xy, pull.y * xx - pull.x * xy) / determinant;
        (determinant > 1e-6).then(|| Self {
            centre: (mean + shift).to_point(),
            radius: (shift.square_length() + (xx + yy) / count).sqrt(),
        })
    }
}
