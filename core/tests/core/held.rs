//! An alert that is held shows the present distance or none, and gives way to the countdown.

use yardwatch_core::alert::{AlertId, Sound};
use yardwatch_core::conflict::Kind;
use yardwatch_core::engine::Event;

use yardwatch_core::yard::Level;

use crate::rig::{Rig, Track};

/// The near end of the car that [`approach`] parks.
const CAR: f64 = 485.0;

fn approach(kmh: f64) -> Rig {
    let mut rig = Rig::new();
    rig.park("WEST", 500.0);
    rig.add("A", Track::Main, 350.0, kmh);
    rig
}

/// Runs, and checks each second that a distance on show is the true one.
fn run_checking(rig: &mut Rig, kmh: f64, seconds: u32) {
    rig.loco("A").kmh = kmh;
    for _ in 0..seconds {
        rig.run(1);
        let truth = CAR - rig.loco("A").east - rig.view("A").ahead.0;
        for figures in rig
            .engine
            .alerts()
            .iter()
            .filter_map(|it| it.conflict.figures)
        {
            assert!(
                (figures.gap().0 - truth).abs() < 2.5,
                "{figures:?} with {truth} m left"
            );
        }
    }
}

#[test]
fn a_driver_who_was_warned_twice_and_slows_down_gets_the_countdown() {
    let mut rig = approach(6.0);
    rig.run_until("A", Level::Warning);
    run_checking(&mut rig, 0.0, 8);
    rig.loco("A").kmh = 5.0;
    rig.run_until("A", Level::Warning);
    run_checking(&mut rig, 5.0, 4);
    run_checking(&mut rig, 3.0, 10);
    assert_eq!(rig.alerts("A"), [(Kind::Coupling, Level::Advisory)]);
    run_checking(&mut rig, 3.0, 15);
}

#[test]
fn a_held_alert_keeps_its_distance_only_while_nothing_moves() {
    let mut rig = approach(6.0);
    rig.run_until("A", Level::Warning);
    run_checking(&mut rig, 0.0, 8);
    rig.loco("A").kmh = 5.0;
    rig.run_until("A", Level::Warning);
    run_checking(&mut rig, 0.0, 8);
    assert!(rig.engine.alerts()[0].conflict.figures.is_some());

    run_checking(&mut rig, -3.0, 5);
    let alerts = rig.engine.alerts();
    assert_eq!(
        Vec::from_iter(alerts.iter().map(|it| it.conflict.figures)),
        [None]
    );
}

#[test]
fn acknowledging_an_advisory_does_not_silence_the_countdown() {
    let mut rig = approach(6.0);
    rig.run_until("A", Level::Advisory);
    let alert = AlertId::of(&rig.engine.alerts()[0].conflict);
    rig.send(Event::AcknowledgeSubject {
        alert,
        by: "A".into(),
    });
    while rig.loco("A").east < 430.0 && rig.alerts("A") == [(Kind::Obstacle, Level::Advisory)] {
        let is_near = rig.loco("A").east > 424.0;
        run_checking(&mut rig, if is_near { 3.0 } else { 5.0 }, 1);
    }
    run_checking(&mut rig, 3.0, 6);
    assert_eq!(
        rig.told("A")[..2],
        [
            (Kind::Obstacle, Level::Advisory),
            (Kind::Obstacle, Level::Clear)
        ]
    );
    assert_eq!(rig.engine.alerts()[0].sound(), Some(Sound::Countdown));
}

#[test]
fn a_countdown_with_no_gap_left_does_not_end_a_held_warning() {
    let mut rig = approach(6.0);
    rig.run_until("A", Level::Warning);
    run_checking(&mut rig, 0.0, 8);
    rig.loco("A").kmh = 5.0;
    rig.run_until("A", Level::Warning);
    while rig.loco("A").east + rig.view("A").ahead.0 < CAR + 1.0 {
        rig.run(1);
    }
    rig.loco("A").kmh = 1.5;
    rig.run(8);
    assert_eq!(rig.alerts("A"), [(Kind::Obstacle, Level::Warning)]);
}
