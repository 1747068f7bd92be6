//! One second's sensor errors in whole numbers, since a scenario holds hundreds of them.

use serde::{Deserialize, Serialize};

use crate::sim::sensors::{Errors, Fitting, RecordedVelocity};
use crate::units::{Metres, Seconds, Speed};
use crate::yard::Vector;

/// The position's error east and north in cm, the velocity's in cm/s, and the delays of the fix and
/// of the wheels' reading in ms, with `null` for one that is lost.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) struct Second(
    i32,
    i32,
    i32,
    i32,
    Option<u16>,
    Option<u16>,
    #[serde(default, skip_serializing_if = "Option::is_none")] Option<Rest>,
);

/// What only a gyro or a trace makes worth storing.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Rest {
    accuracy_cm: Option<i32>,
    /// In thousandths of a degree per second.
    yaw_rate: i32,
    /// Whether the receiver moved, and its error along and across in cm/s.
    recorded_velocity: Option<(bool, i32, Option<i32>)>,
}

impl Second {
    pub fn of(errors: &Errors, fitting: &Fitting) -> Self {
        let millis = |delay: Seconds| (delay.0 * 1000.0).round() as u16;
        let is_plain = !fitting.has_gyro
            && errors.recorded_velocity.is_none()
            && errors.accuracy == Some(fitting.equipment.accuracy);
        let rest = Rest {
            accuracy_cm: errors.accuracy.map(|sigma| hundredths(sigma.0)),
            yaw_rate: hundredths(errors.yaw_rate * 10.0),
            recorded_velocity: errors.recorded_velocity.map(|it| {
                let across = it.across.map(|across| hundredths(across.0));
                (it.was_moving, hundredths(it.along.0), across)
            }),
        };
        Self(
            hundredths(errors.position.x),
            hundredths(errors.position.y),
            hundredths(errors.velocity.x),
            hundredths(errors.velocity.y),
            errors.fix_delay.map(millis),
            errors.motion_delay.map(millis),
            (!is_plain).then_some(rest),
        )
    }

    pub fn errors(self, fitting: &Fitting) -> Errors {
        let Self(east, north, velocity_east, velocity_north, fix_delay, motion_delay, rest) = self;
        let seconds = |millis: u16| Seconds(f64::from(millis) / 1000.0);
        let plain = Errors {
            position: Vector::new(units(east), units(north)),
            accuracy: Some(fitting.equipment.accuracy),
            velocity: Vector::new(units(velocity_east), units(velocity_north)),
            fix_delay: fix_delay.map(seconds),
            motion_delay: motion_delay.map(seconds),
            ..Errors::default()
        };
        let recorded = |(was_moving, along, across): (bool, i32, Option<i32>)| RecordedVelocity {
            was_moving,
            along: Speed(units(along)),
            across: across.map(units).map(Speed),
        };
        rest.map_or(plain, |rest| Errors {
            accuracy: rest.accuracy_cm.map(units).map(Metres),
            yaw_rate: units(rest.yaw_rate) / 10.0,
            recorded_velocity: rest.recorded_velocity.map(recorded),
            ..plain
        })
    }
}

fn hundredths(units: f64) -> i32 {
    (units * 100.0).round() as i32
}

fn units(hundredths: i32) -> f64 {
    f64::from(hundredths) / 100.0
}
