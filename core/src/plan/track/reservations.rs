//! Who holds each resource when, and the gaps that this leaves.

use super::claims::{Claim, Resource};
use crate::units::Seconds;

/// The time between one train giving a resource up and another taking it.
const HEADWAY: Seconds = Seconds(10.0);

#[derive(Debug, Clone, Copy)]
struct Hold {
    starts: Seconds,
    ends: Seconds,
    loco: usize,
}

#[derive(Debug, Clone)]
pub struct Reservations {
    /// For each resource, in order of time.
    holds: Vec<Vec<Hold>>,
    /// Where each was inserted, so that a trial can be taken back.
    log: Vec<(Resource, usize)>,
}

impl Reservations {
    pub fn new(resources: usize) -> Self {
        Self {
            holds: vec![Vec::new(); resources],
            log: Vec::new(),
        }
    }

    pub fn hold(&mut self, loco: usize, resource: Resource, starts: Seconds, ends: Seconds) {
        let holds = &mut self.holds[resource.0];
        let later = holds.iter().rev().take_while(|hold| hold.ends > ends);
        let index = holds.len() - later.count();
        holds.insert(index, Hold { starts, ends, loco });
        self.log.push((resource, index));
    }

    /// The first time from `earliest` to `latest` at which `loco` can set off and get every claim.
    pub fn first_gap(
        &self,
        loco: usize,
        claims: &[Claim],
        earliest: Seconds,
        latest: Seconds,
    ) -> Option<Seconds> {
        let mut departs = Seconds(earliest.0.ceil());
        let mut fitted = 0;
        // Each clash moves the departure past a hold, and there are only so many of those.
        for claim in claims.iter().cycle() {
            if departs > latest {
                return None;
            } else if fitted == claims.len() {
                break;
            }
            let (starts, ends) = (
                departs + claim.starts - HEADWAY,
                departs + claim.ends + HEADWAY,
            );
            let holds = self.holds[claim.resource.0].iter().rev();
            let clashes = holds
                .take_while(|hold| hold.ends > starts)
                .filter(|hold| hold.starts < ends && hold.loco != loco);
            match clashes.map(|hold| hold.ends).next() {
                Some(free) => {
                    departs += Seconds((free - starts).0.ceil());
                    fitted = 0;
                }
                None => fitted += 1,
            }
        }
        Some(departs)
    }

    pub fn mark(&self) -> usize {
        self.log.len()
    }

    /// Takes back every hold made since `mark`.
    pub fn rewind(&mut self, mark: usize) {
        for (resource, index) in self.log.drain(mark..).rev() {
            self.holds[resource.0].remove(index);
        }
    }
}
