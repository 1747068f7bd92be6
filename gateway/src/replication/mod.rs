//! What the gateways of a cluster say to each other through NATS.
//!
//! The [`Log`] is a JetStream stream, which NATS replicates. [`Gossip`] is sent once and may be lost,
//! and needs no quorum.

mod gossip;
mod log;
mod order;

pub use self::gossip::{Gossip, Presence, Terminals};
pub use self::log::{LeaderEntry, Log, Stored, Subject};
pub use self::order::{AdmittedOrders, Order, Standing};
