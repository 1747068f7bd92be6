//! A tally for each sender of MQTT messages.

use std::collections::BTreeMap;

use yardwatch_core::engine::Event;
use yardwatch_core::protocol::{LastMessage, Rejection, SourceHealth};
use yardwatch_core::units::{Seconds, Timestamp};

use crate::messages;
use crate::mqtt::Origin;

/// Senders past this many share one tally.
const MAX_SOURCES: usize = 4096;
const OVERFLOW: &str = "others";
const MAX_NAME_CHARS: usize = 80;
const MAX_REASON_CHARS: usize = 200;
/// One broken device must not fill the log.
const LOG_PAUSE: Seconds = Seconds(10.0);

#[derive(Debug, Default)]
pub struct Sources(BTreeMap<String, Tally>);

#[derive(Debug, Default)]
struct Tally {
    health: SourceHealth,
    logged: Option<Timestamp>,
    heard: Option<Heard>,
}

/// A source's last message. It is put into words only when somebody asks.
#[derive(Debug, Clone)]
pub struct Heard {
    source: String,
    time: Timestamp,
    origin: Origin,
    /// From an earlier message if this one gave none, as most of a receiver's sentences do not.
    event: Option<Event>,
    rejection: Option<String>,
}

impl From<Heard> for LastMessage {
    fn from(
        Heard {
            source,
            time,
            origin,
            event,
            rejection,
        }: Heard,
    ) -> Self {
        let understood = event.as_ref().and_then(messages::encode);
        Self {
            source,
            time,
            via: origin.via,
            raw: String::from_utf8_lossy(&origin.raw).trim_end().into(),
            understood: understood.map(|it| it.payload).unwrap_or_default(),
            rejection,
        }
    }
}

impl Sources {
    pub fn accept(&mut self, source: &str, now: Timestamp) {
        let health = &mut self.tally(source).health;
        health.accepted += 1;
        health.last_accepted = Some(now);
    }

    pub fn reject(&mut self, source: &str, messages: u64, reason: &str, now: Timestamp) {
        let Tally { health, logged, .. } = self.tally(source);
        let reason = shorten(reason, MAX_REASON_CHARS);
        health.rejected += messages;
        health.last_rejection = Some(Rejection {
            time: now,
            reason: reason.into(),
        });
        if logged.is_none_or(|logged| now - logged >= LOG_PAUSE) {
            *logged = Some(now);
            tracing::warn!(
                source = health.source,
                reason,
                so_far = health.rejected,
                "rejected a message"
            );
        }
    }

    pub fn hear(
        &mut self,
        source: &str,
        origin: Origin,
        event: Option<&Event>,
        rejection: Option<String>,
        time: Timestamp,
    ) {
        let Tally { health, heard, .. } = self.tally(source);
        let (source, earlier) = heard
            .take()
            .map_or_else(|| (health.source.clone(), None), |it| (it.source, it.event));
        let event = event.cloned().or(earlier.filter(|_| rejection.is_none()));
        *heard = Some(Heard {
            source,
            time,
            origin,
            event,
            rejection,
        });
    }

    pub fn last_heard(&self) -> impl Iterator<Item = &Heard> {
        self.0.values().filter_map(|tally| tally.heard.as_ref())
    }

    pub fn health(&self) -> impl Iterator<Item = &SourceHealth> {
        self.0.values().map(|tally| &tally.health)
    }

    fn tally(&mut self, source: &str) -> &mut Tally {
        let source = shorten(source, MAX_NAME_CHARS);
        let has_room = self.0.len() < MAX_SOURCES || self.0.contains_key(source);
        let source = if has_room { source } else { OVERFLOW };
        self.0.entry(source.into()).or_insert_with(|| Tally {
            health: SourceHealth {
                source: source.into(),
                ..SourceHealth::default()
            },
            ..Tally::default()
        })
    }
}

fn shorten(text: &str, chars: usize) -> &str {
    text.char_indices()
        .nth(chars)
        .map_or(text, |(end, _)| &text[..end])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn invented_senders_cannot_grow_the_table_or_displace_real_ones() {
        let (mut sources, now) = (Sources::default(), Timestamp::default());
        sources.accept("loco/210", now);
        for index in 0..2 * MAX_SOURCES {
            sources.reject(&format!("loco/x{index}"), 1, "no", now);
        }
        sources.accept("loco/210", now);
        assert_eq!(sources.health().count(), MAX_SOURCES + 1);
        assert_eq!(sources.0["loco/210"].health.accepted, 2);
    }
}
