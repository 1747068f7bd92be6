//! The one task that owns the engine, and the ways to reach it.
//!
//! Everything that needs the engine either sends it a job through the [`Hub`], or lives on its
//! task as an [`Extension`]. Both get a [`Live`], and neither may wait for anything. They can read
//! the state of the works, but change it only with [`Live::execute`].
//!
//! | Queue | Bound | When it is full |
//! |---|---|---|
//! | MQTT messages in | [`MESSAGE_QUEUE`] | The client stops reading, and the broker holds or drops |
//! | Jobs | [`JOB_QUEUE`] | [`Hub::run`] waits, and [`Hub::post`] gives up |
//! | To each browser | [`browsers::QUEUE`] | The browser is cut off, and starts afresh |

mod adoption;
mod broadcast;
mod browsers;
mod clock;
mod cluster;
mod commands;
mod event;
mod live;
mod membership;
mod metrics;
mod requests;
mod sources;
mod tablets;
mod task;

use tokio::sync::{mpsc, oneshot};
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::request;

pub use self::adoption::WorksState;
pub use self::browsers::{Audience, BrowserId, encode};
pub use self::cluster::Others;
pub use self::commands::CommandRefusal;
pub use self::event::{HubEvent, Receipt, Received};
pub use self::live::{HeardPlant, Live};
pub use self::membership::{Membership, Submission};
use self::task::Job;
pub use self::task::{Extension, Task};
use crate::mqtt::Incoming;

const MESSAGE_QUEUE: usize = 4096;
const JOB_QUEUE: usize = 1024;

/// A handle on the engine's task.
#[derive(Debug, Clone)]
pub struct Hub {
    jobs: mpsc::Sender<Job>,
    messages: mpsc::Sender<Incoming>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("{}", TypedReason::from(request::STOPPING))]
pub struct Stopped;

impl Hub {
    /// A handle, and the task that it reaches once that is run.
    pub fn new() -> (Self, Task) {
        let (jobs, job_queue) = mpsc::channel(JOB_QUEUE);
        let (messages, message_queue) = mpsc::channel(MESSAGE_QUEUE);
        (Self { jobs, messages }, Task::new(job_queue, message_queue))
    }

    /// Runs `job` on the engine's task. By the time that a later job runs, every extension has
    /// seen what this one caused.
    pub async fn run<T: Send + 'static>(
        &self,
        job: impl FnOnce(&mut Live) -> T + Send + 'static,
    ) -> Result<T, Stopped> {
        let (reply, answer) = oneshot::channel();
        let job: Job = Box::new(|live| drop(reply.send(job(live))));
        self.jobs.send(job).await.map_err(|_| Stopped)?;
        answer.await.map_err(|_| Stopped)
    }

    /// Queues `job` from any thread without waiting. False if there was no room for it.
    pub fn post(&self, job: impl FnOnce(&mut Live) + Send + 'static) -> bool {
        self.jobs.try_send(Box::new(job)).is_ok()
    }

    /// Where messages from devices go in.
    pub fn messages(&self) -> mpsc::Sender<Incoming> {
        self.messages.clone()
    }

    pub fn has_stopped(&self) -> bool {
        self.jobs.is_closed()
    }
}
