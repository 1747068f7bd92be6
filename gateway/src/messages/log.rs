//! Logs: JSON Lines, a message a line, as `mosquitto_sub -F %j` or `%J` writes them.
//!
//! A log may also hold what no device can say, under `yardwatch/log/`, so that a span of the
//! journal replays to the same alerts. The live [`Decoder`] does not know those topics.

use std::fmt;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use yardwatch_core::engine::Event;
use yardwatch_core::units::{Seconds, Timestamp};

use super::{Decoder, Message, Rejection, encode};

/// Room for the snapshot of a large fleet.
pub const MAX_LINE_BYTES: usize = 16 * 1024 * 1024;

const ACTION: &str = "yardwatch/log/action";
/// Any other event, such as an acknowledgement, in the engine's own form.
const EVENT: &str = "yardwatch/log/event";
const SNAPSHOT: &str = "yardwatch/log/snapshot";

/// One line of a log. It prints without the newline.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Line {
    /// When the message arrived.
    pub time: Timestamp,
    pub message: Message,
}

/// What a line holds for the engine.
#[derive(Debug, Clone, PartialEq)]
pub enum Entry {
    Events(Vec<Event>),
    /// The engine's whole state, as JSON, to go on from.
    Snapshot(String),
}

#[derive(Deserialize)]
struct Written {
    tst: Value,
    topic: String,
    /// Null when the message was empty.
    #[serde(default)]
    payload: Value,
    #[serde(default)]
    retain: Value,
}

impl Line {
    pub fn parse(text: &str) -> Result<Self, Rejection> {
        Rejection::unless_within(text.len(), MAX_LINE_BYTES)?;
        let written: Written = serde_json::from_str(text)?;
        let payload = match written.payload {
            Value::Null => String::new(),
            Value::String(text) => text,
            value => value.to_string(),
        };
        Ok(Self {
            time: arrival(&written.tst)?,
            message: Message {
                topic: written.topic,
                payload,
                retained: written.retain == 1 || written.retain == true,
            },
        })
    }

    /// The line for any event at all.
    pub fn of_event(time: Timestamp, event: &Event) -> serde_json::Result<Self> {
        match (encode(event), event) {
            (Some(message), _) => Ok(Self { time, message }),
            (None, Event::Action(action)) => Self::of_json(time, ACTION, action),
            (None, event) => Self::of_json(time, EVENT, event),
        }
    }

    pub fn of_snapshot(time: Timestamp, snapshot: &impl Serialize) -> serde_json::Result<Self> {
        Self::of_json(time, SNAPSHOT, snapshot)
    }

    fn of_json(time: Timestamp, topic: &str, payload: &impl Serialize) -> serde_json::Result<Self> {
        let message = Message {
            topic: topic.into(),
            payload: serde_json::to_string(payload)?,
            retained: false,
        };
        Ok(Self { time, message })
    }

    pub fn decode(&self, decoder: &mut Decoder) -> Result<Entry, Rejection> {
        let Message {
            topic,
            payload,
            retained,
        } = &self.message;
        Ok(Entry::Events(match topic.as_str() {
            SNAPSHOT => return Ok(Entry::Snapshot(payload.clone())),
            ACTION => vec![Event::Action(serde_json::from_str(payload)?)],
            EVENT => vec![serde_json::from_str(payload)?],
            _ => decoder.decode(topic, payload.as_bytes(), *retained, self.time)?,
        }))
    }
}

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Message {
            topic,
            payload,
            retained,
        } = &self.message;
        let topic = Value::from(topic.as_str());
        write!(f, r#"{{"tst":"{}","topic":{topic},"#, self.time)?;
        if *retained {
            f.write_str(r#""retain":1,"#)?;
        }
        let is_object = payload.starts_with('{')
            && !payload.contains(['\r', '\n'])
            && serde_json::from_str::<serde::de::IgnoredAny>(payload).is_ok();
        if is_object {
            write!(f, r#""payload":{payload}}}"#)
        } else {
            write!(f, r#""payload":{}}}"#, Value::from(payload.as_str()))
        }
    }
}

/// Mosquitto 1 writes seconds since 1970. Mosquitto 2.0 writes local time, a stray `Z`, and then
/// the true offset.
fn arrival(tst: &Value) -> Result<Timestamp, Rejection> {
    if let Some(seconds) = tst.as_f64().filter(|seconds| (0.0..1e11).contains(seconds)) {
        return Ok(Timestamp::default() + Seconds(seconds));
    }
    let text = tst.as_str().map_or_else(|| tst.to_string(), String::from);
    Ok(text.replace("Z+", "+").replace("Z-", "-").parse()?)
}
