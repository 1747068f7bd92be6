//! Quantities and times as a supervisor reads them. Times are in the browser's own zone.

use crate::shell::Translate;
use js_sys::Date;
use yardwatch_core::language::messages::unit::*;
use yardwatch_core::units::{Metres, Seconds, Speed, Timestamp};

/// In place of a value that is not known.
pub fn or_dash(value: Option<String>) -> String {
    value.unwrap_or_else(|| "–".into())
}

pub fn metres(length: Metres) -> String {
    match length.0 {
        length if length.is_finite() => {
            format!("{}\u{a0}m", length.round() as i64).replace('-', "−")
        }
        length if length > 0.0 => "∞".into(),
        _ => "−∞".into(),
    }
}

pub fn speed(speed: Speed) -> String {
    format!("{:.1}\u{a0}km/h", speed.kmh())
}

pub fn percent(share: f64) -> String {
    format!("{}%", (share * 100.0).round() as i64)
}

pub fn duration(span: Seconds) -> String {
    let (unit, size) = match span.0 {
        ..120.0 => (SECONDS, 1.0),
        ..7200.0 => (MINUTES, 60.0),
        ..172_800.0 => (HOURS, 3600.0),
        _ => (DAYS, 86_400.0),
    };
    unit.with(&[("n", &((span.0 / size).round() as u64))])
}

pub fn tenths_of_seconds(span: Seconds) -> String {
    SECONDS.with(&[("n", &format_args!("{:.1}", span.0))])
}

/// `08:15:00`
pub fn clock(time: Timestamp) -> String {
    let date = local(time);
    format!(
        "{:02}:{:02}:{:02}",
        date.get_hours(),
        date.get_minutes(),
        date.get_seconds()
    )
}

/// `08:15`
pub fn hour_and_minute(time: Timestamp) -> String {
    clock(time)[..5].into()
}

/// `2026-03-02`
pub fn date(time: Timestamp) -> String {
    let date = local(time);
    format!(
        "{:04}-{:02}-{:02}",
        date.get_full_year(),
        date.get_month() + 1,
        date.get_date()
    )
}

pub fn date_and_time(time: Timestamp) -> String {
    format!("{} {}", date(time), clock(time))
}

/// `UTC+09:00`, for paper that may be read in another zone.
pub fn time_zone(time: Timestamp) -> String {
    let east = -local(time).get_timezone_offset() as i32;
    format!(
        "UTC{}{:02}:{:02}",
        if east < 0 { '−' } else { '+' },
        east.abs() / 60,
        east.abs() % 60
    )
}

/// The value of a `datetime-local` input.
pub fn to_input(time: Timestamp) -> String {
    format!("{}T{}", date(time), clock(time))
}

pub fn from_input(text: &str) -> Option<Timestamp> {
    let millis = Date::parse(text);
    millis
        .is_finite()
        .then(|| Timestamp::from_millis(millis as i64))
}

fn local(time: Timestamp) -> Date {
    Date::new(&(time.millis() as f64).into())
}

/// A time too long for its seconds to matter, as in "3 h 5 min".
pub fn minutes(span: Seconds) -> String {
    let minutes = (span.0.max(0.0) / 60.0).round() as u64;
    let rest = MINUTES.with(&[("n", &(minutes % 60))]);
    let words = match minutes / 60 {
        0 => rest,
        48.. => duration(span),
        hours => format!("{} {rest}", HOURS.with(&[("n", &hours)])),
    };
    words.replace(' ', "\u{a0}")
}
