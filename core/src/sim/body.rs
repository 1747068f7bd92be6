//! The ground that vehicles cover. This alone decides what is a collision: it knows nothing of
//! zones' neighbours, clearances or margins.

use smallvec::SmallVec;

use super::{Cars, Path, Train};
use crate::units::Metres;
use crate::yard::{Point, Position, Vector, Yard};

/// The same for every locomotive and car.
pub const VEHICLE_WIDTH: Metres = Metres(3.0);

/// How far in from each end a vehicle rests on the track, as a share of its length. Its ends swing
/// out on a curve, and its middle cuts in.
const BOGIE_INSET: f64 = 0.15;

/// One rigid vehicle, seen from above.
#[derive(Debug, Clone, Copy)]
struct Vehicle {
    centre: Point,
    axis: Vector,
    half_length: f64,
    /// The track under its middle.
    place: Position,
}

/// Vehicles on track that has a shape.
#[derive(Debug, Clone, Default)]
pub struct Body(SmallVec<[Vehicle; 6]>);

/// Where two bodies are nearest.
#[derive(Debug, Clone, Copy)]
pub struct Gap {
    /// Never more than the true distance, and zero or less only if they touch.
    pub width: Metres,
    /// The track under the middle of each of the two vehicles.
    pub places: [Position; 2],
}

impl Body {
    /// The ground under its locomotive and each of its cars.
    pub fn of_train(yard: &Yard, train: &Train) -> Self {
        let half = train.makeup().loco_length / 2.0;
        let (back, front) = (train.antenna() - half, train.antenna() + half);
        let (low, high) = if train.is_pushing() {
            (front, train.nose())
        } else {
            (train.tail(), back)
        };
        let mut body = Self::default();
        body.add(yard, train.path(), back, front, 1);
        body.add(yard, train.path(), low, high, train.consist().cars);
        body
    }

    /// The ground under each of the cars.
    pub fn of_cars(yard: &Yard, cars: &Cars) -> Self {
        let mut body = Self::default();
        body.add(yard, &cars.path, cars.low, cars.high, cars.count);
        body
    }

    /// Adds `count` equal vehicles that fill `path` from `low` to `high`.
    pub(super) fn add(&mut self, yard: &Yard, path: &Path, low: Metres, high: Metres, count: u32) {
        let length = (high - low) / f64::from(count.max(1));
        let vehicles = (0..count).filter_map(|index| {
            let at = |share: f64| low + length * (f64::from(index) + share);
            let back = path.pose(yard, at(BOGIE_INSET))?.point;
            let front = path.pose(yard, at(1.0 - BOGIE_INSET))?.point;
            Some(Vehicle {
                centre: back.lerp(front, 0.5),
                axis: (front - back).try_normalize()?,
                half_length: length.0 / 2.0,
                place: path.position(yard, at(0.5)),
            })
        });
        self.0.extend(vehicles);
    }

    /// `None` if either body is empty.
    pub fn gap(&self, other: &Self) -> Option<Gap> {
        let pairs = self.0.iter().flat_map(|one| {
            other.0.iter().map(move |two| Gap {
                width: Metres(one.separation(two).max(two.separation(one))),
                places: [one.place, two.place],
            })
        });
        pairs.min_by_key(|gap| gap.width)
    }

    /// Whether any vehicle of one meets or overlaps any vehicle of the other.
    pub fn touches(&self, other: &Self) -> bool {
        self.gap(other).is_some_and(|gap| gap.width <= Metres::ZERO)
    }
}

impl Vehicle {
    /// The wider of the gaps that this vehicle's two axes show between it and `other`. Two
    /// rectangles are apart exactly if an axis of one of them shows a gap.
    fn separation(&self, other: &Self) -> f64 {
        let half_width = VEHICLE_WIDTH.0 / 2.0;
        let between = other.centre - self.centre;
        let cos = self.axis.dot(other.axis).abs();
        let sin = self.axis.cross(other.axis).abs();
        let along = self.half_length + other.half_length * cos + half_width * sin;
        let across = half_width + other.half_length * sin + half_width * cos;
        (self.axis.dot(between).abs() - along).max(self.axis.cross(between).abs() - across)
    }
}
