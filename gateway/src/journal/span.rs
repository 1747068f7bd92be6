//! A span of time to look up.

use yardwatch_core::units::Timestamp;

/// From `from` up to `to`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Span {
    pub from: Timestamp,
    pub to: Timestamp,
}

impl Span {
    /// From 1970 to the year 9000.
    pub const ALL: Self = Self {
        from: Timestamp::from_millis(0),
        to: Timestamp::from_millis(221_845_392_000_000),
    };
}
