//! The driver's emergency stop call, and who is known to have received it.

use serde::{Deserialize, Serialize};

use super::{Command, Terminal, is_due};
use crate::conflict::Kind;
use crate::engine::{Action, EmergencyCall};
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
    fn is_received(&self) -> bool {
        self.by_gateway || !self.by_locos.is_empty()
    }
}

impl Terminal {
    /// Stops the trains near this one, through the gateway and through the peers.
    pub fn call_emergency_stop(&mut self, now: Timestamp) {
        self.orders.call = None;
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
        if receipt.caller == self.loco && self.peers.knows(from) {
            self.note_call_received(from.loco.clone());
        }
    }

    pub(super) fn note_call_received(&mut self, by: LocoId) {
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
        self.orders.call.get_or_insert(Call {
            at,
            by_gateway: false,
            by_locos: Vec::new(),
        });
        self.send_order(id, action);
    }

    pub(super) fn step_emergency(&mut self, now: Timestamp) {
        let Some(local) = &self.local else { return };
        self.orders.call.take_if(|call| {
            call.is_received() && now - call.at > RECEIVED_WITHIN && !local.is_calling_stop()
        });
        if self.gateway.is_onlooker {
            return;
        }
        let alerts = local.engine.alerts();
        let stops = alerts
            .iter()
            .filter(|it| it.conflict.kind == Kind::EmergencyStop);
        let mut callers = stops.filter_map(|it| it.conflict.other.clone()).peekable();
        if callers.peek().is_some() && is_due(&mut self.receipts_sent, RECEIPT_EVERY, now) {
            let receipt = |caller| Command::Send(ToGateway::CallReceipt(CallReceipt { caller }));
            self.commands.extend(callers.map(receipt));
        }
    }
}
