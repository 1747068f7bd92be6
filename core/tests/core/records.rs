//! What the journal keeps of an alert, and whom the reports charge with it.

use yardwatch_core::alert::Acknowledgement;
use yardwatch_core::conflict::Subject;
use yardwatch_core::engine::Action;
use yardwatch_core::protocol::Duty;
use yardwatch_core::report::{Acknowledger, DutyLog, EpisodeLog, EpisodeRecord, FullReport};
use yardwatch_core::units::{Seconds, Timestamp};
use yardwatch_core::yard::Level;

use crate::rig::{Rig, Track, id};

struct Recorded {
    rig: Rig,
    log: EpisodeLog,
    records: Vec<EpisodeRecord>,
}

impl Recorded {
    /// A runs toward a parked car.
    fn new() -> Self {
        let mut rig = Rig::new();
        rig.park("WEST", 500.0);
        rig.add("A", Track::Main, 200.0, 9.0);
        Self {
            rig,
            log: EpisodeLog::default(),
            records: Vec::new(),
        }
    }

    fn run(&mut self, seconds: u32) {
        for _ in 0..seconds {
            self.rig.run(1);
            for change in std::mem::take(&mut self.rig.changes) {
                self.log.handle_change(&self.rig.engine, &change);
            }
            self.log.observe(&self.rig.engine);
            for new in self.log.take_changed() {
                self.records
                    .retain(|old| (old.raised, old.kind) != (new.raised, new.kind));
                self.records.push(new);
            }
        }
    }

    fn run_until(&mut self, level: Level) {
        while !self.records.iter().any(|it| it.level == level) {
            assert!(self.rig.loco("A").east < 500.0);
            self.run(1);
        }
    }

    fn acknowledge(&mut self, who: Acknowledger, by: &str) {
        let (alert, by, at) = (self.rig.engine.alerts()[0], by.into(), self.rig.now);
        self.log.acknowledge(
            alert,
            &alert.conflict.subject(),
            who,
            Acknowledgement { by, at },
        );
        self.run(1);
    }

    fn report(&self) -> FullReport {
        FullReport::new(
            self.rig.now - Seconds(3600.0),
            self.rig.now,
            self.records.clone(),
            &[],
            &[],
        )
    }
}

#[test]
fn a_warning_counts_as_acknowledged_only_by_its_driver_and_from_when_it_became_one() {
    let mut run = Recorded::new();
    run.run_until(Level::Advisory);
    run.acknowledge(Acknowledger::Driver, "tablet");
    run.run_until(Level::Warning);
    run.acknowledge(Acknowledger::Supervisor, "desk");
    assert_eq!(run.report().report.response.unacknowledged, 1);
    run.acknowledge(Acknowledger::Driver, "tablet");
    let [record] = &run.records[..] else {
        panic!("{:?}", run.records)
    };
    let names = [&record.acknowledged, &record.supervisor].map(|it| it.clone().unwrap().by);
    assert_eq!(names, ["tablet", "desk"]);
    assert!(matches!(record.subject(), Subject::Car(_)));
    assert!(
        run.report()
            .report
            .response
            .median_s
            .unwrap()
            .is_within(1.0, 2.0)
    );
}

#[test]
fn a_restart_and_a_stop_for_all_are_charged_to_no_driver() {
    let mut run = Recorded::new();
    run.run(5);
    run.rig.act(Action::EmergencyStop { near: None });
    run.rig.loco("A").sends_fixes = false;
    run.log = EpisodeLog::resume(Vec::new(), Some(run.rig.now + Seconds(10.0)));
    run.run(12);
    run.rig.loco("A").sends_fixes = true;
    run.run(8);
    let report = run.report();
    assert_eq!(
        (report.left_out, report.report.drivers.len()),
        (2, 0),
        "{:?}",
        run.records
    );
    run.run_until(Level::Advisory);
    run.run(60);
    assert_eq!(run.report().report.drivers[0].alerts, 1);
}

#[test]
fn a_danger_that_a_restart_first_shows_counts_once_the_train_is_heard_again() {
    let mut run = Recorded::new();
    run.rig.loco("A").east = 340.0;
    run.run(5);
    run.rig.loco("A").sends_fixes = false;
    run.log = EpisodeLog::resume(Vec::new(), Some(run.rig.now + Seconds(10.0)));
    run.run(12);
    run.rig.loco("A").sends_fixes = true;
    run.run(8);
    assert_eq!(run.report().near_misses.len(), 1, "{:?}", run.records);
}

#[test]
fn time_on_duty_goes_to_whoever_was_signed_on() {
    let at = |seconds| Timestamp::default() + Seconds(seconds);
    let mut duties = DutyLog::default();
    for (name, since) in [("Ito", 100.0), ("  ４７\t11 ", 700.0), ("", 1000.0)] {
        duties.push(id("A"), Duty::new(name, at(since)));
    }
    let drivers = [50.0, 100.0, 999.0, 1000.0].map(|time| duties.driver_at(&id("A"), at(time)));
    assert_eq!(drivers, [None, Some("Ito"), Some("47 11"), None]);
    let shares = |reporting| {
        let shares = duties.share_out(&id("A"), [at(600.0), at(1200.0)], Seconds(reporting));
        Vec::from_iter(
            shares
                .into_iter()
                .map(|it| (it.driver.unwrap_or_default(), it.time.0)),
        )
    };
    assert_eq!(
        shares(600.0),
        [
            ("Ito".into(), 100.0),
            ("47 11".into(), 300.0),
            (String::new(), 200.0)
        ]
    );
    assert_eq!(
        shares(200.0),
        [("Ito".into(), 50.0), ("47 11".into(), 150.0)]
    );
}
