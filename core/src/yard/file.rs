//! The yard as it is written down. Keys carry their unit; nothing here has been checked yet.

use serde::{Deserialize, Serialize};

use super::{
    AlertSettings, BeaconEntry, CloseClearanceEntry, CrossingEntry, DerailerEntry, DetectorEntry,
    FleetSettings, LatLon, LocoEntry, PinchEntry, SafePlaceEntry, SignSettings, StopEntry,
    WorksPlace, is_default,
};
use crate::units::Metres;

/// The version of the yard file that this release reads and writes.
pub const FORMAT: u32 = 1;
const BLANK: &str = "(no yard yet)";

/// A yard as it is written down. [`Yard::new`](super::Yard::new) checks it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct YardFile {
    /// The version of the file's format.
    pub format: u32,
    /// What people call the yard.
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
    /// The doubts that someone has looked at and found right, each as `check` words it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub accepted_doubts: Vec<String>,
    /// The map's lines from which track was deleted. Another import does not bring that track back.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub deleted_sources: Vec<String>,
    /// The places at which one track passes over another.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub bridges: Vec<LatLon>,
    /// The margins at which drivers are alerted.
    #[serde(default, skip_serializing_if = "is_default")]
    pub alerts: AlertSettings,
    /// What is assumed of vehicles.
    #[serde(default, skip_serializing_if = "is_default")]
    pub fleet: FleetSettings,
    /// What the stop signs look like.
    #[serde(default, skip_serializing_if = "is_default")]
    pub signs: SignSettings,
    /// The works' locomotives, with any sizes that differ from `fleet`.
    #[serde(default, rename = "loco", skip_serializing_if = "Vec::is_empty")]
    pub locos: Vec<LocoEntry>,
    /// The places where zones meet or end.
    #[serde(default, rename = "node")]
    pub nodes: Vec<NodeEntry>,
    /// The pieces of plain track.
    #[serde(default, rename = "zone")]
    pub zones: Vec<ZoneEntry>,
    /// The places where two tracks are too close for vehicles to pass.
    #[serde(default, rename = "pinch", skip_serializing_if = "Vec::is_empty")]
    pub pinches: Vec<PinchEntry>,
    /// The detectors that level crossings go by.
    #[serde(default, rename = "detector", skip_serializing_if = "Vec::is_empty")]
    pub detectors: Vec<DetectorEntry>,
    /// The level crossings.
    #[serde(default, rename = "crossing", skip_serializing_if = "Vec::is_empty")]
    pub crossings: Vec<CrossingEntry>,
    /// The marks at which a car has to stand.
    #[serde(default, rename = "stop", skip_serializing_if = "Vec::is_empty")]
    pub stops: Vec<StopEntry>,
    /// The tags on the track that correct a position.
    #[serde(default, rename = "beacon", skip_serializing_if = "Vec::is_empty")]
    pub beacons: Vec<BeaconEntry>,
    /// The plants, sidings and refuges, for orders that name none of their own.
    #[serde(default, rename = "place", skip_serializing_if = "Vec::is_empty")]
    pub places: Vec<WorksPlace>,
    /// The walkways and other ground on which a person hears no siren.
    #[serde(default, rename = "safe_place", skip_serializing_if = "Vec::is_empty")]
    pub safe_places: Vec<SafePlaceEntry>,
    /// The derailers, of which drivers are reminded.
    #[serde(default, rename = "derailer", skip_serializing_if = "Vec::is_empty")]
    pub derailers: Vec<DerailerEntry>,
    /// The places of which a rider is warned.
    #[serde(
        default,
        rename = "close_clearance",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub close_clearances: Vec<CloseClearanceEntry>,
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
            accepted_doubts: Vec::new(),
            deleted_sources: Vec::new(),
            bridges: Vec::new(),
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
            places: Vec::new(),
            safe_places: Vec::new(),
            derailers: Vec::new(),
            close_clearances: Vec::new(),
        }
    }

    /// What a gateway runs on until it is given its first yard. No other yard may lack track.
    pub fn blank() -> Self {
        Self::named(BLANK)
    }

    /// Whether this is [`Self::blank`].
    pub fn is_blank(&self) -> bool {
        self.name == BLANK && self.zones.is_empty()
    }

    /// Where the file does not say, it is that of a map traced from aerial pictures.
    pub fn map_error(&self) -> Metres {
        self.map_error_m.unwrap_or(Metres(0.8))
    }
}

/// A place where zones meet or end.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct NodeEntry {
    /// Unique among the nodes.
    pub id: String,
    /// What people call the place, where that differs from `id`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub name: Option<String>,
    /// The pairs of zones that a train can pass between, in either direction.
    #[serde(default)]
    pub passes: Vec<[String; 2]>,
    /// How far out its legs lie too close for two trains to pass.
    #[serde(default, skip_serializing_if = "is_default")]
    pub clearance_m: Metres,
    /// What lies beyond it, if it has only one zone.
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
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum TrackEnd {
    /// The track ends at a buffer.
    BufferStop,
    /// The track goes on, off the map.
    Open,
}

/// A piece of plain track between two nodes.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct ZoneEntry {
    /// Unique among the zones.
    pub id: String,
    /// What people call the track, where that differs from `id`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub name: Option<String>,
    /// The id of the node that offsets count from.
    pub from: String,
    /// The id of the node at its other end.
    pub to: String,
    /// Along the track, from one node to the other.
    pub length_m: Metres,
    /// The rise from `from` to `to`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub gradient_pct: f64,
    /// `None` takes the yard's limit.
    #[serde(default, skip_serializing_if = "is_default")]
    pub speed_limit_kmh: Option<f64>,
    /// Under a roof or in a tunnel, where GNSS cannot be relied on.
    #[serde(default, skip_serializing_if = "is_default")]
    pub covered: bool,
    /// Its centre line from `from` to `to`. Empty in a schematic.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub shape: Vec<LatLon>,
    /// The ids of what it was imported from.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub source: Vec<String>,
    /// Its shape was corrected after the import, so another import keeps it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub corrected: bool,
    /// What an importer could not read here. `check` repeats each until someone deletes it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub doubts: Vec<String>,
}
