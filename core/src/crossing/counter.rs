//! A crossing's counts, faults and modes. It knows no time, so a model checker can exhaust it.

use serde::{Deserialize, Serialize};

use super::detector::{DetectorState, Fault, Tally, Way};
use super::line::{Count, Line};
use super::line_plan::{LinePlan, Section};
use super::{Mode, Plan};

/// What a crossing tells its neighbours. It is whole in itself, so only the latest one matters.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Account {
    /// Each of its own detectors, by its index in the yard file.
    pub tallies: Vec<(usize, Tally)>,
    /// The own count of each approach; `None` for one that is not healthy.
    pub counts: Vec<Option<u16>>,
}

impl Account {
    /// A detector that is left out is not sound.
    fn tally(&self, plan: &Plan, sensor: usize) -> Tally {
        let mut tallies = self.tallies.iter();
        let found = tallies.find(|(index, _)| *index == plan.sensors[sensor].index);
        found.map_or(Tally::default(), |(_, tally)| *tally)
    }
}

/// What one approach asks of the road.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Demand {
    pub mode: Mode,
    pub own: Option<u16>,
    pub second: Option<u16>,
    pub warning: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Counter {
    /// One for each sensor of the plan, as are `faults`.
    pub(super) tallies: Vec<Tally>,
    pub(super) faults: Vec<Option<Fault>>,
    /// For each peer of the plan, its own counts; `None` while it is not heard.
    pub(super) peers: Vec<Option<Vec<Option<u16>>>>,
    pub(super) lines: Vec<Line>,
}

impl Counter {
    /// On track that is known to be empty, with neighbours that start at the same moment.
    pub fn clear(plan: &Plan) -> Self {
        Self::new(plan, Count::Exact(0))
    }

    /// Knowing nothing of where trains are.
    pub fn cold(plan: &Plan) -> Self {
        let mut counter = Self::new(plan, Count::UNKNOWN);
        for (sensor, tally) in plan.sensors.iter().zip(&mut counter.tallies) {
            tally.is_sound = sensor.owner.is_none();
        }
        counter
    }

    fn new(plan: &Plan, count: Count) -> Self {
        let lines = plan.lines.iter();
        Self {
            tallies: vec![Tally::sound(); plan.sensors.len()],
            faults: vec![None; plan.sensors.len()],
            peers: vec![None; plan.peers.len()],
            lines: lines.map(|line| Line::new(line.as_ref(), count)).collect(),
        }
    }

    /// Whether a counter that was stored has the shape that `plan` needs.
    pub(super) fn fits(&self, plan: &Plan) -> bool {
        let shape = |counter: &Self| {
            let sections = counter.lines.iter().map(|line| line.counts.len());
            let lengths = [
                counter.tallies.len(),
                counter.faults.len(),
                counter.peers.len(),
            ];
            (lengths, sections.collect::<Vec<_>>())
        };
        shape(self) == shape(&Self::clear(plan))
    }

    /// Takes a message from one of the crossing's own detectors.
    pub(super) fn read(
        &mut self,
        plan: &Plan,
        sensor: usize,
        state: DetectorState,
        way: Option<Way>,
        may_be_repeat: bool,
    ) {
        if self.faults[sensor] == Some(Fault::Silent) {
            self.mend(sensor);
        }
        match state {
            DetectorState::Fault => self.fail(plan, sensor, Fault::Reported),
            // A heartbeat shows that a detector has power, not that it can see.
            DetectorState::Ok => {
                if self.faults[sensor] == Some(Fault::Reported)
                    || plan.sensors[sensor].heartbeat.is_none()
                {
                    self.mend(sensor);
                }
            }
            _ if plan.obstacle == Some(sensor) => {
                self.tallies[sensor].is_occupied = state == DetectorState::Occupied;
            }
            _ => self.read_train(plan, sensor, state, way, may_be_repeat),
        }
    }

    fn read_train(
        &mut self,
        plan: &Plan,
        sensor: usize,
        state: DetectorState,
        way: Option<Way>,
        may_be_repeat: bool,
    ) {
        let old = self.tallies[sensor];
        let usual = match plan.sensors[sensor].ways[..] {
            [way] => Some(way),
            _ => None,
        };
        let new = match (state, way.or(usual), old.is_occupied) {
            // A detector may say that it is clear when it is switched on.
            (DetectorState::Cleared, _, false) if way.is_none() => return,
            (_, None, _) => Err(Fault::NoDirection),
            (DetectorState::Passed, Some(way), false) => Ok(old.nose(way).tail(way)),
            (DetectorState::Occupied, Some(way), false) => Ok(old.nose(way)),
            (DetectorState::Cleared, Some(way), true) => Ok(old.tail(way)),
            _ => Err(Fault::OutOfOrder),
        };
        match new {
            Ok(new) if old.is_sound => {
                self.follow(plan, sensor, new);
                self.audit(plan, &[sensor], may_be_repeat);
            }
            // Seeing a whole train answers every doubt but the detector's own.
            Ok(new) if !new.is_occupied && self.faults[sensor] != Some(Fault::Reported) => {
                self.mend(sensor);
            }
            Ok(_) => {}
            Err(fault) => self.fail(plan, sensor, fault),
        }
        self.tallies[sensor].is_occupied = state == DetectorState::Occupied;
    }

    /// For a message that may or may not be of another train. To leave a train uncounted on its way
    /// out only keeps the road shut, and anywhere else the count is lost.
    pub(super) fn doubt_message(&mut self, plan: &Plan, sensor: usize) {
        let mut lines = plan.laid_lines().filter(|(_, laid)| laid.watches(sensor));
        if !lines.all(|(_, laid)| laid.only_exit() == Some(sensor)) {
            self.fail(plan, sensor, Fault::OutOfOrder);
        }
    }

    pub(super) fn fail(&mut self, plan: &Plan, sensor: usize, fault: Fault) {
        let known = &mut self.faults[sensor];
        if known.is_none() || fault == Fault::Reported {
            *known = Some(fault);
        }
        let tally = &mut self.tallies[sensor];
        if std::mem::take(&mut tally.is_sound) {
            tally.spell = tally.spell.wrapping_add(1);
            self.lose(plan, sensor);
        }
    }

    /// The counts that rested on the detector stay lost until their track is known to be empty.
    pub(super) fn mend(&mut self, sensor: usize) {
        if self.faults[sensor].take().is_some() {
            self.tallies[sensor].is_sound = true;
            self.tallies[sensor].is_occupied = false;
        }
    }

    pub(super) fn is_news(&self, plan: &Plan, peer: usize, account: &Account) -> bool {
        self.peers[peer].as_ref() != Some(&account.counts)
            || sensors_of(plan, peer)
                .any(|sensor| self.tallies[sensor] != account.tally(plan, sensor))
    }

    /// Takes a fresh account from the peer at this index of the plan.
    pub(super) fn hear(&mut self, plan: &Plan, peer: usize, account: &Account) {
        let was_heard = self.peers[peer].replace(account.counts.clone()).is_some();
        let mut moved = Vec::new();
        let mut broken = Vec::new();
        for sensor in sensors_of(plan, peer) {
            let (old, new) = (self.tallies[sensor], account.tally(plan, sensor));
            if old.is_sound && (old.forward, old.backward) != (new.forward, new.backward) {
                self.follow(plan, sensor, new);
                moved.push(sensor);
            }
            if old.is_sound && !(new.is_sound && new.spell == old.spell) {
                broken.push(sensor);
            }
            self.tallies[sensor] = new;
        }
        // A detector's last sighting is evidence even if its owner has since given it up.
        self.audit(plan, &moved, false);
        for sensor in sensors_of(plan, peer).filter(|_| !was_heard) {
            for (index, laid) in plan.laid_lines() {
                self.lines[index].drop_lower_bounds(laid, sensor);
            }
        }
        for sensor in broken {
            self.lose(plan, sensor);
            for (index, laid) in plan.laid_lines().filter(|_| moved.contains(&sensor)) {
                self.lines[index].discard(laid, sensor);
            }
        }
    }

    /// The counts that rest on a silent peer wait, and catch up when it is heard again.
    pub(super) fn miss(&mut self, peer: usize) {
        self.peers[peer] = None;
    }

    /// A peer that has restarted counts from nothing again.
    pub(super) fn forget(&mut self, plan: &Plan, peer: usize) {
        self.miss(peer);
        for sensor in sensors_of(plan, peer) {
            self.tallies[sensor] = Tally::default();
            self.lose(plan, sensor);
        }
    }

    pub(super) fn account(&self, plan: &Plan) -> Account {
        let own = plan.own();
        let lines = plan.lines.iter().zip(&self.lines);
        Account {
            tallies: (own.map(|(sensor, one)| (one.index, self.tallies[sensor]))).collect(),
            counts: (lines.map(|(plan, line)| line.counts[plan.as_ref()?.own].exact())).collect(),
        }
    }

    pub(super) fn demand(&self, plan: &Plan, index: usize) -> Demand {
        let line = &self.lines[index];
        let (own, second) = plan.lines[index].as_ref().map_or((None, None), |laid| {
            (
                line.counts[laid.own].exact(),
                self.second_count(plan, laid, line),
            )
        });
        let can_degrade = plan.lines[index]
            .as_ref()
            .is_some_and(LinePlan::can_degrade);
        let (mode, warning) = match (own, second) {
            (Some(trains), Some(_)) => (Mode::Network, trains > line.leaving),
            (Some(trains), None) => (Mode::Local, trains > line.leaving),
            (None, Some(trains)) if can_degrade => (Mode::Degraded, trains > 0),
            (None, _) => (Mode::Failure, true),
        };
        Demand {
            mode,
            own,
            second,
            warning,
        }
    }

    /// `None` unless there are neighbours, and all are heard and healthy.
    fn second_count(&self, plan: &Plan, laid: &LinePlan, line: &Line) -> Option<u16> {
        let mut counts = self.neighbours_counts(plan, laid);
        let is_good = !laid.neighbours.is_empty()
            && counts.all(|count| count.is_some())
            && self.is_heard(plan, &laid.sections[laid.wide]);
        line.counts[laid.wide].exact().filter(|_| is_good)
    }

    pub(super) fn neighbours_counts(
        &self,
        plan: &Plan,
        laid: &LinePlan,
    ) -> impl Iterator<Item = Option<u16>> {
        laid.neighbours.iter().map(|(neighbour, _)| {
            let counts = self.counts_of(plan, neighbour.crossing)?;
            *counts.get(neighbour.approach)?
        })
    }

    fn counts_of(&self, plan: &Plan, crossing: usize) -> Option<&Vec<Option<u16>>> {
        let peer = plan.peers.iter().position(|(peer, _)| *peer == crossing)?;
        self.peers[peer].as_ref()
    }

    pub(super) fn is_current(&self, plan: &Plan, sensor: usize) -> bool {
        let owner = plan.sensors[sensor].owner;
        owner.is_none_or(|crossing| self.counts_of(plan, crossing).is_some())
    }

    pub(super) fn is_heard(&self, plan: &Plan, section: &Section) -> bool {
        (section.gates.iter()).all(|gate| self.is_current(plan, gate.sensor))
    }

    fn follow(&mut self, plan: &Plan, sensor: usize, new: Tally) {
        let old = std::mem::replace(&mut self.tallies[sensor], new);
        for (index, laid) in plan.laid_lines() {
            self.lines[index].count(laid, sensor, old, &self.tallies);
        }
    }

    pub(super) fn lose(&mut self, plan: &Plan, sensor: usize) {
        for (index, laid) in plan.laid_lines() {
            self.lines[index].lose(laid, sensor);
        }
    }
}

fn sensors_of(plan: &Plan, peer: usize) -> impl Iterator<Item = usize> {
    let owner = Some(plan.peers[peer].0);
    (0..plan.sensors.len()).filter(move |sensor| plan.sensors[*sensor].owner == owner)
}
