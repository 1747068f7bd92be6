//! The system's time of day.

use yardwatch_core::units::Timestamp;

pub fn wall_clock() -> Timestamp {
    Timestamp::from_millis(jiff::Timestamp::now().as_millisecond())
}

/// For a file's name, such as `20260302T080000Z`.
pub fn label(time: Timestamp) -> String {
    let digits = time.to_string().replace(['-', ':'], "");
    format!("{}Z", digits.split(['.', 'Z']).next().unwrap_or_default())
}
