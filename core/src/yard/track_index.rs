//! Which track lies near a point.

use rstar::RTree;
use rstar::primitives::{GeomWithData, Line};

use super::{Heading, Point, Position, Span, Yard, Zone, ZoneId};
use crate::units::Metres;

type Segment = GeomWithData<Line<[f64; 2]>, (ZoneId, [Metres; 2])>;

#[derive(Debug, Clone)]
pub(super) struct TrackIndex(RTree<Segment>);

/// The place on one zone that is nearest to a point.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Snap {
    /// Faces the zone's `to` node.
    pub position: Position,
    /// From the point to `position`, in a straight line.
    pub distance: Metres,
}

impl Snap {
    /// The part of its zone that lies within `radius` of the point, taking the zone to be straight.
    pub fn within(self, yard: &Yard, radius: Metres) -> Option<Span> {
        let (along, square) = (self.position.along(), radius.0 * radius.0);
        let half = Metres((square - self.distance.0 * self.distance.0).sqrt());
        (self.distance <= radius)
            .then(|| yard.span(self.position.heading(), along - half, along + half))
    }
}

impl TrackIndex {
    pub(super) fn of(zones: &[Zone]) -> Self {
        let mut segments = Vec::new();
        for (index, zone) in zones.iter().enumerate() {
            let Some(shape) = &zone.shape else { continue };
            for (ends, offsets) in shape.points().windows(2).zip(shape.offsets().windows(2)) {
                let line = Line::new(ends[0].to_array(), ends[1].to_array());
                let place = (ZoneId::new(index), [offsets[0], offsets[1]]);
                segments.push(Segment::new(line, place));
            }
        }
        Self(RTree::bulk_load(segments))
    }
}

impl Yard {
    /// One snap for each zone within `radius` of `point`, the nearest first.
    pub fn tracks_near(&self, point: Point, radius: Metres) -> Vec<Snap> {
        let segments = self
            .track_index
            .0
            .locate_within_distance(point.to_array(), radius.0 * radius.0);
        let mut snaps: Vec<Snap> = segments.map(|segment| self.snap(point, segment)).collect();
        tiny_sort::stable::sort_by_key(&mut snaps, |snap| {
            (snap.position.zone(), snap.distance, snap.position.along())
        });
        snaps.dedup_by_key(|snap| snap.position.zone());
        tiny_sort::stable::sort_by_key(&mut snaps, |snap| snap.distance);
        snaps
    }

    /// `None` in a yard without shapes.
    pub fn nearest_track(&self, point: Point) -> Option<Snap> {
        let segment = self.track_index.0.nearest_neighbor(point.to_array())?;
        Some(self.snap(point, segment))
    }

    /// Each place where the centre lines of two zones cross or touch, on the lower zone and on the other.
    pub(super) fn intersections(&self) -> Vec<[Position; 2]> {
        let tree = &self.track_index.0;
        let pairs = tree.intersection_candidates_with_other_tree(tree);
        let found = pairs.filter(|(one, other)| one.data.0 < other.data.0);
        let found = found.filter_map(|(one, other)| {
            let [(start, way), (their_start, their_way)] = [one, other].map(|it| {
                let [from, to] = [it.geom().from, it.geom().to].map(Point::from);
                (from, to - from)
            });
            let gap = their_start - start;
            let shares = [gap.cross(their_way), gap.cross(way)].map(|it| it / way.cross(their_way));
            let point = start + way * shares[0];
            (shares.iter().all(|share| (0.0..=1.0).contains(share)))
                .then(|| [one, other].map(|segment| self.snap(point, segment).position))
        });
        let mut found = Vec::from_iter(found);
        found.sort_by_key(|[one, other]| (one.zone(), other.zone(), one.along()));
        found
    }

    fn snap(&self, point: Point, segment: &Segment) -> Snap {
        let (zone, [low, high]) = segment.data;
        let line = segment.geom();
        let (start, end) = (Point::from(line.from), Point::from(line.to));
        let foot = Point::from(line.nearest_point(&point.to_array()));
        let offset = low + (high - low) * (start.distance_to(foot) / start.distance_to(end));
        Snap {
            position: self.position(Heading::forward(zone), offset),
            distance: Metres(point.distance_to(foot)),
        }
    }
}
