//! Puts what happens on the engine's task on the journal's queue.

use std::sync::mpsc;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use bytes::Bytes;
use serde::Serialize;
use yardwatch_core::alert::{Acknowledgement, AlertChange};
use yardwatch_core::engine::Engine;
use yardwatch_core::language::TypedReason;
use yardwatch_core::protocol::{OfflineEntry, OfflineRecord, Peer};
use yardwatch_core::report::{EpisodeLog, EpisodeRecord, Sampler, Siren};
use yardwatch_core::units::{Seconds, Timestamp};

use super::entry::{Cause, Entry};
use super::queue::Queue;
use super::resume::REPAIR;
use crate::command::subject::CYCLE;
use crate::command::{Command, YardCommand};
use crate::hub::{Audience, Extension, HubEvent, Live, Receipt};

/// A seek runs the engine from the last snapshot, so these two bound its work.
const SNAPSHOT_EVERY: Seconds = Seconds(60.0);
const SNAPSHOT_EVERY_INPUTS: usize = 2000;
/// While the disk fails, every snapshot is lost and asks for another.
const SNAPSHOT_AT_MOST_EVERY: Seconds = Seconds(1.0);
const RECEPTION_EVERY: Seconds = Seconds(10.0);
/// Of a message that the engine was not given, enough to see what it was.
const MAX_UNUSED_PAYLOAD_BYTES: usize = 1024;
/// A disk that is slow now and then gives one alarm, not a string of them.
const ALARM_HOLDS: Seconds = Seconds(3.0);
/// The author of a version of the yard that was taken from another gateway.
const CLUSTER: &str = "cluster";
const CLOSING_PATIENCE: Duration = Duration::from_secs(5);

#[derive(Serialize)]
struct AlertRecord<'a> {
    #[serde(flatten)]
    change: &'a AlertChange,
    #[serde(skip_serializing_if = "Option::is_none")]
    siren: Option<Siren>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    is_from_restart: bool,
}

pub struct Recorder {
    queue: Queue,
    writer: JoinHandle<()>,
    yard: YardCommand,
    /// Why the yard file was not made live at the start. The next version of the yard ends it.
    yard_alarm: Option<TypedReason>,
    episodes: EpisodeLog,
    sampler: Sampler,
    sampled_since: Timestamp,
    snapshot_at: Timestamp,
    inputs_since_snapshot: usize,
    /// When the works changed in a way that the last good copy has yet to take up.
    unsaved_since: Option<Timestamp>,
    complained_at: Timestamp,
    /// The writer hands each back when it may be sent.
    receipts: (mpsc::Sender<Receipt>, mpsc::Receiver<Receipt>),
}

impl Recorder {
    pub(super) fn new(
        queue: Queue,
        engine: &Engine,
        open: Vec<EpisodeRecord>,
        writer: JoinHandle<()>,
        yard_alarm: Option<TypedReason>,
    ) -> Self {
        let mut recorder = Self {
            queue,
            yard_alarm,
            writer,
            yard: YardCommand::new(engine.yard().clone(), None),
            unsaved_since: None,
            episodes: EpisodeLog::resume(open, engine.trains().next().map(|_| engine.now())),
            sampler: Sampler::default(),
            sampled_since: engine.now(),
            snapshot_at: engine.now(),
            inputs_since_snapshot: 0,
            complained_at: Timestamp::default(),
            receipts: mpsc::channel(),
        };
        recorder.snapshot(engine, Cause::Start);
        recorder
    }

    /// `engine` has already had whatever `event` tells of.
    pub fn note(&mut self, event: &HubEvent, engine: &Engine) {
        let time = engine.now();
        match event.clone() {
            HubEvent::Message(mut message) => {
                if message.events.is_empty() {
                    message.payload.truncate(MAX_UNUSED_PAYLOAD_BYTES);
                }
                // A copy, because a slice would hold the whole of the client's buffer.
                message.payload = Bytes::copy_from_slice(&message.payload);
                self.inputs_since_snapshot += 1;
                self.push(Entry::Message(time, message));
            }
            HubEvent::Command {
                command,
                author,
                serial,
            } => {
                self.push(Entry::Command(time, command.clone(), author, serial));
                if let Command::Action(_) = &*command {
                    self.unsaved_since.get_or_insert(time);
                }
                if let Command::Yard(yard) = &*command {
                    self.yard.clone_from(yard);
                    self.snapshot(engine, Cause::Start);
                    self.yard_alarm = None;
                }
            }
            HubEvent::Adopted(yard) => {
                if yard.version != self.yard.version {
                    self.push(Entry::Command(
                        time,
                        Command::Yard(yard.clone()).into(),
                        Some(CLUSTER.into()),
                        None,
                    ));
                }
                (self.yard, self.yard_alarm) = (yard, None);
                self.snapshot(engine, Cause::Start);
            }
            HubEvent::MessagesLost => {}
            HubEvent::Crossing(change) => {
                self.push(Entry::record("crossing", change.time, None, None, &change));
            }
            HubEvent::Alert(change) => {
                let record = AlertRecord {
                    change: &change,
                    siren: Siren::of(engine, &change),
                    is_from_restart: self.episodes.is_from_restart(&change.conflict, change.time),
                };
                self.push(Entry::record("alert", change.time, None, None, &record));
                self.episodes.handle_change(engine, &change);
                self.hand_in_episodes();
            }
            HubEvent::Acknowledged {
                alert,
                subject,
                who,
                by,
            } => {
                // The alert may have come to show this subject since it was last observed.
                self.episodes.observe(engine);
                let seen = Acknowledgement { by, at: time };
                self.episodes.acknowledge(&alert, &subject, who, seen);
                self.hand_in_episodes();
            }
            HubEvent::PersonAlert(alert) => {
                self.push(Entry::record(
                    "person_alert",
                    alert.change.time,
                    None,
                    None,
                    &alert,
                ));
            }
            HubEvent::Torpedo(_) => _ = self.unsaved_since.get_or_insert(time),
            HubEvent::Cycle(cycle) => {
                self.push(Entry::record(CYCLE, cycle.began(), None, None, &cycle))
            }
            HubEvent::Alarm(alarm) => self.push(Entry::record("alarm", time, None, None, &alarm)),
            HubEvent::Tablet(tablet) => {
                self.push(Entry::record("tablet", time, None, None, &tablet))
            }
            HubEvent::Offline { from, records } => self.note_offline(&from, &records),
            HubEvent::PendingReply(receipt) => {
                self.push(Entry::Receipt(Box::new(receipt), self.receipts.0.clone()));
            }
        }
    }

    /// Call it a few times a second, when all that `engine` has had has been noted.
    pub fn follow(&mut self, engine: &Engine) {
        self.episodes.observe(engine);
        self.hand_in_episodes();
        self.sampler.observe(engine);
        if engine.now() - self.sampled_since >= RECEPTION_EVERY {
            self.hand_in_reception(engine.now());
        }
        let age = engine.now() - self.snapshot_at;
        if age < SNAPSHOT_AT_MOST_EVERY {
            return;
        }
        if self.queue.take_new_journal() {
            let author = Some(REPAIR.into());
            self.push(Entry::Command(
                engine.now(),
                Command::Yard(self.yard.clone()).into(),
                author,
                None,
            ));
            self.snapshot(engine, Cause::Start);
        } else if self.queue.take_gap() {
            self.snapshot(engine, Cause::Gap);
        } else if age >= SNAPSHOT_EVERY || self.inputs_since_snapshot >= SNAPSHOT_EVERY_INPUTS {
            self.snapshot(engine, Cause::Routine);
        } else if self
            .unsaved_since
            .is_some_and(|since| engine.now() - since >= SNAPSHOT_AT_MOST_EVERY)
        {
            self.snapshot(engine, Cause::Order);
        }
    }

    fn note_offline(&self, from: &Peer, records: &[OfflineRecord]) {
        for OfflineRecord { id, entry } in records {
            let time = match entry {
                OfflineEntry::Alert(change) => change.time,
                OfflineEntry::Acknowledged { time, .. } => *time,
            };
            self.push(Entry::record(
                "offline",
                time,
                Some(&from.tablet),
                Some(*id),
                entry,
            ));
        }
    }

    fn hand_in_episodes(&mut self) {
        for episode in self.episodes.take_changed() {
            self.push(Entry::Episode(Box::new(episode)));
        }
    }

    fn hand_in_reception(&mut self, now: Timestamp) {
        let (since, rows) = (
            std::mem::replace(&mut self.sampled_since, now),
            self.sampler.take(),
        );
        if !rows.is_empty() {
            self.push(Entry::Reception(since, rows));
        }
    }

    fn snapshot(&mut self, engine: &Engine, cause: Cause) {
        const BYTES_PER_TRAIN: usize = 2048;
        const BYTES_PER_CAR: usize = 512;
        if cause != Cause::Order {
            (self.snapshot_at, self.inputs_since_snapshot) = (engine.now(), 0);
        }
        self.unsaved_since = None;
        let bytes = engine.trains().count() * BYTES_PER_TRAIN
            + engine.conditions().parked.iter().len() * BYTES_PER_CAR;
        self.push(Entry::Snapshot {
            yard: self.yard.clone(),
            state: Box::new(engine.snapshot()),
            cause,
            bytes,
        });
    }

    fn push(&self, entry: Entry) {
        self.queue.push(entry);
    }
}

impl Extension for Recorder {
    fn observe(&mut self, event: &HubEvent, live: &mut Live) {
        self.note(event, live.engine());
    }

    fn tick(&mut self, live: &mut Live) {
        self.follow(live.engine());
        live.set_alarm("yard", self.yard_alarm.clone());
        for Receipt { browser, message } in self.receipts.1.try_iter() {
            live.send(&Audience::Browser(browser), &message);
        }
        match self.queue.complaint() {
            Some(complaint) => {
                self.complained_at = live.now();
                live.set_alarm("journal", Some(complaint));
            }
            None if live.now() - self.complained_at > ALARM_HOLDS => {
                live.set_alarm("journal", None)
            }
            None => {}
        }
    }
}

impl Drop for Recorder {
    /// Waits for the last entries, but not for a disk that has hung.
    fn drop(&mut self) {
        self.hand_in_reception(self.sampled_since);
        self.push(Entry::Close);
        let deadline = Instant::now() + CLOSING_PATIENCE;
        while !self.writer.is_finished() && Instant::now() < deadline {
            std::thread::sleep(Duration::from_millis(5));
        }
    }
}
