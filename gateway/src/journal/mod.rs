//! The journal: all that the gateway hears, decides and is told, in SQLite.
//!
//! The engine's task only ever puts an [`entry`] on the [`queue`], and one thread writes. What the
//! engine was given is kept in order, between snapshots of it, so that one piece of code rebuilds
//! it for a restart, a replay and an export.

mod entry;
mod history;
mod incident;
mod inputs;
mod last_good;
mod queue;
mod recorder;
mod repair;
mod replay;
mod resume;
mod retention;
mod rows;
mod schema;
mod span;
mod start;
#[cfg(test)]
mod tests;
mod writer;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use tokio::sync::{Semaphore, oneshot};

use self::entry::Entry;
pub use self::history::History;
use self::queue::Queue;
pub use self::recorder::Recorder;
pub use self::schema::FILE_NAME;
pub use self::span::Span;
pub use self::start::{Resumed, check_file, has_run};

use crate::command::subject;
use crate::replication::Order;

/// More readers than this wait their turn, and leave the processor to the engine.
const MAX_READERS: usize = 4;

#[derive(Clone)]
pub struct Journal {
    path: Arc<PathBuf>,
    queue: Queue,
    readers: Arc<Semaphore>,
}

impl Journal {
    /// Adds to the history an order that the cluster carried out while this gateway was away.
    pub fn record_missed(&self, order: &Order) {
        let (subject, body) = order.command.describe();
        if order.author.is_some()
            && [subject::ACTION, subject::CARS, subject::NOTE].contains(&subject)
        {
            self.queue.push(Entry::record(
                subject,
                order.time,
                order.author.as_deref(),
                Some(order.id),
                &body,
            ));
        }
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
