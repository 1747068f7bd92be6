//! Which track of a newer map is which track of the yard.
//!
//! Tracks lie 4.5 m apart and a correction can move them by as much, so a line of the map with the
//! same id counts for more than a nearer one.

use crate::units::Metres;
use crate::yard::names::is_positional;
use crate::yard::{Heading, NodeId, Point, Position, Yard, ZoneId};

/// The same line of the map is looked for this far off.
pub(super) const FURTHEST: Metres = Metres(15.0);
/// Any other line must be nearer than the next track can be.
const OTHER_LINE_WITHIN: Metres = Metres(2.0);
/// A zone is compared in steps of about this length.
const STEP: Metres = Metres(4.0);
/// Lines that part by more than 30° are not the same track.
const LEAST_COSINE: f64 = 0.87;

/// From the track of one yard to that of another.
#[derive(Clone, Copy)]
pub(super) struct Matcher<'a> {
    pub from: &'a Yard,
    pub to: &'a Yard,
}

/// How much of a zone lies on a zone of the other yard.
#[derive(Debug, Clone, Copy)]
pub(super) struct Share {
    /// It runs as the zone does.
    pub heading: Heading,
    pub length: Metres,
}

impl Matcher<'_> {
    pub fn reversed(self) -> Self {
        Self {
            from: self.to,
            to: self.from,
        }
    }

    pub fn reproject(self, point: Point) -> Point {
        (self.to.projection()).to_point(self.from.projection().to_lat_lon(point))
    }

    /// It faces as `place` does.
    pub fn position(self, place: Position) -> Option<Position> {
        let pose = self.from.pose(place)?;
        let point = self.reproject(pose.point);
        let near = self.to.tracks_near(point, FURTHEST).into_iter();
        let found = near.filter_map(|snap| {
            let there = self.to.pose(snap.position)?;
            let cosine = there.direction.dot(pose.direction);
            let (is_same, is_likely) = self.kinship(place.zone(), snap.position.zone());
            // Past the end of a zone, its nearest point is not abreast.
            let is_abreast =
                there.direction.dot(point - there.point).abs() < 0.5 + snap.distance.0 / 2.0;
            let is_near = is_same
                || snap.distance <= OTHER_LINE_WITHIN
                || (is_likely && self.is_corrected(place.zone(), snap.position.zone()));
            let facing = if cosine < 0.0 {
                self.to.turned(snap.position)
            } else {
                snap.position
            };
            let is_exact = snap.distance < Metres(0.05)
                && !self.is_corrected(place.zone(), snap.position.zone());
            (is_near && is_abreast && cosine.abs() > LEAST_COSINE)
                .then_some(((!is_same, !is_exact, !is_likely, snap.distance), facing))
        });
        Some(found.min_by_key(|(rank, _)| *rank)?.1)
    }

    /// Whether the two come from the same line for certain, and whether they may by its number.
    fn kinship(self, ours: ZoneId, theirs: ZoneId) -> (bool, bool) {
        let (ours, theirs) = (
            &self.from.file().zones[ours.index()],
            &self.to.file().zones[theirs.index()],
        );
        // An export gives each line the id of its zone.
        let common = ours
            .source
            .iter()
            .filter(|it| theirs.source.contains(it) || **it == theirs.id);
        let mut common = common.chain(theirs.source.iter().filter(|it| **it == ours.id));
        (
            common.clone().any(|it| !is_positional(it)),
            common.next().is_some(),
        )
    }

    fn is_corrected(self, ours: ZoneId, theirs: ZoneId) -> bool {
        self.from.file().zones[ours.index()].corrected
            || self.to.file().zones[theirs.index()].corrected
    }

    /// In order along `zone`. What only touches it at a junction is left out.
    pub fn shares(self, zone: ZoneId) -> Vec<Share> {
        let length = self.from[zone].length;
        let steps = (length / STEP).ceil().max(3.0);
        let mut shares: Vec<Share> = Vec::new();
        for step in 0..steps as u32 {
            let along = length * ((f64::from(step) + 0.5) / steps);
            let Some(found) = self.position(self.from.position(Heading::forward(zone), along))
            else {
                continue;
            };
            // A new branch runs beside the old track for a while, but is not what that track became.
            let back = self.reversed().position(found);
            if back.is_none_or(|it| it.zone() != zone) {
                continue;
            }
            let (heading, length) = (found.heading(), length / steps);
            match shares.iter_mut().find(|it| it.heading == heading) {
                Some(share) => share.length += length,
                None => shares.push(Share { heading, length }),
            }
        }
        shares.retain(|it| it.length >= length.min(self.to.length(it.heading)) * 0.4);
        shares
    }

    /// The node that is at the end of the same tracks.
    pub fn node(self, node: NodeId) -> Option<NodeId> {
        let ends = self.from[node]
            .legs
            .iter()
            .filter_map(|leg| self.start_of(*leg));
        Some(ends.min()?.1)
    }

    /// The node at which the same track starts as `leg` does, and how far off that is.
    pub fn start_of(self, leg: Heading) -> Option<(Metres, NodeId)> {
        let (node, shares) = (self.from.toward(leg.reversed()), self.shares(leg.zone()));
        let way = match leg.is_forward() {
            true => shares.first()?.heading.reversed(),
            false => shares.last()?.heading,
        };
        let (end, point) = (
            self.to.toward(way),
            self.reproject(self.from.node_point(node)?),
        );
        let gap = Metres(self.to.node_point(end)?.distance_to(point));
        let is_dead_end = self.from[node].legs.len() == 1 && self.to[end].legs.len() == 1;
        let may_have_moved =
            self.is_corrected(leg.zone(), way.zone()) || self.from[node].id == self.to[end].id;
        let within = if may_have_moved {
            FURTHEST
        } else {
            OTHER_LINE_WITHIN
        };
        (gap <= within || is_dead_end).then_some((gap, end))
    }
}
