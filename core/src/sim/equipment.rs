//! The quality of a locomotive's receiver and radio.

use serde::{Deserialize, Serialize};

use super::SeededRandom;
use crate::units::{Metres, Seconds};

/// How good one locomotive's receiver and radio are.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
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
    pub fn harsh(accuracy: Metres, chance: &mut SeededRandom) -> Self {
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
