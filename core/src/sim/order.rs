//! What a driver is told to do.

use super::Path;
use crate::train::Consist;
use crate::units::{Metres, Seconds, Speed, Timestamp};

/// A train works through its orders in turn.
#[derive(Debug, Clone, PartialEq)]
pub enum Order {
    /// Runs until the leading end stands `stop_at` along `path`. The path starts on any zone under
    /// the train, which reverses first if it faces the other way. Switches are set along all of it.
    Run {
        path: Path,
        stop_at: Metres,
        speed: Speed,
    },
    Wait(Seconds),
    WaitUntil(Timestamp),
    /// Takes up these cars in place of any that it has, and with them whatever was parked there.
    /// They are at the end that led last if `mode` is pushing, and else at the other.
    Couple(Consist),
    /// Leaves the cars parked where they stand.
    Uncouple,
}

/// Why a train gave up its orders.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum OrderError {
    #[error("the path does not start under the train")]
    Elsewhere,
    #[error("the path turns off at a switch that the train still stands on")]
    UnderTheTrain,
}
