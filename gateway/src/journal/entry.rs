//! What goes into the journal.

use std::sync::{Arc, mpsc};

use serde::Serialize;
use tokio::sync::oneshot;
use yardwatch_core::engine::Snapshot;
use yardwatch_core::report::{EpisodeRecord, Reception};
use yardwatch_core::units::Timestamp;

use crate::command::{Command, YardCommand};
use crate::hub::{Receipt, Received};

/// About what the plan of one shift holds.
const PLAN_BYTES: usize = 128 << 10;

pub enum Entry {
    Message(Timestamp, Received),
    /// With its author, and in a cluster the id of its order.
    Command(Timestamp, Arc<Command>, Option<String>, Option<u64>),
    Snapshot {
        yard: YardCommand,
        state: Box<Snapshot>,
        cause: Cause,
        bytes: usize,
    },
    Record {
        subject: &'static str,
        time: Timestamp,
        author: Option<String>,
        serial: Option<u64>,
        body: String,
    },
    Episode(Box<EpisodeRecord>),
    Reception(Timestamp, Vec<Reception>),
    /// Answered once all that came before is on the disk, or has failed to get there.
    Confirm(oneshot::Sender<Result<(), String>>),
    /// Handed back once all that came before is on the disk, however long that takes.
    Receipt(Box<Receipt>, mpsc::Sender<Receipt>),
    /// The check of the whole file has found this wrong with it.
    Damaged(anyhow::Error),
    Close,
}

/// Why a snapshot was taken.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cause {
    Routine,
    /// An order or a coupling has changed the works. Only the last good copy takes this one.
    Order,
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
        match self {
            Self::Message(..) | Self::Reception(..) => true,
            Self::Snapshot { cause, .. } => *cause != Cause::Start,
            Self::Command(_, command, ..) => matches!(**command, Command::PlanProgress(Some(_))),
            _ => false,
        }
    }

    /// Whether it is written at once, rather than with the next batch.
    pub fn is_urgent(&self) -> bool {
        matches!(
            self,
            Self::Command(..) | Self::Confirm(_) | Self::Receipt(..) | Self::Close
        )
    }

    /// Roughly the memory that it holds.
    pub fn bytes(&self) -> usize {
        512 + match self {
            Self::Message(_, message) => {
                message.topic.len() + message.payload.len() + size_of_val(&message.events[..])
            }
            Self::Snapshot { bytes, .. } => *bytes,
            Self::Command(_, command, ..) => match &**command {
                Command::PlanProgress(_) => PLAN_BYTES,
                Command::Hold(held) => held.log.as_ref().map_or(0, String::len),
                _ => 0,
            },
            Self::Record { body, .. } => body.len(),
            Self::Reception(_, rows) => size_of_val(&rows[..]),
            _ => 0,
        }
    }
}
