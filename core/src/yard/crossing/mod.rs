//! Level crossings and their detectors, as the yard file gives them.

mod approach;
mod branch;
mod route;

use serde::{Deserialize, Serialize};

pub use self::approach::{Approach, Neighbour};
pub use self::branch::Branch;
pub use self::route::{Mark, Route};
use super::file::is_default;
use crate::units::{Metres, Seconds};

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct DetectorEntry {
    pub id: String,
    pub zone: String,
    pub offset_m: Metres,
    /// It reports at least this often, so silence is a fault.
    #[serde(default, skip_serializing_if = "is_default")]
    pub heartbeat_s: Option<Seconds>,
    /// It reports nose and tail, each with its direction.
    #[serde(default, skip_serializing_if = "is_default")]
    pub directional: bool,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CrossingEntry {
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
    #[serde(default, rename = "approach", skip_serializing_if = "Vec::is_empty")]
    pub approaches: Vec<ApproachEntry>,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PlaceEntry {
    pub zone: String,
    pub offset_m: Metres,
}

/// One track in one direction over a crossing.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ApproachEntry {
    pub line: String,
    pub start: String,
    pub stop: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub before: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub after: Option<String>,
}
