//! What a locomotive's equipment makes of the truth.

use super::{Chance, Report, Train};
use crate::engine::Event;
use crate::locate::{Fix, Motion};
use crate::units::{Metres, Seconds, Speed, Timestamp};
use crate::yard::{Vector, Yard, course_to_vector, vector_to_course};

/// From one reading to the next.
const PERIOD: Seconds = Seconds(1.0);

/// The time in which the GNSS error forgets most of itself.
const DRIFT_TIME: Seconds = Seconds(30.0);

/// The share of the error's sigma that is new with each fix.
const WHITE_SHARE: f64 = 0.3;

/// The sigma of a receiver's velocity on each axis, in metres per second.
const VELOCITY_SIGMA: f64 = 0.05;

/// Below this, receivers give no course.
const SLOWEST_WITH_COURSE: Speed = Speed(0.3);

const LONGEST_OUTAGE: Seconds = Seconds(30.0);
const LONGEST_MULTIPATH: Seconds = Seconds(5.0);

/// A locomotive is heard at least this long before its first outage.
const FIRST_FAULT: Seconds = Seconds(5.0);

/// How good one locomotive's receiver and radio are.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Equipment {
    /// One sigma on each axis. Fixes state it, even during a multipath jump.
    pub accuracy: Metres,
    /// Whether it sends wheel speed, reverser and gear.
    pub has_wheel_sensor: bool,
    /// How far the device's clock is ahead.
    pub clock_error: Seconds,
    /// Each message takes any time up to this, so they can overtake each other.
    pub longest_delay: Seconds,
    /// The share of readings that never arrive.
    pub loss: f64,
    /// The mean time between jumps of 3 to 8 sigmas, and as many metres at least.
    pub multipath_every: Option<Seconds>,
    /// The mean time between outages. Half lose the satellites only, and half the radio.
    pub outage_every: Option<Seconds>,
}

impl Equipment {
    /// Nothing wrong but the drift.
    pub fn sound(accuracy: Metres) -> Self {
        Self {
            accuracy,
            has_wheel_sensor: true,
            clock_error: Seconds::ZERO,
            longest_delay: Seconds(0.05),
            loss: 0.0,
            multipath_every: None,
            outage_every: None,
        }
    }

    /// An ordinary day: a jump every 5 minutes, and an outage every 30.
    pub fn ordinary(accuracy: Metres) -> Self {
        Self {
            longest_delay: Seconds(0.3),
            loss: 0.01,
            multipath_every: Some(Seconds(300.0)),
            outage_every: Some(Seconds(1800.0)),
            ..Self::sound(accuracy)
        }
    }

    /// A bad day, with a different mix of faults for each locomotive.
    pub fn harsh(accuracy: Metres, chance: &mut Chance) -> Self {
        let has_wrong_clock = chance.happens(0.2);
        let clock_error = if has_wrong_clock { 3600.0 } else { 0.05 };
        Self {
            accuracy,
            has_wheel_sensor: chance.happens(0.5),
            clock_error: Seconds(chance.between(-clock_error, clock_error)),
            longest_delay: Seconds(chance.between(0.1, 1.5)),
            loss: chance.between(0.0, 0.1),
            multipath_every: Some(Seconds(120.0)),
            outage_every: Some(Seconds(300.0)),
        }
    }
}

/// Draws the same errors whatever the train does, so that drives with one seed can be compared.
#[derive(Debug, Clone)]
pub(super) struct Sensors {
    equipment: Equipment,
    chance: Chance,
    read_at: Timestamp,
    drift: Vector,
    /// A worn wheel reads fast.
    wheel_scale: f64,
    jump: Spell<Vector>,
    /// Whether the radio is lost too.
    outage: Spell<bool>,
}

/// The present or next time that a fault holds.
#[derive(Debug, Clone)]
struct Spell<T>(Option<(Timestamp, Timestamp, T)>);

impl<T: Copy> Spell<T> {
    fn at(
        &mut self,
        now: Timestamp,
        next: impl FnOnce() -> Option<(Seconds, Seconds, T)>,
    ) -> Option<T> {
        if self.0.is_none_or(|(_, end, _)| end <= now) {
            let start = now + FIRST_FAULT;
            self.0 = next().map(|(wait, span, fault)| (start + wait, start + wait + span, fault));
        }
        let (start, _, fault) = self.0?;
        (start <= now).then_some(fault)
    }
}

impl Sensors {
    pub fn new(equipment: Equipment, now: Timestamp, mut chance: Chance) -> Self {
        Self {
            equipment,
            read_at: now + PERIOD * chance.between(0.0, 1.0),
            drift: chance.scatter(1.0),
            wheel_scale: chance.between(0.99, 1.01),
            jump: Spell(None),
            outage: Spell(None),
            chance,
        }
    }

    /// The readings taken at `now` that will arrive.
    pub fn read(&mut self, yard: &Yard, train: &Train, now: Timestamp) -> [Option<Report>; 2] {
        if now < self.read_at {
            // Stopping on a mark takes every reading of the wheels.
            let is_read = train.stopping.is_some() && self.equipment.has_wheel_sensor;
            let motion = is_read.then(|| Event::Motion {
                loco: train.id().clone(),
                motion: self.motion(yard, train, now),
                retained: false,
            });
            return [
                None,
                motion.and_then(|motion| self.transmit(Some(motion), now)),
            ];
        }
        self.read_at = self.read_at + PERIOD;
        let Self {
            equipment, chance, ..
        } = self;
        let outage = self.outage.at(now, || {
            let wait = chance.wait(equipment.outage_every?);
            let span = Seconds(chance.between(2.0, LONGEST_OUTAGE.0));
            Some((wait, span, chance.happens(0.5)))
        });
        let has_sky = outage.is_none() && !yard[train.position(yard).zone()].covered;
        let has_wheels = self.equipment.has_wheel_sensor && outage != Some(true);
        let (loco, retained) = (train.id(), false);
        let fix = self.fix(yard, train, now).filter(|_| has_sky);
        let fix = fix.map(|fix| Event::Fix {
            loco: loco.clone(),
            fix,
            retained,
        });
        let motion = has_wheels.then(|| Event::Motion {
            loco: loco.clone(),
            motion: self.motion(yard, train, now),
            retained,
        });
        [fix, motion].map(|event| self.transmit(event, now))
    }

    fn transmit(&mut self, event: Option<Event>, now: Timestamp) -> Option<Report> {
        let delay = self.equipment.longest_delay * self.chance.between(0.1, 1.0);
        let is_lost = self.chance.happens(self.equipment.loss);
        event.filter(|_| !is_lost).map(|event| Report {
            sent: now,
            arrives: now + delay,
            event,
        })
    }

    fn fix(&mut self, yard: &Yard, train: &Train, now: Timestamp) -> Option<Fix> {
        let error = self.position_error(now);
        let velocity_error = self.chance.scatter(VELOCITY_SIGMA);
        let pose = yard.pose(train.position(yard))?;
        let velocity = pose.direction * train.speed().0 + velocity_error;
        let speed = Speed(velocity.length());
        Some(Fix {
            time: now + self.equipment.clock_error,
            place: yard.projection().to_lat_lon(pose.point + error),
            speed: Some(speed),
            course_deg: (speed >= SLOWEST_WITH_COURSE).then(|| vector_to_course(velocity)),
            accuracy: Some(self.equipment.accuracy),
        })
    }

    /// A first-order Gauss-Markov drift, white noise, and now and then a jump.
    fn position_error(&mut self, now: Timestamp) -> Vector {
        let Self {
            equipment, chance, ..
        } = self;
        let sigma = equipment.accuracy.0;
        let kept = libm::exp(-(PERIOD / DRIFT_TIME));
        self.drift = self.drift * kept + chance.scatter((1.0 - kept * kept).sqrt());
        let drift = self.drift * (1.0 - WHITE_SHARE * WHITE_SHARE).sqrt();
        let noise = (drift + chance.scatter(WHITE_SHARE)) * sigma;
        let jump = self.jump.at(now, || {
            let wait = chance.wait(equipment.multipath_every?);
            let span = Seconds(chance.between(1.0, LONGEST_MULTIPATH.0));
            let size = chance.between(3.0, 8.0) * sigma.max(1.0);
            Some((
                wait,
                span,
                course_to_vector(chance.between(0.0, 360.0)) * size,
            ))
        });
        noise + jump.unwrap_or_default()
    }

    fn motion(&self, yard: &Yard, train: &Train, now: Timestamp) -> Motion {
        let gears = &yard.file().fleet.gear_speeds_kmh;
        let gear = train.cruising_speed().map_or(0, |speed| {
            let too_low = gears.iter().filter(|top| **top < speed.kmh()).count();
            (too_low + 1).min(gears.len())
        });
        let stopping = train.stopping.as_ref();
        Motion {
            time: now + self.equipment.clock_error,
            speed: Some(train.speed() * self.wheel_scale),
            reverser: Some(train.reverser()),
            gear: u8::try_from(gear).ok(),
            demand: stopping.map(|stopping| stopping.demand),
            deceleration: stopping.map(|stopping| stopping.deceleration),
            beacon: stopping.and_then(|stopping| stopping.beacon.clone()),
        }
    }
}
