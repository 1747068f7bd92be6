use super::{Point, Vector};
use crate::units::Metres;

/// A point on the centre line, with the unit vector along the track there.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Pose {
    /// On the yard's flat map.
    pub point: Point,
    /// Of length 1.
    pub direction: Vector,
}

/// The centre line of a zone. Offsets follow the zone's stated length, even where the drawing is
/// a little longer or shorter.
#[derive(Debug, Clone)]
pub struct Shape {
    points: Vec<Point>,
    offsets: Vec<Metres>,
}

impl Shape {
    /// `None` unless there are two distinct points to draw a line between.
    pub(super) fn new(mut points: Vec<Point>, length: Metres) -> Option<Self> {
        points.dedup_by(|point, before| point.distance_to(*before) < 1e-6);
        let mut drawn = vec![0.0];
        let mut total = 0.0;
        for pair in points.windows(2) {
            total += pair[0].distance_to(pair[1]);
            drawn.push(total);
        }
        let offsets = drawn.iter().map(|part| length * (part / total)).collect();
        (total > 0.0).then_some(Self { points, offsets })
    }

    /// On the yard's flat map, from the zone's `from` node to its `to` node.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// The offset of each of `points`.
    pub fn offsets(&self) -> &[Metres] {
        &self.offsets
    }

    /// Faces from `from` to `to`. Past either end, the line goes straight on.
    pub fn pose_at(&self, offset: Metres) -> Pose {
        let inner = &self.offsets[1..self.offsets.len() - 1];
        let segment = inner.partition_point(|start| *start <= offset);
        let (start, end) = (self.points[segment], self.points[segment + 1]);
        let (low, high) = (self.offsets[segment], self.offsets[segment + 1]);
        Pose {
            point: start.lerp(end, (offset - low) / (high - low)),
            direction: (end - start).normalize(),
        }
    }

    /// The part of the line between two offsets, the lower first.
    pub fn between(&self, low: Metres, high: Metres) -> Vec<Point> {
        let bends = self.offsets.iter().zip(&self.points);
        let bends = bends.filter(|(offset, _)| low < **offset && **offset < high);
        std::iter::once(self.pose_at(low).point)
            .chain(bends.map(|(_, point)| *point))
            .chain([self.pose_at(high).point])
            .collect()
    }
}

/// The place on a line that is nearest to a point.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Foot {
    pub point: Point,
    /// Counted from 0.
    pub segment: usize,
    /// From the start of the line.
    pub along: Metres,
    pub distance: Metres,
}

/// `None` for a line of fewer than two points.
pub(crate) fn nearest_on(line: impl Iterator<Item = Point> + Clone, point: Point) -> Option<Foot> {
    let mut run = 0.0;
    let segments = line.clone().zip(line.skip(1)).enumerate();
    let feet = segments.map(|(segment, (start, end))| {
        let share = (point - start).dot(end - start) / (end - start).square_length().max(1e-9);
        let foot = start.lerp(end, share.clamp(0.0, 1.0));
        let along = Metres(run + start.distance_to(foot));
        run += start.distance_to(end);
        Foot {
            point: foot,
            segment,
            along,
            distance: Metres(point.distance_to(foot)),
        }
    });
    feet.min_by_key(|foot| foot.distance)
}
