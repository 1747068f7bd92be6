//! The readings that a locomotive's equipment gives of its true state.

mod errors;
mod model;
mod source;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

pub(super) use self::errors::{Errors, RecordedVelocity};
use self::model::ErrorModel;
pub(super) use self::source::ErrorSource;
use super::{Equipment, Fault, FaultSpell, Receivers, Report, SeededRandom, Train};
use crate::engine::Event;
use crate::locate::{Fix, Motion, YawRate};
use crate::units::{Metres, Seconds, Speed, Timestamp};
use crate::yard::{Pose, Yard, vector_to_course};

/// From one reading to the next.
pub(super) const PERIOD: Seconds = Seconds(1.0);

/// Below this, receivers give no course.
const SLOWEST_WITH_COURSE: Speed = Speed(0.3);

/// Keeps a trace with no error from being scaled up without bound.
const FINEST_SIGMA: Metres = Metres(0.001);

/// All that stays the same about one locomotive's sensors.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Fitting {
    pub equipment: Equipment,
    pub has_gyro: bool,
    pub fault: Option<FaultSpell>,
    /// The real error of its positions on each axis, jumps and the fault aside.
    pub sigma_m: Metres,
    /// A worn wheel reads fast.
    pub wheel_scale: f64,
    /// After the locomotive enters the world.
    pub first_reading_s: Seconds,
}

/// What a report really shows, whatever it seems to.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Shown {
    pub position: bool,
    pub speed: bool,
}

#[derive(Debug, Clone)]
pub(super) struct Sensors {
    pub fitting: Fitting,
    pub errors: ErrorSource,
    /// When the first fix that shows a position arrives, once that has been sent.
    pub placed_at: Option<Timestamp>,
    entered: Timestamp,
    read_at: Timestamp,
    /// The fix that a receiver repeats once it has stopped working, and when it was taken.
    held: Option<(Timestamp, Fix)>,
    /// The cab's course at the reading before.
    cab_course_deg: Option<f64>,
}

impl Sensors {
    pub fn draw(
        equipment: Equipment,
        receivers: &Receivers,
        now: Timestamp,
        mut chance: SeededRandom,
    ) -> Self {
        let first_reading_s = PERIOD * chance.between(0.0, 1.0);
        let drift = chance.scatter(1.0);
        let wheel_scale = chance.between(0.99, 1.01);
        let model = ErrorModel::new(equipment, receivers, drift, chance);
        let fitting = Fitting {
            equipment,
            has_gyro: receivers.has_gyro,
            fault: None,
            sigma_m: model.sigma(),
            wheel_scale,
            first_reading_s,
        };
        Self::new(fitting, ErrorSource::Drawn(Box::new(model)), now)
    }

    pub fn new(fitting: Fitting, errors: ErrorSource, now: Timestamp) -> Self {
        Self {
            fitting,
            errors,
            placed_at: None,
            entered: now,
            read_at: now + fitting.first_reading_s,
            held: None,
            cab_course_deg: None,
        }
    }

    /// The real error of its positions on each axis at `time`, jumps aside.
    pub fn sigma_at(&self, time: Timestamp) -> Metres {
        let sigma = self.fitting.sigma_m;
        self.fault_at(time)
            .map_or(sigma, |fault| fault.real_sigma(sigma))
    }

    /// For a report of its own.
    pub fn shown_by(&self, report: &Report) -> Shown {
        let fault = self.fault_at(report.sent);
        // The fix that a frozen receiver goes on to repeat was true when it was taken.
        let is_original = self.held.is_some_and(|(taken, _)| taken == report.sent);
        let fault = fault.filter(|fault| !(is_original && *fault == Fault::FrozenFix));
        match report.event {
            Event::Fix { .. } => Shown {
                position: !fault.is_some_and(Fault::hides_position),
                speed: !fault.is_some_and(Fault::hides_speed),
            },
            Event::Motion { .. } => Shown {
                position: false,
                speed: fault != Some(Fault::WheelsZero),
            },
            _ => Shown::default(),
        }
    }

    /// The readings taken at `now` that will arrive.
    pub fn read(&mut self, yard: &Yard, train: &Train, now: Timestamp) -> [Option<Report>; 3] {
        if now >= self.read_at {
            self.read_at = self.read_at + PERIOD;
            let errors = self.errors.next_second();
            return self.read_with(yard, train, now, &errors);
        }
        // Stopping on a mark takes every reading of the wheels.
        let is_read = train.stopping.is_some() && self.fitting.equipment.has_wheel_sensor;
        let motion = is_read.then(|| (self.motion(yard, train, now), self.errors.delay()));
        let motion = motion.and_then(|(motion, delay)| self.transmit(motion, now, delay));
        [None, motion, None]
    }

    /// One second's readings, as they come out with `errors`.
    pub fn read_with(
        &mut self,
        yard: &Yard,
        train: &Train,
        now: Timestamp,
        errors: &Errors,
    ) -> [Option<Report>; 3] {
        let position = train.position(yard);
        let pose = yard.pose(position);
        let has_sky = errors.fix_delay.is_some() && !yard[position.zone()].covered;
        let fix = pose.filter(|_| has_sky).and_then(|pose| {
            let fix = self.fix(yard, train, pose, now, errors);
            self.transmit(fix, now, errors.fix_delay)
        });
        if let Some(fix) = fix.as_ref().filter(|fix| self.shown_by(fix).position) {
            self.placed_at = Some(self.placed_at.unwrap_or(fix.arrives).min(fix.arrives));
        }
        let has_wheels = self.fitting.equipment.has_wheel_sensor;
        let motion = has_wheels.then(|| self.motion(yard, train, now));
        let gyro = pose.filter(|_| self.fitting.has_gyro);
        let gyro = gyro.and_then(|pose| self.yaw_rate(train, pose, now, errors));
        // The two travel in one message.
        let [motion, gyro] =
            [motion, gyro].map(|event| self.transmit(event?, now, errors.motion_delay));
        [fix, motion, gyro]
    }

    fn spell_at(&self, time: Timestamp) -> Option<FaultSpell> {
        let spell = self.fitting.fault;
        spell.filter(|spell| spell.holds_at(time - self.entered))
    }

    fn fault_at(&self, time: Timestamp) -> Option<Fault> {
        self.spell_at(time).map(|spell| spell.fault)
    }

    fn transmit(&self, event: Event, now: Timestamp, delay: Option<Seconds>) -> Option<Report> {
        let lag = self.fault_at(now).map(Fault::lag).unwrap_or_default();
        Some(Report {
            sent: now,
            arrives: now + delay? + lag,
            event,
        })
    }

    fn fix(
        &mut self,
        yard: &Yard,
        train: &Train,
        pose: Pose,
        now: Timestamp,
        errors: &Errors,
    ) -> Event {
        let spell = self.spell_at(now);
        let (usual, present) = (self.fitting.sigma_m, self.sigma_at(now));
        let scale = present.max(FINEST_SIGMA) / usual.max(FINEST_SIGMA);
        let displacement = spell.map(|spell| spell.displacement()).unwrap_or_default();
        let point = pose.point + errors.position * scale + displacement;
        let velocity = errors.measured_velocity(pose.direction, train.speed());
        let speed = Speed(velocity.length());
        let mut fix = Fix {
            time: now + self.fitting.equipment.clock_error,
            place: yard.projection().to_lat_lon(point),
            speed: Some(speed),
            course_deg: (speed >= SLOWEST_WITH_COURSE).then(|| vector_to_course(velocity)),
            accuracy: errors.accuracy,
        };
        if let Some(spell) = spell {
            let (_, held) = *self.held.get_or_insert((now, fix));
            fix = spell.corrupt(fix, held, train.is_cab_first());
        }
        Event::Fix {
            loco: train.id().clone(),
            fix,
            retained: false,
        }
    }

    /// `None` at the first reading, which has no earlier one to take the mean from.
    fn yaw_rate(
        &mut self,
        train: &Train,
        pose: Pose,
        now: Timestamp,
        errors: &Errors,
    ) -> Option<Event> {
        let cab = if train.is_cab_first() {
            pose.direction
        } else {
            -pose.direction
        };
        let course = vector_to_course(cab);
        let turned = (course - self.cab_course_deg.replace(course)? + 540.0) % 360.0 - 180.0;
        let reading = YawRate {
            time: now + self.fitting.equipment.clock_error,
            degrees_per_s: turned / PERIOD.0 + errors.yaw_rate,
        };
        Some(Event::YawRate {
            loco: train.id().clone(),
            reading,
            retained: false,
        })
    }

    fn motion(&self, yard: &Yard, train: &Train, now: Timestamp) -> Event {
        let gears = &yard.file().fleet.gear_speeds_kmh;
        let gear = train.cruising_speed().map_or(0, |speed| {
            let too_low = gears.iter().filter(|top| **top < speed.kmh()).count();
            (too_low + 1).min(gears.len())
        });
        let stopping = train.stopping.as_ref();
        let is_stuck = self.fault_at(now) == Some(Fault::WheelsZero);
        let scale = if is_stuck {
            0.0
        } else {
            self.fitting.wheel_scale
        };
        let motion = Motion {
            time: now + self.fitting.equipment.clock_error,
            speed: Some(train.speed() * scale),
            reverser: Some(train.reverser()),
            gear: u8::try_from(gear).ok(),
            demand: stopping.map(|stopping| stopping.demand),
            deceleration: stopping.map(|stopping| stopping.deceleration),
            beacon: stopping.and_then(|stopping| stopping.beacon.clone()),
        };
        Event::Motion {
            loco: train.id().clone(),
            motion,
            retained: false,
        }
    }
}
