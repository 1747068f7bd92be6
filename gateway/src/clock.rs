//! The system's time of day.

use yardwatch_core::units::Timestamp;

pub fn wall_clock() -> Timestamp {
    Timestamp::from_millis(jiff::Timestamp::now().as_millisecond())
}
