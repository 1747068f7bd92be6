//! The one thread that writes to the journal.

use std::thread::JoinHandle;

use anyhow::Result;
use rusqlite::Connection;
use yardwatch_core::units::Seconds;

use super::entry::Entry;
use super::queue::Queue;
use super::{retention, rows};

pub struct Writer {
    connection: Connection,
    queue: Queue,
    keep: Seconds,
    /// Taken from the queue, and not yet on the disk.
    pending: Vec<Entry>,
    has_old_data: bool,
}

impl Writer {
    /// It runs until it is sent [`Entry::Close`].
    pub fn spawn(connection: Connection, queue: Queue, keep: Seconds) -> Result<JoinHandle<()>> {
        let writer = Self {
            connection,
            queue,
            keep,
            pending: Vec::new(),
            has_old_data: true,
        };
        let thread = std::thread::Builder::new().name("journal".into());
        Ok(thread.spawn(move || writer.run())?)
    }

    fn run(mut self) {
        loop {
            let batch = self.queue.take_batch();
            let is_last = batch.iter().any(|entry| matches!(entry, Entry::Close));
            self.pending.extend(batch);
            self.flush();
            self.trim();
            if is_last {
                break;
            }
        }
    }

    /// After a failure, telemetry is given up and the rest is tried again with the next batch.
    fn flush(&mut self) {
        let is_question = |entry: &Entry| matches!(entry, Entry::Confirm(_));
        let mut outcome = Ok(());
        // A batch with nothing to write would prove nothing about the disk.
        if !self.pending.iter().all(is_question) {
            outcome = self.commit().map_err(|error| format!("{error:#}"));
            self.queue.report(&outcome);
        }
        let is_done = |entry: &Entry| outcome.is_ok() || entry.is_telemetry() || is_question(entry);
        let done: Vec<_>;
        (done, self.pending) = self.pending.drain(..).partition(is_done);
        self.queue.release(&done);
        for entry in done {
            match entry {
                Entry::Confirm(reply) => drop(reply.send(outcome.clone())),
                Entry::Receipt(receipt, browsers) => drop(browsers.send(*receipt)),
                Entry::Snapshot { .. } => self.has_old_data = true,
                _ => {}
            }
        }
    }

    fn commit(&mut self) -> Result<()> {
        let batch = self.connection.transaction()?;
        for entry in &self.pending {
            rows::insert(&batch, entry)?;
        }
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
