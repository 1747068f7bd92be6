//! NMEA 0183, from any talker.
//!
//! The `nmea` crate refuses sentences that real receivers send and gpsd reads: those over 102
//! characters, with quality 9, with no checksum, or with a date broken by a week rollover.

mod joiner;
mod receiver;
mod sentence;

pub use self::joiner::Joiner;
pub use self::receiver::Receiver;
pub use self::sentence::{Sentence, sentences};
