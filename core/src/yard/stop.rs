//! Stop marks, their signs and beacons, as the yard file gives them.

use serde::{Deserialize, Serialize};

use super::is_default;
use crate::units::Metres;

/// A place where one car has to stand, such as under a spout.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct StopEntry {
    /// Unique among the stops.
    pub id: String,
    /// What people call the place, where that differs from `id`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub name: Option<String>,
    /// The zone's id.
    pub zone: String,
    /// From the zone's `from` node.
    pub offset_m: Metres,
    /// The end of the zone toward which trains arrive.
    pub toward: String,
    /// The car whose middle stops on the mark, counted from the locomotive, which is 0.
    #[serde(default = "StopEntry::first_car")]
    pub car: u32,
    /// How far from the mark a stop still counts as on it.
    #[serde(default = "StopEntry::usual_tolerance")]
    pub tolerance_m: Metres,
    /// How far before the mark each sign stands; negative beyond it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub signs_m: Vec<Metres>,
}

impl StopEntry {
    fn first_car() -> u32 {
        1
    }

    /// What the mouth of a torpedo allows under a spout.
    pub const fn usual_tolerance() -> Metres {
        Metres(0.3)
    }
}

/// A tag that names itself as the middle of a locomotive passes over it.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct BeaconEntry {
    /// What the tag reports as a locomotive passes.
    pub id: String,
    /// The zone's id.
    pub zone: String,
    /// From the zone's `from` node.
    pub offset_m: Metres,
}

/// What the works' stop signs look like to a camera.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct SignSettings {
    /// The diameter.
    pub size_m: Metres,
    /// How far off a sign is sure to be seen.
    pub sight_m: Metres,
    /// The hue of the paint itself.
    pub paint_deg: u16,
    /// The hues that may be a sign, upward from the first. They may pass through 360.
    pub hue_deg: [u16; 2],
    /// The least and the most saturation that may be a sign.
    pub saturation_pct: [u8; 2],
    /// The least and the most brightness that may be a sign.
    pub value_pct: [u8; 2],
}

impl SignSettings {
    /// The degrees from the first hue up to `hue`.
    pub fn hue_above_first(&self, hue: u16) -> u16 {
        (hue % 360 + 360 - self.hue_deg[0] % 360) % 360
    }
}

impl Default for SignSettings {
    fn default() -> Self {
        Self {
            size_m: Metres(0.18),
            sight_m: Metres(20.0),
            paint_deg: 180,
            hue_deg: [90, 224],
            saturation_pct: [14, 100],
            value_pct: [27, 79],
        }
    }
}
