//! The bodies of the HTTP requests that let people and devices in.
//!
//! Logging in and enrolling set a cookie that scripts cannot read; the browser sends it with every
//! request and with the WebSocket. A refused WebSocket tells a page nothing, so ask
//! `GET /api/session` to learn whether the gateway is away or the browser is not let in.

use serde::{Deserialize, Serialize};

use super::{Identity, Role};
use crate::train::LocoId;
use crate::units::Timestamp;

pub const MIN_PASSWORD_CHARS: usize = 10;

/// The body of every answer from 400 up.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Failure {
    pub error: String,
}

/// The answer to `GET /api/session`, which anyone may ask, and to a login, set-up or enrolment.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Session {
    /// The account that is logged in. At a demo, everyone has one.
    pub account: Option<Identity>,
    /// The tablet that this browser is enrolled as.
    pub tablet: Option<Identity>,
    /// There is no supervisor yet: ask for the set-up code.
    pub needs_setup: bool,
    pub protocol: u32,
    pub build: String,
}

/// `POST /api/setup` makes the first supervisor and logs them in.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Setup {
    /// Printed by the gateway when it starts.
    pub code: String,
    pub name: String,
    pub password: String,
}

/// `POST /api/login`. `POST /api/logout` has no body.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Login {
    pub name: String,
    pub password: String,
}

/// `POST /api/enrol`, from the tablet. Letter case, spaces and dashes do not matter.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Enrol {
    pub code: String,
}

/// The answer to `GET /api/access`: everyone who is let in.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Roster {
    pub accounts: Vec<Account>,
    pub tablets: Vec<Tablet>,
    pub devices: Vec<Device>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Account {
    pub name: String,
    pub role: Role,
}

/// `POST /api/accounts` adds an account, or gives one a new password and role.
/// `DELETE /api/accounts/{name}` removes it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct NewAccount {
    pub name: String,
    pub password: String,
    /// `supervisor` or `viewer`.
    pub role: Role,
}

/// `DELETE /api/tablets/{name}` revokes it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Tablet {
    pub name: String,
    pub loco: LocoId,
    pub enrolled: Timestamp,
    pub revoked: bool,
}

/// `POST /api/tablets` asks for an [`EnrolmentCode`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct NewTablet {
    pub loco: LocoId,
}

/// It enrols one tablet, once.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct EnrolmentCode {
    pub code: String,
    pub loco: LocoId,
    pub expires: Timestamp,
}

/// A client of the embedded broker. `POST /api/devices` adds one, or gives it a new password, and
/// answers with [`Credentials`]. `DELETE /api/devices/{name}` revokes it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Device {
    /// Its MQTT user name.
    pub name: String,
    /// What it may publish as and listen to: `loco/210`, `switch/a`, `detector/C1`, `crossing/C`.
    /// `switch/+` stands for every switch.
    #[serde(default)]
    pub sources: Vec<String>,
    /// It may listen to every topic, as a recorder does.
    #[serde(default)]
    pub reads_all: bool,
}

/// The password is shown this once.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Credentials {
    pub username: String,
    pub password: String,
}
