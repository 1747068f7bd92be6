//! The health of the gateway and of everything that connects to it.

use serde::{Deserialize, Serialize};

use super::TabletStatus;
use crate::train::{LocoId, PersonId};
use crate::units::Timestamp;

/// The state of the gateway and of everything that connects to it.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Health {
    /// By the clock of the gateway's engine.
    pub now: Timestamp,
    /// Empty while the gateway has no fault.
    pub alarms: Vec<Alarm>,
    /// The senders of MQTT messages that have been heard.
    pub sources: Vec<SourceHealth>,
    /// The terminals that have connected since the gateway started.
    pub tablets: Vec<TabletHealth>,
}

/// A fault of the gateway itself, for as long as it lasts.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Alarm {
    /// `broker`, `clock`, `certificate` or `journal`.
    pub subject: String,
    /// When the fault began.
    pub since: Timestamp,
    /// What is wrong, as a sentence for the supervisor.
    pub detail: String,
}

/// One sender of MQTT messages.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct SourceHealth {
    /// Its part of the topic: `loco/210`, `switch/a` or `detector/C1`.
    pub source: String,
    /// `None` if no message has been accepted.
    pub last_accepted: Option<Timestamp>,
    /// How many of its messages were taken.
    pub accepted: u64,
    /// How many of its messages were refused.
    pub rejected: u64,
    /// `None` if no message has been refused.
    pub last_rejection: Option<Rejection>,
}

/// The latest message of one sender, and what was made of it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct LastMessage {
    /// As in [`SourceHealth`].
    pub source: String,
    /// When it arrived.
    pub time: Timestamp,
    /// The topic that it came on, or the connection.
    pub via: String,
    /// Its start, as it arrived.
    pub raw: String,
    /// The latest thing that the sender has said, as our own JSON would say it. It is empty if there is none.
    pub understood: String,
    /// `None` if it was taken.
    pub rejection: Option<String>,
}

/// One message that was refused.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Rejection {
    /// When it arrived.
    pub time: Timestamp,
    /// What was wrong with it.
    pub reason: String,
}

/// A terminal that has connected since the gateway started.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct TabletHealth {
    /// The name that the gateway gave the tablet.
    pub tablet: String,
    /// The locomotive that the tablet is for.
    pub loco: LocoId,
    /// Who carries it, if anyone does.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub person: Option<PersonId>,
    /// Whether its socket is open now.
    pub connected: bool,
    /// When it last connected or was lost.
    pub since: Timestamp,
    /// It runs another build of the app than the gateway serves.
    pub outdated: bool,
    /// As it last reported.
    pub status: TabletStatus,
}
