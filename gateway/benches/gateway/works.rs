//! The example works with 20 simulated trains, judged and journalled as the gateway does it, but on
//! a virtual clock.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Result, anyhow};
use tempfile::TempDir;
use yardwatch::config::Config;
use yardwatch::hub::{HubEvent, Received};
use yardwatch::journal::{Journal, Recorder, Resumed};
use yardwatch::{files, messages};
use yardwatch_core::engine::{Engine, Event, Output};
use yardwatch_core::sim::{EPOCH, Roster, Shift};
use yardwatch_core::units::{Metres, Seconds, Timestamp};

pub const HOUR: Seconds = Seconds(3600.0);
pub const DAY: Seconds = Seconds(86_400.0);
pub const ROSTER: Roster = Roster {
    trains: 20,
    accuracy: Metres(1.0),
    switches_report: true,
    rehearses: true,
    seed: 1,
};

pub struct Works {
    shift: Shift,
    engine: Engine,
    journal: Journal,
    recorder: Recorder,
    pub folder: TempDir,
    pub messages: u64,
    pub alert_changes: u64,
}

impl Works {
    pub fn open(keep_days: u32) -> Result<Self> {
        let yard = files::yard::parse(include_str!("../../../examples/steelworks/yard.toml"))?;
        let (yard, folder) = (Arc::new(yard), tempfile::tempdir()?);
        let config = Config {
            data: folder.path().into(),
            keep_days,
            ..Config::default()
        };
        let Resumed {
            journal,
            recorder,
            engine,
            ..
        } = Journal::open(&config, Some(Ok(yard.clone())), EPOCH)?;
        Ok(Self {
            shift: Shift::new(yard, ROSTER, EPOCH)?,
            engine,
            journal,
            recorder,
            folder,
            messages: 0,
            alert_changes: 0,
        })
    }

    pub fn journal_file(&self) -> PathBuf {
        self.folder.path().join("journal.sqlite")
    }

    /// Works from `start` for `length`. Since the last spell the trains have been still and silent.
    pub async fn work(&mut self, start: Timestamp, length: Seconds) -> Result<()> {
        let began = self.shift.world().now();
        let lead = start - began;
        while self.shift.world().now() - began < length {
            for mut report in self.shift.step() {
                match &mut report.event {
                    Event::Fix { fix, .. } => fix.time = fix.time + lead,
                    Event::Motion { motion, .. } => motion.time = motion.time + lead,
                    _ => {}
                }
                self.receive(report.event, report.arrives + lead);
            }
            self.engine.tick(self.shift.world().now() + lead);
            self.pass_on_alerts();
            self.recorder.follow(&self.engine);
        }
        let settled = self.journal.settle(Duration::from_secs(60)).await;
        settled.map_err(|cause| anyhow!(cause))
    }

    fn receive(&mut self, event: Event, now: Timestamp) {
        let Some(message) = messages::encode(&event) else {
            return;
        };
        let refusal = self.engine.handle(event.clone(), now).err();
        let received = Received {
            topic: message.topic,
            payload: message.payload.into(),
            retained: message.retained,
            rejection: refusal.map(|refusal| refusal.to_string()),
            events: vec![event],
        };
        self.recorder
            .note(&HubEvent::Message(received), &self.engine);
        self.messages += 1;
    }

    fn pass_on_alerts(&mut self) {
        while let Some(output) = self.engine.poll_output() {
            if let Output::Alert(change) = output {
                let world = self.shift.world_mut();
                world.hear(
                    &change.loco,
                    change.kind,
                    change.other.clone(),
                    change.level,
                );
                self.recorder.note(&HubEvent::Alert(change), &self.engine);
                self.alert_changes += 1;
            }
        }
    }
}
