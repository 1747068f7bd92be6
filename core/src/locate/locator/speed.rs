//! What a locator does with a speed, whether it comes from the receiver or from the wheels.

use super::Locator;
use crate::locate::crosscheck::tolerance;
use crate::locate::direction::Claims;
use crate::locate::filter::{Measurement, State};
use crate::locate::movement::{Activity, Speeds};
use crate::locate::tuning::*;
use crate::locate::{Candidate, End, Motion, Surroundings};
use crate::units::{Speed, Timestamp};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Source {
    Receiver,
    Wheels,
}

impl Locator {
    /// Checks a reading against the other inputs, and returns it if it can be used. `is_contradicted`
    /// says that the train cannot have slowed to it so soon.
    pub(super) fn check_speed(
        &mut self,
        around: &Surroundings,
        source: Source,
        (time, speed): (Timestamp, Speed),
        is_contradicted: bool,
    ) -> Option<f64> {
        let (estimate, is_moving) = (self.filtered_speed(), self.is_moving());
        let (own, other) = match source {
            Source::Receiver => (&mut self.receiver_speed, &self.wheel_speed),
            Source::Wheels => (&mut self.wheel_speed, &self.receiver_speed),
        };
        if !speed.is_within(0.0, crate::locate::report::FASTEST.0) {
            own.note_impossible_reading();
            return None;
        }
        // Of two speeds that disagree, the higher one is the safe one until the positions decide.
        let is_lower = other.usable(time).is_some_and(|other| {
            let is_dead = source == Source::Wheels && speed == Speed::ZERO && is_moving;
            speed.0
                < other
                    - if is_dead {
                        SLOWEST_MOVE
                    } else {
                        tolerance(other)
                    }
        });
        let top = Speed::from_kmh(around.yard.file().fleet.top_speed_kmh).0;
        let is_unheard_of = speed.0 > 2.0 * top.max(estimate.0);
        own.hear(
            time,
            speed.0,
            is_lower || is_unheard_of || is_contradicted,
            estimate,
        );
        own.usable(time)
    }

    /// Returns whether the filters could take it, which needs the direction unless the train stands.
    pub(super) fn measure_speed(
        &mut self,
        source: Source,
        speed: f64,
        claims: Claims,
        dt: f64,
    ) -> bool {
        let is_moving = match source {
            Source::Receiver => self.movement.shows_movement(speed),
            Source::Wheels => speed > 0.0,
        };
        let was = self.direction.leading;
        if is_moving {
            self.receiver.must_follow_fix |= self.direction.update(claims, speed, dt);
        } else if !self.is_moving()
            || source == Source::Wheels
            || self.wheel_speed.usable(self.time).is_none()
        {
            self.direction.forget();
        }
        let leading = self.direction.leading;
        self.receiver.must_follow_fix |= speed > CRAWL && was.is_some() && leading != was;
        let velocity = leading.filter(|_| is_moving).map(|end| speed * end.sign());
        let (value, sigma) = match (source, velocity) {
            (Source::Wheels, _) => (velocity.unwrap_or(0.0), WHEEL_ERROR.0),
            (Source::Receiver, Some(velocity)) => (velocity, self.noise.velocity_jitter()),
            (Source::Receiver, None) => (0.0, self.noise.speed_jitter() + speed),
        };
        // Wheels err by their scale, which is a state. A receiver's speed drifts, which is not.
        let is_alone = is_moving && self.wheel_speed.usable(self.time).is_none();
        let drift = self.noise.velocity_drift() * f64::from(is_alone);
        for Candidate { filter, .. } in &mut self.candidates {
            let estimate = filter.get(State::Velocity);
            if is_moving && velocity.is_none() {
                let (unexplained, known) = (speed - estimate.abs(), filter.sigma(State::Velocity));
                filter.add(
                    State::Velocity,
                    0.0,
                    (unexplained * unexplained - known * known).max(0.0),
                );
                continue;
            }
            let by_scale = value * f64::from(source == Source::Wheels);
            filter.add(
                State::Distance,
                0.0,
                2.0 * drift * drift * VELOCITY_DRIFT_TIME * dt,
            );
            filter.measure(Measurement {
                value,
                terms: &[(State::Velocity, 1.0), (State::WheelScale, by_scale)],
                variance: sigma * sigma,
                jumps: Some(State::Velocity),
            });
        }
        !is_moving || velocity.is_some()
    }

    /// The positions show that the velocity is out by `error`, so each speed that agrees with it is too.
    pub(super) fn outvote_speeds(&mut self, error: f64) {
        let best = self.candidates.first();
        let velocity = best.map_or(0.0, |best| best.filter.get(State::Velocity)) + error;
        for speedometer in [&mut self.receiver_speed, &mut self.wheel_speed] {
            match speedometer.reading(self.time) {
                Some(speed)
                    if (speed - velocity.abs()).abs() > SLOWEST_MOVE.max(error.abs() / 2.0) =>
                {
                    speedometer.trust.set_aside();
                }
                Some(_) => speedometer.trust = Default::default(),
                None => {}
            }
        }
        let sigma = (error.abs() / SIGMAS).min(VAGUE_VELOCITY / 2.0);
        for Candidate { filter, .. } in &mut self.candidates {
            filter.restart(State::Velocity, velocity, sigma);
        }
        self.receiver.must_follow_fix = true;
    }

    pub(super) fn update_movement(&mut self, around: &Surroundings, time: Timestamp, dt: f64) {
        let Some(best) = self.candidates.first() else {
            return;
        };
        let speedometers = [self.receiver_speed, self.wheel_speed];
        let [receiver, wheels] = speedometers.map(|speedometer| speedometer.usable(time));
        let possible = speedometers.iter().filter_map(|one| one.possible(time));
        let top = Speed::from_kmh(around.yard.file().fleet.top_speed_kmh).0;
        let (estimate, sigma) = self.filtered_speed();
        let speeds = Speeds {
            receiver,
            wheels,
            estimate: (estimate, sigma),
            possible: possible.fold(0.0, f64::max).min(top),
        };
        self.movement.update(speeds, dt);
        if receiver.or(wheels).is_none() || self.movement.state != Activity::Moving {
            self.direction.forget();
        }
        let by_filter = End::leading(best.filter.get(State::Velocity));
        let is_shown = receiver.or(wheels).is_none() && estimate > SLOWEST_MOVE.max(2.0 * sigma);
        let leading = self.direction.leading.or(is_shown.then_some(by_filter));
        self.movement.leading = leading.filter(|_| self.is_moving());
        // At a measured speed it cannot reverse, so another direction only corrects the one before.
        let may_reverse =
            self.speed().0 < CRAWL || dt > Motion::MAX_AGE.0 || receiver.or(wheels).is_none();
        let has_turned = leading.is_some() && leading != self.receiver.last_leading;
        let has_ended = !self.is_moving() || may_reverse && has_turned;
        let run = self.speed().0 * dt.min(Motion::MAX_AGE.0);
        self.movement.distance = if has_ended {
            0.0
        } else {
            self.movement.distance + run
        };
        self.receiver.last_leading = self.movement.leading.or(self.receiver.last_leading);
    }
}
