//! A real database and a real writer, on a virtual clock.

use std::sync::Arc;
use std::time::Duration;

use rusqlite::Connection;
use tempfile::TempDir;
use yardwatch_core::alert::AlertChange;
use yardwatch_core::engine::{Action, Engine, Event, Output};
use yardwatch_core::locate::{Contact, Fix};
use yardwatch_core::sim::EPOCH;
use yardwatch_core::units::{Metres, Seconds, Speed, Timestamp};
use yardwatch_core::yard::{Point, Sketch, Yard, YardFile};

use super::entry::Entry;
use super::queue::Queue;
use super::{FILE_NAME, History, Journal, Recorder, Span, backup, schema};
use crate::hub::Happening;
use crate::messages::log::{self, Line};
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

/// What the engine's task does, without the task.
struct Run {
    recorder: Recorder,
    journal: Journal,
    engine: Engine,
    decoder: Decoder,
    changes: Vec<AlertChange>,
}

impl Run {
    fn start(folder: &TempDir, file: YardFile, now: f64) -> Self {
        let yard = Arc::new(Yard::new(file).unwrap());
        let (journal, recorder, engine) = Journal::open(folder.path(), 2, yard, at(now)).unwrap();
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
                    .note(&Happening::Alert(change.clone()), &self.engine);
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
        self.recorder.note(
            &Happening::Message {
                topic,
                payload: payload.into(),
                retained: false,
                rejection,
                events,
            },
            &self.engine,
        );
    }

    fn act(&mut self, action: Action) {
        self.engine
            .handle(Event::Action(action.clone()), self.engine.now())
            .unwrap();
        self.recorder.note(
            &Happening::Action {
                action,
                author: "sam".into(),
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

fn count(folder: &TempDir, rows: &str) -> u32 {
    database(folder)
        .query_row(&format!("SELECT count(*) FROM {rows}"), [], |row| {
            row.get(0)
        })
        .unwrap()
}

#[test]
fn a_seek_gives_the_very_engine_of_that_moment() {
    let folder = TempDir::new().unwrap();
    let mut run = Run::start(&folder, two_zones(), 0.0);
    let mut seen = Vec::new();
    for start in (0..200).step_by(25) {
        run.work(start..start + 25);
        run.act(if start % 50 == 0 {
            close("B")
        } else {
            Action::ReopenTrack { zone: "B".into() }
        });
        run.tick(f64::from(start) + 24.9);
        seen.push(run.engine.snapshot());
    }
    run.stop();
    for snapshot in seen {
        assert_eq!(
            history(&folder)
                .excerpt(snapshot.time(), at(DAY))
                .unwrap()
                .snapshot,
            snapshot
        );
    }
    assert_eq!(
        count(&folder, "input WHERE rejection LIKE 'bad JSON%'"),
        200
    );
}

#[test]
fn any_span_exports_to_the_same_alerts_even_across_a_restart() {
    let folder = TempDir::new().unwrap();
    let mut run = Run::start(&folder, two_zones(), 0.0);
    run.work(0..290);
    let mut live = run.stop();
    let mut run = Run::start(&folder, two_zones(), 305.0);
    run.work(305..520);
    live.extend(run.stop());

    for (from, to) in [(0.0, 519.0), (83.3, 260.0), (270.0, 480.0)] {
        let span = Span {
            from: at(from),
            to: at(to),
        };
        let mut engine = Engine::new(Arc::new(Yard::new(two_zones()).unwrap()));
        let mut decoder = Decoder::default();
        let exported = history(&folder).export(span, |line| {
            let line = Line::parse(&line.to_string())?;
            engine.tick(line.time);
            match line.decode(&mut decoder)? {
                log::Entry::Snapshot(state) => engine.restore(serde_json::from_str(&state)?)?,
                log::Entry::Events(events) => events
                    .into_iter()
                    .try_for_each(|event| engine.handle(event, line.time))?,
            }
            Ok(())
        });
        exported.unwrap();
        let replayed: Vec<_> = std::iter::from_fn(|| engine.poll_output())
            .filter(|output| matches!(output, Output::Alert(_)))
            .collect();
        let in_span = live
            .iter()
            .filter(|change| span.from < change.time && change.time <= span.to);
        assert_eq!(
            replayed,
            in_span.cloned().map(Output::Alert).collect::<Vec<_>>()
        );
        assert!(!replayed.is_empty());
    }
}

#[test]
fn after_a_restart_trains_are_where_they_were_and_stale() {
    let folder = TempDir::new().unwrap();
    let mut run = Run::start(&folder, two_zones(), 0.0);
    run.work(0..100);
    run.act(close("B"));
    let before: Vec<_> = run
        .engine
        .train_views()
        .map(|view| (view.position, Contact::Silent))
        .collect();
    run.stop();

    let mut run = Run::start(&folder, two_zones(), 130.0);
    assert_eq!(
        run.engine
            .train_views()
            .map(|view| (view.position, view.contact))
            .collect::<Vec<_>>(),
        before
    );
    assert_eq!(run.closed(), ["B"]);
    // The alerts that stood at the stop go on as the same episodes, and end.
    run.work(130..200);
    run.stop();
    assert_eq!(
        (
            count(&folder, "episode WHERE is_open"),
            count(&folder, "episode WHERE subject LIKE '%head_on%'")
        ),
        (0, 2)
    );
}

#[test]
fn a_changed_yard_file_keeps_what_it_can_and_the_old_yard_replays() {
    let folder = TempDir::new().unwrap();
    let mut run = Run::start(&folder, two_zones(), 0.0);
    run.work(0..10);
    run.act(close("A"));
    run.act(close("B"));
    run.stop();

    let one_zone = Sketch::default()
        .node("w", 0.0, 0.0)
        .node("m", 1000.0, 0.0)
        .zone("A", "w", "m")
        .into_file();
    let run = Run::start(&folder, one_zone, 12.0);
    assert_eq!(
        (run.closed(), run.engine.train_views().count()),
        (vec!["A"], 2)
    );
    run.stop();

    let history = history(&folder);
    let versions = history.yard_versions().unwrap();
    let excerpt = history.excerpt(at(5.0), at(DAY)).unwrap();
    assert_eq!(
        (excerpt.yard_version, excerpt.to),
        (versions[1].version.clone(), at(12.0))
    );
    assert_eq!(history.yard_change(Span::ALL).unwrap(), Some(at(12.0)));
    let lifted = history
        .records::<Action>("action", Span::ALL, 1)
        .unwrap()
        .remove(0);
    assert_eq!(
        (lifted.body, lifted.author),
        (Action::ReopenTrack { zone: "B".into() }, None)
    );
}

#[test]
fn closed_track_outlasts_a_snapshot_that_cannot_be_read() {
    let folder = TempDir::new().unwrap();
    let mut run = Run::start(&folder, two_zones(), 0.0);
    run.act(close("B"));
    run.stop();
    database(&folder)
        .execute("UPDATE snapshot SET state = x'00'", [])
        .unwrap();
    assert_eq!(Run::start(&folder, two_zones(), 5.0).closed(), ["B"]);
}

#[test]
fn old_entries_go_and_actions_stay() {
    let folder = TempDir::new().unwrap();
    let mut run = Run::start(&folder, two_zones(), 0.0);
    run.act(close("B"));
    run.work(0..200);
    for day in 1..=3 {
        run.work(day * DAY as u32..day * DAY as u32 + 5);
    }
    run.stop();
    let (history, day_one) = (history(&folder), at(DAY).millis());
    assert_eq!(history.first_time().unwrap(), Some(at(DAY + 0.123)));
    assert_eq!(count(&folder, &format!("input WHERE time < {day_one}")), 1);
    let old_episodes = format!("episode WHERE subject LIKE '%head_on%' AND raised < {day_one}");
    assert_eq!(count(&folder, &old_episodes), 0);
    assert_eq!(
        history.records::<Action>("action", Span::ALL, 9).unwrap()[0].body,
        close("B")
    );
    assert_eq!(
        history
            .excerpt(at(0.0), at(9.0 * DAY))
            .unwrap()
            .events
            .len(),
        10
    );
}

#[tokio::test]
async fn what_people_did_waits_out_a_failing_disk() {
    let folder = TempDir::new().unwrap();
    let mut run = Run::start(&folder, two_zones(), 0.0);
    let patience = Duration::from_secs(60);
    run.journal.settle(patience).await.unwrap();
    let refuse =
        "CREATE TRIGGER refuse BEFORE INSERT ON input BEGIN SELECT raise(FAIL, 'no room'); END";
    database(&folder).execute_batch(refuse).unwrap();

    run.work(0..10);
    run.act(close("B"));
    assert!(
        run.journal
            .settle(patience)
            .await
            .unwrap_err()
            .contains("no room")
    );
    assert!(run.journal.queue.complaint().is_some());

    database(&folder)
        .execute_batch("DROP TRIGGER refuse")
        .unwrap();
    run.work(10..20);
    run.journal.settle(patience).await.unwrap();
    assert_eq!(run.journal.queue.complaint(), None);
    // The lost fixes are made up for by a snapshot.
    assert_eq!(
        history(&folder)
            .excerpt(run.engine.now(), at(DAY))
            .unwrap()
            .snapshot,
        run.engine.snapshot()
    );
    assert_eq!(
        count(
            &folder,
            "record WHERE subject = 'action' AND author = 'sam'"
        ),
        1
    );
}

#[test]
fn a_stalled_writer_sheds_telemetry_before_records() {
    let (queue, entries) = Queue::new();
    let payload = bytes::Bytes::from(vec![0; 1 << 20]);
    for _ in 0..100 {
        let (topic, payload) = (String::new(), payload.clone());
        queue.push(Entry::Message {
            time: EPOCH,
            topic,
            payload,
            retained: false,
            rejection: None,
            events: Vec::new(),
        });
    }
    queue.push(Entry::record("action", EPOCH, None, None, &close("B")));
    let (telemetry, records): (Vec<_>, Vec<_>) =
        entries.receiver.try_iter().partition(Entry::is_telemetry);
    assert_eq!((telemetry.len(), records.len()), (48, 1));
    assert!(queue.take_gap() && queue.complaint().is_some());
}

#[test]
fn a_backup_restores_and_a_later_schema_is_left_alone() {
    let (folder, other) = (TempDir::new().unwrap(), TempDir::new().unwrap());
    let mut run = Run::start(&folder, two_zones(), 0.0);
    run.act(close("B"));
    run.stop();
    backup(folder.path(), &other.path().join(FILE_NAME)).unwrap();
    assert_eq!(Run::start(&other, two_zones(), 5.0).closed(), ["B"]);
    assert!(backup(folder.path(), &folder.path().join(FILE_NAME)).is_err());

    database(&folder)
        .pragma_update(None, "user_version", schema::VERSION + 1)
        .unwrap();
    let refusal = Journal::open(
        folder.path(),
        2,
        Arc::new(Yard::new(two_zones()).unwrap()),
        EPOCH,
    )
    .err()
    .unwrap();
    assert!(format!("{refusal:#}").contains("a later release wrote it"));
}
