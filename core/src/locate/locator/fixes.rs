//! What a locator does with a fix.

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::Locator;
use super::speed::Source;
use crate::locate::candidate::{Alignment, Observation};
use crate::locate::clock::Reading;
use crate::locate::crosscheck::{RunMismatch, Trust};
use crate::locate::direction::Claims;
use crate::locate::filter::State;
use crate::locate::tuning::*;
use crate::locate::{Contact, End, Fix, Surroundings};
use crate::units::{Seconds, Timestamp};
use crate::yard::{LatLon, Point, Vector, course_to_vector};

/// The checks on the positions go by steps of about this long, at any rate of fixes.
const SHORTEST_STEP: Seconds = Seconds(0.9);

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
    was_refused: bool,
    pub position: Trust,
    pub accuracy: Trust,
    /// How far the train has run, by its speed, since the position last changed.
    run_unmoved: f64,
    /// Where the present step of the positions began, when, and at what velocity.
    step_start: Option<(LatLon, Timestamp, f64)>,
    mismatch: RunMismatch,
    /// Set when the distance along the track has followed a wrong velocity.
    pub must_follow_fix: bool,
    /// For how long the fixes have fitted no candidate.
    pub misfit_s: f64,
}

/// The change in position over about a second.
#[derive(Debug, Clone, Copy)]
struct Step {
    run: Vector,
    dt: f64,
    first_velocity: f64,
}

impl Locator {
    pub fn handle_fix(&mut self, around: &Surroundings, fix: &Fix, now: Timestamp, retained: bool) {
        let Some(taken) = self.time_of(fix, now, retained) else {
            return;
        };
        self.receiver.arrived = now;
        if self.time - taken > Contact::SILENT_AFTER && !self.candidates.is_empty() {
            return;
        }
        let dt = (taken - self.receiver.taken)
            .clamp(Seconds::ZERO, Contact::LOST_AFTER)
            .0;
        let before = self.receiver.last.replace(*fix);
        self.receiver.taken = taken;
        let (point, has_speed) = self.check_position(around, fix, before.as_ref(), dt);
        let step = point.and_then(|point| self.step_to(around, point, taken));
        let speed = fix.speed.filter(|_| has_speed).and_then(|speed| {
            let is_contradicted = step.is_some_and(|step| self.runs_on(step, speed.0));
            self.noise.learn_speed(speed.0);
            let speed =
                self.check_speed(around, Source::Receiver, (taken, speed), is_contradicted)?;
            self.movement
                .hear_receiver(speed, self.noise.speed_jitter(), dt);
            Some(speed)
        });
        if point.is_some() || speed.is_some() {
            let previous = before.map(|fix| around.yard.projection().to_point(fix.place));
            self.take_fix(around, fix, (point, previous), step, speed, dt);
        }
        let is_placed = !self.candidates.is_empty() || self.is_off_yard() && point.is_some();
        self.unplaced_since = (!is_placed).then(|| self.unplaced_since.unwrap_or(now));
    }

    /// When the fix was taken, by our clock. `None` if it tells nothing new.
    fn time_of(&mut self, fix: &Fix, now: Timestamp, retained: bool) -> Option<Timestamp> {
        let receiver = &mut self.receiver;
        match self.fix_clock.read(fix.time, now, retained) {
            Reading::New { time, aged } => {
                (receiver.taken, receiver.accepted) =
                    (receiver.taken - aged, receiver.accepted - aged);
                if self.wheel_speed.reading(now).is_none() {
                    self.time = self.time - aged;
                }
                Some(time)
            }
            Reading::Repeated => {
                let last = receiver.last?;
                let has_moved = fix.place != last.place;
                // A clock that counts whole seconds, or has stuck, stamps new fixes with an old time.
                let is_stuck = has_moved && now - receiver.arrived >= Seconds(1.0);
                let is_news = has_moved || fix.speed.is_some() && fix.speed != last.speed;
                is_news.then_some(if is_stuck { now } else { receiver.taken })
            }
            Reading::Overtaken => None,
        }
    }

    /// Returns the position if it can be used, and whether the speed beside it can.
    fn check_position(
        &mut self,
        around: &Surroundings,
        fix: &Fix,
        before: Option<&Fix>,
        dt: f64,
    ) -> (Option<Point>, bool) {
        let point = around.yard.projection().to_point(fix.place);
        let sigma = stated_sigma(fix);
        let wheels = self.wheel_speed.usable(self.time);
        // With no speed, only a stop that no brakes could make shows that the fixes have frozen.
        let unbraked = Some(self.filtered_speed().0).filter(|speed| *speed > LARGEST_SPEED_STEP[0]);
        let own = fix
            .speed
            .map(|speed| speed.0)
            .filter(|_| !self.receiver_speed.trust.is_set_aside());
        let speed = own.into_iter().chain(wheels).reduce(f64::max).or(unbraked);
        let receiver = &mut self.receiver;
        // Fixes that stand still far from the train are not frozen at its last place.
        let is_repeat =
            before.is_some_and(|before| before.place == fix.place) && !receiver.was_refused;
        receiver.run_unmoved = match speed.filter(|speed| *speed > SLOWEST_MOVE) {
            Some(speed) if is_repeat => receiver.run_unmoved + speed * dt,
            None if is_repeat && receiver.run_unmoved > RUN_MISMATCH.0 => receiver.run_unmoved,
            _ => 0.0,
        };
        let is_frozen = receiver.run_unmoved > RUN_MISMATCH.0;
        // Receivers that have no fix write zeros, or a place on another continent.
        let is_elsewhere = point.to_vector().length() > FURTHEST_FIX.0;
        receiver.is_off_yard |= is_elsewhere && self.candidates.is_empty();
        if is_frozen || is_elsewhere {
            receiver.position.record(false, dt);
        }
        let is_understated = self.noise.sigma() > OTHER_KIND_OF_FIX * sigma.max(1.0 / SIGMAS);
        let is_nonsense = fix
            .accuracy
            .is_some_and(|sigma| !sigma.is_within(0.0, f64::MAX));
        let is_coarse = sigma > COARSE_SIGMA;
        receiver
            .accuracy
            .record(!(is_coarse || is_understated || is_nonsense), dt);
        let has_new_speed = before.is_none_or(|before| before.speed != fix.speed);
        // A coarse fix is better than nothing, but worse than any speed.
        let is_useless = sigma > USELESS_SIGMA
            || is_coarse && (is_repeat || wheels.is_some() || self.candidates.is_empty());
        let is_usable = !is_useless && !is_elsewhere && receiver.run_unmoved == 0.0;
        let is_alive = has_new_speed || !(is_frozen || is_useless);
        (is_usable.then_some(point), is_alive && !is_elsewhere)
    }

    /// `None` until a step is long enough to check, and after a gap.
    fn step_to(&self, around: &Surroundings, point: Point, time: Timestamp) -> Option<Step> {
        let (start, since, first_velocity) = self.receiver.step_start?;
        (SHORTEST_STEP..=LONG_GAP)
            .contains(&(time - since))
            .then(|| Step {
                run: point - around.yard.projection().to_point(start),
                dt: (time - since).0,
                first_velocity,
            })
    }

    /// Whether the train can hardly have slowed to `speed` so soon, and the positions do not show
    /// that it has. A speed that drops to nothing, with no braking before it, has more likely failed.
    fn runs_on(&self, step: Step, speed: f64) -> bool {
        let (before, _) = self.filtered_speed();
        let is_dead = speed < SLOWEST_MOVE && self.movement.acceleration > -ACCELERATION.0 / 2.0;
        let largest_drop = if is_dead {
            CRAWL
        } else {
            LARGEST_SPEED_STEP[0]
        };
        let shortfall = before * step.dt - step.run.length();
        let is_shown = shortfall > (before - speed) * step.dt / 2.0
            && shortfall * shortfall > SIGMAS * self.noise.step_variance(step.dt);
        self.is_moving() && before - speed > largest_drop * step.dt && !is_shown
    }

    fn take_fix(
        &mut self,
        around: &Surroundings,
        fix: &Fix,
        (point, previous): (Option<Point>, Option<Point>),
        step: Option<Step>,
        speed: Option<f64>,
        dt: f64,
    ) {
        let taken = self.receiver.taken;
        let course = fix.course_deg.filter(|course| course.abs() <= 360.0);
        if course.is_none() && fix.course_deg.is_some() {
            self.direction.course.set_aside();
        }
        let course = course.map(course_to_vector);
        let mut observation = point.map(|point| Observation {
            point,
            velocity: None,
            lag: (self.time - taken).0.max(0.0),
            dt: (taken - self.receiver.accepted).0.max(0.0),
            is_other_kind: self.noise.state_accuracy(stated_sigma(fix)),
        });
        let unseen = self.time_unseen(taken, observation.as_ref(), around);
        let run_dt = self.predict(around, taken, speed);
        if let Some(observation) = &observation {
            self.search(around, observation, unseen);
        }
        // The wheels' speed is as good as the receiver's for checking the direction.
        let reading = speed.map(|speed| (Source::Receiver, speed));
        let reading = reading.or(self
            .wheel_speed
            .usable(taken)
            .map(|speed| (Source::Wheels, speed)));
        if let Some((source, speed)) = reading {
            let claims = self.claims(around, course, step, speed);
            if self.measure_speed(source, speed, claims, dt)
                && source == Source::Receiver
                && point.is_none()
            {
                self.confirmed = self.confirmed.max(taken);
            }
        }
        if let Some(observation) = &mut observation {
            let moving = speed.filter(|_| self.direction.leading.is_some());
            let moving = moving.filter(|speed| self.movement.shows_movement(*speed));
            observation.velocity = course.zip(moving).map(|(course, speed)| course * speed);
            let is_accepted = self.measure_position(around, observation, step);
            self.receiver.was_refused = !is_accepted;
            self.question(around, observation, is_accepted, previous, dt);
            if step.is_some() || self.step_to_is_stale(taken) {
                let best = self.candidates.first();
                let velocity = best.map_or(0.0, |best| best.filter.get(State::Velocity));
                self.receiver.step_start = Some((fix.place, taken, velocity));
            }
        }
        self.conclude(around, run_dt);
    }

    fn step_to_is_stale(&self, time: Timestamp) -> bool {
        let start = self.receiver.step_start;
        start.is_none_or(|(_, since, _)| time - since > LONG_GAP)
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
            2.0 * along(step.run) * speed * step.dt / self.noise.step_variance(step.dt)
        };
        Claims {
            // A course across the track speaks for neither end.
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
        if let Some(step) = step.filter(|_| !fix.is_other_kind) {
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

fn stated_sigma(fix: &Fix) -> f64 {
    // Receivers write an accuracy of zero when they have none.
    let stated = fix.accuracy.filter(|sigma| sigma.0 > 0.0);
    stated.map_or(UNSTATED_SIGMA, |sigma| sigma.0.max(BEST_SIGMA))
}
