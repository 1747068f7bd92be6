//! The gateway as an MQTT client, and the broker that it brings along unless the plant has one.

mod address;
mod broker;
mod client;
mod doorkeeper;
mod outbox;
mod retained;
mod rights;

pub use self::address::outside_broker;
pub use self::broker::Broker;
pub use self::client::{Client, Incoming};
pub use self::outbox::Outbox;
pub use self::rights::{check_source, source_of};
