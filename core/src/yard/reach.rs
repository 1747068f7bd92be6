//! Everything that a train can get to without reversing, by its shortest legal runs.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use super::{Heading, NodeId, Position, Span, TrackEnd, Yard};
use crate::units::Metres;

/// One heading as a train would run it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Leg {
    /// The zone, in the direction in which it is run.
    pub heading: Heading,
    /// The run to the start of the heading; negative for the leg that the train is on.
    pub entry: Metres,
    /// The index of the leg before this one.
    pub previous: Option<u32>,
}

impl Leg {
    /// How far along the heading the train joins it: zero, but for the leg that it is on.
    pub fn joins_at(&self) -> Metres {
        self.previous.map_or(-self.entry, |_| Metres::ZERO)
    }

    /// The run to the near end of `span`, which lies on this leg's zone. `None` if that is all behind.
    pub fn run_to(&self, yard: &Yard, span: Span) -> Option<Metres> {
        let (entry, exit) = yard.span_along(self.heading, span);
        (exit >= self.joins_at()).then_some(self.entry + entry)
    }
}

/// A move over a node that a search is about to make.
#[derive(Debug, Clone, Copy)]
pub struct Pass {
    /// The heading that ends at the node.
    pub from: Heading,
    /// The heading that leaves the node.
    pub to: Heading,
    /// The run to the node.
    pub distance: Metres,
}

/// The legs in order of distance. The first one may appear again, reached round a loop.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Reach {
    /// The first is the one that the train is on.
    pub legs: SmallVec<[Leg; 8]>,
}

impl Yard {
    /// Whether a train that runs this way can go no further than the end of the zone.
    pub fn ends_at_buffer(&self, heading: Heading) -> bool {
        self.next(heading).next().is_none()
            && self[self.toward(heading)].end != Some(TrackEnd::Open)
    }
    /// Every leg that begins within `horizon` of `start`, by the passes that `allows` accepts.
    pub fn reach(&self, start: Position, horizon: Metres, allows: impl Fn(Pass) -> bool) -> Reach {
        let mut reach = Reach::default();
        reach.legs.push(Leg {
            heading: start.heading(),
            entry: -start.along(),
            previous: None,
        });
        // Dijkstra's search, with the legs after `index` as its queue.
        let mut index = 0;
        while let Some(leg) = reach.legs.get(index) {
            let (from, distance) = (leg.heading, leg.entry + self.length(leg.heading));
            if distance <= horizon {
                for to in self.next(from) {
                    if allows(Pass { from, to, distance }) {
                        reach.offer(to, distance, index);
                    }
                }
            }
            index += 1;
        }
        reach
    }
}

impl Reach {
    /// Queues `heading` after the leg at `previous`, unless a run to it is known that is as short.
    #[inline]
    fn offer(&mut self, heading: Heading, entry: Metres, previous: usize) {
        // Scans beat a heap and a set here: a horizon holds a few legs, whatever the yard's size.
        let is_known = |leg: &Leg| leg.heading == heading && leg.previous.is_some();
        if let Some(known) = self.legs.iter().position(is_known) {
            if self.legs[known].entry <= entry {
                return;
            }
            self.legs.remove(known);
        }
        let leg = Leg {
            heading,
            entry,
            previous: Some(previous as u32),
        };
        self.legs.push(leg);
        let queue = &mut self.legs[previous + 1..];
        let mut place = queue.len() - 1;
        while place > 0 && (queue[place - 1].entry, queue[place - 1].heading) > (entry, heading) {
            queue.swap(place - 1, place);
            place -= 1;
        }
    }

    /// The shortest run to each node at the far end of a leg.
    pub fn nodes(&self, yard: &Yard) -> BTreeMap<NodeId, Metres> {
        let mut nodes = BTreeMap::new();
        for leg in &self.legs {
            let distance = leg.entry + yard.length(leg.heading);
            let shortest = nodes.entry(yard.toward(leg.heading)).or_insert(distance);
            *shortest = distance.min(*shortest);
        }
        nodes
    }

    /// The track within `distance` of the start, each span with the heading that runs over it.
    pub fn spans(&self, yard: &Yard, distance: Metres) -> impl Iterator<Item = (Heading, Span)> {
        let near = self
            .legs
            .iter()
            .filter(move |leg| leg.previous.is_none() || leg.entry < distance);
        near.map(move |leg| {
            (
                leg.heading,
                yard.span(leg.heading, leg.joins_at(), distance - leg.entry),
            )
        })
    }

    /// The shortest run to a place, facing either way, and the index of the leg that it is on.
    pub fn to_place(&self, yard: &Yard, place: Position) -> Option<(usize, Metres)> {
        let legs = self.legs.iter().enumerate();
        let over = legs.filter(|(_, leg)| leg.heading.zone() == place.zone());
        let runs = over.filter_map(|(index, leg)| {
            let along = yard
                .position_at_offset(leg.heading, yard.offset(place))
                .along();
            (along >= leg.joins_at()).then_some((index, leg.entry + along))
        });
        runs.min_by_key(|(_, distance)| *distance)
    }

    /// The legs from the one at `index` back to the start.
    pub fn route_back(&self, index: usize) -> impl Iterator<Item = &Leg> {
        std::iter::successors(self.legs.get(index), |leg| {
            self.legs.get(leg.previous? as usize)
        })
    }
}
