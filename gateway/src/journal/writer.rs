//! The one thread that writes to the journal.

use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use anyhow::Result;
use rusqlite::Connection;
use yardwatch_core::units::Seconds;

use super::entry::Entry;
use super::queue::{Entries, SharedStatus};
use super::retention;

/// Telemetry waits at most this long for company.
const BATCH: Duration = Duration::from_millis(250);
const MAX_BATCH_ENTRIES: usize = 20_000;

pub struct Writer {
    connection: Connection,
    keep: Seconds,
    /// Taken from the queue, and not yet on the disk.
    pending: Vec<Entry>,
    has_old_data: bool,
}

impl Writer {
    pub fn new(connection: Connection, keep: Seconds) -> Self {
        Self {
            connection,
            keep,
            pending: Vec::new(),
            has_old_data: true,
        }
    }

    /// It runs until it is sent [`Entry::Close`].
    pub fn spawn(mut self, entries: Entries) -> Result<JoinHandle<()>> {
        let run = move || {
            while let Ok(first) = entries.receiver.recv() {
                self.gather(first, &entries);
                let is_last = self
                    .pending
                    .iter()
                    .any(|entry| matches!(entry, Entry::Close));
                entries.status.lock().writing_since = Some(Instant::now());
                self.flush(&entries.status);
                self.trim();
                entries.status.lock().writing_since = None;
                if is_last {
                    break;
                }
            }
        };
        Ok(std::thread::Builder::new()
            .name("journal".into())
            .spawn(run)?)
    }

    fn gather(&mut self, first: Entry, entries: &Entries) {
        let mut deadline = Instant::now() + BATCH;
        let mut next = Some(first);
        for _ in 0..MAX_BATCH_ENTRIES {
            let Some(entry) = next.take() else { return };
            if entry.is_urgent() {
                deadline = Instant::now();
            }
            self.pending.push(entry);
            next = entries
                .receiver
                .recv_timeout(deadline.saturating_duration_since(Instant::now()))
                .ok();
        }
        self.pending.extend(next);
    }

    /// After a failure, telemetry is given up and the rest is tried again with the next batch.
    fn flush(&mut self, status: &SharedStatus) {
        let outcome = self.commit().map_err(|error| format!("{error:#}"));
        // A batch with nothing to write proves nothing about the disk.
        let has_tried = self
            .pending
            .iter()
            .any(|entry| !matches!(entry, Entry::Confirm(_)));
        let is_done = |entry: &mut Entry| {
            outcome.is_ok() || entry.is_telemetry() || matches!(entry, Entry::Confirm(_))
        };
        let done: Vec<Entry> = self.pending.extract_if(.., is_done).collect();
        {
            let mut status = status.lock();
            status.queued_bytes -= done.iter().map(Entry::bytes).sum::<usize>();
            status.has_gap |= outcome.is_err();
            if has_tried {
                status.failure = outcome.clone().err();
            }
        }
        for entry in done {
            match entry {
                Entry::Confirm(reply) => reply(outcome.clone()),
                Entry::Snapshot { .. } => self.has_old_data = true,
                _ => {}
            }
        }
    }

    fn commit(&mut self) -> Result<()> {
        let batch = self.connection.transaction()?;
        self.pending
            .iter()
            .try_for_each(|entry| entry.write(&batch))?;
        Ok(batch.commit()?)
    }

    /// A little at a time, so that new entries never wait long.
    fn trim(&mut self) {
        if self.has_old_data {
            let trimmed = retention::trim(&mut self.connection, self.keep);
            self.has_old_data = trimmed
                .inspect_err(|error| tracing::debug!(%error, "old entries stay"))
                .unwrap_or(false);
        }
    }
}
