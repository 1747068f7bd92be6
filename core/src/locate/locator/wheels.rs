//! What a locator does with wheel speed, reverser and gear.

use serde::{Deserialize, Serialize};

use super::Locator;
use crate::locate::clock::Reading;
use crate::locate::movement::Measured;
use crate::locate::{End, Motion, Reverser, Surroundings};
use crate::units::{Speed, Timestamp};

/// One sigma for a wheel speed, in m/s.
const WHEEL_SIGMA: f64 = 0.03;
/// Slower than this, a train can have changed direction between two readings.
const MAY_REVERSE_BELOW: Speed = Speed(0.5);

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Wheels {
    speed: Option<(Timestamp, Speed)>,
    reverser: Option<(Timestamp, Reverser)>,
    gear: Option<(Timestamp, u8)>,
    /// The end that leads with the reverser forward, once the fixes have shown it.
    pub forward: Option<End>,
    /// When a reading last gave both speed and direction.
    pub signed_at: Option<Timestamp>,
}

fn fresh<T>(reading: Option<(Timestamp, T)>, now: Timestamp) -> Option<T> {
    reading
        .filter(|(at, _)| now - *at <= Motion::MAX_AGE)
        .map(|(_, value)| value)
}

impl Wheels {
    pub fn speed(&self, now: Timestamp) -> Option<f64> {
        fresh(self.speed, now).map(|speed| speed.0)
    }

    /// Turns the end that leads forward into the end that the reverser selects, and back.
    fn through_reverser(&self, end: Option<End>, now: Timestamp) -> Option<End> {
        match fresh(self.reverser, now)? {
            Reverser::Forward => end,
            Reverser::Reverse => end.map(End::other),
            Reverser::Neutral => None,
        }
    }
}

impl Locator {
    pub fn handle_motion(
        &mut self,
        around: &Surroundings,
        motion: &Motion,
        now: Timestamp,
        retained: bool,
    ) {
        let time = match self.motion_clock.read(motion.time, now, retained) {
            Reading::New { time, .. } => time,
            // Each control may be sent in a message of its own.
            Reading::Repeated if now - self.time <= Motion::MAX_AGE && motion.speed.is_none() => {
                self.time
            }
            Reading::Repeated | Reading::Overtaken => return,
        };
        let wheels = &mut self.wheels;
        wheels.reverser = motion
            .reverser
            .map(|reverser| (time, reverser))
            .or(wheels.reverser);
        wheels.gear = motion.gear.map(|gear| (time, gear)).or(wheels.gear);
        wheels.speed = motion.speed.map(|speed| (time, speed)).or(wheels.speed);
        if let Some(speed) = motion.speed.filter(|_| self.time - time <= Motion::MAX_AGE) {
            self.count_wheels(around, speed, time);
        }
    }

    /// The gear that it is pulling in, from 1 up.
    pub fn gear(&self, now: Timestamp) -> Option<u8> {
        let is_neutral = fresh(self.wheels.reverser, now) == Some(Reverser::Neutral);
        fresh(self.wheels.gear, now).filter(|gear| *gear > 0 && !is_neutral)
    }

    fn count_wheels(&mut self, around: &Surroundings, speed: Speed, time: Timestamp) {
        let is_unbroken = time - self.confirmed <= Motion::MAX_AGE;
        // A train keeps rolling the way that it was, wherever the reverser has been put meanwhile.
        let rolling = self
            .leading()
            .filter(|_| self.speed() > MAY_REVERSE_BELOW && is_unbroken);
        if self.wheels.forward.is_none() {
            self.wheels.forward = self.wheels.through_reverser(rolling, time);
        }
        let leading = rolling.or(self.wheels.through_reverser(self.wheels.forward, time));
        let velocity = if speed == Speed::ZERO {
            Some(0.0)
        } else {
            leading.map(|end| speed.0 * end.sign())
        };
        let Some(velocity) = velocity else {
            return self.move_either_way(speed);
        };
        let stood_throughout = self.is_standing() && speed == Speed::ZERO;
        if stood_throughout {
            self.time = self.time.max(time);
        }
        let dt = self.predict(around, time);
        for candidate in &mut self.candidates {
            candidate.filter.measure_velocity(velocity, WHEEL_SIGMA);
            candidate.filter.count_wheels(dt.0);
        }
        self.confirmed = self.confirmed.max(time);
        self.wheels.signed_at = Some(time);
        self.conclude(around, Measured::Directed(velocity), dt);
    }

    /// The wheels turn, and only the fixes can say which way.
    fn move_either_way(&mut self, speed: Speed) {
        self.wheels.signed_at = None;
        for candidate in &mut self.candidates {
            let filter = &mut candidate.filter;
            filter.doubt_velocity((speed.0 - filter.velocity.abs()).max(0.0));
        }
        if let Some(best) = self.candidates.first() {
            self.movement.update(
                &best.filter,
                Measured::ByWheels(speed.0),
                Default::default(),
            );
        }
    }
}
