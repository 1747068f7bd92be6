//! Stage 3: gives each move, in order, the route and the first gap that get it there soonest.
//!
//! A train sets off only when it can run right through. So all waiting is done in places, where it
//! is in nobody's way, and there is always a gap.

use std::sync::Arc;

use super::assign::{Errand, Mover};
use super::jobs::Cargo;
use super::track::{Atlas, Reservations, Route};
use crate::units::Seconds;

#[derive(Debug, Clone)]
pub struct Move {
    pub loco: usize,
    pub route: Arc<Route>,
    pub cargo: Cargo,
    pub departs: Seconds,
    /// It is cleared together with the locomotive's move before.
    pub is_joined: bool,
}

impl Move {
    pub fn arrives(&self) -> Seconds {
        self.departs + self.route.duration
    }

    pub fn reserve(&self, reservations: &mut Reservations) {
        for claim in &self.route.claims {
            let (starts, ends) = (self.departs + claim.starts, self.departs + claim.ends);
            reservations.hold(self.loco, claim.resource, starts, ends);
        }
    }
}

pub struct Router<'a> {
    pub moves: Vec<Move>,
    atlas: &'a Atlas,
    reservations: Reservations,
    /// The reservations' mark before each move.
    marks: Vec<usize>,
}

impl<'a> Router<'a> {
    pub fn new(atlas: &'a Atlas, reservations: Reservations) -> Self {
        Self {
            moves: Vec::new(),
            atlas,
            reservations,
            marks: Vec::new(),
        }
    }
}

impl Mover for Router<'_> {
    fn run(&mut self, errand: Errand) -> Option<(Seconds, Seconds)> {
        let Errand {
            loco,
            from,
            to,
            cars,
            earliest,
            ..
        } = errand;
        let mut best = None;
        let mut least = Seconds::INFINITY;
        for route in self.atlas.routes(from, to, cars.len()) {
            // A second of detour counts twice: as lateness, and as travel.
            let cost = route.duration * 2.0;
            let latest = least - cost - Seconds(1.0);
            if let Some(departs) =
                self.reservations
                    .first_gap(loco, &route.claims, earliest, latest)
            {
                (best, least) = (Some((route, departs)), departs + cost);
            }
        }
        let (route, departs) = best?;
        let cargo = Cargo {
            jobs: cars.iter().map(|job| **job).collect(),
            picks: errand.picks,
            drops: errand.drops,
        };
        let it = Move {
            loco,
            route: route.clone(),
            is_joined: cargo.continues(),
            cargo,
            departs,
        };
        self.marks.push(self.reservations.mark());
        it.reserve(&mut self.reservations);
        self.moves.push(it);
        Some((departs, route.duration))
    }

    fn mark(&self) -> usize {
        self.moves.len()
    }

    fn rewind(&mut self, mark: usize) {
        if let Some(reserved) = self.marks.get(mark) {
            self.reservations.rewind(*reserved);
        }
        self.marks.truncate(mark);
        self.moves.truncate(mark);
    }
}
