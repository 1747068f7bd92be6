//! Times as devices, loggers and spreadsheets write them.

use jiff::civil::DateTime;
use jiff::tz::Offset;
use yardwatch_core::units::{Seconds, Timestamp};

/// Neither 01/02/2026 nor a year of two digits is among them, since those can be read two ways.
const LAYOUTS: [&str; 3] = [
    "%Y-%m-%d %H:%M:%S%.f",
    "%Y/%m/%d %H:%M:%S%.f",
    "%d.%m.%Y %H:%M:%S%.f",
];

pub const EXPECTED: &str =
    "is not a time such as 2026-03-02T08:00:00Z, year first and to the second";

/// A time with no offset is taken as UTC, and a number as seconds, or their thousandths or less, since 1970.
pub fn parse(text: &str) -> Option<Timestamp> {
    text.parse()
        .ok()
        .or_else(|| civil(text))
        .or_else(|| unix(text))
}

fn civil(text: &str) -> Option<Timestamp> {
    let text = text
        .trim_end_matches("UTC")
        .trim_end()
        .replace('T', " ")
        .replace(',', ".");
    let time = LAYOUTS
        .iter()
        .find_map(|layout| DateTime::strptime(layout, &text).ok());
    let instant = Offset::UTC
        .to_timestamp(time.filter(|time| time.year() >= 1970)?)
        .ok()?;
    Some(Timestamp::from_millis(instant.as_millisecond()))
}

pub(super) fn unix(text: &str) -> Option<Timestamp> {
    let number: f64 = text.replace(',', ".").parse().ok()?;
    // From 1980 to 2128, which leaves no number that could be in two units.
    let seconds = [number, number / 1e3, number / 1e6, number / 1e9]
        .into_iter()
        .find(|seconds| (3e8..5e9).contains(seconds));
    Some(Timestamp::default() + Seconds(seconds?))
}
