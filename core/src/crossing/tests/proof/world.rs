//! Trains, detectors and links around three real counters.

use crate::crossing::counter::Counter;
use crate::crossing::recovery::Evidence;
use crate::crossing::{DetectorState, Mode, Plan, Way};
use crate::yard::Yard;

pub const CROSSINGS: std::ops::Range<usize> = 0..3;

/// The line as a row of detectors. Cell `n` lies just west of detector `n`.
pub struct Track {
    pub plans: Vec<Plan>,
    /// From west to east: the crossing that reads each, and its sensor there.
    pub detectors: Vec<(usize, usize)>,
    /// The cell of each crossing's road.
    pub roads: Vec<u8>,
    pub is_both_ways: bool,
}

impl Track {
    pub fn new(yard: &Yard) -> Self {
        let (plans, file) = (Plan::all(yard), yard.file());
        let own = plans.iter().flat_map(|plan| {
            let place = |index: usize| file.detectors[index].offset_m;
            plan.own()
                .map(move |(sensor, one)| (place(one.index), plan.index, sensor))
        });
        let mut own: Vec<_> = own.collect();
        own.sort();
        let cell = |offset| own.partition_point(|(place, ..)| *place < offset) as u8;
        Self {
            roads: file
                .crossings
                .iter()
                .map(|one| cell(one.at[0].offset_m))
                .collect(),
            detectors: own
                .iter()
                .map(|(_, owner, sensor)| (*owner, *sensor))
                .collect(),
            is_both_ways: plans[0].lines.len() > 1,
            plans,
        }
    }

    pub fn last_cell(&self) -> u8 {
        self.detectors.len() as u8
    }

    /// The place in the row of one of `crossing`'s sensors.
    pub fn place(&self, crossing: usize, sensor: usize) -> u8 {
        let index = |(owner, sensor): (usize, usize)| self.plans[owner].sensors[sensor].index;
        let mut row = self.detectors.iter();
        row.position(|other| index(*other) == index((crossing, sensor)))
            .unwrap() as u8
    }

    fn peer(&self, crossing: usize, other: usize) -> Option<usize> {
        self.plans[crossing]
            .peers
            .iter()
            .position(|(peer, _)| *peer == other)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Failure {
    /// A detector stops seeing, and its controller knows: by its word or by its silence.
    Known(u8),
    /// A detector stops seeing, and nothing says so.
    Blind(u8),
    /// A detector reports a train that is not there.
    Phantom(u8),
    /// A detector's last train is reported again, too late to look like a repeat.
    Repeat(u8),
    /// A message arrives that looks like a repeat.
    Doubt(u8),
    Cut(usize, usize),
    /// A controller dies, and starts again knowing nothing.
    Dead(usize),
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct World {
    pub counters: Vec<Counter>,
    /// The cells of each train's west and east ends, the easternmost train first.
    pub trains: Vec<[u8; 2]>,
    /// Every failure so far, and whether it still stands.
    pub failures: Vec<(Failure, bool)>,
    pub has_serials: bool,
}

impl World {
    pub fn new(track: &Track, trains: usize, has_serials: bool) -> Self {
        let mut world = Self {
            counters: track.plans.iter().map(Counter::clear).collect(),
            trains: vec![[0, 0]; trains],
            failures: Vec::new(),
            has_serials,
        };
        world.settle(track);
        world
    }

    pub fn has(&self, failure: Failure) -> bool {
        self.failures.contains(&(failure, true))
    }

    pub fn has_had(&self, failure: Failure) -> bool {
        self.failures.iter().any(|(known, _)| *known == failure)
    }

    /// A dead controller reads as warning.
    pub fn is_warning(&self, track: &Track, crossing: usize) -> bool {
        let plan = &track.plans[crossing];
        self.has(Failure::Dead(crossing))
            || (0..plan.lines.len()).any(|line| self.counters[crossing].demand(plan, line).warning)
    }

    pub fn mode(&self, track: &Track, crossing: usize) -> Mode {
        let plan = &track.plans[crossing];
        let modes =
            (0..plan.lines.len()).map(|line| self.counters[crossing].demand(plan, line).mode);
        modes.max().unwrap()
    }

    pub fn report(&mut self, track: &Track, detector: u8, state: DetectorState, way: Option<Way>) {
        let (owner, sensor) = track.detectors[usize::from(detector)];
        if !self.has(Failure::Dead(owner)) {
            self.counters[owner].read(&track.plans[owner], sensor, state, way, !self.has_serials);
        }
    }

    pub fn pass(&mut self, track: &Track, detector: u8, state: DetectorState, way: Way) {
        if !self.has(Failure::Known(detector)) && !self.has(Failure::Blind(detector)) {
            self.report(track, detector, state, Some(way));
        }
    }

    pub fn fail(&mut self, track: &Track, failure: Failure) {
        self.failures.push((
            failure,
            !matches!(
                failure,
                Failure::Phantom(_) | Failure::Repeat(_) | Failure::Doubt(_)
            ),
        ));
        self.failures.sort();
        match failure {
            Failure::Known(detector) => self.report(track, detector, DetectorState::Fault, None),
            Failure::Doubt(detector) => {
                let (owner, sensor) = track.detectors[usize::from(detector)];
                self.counters[owner].doubt_message(&track.plans[owner], sensor);
            }
            Failure::Phantom(detector) | Failure::Repeat(detector) => {
                self.pass(track, detector, DetectorState::Passed, Way::Forward)
            }
            Failure::Dead(crossing) => {
                self.counters[crossing] = Counter::cold(&track.plans[crossing])
            }
            Failure::Blind(_) | Failure::Cut(..) => {}
        }
        for (from, to) in pairs() {
            if let Some(peer) = track.peer(to, from).filter(|_| !self.is_linked(from, to)) {
                self.counters[to].miss(peer);
            }
        }
    }

    pub fn repair(&mut self, track: &Track, index: usize) {
        self.failures[index].1 = false;
        match self.failures[index].0 {
            Failure::Known(detector) => self.report(track, detector, DetectorState::Ok, None),
            Failure::Dead(crossing) => {
                for other in CROSSINGS {
                    if let Some(peer) = track.peer(other, crossing) {
                        self.counters[other].forget(&track.plans[other], peer);
                    }
                }
                // A broken detector is still silent, or still says that it is broken.
                for detector in 0..track.last_cell() {
                    if self.has(Failure::Known(detector)) {
                        self.report(track, detector, DetectorState::Fault, None);
                    }
                }
            }
            _ => {}
        }
    }

    fn is_linked(&self, one: usize, other: usize) -> bool {
        let cut = Failure::Cut(one.min(other), one.max(other));
        ![cut, Failure::Dead(one), Failure::Dead(other)]
            .iter()
            .any(|one| self.has(*one))
    }

    /// Tells whether the account was news.
    pub fn deliver(&mut self, track: &Track, from: usize, to: usize) -> bool {
        let Some(peer) = track.peer(to, from).filter(|_| self.is_linked(from, to)) else {
            return false;
        };
        let account = self.counters[from].account(&track.plans[from]);
        self.counters[to].is_news(&track.plans[to], peer, &account) && {
            self.counters[to].hear(&track.plans[to], peer, &account);
            true
        }
    }

    pub fn recover(&mut self, track: &Track, crossing: usize, evidence: Evidence) -> bool {
        let (plan, is_alive) = (&track.plans[crossing], !self.has(Failure::Dead(crossing)));
        let lines = (0..plan.lines.len()).filter(|_| is_alive);
        lines
            .filter(|line| self.counters[crossing].recover(plan, *line, evidence))
            .count()
            > 0
    }

    /// Controllers only compare and subtract tallies. So each detector's are counted from its
    /// owner's, and worlds that differ only in how many trains have ever passed become one.
    pub fn rebase_tallies(&mut self, track: &Track) {
        for &(owner, sensor) in &track.detectors {
            let (base, index) = (
                self.counters[owner].tallies[sensor],
                track.plans[owner].sensors[sensor].index,
            );
            for (plan, counter) in track.plans.iter().zip(&mut self.counters) {
                let copies = plan.sensors.iter().zip(&mut counter.tallies);
                for (_, tally) in copies.filter(|(it, _)| it.index == index) {
                    // Nothing is ever counted from a tally that is not sound.
                    let base = if tally.is_sound { base } else { *tally };
                    tally.forward = tally.forward.wrapping_sub(base.forward);
                    tally.backward = tally.backward.wrapping_sub(base.backward);
                    tally.spell = tally.spell.wrapping_sub(base.spell);
                }
            }
        }
    }

    /// Delivers every account until none is news.
    pub fn exchange(&mut self, track: &Track) {
        while pairs()
            .filter(|(from, to)| self.deliver(track, *from, *to))
            .count()
            > 0
        {}
    }

    /// Lets the controllers draw every conclusion that needs no more than their messages.
    pub fn settle(&mut self, track: &Track) {
        self.exchange(track);
        while CROSSINGS
            .filter(|one| self.recover(track, *one, Evidence::Settled))
            .count()
            > 0
        {
            self.exchange(track);
        }
    }
}

pub fn pairs() -> impl Iterator<Item = (usize, usize)> {
    let all = CROSSINGS.flat_map(|from| CROSSINGS.map(move |to| (from, to)));
    all.filter(|(from, to)| from != to)
}
