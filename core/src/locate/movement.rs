//! Whether a locomotive moves, how fast, and which end leads.

use serde::{Deserialize, Serialize};

use super::End;
use super::filter::Filter;
use super::stillness::Stillness;
use crate::units::{Seconds, Speed};

/// A standing receiver's speed wavers, so starting takes more than stopping.
const STARTS_ABOVE: f64 = 0.35;
const STOPS_BELOW: f64 = 0.2;
/// A creep shows as a velocity that keeps its sign for this long.
const CREEP_MEMORY: Seconds = Seconds(4.0);
/// One reading adds at most this to a creep, so that a single leap of the fixes never makes one.
const CREEP_STEP: f64 = 0.15;
/// No train stops and sets back between two readings this close.
const UNBROKEN: Seconds = Seconds(2.5);
/// With a velocity less sure than this, nothing is known yet.
const UNKNOWN_SIGMA: f64 = 1.0;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum State {
    /// Seen too briefly to say.
    #[default]
    Unknown,
    Standing,
    Moving,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Measured {
    Nothing,
    ByReceiver(f64),
    ByWheels(f64),
    /// By wheels whose direction is known; positive toward end A.
    Directed(f64),
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Movement {
    pub state: State,
    pub speed: Speed,
    /// How much faster than `speed` it may well be.
    pub doubt: Speed,
    /// `None` while it stands, or moves and could be going either way.
    pub leading: Option<End>,
    creep: f64,
    /// Of a locomotive that has no wheel speed to go by.
    stillness: Stillness,
    is_by_receiver: bool,
}

impl Movement {
    pub fn is_sound(&self) -> bool {
        self.speed.is_within(0.0, 1e3)
            && self.doubt.is_within(0.0, 1e3)
            && self.creep.is_finite()
            && self.stillness.is_sound()
    }

    /// Whether it counts as standing, but its last reading may have been the start of a movement.
    pub fn is_stirring(&self) -> bool {
        self.stillness.is_stirring()
    }

    /// Whether it counts as standing only because it is too slow to follow.
    pub fn is_inching(&self) -> bool {
        self.is_by_receiver && self.stillness.is_creep()
    }

    pub fn update(&mut self, filter: &Filter, measured: Measured, dt: Seconds) {
        let step = (filter.velocity - self.creep) * (dt / (dt + CREEP_MEMORY));
        self.creep += step.clamp(-CREEP_STEP, CREEP_STEP);
        let (estimate, sigma) = (filter.velocity.abs(), filter.velocity_sigma());
        let (threshold, sigmas) = if self.state == State::Moving {
            (STOPS_BELOW, 1.0)
        } else {
            (STARTS_ABOVE, 2.0)
        };
        let (is_moving, speed, doubt) = match measured {
            Measured::ByWheels(speed) => (speed > 0.0, speed, 0.0),
            Measured::Directed(velocity) => (velocity != 0.0, velocity.abs(), 0.0),
            Measured::ByReceiver(speed) => {
                let is_creeping = estimate > STOPS_BELOW && self.creep.abs() > STOPS_BELOW;
                let is_starting = speed > STOPS_BELOW && self.stillness.is_start(speed);
                (speed > threshold || is_creeping || is_starting, speed, 0.0)
            }
            Measured::Nothing if sigma > UNKNOWN_SIGMA && !filter.knows_direction() => return,
            Measured::Nothing => (estimate > threshold.max(sigma * sigmas), estimate, sigma),
        };
        self.is_by_receiver = matches!(measured, Measured::ByReceiver(_));
        // The last readings of a stop are not a standing receiver's.
        if self.is_by_receiver && !is_moving && self.state != State::Moving {
            self.stillness.hear(speed, dt);
        } else {
            self.stillness.forget_stirs();
        }
        // A train cannot reverse without passing through a stand, so a crawl keeps its direction.
        let is_crawling_on = dt <= UNBROKEN && speed <= self.speed.0.max(STARTS_ABOVE);
        self.leading = match measured {
            _ if !is_moving => None,
            Measured::Directed(velocity) => Some(End::leading(velocity)),
            _ if filter.knows_direction() => Some(End::leading(filter.velocity)),
            Measured::Nothing => None,
            _ => self.leading.filter(|_| is_crawling_on),
        };
        self.state = if is_moving {
            State::Moving
        } else {
            State::Standing
        };
        (self.speed, self.doubt) = if is_moving {
            (Speed(speed), Speed(doubt))
        } else {
            Default::default()
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn filter(velocity: f64, sigma: f64) -> Filter {
        let mut filter = Filter::new(1.0, 1.0);
        filter.measure_velocity(velocity, sigma);
        filter
    }

    fn moving() -> Movement {
        let mut movement = Movement::default();
        movement.update(&filter(1.0, 0.1), Measured::ByReceiver(1.0), Seconds(1.0));
        movement
    }

    #[test]
    fn a_rough_velocity_says_nothing_unless_it_is_too_high_to_doubt() {
        for (velocity, expected) in [(1.0, State::Unknown), (9.0, State::Moving)] {
            let mut movement = Movement::default();
            movement.update(&filter(velocity, 2.0), Measured::Nothing, Seconds(1.0));
            assert_eq!(movement.state, expected);
        }
    }

    #[test]
    fn neither_a_start_nor_the_end_of_a_stop_is_a_stir() {
        let mut movement = moving();
        assert!(!movement.is_stirring());
        let stirs = [(); 2].map(|()| {
            movement.update(&filter(0.0, 0.1), Measured::ByReceiver(0.19), Seconds(1.0));
            movement.is_stirring()
        });
        assert_eq!(stirs, [false, true]);
    }

    #[test]
    fn a_crawl_keeps_its_direction_unless_it_had_time_to_set_back_or_gathers_speed() {
        for (speed, dt, expected) in [(0.3, 1.0, Some(End::A)), (0.3, 3.0, None), (1.5, 1.0, None)]
        {
            let mut movement = moving();
            movement.update(&filter(0.0, 1.0), Measured::ByReceiver(speed), Seconds(dt));
            assert_eq!(movement.leading, expected, "{speed} after {dt}");
        }
    }
}
