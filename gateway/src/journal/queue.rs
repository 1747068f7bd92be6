//! The way from the engine's task to the writer. Putting something on it never waits.
//!
//! It is bounded by the memory that its entries hold. Past [`TELEMETRY_BYTES`] new telemetry is
//! dropped, and past [`ALL_BYTES`] so is everything else.

use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::entry::Entry;

const TELEMETRY_BYTES: usize = 48 << 20;
const ALL_BYTES: usize = 64 << 20;
/// A write that takes longer than this breaks the promise that a crash loses only a second.
const SLOW: Duration = Duration::from_secs(1);

/// How the writer is faring. Nobody holds its lock across any input or output.
#[derive(Debug, Default)]
pub struct Status {
    pub queued_bytes: usize,
    pub writing_since: Option<Instant>,
    /// Why the last write failed.
    pub failure: Option<String>,
    /// Something was lost, so the inputs alone no longer lead to the engine's state.
    pub has_gap: bool,
}

#[derive(Debug, Clone, Default)]
pub struct SharedStatus(Arc<Mutex<Status>>);

impl SharedStatus {
    pub fn lock(&self) -> MutexGuard<'_, Status> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[derive(Debug, Clone)]
pub struct Queue {
    entries: Sender<Entry>,
    status: SharedStatus,
}

pub struct Entries {
    pub receiver: Receiver<Entry>,
    pub status: SharedStatus,
}

impl Queue {
    pub fn new() -> (Self, Entries) {
        let (entries, receiver) = mpsc::channel();
        let status = SharedStatus::default();
        (
            Self {
                entries,
                status: status.clone(),
            },
            Entries { receiver, status },
        )
    }

    pub fn push(&self, entry: Entry) {
        let mut status = self.status.lock();
        let limit = if entry.is_telemetry() {
            TELEMETRY_BYTES
        } else {
            ALL_BYTES
        };
        if status.queued_bytes >= limit && !matches!(entry, Entry::Close) {
            status.has_gap = true;
            return;
        }
        status.queued_bytes += entry.bytes();
        if self.entries.send(entry).is_err() {
            status.failure = Some("its writer has stopped".into());
        }
    }

    /// Whether anything was lost since the last call.
    pub fn take_gap(&self) -> bool {
        std::mem::take(&mut self.status.lock().has_gap)
    }

    /// What to tell the supervisor, if the journal is not being kept.
    pub fn complaint(&self) -> Option<String> {
        let status = self.status.lock();
        let is_slow = status
            .writing_since
            .is_some_and(|since| since.elapsed() > SLOW)
            || status.queued_bytes >= TELEMETRY_BYTES;
        status
            .failure
            .clone()
            .or(is_slow.then(|| "the disk is too slow".into()))
    }
}
