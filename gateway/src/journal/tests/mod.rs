//! A real database and a real writer, on a virtual clock.

mod incidents;
mod keeping;
mod replay;
mod restart;

use std::sync::Arc;

use rusqlite::Connection;
use tempfile::TempDir;
use yardwatch_core::alert::AlertChange;
use yardwatch_core::engine::{Action, Engine, Event, Output};
use yardwatch_core::locate::Fix;
use yardwatch_core::sim::EPOCH;
use yardwatch_core::units::{Metres, Seconds, Speed, Timestamp};
use yardwatch_core::yard::{Point, Sketch, Yard, YardFile};

use super::{FILE_NAME, History, Journal, Recorder, Resumed, Span, inputs};
use crate::command::Command;
use crate::config::Config;
use crate::hub::{HubEvent, Received};
use crate::messages::{Decoder, encode};

const DAY: f64 = 86_400.0;

fn at(seconds: f64) -> Timestamp {
    EPOCH + Seconds(seconds)
}

fn two_zones() -> YardFile {
    let nodes = Sketch::default()
        .node("w", 0.0, 0.0)
        .node("m", 1000.0, 0.0)
        .node("e", 1500.0, 0.0);
    nodes.zone("A", "w", "m").zone("B", "m", "e").into_file()
}

fn close(zone: &str) -> Action {
    Action::CloseTrack { zone: zone.into() }
}

fn open(folder: &TempDir, file: YardFile, now: f64) -> anyhow::Result<Resumed> {
    let config = Config {
        data: folder.path().into(),
        keep_days: 2,
        ..Config::default()
    };
    Journal::open(
        &config,
        Some(Ok(Arc::new(Yard::new(file).unwrap()))),
        at(now),
    )
}

/// What the engine's task does, without the task.
struct JournalledEngine {
    recorder: Recorder,
    journal: Journal,
    engine: Engine,
    decoder: Decoder,
    changes: Vec<AlertChange>,
}

impl JournalledEngine {
    fn start(folder: &TempDir, file: YardFile, now: f64) -> Self {
        let Resumed {
            journal,
            recorder,
            engine,
            ..
        } = open(folder, file, now).unwrap();
        Self {
            recorder,
            journal,
            engine,
            decoder: Decoder::default(),
            changes: Vec::new(),
        }
    }

    fn tick(&mut self, now: f64) {
        self.engine.tick(at(now));
        while let Some(output) = self.engine.poll_output() {
            if let Output::Alert(change) = output {
                self.recorder
                    .note(&HubEvent::Alert(change.clone()), &self.engine);
                self.changes.push(change);
            }
        }
        self.recorder.follow(&self.engine);
    }

    fn receive(&mut self, topic: String, payload: String) {
        let now = self.engine.now();
        let decoded = self.decoder.decode(&topic, payload.as_bytes(), false, now);
        let rejection = decoded.as_ref().err().map(ToString::to_string);
        let events = decoded.unwrap_or_default();
        events
            .iter()
            .for_each(|event| self.engine.handle(event.clone(), now).unwrap());
        let message = Received {
            topic,
            payload: payload.into(),
            retained: false,
            rejection,
            events,
        };
        self.recorder
            .note(&HubEvent::Message(message), &self.engine);
    }

    fn act(&mut self, action: Action) {
        self.engine
            .handle(Event::Action(action.clone()), self.engine.now())
            .unwrap();
        self.recorder.note(
            &HubEvent::Command {
                command: Command::Action(action).into(),
                author: Some("sam".into()),
                serial: None,
            },
            &self.engine,
        );
    }

    /// Two trains run at each other and apart again, every 200 s.
    fn work(&mut self, seconds: std::ops::Range<u32>) {
        for second in seconds.map(f64::from) {
            self.tick(second + 0.123);
            let apart = 180.0 + 4.0 * (second % 200.0 - 100.0).abs();
            for (loco, side) in [("210", -0.5), ("217", 0.5)] {
                let place = Sketch::projection().to_lat_lon(Point::new(500.0 + side * apart, 0.3));
                let fix = Fix {
                    speed: Some(Speed(2.0)),
                    accuracy: Some(Metres(0.7)),
                    ..Fix::new(at(second), place)
                };
                let message = encode(&Event::Fix {
                    loco: loco.parse().unwrap(),
                    fix,
                    retained: false,
                })
                .unwrap();
                self.receive(message.topic, message.payload);
            }
            self.receive("yardwatch/loco/219/fix".into(), "{\"lat\":".into());
        }
    }

    fn closed(&self) -> Vec<&str> {
        let closed = self.engine.conditions().restrictions.closed.iter();
        closed
            .map(|zone| self.engine.yard()[*zone].id.as_str())
            .collect()
    }

    /// Gives every change of an alert, once all is on the disk.
    fn stop(self) -> Vec<AlertChange> {
        self.changes
    }
}

fn history(folder: &TempDir) -> History {
    History::open(folder.path()).unwrap()
}

fn database(folder: &TempDir) -> Connection {
    Connection::open(folder.path().join(FILE_NAME)).unwrap()
}

fn input_times(folder: &TempDir) -> Vec<i64> {
    stored_inputs(folder).iter().map(|it| it.time).collect()
}

/// Compressed or not.
fn stored_inputs(folder: &TempDir) -> Vec<inputs::StoredInput> {
    let (db, mut all) = (database(folder), Vec::<inputs::StoredInput>::new());
    loop {
        match inputs::page(&db, all.last().map_or(0, |it| it.id)).unwrap() {
            page if page.is_empty() => return all,
            page => all.extend(page),
        }
    }
}

fn count(folder: &TempDir, rows: &str) -> u32 {
    database(folder)
        .query_row(&format!("SELECT count(*) FROM {rows}"), [], |row| {
            row.get(0)
        })
        .unwrap()
}
