//! What a locator does with a fix.

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::Locator;
use super::screening::{Screened, Step};
use super::speed::Source;
use crate::locate::candidate::{Alignment, Observation};
use crate::locate::crosscheck::{RunMismatch, Trust};
use crate::locate::direction::Claims;
use crate::locate::filter::State;
use crate::locate::tuning::*;
use crate::locate::{End, Fix, Surroundings};
use crate::units::Timestamp;
use crate::yard::{LatLon, Vector};

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Receiver {
    pub last: Option<Fix>,
    pub last_leading: Option<End>,
    pub is_off_yard: bool,
    /// When the last fix was taken by our clock, and when it arrived.
    pub taken: Timestamp,
    pub arrived: Timestamp,
    /// When the last one was taken whose position a candidate accepted.
    pub accepted: Timestamp,
    /// Whether the last position lay too far from every candidate.
    pub was_refused: bool,
    pub position: Trust,
    pub accuracy: Trust,
    /// How far the train has run, by its speed, since the position last changed.
    pub run_unmoved: f64,
    /// Where the present step of the positions began, when, and at what velocity.
    pub step_start: Option<(LatLon, Timestamp, f64)>,
    mismatch: RunMismatch,
    /// Set when the distance along the track has followed a wrong velocity.
    pub must_follow_fix: bool,
    /// For how long the fixes have fitted no candidate.
    pub misfit_s: f64,
}

impl Locator {
    /// Takes a position. `retained` marks one that the broker kept from some earlier time.
    pub fn handle_fix(&mut self, around: &Surroundings, fix: &Fix, now: Timestamp, retained: bool) {
        let Some(screened) = self.screen(around, fix, now, retained) else {
            return;
        };
        if screened.point.is_some() || screened.speed.is_some() {
            self.take_fix(around, &screened);
        }
        let (receiver, best) = (&mut self.receiver, self.candidates.first());
        let is_overdue = |(_, since, _)| receiver.taken - since > LONG_GAP;
        if screened.point.is_some()
            && (screened.step.is_some() || receiver.step_start.is_none_or(is_overdue))
        {
            let velocity = best.map_or(0.0, |best| best.filter.get(State::Velocity));
            receiver.step_start = Some((fix.place, receiver.taken, velocity));
        }
        let is_placed = best.is_some() || (receiver.is_off_yard && screened.point.is_some());
        self.unplaced_since = (!is_placed).then(|| self.unplaced_since.unwrap_or(now));
    }

    fn take_fix(&mut self, around: &Surroundings, fix: &Screened) {
        let taken = self.receiver.taken;
        let observation = fix.point.map(|point| Observation {
            point,
            velocity: None,
            lag: (self.time - taken).0.max(0.0),
            dt: (taken - self.receiver.accepted).0.max(0.0),
            is_other_kind: self.noise.state_accuracy(fix.sigma),
        });
        let unseen = self.time_unseen(around, taken, fix.point);
        let dt = self.predict(around, taken, fix.speed);
        if let Some(observation) = &observation {
            self.search(around, observation, unseen);
        }
        // The wheels' speed serves as well as the receiver's to check the direction by the positions.
        let wheels = self
            .wheel_speed
            .usable(taken)
            .map(|speed| (Source::Wheels, speed));
        if let Some((source, speed)) = fix.speed.map(|speed| (Source::Receiver, speed)).or(wheels) {
            let claims = self.claims(around, fix.course, fix.step, speed);
            if self.measure_speed(source, speed, claims, fix.dt) && fix.point.is_none() {
                self.confirmed = self.confirmed.max(taken);
            }
        }
        if let Some(mut observation) = observation {
            let is_under_way = |speed: &f64| {
                self.direction.leading.is_some() && self.movement.shows_movement(*speed)
            };
            let velocity = fix.course.zip(fix.speed.filter(is_under_way));
            observation.velocity = velocity.map(|(course, speed)| course * speed);
            self.receiver.was_refused = !self.measure_position(around, &observation, fix.step);
            self.question(around, &observation, fix);
        }
        self.conclude(around, dt);
    }

    /// What the course, the reverser and the positions say of the direction.
    fn claims(
        &self,
        around: &Surroundings,
        course: Option<Vector>,
        step: Option<Step>,
        speed: f64,
    ) -> Claims {
        let best = self.candidates.first();
        let pose = best.and_then(|best| around.yard.pose(best.position()));
        let along = |vector: Vector| pose.map_or(0.0, |pose| pose.direction.dot(vector));
        let odds = |step: Step| {
            let (seen, run) = (along(step.run), speed * step.dt);
            // A step that fits neither direction is a jump of the fixes, and says little.
            let misfit = step.run.square_length() - 2.0 * seen.abs() * run + run * run;
            2.0 * seen * run / self.noise.step_variance(step.dt).max(misfit / 2.0)
        };
        Claims {
            // A course across the track is evidence for neither end.
            course: course
                .map(along)
                .filter(|cosine| cosine.abs() > 0.5)
                .map(End::leading),
            is_forward: self.controls.is_forward(self.time),
            odds: step.map_or(0.0, odds),
        }
    }

    /// Returns whether any candidate accepts the position.
    fn measure_position(
        &mut self,
        around: &Surroundings,
        fix: &Observation,
        step: Option<Step>,
    ) -> bool {
        let offsets = self
            .candidates
            .iter()
            .map(|one| one.weight.usual_offset.abs());
        self.noise
            .see_nearest_track(offsets.fold(f64::INFINITY, f64::min));
        let mut tracks = SmallVec::<[(Alignment, bool); 8]>::new();
        let mut fits = SmallVec::<[Option<f64>; 8]>::new();
        for candidate in &mut self.candidates {
            let track = candidate.alignment(around, fix.lag);
            let fit =
                track.and_then(|track| candidate.measure_fix(around, &self.noise, &track, fix));
            tracks.extend(track.zip(fit.map(|_| candidate.is_likely(around.yard))));
            fits.push(fit.map(|fit| fit.log_likelihood()));
        }
        let Some(best) = fits.iter().flatten().copied().reduce(f64::max) else {
            return false;
        };
        // The fix may be the wrong one, so a place that it lies far from is given up only slowly.
        let refused = libm::log(around.risks().counted) * fix.dt.min(1.0) / LONG_GAP.0;
        for (candidate, fit) in self.candidates.iter_mut().zip(fits) {
            candidate.weight.add(fit.map_or(refused, |fit| fit - best));
        }
        let taken = self.receiver.taken;
        (self.receiver.accepted, self.confirmed) = (taken, self.confirmed.max(taken));
        if let Some(step) = step.filter(|_| !fix.is_other_kind && !self.receiver.must_follow_fix) {
            self.check_step(step, fix, &tracks);
        }
        if std::mem::take(&mut self.receiver.must_follow_fix) {
            self.receiver.mismatch = RunMismatch::default();
            for candidate in &mut self.candidates {
                candidate.filter.follow_fix(self.noise.sigma());
            }
        }
        true
    }

    /// Learns the receiver's noise from a step, and holds the step against the velocity. `tracks`
    /// are under the candidates that accepted the fix, each with whether it is likely.
    fn check_step(&mut self, step: Step, fix: &Observation, tracks: &[(Alignment, bool)]) {
        let (Some((first, _)), Some(best)) = (tracks.first(), self.candidates.first()) else {
            return;
        };
        let velocity = best.filter.get(State::Velocity);
        let run = (step.first_velocity + velocity) / 2.0 * step.dt;
        let is_plain = first.angle_error < PLAIN_TRACK
            && tracks.iter().all(|(track, is_likely)| {
                !is_likely || track.direction.cross(first.direction).abs() < PLAIN_TRACK
            });
        let side = fix
            .velocity
            .map(|reading| first.side_velocity(reading, velocity));
        self.noise.learn_velocity(side.filter(|_| is_plain));

        let sidestep = |(track, _): &(Alignment, bool)| {
            track.direction.cross(step.run) + track.curvature * run * run / 2.0
        };
        let least = tracks
            .iter()
            .map(sidestep)
            .min_by(|one, other| one.abs().total_cmp(&other.abs()));
        let by_corner = first.angle_error * run;
        if let Some(least) =
            least.filter(|_| by_corner * by_corner < self.noise.step_variance(step.dt))
        {
            self.noise.learn_position(least, step.dt);
        }

        // Two speeds that agree take twice as much to outvote.
        let speeds = [self.receiver_speed, self.wheel_speed].map(|one| one.usable(self.time));
        let patience = speeds.iter().flatten().count().max(1) as f64;
        let gain = first.direction.dot(step.run) - run;
        if let Some(error) = self
            .receiver
            .mismatch
            .add(gain, step.dt, &self.noise, patience)
        {
            self.outvote_speeds(error);
        }
    }
}
