//! The switches on a route, and the detectors that see trains join or leave by them.

use super::{Mark, Route};
use crate::units::Metres;
use crate::yard::{Heading, NodeId, Position, Span, Yard, ZoneId};

/// How much track may lie between a switch and the detectors that guard it.
const LONGEST_BRANCH: Metres = Metres(500.0);
const MAX_ZONES: usize = 16;

/// Track that meets a route at a node.
#[derive(Debug, Clone)]
pub struct Branch {
    /// Where on the route it meets.
    pub mark: Mark,
    /// The switch at which it meets.
    pub node: NodeId,
    /// Its first zone off the route.
    pub zone: ZoneId,
    /// A train that runs with the route can leave by it. Otherwise such a train joins by it.
    pub is_facing: bool,
    /// The first detector on each way out, by its index in the yard file, and that way.
    pub guards: Vec<(usize, Heading)>,
    /// No train can come or go without passing one of the `guards`.
    pub is_guarded: bool,
    /// The track from the node to the guards.
    pub spans: Vec<Span>,
}

impl Branch {
    /// `detectors` has the place of each detector that sees trains.
    pub(super) fn all(yard: &Yard, route: &Route, detectors: &[Option<Position>]) -> Vec<Self> {
        let mut branches = Vec::new();
        for (mark, [arrival, departure]) in route.passes(yard) {
            let node = yard.toward(arrival);
            for leg in joined_legs(yard, arrival).filter(|leg| *leg != departure) {
                let mut branch = Self {
                    mark,
                    node,
                    zone: leg.zone(),
                    is_facing: yard[node].is_passable(arrival.zone(), leg.zone()),
                    guards: Vec::new(),
                    is_guarded: true,
                    spans: Vec::new(),
                };
                branch.explore(yard, route, detectors, leg);
                branches.push(branch);
            }
        }
        branches
    }

    fn explore(
        &mut self,
        yard: &Yard,
        route: &Route,
        detectors: &[Option<Position>],
        leg: Heading,
    ) {
        let mut open = vec![(leg, Metres::ZERO)];
        while let Some((heading, distance)) = open.pop() {
            let rejoins = route.spans(yard).any(|(on, _)| on.zone() == heading.zone());
            if rejoins || self.spans.len() >= MAX_ZONES {
                self.is_guarded = false;
                continue;
            }
            let guard = first_detector(yard, heading, detectors);
            let length = guard.map_or(yard.length(heading), |(along, _)| along);
            if distance + length > LONGEST_BRANCH {
                self.is_guarded = false;
                continue;
            }
            self.spans.push(yard.span(heading, Metres::ZERO, length));
            if let Some((_, detector)) = guard {
                if !self.guards.contains(&(detector, heading)) {
                    self.guards.push((detector, heading));
                }
                continue;
            }
            let waiting = open.len();
            open.extend(joined_legs(yard, heading).map(|next| (next, distance + length)));
            self.is_guarded &= open.len() > waiting;
        }
    }
}

fn first_detector(
    yard: &Yard,
    heading: Heading,
    detectors: &[Option<Position>],
) -> Option<(Metres, usize)> {
    let places = detectors.iter().enumerate();
    let here = places.filter_map(|(index, place)| {
        let place = place.filter(|place| place.zone() == heading.zone())?;
        let along = yard.position_at_offset(heading, yard.offset(place)).along();
        Some((along, index))
    });
    here.min()
}

/// The other legs at the end of `arrival` that trains can get to or from, reversing if need be.
/// The far line of a diamond is not among them.
pub(in crate::yard) fn joined_legs(yard: &Yard, arrival: Heading) -> impl Iterator<Item = Heading> {
    let node = &yard[yard.toward(arrival)];
    let mut joined = vec![arrival.reversed()];
    while let Some(leg) = node.legs.iter().find(|leg| {
        !joined.contains(leg)
            && (joined.iter()).any(|other| node.is_passable(other.zone(), leg.zone()))
    }) {
        joined.push(*leg);
    }
    joined.into_iter().skip(1)
}
