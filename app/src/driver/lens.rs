//! From the yard's flat map to the units of a drawing, and SVG paths of what lies on it.

use std::collections::BTreeSet;
use std::fmt::Write;

use yardwatch_core::engine::TrainView;
use yardwatch_core::units::Metres;
use yardwatch_core::yard::{Point, Pose, Position, Span, Vector, Yard, ZoneId};

/// To each side of the track.
const ROAD_SHOWN: Metres = Metres(16.0);

#[derive(Clone, Copy)]
pub struct Lens<'a> {
    pub yard: &'a Yard,
    /// It is drawn at the origin, facing up.
    pub pose: Pose,
    pub units_per_metre: f64,
}

impl Lens<'_> {
    pub fn place(&self, point: Point) -> [i32; 2] {
        let (offset, up) = (
            (point - self.pose.point) * self.units_per_metre,
            self.pose.direction,
        );
        [offset.cross(up), -offset.dot(up)].map(|units| units.round() as i32)
    }

    /// The inverse of [`Self::place`].
    pub fn point_at(&self, [x, y]: [f64; 2]) -> Point {
        let up = self.pose.direction;
        self.pose.point + (Vector::new(up.y, -up.x) * x - up * y) / self.units_per_metre
    }

    pub fn circle(&self, centre: Point, radius: Metres) -> String {
        let ([x, y], r) = (self.place(centre), (radius.0 * self.units_per_metre) as i32);
        format!("M{} {y}a{r} {r} 0 1 0 0 -1Z", x - r)
    }

    pub fn path(&self, spans: impl Iterator<Item = Span>) -> String {
        let mut path = String::new();
        for span in spans {
            self.trace(&mut path, &self.yard.outline(span));
        }
        path
    }

    /// A stroke across the track at each level crossing on `zones`.
    pub fn roads(&self, zones: &BTreeSet<ZoneId>) -> String {
        let crossings = self.yard.file().crossings.iter();
        let places = crossings.flat_map(|crossing| self.yard.roads(crossing));
        let near = places.filter(|place| zones.contains(&place.zone()));
        self.bars(near, ROAD_SHOWN)
    }

    pub fn dot(&self, point: Option<Point>) -> String {
        let mut path = String::new();
        point
            .into_iter()
            .for_each(|point| self.trace(&mut path, &[point, point]));
        path
    }

    /// A stroke across the track at each place, `reach` to each side.
    pub fn bars(&self, places: impl Iterator<Item = Position>, reach: Metres) -> String {
        let mut path = String::new();
        for pose in places.filter_map(|place| self.yard.pose(place)) {
            let aside = Vector::new(pose.direction.y, -pose.direction.x) * reach.0;
            self.trace(&mut path, &[pose.point - aside, pose.point + aside]);
        }
        path
    }

    pub fn trace(&self, path: &mut String, line: &[Point]) {
        for (index, point) in line.iter().enumerate() {
            let [x, y] = self.place(*point);
            let _ = write!(path, "{}{x} {y}", if index == 0 { 'M' } else { 'L' });
        }
    }

    pub fn arrow(&self, own: &TrainView) -> Option<String> {
        let is_under_train = |zone| own.body.iter().any(|span| span.zone == zone);
        let lie = self.yard.reach(own.position, own.ahead, |pass| {
            is_under_train(pass.to.zone())
        });
        let leg = lie.legs.last().filter(|_| own.has_direction)?;
        let front = self
            .yard
            .pose(self.yard.position(leg.heading, own.ahead - leg.entry))?;
        let ahead = front.direction * (50.0 / self.units_per_metre);
        let aside = Vector::new(ahead.y, -ahead.x) * 0.9;
        let mut path = String::new();
        self.trace(
            &mut path,
            &[
                front.point + ahead,
                front.point - ahead * 0.6 + aside,
                front.point - ahead * 0.6 - aside,
            ],
        );
        Some(path + "Z")
    }
}
