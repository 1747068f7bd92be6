use serde::{Deserialize, Serialize};

use super::{Health, Identity, Peer, Signal};
use crate::alert::Alert;
use crate::engine::Shared;
use crate::locate::Motion;
use crate::plan::Card;
use crate::stop::tune::Tuning;
use crate::units::Timestamp;
use crate::yard::YardFile;

/// What the gateway sends.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ToBrowser {
    Welcome(Welcome),
    /// The last message before the gateway closes the socket.
    Dismissed(Dismissal),
    /// Start a new engine on this yard. A complete `States` follows.
    Yard(Box<VersionedYard>),
    /// For the browser's engine, in order. When `complete`, the gateway knows nothing else.
    States {
        now: Timestamp,
        complete: bool,
        shared: Vec<Shared>,
    },
    /// Sent by the task that runs the engine, so it proves that the engine is judging. While
    /// `broker` is false no positions reach the gateway, and the link counts as lost.
    Heartbeat {
        now: Timestamp,
        broker: bool,
    },
    /// The answer to `Act`.
    Acted {
        id: u32,
        refusal: Option<String>,
    },
    /// To a terminal: these offline records are on the gateway's disk.
    Recorded(Vec<u64>),
    /// To terminals, on joining and on each change: the other terminals now connected to the
    /// gateway. One that has left the list may still be there on its data channel.
    Peers(Vec<Peer>),
    /// To terminals, on joining and on each change: the name of every revoked tablet. Close their
    /// channels.
    Revoked(Vec<String>),
    /// To a terminal. `from` is set by the gateway, not by the sender.
    Signal {
        from: Peer,
        signal: Signal,
    },
    /// To a terminal, on joining and on each change: its driver's job card, if it has one.
    Job(Option<Box<Card>>),
    /// To a terminal, for stopping: each reading of its own wheels, and what has been learned of
    /// its brakes.
    Motion {
        motion: Motion,
        tuning: Option<Tuning>,
    },
    /// To the control room, on each change and twice a second: every live alert, worst first.
    Alerts {
        now: Timestamp,
        alerts: Vec<Alert>,
    },
    /// To the control room, once a second.
    Health(Health),
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Welcome {
    pub protocol: u32,
    /// The build of the app that the gateway serves.
    pub build: String,
    pub yard_version: String,
    pub now: Timestamp,
    pub identity: Identity,
    /// How other terminals know this one. None for a browser that only watches.
    pub peer: Option<Peer>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Dismissal {
    /// The app is of another protocol version, and must be loaded anew.
    Outdated,
    /// The tablet was revoked, or the login has ended.
    Revoked,
    /// A tablet asked for another locomotive than its own, or for the control room.
    Forbidden,
    /// The gateway has too many browsers, or this one sent too much. Try again later.
    Busy,
    Stopping,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct VersionedYard {
    /// A digest of the file, so the same yard has the same version on every gateway.
    pub version: String,
    pub file: YardFile,
}
