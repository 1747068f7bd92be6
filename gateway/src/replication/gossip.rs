//! Messages between gateways that are not kept.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use yardwatch_core::crossing::CrossingChange;
use yardwatch_core::plan::Card;
use yardwatch_core::protocol::cluster::GatewayHealth;
use yardwatch_core::protocol::{Peer, Signal, TabletHealth};
use yardwatch_core::train::LocoId;
use yardwatch_core::units::Timestamp;

use super::order::Order;
use crate::access::LoginChange;

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Gossip {
    Presence(Presence),
    Terminals(Terminals),
    /// A device's message that only the sender has heard. `count` shows whether one was lost.
    Heard {
        from: String,
        count: u64,
        topic: String,
        payload: String,
        retained: bool,
    },
    /// One that the sender has carried out already, and will put in the log when it can.
    Order(Box<Order>),
    /// The log has a new entry.
    Appended,
    /// From the leader.
    Cards(BTreeMap<LocoId, Card>),
    Signal {
        from: Peer,
        to: Peer,
        signal: Signal,
    },
    Login(LoginChange),
}

/// Four times a second.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Presence {
    pub health: GatewayHealth,
    pub now: Timestamp,
    pub needs_state: bool,
    /// How many devices' messages it has passed on.
    pub passed_on: u64,
    /// As it commands them, if it leads.
    pub crossings: Vec<CrossingChange>,
}

/// Those that are connected to the gateway at `address`.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Terminals {
    pub address: String,
    pub peers: Vec<Peer>,
    pub tablets: Vec<TabletHealth>,
}
