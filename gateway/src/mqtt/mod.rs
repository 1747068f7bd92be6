//! The gateway as an MQTT client, and the broker that it brings along unless the plant has one.

mod address;
mod broker;
mod client;
mod hooks;
mod incoming;
mod outbox;
mod probe;
mod retained;
mod rights;
mod router;

pub use self::address::outside_broker;
pub use self::broker::Broker;
pub use self::client::Client;
pub use self::hooks::ReportRefusal;
pub use self::incoming::{Incoming, Origin};
pub use self::outbox::Outbox;
