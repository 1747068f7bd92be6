use serde::{Deserialize, Serialize};

use super::{Health, Identity, Peer, Signal};
use crate::alert::Alert;
use crate::engine::Shared;
use crate::locate::Motion;
use crate::plan::Card;
use crate::stop::tune::Tuning;
use crate::train::LocoId;
use crate::units::Timestamp;
use crate::yard::YardFile;

/// What the gateway sends.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ToBrowser {
    /// The answer to `Hello`.
    Welcome(Welcome),
    /// The last message before the gateway closes the socket.
    Dismissed(Dismissal),
    /// Start a new engine on this yard. A complete `States` follows.
    Yard(Box<VersionedYard>),
    /// For the browser's engine, in order. When `complete`, the gateway knows nothing else.
    States {
        /// By the clock of the gateway's engine.
        now: Timestamp,
        /// These are all the states that the gateway has, and not only its changes.
        complete: bool,
        /// To be given to the engine in this order.
        shared: Vec<Shared>,
    },
    /// Sent by the task that runs the engine, so it proves that the engine is judging. While
    /// `broker` is false no positions reach the gateway, and the link counts as lost.
    Heartbeat {
        /// By the clock of the gateway's engine.
        now: Timestamp,
        /// Whether the gateway is connected to its MQTT broker.
        broker: bool,
    },
    /// The answer to `Act`.
    Acted {
        /// That of the `Act` that this answers.
        id: u32,
        /// Why the order was not carried out; `None` if it was.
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
        /// The terminal that sent it.
        from: Peer,
        /// The offer, answer or candidate.
        signal: Signal,
    },
    /// To the terminal that called an emergency stop: this locomotive's terminal shows it.
    CallReceived(LocoId),
    /// To a terminal, on joining and on each change: its driver's job card, if it has one.
    Job(Option<Box<Card>>),
    /// To a terminal, for stopping: each reading of its own wheels, and what has been learned of
    /// its brakes.
    Motion {
        /// The latest reading of the wheels and controls.
        motion: Motion,
        /// `None` until enough stops have been recorded.
        tuning: Option<Tuning>,
    },
    /// To the control room, on each change and twice a second: every live alert, worst first.
    Alerts {
        /// By the clock of the gateway's engine.
        now: Timestamp,
        /// The most urgent first.
        alerts: Vec<Alert>,
    },
    /// To the control room, once a second.
    Health(Health),
}

impl ToBrowser {
    /// Its sentences in English. For each, in this order, the message's JSON has a typed reason in
    /// a further field, `reasons`. An older app ignores a field, but hangs up on an unknown message.
    pub fn sentences_mut(&mut self) -> Vec<&mut String> {
        match self {
            Self::Acted { refusal, .. } => refusal.iter_mut().collect(),
            Self::Health(health) => health.alarms.iter_mut().map(|it| &mut it.detail).collect(),
            _ => Vec::new(),
        }
    }
}

/// The gateway's first message on a socket.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Welcome {
    /// The gateway's [`VERSION`](super::VERSION).
    pub protocol: u32,
    /// The build of the app that the gateway serves.
    pub build: String,
    /// The version of the yard that is live.
    pub yard_version: String,
    /// By the clock of the gateway's engine.
    pub now: Timestamp,
    /// Who the gateway takes this browser to be.
    pub identity: Identity,
    /// How other terminals know this one. None for a browser that only watches.
    pub peer: Option<Peer>,
}

/// Why the gateway closes a socket.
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
    /// The gateway is shutting down.
    Stopping,
}

/// A yard file, with the version that names it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct VersionedYard {
    /// A digest of the file, so the same yard has the same version on every gateway.
    pub version: String,
    /// A browser checks it again before use.
    pub file: YardFile,
}
