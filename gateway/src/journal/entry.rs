//! What goes into the journal, and how each kind is written.

use std::io::Write;
use std::sync::Arc;

use anyhow::Result;
use bytes::Bytes;
use flate2::Compression;
use flate2::write::GzEncoder;
use rusqlite::{Connection, params};
use serde::Serialize;
use yardwatch_core::engine::{Event, Snapshot};
use yardwatch_core::report::{Episode, Reception, TEN_MINUTES};
use yardwatch_core::units::Timestamp;
use yardwatch_core::yard::Yard;

use crate::files;

pub const ACTION: &str = "action";

pub enum Entry {
    /// `events` is what the engine was given for it.
    Message {
        time: Timestamp,
        topic: String,
        payload: Bytes,
        retained: bool,
        rejection: Option<String>,
        events: Vec<Event>,
    },
    /// An action or an acknowledgement, for the engine's sake. Its author is in a `Record`.
    Order {
        time: Timestamp,
        event: Event,
    },
    Snapshot {
        yard: String,
        state: Box<Snapshot>,
        cause: Cause,
        bytes: usize,
    },
    Yard {
        time: Timestamp,
        version: String,
        yard: Arc<Yard>,
        author: Option<String>,
    },
    Record {
        subject: &'static str,
        time: Timestamp,
        author: Option<String>,
        serial: Option<u64>,
        body: String,
    },
    Episode(Box<Episode>),
    Reception(Timestamp, Vec<Reception>),
    /// Called once all that came before is on the disk, or has failed to get there.
    Confirm(Box<dyn FnOnce(Result<(), String>) + Send>),
    Close,
}

/// Why a snapshot was taken.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cause {
    Routine,
    /// Inputs before it were lost.
    Gap,
    /// The gateway started, or the yard changed.
    Start,
}

impl Entry {
    pub fn record(
        subject: &'static str,
        time: Timestamp,
        author: Option<&str>,
        serial: Option<u64>,
        body: &impl Serialize,
    ) -> Self {
        let body = serde_json::to_string(body).unwrap_or_else(|error| {
            tracing::error!(subject, %error, "a record has no JSON form");
            "null".into()
        });
        Self::Record {
            subject,
            time,
            author: author.map(String::from),
            serial,
            body,
        }
    }

    /// Whether it is given up when the disk fails, to leave room for what people did and were told.
    pub fn is_telemetry(&self) -> bool {
        matches!(
            self,
            Self::Message { .. }
                | Self::Reception(..)
                | Self::Snapshot {
                    cause: Cause::Routine | Cause::Gap,
                    ..
                }
        )
    }

    /// Whether it is written at once, rather than with the next batch.
    pub fn is_urgent(&self) -> bool {
        matches!(self, Self::Order { .. } | Self::Confirm(_) | Self::Close)
    }

    /// Roughly the memory that it holds.
    pub fn bytes(&self) -> usize {
        512 + match self {
            Self::Message {
                topic,
                payload,
                events,
                ..
            } => topic.len() + payload.len() + size_of_val(&events[..]),
            Self::Snapshot { bytes, .. } => *bytes,
            Self::Record { body, .. } => body.len(),
            Self::Reception(_, rows) => size_of_val(&rows[..]),
            _ => 0,
        }
    }

    pub fn write(&self, db: &Connection) -> Result<()> {
        let insert = |sql: &str, values: &[&dyn rusqlite::ToSql]| {
            db.prepare_cached(sql)?.execute(values).map(drop)
        };
        match self {
            Self::Message {
                time,
                topic,
                payload,
                retained,
                rejection,
                events,
            } => {
                // A JSON payload always decodes alike, whereas NMEA depends on what came before.
                let stands_alone = payload.starts_with(b"{") && !events.is_empty();
                let events = (!stands_alone)
                    .then(|| serde_json::to_string(events))
                    .transpose()?;
                let sql = "INSERT INTO input (time, topic, payload, retained, rejection, events) VALUES (?, ?, ?, ?, ?, ?)";
                insert(
                    sql,
                    params![
                        time.millis(),
                        topic,
                        String::from_utf8_lossy(payload),
                        retained,
                        rejection,
                        events
                    ],
                )?;
            }
            Self::Order { time, event } => {
                let sql = "INSERT INTO input (time, retained, events) VALUES (?, 0, ?)";
                insert(
                    sql,
                    params![time.millis(), serde_json::to_string(&[event])?],
                )?;
            }
            Self::Snapshot {
                yard, state, cause, ..
            } => {
                let sql = "INSERT INTO snapshot (time, after_input, is_break, yard, state)
                    VALUES (?, (SELECT coalesce(max(id), 0) FROM input), ?, ?, ?)";
                insert(
                    sql,
                    params![
                        state.time().millis(),
                        *cause != Cause::Routine,
                        yard,
                        pack(state)?
                    ],
                )?;
            }
            Self::Yard {
                time,
                version,
                yard,
                author,
            } => {
                let toml = files::yard::to_toml(yard.file())?;
                insert(
                    "INSERT OR IGNORE INTO yard VALUES (?, ?, ?)",
                    params![version, yard.file().name, toml],
                )?;
                insert(
                    "INSERT INTO yard_change (time, yard, author) VALUES (?, ?, ?)",
                    params![time.millis(), version, author],
                )?;
            }
            Self::Record {
                subject,
                time,
                author,
                serial,
                body,
            } => {
                let sql = "INSERT OR IGNORE INTO record (time, subject, author, serial, body) VALUES (?, ?, ?, ?, ?)";
                insert(
                    sql,
                    params![
                        time.millis(),
                        subject,
                        author,
                        serial.map(|serial| serial.to_string()),
                        body
                    ],
                )?;
            }
            Self::Episode(episode) => {
                let subject =
                    serde_json::to_string(&(&episode.loco, episode.kind, &episode.other))?;
                let body = serde_json::to_string(episode)?;
                let sql = "INSERT OR REPLACE INTO episode VALUES (?, ?, ?, ?)";
                insert(
                    sql,
                    params![
                        episode.raised.millis(),
                        subject,
                        episode.cleared.is_none(),
                        body
                    ],
                )?;
            }
            Self::Reception(time, rows) => {
                let sql = "INSERT INTO reception VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT DO UPDATE
                    SET seconds = seconds + excluded.seconds, poor_seconds = poor_seconds + excluded.poor_seconds";
                for Reception {
                    loco,
                    place,
                    seconds,
                    poor_seconds,
                } in rows
                {
                    let (zone, offset) = place
                        .as_ref()
                        .map_or(("", 0.0), |place| (&place.zone, place.offset_m.0));
                    insert(
                        sql,
                        params![
                            ten_minute_start(*time),
                            loco.as_str(),
                            zone,
                            offset,
                            seconds,
                            poor_seconds
                        ],
                    )?;
                }
            }
            Self::Confirm(_) | Self::Close => {}
        }
        Ok(())
    }
}

pub fn ten_minute_start(time: Timestamp) -> i64 {
    let step = (TEN_MINUTES.0 * 1000.0) as i64;
    time.millis().div_euclid(step).saturating_mul(step)
}

fn pack(state: &Snapshot) -> Result<Vec<u8>> {
    let mut packer = GzEncoder::new(Vec::new(), Compression::fast());
    packer.write_all(&serde_json::to_vec(state)?)?;
    Ok(packer.finish()?)
}
