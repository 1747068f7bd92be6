//! The plants, sidings and refuges of a works, as the yard file gives them.

use serde::{Deserialize, Serialize};

use super::is_default;

/// A track on which dispatch leaves vehicles standing.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct WorksPlace {
    /// What orders and job cards call it. A plant reports under this name.
    pub id: String,
    /// What it is for.
    #[serde(rename = "use")]
    pub used_as: PlaceUse,
    /// The zone's id.
    pub zone: String,
    /// The node by which trains come and go, where the zone is not a dead end.
    #[serde(default, skip_serializing_if = "is_default")]
    pub mouth: Option<String>,
    /// A name that the tracks of one furnace share.
    #[serde(default, skip_serializing_if = "is_default")]
    pub furnace: Option<String>,
}

/// What a place is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum PlaceUse {
    /// A furnace fills a torpedo there.
    Tap,
    /// The iron is pretreated there.
    Pretreat,
    /// The slag is taken off there.
    Deslag,
    /// The iron is poured for a converter there.
    Convert,
    /// Torpedoes wait there.
    Siding,
    /// Torpedoes that are out of service are brought there.
    Workshop,
    /// An idle locomotive waits there.
    Refuge,
}
