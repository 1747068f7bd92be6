//! The journal: all that the gateway hears, decides and is told, in SQLite.
//!
//! The engine's task only ever puts an [`entry`] on the [`queue`], and one thread writes. What the
//! engine was given is kept in order, between snapshots of it, so that one piece of code rebuilds
//! it for a restart, a replay and an export.

mod backup;
mod entry;
mod history;
mod incident;
mod queue;
mod recorder;
mod replay;
mod resume;
mod retention;
mod rows;
mod schema;
mod span;
#[cfg(test)]
mod tests;
mod writer;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};
use tokio::sync::{Semaphore, oneshot};
use yardwatch_core::engine::Engine;
use yardwatch_core::units::{Seconds, Timestamp};
use yardwatch_core::yard::Yard;

pub use self::backup::backup;
use self::entry::Entry;
pub use self::history::History;
use self::queue::Queue;
pub use self::recorder::Recorder;
use self::schema::FILE_NAME;
pub use self::span::Span;
use self::writer::Writer;
use crate::config::Config;

const DAY: Seconds = Seconds(86_400.0);
/// More readers than this wait their turn, and leave the processor to the engine.
const MAX_READERS: usize = 4;

#[derive(Clone)]
pub struct Journal {
    path: Arc<PathBuf>,
    queue: Queue,
    readers: Arc<Semaphore>,
}

impl Journal {
    /// Opens or creates the journal in the data folder, and gives the engine as the last run left it.
    ///
    /// `yard` is the file that the gateway was started with, if any. It replaces a yard that was made live
    /// in the control room only if it has changed since the last start.
    pub fn open(
        config: &Config,
        yard: Option<Arc<Yard>>,
        now: Timestamp,
    ) -> Result<(Self, Recorder, Engine)> {
        let path = config.data.join(FILE_NAME);
        let open = || {
            let connection = schema::open_to_write(&path)?;
            let journal = Self {
                path: Arc::new(path.clone()),
                queue: Queue::default(),
                readers: Arc::new(Semaphore::new(MAX_READERS)),
            };
            let history = History::at(&path)?;
            let longest_stop = DAY * config.longest_stop_days.into();
            let (engine, alarm) =
                resume::engine(&history, &journal.queue, yard, now, longest_stop)?;
            let keep = DAY * config.keep_days.into();
            let writer = Writer::spawn(connection, journal.queue.clone(), keep)?;
            let recorder = Recorder::new(
                journal.queue.clone(),
                &engine,
                history.open_episodes()?,
                writer,
                alarm,
            );
            anyhow::Ok((journal, recorder, engine))
        };
        open().with_context(|| format!("cannot open the journal {}", path.display()))
    }

    /// Runs `query` off the async threads. It sees all that was recorded before, unless the disk is failing.
    pub async fn read<T: Send + 'static>(
        &self,
        query: impl FnOnce(&History) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.settle(Duration::from_secs(1)).await.ok();
        let (turn, path) = (
            self.readers.clone().acquire_owned().await?,
            self.path.clone(),
        );
        let read = move || {
            let _turn = turn;
            query(&History::at(&path)?)
        };
        tokio::task::spawn_blocking(read).await?
    }

    /// Waits until all that was recorded before is on the disk. The error says why it is not.
    pub async fn settle(&self, patience: Duration) -> Result<(), String> {
        let (reply, answer) = oneshot::channel();
        self.queue.push(Entry::Confirm(reply));
        match tokio::time::timeout(patience, answer).await {
            Ok(Ok(outcome)) => outcome,
            _ => Err("the disk does not keep up".into()),
        }
    }
}
