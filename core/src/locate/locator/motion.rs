//! What a locator does with the wheels, the controls, a beacon and a gyro.

use serde::{Deserialize, Serialize};

use super::Locator;
use super::speed::Source;
use crate::locate::clock::Reading;
use crate::locate::crosscheck::{Trust, fresh};
use crate::locate::direction::Claims;
use crate::locate::noise::fade;
use crate::locate::roll::RollReading;
use crate::locate::tuning::{LARGEST_SPEED_STEP, PLAIN_TRACK, WANDER_TIME};
use crate::locate::{Contact, Motion, Reverser, Surroundings, YawRate};
use crate::units::{Metres, Seconds, Speed, Timestamp};
use crate::yard::Yard;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Controls {
    reverser: Option<(Timestamp, Reverser)>,
    gear: Option<(Timestamp, u8)>,
    /// The beacon in the last reading. Some devices go on repeating it.
    beacon: Option<String>,
    pub gyro: Trust,
    /// What the gyro reads at a stand, in radians a second.
    gyro_bias: f64,
    gyro_read: Timestamp,
}

impl Controls {
    /// `None` in neutral, or if the reverser has not been heard of lately.
    pub fn is_forward(&self, now: Timestamp) -> Option<bool> {
        let reverser = fresh(self.reverser, now).filter(|at| *at != Reverser::Neutral);
        reverser.map(|reverser| reverser == Reverser::Forward)
    }
}

impl Locator {
    /// Takes a reading of the wheels and controls. `retained` marks one that the broker kept.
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
        let controls = &mut self.controls;
        let reverser = motion.reverser.map(|reverser| (time, reverser));
        controls.reverser = reverser.or(controls.reverser);
        controls.gear = motion.gear.map(|gear| (time, gear)).or(controls.gear);
        if self.time - time > Motion::MAX_AGE {
            return;
        }
        if let Some(speed) = motion.speed {
            self.count_wheels(around, time, speed, now);
        }
        if let Some(beacon) = motion
            .beacon
            .as_ref()
            .filter(|_| motion.beacon != self.controls.beacon)
        {
            self.pass_beacon(around, beacon);
        }
        self.controls.beacon.clone_from(&motion.beacon);
        // A train that has left the yard may stand there with its receiver off.
        let is_away = self.is_off_yard()
            && (time - self.receiver.taken <= Contact::SILENT_AFTER
                || motion.speed <= Some(Speed::ZERO));
        if self.candidates.is_empty() && !is_away && !retained {
            self.unplaced_since.get_or_insert(now);
        }
    }

    /// The gear that it is pulling in, from 1 up.
    pub fn gear(&self, now: Timestamp) -> Option<u8> {
        let is_neutral = fresh(self.controls.reverser, now) == Some(Reverser::Neutral);
        fresh(self.controls.gear, now).filter(|gear| *gear > 0 && !is_neutral)
    }

    /// What tells whether it is moving by itself; `None` until it is known to stand or to move.
    pub(in crate::locate) fn roll_reading(&self, yard: &Yard) -> Option<RollReading<'_>> {
        let (controls, time) = (&self.controls, self.time);
        let out_of_gear = controls
            .gear
            .filter(|(_, gear)| *gear == 0 && controls.reverser.is_none());
        let reverser = (controls.reverser).or(out_of_gear.map(|(at, _)| (at, Reverser::Neutral)));
        let leading = self.leading().filter(|_| self.direction.is_confirmed());
        let ahead = self
            .candidates
            .first()
            .zip(leading)
            .map(|(best, end)| best.facing(yard, end));
        (self.is_moving() || self.is_standing()).then(|| RollReading {
            time,
            reverser: reverser.filter(|(at, _)| time - *at <= Motion::MAX_AGE),
            is_in_gear: self.gear(time).is_some(),
            speed: self.speed(),
            is_by_wheels: self.wheel_speed.usable(time) > Some(0.0),
            wheels: self.wheel_speed.reading(time).map(Speed),
            leading,
            is_downhill: ahead.is_some_and(|it| yard.gradient(it.heading()) < 0.0),
            distance: Metres(self.movement.distance),
            fix: self.last_fix(),
        })
    }

    fn count_wheels(
        &mut self,
        around: &Surroundings,
        time: Timestamp,
        speed: Speed,
        now: Timestamp,
    ) {
        // No train stops so soon. The wheels have locked, or their sensor has failed.
        let largest_drop = LARGEST_SPEED_STEP[0] * self.wheel_speed.age(time).max(1.0);
        let has_died = speed == Speed::ZERO && self.is_moving() && self.speed().0 > largest_drop;
        let Some(speed) = self.check_speed(around, Source::Wheels, (time, speed), has_died) else {
            return;
        };
        // Wheels that ran ahead of steadily late fixes would make every one of those useless.
        let awaits_fixes = self.fix_clock.is_late()
            && now - self.receiver.arrived <= Contact::SILENT_AFTER
            && !self.motion_clock.is_late();
        if awaits_fixes {
            return self.update_movement(around, time, 0.0);
        }
        let dt = self.predict(around, time, Some(speed));
        let claims = Claims {
            is_forward: self.controls.is_forward(time),
            ..Claims::default()
        };
        if self.measure_speed(Source::Wheels, speed, claims, dt) {
            self.confirmed = self.confirmed.max(time);
        }
        self.conclude(around, dt);
    }

    /// Takes a gyro's reading, which helps to tell the legs of a switch apart.
    pub fn handle_yaw_rate(&mut self, around: &Surroundings, reading: &YawRate, now: Timestamp) {
        let time = self.motion_clock.ours(reading.time).min(now);
        let (dt, lag) = ((time - self.controls.gyro_read).0, self.time - time);
        if dt <= 0.0 || lag.abs() > Motion::MAX_AGE {
            return;
        }
        self.controls.gyro_read = time;
        // No train turns by a radian in a second.
        let rate = Some(-reading.degrees_per_s.to_radians()).filter(|rate| rate.abs() < 1.0);
        let Some(rate) = rate else {
            return self.controls.gyro.set_aside();
        };
        let (is_standing, controls) = (self.is_surely_standing(), &mut self.controls);
        if is_standing {
            controls.gyro_bias =
                rate + (controls.gyro_bias - rate) * fade(dt.min(1.0), WANDER_TIME);
        }
        let angle = (rate - controls.gyro_bias) * dt * f64::from(!is_standing);
        let unbroken = Some(dt).filter(|dt| Seconds(*dt) <= Motion::MAX_AGE);
        let mut fits_any = false;
        for candidate in &mut self.candidates {
            let Some(track) = candidate.alignment(around, lag.0) else {
                continue;
            };
            // One that is set aside is tried on a copy, so that it can prove itself.
            let mut tried = candidate.clone();
            let fit = tried.measure_turn(&track, angle, unbroken);
            fits_any |= !fit.has_outlier && !candidate.weight.is_ruled_out;
            if controls.gyro.is_set_aside() {
                candidate.measure_turn(&track, 0.0, None);
            } else {
                tried.weight.add(fit.log_likelihood());
                *candidate = tried;
            }
        }
        // On straight track even a dead gyro agrees.
        if !fits_any || !controls.gyro.is_set_aside() || angle.abs() > 2.0 * PLAIN_TRACK * dt {
            controls
                .gyro
                .record(fits_any || self.candidates.is_empty(), dt);
        }
        self.conclude(around, 0.0);
    }
}
