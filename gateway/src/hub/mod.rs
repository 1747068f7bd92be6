//! The one task that owns the engine, and the ways to reach it.
//!
//! Everything that needs the engine either sends it a job through the [`Hub`], or lives on its
//! task as an [`Extension`]. Both get a [`Live`], and neither may wait for anything.
//!
//! | Queue | Bound | When it is full |
//! |---|---|---|
//! | MQTT messages in | [`MESSAGE_QUEUE`] | The client stops reading, and the broker holds or drops |
//! | Jobs | [`JOB_QUEUE`] | [`Hub::run`] waits, and [`Hub::post`] gives up |
//! | To each browser | [`browsers::QUEUE`] | The browser is cut off, and starts afresh |

mod browsers;
mod bulletin;
mod clock;
mod happening;
mod live;
mod metrics;
mod requests;
mod sources;
mod tablets;
mod task;

use tokio::sync::{mpsc, oneshot};
use yardwatch_core::engine::{Action, Refusal};

pub use self::browsers::{Audience, BrowserId, encode};
pub use self::clock::wall_clock;
pub use self::happening::{Extension, Happening, Receipt, Received, acknowledgement};
pub use self::live::{Live, yard_version};
pub use self::task::Task;
use crate::mqtt::Incoming;

const MESSAGE_QUEUE: usize = 4096;
const JOB_QUEUE: usize = 1024;

type Job = Box<dyn FnOnce(&mut Live) + Send>;

/// A handle on the engine's task.
#[derive(Debug, Clone)]
pub struct Hub {
    jobs: mpsc::Sender<Job>,
    messages: mpsc::Sender<Incoming>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("the gateway is stopping")]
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

    pub async fn act(
        &self,
        action: Action,
        author: String,
    ) -> Result<Result<(), Refusal>, Stopped> {
        self.run(move |live| live.act(action, &author)).await
    }

    pub(crate) async fn deliver(&self, message: Incoming) -> Result<(), Stopped> {
        self.messages.send(message).await.map_err(|_| Stopped)
    }

    pub fn has_stopped(&self) -> bool {
        self.jobs.is_closed()
    }
}
