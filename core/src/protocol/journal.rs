//! The bodies of the HTTP requests for the journal and for versions of the yard.

use serde::{Deserialize, Serialize};

use super::Duty;
use crate::engine::{Event, Snapshot, YardChange};
use crate::language::TypedReason;
use crate::register::CarsReport;
use crate::train::LocoId;
use crate::units::Timestamp;

/// A list from the journal holds no more than its latest this many.
pub const MAX_LISTED: usize = 200;

/// The answer to `GET /api/journal`: the time that can be replayed.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Extent {
    /// The oldest time in the journal, or `last` if it is empty.
    pub first: Timestamp,
    /// The present, by the gateway's clock.
    pub last: Timestamp,
}

/// Something worth looking up later: an action, an acknowledgement, an alert change.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[cfg_attr(feature = "schema", schemars(rename = "{Body}Record"))]
pub struct Record<Body> {
    /// When it happened.
    pub time: Timestamp,
    /// An account or a tablet; none for what the gateway did by itself.
    pub author: Option<String>,
    /// What happened.
    pub body: Body,
}

/// The answer to `GET /api/journal/replay`: all that an engine needs to live through a short
/// span again. The next span starts at `to`.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Excerpt {
    /// The version of the yard that was live at `from`.
    pub yard_version: String,
    /// The start of the span.
    pub from: Timestamp,
    /// A minute after `from`, or sooner if the journal breaks or reaches the present.
    pub to: Timestamp,
    /// The engine at `from`.
    #[cfg_attr(
        feature = "schema",
        schemars(with = "serde_json::Map<String, serde_json::Value>")
    )]
    pub snapshot: Snapshot,
    /// In the order that the engine took them, each with its time.
    #[cfg_attr(
        feature = "schema",
        schemars(with = "Vec<(Timestamp, serde_json::Value)>")
    )]
    pub events: Vec<(Timestamp, Event)>,
}

/// One row of `GET /api/yards`, which has the live one first.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct YardVersion {
    /// The id that messages give as `yard_version`.
    pub version: String,
    /// The name in the yard file.
    pub name: String,
    /// When it was made live.
    pub since: Timestamp,
    /// None for the file that the gateway was started with.
    pub author: Option<String>,
}

/// The answer to `POST /api/yards/preview`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct YardPreview {
    /// The version that is live, which the changes are counted from.
    pub live_version: String,
    /// The gravest first.
    pub changes: Vec<YardChange>,
}

/// One of the doubts that `POST /api/yards/check` finds.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Remark {
    /// `node`, `zone` or another table of the yard file.
    pub table: String,
    /// Of the entry in that table; `None` if the doubt is about the whole table.
    pub id: Option<String>,
    /// The doubt in English, without the table or the id.
    pub message: String,
}

/// A change in how a tablet could alert its driver.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct TabletRecord {
    /// The name that the gateway gave the tablet.
    pub tablet: String,
    /// The locomotive that the tablet is for.
    pub loco: LocoId,
    /// Whether its socket was open from then on.
    pub connected: bool,
    /// What kept it from alerting its driver, such as `sound_blocked`.
    pub faults: Vec<String>,
}

/// A driver's signing on or off, as the journal has it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct DutyRecord {
    /// The locomotive.
    pub loco: LocoId,
    /// The driver, and since when.
    pub duty: Duty,
}

/// One of the answers to `GET /api/journal/gaps`: a time of which nothing was recorded.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Gap {
    /// The last that is known before it.
    pub from: Timestamp,
    /// When recording began again.
    pub to: Timestamp,
}

/// The beginning or the end of a supervisor's alarm.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct AlarmRecord {
    /// As in [`Alarm`](super::Alarm).
    pub subject: String,
    /// `None` when it ends.
    pub reason: Option<TypedReason>,
}

/// What a tablet has reported of its train's cars.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct CarsRecord {
    /// The locomotive whose tablet it is.
    pub loco: LocoId,
    /// When the driver last said anything of them, which may be long before the gateway heard.
    pub said: Timestamp,
    /// Those that the train has.
    pub torpedoes: Vec<String>,
    /// Those that it has left, or may have.
    pub parked: Vec<String>,
}

impl From<&CarsReport> for CarsRecord {
    fn from(report: &CarsReport) -> Self {
        let formation = report.train.formation();
        let parked = report.parked.iter().filter(|(_, entry)| entry.is_some());
        Self {
            loco: report.train.loco().clone(),
            said: formation.changed,
            torpedoes: formation.cars.iter().map(|car| car.id.clone()).collect(),
            parked: parked.map(|(id, _)| id.clone()).collect(),
        }
    }
}
