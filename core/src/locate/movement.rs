//! Whether a locomotive moves, how fast, and which end leads.

use serde::{Deserialize, Serialize};

use super::End;
use super::filter::Filter;
use crate::units::{Seconds, Speed};

/// A standing receiver's speed wavers, so starting takes more than stopping.
const STARTS_ABOVE: f64 = 0.35;
const STOPS_BELOW: f64 = 0.2;
/// A creep shows as a velocity that keeps its sign for this long.
const CREEP_MEMORY: Seconds = Seconds(4.0);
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
}

impl Movement {
    pub fn is_sound(&self) -> bool {
        self.speed.is_within(0.0, 1e3) && self.doubt.is_within(0.0, 1e3) && self.creep.is_finite()
    }

    pub fn update(&mut self, filter: &Filter, measured: Measured, dt: Seconds) {
        self.creep += (filter.velocity - self.creep) * (dt / (dt + CREEP_MEMORY));
        let (estimate, sigma) = (filter.velocity.abs(), filter.velocity_sigma());
        let (threshold, sigmas) = if self.state == State::Moving {
            (STOPS_BELOW, 1.0)
        } else {
            (STARTS_ABOVE, 2.0)
        };
        let (is_moving, speed, doubt) = match measured {
            Measured::ByWheels(speed) => (speed > 0.0, speed, 0.0),
            Measured::ByReceiver(speed) => {
                let is_creeping = estimate > STOPS_BELOW && self.creep.abs() > STOPS_BELOW;
                (speed > threshold || is_creeping, speed, 0.0)
            }
            Measured::Nothing if sigma > UNKNOWN_SIGMA && !filter.knows_direction() => return,
            Measured::Nothing => (estimate > threshold.max(sigma * sigmas), estimate, sigma),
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
        self.leading =
            (is_moving && filter.knows_direction()).then(|| End::leading(filter.velocity));
    }
}
