//! What the gateway and its browsers say to each other, as JSON.
//!
//! A browser opens a WebSocket at [`SOCKET_PATH`] and sends [`ToGateway::Hello`]. The gateway
//! answers with `Welcome`, then `Yard` unless the browser has that version, then a `States` that
//! holds everything, and from then on with changes and heartbeats. Every `now` is on the clock of
//! the gateway's engine, which never steps. [`api`] has the bodies of the HTTP requests.

pub mod api;
pub mod cluster;
pub mod commissioning;
mod duty;
mod health;
mod identity;
pub mod journal;
mod json;
mod to_browser;
mod to_gateway;

pub use self::duty::Duty;
pub use self::health::{Alarm, Health, LastMessage, Rejection, SourceHealth, TabletHealth};
pub use self::identity::{Identity, Peer, Role};
pub use self::json::read_json;
pub use self::to_browser::{Dismissal, ToBrowser, VersionedYard, Welcome};
pub use self::to_gateway::{
    Acknowledgement, CallReceipt, Hello, Link, OfflineEntry, OfflineRecord, Signal, TabletStatus,
    ToGateway,
};
use crate::units::Seconds;

/// Raised whenever an older app could misread a message. `Hello`, `Welcome` and `Dismissed` keep
/// their shape for ever, so that any two versions can tell that they differ.
pub const VERSION: u32 = 1;

/// Where a browser opens its WebSocket.
pub const SOCKET_PATH: &str = "/api/ws";

/// How often the gateway sends [`ToBrowser::Heartbeat`].
pub const HEARTBEAT: Seconds = Seconds(0.25);

/// The gateway closes a socket that sends a longer message.
pub const MAX_BYTES_TO_GATEWAY: usize = 64 * 1024;

/// The most records in one [`ToGateway::Offline`].
pub const MAX_OFFLINE_BATCH: usize = 100;
