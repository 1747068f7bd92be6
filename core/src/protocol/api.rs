//! The bodies of the HTTP requests that let people and devices in.
//!
//! Logging in and enrolling set a cookie that scripts cannot read; the browser sends it with every
//! request and with the WebSocket. A refused WebSocket tells a page nothing, so ask
//! `GET /api/session` to learn whether the gateway is away or the browser is not let in.

use serde::{Deserialize, Serialize};

use super::{Identity, Role};
use crate::train::{LocoId, PersonId};
use crate::units::Timestamp;

/// A shorter password is refused.
pub const MIN_PASSWORD_CHARS: usize = 10;

/// The body of every answer from 400 up.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Failure {
    /// What went wrong, as a sentence for the user.
    pub error: String,
}

/// The answer to `GET /api/session`, which anyone may ask, and to a login, set-up or enrolment.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Session {
    /// The account that is logged in. At a demo, everyone has one.
    pub account: Option<Identity>,
    /// The tablet that this browser is enrolled as.
    pub tablet: Option<Identity>,
    /// There is no supervisor yet: ask for the set-up code.
    pub needs_setup: bool,
    /// The gateway's [`VERSION`](super::VERSION).
    pub protocol: u32,
    /// The build of the app that the gateway serves.
    pub build: String,
}

impl Session {
    /// Whether its account may open any locomotive's terminal.
    pub fn sees_any_terminal(&self) -> bool {
        self.account.iter().any(Identity::sees_control_room)
    }
}

/// `POST /api/setup` makes the first supervisor and logs them in.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Setup {
    /// Printed by the gateway when it starts.
    pub code: String,
    /// The name to log in with.
    pub name: String,
    /// At least [`MIN_PASSWORD_CHARS`] characters.
    #[cfg_attr(feature = "schema", schemars(length(min = MIN_PASSWORD_CHARS)))]
    pub password: String,
}

/// `POST /api/login`. `POST /api/logout` has no body.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Login {
    /// The name to log in with.
    pub name: String,
    /// As it was typed.
    pub password: String,
}

/// `POST /api/enrol`, from the tablet. Letter case, spaces and dashes do not matter.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Enrol {
    /// From an [`EnrolmentCode`].
    pub code: String,
}

/// The answer to `GET /api/access`: everyone who is let in.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Roster {
    /// Of every role.
    pub accounts: Vec<Account>,
    /// Those that have been revoked are listed too.
    pub tablets: Vec<Tablet>,
    /// The clients of the embedded broker.
    pub devices: Vec<Device>,
}

/// A person or a program that may log in.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Account {
    /// The name to log in with.
    pub name: String,
    /// What they may see and do.
    pub role: Role,
}

/// `POST /api/accounts` adds an account, or gives one a new password and role.
/// `DELETE /api/accounts/{name}` removes it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct NewAccount {
    /// The name to log in with.
    pub name: String,
    /// At least [`MIN_PASSWORD_CHARS`] characters.
    #[cfg_attr(feature = "schema", schemars(length(min = MIN_PASSWORD_CHARS)))]
    pub password: String,
    /// `supervisor`, `viewer` or `mes`.
    pub role: Role,
}

/// `DELETE /api/tablets/{name}` revokes it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Tablet {
    /// The name that the gateway gave the tablet.
    pub name: String,
    /// The locomotive that the tablet is for.
    pub loco: LocoId,
    /// The person that a phone is for. Its `loco` is then `(none)`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub person: Option<PersonId>,
    /// When its code was used.
    pub enrolled: Timestamp,
    /// It is no longer let in.
    pub revoked: bool,
}

/// `POST /api/tablets` asks for an [`EnrolmentCode`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct NewTablet {
    /// The locomotive that the tablet is for.
    pub loco: LocoId,
}

/// `POST /api/phones` asks for an [`EnrolmentCode`]. The phone is then listed among the tablets.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct NewPhone {
    /// Who carries it.
    pub person: PersonId,
}

/// It enrols one tablet or phone, once.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct EnrolmentCode {
    /// To be typed on the tablet.
    pub code: String,
    /// The locomotive that the tablet is for.
    pub loco: LocoId,
    /// The person that a phone is for. Its `loco` is then `(none)`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub person: Option<PersonId>,
    /// It is refused after this.
    pub expires: Timestamp,
}

/// A client of the embedded broker. `POST /api/devices` adds one, or gives it a new password, and
/// answers with [`Credentials`]. `DELETE /api/devices/{name}` revokes it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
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
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Credentials {
    /// For the device's MQTT connection.
    pub username: String,
    /// The gateway cannot show it again.
    pub password: String,
}

/// `POST /api/password` changes the caller's own password, and nothing else of the account.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct NewPassword {
    /// The present one.
    pub old: String,
    /// At least [`MIN_PASSWORD_CHARS`] characters.
    #[cfg_attr(feature = "schema", schemars(length(min = MIN_PASSWORD_CHARS)))]
    pub new: String,
}
