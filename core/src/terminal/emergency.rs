//! The driver's emergency stop call, and who is known to have received it.

use serde::{Deserialize, Serialize};

use super::{Command, Terminal, is_due};
use crate::alert::Alert;
use crate::conflict::{Conflict, Kind};
use crate::engine::{Action, EmergencyCall};
use crate::locate::{Person, Work};
use crate::protocol::{CallReceipt, Link, Peer, ToGateway};
use crate::train::LocoId;
use crate::units::{Seconds, Timestamp};

/// With a link, a call has this long to be received before the driver is told that it was not.
const RECEIVED_WITHIN: Seconds = Seconds(1.5);
/// Receipts are repeated, since a data channel may lose one.
const RECEIPT_EVERY: Seconds = Seconds(1.0);

/// What has become of this driver's emergency stop call.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum CallStatus {
    /// It has only just gone out.
    Sending,
    /// Nobody has confirmed it.
    NotSent {
        /// It is too old to be sent now, and stays until the driver dismisses it.
        has_lapsed: bool,
    },
    /// Somebody has confirmed it.
    Received {
        /// Whether the gateway has it on record, and so shows it in the control room.
        by_gateway: bool,
        /// The locomotives whose terminals show it.
        by_locos: Vec<LocoId>,
    },
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Call {
    pub at: Timestamp,
    pub by_gateway: bool,
    by_locos: Vec<LocoId>,
}

impl Call {
    fn new(at: Timestamp) -> Self {
        Self {
            at,
            by_gateway: false,
            by_locos: Vec::new(),
        }
    }

    fn is_received(&self) -> bool {
        self.by_gateway || !self.by_locos.is_empty()
    }
}

impl Terminal {
    /// Stops the trains near this one, through the gateway and through the peers.
    pub fn call_emergency_stop(&mut self, now: Timestamp) {
        self.orders.call = None;
        if self.loco.real().is_none() {
            self.orders.call = Some(Call::new(now));
            return self.declare(now, |it| it.called = Some(now));
        }
        self.send_emergency(now);
        self.peers.hurry_beacon();
        // An onlooker may be refused, and so waits for the gateway's answer.
        if let Some(local) = self.local.as_mut().filter(|_| !self.gateway.is_onlooker) {
            local.call_emergency_stop(&self.loco, now);
        }
    }

    /// `None` while the driver has made no call, and once one that was received has ended.
    pub fn call_status(&self, now: Timestamp) -> Option<CallStatus> {
        let call = self.orders.call.as_ref()?;
        let age = (now - call.at).abs();
        Some(if call.is_received() {
            CallStatus::Received {
                by_gateway: call.by_gateway,
                by_locos: call.by_locos.clone(),
            }
        } else if age < RECEIVED_WITHIN && self.link(now) != Link::Alone {
            CallStatus::Sending
        } else {
            CallStatus::NotSent {
                has_lapsed: age >= EmergencyCall::LASTS,
            }
        })
    }

    /// The driver has seen that a call was never sent. One that may yet be sent stays.
    pub fn dismiss_call(&mut self, now: Timestamp) {
        (self.orders.call).take_if(|call| (now - call.at).abs() >= EmergencyCall::LASTS);
    }

    /// Takes a receipt from a data channel.
    pub fn handle_receipt(&mut self, from: &Peer, receipt: &CallReceipt) {
        let is_for_us = match &receipt.person {
            Some(person) => self.carrier.as_ref().is_some_and(|it| it.person == *person),
            None => receipt.caller == self.loco,
        };
        if is_for_us && self.peers.knows(from) {
            self.note_call_received(from.loco.clone());
        }
    }

    pub(super) fn note_call_received(&mut self, by: LocoId) {
        self.note_hold_shown(&by);
        if let Some(call) = self
            .orders
            .call
            .as_mut()
            .filter(|it| !it.by_locos.contains(&by))
        {
            call.by_locos.push(by);
        }
    }

    pub(super) fn send_emergency(&mut self, at: Timestamp) {
        let near = Some(self.loco.clone());
        let (id, action) = (self.orders.next_id(), Action::EmergencyStop { near });
        self.orders.emergency = Some((id, at));
        self.orders.call.get_or_insert(Call::new(at));
        self.send_order(id, action);
    }

    pub(super) fn step_emergency(&mut self, now: Timestamp) {
        let Some(local) = &self.local else { return };
        let is_own = |it: &Person| {
            self.carrier
                .as_ref()
                .is_some_and(|own| own.person == *it.id())
        };
        let is_calling = local.is_calling_stop() || local.engine.people_calling().any(is_own);
        self.orders
            .call
            .take_if(|call| call.is_received() && now - call.at > RECEIVED_WITHIN && !is_calling);
        if self.gateway.is_onlooker {
            return;
        }
        let alerts = local.engine.alerts();
        let receipt = |alert: &&Alert| {
            let Conflict {
                kind,
                other,
                object,
                is_held,
                ..
            } = &alert.conflict;
            // A terminal that is off shift makes no sound, and its driver may not be there.
            (*kind == Kind::EmergencyStop || (*is_held && self.is_on_shift)).then_some(())?;
            let person = object.as_ref().and_then(|it| it.parse().ok());
            let caller = other.clone().or(person.as_ref().map(|_| LocoId::none()))?;
            Some(CallReceipt { caller, person })
        };
        let mut receipts = Vec::from_iter(alerts.iter().filter_map(receipt));
        // Several people share one alert, which names only one of them.
        if receipts.iter().any(|it| it.person.is_some()) {
            let holds = |it: &&Person| it.declaration().work == Work::Between(self.loco.clone());
            let holders = local
                .engine
                .people()
                .filter(holds)
                .map(|it| Some(it.id().clone()));
            receipts.extend(holders.map(|person| CallReceipt {
                caller: LocoId::none(),
                person,
            }));
            receipts.dedup();
        }
        if !receipts.is_empty() && is_due(&mut self.receipts_sent, RECEIPT_EVERY, now) {
            self.commands.extend(
                receipts
                    .into_iter()
                    .map(|it| Command::Send(ToGateway::CallReceipt(it))),
            );
        }
    }
}
