//! Quantities and instants as types, so that metres are never added to seconds.

mod quantity;
mod timestamp;

pub use quantity::{Acceleration, Metres, Seconds, Speed, Tonnes};
pub use timestamp::{Timestamp, TimestampError};
