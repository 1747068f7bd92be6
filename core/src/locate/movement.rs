//! Whether a locomotive moves, and how fast.

use serde::{Deserialize, Serialize};

use super::End;
use super::noise::fade;
use super::tuning::*;
use crate::units::Speed;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Activity {
    /// Seen too briefly to say.
    #[default]
    Unknown,
    Standing,
    Moving,
}

/// The speeds that can be used at one moment.
#[derive(Debug, Clone, Copy)]
pub(super) struct Speeds {
    pub receiver: Option<f64>,
    pub wheels: Option<f64>,
    /// The filter's speed and its sigma.
    pub estimate: (f64, f64),
    /// The highest reading that is in doubt.
    pub possible: f64,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Movement {
    pub state: Activity,
    pub speed: Speed,
    /// How much faster than `speed` it may well be.
    pub doubt: Speed,
    pub acceleration: f64,
    /// `None` while it stands, or moves and could be going either way.
    pub leading: Option<End>,
    /// How far it has run since it last stood, or may have reversed.
    pub distance: f64,
    /// The sum of the receiver's recent speeds, beyond what a standing one reads, in units of that.
    excess: f64,
}

impl Movement {
    pub fn is_sound(&self) -> bool {
        self.speed.is_within(0.0, 1e3)
            && self.doubt.is_within(0.0, 1e3)
            && self.acceleration.abs() < 1e6
            && self.distance >= 0.0
    }

    /// Whether the receiver reads more than its noise, as in a start or a very slow creep.
    pub fn may_be_starting(&self) -> bool {
        self.excess > START[0]
    }

    /// Whether a receiver's speed is a movement, in the light of those before it.
    pub fn shows_movement(&self, speed: f64) -> bool {
        speed > SLOWEST_MOVE && self.excess >= START[1]
    }

    pub fn hear_receiver(&mut self, speed: f64, jitter: f64, dt: f64) {
        let excess = speed / STANDING_SPEED.0.max(STANDING_SPEED.1 * jitter) - 1.0;
        let has_stopped = self.state == Activity::Moving && excess < 0.0;
        // One fast reading is a start at any rate of fixes.
        let added = if excess > START[1] { 1.0 } else { dt.min(1.0) };
        self.excess = (self.excess + excess * added).clamp(0.0, START[1]) * f64::from(!has_stopped);
    }

    pub fn update(&mut self, speeds: Speeds, dt: f64) {
        let was_moving = self.state == Activity::Moving;
        let receiver = speeds.receiver.filter(|speed| self.shows_movement(*speed));
        let (estimate, sigma) = speeds.estimate;
        let (speed, doubt) = match (speeds.wheels, speeds.receiver) {
            (Some(wheels), _) if wheels > 0.0 => (wheels, 0.0),
            (Some(_), _) | (_, Some(_)) => (receiver.unwrap_or(0.0), 0.0),
            _ if sigma > VAGUE_VELOCITY && estimate < 2.0 * sigma => return,
            // Starting takes more evidence than going on, or the state would flicker.
            _ if was_moving && estimate > SLOWEST_MOVE.max(sigma) => (estimate, sigma),
            _ if estimate > 2.0 * SLOWEST_MOVE.max(sigma) => (estimate, sigma),
            _ => (0.0, 0.0),
        };
        let possible = speeds.possible * f64::from(speeds.possible > CRAWL);
        let kept = fade(dt, ACCELERATION_TIME);
        let gained = (speed - self.speed.0) * f64::from(self.state != Activity::Unknown);
        self.acceleration = self.acceleration * kept + gained / ACCELERATION_TIME;
        (self.speed, self.doubt) = (Speed(speed), Speed(doubt.max(possible - speed)));
        self.state = if speed.max(possible) > 0.0 {
            Activity::Moving
        } else {
            Activity::Standing
        };
    }
}
