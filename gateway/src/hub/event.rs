//! What the engine's task tells the parts that follow it, such as the journal.

use std::sync::Arc;

use bytes::Bytes;
use yardwatch_core::alert::{Alert, AlertChange};
use yardwatch_core::conflict::Subject;
use yardwatch_core::crossing::CrossingChange;
use yardwatch_core::engine::{Action, Event, PersonAlertChange};
use yardwatch_core::protocol::journal::{AlarmRecord, TabletRecord};
use yardwatch_core::protocol::{OfflineRecord, Peer, ToBrowser};
use yardwatch_core::register::Cycle;
use yardwatch_core::report::Acknowledger;

use super::BrowserId;
use crate::command::{Command, YardCommand};

/// Something that took place, at the engine's present time. Inputs come in the order that the engine had them.
#[derive(Debug, Clone)]
pub enum HubEvent {
    Message(Received),
    /// A command that has taken effect. It has no author if no person or program gave it.
    Command {
        command: Arc<Command>,
        author: Option<String>,
        /// The id of its order, in a cluster.
        serial: Option<u64>,
    },
    /// The engine has been replaced by another gateway's, on this yard.
    Adopted(YardCommand),
    /// Devices' messages to another gateway may not have been passed on.
    MessagesLost,
    Alert(AlertChange),
    PersonAlert(PersonAlertChange),
    /// It follows the command, and says whose acknowledgement that was.
    Acknowledged {
        alert: Box<Alert>,
        subject: Subject,
        who: Acknowledger,
        by: String,
    },
    Crossing(CrossingChange),
    /// The register's entry of this name may have changed.
    Torpedo(String),
    Cycle(Box<Cycle>),
    Alarm(AlarmRecord),
    Tablet(TabletRecord),
    /// A tablet sends these until it has a receipt for them, so some may be repeats.
    Offline {
        from: Peer,
        records: Vec<OfflineRecord>,
    },
    /// A reply for a browser, to be sent once all that has happened so far is on the disk.
    PendingReply(Receipt),
}

impl HubEvent {
    /// Whether the gateway tells of it over MQTT.
    pub(super) fn is_published(&self) -> bool {
        matches!(
            self,
            Self::Alert(_) | Self::PersonAlert(_) | Self::Crossing(_)
        )
    }

    pub(super) fn log(&self) {
        match self {
            Self::Command {
                command, author, ..
            } => match &**command {
                Command::Action(Action::ReportCars { .. }) => {
                    tracing::info!(author, cars = %command.describe().1, "order");
                }
                Command::Action(action) => tracing::info!(author, ?action, "order"),
                Command::Acknowledgement(_)
                | Command::SubjectAcknowledgement(_)
                | Command::Stop(_)
                | Command::PlanProgress(_)
                | Command::Dispatch(_)
                | Command::Duty(_)
                | Command::Note(_)
                | Command::Hold(_) => {}
                Command::Yard(_) | Command::Plan(_) | Command::Access(_) | Command::EndHold(_) => {
                    let (subject, command) = command.describe();
                    tracing::info!(author, subject, %command, "command");
                }
            },
            Self::Alert(change) => {
                let other = change.other.as_ref().map(|other| other.as_str());
                let to = change.level.as_str();
                tracing::info!(loco = %change.loco, other, kind = ?change.kind, to, "alert");
            }
            Self::PersonAlert(PersonAlertChange { person, change }) => {
                let to = change.level.as_str();
                tracing::info!(%person, other = %change.loco, kind = ?change.kind, to, "alert");
            }
            Self::Alarm(AlarmRecord { subject, reason }) => match reason {
                Some(detail) => tracing::error!(subject, %detail, "alarm"),
                None => tracing::info!(subject, "alarm over"),
            },
            Self::Crossing(change) => {
                let (mode, warning) = (change.mode.as_str(), change.warning);
                tracing::info!(id = change.crossing, mode, warning, "crossing");
            }
            _ => {}
        }
    }
}

/// An MQTT message from a device.
#[derive(Debug, Clone, Default)]
pub struct Received {
    pub topic: String,
    pub payload: Bytes,
    pub retained: bool,
    /// Why the engine did not take it.
    pub rejection: Option<String>,
    /// What the engine was given for it.
    pub events: Vec<Event>,
}

/// A reply that lets a browser forget what it sent.
#[derive(Debug, Clone)]
pub struct Receipt {
    pub browser: BrowserId,
    pub message: ToBrowser,
}
