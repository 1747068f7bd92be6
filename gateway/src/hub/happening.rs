//! The seam for everything that follows the engine: the journal, dispatch, and the like.

use std::sync::Arc;

use bytes::Bytes;
use yardwatch_core::alert::AlertChange;
use yardwatch_core::crossing::CrossingChange;
use yardwatch_core::engine::{Action, Event};
use yardwatch_core::protocol::{Acknowledgement, OfflineRecord, Peer};
use yardwatch_core::yard::Yard;

use super::{BrowserId, Live};

/// Something that took place, at [`Live::now`]. Inputs come in the order that the engine had them.
#[derive(Debug, Clone)]
pub enum Happening {
    /// An MQTT message from a device, with the reason if the engine did not take it.
    Message {
        topic: String,
        payload: Bytes,
        retained: bool,
        rejection: Option<String>,
        /// What the engine was given for it.
        events: Vec<Event>,
    },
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
    /// A tablet sends these until `browser` is told `ToBrowser::Recorded`, so some may be repeats.
    Offline {
        browser: BrowserId,
        from: Peer,
        records: Vec<OfflineRecord>,
    },
    /// The engine moved to this yard.
    Yard(Arc<Yard>),
}

/// Runs on the engine's task, and so on the alert path: slow work belongs on another thread,
/// behind a bounded queue. It is dropped when the gateway stops.
pub trait Extension: Send {
    fn observe(&mut self, _happening: &Happening, _live: &mut Live) {}

    /// Called with each heartbeat, and once more before the gateway stops. Everything that the
    /// engine has been told has been observed by then.
    fn tick(&mut self, _live: &mut Live) {}
}
