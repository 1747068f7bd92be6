use serde::{Deserialize, Serialize};

use super::Brakes;
use crate::units::{Acceleration, Seconds};
use crate::yard::RailCondition;

/// How one locomotive's brakes were found to differ from the yard file's.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct BrakeCorrection {
    /// It replaces the fleet's.
    pub delay_s: Seconds,
    /// Measured less demanded.
    pub offset_ms2: Acceleration,
}

impl BrakeCorrection {
    /// The first field that no real brake could have, with the range that it must lie in.
    pub fn implausible_field(&self) -> Option<&'static str> {
        if !self.delay_s.is_within(0.0, 60.0) {
            return Some("delay_s (0 to 60)");
        }
        (!self.offset_ms2.is_within(-2.0, 2.0)).then_some("offset_ms2 (-2 to 2)")
    }

    /// The offset may have been learned with a lighter train than this one, so it changes the
    /// force by no more than half.
    pub fn apply(&self, brakes: Brakes) -> Brakes {
        let full = brakes
            .deceleration(RailCondition::Dry, 0.0)
            .max(Acceleration(1e-6));
        let factor = (1.0 + self.offset_ms2 / full).clamp(0.5, 1.5);
        Brakes {
            braked_share: brakes.braked_share * factor,
            limit: brakes.limit * factor,
            delay: self.delay_s,
        }
    }
}
