//! Level crossings and their detectors, as the yard file gives them.

mod approach;
mod branch;
mod route;

use serde::{Deserialize, Serialize};

pub use self::approach::{Approach, Neighbour};
pub use self::branch::Branch;
pub(super) use self::branch::joined_legs;
pub use self::route::{Mark, Route};
use super::is_default;
use crate::units::{Metres, Seconds};

/// A train detector or an obstacle detector.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct DetectorEntry {
    /// Unique among the detectors. Its messages name it by this.
    pub id: String,
    /// The zone's id.
    pub zone: String,
    /// From the zone's `from` node.
    pub offset_m: Metres,
    /// It reports at least this often, so silence is a fault.
    #[serde(default, skip_serializing_if = "is_default")]
    pub heartbeat_s: Option<Seconds>,
    /// It reports nose and tail, each with its direction.
    #[serde(default, skip_serializing_if = "is_default")]
    pub directional: bool,
    /// Trains that send no position pass it, so one that it sees there is no runaway.
    #[serde(default, skip_serializing_if = "is_default")]
    pub unequipped_trains: bool,
}

/// A level crossing.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct CrossingEntry {
    /// Unique among the crossings.
    pub id: String,
    /// Where the road meets each track.
    pub at: Vec<PlaceEntry>,
    /// A detector that is occupied while a road vehicle is on the track.
    #[serde(default, skip_serializing_if = "is_default")]
    pub obstacle: Option<String>,
    /// Trains may set back from beyond the road, so one that is leaving still counts as coming.
    #[serde(default, skip_serializing_if = "is_default")]
    pub reversing: bool,
    /// Its controller is a process of its own, and the gateway only listens.
    #[serde(default, skip_serializing_if = "is_default")]
    pub standalone: bool,
    /// One for each track and direction that has detectors.
    #[serde(default, rename = "approach", skip_serializing_if = "Vec::is_empty")]
    pub approaches: Vec<ApproachEntry>,
}

/// A point on the track.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct PlaceEntry {
    /// The zone's id.
    pub zone: String,
    /// From the zone's `from` node.
    pub offset_m: Metres,
}

/// One track in one direction over a crossing.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct ApproachEntry {
    /// Approaches of neighbouring crossings with the same name lie on one line.
    pub line: String,
    /// The id of the detector that counts a train in.
    pub start: String,
    /// The id of the detector that counts a train out.
    pub stop: String,
    /// The id of the crossing that a train meets before this one.
    #[serde(default, skip_serializing_if = "is_default")]
    pub before: Option<String>,
    /// The id of the crossing that a train meets after this one.
    #[serde(default, skip_serializing_if = "is_default")]
    pub after: Option<String>,
}
