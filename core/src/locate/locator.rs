//! Follows one locomotive along the graph, from past fixes only.

mod corrections;
mod fixes;
mod motion;
mod placing;
mod screening;
mod speed;

use serde::{Deserialize, Serialize};

use super::candidate::weigh;
use super::clock::DeviceClock;
use super::coupling::Travel;
use super::crosscheck::Speedometer;
use super::direction::Direction;
use super::filter::State;
use super::movement::{Activity, Movement};
use super::noise::Noise;
use super::tuning::{
    ACCELERATION, COURSE_IS_BACKWARD, LONG_GAP, MAX_CANDIDATES, SETTLED, SIGMAS, SLOWEST_MOVE,
};
use super::{Candidate, Contact, End, Fix, Input, Motion, Surroundings};
use crate::units::{Acceleration, Metres, Seconds, Speed, Timestamp};
use crate::yard::{FleetSettings, NodeId, Position, Yard, ZoneId};

/// The fields that release 12f6b64 stored too have kept their names, so its snapshots still open.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Locator {
    /// The likeliest first, and those that are ruled out last. Empty until a fix lands on the yard.
    candidates: Vec<Candidate>,
    /// The instant that the candidates describe.
    time: Timestamp,
    /// When a fix or a speed last confirmed them.
    confirmed: Timestamp,
    /// Since when it has sent readings that put it neither on a track nor off the yard.
    unplaced_since: Option<Timestamp>,
    movement: Movement,
    direction: Direction,
    /// Counts the times that it lost track of which end is which.
    bearing_epoch: u32,
    noise: Noise,
    receiver: fixes::Receiver,
    controls: motion::Controls,
    receiver_speed: Speedometer,
    wheel_speed: Speedometer,
    fix_clock: DeviceClock,
    motion_clock: DeviceClock,
}

/// The first choice among the candidates.
#[derive(Debug, Clone, PartialEq)]
pub struct Estimate {
    /// Faces the way that the locomotive moves, or last moved.
    pub position: Position,
    /// Whether it has been seen to move that way.
    pub has_direction: bool,
    /// How far the true position may be from `position`.
    pub error: Metres,
    /// Every zone that it may be on, its own first.
    pub zones: Vec<ZoneId>,
}

impl Locator {
    /// Every place where it may be, the first choice first.
    pub fn candidates(&self) -> &[Candidate] {
        let all = self.candidates.iter();
        &self.candidates[..all.take_while(|one| !one.weight.is_ruled_out).count()]
    }

    /// Those of the candidates on which a danger is worth a siren.
    pub fn likely_candidates(&self, yard: &Yard) -> &[Candidate] {
        let all = self.candidates.iter();
        &self.candidates[..all.take_while(|one| one.is_likely(yard)).count()]
    }

    /// `None` until the locomotive has been placed on the track.
    pub fn estimate(&self, yard: &Yard) -> Option<Estimate> {
        let best = self.candidates.first()?;
        let leading = self.receiver.last_leading;
        let mut zones = vec![best.position().zone()];
        for candidate in self.candidates() {
            // One with a fair chance that is this near a node may as well be on the far side. As for
            // margins, a lost train's error does not count in full, or it would name a whole junction.
            let has_fair_chance = candidate.chance() >= 1.0 - SETTLED;
            let near = candidate.allowance() / 2.0;
            let near_ends = End::BOTH
                .into_iter()
                .filter(|end| has_fair_chance && candidate.to_node(yard, *end) < near);
            let beyond = near_ends.flat_map(|end| candidate.lie(yard, None, end, near).legs);
            for zone in std::iter::once(candidate.position().zone())
                .chain(beyond.map(|leg| leg.heading.zone()))
            {
                if !zones.contains(&zone) {
                    zones.push(zone);
                }
            }
        }
        Some(Estimate {
            position: best.facing(yard, leading.unwrap_or(End::A)),
            has_direction: leading.is_some(),
            error: best.error(),
            zones,
        })
    }

    /// The instant that the candidates describe.
    pub fn time(&self) -> Timestamp {
        self.time
    }

    /// When a fix or a speed last confirmed the candidates.
    pub fn confirmed(&self) -> Timestamp {
        self.confirmed
    }

    pub(super) fn last_fix_arrived(&self) -> Timestamp {
        self.receiver.arrived
    }

    /// The fixes from now on come from another device, with a clock of its own.
    pub(super) fn change_receiver(&mut self) {
        self.fix_clock = DeviceClock::default();
    }

    /// What the receiver's clock read at `time`.
    pub fn by_receiver_clock(&self, time: Timestamp) -> Timestamp {
        self.fix_clock.theirs(time)
    }

    /// Whether the fixes lie on no track. The candidates then stay where it was last on one.
    pub fn is_off_yard(&self) -> bool {
        self.receiver.is_off_yard
    }

    /// `None` until a fix has been taken.
    pub fn last_fix(&self) -> Option<&Fix> {
        self.receiver.last.as_ref()
    }

    /// Never negative, whichever end leads.
    pub fn speed(&self) -> Speed {
        self.movement.speed
    }

    /// The speed to brake from: more than `speed` where that comes from positions alone.
    pub fn speed_bound(&self) -> Speed {
        self.movement.speed + self.movement.doubt
    }

    /// Whether it is known to be moving. False does not mean that it stands.
    pub fn is_moving(&self) -> bool {
        self.movement.state == Activity::Moving
    }

    /// Not the opposite of moving: at first neither is known.
    pub fn is_standing(&self) -> bool {
        self.movement.state == Activity::Standing
    }

    /// Whether it stands, and is neither starting nor creeping too slowly to be followed.
    pub fn is_surely_standing(&self) -> bool {
        let by_wheels = self.wheel_speed.usable(self.time) == Some(0.0);
        self.is_standing() && (by_wheels || !self.movement.may_be_starting())
    }

    /// The speed that it may have after `time`, if it goes on gathering speed as it does.
    pub fn speed_after(&self, time: Seconds, fleet: &FleetSettings) -> Speed {
        let acceleration =
            Acceleration(self.movement.acceleration).clamp(Acceleration::ZERO, fleet.accel_ms2);
        let speed = self.speed_bound() + self.movement.doubt + acceleration * time;
        speed.min(Speed::from_kmh(fleet.top_speed_kmh))
    }

    /// `None` while it stands, or moves and could be going either way.
    pub fn leading(&self) -> Option<End> {
        self.movement.leading
    }

    /// Whether the end that seems to lead may yet turn out to be the other.
    pub fn may_be_reversed(&self) -> bool {
        self.leading().is_some() && self.direction.is_doubtful
    }

    /// If the train moves, the chance that `end` leads, as far as that can be told to be small.
    pub fn chance_of_leading(&self, end: End) -> f64 {
        match self.leading() {
            Some(leading) if leading != end && self.may_be_reversed() => COURSE_IS_BACKWARD,
            // It stops within a metre or two, and the next readings will show its direction.
            None if self.is_moving() && self.speed_bound().0 < SLOWEST_MOVE => 0.0,
            _ => 1.0,
        }
    }

    /// How late its readings have been arriving.
    pub(super) fn delay(&self) -> Seconds {
        let clocks = [&self.fix_clock, &self.motion_clock].into_iter();
        let delays = clocks
            .filter(|clock| clock.is_late())
            .map(DeviceClock::delay);
        delays.max().unwrap_or_default()
    }

    /// Whether fixes are arriving that cannot be used.
    pub(super) fn has_bad_fixes(&self, now: Timestamp) -> bool {
        let receiver = &self.receiver;
        now - receiver.arrived <= Contact::SILENT_AFTER
            && receiver.taken - receiver.accepted > Contact::SILENT_AFTER
    }

    pub(super) fn travel(&self) -> Travel {
        let mut speedometers = [self.receiver_speed, self.wheel_speed].into_iter();
        Travel {
            leading: self.leading(),
            speed: self.speed().0,
            distance: self.movement.distance,
            noise: 2.0 * SIGMAS * self.noise.lasting_sigma(),
            is_measured: speedometers.any(|one| one.usable(self.time).is_some()),
            is_confirmed: self.direction.is_confirmed() || self.direction.leading.is_none(),
            is_trusted: self.direction.is_trusted,
        }
    }

    pub(super) fn unplaced_since(&self) -> Option<Timestamp> {
        self.unplaced_since
    }

    pub(super) fn faulty_inputs(&self) -> impl Iterator<Item = Input> + use<> {
        let clocks = [&self.fix_clock, &self.motion_clock];
        let checks = [
            (Input::Position, self.receiver.position.is_set_aside()),
            (Input::Accuracy, self.receiver.accuracy.is_set_aside()),
            (Input::Speed, self.receiver_speed.trust.is_set_aside()),
            (Input::Course, self.direction.course.is_set_aside()),
            (Input::Wheels, self.wheel_speed.trust.is_set_aside()),
            (Input::Gyro, self.controls.gyro.is_set_aside()),
            (Input::Time, clocks.into_iter().any(DeviceClock::is_faulty)),
        ];
        let faulty = checks.into_iter().filter(|(_, is_faulty)| *is_faulty);
        faulty.map(|(input, _)| input)
    }

    pub(super) fn bearing_epoch(&self) -> u32 {
        self.bearing_epoch
    }

    pub(super) fn is_sound(&self, yard: &Yard) -> bool {
        self.candidates.len() <= MAX_CANDIDATES
            && self
                .candidates
                .iter()
                .all(|candidate| candidate.is_sound(yard))
            && self.movement.is_sound()
            && self.noise.is_sound()
            && self.candidates.is_empty() == self.candidates().is_empty()
    }

    pub(super) fn switch_moved(&mut self, around: &Surroundings, node: NodeId) {
        let before = self.candidates.len();
        self.branch(|candidate, others| candidate.switch_moved(around, node, others));
        if self.candidates.len() > before {
            weigh(&mut self.candidates, around.risks());
        }
    }

    /// The likeliest candidate's speed and its sigma.
    fn filtered_speed(&self) -> (f64, f64) {
        let velocity = |Candidate { filter, .. }: &Candidate| {
            (
                filter.get(State::Velocity).abs(),
                filter.sigma(State::Velocity),
            )
        };
        self.candidates.first().map_or((0.0, 0.0), velocity)
    }

    /// Runs the candidates on to `time`, at which a reading gave `speed`. Returns the time run.
    fn predict(&mut self, around: &Surroundings, time: Timestamp, speed: Option<f64>) -> f64 {
        // Prediction means nothing past this, and would only scatter candidates over the yard.
        let dt = (time - self.time)
            .clamp(Seconds::ZERO, Contact::LOST_AFTER)
            .0;
        self.time = self.time.max(time);
        if time - self.confirmed > Motion::MAX_AGE {
            self.direction.forget();
        }
        if time - self.confirmed > LONG_GAP {
            self.movement.distance = 0.0;
        }
        let (before, _) = self.filtered_speed();
        let usual = ACCELERATION.0 + ACCELERATION.1 * before;
        let seen = speed.map_or(0.0, |speed| {
            (speed - before) * (speed - before) / dt.max(0.1)
        });
        // Unless positions alone are to show a start, a train that stood has no velocity to go on with.
        let has_stopped = self.is_standing() && (speed.is_some() || dt > Motion::MAX_AGE.0);
        let stood_throughout = has_stopped && speed == Some(0.0) && dt <= Motion::MAX_AGE.0;
        for Candidate { filter, .. } in &mut self.candidates {
            if has_stopped {
                filter.add(State::Velocity, -filter.get(State::Velocity), 0.0);
            }
            if !stood_throughout {
                filter.predict(dt, seen.max(usual * usual));
            }
        }
        self.settle(around);
        dt
    }

    /// Moves each candidate to where its filter now puts it.
    fn settle(&mut self, around: &Surroundings) {
        self.branch(|candidate, others| {
            let shift = candidate.filter.get(State::Distance);
            candidate.filter.add(State::Distance, -shift, 0.0);
            candidate.advance(around, Metres(shift), others);
        });
    }

    /// Lets each candidate add others, as long as there is room.
    fn branch(&mut self, mut step: impl FnMut(&mut Candidate, &mut Vec<Candidate>)) {
        const MAX_BEFORE_PRUNING: usize = 8 * MAX_CANDIDATES;
        let mut others = Vec::new();
        for candidate in &mut self.candidates {
            step(candidate, &mut others);
        }
        self.candidates.append(&mut others);
        if self.candidates.len() > MAX_BEFORE_PRUNING {
            let by_weight = |candidate: &Candidate| Metres(-candidate.weight.log());
            tiny_sort::stable::sort_by_key(&mut self.candidates, by_weight);
            self.candidates.truncate(MAX_BEFORE_PRUNING);
        }
    }

    /// Ends the work on one reading, which came `dt` after the one before.
    fn conclude(&mut self, around: &Surroundings, dt: f64) {
        self.settle(around);
        weigh(&mut self.candidates, around.risks());
        for candidate in &mut self.candidates {
            candidate.trim_trails(around);
            candidate.filter.round();
        }
        self.update_movement(around, self.time, dt);
        self.leave_by_open_end(around);
    }
}
