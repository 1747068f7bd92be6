//! Whether a train's position can be relied on, and which of its inputs cannot.

use serde::{Deserialize, Serialize};

/// The one judgement of a train's position that conflicts, crossings and screens all read.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Integrity {
    /// It is on the track, within a known error, by a recent reading.
    Tracked,
    /// No usable reading is recent. If it was moving, it is a growing stretch of track.
    Stale,
    /// It has a last known place, but that is too old or too vague to bound where it is now.
    Lost,
    /// It reports, but nothing that it has sent puts it on a track or off the yard.
    Unplaced,
    /// It was last seen off the yard, or has only just begun to report.
    Absent,
}

/// Something that a locomotive reports, and that may be wrong.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Input {
    /// The fixes are frozen, or lie far from where the train can be.
    Position,
    /// The stated accuracy is too coarse to use, or much better than the fixes are.
    Accuracy,
    /// The receiver's speed.
    Speed,
    /// The receiver's direction of travel.
    Course,
    /// The wheels' speed.
    Wheels,
    /// The rate of turn.
    Gyro,
    /// The readings arrive late, or the device's clock is wrong.
    Time,
    /// No train of this yard could be so long or brake so badly.
    Consist,
}
