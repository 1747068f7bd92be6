//! Track diagrams, in which lines run from left to right in lanes.

mod columns;
mod lanes;

use std::sync::Arc;

use self::columns::{Columns, Piece};
use self::lanes::Lanes;
use super::track_index::TrackIndex;
use super::{Bounds, Heading, Point, Shape, Yard};

const LANE_GAP: f64 = 22.0;
/// The run in which a zone changes by one lane.
const RAMP: f64 = 12.0;
/// Further apart, the ramps between lanes would stand upright.
const MAX_SPREAD: f64 = 4.0;

impl Yard {
    /// This yard if every zone has a shape, or else a twin whose shapes are a diagram. Ids and
    /// positions mean the same in both. The twin is for drawing only: no fix belongs on it.
    pub fn drawable(self: &Arc<Self>) -> Arc<Self> {
        if self.zones.iter().all(|zone| zone.shape.is_some()) {
            return Arc::clone(self);
        }
        self.twin(bridged(self).unwrap_or_else(|| diagram(self, &Columns::of(self))))
    }

    /// A twin for drawing whose shapes are a diagram, as on a dispatcher's panel, even if this yard
    /// has shapes of its own. Branches keep their sides, plain track is shortened, and a loop is opened at a
    /// node, which then lies in two places. Its lanes are spread until it is about `aspect` times as wide as high.
    pub fn schematic(&self, aspect: f64) -> Arc<Self> {
        let mut columns = Columns::of(self);
        columns.shorten_plain_track();
        let mut lines = diagram(self, &columns);
        let bounds = Bounds::from_points(lines.iter().flatten());
        let spread =
            (bounds.width() / aspect / bounds.height().max(LANE_GAP)).clamp(1.0, MAX_SPREAD);
        lines
            .iter_mut()
            .flatten()
            .for_each(|point| point.y *= spread);
        self.twin(lines)
    }

    fn twin(&self, lines: Vec<Vec<Point>>) -> Arc<Self> {
        let mut twin = Self::clone(self);
        for (zone, points) in twin.zones.iter_mut().zip(lines) {
            zone.shape = Shape::new(points, zone.length);
        }
        twin.track_index = TrackIndex::of(&twin.zones);
        Arc::new(twin)
    }
}

/// The real shapes, with a straight line for each missing one, if all its ends are known.
fn bridged(yard: &Yard) -> Option<Vec<Vec<Point>>> {
    let lines = yard.zones().map(|(_, zone)| match &zone.shape {
        Some(shape) => Some(shape.points().to_vec()),
        None => Some(vec![yard.node_point(zone.from)?, yard.node_point(zone.to)?]),
    });
    lines.collect()
}

/// The line of each zone, from its `from` to its `to`.
fn diagram(yard: &Yard, columns: &Columns) -> Vec<Vec<Point>> {
    let lanes = Lanes::of(yard, columns);
    let height = |lane: i32| f64::from(lane) * LANE_GAP;
    let line = |(piece, lane): (&Piece, &Option<i32>)| {
        let ends = piece
            .ends
            .map(|joint| Point::new(columns.x[joint], height(lanes.of_joint[joint])));
        let mut points = lane.map_or(ends.to_vec(), |lane| via_lane(ends, height(lane)));
        if piece.rightward != Heading::forward(piece.rightward.zone()) {
            points.reverse();
        }
        points
    };
    columns
        .pieces
        .iter()
        .zip(&lanes.of_zone)
        .map(line)
        .collect()
}

/// Ramps from each end onto the lane at `y`, more steeply where the zone is short.
fn via_lane([from, to]: [Point; 2], y: f64) -> Vec<Point> {
    let run = to.x - from.x;
    let [leave, join] = [from, to].map(|end| (end.y - y).abs() / LANE_GAP * RAMP);
    let squeeze = (run.abs() / (leave + join).max(1.0)).min(1.0).copysign(run);
    let (start, end) = (from.x + leave * squeeze, to.x - join * squeeze);
    vec![from, Point::new(start, y), Point::new(end, y), to]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::units::Metres;
    use crate::yard::YardFile;

    fn three_lines() -> YardFile {
        toml::from_str(include_str!("../../../../examples/three-lines/yard.toml")).unwrap()
    }

    fn drawn(file: YardFile) -> Arc<Yard> {
        Arc::new(Yard::new(file).unwrap()).drawable()
    }

    #[test]
    fn zones_meet_at_their_nodes_and_nowhere_lie_on_each_other() {
        let yard = drawn(three_lines());
        for (id, zone) in yard.zones() {
            let shape = zone.shape.as_ref().unwrap();
            assert_eq!(shape.points().first().copied(), yard.node_point(zone.from));
            let end = shape.points().last().unwrap();
            assert!(end.distance_to(yard.node_point(zone.to).unwrap()) < 1e-6);
            let middle = shape.pose_at(zone.length / 2.0).point;
            let near = yard.tracks_near(middle, Metres(3.0));
            let near: Vec<_> = near.iter().map(|snap| snap.position.zone()).collect();
            assert_eq!(near, [id], "zone {}", zone.id);
        }
    }

    #[test]
    fn the_diagram_of_a_works_with_loops_is_opened_in_few_places_and_hardly_crosses_itself() {
        let file = toml::from_str(include_str!("../../../../examples/steelworks/yard.toml"));
        let yard = Yard::new(file.unwrap()).unwrap().schematic(1.2);
        let start = |leg: &Heading| yard.pose(yard.position(*leg, Metres::ZERO)).unwrap().point;
        let is_opened = |legs: &[Heading]| {
            legs.iter()
                .any(|leg| start(leg).distance_to(start(&legs[0])) > 1e-6)
        };
        let opened = yard
            .nodes()
            .filter(|(_, node)| is_opened(&node.legs))
            .count();
        assert!((1..=3).contains(&opened), "{opened}");

        let shapes = yard
            .zones()
            .map(|(_, zone)| zone.shape.as_ref().unwrap().points());
        let lines: Vec<&[Point]> = shapes.flat_map(|points| points.windows(2)).collect();
        let parts = |one: &[Point], other: &[Point]| {
            let side = |point: Point| (one[1] - one[0]).cross(point - one[0]);
            side(other[0]) * side(other[1]) < -1e-6
        };
        let crossed = |one: &&[Point]| {
            lines
                .iter()
                .filter(|other| parts(one, other) && parts(other, one))
                .count()
        };
        let crossings = lines.iter().map(crossed).sum::<usize>() / 2;
        assert!(crossings <= 5, "{crossings}");
    }

    #[test]
    fn three_lines_take_three_lanes() {
        assert_eq!(drawn(three_lines()).bounds().height(), 2.0 * LANE_GAP);
    }

    #[test]
    fn one_missing_shape_is_bridged_and_the_rest_stay() {
        let sketch = crate::yard::Sketch::default()
            .node("a", 0.0, 0.0)
            .node("b", 100.0, 10.0)
            .node("c", 200.0, 30.0)
            .node("d", 300.0, 60.0);
        let sketch = sketch.zone("A", "a", "b").zone("B", "b", "c");
        let mut file = sketch.zone("C", "c", "d").into_file();
        file.zones[1].shape.clear();
        let yard = drawn(file);
        assert!(yard.zones().all(|(_, zone)| zone.shape.is_some()));
        assert!((yard.bounds().height() - 60.0).abs() < 0.1);
    }
}
