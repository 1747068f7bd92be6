//! A command on its way through the log, and a gateway's own standing with that log.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use yardwatch_core::engine::{Action, EmergencyCall};
use yardwatch_core::language::TypedReason;
use yardwatch_core::units::Timestamp;

use crate::command::Command;

/// The log is read four times a second.
const QUORUM_LOST_AFTER: Duration = Duration::from_secs(2);
/// More than ever come between an order and its second copy.
const MAX_ADMITTED: usize = 8192;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Order {
    /// Random. An order that arrives twice is carried out once.
    pub id: u64,
    pub time: Timestamp,
    pub command: Command,
    pub author: Option<String>,
    /// It came from a driver's or a person's terminal.
    pub is_from_terminal: bool,
    /// The gateway that was given it carried it out without waiting for the log.
    #[serde(default)]
    pub is_done: bool,
}

impl Order {
    pub fn new(command: Command, author: Option<String>, time: Timestamp) -> Self {
        let id = getrandom::u64().expect("the system has random numbers");
        Self {
            id,
            time,
            command,
            author,
            is_from_terminal: false,
            is_done: false,
        }
    }

    /// Whether it is carried out and confirmed at once, even with no quorum.
    pub fn is_urgent(&self) -> bool {
        matches!(
            self.command,
            Command::Action(Action::EmergencyStop { .. } | Action::Declare { .. })
                | Command::Acknowledgement(_)
                | Command::SubjectAcknowledgement(_)
        )
    }

    /// A late stop would stop the trains anew, and a late acknowledgement would silence another alert.
    pub fn has_lapsed(&self, now: Timestamp) -> bool {
        match self.command {
            Command::Action(Action::EmergencyStop { .. }) => now - self.time > EmergencyCall::LASTS,
            Command::Acknowledgement(_) | Command::SubjectAcknowledgement(_) => {
                (now - self.time).0 > 5.0
            }
            _ => false,
        }
    }
}

/// The ids of the latest orders that were carried out or refused, newest first.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct AdmittedOrders(VecDeque<u64>);

impl AdmittedOrders {
    /// Tells whether `id` is new.
    pub fn insert(&mut self, id: u64) -> bool {
        let is_new = !self.0.contains(&id);
        if is_new {
            self.0.push_front(id);
            self.0.truncate(MAX_ADMITTED);
        }
        is_new
    }
}

#[derive(Debug, Clone, Default)]
pub struct Standing {
    pub lease_until: Option<Instant>,
    /// When it had last carried out all that the log holds.
    pub caught_up_at: Option<Instant>,
    /// It is waiting for the leader to write down the state of the works.
    pub needs_state: bool,
    /// Why it could not follow the log at its last try.
    pub trouble: Option<TypedReason>,
}

impl Standing {
    pub fn is_leader(&self) -> bool {
        self.lease_until.is_some_and(|until| Instant::now() < until)
    }

    pub fn has_quorum(&self) -> bool {
        self.caught_up_at
            .is_some_and(|at| at.elapsed() < QUORUM_LOST_AFTER)
    }
}
