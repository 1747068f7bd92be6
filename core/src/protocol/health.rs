//! The health of the gateway and of everything that connects to it.

use serde::{Deserialize, Serialize};

use super::TabletStatus;
use crate::train::LocoId;
use crate::units::Timestamp;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Health {
    pub now: Timestamp,
    pub alarms: Vec<Alarm>,
    pub sources: Vec<SourceHealth>,
    pub tablets: Vec<TabletHealth>,
}

/// A fault of the gateway itself, for as long as it lasts.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Alarm {
    /// `broker`, `clock`, `certificate` or `journal`.
    pub subject: String,
    pub since: Timestamp,
    pub detail: String,
}

/// One sender of MQTT messages.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct SourceHealth {
    /// Its part of the topic: `loco/210`, `switch/a` or `detector/C1`.
    pub source: String,
    pub last_accepted: Option<Timestamp>,
    pub accepted: u64,
    pub rejected: u64,
    pub last_rejection: Option<Rejection>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Rejection {
    pub time: Timestamp,
    pub reason: String,
}

/// A terminal that has connected since the gateway started.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct TabletHealth {
    pub tablet: String,
    pub loco: LocoId,
    pub connected: bool,
    /// When it last connected or was lost.
    pub since: Timestamp,
    /// It runs another build of the app than the gateway serves.
    pub outdated: bool,
    pub status: TabletStatus,
}
