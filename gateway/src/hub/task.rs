//! The loop: take one input, let the engine judge, and pass on what followed.

use std::time::{Duration, Instant};

use tokio::sync::{mpsc, oneshot};
use tokio::time::{Interval, MissedTickBehavior};
use yardwatch_core::protocol::HEARTBEAT;

use super::{HubEvent, Live};
use crate::mqtt::Incoming;

/// States wait at most this long, so that a browser gets a few large messages, not many small.
const BATCH: Duration = Duration::from_millis(20);
const HEALTH: Duration = Duration::from_secs(1);

pub(super) type Job = Box<dyn FnOnce(&mut Live) + Send>;

/// Runs on the engine's task, and so on the alert path: slow work belongs on another thread,
/// behind a bounded queue. It is dropped when the gateway stops.
pub trait Extension: Send {
    fn observe(&mut self, _happening: &HubEvent, _live: &mut Live) {}

    /// Called with each heartbeat, and once more before the gateway stops. Everything that the
    /// engine has been told has been observed by then.
    fn tick(&mut self, _live: &mut Live) {}
}

#[derive(Debug)]
pub struct Task {
    jobs: mpsc::Receiver<Job>,
    messages: mpsc::Receiver<Incoming>,
}

/// What the task does next.
enum Turn {
    Message(Incoming),
    Job(Job),
    Batch,
    Heartbeat,
    Health,
}

impl Task {
    pub(super) fn new(jobs: mpsc::Receiver<Job>, messages: mpsc::Receiver<Incoming>) -> Self {
        Self { jobs, messages }
    }

    /// Runs until `stop` fires or is dropped.
    pub async fn run(
        mut self,
        mut live: Live,
        mut extensions: Vec<Box<dyn Extension>>,
        mut stop: oneshot::Receiver<()>,
    ) {
        let mut batch = every(BATCH);
        let mut heartbeat = every(Duration::from_secs_f64(HEARTBEAT.0));
        let mut health = every(HEALTH);
        loop {
            let turn = tokio::select! {
                Some(message) = self.messages.recv() => Turn::Message(message),
                Some(job) = self.jobs.recv() => Turn::Job(job),
                _ = batch.tick() => Turn::Batch,
                _ = heartbeat.tick() => Turn::Heartbeat,
                _ = health.tick() => Turn::Health,
                _ = &mut stop => break,
            };
            take(turn, &mut live, &mut extensions);
            if live.events.iter().any(HubEvent::is_published) {
                // The MQTT client shares this thread. It sends the news before anyone records it.
                tokio::task::yield_now().await;
            }
            tell(&mut live, &mut extensions);
        }
        self.jobs.close();
        take(Turn::Heartbeat, &mut live, &mut extensions);
        tell(&mut live, &mut extensions);
    }
}

fn take(turn: Turn, live: &mut Live, extensions: &mut [Box<dyn Extension>]) {
    live.advance();
    match turn {
        Turn::Message(message) => {
            let arrived = message.arrived;
            live.receive(message);
            live.delay.observe((Instant::now() - arrived).as_secs_f64());
        }
        Turn::Job(job) => job(live),
        Turn::Batch => live.send_batch(),
        Turn::Health => {
            live.review_inputs();
            live.send_health();
        }
        Turn::Heartbeat => {
            live.send_heartbeat();
            for index in 0..extensions.len() {
                tell(live, extensions);
                extensions[index].tick(live);
            }
        }
    }
}

fn tell(live: &mut Live, extensions: &mut [Box<dyn Extension>]) {
    while let Some(event) = live.events.pop_front() {
        event.log();
        for extension in extensions.iter_mut() {
            extension.observe(&event, live);
        }
    }
}

fn every(period: Duration) -> Interval {
    let mut interval = tokio::time::interval(period);
    interval.set_missed_tick_behavior(MissedTickBehavior::Skip);
    interval
}
