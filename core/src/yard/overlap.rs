//! Tracks whose lines cross where the yard has no node: a bridge, or a junction that is not drawn.

use super::{Point, Position, Yard};
use crate::units::Metres;

/// No car swings far enough to touch one on a track further off than this.
pub(super) const NEAR: Metres = Metres(5.0);
const LONGEST_EXTENT: Metres = Metres(150.0);
/// Lines that touch this near to a node are the legs of that node.
const AT_NODE: Metres = Metres(10.0);
/// A small correction of either track moves a shallow crossing this far along them.
const BRIDGE_WITHIN_M: f64 = 50.0;

#[derive(Debug, Clone, Copy)]
pub(super) struct Overlap {
    pub point: Point,
    /// On the lower zone, and on the other.
    pub places: [Position; 2],
    /// How far either way the tracks stay near each other.
    pub extent: Metres,
}

impl Overlap {
    /// Whether the yard file says that one of the tracks passes over the other.
    pub fn is_bridged(&self, yard: &Yard) -> bool {
        let mut bridges = yard.file().bridges.iter();
        bridges.any(|bridge| {
            let point = yard.projection().to_point(*bridge);
            let is_under = |place: &Position| {
                let mut near = yard.tracks_near(point, NEAR).into_iter();
                near.any(|snap| self.reaches(yard, *place, snap.position))
            };
            point.distance_to(self.point) < BRIDGE_WITHIN_M && self.places.iter().all(is_under)
        })
    }

    /// Whether `places` lie one on each of its tracks.
    pub fn includes(&self, yard: &Yard, places: [Position; 2]) -> bool {
        let lie_on = |[one, other]: [Position; 2]| {
            self.reaches(yard, self.places[0], one) && self.reaches(yard, self.places[1], other)
        };
        self.is_near(yard, places[0]) && (lie_on(places) || lie_on([places[1], places[0]]))
    }

    pub fn is_near(&self, yard: &Yard, place: Position) -> bool {
        (yard.pose(place)).is_some_and(|it| it.point.distance_to(self.point) <= self.extent.0)
    }

    fn reaches(&self, yard: &Yard, from: Position, to: Position) -> bool {
        yard.track_between(from, to, self.extent).is_some()
    }
}

impl Yard {
    pub(super) fn overlaps(&self) -> Vec<Overlap> {
        let mut overlaps: Vec<Overlap> = Vec::new();
        for places in self.intersections() {
            let [Some(one), Some(other)] = places.map(|place| self.pose(place)) else {
                continue;
            };
            let is_known = overlaps.iter().any(|it| it.includes(self, places));
            if !is_known && !self.meet_at_node(places) && !places.iter().any(|it| self.is_end(*it))
            {
                let sine = one.direction.cross(other.direction).abs();
                overlaps.push(Overlap {
                    point: one.point,
                    places,
                    extent: (NEAR / sine + NEAR).min(LONGEST_EXTENT),
                });
            }
        }
        overlaps
    }

    /// A drawing often has the legs of a switch cross again within its clearance.
    fn meet_at_node(&self, places: [Position; 2]) -> bool {
        let [ours, theirs] = places.map(|place| {
            let span = self.span(place.heading(), place.along(), place.along());
            let foulings = self.foulings(place.zone()).iter();
            foulings.filter(move |it| it.span.overlap(span).is_some())
        });
        let [our_nodes, their_nodes] = places.map(|place| {
            let ways = [place, self.turned(place)].into_iter();
            let nodes = ways.flat_map(|way| self.reach(way, AT_NODE, |_| true).nodes(self));
            Vec::from_iter(nodes.filter(|(_, run)| *run <= AT_NODE).map(|it| it.0))
        });
        our_nodes.iter().any(|node| their_nodes.contains(node)) || { ours }
            .any(|our| theirs.clone().any(|their| our.is_opposite(self, their)))
    }

    /// A track that only ends on another has a doubt of its own.
    fn is_end(&self, place: Position) -> bool {
        [place, self.turned(place)].iter().any(|way| {
            way.along() < Metres(0.5) && self[self.toward(way.heading().reversed())].legs.len() == 1
        })
    }
}
