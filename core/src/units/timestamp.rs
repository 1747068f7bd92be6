use std::fmt;
use std::ops::{Add, Sub};
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::Seconds;

/// An instant, in milliseconds since 1970. It prints and parses as RFC 3339.
#[derive(
    Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(transparent)]
pub struct Timestamp(i64);

/// This text is not an RFC 3339 time.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0:?} is not an RFC 3339 time, such as 2026-03-02T08:00:00Z")]
pub struct TimestampError(String);

impl Timestamp {
    /// From milliseconds since the start of 1970, in UTC.
    pub const fn from_millis(millis: i64) -> Self {
        Self(millis)
    }

    /// Milliseconds since the start of 1970, in UTC.
    pub const fn millis(self) -> i64 {
        self.0
    }
}

fn span_of(millis: i64) -> Seconds {
    Seconds(millis as f64 / 1000.0)
}

fn millis_in(span: Seconds) -> i64 {
    (span.0 * 1000.0).round() as i64
}

impl Sub for Timestamp {
    type Output = Seconds;
    #[inline]
    fn sub(self, earlier: Self) -> Seconds {
        span_of(self.0.saturating_sub(earlier.0))
    }
}

impl Add<Seconds> for Timestamp {
    type Output = Self;
    #[inline]
    fn add(self, span: Seconds) -> Self {
        Self(self.0.saturating_add(millis_in(span)))
    }
}

impl Sub<Seconds> for Timestamp {
    type Output = Self;
    #[inline]
    fn sub(self, span: Seconds) -> Self {
        self + -span
    }
}

impl fmt::Display for Timestamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match jiff::Timestamp::from_millisecond(self.0) {
            Ok(instant) => write!(f, "{instant:.3}"),
            Err(_) => write!(f, "{} ms", self.0),
        }
    }
}

impl FromStr for Timestamp {
    type Err = TimestampError;

    fn from_str(text: &str) -> Result<Self, TimestampError> {
        text.parse::<jiff::Timestamp>()
            .map(|instant| Self(instant.as_millisecond()))
            .map_err(|_| TimestampError(text.chars().take(40).collect()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_offset_reads_as_the_same_instant() {
        let tokyo: Timestamp = "2026-03-02T17:00:00.25+09:00".parse().unwrap();
        assert_eq!(tokyo.to_string(), "2026-03-02T08:00:00.250Z");
        assert_eq!((tokyo + Seconds(1.5)) - tokyo, Seconds(1.5));
    }

    #[test]
    fn a_time_without_an_offset_is_refused() {
        assert!("2026-03-02T17:00:00".parse::<Timestamp>().is_err());
    }
}
