use serde::{Deserialize, Serialize};

use super::Peer;
use crate::alert::{AlertChange, AlertId};
use crate::conflict::Kind;
use crate::engine::Action;
use crate::train::LocoId;
use crate::units::Timestamp;

/// What a browser sends.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ToGateway {
    /// The first message, and only the first.
    Hello(Hello),
    /// For whichever subject the matching alert shows when this arrives.
    Acknowledge(Acknowledgement),
    /// For one subject. A terminal sends this for a car, a crossing, a zone or a node, which the
    /// other form cannot name.
    AcknowledgeSubject(AlertId),
    /// A tablet may set its own consist and track, and call an emergency stop near itself; a
    /// supervisor may order anything. `Acted` answers with the same `id`.
    Act {
        id: u32,
        action: Action,
    },
    /// From a terminal, after `Welcome` and on each change.
    Status(TabletStatus),
    /// From a terminal, which keeps each record and sends it again until `Recorded` names it.
    Offline(Vec<OfflineRecord>),
    Signal {
        to: Peer,
        signal: Signal,
    },
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Hello {
    pub protocol: u32,
    /// The build of the app that is running.
    #[serde(default)]
    pub build: String,
    /// The version of the yard that the browser already has.
    pub yard_version: Option<String>,
    /// The locomotive whose terminal this is; none in the control room.
    pub loco: Option<LocoId>,
    /// Drawn at random when the page loads.
    #[serde(default)]
    pub page: u32,
}

/// Someone has seen an alert.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Acknowledgement {
    pub loco: LocoId,
    pub other: Option<LocoId>,
    pub kind: Kind,
}

impl From<&AlertId> for Acknowledgement {
    fn from(alert: &AlertId) -> Self {
        Self {
            loco: alert.loco.clone(),
            other: alert.subject.loco().cloned(),
            kind: alert.kind,
        }
    }
}

/// Where a terminal gets its positions from.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Link {
    Gateway,
    Peers,
    #[default]
    Alone,
}

impl Link {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Gateway => "gateway",
            Self::Peers => "peers",
            Self::Alone => "alone",
        }
    }
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct TabletStatus {
    pub link: Link,
    /// The locomotives that it has an open data channel to.
    pub peers: Vec<LocoId>,
    /// What keeps it from alerting its driver, such as `sound_blocked`.
    pub faults: Vec<String>,
}

/// Something that happened on a tablet while it had no gateway.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct OfflineRecord {
    /// Never used twice by one tablet, so that a record sent twice is recorded once.
    pub id: u64,
    pub entry: OfflineEntry,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum OfflineEntry {
    Alert(AlertChange),
    Acknowledged {
        time: Timestamp,
        alert: Acknowledgement,
    },
}

impl OfflineEntry {
    pub fn loco(&self) -> &LocoId {
        match self {
            Self::Alert(change) => &change.loco,
            Self::Acknowledged { alert, .. } => &alert.loco,
        }
    }
}

/// A step in opening a WebRTC data channel. The gateway passes the text on unread.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Signal {
    Offer(String),
    Answer(String),
    Candidate(String),
}
