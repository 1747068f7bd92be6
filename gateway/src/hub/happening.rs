//! The seam for everything that follows the engine: the journal, dispatch, and the like.

use std::sync::Arc;

use bytes::Bytes;
use yardwatch_core::alert::AlertChange;
use yardwatch_core::crossing::CrossingChange;
use yardwatch_core::engine::{Action, Event};
use yardwatch_core::protocol::{Acknowledgement, OfflineRecord, Peer, ToBrowser};
use yardwatch_core::yard::Yard;

use super::{BrowserId, Live};

/// Something that took place, at [`Live::now`]. Inputs come in the order that the engine had them.
#[derive(Debug, Clone)]
pub enum Happening {
    Message(Received),
    /// An order that the engine took.
    Action {
        action: Action,
        author: String,
    },
    Acknowledged {
        alert: Acknowledgement,
        author: String,
    },
    /// A supervisor changed who is let in.
    Access {
        change: String,
        author: String,
    },
    Alert(AlertChange),
    Crossing(CrossingChange),
    /// A tablet sends these until it has a receipt for them, so some may be repeats.
    Offline {
        from: Peer,
        records: Vec<OfflineRecord>,
    },
    /// A browser is owed this, once all that has happened so far is on the disk.
    Owed(Receipt),
    /// The engine moved to this yard.
    Yard(Arc<Yard>),
}

impl Happening {
    /// Whether the gateway tells of it over MQTT.
    pub(super) fn is_published(&self) -> bool {
        matches!(self, Self::Alert(_) | Self::Crossing(_))
    }

    pub(super) fn log(&self) {
        match self {
            Self::Action { action, author } => tracing::info!(author, ?action, "order"),
            Self::Alert(change) => {
                let other = change.other.as_ref().map(|other| other.as_str());
                let to = change.level.as_str();
                tracing::info!(loco = %change.loco, other, kind = ?change.kind, to, "alert");
            }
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

/// The word that lets a browser forget what it sent.
#[derive(Debug, Clone)]
pub struct Receipt {
    pub browser: BrowserId,
    pub message: ToBrowser,
}

/// What the engine is given when `author` acknowledges `alert`.
pub fn acknowledgement(alert: &Acknowledgement, author: &str) -> Event {
    Event::Acknowledge {
        loco: alert.loco.clone(),
        kind: alert.kind,
        other: alert.other.clone(),
        by: author.into(),
    }
}

/// Runs on the engine's task, and so on the alert path: slow work belongs on another thread,
/// behind a bounded queue. It is dropped when the gateway stops.
pub trait Extension: Send {
    fn observe(&mut self, _happening: &Happening, _live: &mut Live) {}

    /// Called with each heartbeat, and once more before the gateway stops. Everything that the
    /// engine has been told has been observed by then.
    fn tick(&mut self, _live: &mut Live) {}
}
