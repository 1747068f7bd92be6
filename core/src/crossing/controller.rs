//! One crossing's controller: its [`Counter`], and the timers that drive it.

use serde::{Deserialize, Serialize};

use super::counter::{Account, Counter, Demand};
use super::forecast::Forecast;
use super::line_plan::LinePlan;
use super::recovery::Evidence;
use super::{
    ApproachStatus, DetectorState, Fault, Mode, NearbyVehicles, Novelty, Plan, Status, Way,
};
use crate::units::{Seconds, Speed, Timestamp};

/// The self-test shows the warning for at least this long.
const LAMP_TEST: Seconds = Seconds(1.0);
/// A nose or a tail that is reported again within this time is the same one.
const REPEAT: Seconds = Seconds(2.0);
/// A heartbeat is missed when it is half a period late.
const HEARTBEAT_SLACK: f64 = 1.5;
const STUCK_AFTER: Seconds = Seconds(600.0);
/// A road vehicle that is on the track for this long is not just driving over it.
const OBSTRUCTED: Seconds = Seconds(5.0);
/// A leaving train that is slower than this may have stopped, and be coming back.
const SLOWEST_LEAVING: Speed = Speed(1.0);
/// A line is quiet when a train at this speed would have met a detector, and after `LEAST_QUIET`.
const SLOWEST_UNSEEN: Speed = Speed(3.0);
const LEAST_QUIET: Seconds = Seconds(60.0);

/// A message from a detector.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Detection {
    /// Its id in the yard file.
    pub detector: String,
    /// What it saw, or what it says of itself.
    pub state: DetectorState,
    /// A node at one end of the detector's zone.
    pub toward: Option<String>,
    /// The broker kept it from some earlier time.
    pub retained: bool,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Controller {
    counter: Counter,
    /// How old a peer's account may be while the peer still counts as heard.
    lag: Seconds,
    started: Timestamp,
    is_testing: bool,
    /// For each sensor, when it last sent anything, and when its tally last changed.
    heard: Vec<Option<Timestamp>>,
    changed: Vec<Timestamp>,
    forecasts: Vec<Forecast>,
}

impl Controller {
    /// Past its self-test, on empty track, in one process with its neighbours.
    pub fn clear(plan: &Plan, now: Timestamp) -> Self {
        Self {
            counter: Counter::clear(plan),
            is_testing: false,
            ..Self::cold(plan, Seconds::ZERO, now)
        }
    }

    /// Just switched on.
    pub fn cold(plan: &Plan, lag: Seconds, now: Timestamp) -> Self {
        Self {
            counter: Counter::cold(plan),
            lag,
            started: now,
            is_testing: true,
            heard: vec![None; plan.sensors.len()],
            changed: vec![now; plan.sensors.len()],
            forecasts: vec![Forecast::default(); plan.lines.len()],
        }
    }

    /// Starts cold after a time in which trains may have passed unheard. Faults are remembered.
    pub fn restart(&mut self, plan: &Plan, now: Timestamp) {
        let old = std::mem::replace(self, Self::cold(plan, self.lag, now));
        for (sensor, fault) in old.counter.faults.into_iter().enumerate() {
            if let Some(fault) = fault {
                self.counter.fail(plan, sensor, fault);
            }
        }
    }

    /// Whether a controller that was stored has the shape that `plan` needs.
    pub fn fits(&self, plan: &Plan) -> bool {
        self.counter.fits(plan)
            && [self.heard.len(), self.changed.len()] == [plan.sensors.len(); 2]
            && self.forecasts.len() == plan.lines.len()
    }

    pub fn age(&self, now: Timestamp) -> Seconds {
        now - self.started
    }

    pub fn is_testing(&self) -> bool {
        self.is_testing
    }

    fn detect(&mut self, plan: &Plan, detection: &Detection, may_be_repeat: bool, now: Timestamp) {
        let Some(sensor) = plan.own_sensor(&detection.detector) else {
            return;
        };
        // An old fault may well still stand, but an old train must not be counted again.
        if detection.retained && detection.state != DetectorState::Fault {
            return;
        }
        self.heard[sensor] = Some(now);
        let present = match self.counter.tallies[sensor].is_occupied {
            true => DetectorState::Occupied,
            false => DetectorState::Cleared,
        };
        let since = self.changed[sensor];
        if detection.state == present && since > self.started && now - since <= REPEAT {
            return;
        }
        // The tail of a train that stood on it at the start is no fault, while no count is trusted.
        let is_uncounted = |line| self.demand(plan, line).own.is_none();
        if (detection.state, present) == (DetectorState::Cleared, DetectorState::Cleared)
            && since == self.started
            && self.counter.faults[sensor].is_none()
            && (0..plan.lines.len()).all(is_uncounted)
        {
            return;
        }
        let mut ways = (plan.sensors[sensor].nodes.iter()).zip([Way::Forward, Way::Backward]);
        let way = ways.find(|(node, _)| detection.toward.as_ref() == Some(node));
        self.change(plan, now, |counter| {
            counter.read(
                plan,
                sensor,
                detection.state,
                way.map(|(_, way)| way),
                may_be_repeat,
            );
        });
    }

    /// Takes a message that may have arrived before.
    pub fn take(&mut self, plan: &Plan, detection: &Detection, novelty: Novelty, now: Timestamp) {
        match (novelty, plan.own_sensor(&detection.detector)) {
            (Novelty::Doubtful, Some(sensor)) if plan.obstacle != Some(sensor) => {
                self.heard[sensor] = Some(now);
                self.change(plan, now, |counter| counter.doubt_message(plan, sensor));
            }
            (Novelty::Doubtful, _) if detection.state != DetectorState::Occupied => {}
            (Novelty::Repeat, _) => {}
            _ => self.detect(plan, detection, novelty != Novelty::New, now),
        }
    }

    /// Tells whether the account was news.
    pub fn hear(&mut self, plan: &Plan, peer: usize, account: &Account, now: Timestamp) -> bool {
        let is_news = self.counter.is_news(plan, peer, account);
        if is_news {
            self.change(plan, now, |counter| counter.hear(plan, peer, account));
        }
        is_news
    }

    pub fn miss(&mut self, peer: usize) {
        self.counter.miss(peer);
    }

    pub fn forget(&mut self, plan: &Plan, peer: usize, now: Timestamp) {
        self.change(plan, now, |counter| counter.forget(plan, peer));
    }

    pub fn reset(&mut self, plan: &Plan, now: Timestamp) {
        self.change(plan, now, |counter| counter.reset(plan));
    }

    /// Takes it that no train is in the own section of one approach.
    pub fn assume_empty(&mut self, plan: &Plan, line: usize) -> bool {
        self.counter.recover(plan, line, Evidence::Empty)
    }

    /// Runs the timers, and tells whether any count or fault changed.
    pub fn tick(&mut self, plan: &Plan, traffic: &NearbyVehicles, now: Timestamp) -> bool {
        let mut has_changed = false;
        for (sensor, _) in plan.own() {
            if let Some(fault) = self.overdue(plan, sensor, now) {
                self.change(plan, now, |counter| counter.fail(plan, sensor, fault));
                has_changed = true;
            }
        }
        if self.is_testing && now - self.started >= LAMP_TEST {
            self.is_testing = plan.own().any(|(sensor, entry)| {
                let is_judged =
                    self.heard[sensor].is_some() || self.counter.faults[sensor].is_some();
                entry.heartbeat.is_some() && !is_judged
            });
        }
        for (line, laid) in plan.laid_lines() {
            self.expire_leaving(laid, line, now);
            if let Some(evidence) = self.evidence(laid, line, traffic, now) {
                has_changed |= self.counter.recover(plan, line, evidence);
            }
        }
        has_changed
    }

    fn overdue(&self, plan: &Plan, sensor: usize, now: Timestamp) -> Option<Fault> {
        let silence = now - self.heard[sensor].unwrap_or(self.started);
        let is_held = self.counter.tallies[sensor].is_occupied && plan.obstacle != Some(sensor);
        if self.counter.faults[sensor].is_some() {
            None
        } else if plan.sensors[sensor]
            .heartbeat
            .is_some_and(|period| silence > period * HEARTBEAT_SLACK)
        {
            Some(Fault::Silent)
        } else {
            (is_held && now - self.changed[sensor] > STUCK_AFTER).then_some(Fault::Stuck)
        }
    }

    fn expire_leaving(&mut self, laid: &LinePlan, line: usize, now: Timestamp) {
        let allowed = (laid.road.distance - laid.posts[laid.start].mark.distance) / SLOWEST_LEAVING;
        if laid
            .inner
            .is_some_and(|inner| now - self.changed[inner.sensor] > allowed)
        {
            self.counter.lines[line].leaving = 0;
        }
    }

    fn evidence(
        &self,
        laid: &LinePlan,
        line: usize,
        traffic: &NearbyVehicles,
        now: Timestamp,
    ) -> Option<Evidence> {
        if !self.counter.has_lost_counts(line) {
            return None;
        }
        let changes = self.changed.iter().enumerate();
        let last = changes
            .filter(|(sensor, _)| laid.watches(*sensor))
            .map(|(_, at)| *at);
        let calm = now - last.max()?;
        let is_quiet = calm >= LEAST_QUIET.max(laid.longest_cell() / SLOWEST_UNSEEN);
        if is_quiet && !traffic.may_be_in(&laid.wide_spans) {
            Some(Evidence::Quiet)
        } else {
            (calm >= self.lag).then_some(Evidence::Settled)
        }
    }

    fn change(&mut self, plan: &Plan, now: Timestamp, change: impl FnOnce(&mut Counter)) {
        let before = self.counter.tallies.clone();
        change(&mut self.counter);
        for (sensor, tally) in self.counter.tallies.iter().enumerate() {
            if *tally != before[sensor] {
                self.changed[sensor] = now;
            }
        }
        for (line, laid) in plan.laid_lines() {
            self.forecasts[line].follow(laid, &self.counter.lines[line], now);
        }
    }

    pub fn account(&self, plan: &Plan) -> Account {
        self.counter.account(plan)
    }

    pub fn demand(&self, plan: &Plan, line: usize) -> Demand {
        self.counter.demand(plan, line)
    }

    /// A warning that no count calls for.
    pub fn is_precautionary(&self, now: Timestamp) -> bool {
        self.is_testing || self.forecasts.iter().any(|forecast| forecast.is_late(now))
    }

    /// By the detectors alone.
    pub fn status(&self, plan: &Plan, now: Timestamp) -> Status {
        let demands: Vec<_> = (0..plan.lines.len())
            .map(|line| self.demand(plan, line))
            .collect();
        let worst = demands.iter().map(|demand| demand.mode).max();
        let approaches = demands.iter().zip(&plan.line_names);
        let faults = self.counter.faults.iter().zip(&plan.sensors);
        Status {
            mode: worst.filter(|_| !self.is_testing).unwrap_or(Mode::Failure),
            warning: self.is_precautionary(now) || demands.iter().any(|demand| demand.warning),
            obstructed: plan.obstacle.is_some_and(|sensor| {
                self.counter.tallies[sensor].is_occupied && now - self.changed[sensor] >= OBSTRUCTED
            }),
            self_test: self.is_testing,
            approaches: approaches
                .map(|(demand, line)| ApproachStatus {
                    line: line.clone(),
                    mode: demand.mode,
                    own: demand.own,
                    second: demand.second,
                })
                .collect(),
            faults: faults
                .filter_map(|(fault, sensor)| Some((sensor.id.clone(), (*fault)?)))
                .collect(),
        }
    }
}
