//! Which of a device's consist messages reach the register: not repeats, and not a flood.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::train::{Consist, LocoId};
use crate::units::{Seconds, Timestamp};

/// A device may change its consist this many times in quick succession, and then once in each
/// [`STEADY_AFTER`]. No crew couples faster.
const QUICK_CHANGES: f64 = 8.0;
/// A consist that kept changing is believed again once it has stayed the same for this long.
const STEADY_AFTER: Seconds = Seconds(5.0);

/// A consist, with the numbers of as many of its cars as were given.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct ConsistMessage {
    pub consist: Consist,
    pub torpedoes: Vec<String>,
    pub retained: bool,
    /// Whether the numbers differ from those of the message before.
    pub has_new_numbers: bool,
}

impl ConsistMessage {
    pub fn new(consist: Consist, torpedoes: Vec<String>, retained: bool) -> Self {
        Self {
            consist,
            has_new_numbers: !torpedoes.is_empty(),
            torpedoes,
            retained,
        }
    }
}

/// What is to be done with a message.
pub(crate) enum Verdict {
    /// It says what the one before said.
    Repeat(ConsistMessage),
    Take(ConsistMessage),
    /// The consist keeps changing. The last message is taken when it has stopped.
    Wait,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct Sender {
    last: ConsistMessage,
    changed: Timestamp,
    /// The recent changes, less one for each [`STEADY_AFTER`] since.
    recent: f64,
}

/// The last message of each locomotive's device.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct ConsistMessages {
    senders: BTreeMap<LocoId, Sender>,
    waiting: Vec<LocoId>,
}

impl ConsistMessages {
    pub fn hear(&mut self, loco: &LocoId, mut message: ConsistMessage, now: Timestamp) -> Verdict {
        let mut recent = 0.0;
        let mut is_waiting = self.waiting.contains(loco);
        if let Some(sender) = self.senders.get(loco) {
            message.has_new_numbers = sender.last.torpedoes != message.torpedoes;
            if sender.last.consist == message.consist && !message.has_new_numbers {
                return if is_waiting {
                    Verdict::Wait
                } else {
                    Verdict::Repeat(message)
                };
            }
            recent = (sender.recent - (now - sender.changed) / STEADY_AFTER).max(0.0);
        }
        if recent >= QUICK_CHANGES && !is_waiting {
            self.waiting.push(loco.clone());
            is_waiting = true;
        }
        let sender = Sender {
            last: message.clone(),
            changed: now,
            recent: (recent + 1.0).min(QUICK_CHANGES + 1.0),
        };
        self.senders.insert(loco.clone(), sender);
        if is_waiting {
            Verdict::Wait
        } else {
            Verdict::Take(message)
        }
    }

    /// The last message of a device that has stopped changing it.
    pub fn next_steady(&mut self, now: Timestamp) -> Option<(LocoId, ConsistMessage)> {
        let is_steady = |loco| {
            let sender = self.senders.get(loco);
            sender.is_none_or(|sender| now - sender.changed >= STEADY_AFTER)
        };
        let loco = (self.waiting).remove(self.waiting.iter().position(is_steady)?);
        let last = self.senders.get(&loco)?.last.clone();
        Some((loco, last))
    }

    pub fn forget(&mut self, loco: &LocoId) {
        self.senders.remove(loco);
        self.waiting.retain(|waiting| waiting != loco);
    }
}
