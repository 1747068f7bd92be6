//! Level crossings and their detectors, as the yard file gives them.

use serde::{Deserialize, Serialize};

use super::file::is_default;
use crate::units::{Metres, Seconds};

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct DetectorEntry {
    pub id: String,
    pub zone: String,
    pub offset_m: Metres,
    /// Silence for longer than this is a fault.
    #[serde(default, skip_serializing_if = "is_default")]
    pub heartbeat_s: Option<Seconds>,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CrossingEntry {
    pub id: String,
    /// Where the road meets each track.
    pub at: Vec<PlaceEntry>,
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
