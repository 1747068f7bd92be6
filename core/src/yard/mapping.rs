//! Where the track of one version of a yard is in another.
//!
//! It goes by ids, and by place only where an id is gone. Tracks lie 4.5 m apart and a new survey
//! can move them all by as much, so the nearest track is often the wrong one.

use std::collections::BTreeSet;

use super::{Heading, NodeId, Point, Position, Vector, Yard, ZoneId};
use crate::collect::CollectByInsertion;
use crate::units::Metres;

/// Track that has lost its id is looked for this far from where it was.
const SEARCH_RADIUS: Metres = Metres(30.0);
/// Two lengths or places that differ by less than this are the same.
const SAME_WITHIN: Metres = Metres(1.0);
/// A little more than the distance between two tracks.
const NEXT_TRACK: Metres = Metres(5.0);
/// A zone that has no single successor is followed in steps of about this length.
const STEP: Metres = Metres(10.0);

/// Translates from one version of a yard to another.
#[derive(Debug, Clone, Copy)]
pub struct YardMapping<'a> {
    /// The version that the arguments are of.
    pub old: &'a Yard,
    /// The version that the results are of.
    pub new: &'a Yard,
}

impl YardMapping<'_> {
    /// The same translation, from the new version to the old.
    pub fn reversed(self) -> Self {
        Self {
            old: self.new,
            new: self.old,
        }
    }

    /// Whether every zone and node has kept its number, its length and its connections. All that
    /// was stored by number then holds on the new version too.
    pub fn keeps_numbers(self) -> bool {
        let Self { old, new } = self;
        (old.zones().len(), old.nodes().len()) == (new.zones().len(), new.nodes().len())
            && old.zones().all(|(id, zone)| {
                let (forward, next) = (Heading::forward(id), &new[id]);
                self.heading(forward) == Some(forward)
                    && (zone.from, zone.to, zone.length) == (next.from, next.to, next.length)
            })
            && old.nodes().all(|(id, node)| node.passes == new[id].passes)
    }

    /// The same run over the same whole zone, under its old id or a new one.
    pub fn heading(self, heading: Heading) -> Option<Heading> {
        let Self { old, new } = self;
        let [start, end] = [heading.reversed(), heading].map(|way| self.kept_node(old.toward(way)));
        let joins_ends = |way: &Heading| {
            (Some(new.toward(way.reversed())), Some(new.toward(*way))) == (start, end)
        };
        let is_as_long =
            |way: &Heading| (new.length(*way) - old.length(heading)).abs() < SAME_WITHIN;
        if let Some(ways) = self.with_same_id(heading) {
            let keeps_an_end = |way: &Heading| {
                Some(new.toward(way.reversed())) == start || Some(new.toward(*way)) == end
            };
            let by_length = ways.into_iter().find(keeps_an_end).or(Some(ways[0]));
            return (ways.into_iter().find(joins_ends)).or(by_length.filter(is_as_long));
        }
        let is_renamed = |way: &Heading| {
            old.zone_id(&new[way.zone()].id).is_err() && joins_ends(way) && is_as_long(way)
        };
        let mut renamed = new[start?].legs.iter().copied().filter(is_renamed);
        renamed.next().filter(|_| renamed.next().is_none())
    }

    /// The same node, under its old id or a new one.
    pub fn node(self, node: NodeId) -> Option<NodeId> {
        let mut legs = self.old[node].legs.iter();
        let by_leg = || legs.find_map(|leg| Some(self.new.toward(self.heading(leg.reversed())?)));
        self.kept_node(node).or_else(by_leg)
    }

    /// The same pair of zones at the same switch, if a train can still pass between them.
    pub fn setting(self, node: NodeId, [one, other]: [ZoneId; 2]) -> Option<(NodeId, [ZoneId; 2])> {
        let same = |zone| self.heading(Heading::forward(zone)).map(Heading::zone);
        let (node, set) = (self.node(node)?, [same(one)?, same(other)?]);
        (self.new[node].is_passable(set[0], set[1])).then_some((node, set))
    }

    /// Every place that `position` may have become, the likeliest first. There is none if its track is gone.
    pub fn places(self, position: Position) -> Vec<Position> {
        match self.by_id(position) {
            Some(place) => vec![place],
            None => self.by_place(position),
        }
    }

    /// Every zone that some of `zone` may have become.
    pub fn zones(self, zone: ZoneId) -> BTreeSet<ZoneId> {
        let forward = Heading::forward(zone);
        if let Some(same) = self.heading(forward) {
            return std::iter::once(same.zone()).collect_by_insertion();
        }
        let length = self.old.length(forward);
        let steps = (length / STEP).ceil().max(1.0);
        let middle = |step| length * ((f64::from(step) + 0.5) / steps);
        let places = (0..steps as u32)
            .flat_map(|step| self.places(self.old.position(forward, middle(step))));
        places.map(Position::zone).collect_by_insertion()
    }

    fn kept_node(self, node: NodeId) -> Option<NodeId> {
        self.new.node_id(&self.old[node].id).ok()
    }

    /// Both ways over the new zone that has the id of `heading`'s, the one with the same sense first.
    fn with_same_id(self, heading: Heading) -> Option<[Heading; 2]> {
        let forward = Heading::forward(self.new.zone_id(&self.old[heading.zone()].id).ok()?);
        let same = if heading.is_forward() {
            forward
        } else {
            forward.reversed()
        };
        Some([same, same.reversed()])
    }

    fn by_id(self, position: Position) -> Option<Position> {
        let Self { old, new } = self;
        if let Some(way) = self.heading(position.heading()) {
            let share = position.along() / old.length(position.heading());
            return Some(new.position(way, new.length(way) * share));
        }
        // A zone that was cut or made longer is measured from the end that it has kept.
        let from_kept_end = |position: Position| {
            let start = self.kept_node(old.toward(position.heading().reversed()))?;
            let mut ways = self.with_same_id(position.heading())?.into_iter();
            let way = ways.find(|way| new.toward(way.reversed()) == start)?;
            (position.along() <= new.length(way)).then(|| new.position(way, position.along()))
        };
        from_kept_end(position).or_else(|| Some(new.turned(from_kept_end(old.turned(position))?)))
    }

    fn by_place(self, position: Position) -> Vec<Position> {
        let Some(pose) = self.old.pose(position) else {
            return Vec::new();
        };
        let shift = self.shift_near(pose.point);
        let point = self.reprojected(pose.point) + shift.unwrap_or_default();
        let snaps = self.new.tracks_near(point, SEARCH_RADIUS).into_iter();
        let mut found: Vec<_> = snaps
            .filter_map(|snap| {
                let there = self.new.pose(snap.position)?;
                let cosine = there.direction.dot(pose.direction);
                let is_beside = there.direction.dot(point - there.point).abs() < NEXT_TRACK.0;
                // A zone that another one has become is not this one, however near it lies.
                let is_taken = self.reversed().heading(snap.position.heading()).is_some();
                let facing = if cosine < 0.0 {
                    self.new.turned(snap.position)
                } else {
                    snap.position
                };
                (is_beside && !is_taken && cosine.abs() > std::f64::consts::FRAC_1_SQRT_2)
                    .then_some((snap.distance, facing))
            })
            .collect();
        let nearest = found
            .first()
            .map_or(Metres::ZERO, |(distance, _)| *distance);
        let is_exact = shift.is_some() && nearest < SAME_WITHIN;
        found.retain(|(distance, _)| *distance <= nearest + NEXT_TRACK * f64::from(!is_exact));
        found.into_iter().map(|(_, place)| place).collect()
    }

    /// How far the nearest node that has kept its id has moved.
    fn shift_near(self, point: Point) -> Option<Vector> {
        let pairs = self.old.nodes().filter_map(|(node, _)| {
            Some((
                self.old.node_point(node)?,
                self.new.node_point(self.kept_node(node)?)?,
            ))
        });
        let (was, is) = pairs.min_by_key(|(was, _)| Metres(was.distance_to(point)))?;
        Some(is - self.reprojected(was))
    }

    fn reprojected(self, point: Point) -> Point {
        let place = self.old.projection().to_lat_lon(point);
        self.new.projection().to_point(place)
    }
}
