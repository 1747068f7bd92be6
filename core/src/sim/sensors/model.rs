//! Draws a locomotive's errors, a second at a time. They are the same whatever the train does, so
//! that drives with one seed can be compared.

use std::sync::Arc;

use super::PERIOD;
use super::errors::{Errors, RecordedVelocity};
use crate::sim::{Equipment, ErrorTrace, Receivers, SeededRandom};
use crate::units::{Metres, Seconds, Timestamp};
use crate::yard::{Vector, course_to_vector};

/// The times in which the errors of position and velocity forget most of themselves.
const DRIFT_TIME: Seconds = Seconds(30.0);
const VELOCITY_DRIFT_TIME: Seconds = Seconds(10.0);

/// The share of the error's sigma that is new with each fix.
const WHITE_SHARE: f64 = 0.3;

/// The sigmas of a velocity's white noise and of its drift, on each axis, in metres per second.
const ORDINARY_VELOCITY: [f64; 2] = [0.05, 0.02];
const POOR_VELOCITY: [f64; 2] = [0.2, 0.1];

/// The sigmas of a gyro's constant bias and of each reading's noise, in degrees per second.
const GYRO_BIAS: f64 = 0.05;
const GYRO_NOISE: f64 = 0.05;

const LONGEST_OUTAGE: Seconds = Seconds(30.0);
const LONGEST_MULTIPATH: Seconds = Seconds(5.0);

/// A locomotive is heard at least this long before its first outage.
const FIRST_FAULT: Seconds = Seconds(5.0);

#[derive(Debug, Clone)]
pub(in crate::sim) struct ErrorModel {
    equipment: Equipment,
    chance: SeededRandom,
    /// For the gyro and the velocity's drift.
    second_chance: SeededRandom,
    /// Counts the seconds that have been drawn.
    clock: Timestamp,
    drift: Vector,
    velocity_sigmas: [f64; 2],
    velocity_drift: Vector,
    gyro_bias: f64,
    jump: FaultPeriod<Vector>,
    /// Whether the radio is lost too.
    outage: FaultPeriod<bool>,
    trace: Option<TraceCursor>,
}

/// Where a locomotive is in its trace.
#[derive(Debug, Clone)]
struct TraceCursor {
    trace: Arc<ErrorTrace>,
    second: i64,
    step: i64,
    /// Where the trace's north points, since a track may lie any way to the sky and the buildings.
    north: Vector,
}

/// The present or next time that a fault holds.
#[derive(Debug, Clone)]
struct FaultPeriod<T>(Option<(Timestamp, Timestamp, T)>);

impl<T: Copy> FaultPeriod<T> {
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

impl ErrorModel {
    /// `drift` is where the position's drift starts, in sigmas.
    pub fn new(
        equipment: Equipment,
        receivers: &Receivers,
        drift: Vector,
        chance: SeededRandom,
    ) -> Self {
        let mut second_chance = chance.fork(0);
        Self {
            equipment,
            clock: Timestamp::default(),
            drift,
            velocity_sigmas: if receivers.has_poor_velocity {
                POOR_VELOCITY
            } else {
                ORDINARY_VELOCITY
            },
            velocity_drift: second_chance.scatter(1.0),
            gyro_bias: second_chance.scatter(GYRO_BIAS).x,
            jump: FaultPeriod(None),
            outage: FaultPeriod(None),
            trace: TraceCursor::draw(&receivers.traces, &mut chance.fork(1)),
            chance,
            second_chance,
        }
    }

    /// The real error of its positions on each axis, jumps aside.
    pub fn sigma(&self) -> Metres {
        let traced = self.trace.as_ref().map(|cursor| cursor.trace.sigma());
        traced.unwrap_or(self.equipment.accuracy)
    }

    /// Draws the seconds before this one's first, the latest first. A Gauss-Markov drift looks the
    /// same in both directions of time, so they lead into it without a break.
    pub fn backward(&self) -> Self {
        let mut past = self.clone();
        (past.chance, past.second_chance) = (self.chance.fork(2), self.chance.fork(3));
        if let Some(cursor) = &mut past.trace {
            (cursor.second, cursor.step) = (cursor.second - 1, -1);
        }
        past
    }

    pub fn next_second(&mut self) -> Errors {
        self.clock = self.clock + PERIOD;
        let Self {
            equipment, chance, ..
        } = self;
        let outage = self.outage.at(self.clock, || {
            let wait = chance.wait(equipment.outage_every?);
            let span = Seconds(chance.between(2.0, LONGEST_OUTAGE.0));
            Some((wait, span, chance.happens(0.5)))
        });
        let errors = Errors {
            position: self.position_error(),
            accuracy: Some(self.equipment.accuracy),
            velocity: self.velocity_error(),
            recorded_velocity: None,
            yaw_rate: self.gyro_bias + self.second_chance.scatter(GYRO_NOISE).x,
            fix_delay: self.delay().filter(|_| outage.is_none()),
            motion_delay: self.delay().filter(|_| outage != Some(true)),
        };
        match &mut self.trace {
            Some(cursor) => cursor.lay_over(errors),
            None => errors,
        }
    }

    /// Of one message; `None` if it is lost.
    pub fn delay(&mut self) -> Option<Seconds> {
        let delay = self.equipment.longest_delay * self.chance.between(0.1, 1.0);
        (!self.chance.happens(self.equipment.loss)).then_some(delay)
    }

    /// A drift, white noise, and now and then a jump.
    fn position_error(&mut self) -> Vector {
        let Self {
            equipment, chance, ..
        } = self;
        let sigma = equipment.accuracy.0;
        self.drift = drifted(self.drift, DRIFT_TIME, chance);
        let drift = self.drift * (1.0 - WHITE_SHARE * WHITE_SHARE).sqrt();
        let noise = (drift + chance.scatter(WHITE_SHARE)) * sigma;
        let jump = self.jump.at(self.clock, || {
            let wait = chance.wait(equipment.multipath_every?);
            let span = Seconds(chance.between(1.0, LONGEST_MULTIPATH.0));
            let size = chance.between(3.0, 8.0) * sigma.max(1.0);
            let way = course_to_vector(chance.between(0.0, 360.0));
            Some((wait, span, way * size))
        });
        noise + jump.unwrap_or_default()
    }

    fn velocity_error(&mut self) -> Vector {
        let [white, drift] = self.velocity_sigmas;
        let chance = &mut self.second_chance;
        self.velocity_drift = drifted(self.velocity_drift, VELOCITY_DRIFT_TIME, chance);
        self.chance.scatter(white) + self.velocity_drift * drift
    }
}

/// One period on in a first-order Gauss-Markov process whose sigma is 1.
fn drifted(drift: Vector, memory: Seconds, chance: &mut SeededRandom) -> Vector {
    let kept = libm::exp(-(PERIOD / memory));
    drift * kept + chance.scatter((1.0 - kept * kept).sqrt())
}

impl TraceCursor {
    fn draw(traces: &[Arc<ErrorTrace>], chance: &mut SeededRandom) -> Option<Self> {
        let last = traces.len().checked_sub(1)?;
        let trace = traces[chance.up_to(last as u32) as usize].clone();
        Some(Self {
            second: trace.start(chance),
            step: 1,
            north: course_to_vector(chance.between(0.0, 360.0)),
            trace,
        })
    }

    /// Puts the next row in place of the modelled drift and multipath.
    fn lay_over(&mut self, modelled: Errors) -> Errors {
        let found = self.trace.row(self.second);
        self.second += self.step;
        let row = found.unwrap_or_default();
        let east = Vector::new(self.north.y, -self.north.x);
        Errors {
            position: east * row.error.x + self.north * row.error.y,
            accuracy: row.accuracy,
            recorded_velocity: RecordedVelocity::of(&row),
            fix_delay: found.and(modelled.fix_delay),
            ..modelled
        }
    }
}
