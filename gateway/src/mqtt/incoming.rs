//! A device's message on its way to the engine, whether or not it came by MQTT.

use std::time::Instant;

use bytes::Bytes;

/// So much of a message is kept, to be shown to whoever is connecting its device.
const MAX_SHOWN_BYTES: usize = 600;

#[derive(Debug)]
pub struct Incoming {
    pub topic: String,
    pub payload: Bytes,
    pub retained: bool,
    pub arrived: Instant,
    /// How many before it on this topic were dropped for coming too fast.
    pub shed: u64,
    /// `None` if it came on `topic`, as `payload`.
    pub origin: Option<Origin>,
    /// Every gateway of a cluster has it, so it is not passed on.
    pub is_shared: bool,
}

/// How a message arrived.
#[derive(Debug, Clone)]
pub struct Origin {
    /// A topic, or a connection.
    pub via: String,
    /// A copy of its start, because a slice would hold the whole of a client's buffer.
    pub raw: Vec<u8>,
}

impl Origin {
    pub fn new(via: String, raw: &[u8]) -> Self {
        let raw = raw[..raw.len().min(MAX_SHOWN_BYTES)].into();
        Self { via, raw }
    }
}

impl Incoming {
    /// One that has just arrived in some other way, and is to count as if it had come on `topic`.
    pub fn by(origin: Origin, topic: String, payload: Bytes) -> Self {
        Self {
            topic,
            payload,
            retained: false,
            arrived: Instant::now(),
            shed: 0,
            origin: Some(origin),
            is_shared: false,
        }
    }
}
