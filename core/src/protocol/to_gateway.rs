use serde::{Deserialize, Serialize};

use super::{Duty, Peer};
use crate::alert::{AlertChange, AlertId};
use crate::conflict::Kind;
use crate::engine::Action;
use crate::locate::Fix;
use crate::train::{LocoId, PersonId};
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
        /// Chosen by the browser, and repeated in the answer.
        id: u32,
        /// What is ordered.
        action: Action,
    },
    /// From a terminal, after `Welcome` and on each change.
    Status(TabletStatus),
    /// From a terminal, which keeps each record and sends it again until `Recorded` names it.
    Offline(Vec<OfflineRecord>),
    /// From a terminal, after `Welcome` and on each change: the latest signings on and off, the
    /// oldest first. The gateway keeps those that are new to it.
    Duties(Vec<Duty>),
    /// From a terminal, every second while it shows another driver's emergency stop.
    CallReceipt(CallReceipt),
    /// From a terminal that is carried: where its person is, by the gateway's clock.
    Fix(Fix),
    /// From a terminal, to be passed on to another.
    Signal {
        /// The terminal that is to get it.
        to: Peer,
        /// The offer, answer or candidate.
        signal: Signal,
    },
}

/// A browser's first message on a socket.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Hello {
    /// The app's [`VERSION`](super::VERSION).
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
    /// Who carries the terminal, if anyone does.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub person: Option<PersonId>,
}

/// Someone has seen an alert.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Acknowledgement {
    /// The locomotive whose driver is alerted.
    pub loco: LocoId,
    /// The second locomotive, if it is about one.
    pub other: Option<LocoId>,
    /// Any kind of collision stands for all of them.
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

/// A terminal's word that it shows an emergency stop or a hold. It goes to the gateway and to every peer.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct CallReceipt {
    /// The locomotive whose driver called the stop.
    pub caller: LocoId,
    /// Instead, the person who called it or who holds the train.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub person: Option<PersonId>,
}

/// Where a terminal gets its positions from.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Link {
    /// From the gateway, which has positions coming in.
    Gateway,
    /// Directly from other terminals, with the gateway away.
    Peers,
    /// It has only its own receiver.
    #[default]
    Alone,
}

impl Link {
    /// The word that stands for it in messages and files.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Gateway => "gateway",
            Self::Peers => "peers",
            Self::Alone => "alone",
        }
    }
}

/// What a terminal reports of itself.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct TabletStatus {
    /// Where its positions come from.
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
    /// What happened.
    pub entry: OfflineEntry,
}

/// What a tablet records while it has no gateway.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum OfflineEntry {
    /// An alert began, ended or changed its level.
    Alert(AlertChange),
    /// The driver acknowledged an alert.
    Acknowledged {
        /// When the driver did so.
        time: Timestamp,
        /// Which alert it was.
        alert: Acknowledgement,
    },
}

impl OfflineEntry {
    /// The locomotive whose driver was alerted.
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
    /// The caller's session description.
    Offer(String),
    /// The session description of the terminal that was called.
    Answer(String),
    /// An ICE candidate: one address at which the sender may be reached.
    Candidate(String),
}
