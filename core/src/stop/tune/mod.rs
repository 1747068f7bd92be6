//! Learns a vehicle's dead time and deceleration offset from logged stops.

mod fit;
mod recorder;
mod recording;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

pub use self::fit::{Fit, Method};
pub use self::recorder::Recorder;
use crate::units::{Acceleration, Seconds};

/// One reading of the brakes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Sample {
    /// From any origin that the whole log shares.
    pub time: Seconds,
    /// The deceleration that the brake handle asks for; zero with the brake off.
    pub demand: Acceleration,
    /// As measured; positive while the train slows.
    pub deceleration: Acceleration,
}

impl Sample {
    fn is_braked(&self) -> bool {
        self.demand > Acceleration::ZERO
    }
}

/// How a vehicle's brakes differ from what is asked of them.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Tuning {
    /// From a change of demand until the brakes follow it.
    pub dead_time_s: Seconds,
    /// Measured less demanded.
    pub decel_offset_ms2: Acceleration,
}

/// A fit for each stop in a log. A time that goes back, or a pause, begins another stop.
pub fn fit_stops(log: &[Sample]) -> Vec<Fit> {
    recording::stops(log).filter_map(fit::fit).collect()
}

impl Tuning {
    /// The thesis's grid: 0.1 s and 0.1 km/h/s.
    pub const STEP: Self = Self {
        dead_time_s: Seconds(0.1),
        decel_offset_ms2: Acceleration(0.1 / 3.6),
    };

    /// The commonest result, so that stops with wheel slip count for nothing: the mean of the
    /// largest group that agrees to a step. Between equal groups the cleaner fit decides.
    pub fn mode(fits: &[Fit]) -> Option<Self> {
        let group = |fit: &Fit| {
            let (all, centre) = (fits.iter().map(|other| other.tuning), fit.tuning);
            all.filter(move |other| other.steps_from(centre) <= 1.0)
        };
        let best = (fits.iter()).max_by_key(|fit| (group(fit).count(), -fit.residual_ms2))?;
        let count = group(best).count() as f64;
        Some(Self {
            dead_time_s: group(best).map(|each| each.dead_time_s / count).sum(),
            decel_offset_ms2: group(best).map(|each| each.decel_offset_ms2 / count).sum(),
        })
    }

    fn stepped(self, later: f64, harder: f64) -> Self {
        Self {
            dead_time_s: self.dead_time_s + Self::STEP.dead_time_s * later,
            decel_offset_ms2: self.decel_offset_ms2 + Self::STEP.decel_offset_ms2 * harder,
        }
    }

    /// The larger of the two differences.
    fn steps_from(self, other: Self) -> f64 {
        let time = (self.dead_time_s - other.dead_time_s) / Self::STEP.dead_time_s;
        let offset = (self.decel_offset_ms2 - other.decel_offset_ms2) / Self::STEP.decel_offset_ms2;
        time.abs().max(offset.abs())
    }
}
