//! What a driver is told to do.

use super::Path;
use crate::train::Consist;
use crate::units::{Metres, Seconds, Speed, Timestamp};
use crate::yard::Yard;

/// A train works through its orders in turn.
#[derive(Debug, Clone, PartialEq)]
pub enum Order {
    /// Runs until the leading end stands `stop_at` along `path`. The path starts on any zone under
    /// the train, which reverses first if it faces the other way. Switches are set along all of it.
    Run {
        /// The track to run along.
        path: Path,
        /// The distance along `path` at which the leading end stops.
        stop_at: Metres,
        /// The speed that the driver aims to hold.
        speed: Speed,
    },
    /// Stands for this long.
    Wait(Seconds),
    /// Stands until this time.
    WaitUntil(Timestamp),
    /// Takes up these cars in place of any that it has, and with them whatever was parked there.
    /// They are at the end that led last if `mode` is pushing, and else at the other.
    Couple(Consist),
    /// Leaves the cars parked where they stand.
    Uncouple,
    /// Leaves so many of the outermost cars parked where they stand, and keeps the rest.
    UncoupleOuter(u32),
}

impl Order {
    /// A run either way along `line`, for a train that stands on it at `from`. The end that leads
    /// stops at `to`.
    pub fn along(yard: &Yard, line: &Path, from: Metres, to: Metres, speed: Speed) -> Self {
        let length = line.length();
        let (line, from, to) = if to < from {
            (&line.reversed(yard), length - from, length - to)
        } else {
            (line, from, to)
        };
        let (path, start) = line.part(yard, from, length);
        Self::Run {
            path,
            stop_at: to - start,
            speed,
        }
    }
}

/// Why a train gave up its orders.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum OrderError {
    /// No part of the train is on the path's first zone.
    #[error("the path does not start under the train")]
    Elsewhere,
    /// The path takes another leg of a switch than the train stands on.
    #[error("the path turns off at a switch that the train still stands on")]
    UnderTheTrain,
}
