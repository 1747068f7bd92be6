//! The yard as it is written down. Keys carry their unit; nothing here has been checked yet.

use serde::{Deserialize, Serialize};

use super::{
    AlertSettings, BeaconEntry, CrossingEntry, DetectorEntry, FleetSettings, LatLon, LocoEntry,
    PinchEntry, SignSettings, StopEntry,
};
use crate::units::Metres;

/// The version of the yard file that this release reads and writes.
pub const FORMAT: u32 = 1;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct YardFile {
    pub format: u32,
    pub name: String,
    /// Whose map this is, where its licence asks for credit.
    #[serde(default, skip_serializing_if = "is_default")]
    pub attribution: Option<String>,
    /// One sigma for how far a shape, with an antenna's offset, lies from the true centre line.
    #[serde(default, skip_serializing_if = "is_default")]
    pub map_error_m: Option<Metres>,
    /// The limit on every zone that has none of its own.
    #[serde(default, skip_serializing_if = "is_default")]
    pub speed_limit_kmh: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub alerts: AlertSettings,
    #[serde(default, skip_serializing_if = "is_default")]
    pub fleet: FleetSettings,
    #[serde(default, skip_serializing_if = "is_default")]
    pub signs: SignSettings,
    #[serde(default, rename = "loco", skip_serializing_if = "Vec::is_empty")]
    pub locos: Vec<LocoEntry>,
    #[serde(default, rename = "node")]
    pub nodes: Vec<NodeEntry>,
    #[serde(default, rename = "zone")]
    pub zones: Vec<ZoneEntry>,
    #[serde(default, rename = "pinch", skip_serializing_if = "Vec::is_empty")]
    pub pinches: Vec<PinchEntry>,
    #[serde(default, rename = "detector", skip_serializing_if = "Vec::is_empty")]
    pub detectors: Vec<DetectorEntry>,
    #[serde(default, rename = "crossing", skip_serializing_if = "Vec::is_empty")]
    pub crossings: Vec<CrossingEntry>,
    #[serde(default, rename = "stop", skip_serializing_if = "Vec::is_empty")]
    pub stops: Vec<StopEntry>,
    #[serde(default, rename = "beacon", skip_serializing_if = "Vec::is_empty")]
    pub beacons: Vec<BeaconEntry>,
}

impl YardFile {
    /// A yard with no track yet.
    pub fn named(name: impl Into<String>) -> Self {
        Self {
            format: FORMAT,
            name: name.into(),
            attribution: None,
            map_error_m: None,
            speed_limit_kmh: None,
            alerts: AlertSettings::default(),
            fleet: FleetSettings::default(),
            signs: SignSettings::default(),
            locos: Vec::new(),
            nodes: Vec::new(),
            zones: Vec::new(),
            pinches: Vec::new(),
            detectors: Vec::new(),
            crossings: Vec::new(),
            stops: Vec::new(),
            beacons: Vec::new(),
        }
    }

    /// Where the file does not say, it is that of a map traced from aerial pictures.
    pub fn map_error(&self) -> Metres {
        self.map_error_m.unwrap_or(Metres(0.8))
    }
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct NodeEntry {
    pub id: String,
    /// What people call the place, where that differs from `id`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub name: Option<String>,
    #[serde(default)]
    pub passes: Vec<[String; 2]>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub clearance_m: Metres,
    #[serde(default, skip_serializing_if = "is_default")]
    pub end: Option<TrackEnd>,
    /// The pair of zones for which a hand switch is locked. It is set against any other leg.
    #[serde(default, skip_serializing_if = "is_default")]
    pub locked: Option<[String; 2]>,
    /// The pair of zones to which a spring returns it. A train may trail through from any leg.
    #[serde(default, skip_serializing_if = "is_default")]
    pub sprung: Option<[String; 2]>,
    /// What an importer had to guess here. `check` repeats it until someone deletes it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub doubt: Option<String>,
}

/// What lies beyond a node with one zone. Where the file does not say, the track ends there.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum TrackEnd {
    BufferStop,
    /// The track goes on, off the map.
    Open,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ZoneEntry {
    pub id: String,
    /// What people call the track, where that differs from `id`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub name: Option<String>,
    pub from: String,
    pub to: String,
    pub length_m: Metres,
    /// The rise from `from` to `to`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub gradient_pct: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub speed_limit_kmh: Option<f64>,
    /// Under a roof or in a tunnel, where GNSS cannot be relied on.
    #[serde(default, skip_serializing_if = "is_default")]
    pub covered: bool,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub shape: Vec<LatLon>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub source: Vec<String>,
}

/// Keeps written files short: a key at its default is left out.
pub(super) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
