//! What is wrong with one second's readings.

use super::SLOWEST_WITH_COURSE;
use crate::sim::ErrorRow;
use crate::units::{Metres, Seconds, Speed};
use crate::yard::Vector;

/// A velocity that was recorded at a greater speed says little about a yard.
const FASTEST_IN_A_YARD: Speed = Speed::from_kmh(15.0);

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(in crate::sim) struct Errors {
    pub position: Vector,
    /// What the fix states.
    pub accuracy: Option<Metres>,
    pub velocity: Vector,
    pub recorded_velocity: Option<RecordedVelocity>,
    /// In degrees per second.
    pub yaw_rate: f64,
    /// `None` if there is no fix, or it is lost.
    pub fix_delay: Option<Seconds>,
    pub motion_delay: Option<Seconds>,
}

/// A real receiver's error of velocity, along its way and to the right of it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::sim) struct RecordedVelocity {
    pub was_moving: bool,
    pub along: Speed,
    /// `None` where it moved and its course was not recorded.
    pub across: Option<Speed>,
}

impl RecordedVelocity {
    pub fn of(row: &ErrorRow) -> Option<Self> {
        let truth = row.true_speed.filter(|speed| *speed <= FASTEST_IN_A_YARD)?;
        let (reported, was_moving) = (row.reported_speed?, truth >= SLOWEST_WITH_COURSE);
        let course_error = if was_moving {
            row.course_error_deg
        } else {
            Some(0.0)
        };
        let angle = course_error.map(|degrees| libm::sincos(degrees.to_radians()));
        Some(Self {
            was_moving,
            along: reported * angle.map_or(1.0, |(_, cos)| cos) - truth,
            across: angle.map(|(sin, _)| reported * sin),
        })
    }
}

impl Errors {
    /// Of a train that runs at `speed` in `direction`. Receivers hold their speed at zero while they
    /// stand, so an error that was recorded at a stand serves only at a stand, and the reverse.
    pub fn measured_velocity(&self, direction: Vector, speed: Speed) -> Vector {
        let is_moving = speed >= SLOWEST_WITH_COURSE;
        let recorded = self
            .recorded_velocity
            .filter(|it| it.was_moving == is_moving);
        let Some(RecordedVelocity { along, across, .. }) = recorded else {
            return direction * speed.0 + self.velocity;
        };
        let right = Vector::new(direction.y, -direction.x);
        let across = across.map_or(self.velocity.dot(right), |across| across.0);
        direction * (speed + along).0 + right * across
    }
}
