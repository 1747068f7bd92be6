//! The one thread that writes to the journal.

use std::path::PathBuf;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::alarm;

use super::entry::Entry;
use super::last_good::LastGood;
use super::queue::Queue;
use super::retention::{self, Retention};
use super::schema::{self, FILE_NAME};
use super::{History, inputs, repair, rows};
use crate::background;
use crate::disk::{damage, reserve};

/// After each batch, the longest that is spent on starting to compress and delete more.
const TIDYING: Duration = Duration::from_millis(200);

pub struct Writer {
    data: PathBuf,
    /// `None` until it can be opened.
    journal: Option<History>,
    queue: Queue,
    keep: Retention,
    /// Taken from the queue, and not yet on the disk.
    pending: Vec<Entry>,
    has_old_data: bool,
}

impl Writer {
    /// It runs until it is sent [`Entry::Close`].
    pub fn spawn(data: PathBuf, queue: Queue, keep: Retention) -> Result<JoinHandle<()>> {
        let writer = Self {
            data,
            journal: None,
            queue,
            keep,
            pending: Vec::new(),
            has_old_data: true,
        };
        let thread = std::thread::Builder::new().name("journal".into());
        Ok(thread.spawn(move || writer.run())?)
    }

    fn run(mut self) {
        background::lower_priority_of_thread();
        loop {
            let batch = self.queue.take_batch();
            let is_last = batch.iter().any(|entry| matches!(entry, Entry::Close));
            for entry in &batch {
                if let Entry::Damaged(cause) = entry {
                    self.replace_journal(cause);
                }
            }
            self.pending.extend(batch);
            self.flush();
            let began = Instant::now();
            while self.tidy() && began.elapsed() < TIDYING && !self.queue.is_urgent() {}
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
            let room = self.make_room();
            outcome = self.commit().map_err(|error| {
                self.notice(&error);
                TypedReason::verbatim(format!("{error:#}"))
            });
            self.queue.report(room.and(outcome.clone()));
        }
        let is_done = |entry: &Entry| {
            outcome.is_ok()
                || entry.is_telemetry()
                || is_question(entry)
                || matches!(entry, Entry::Damaged(_))
        };
        let done: Vec<_>;
        (done, self.pending) = self.pending.drain(..).partition(is_done);
        self.queue.release(&done);
        for entry in done {
            match entry {
                Entry::Confirm(reply) => {
                    drop(reply.send(outcome.clone().map_err(|it| it.to_string())))
                }
                Entry::Receipt(receipt, browsers) => drop(browsers.send(*receipt)),
                Entry::Snapshot { .. } | Entry::Message(..) => self.has_old_data = true,
                _ => {}
            }
        }
    }

    /// On a full disk it drops the telemetry, and lets the rest use the reserve.
    fn make_room(&mut self) -> Result<(), TypedReason> {
        let needed = self.pending.iter().filter(|it| !it.is_telemetry());
        if let Some(bytes) = needed.map(Entry::bytes).reduce(|all, one| all + one) {
            reserve::release(&self.data, bytes);
        }
        if reserve::refill(&self.data) {
            return Ok(());
        }
        self.queue.release(&Vec::from_iter(
            self.pending.extract_if(.., |it| it.is_telemetry()),
        ));
        Err(alarm::DISK_FULL.into())
    }

    fn commit(&mut self) -> Result<()> {
        let journal = match &mut self.journal {
            Some(journal) => journal,
            none => none.insert(History {
                db: schema::open_to_write(&self.data.join(FILE_NAME))?,
            }),
        };
        let batch = journal.db.transaction()?;
        for entry in &self.pending {
            rows::insert(&batch, entry)?;
        }
        batch.commit()?;
        let journal_end = || Ok(journal.last_time()?.unwrap_or_default());
        if let Err(error) = LastGood::new(&self.data).follow(&self.pending, journal_end) {
            ensure!(!repair::is_damage(&error), error);
            tracing::warn!("the last good copy is not up to date: {error:#}");
        }
        Ok(())
    }

    /// A little at a time, so that new entries never wait long. Says whether there is more to do.
    fn tidy(&mut self) -> bool {
        let Some(History { db }) = self.journal.as_mut().filter(|_| self.has_old_data) else {
            return false;
        };
        let tidied = retention::trim(db, self.keep)
            .map_err(anyhow::Error::from)
            .and_then(|has_more| Ok(has_more | inputs::pack(db)?));
        self.has_old_data = tidied.unwrap_or_else(|error| {
            tracing::debug!("old entries stay as they are: {error:#}");
            self.notice(&error);
            false
        });
        self.has_old_data
    }

    fn notice(&mut self, error: &anyhow::Error) {
        if repair::is_damage(error) {
            self.replace_journal(error);
        }
    }

    /// The engine has lost nothing, and its next snapshot brings the new journal up to date.
    fn replace_journal(&mut self, cause: &anyhow::Error) {
        self.journal = None;
        damage::report(&self.data, "journal", &repair::replace(&self.data, cause));
        self.queue.report_new_journal();
    }
}
