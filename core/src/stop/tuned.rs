//! Gives the controller what has been learned of the brakes.

use super::control::Vehicle;
use super::tune::Tuning;
use crate::units::Seconds;

impl Vehicle {
    /// A measured offset has the running resistance in it, which `drag` counts already.
    pub fn tuned(self, tuning: Tuning) -> Self {
        let most = self.full_brake / 2.0;
        Self {
            dead_time: tuning
                .dead_time_s
                .clamp(Seconds::ZERO, Self::LONGEST_DEAD_TIME),
            offset: (tuning.decel_offset_ms2 - Self::RESISTANCE).clamp(-most, most),
            ..self
        }
    }
}
