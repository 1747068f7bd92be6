//! The bodies of the HTTP requests for the journal and for versions of the yard.

use serde::{Deserialize, Serialize};

use crate::engine::{Event, Snapshot, YardChange};
use crate::units::Timestamp;

/// A list from the journal holds no more than its latest this many.
pub const MAX_LISTED: usize = 200;

/// The answer to `GET /api/journal`: the time that can be replayed.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Extent {
    pub first: Timestamp,
    pub last: Timestamp,
}

/// Something worth looking up later: an action, an acknowledgement, an alert change.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Record<Body> {
    pub time: Timestamp,
    /// An account or a tablet; none for what the gateway did by itself.
    pub author: Option<String>,
    pub body: Body,
}

/// The answer to `GET /api/journal/replay`: all that an engine needs to live through a short
/// span again. The next span starts at `to`.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Excerpt {
    pub yard_version: String,
    pub from: Timestamp,
    pub to: Timestamp,
    /// The engine at `from`.
    pub snapshot: Snapshot,
    pub events: Vec<(Timestamp, Event)>,
}

/// One row of `GET /api/yards`, which has the live one first.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct YardVersion {
    pub version: String,
    pub name: String,
    /// When it was made live.
    pub since: Timestamp,
    /// None for the file that the gateway was started with.
    pub author: Option<String>,
}

/// The answer to `POST /api/yards/preview`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct YardPreview {
    /// The version that is live, which the changes are counted from.
    pub live_version: String,
    /// The gravest first.
    pub changes: Vec<YardChange>,
}

/// One of the doubts that `POST /api/yards/check` finds.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Remark {
    /// `node`, `zone` or another table of the yard file.
    pub table: String,
    pub id: Option<String>,
    pub message: String,
}
