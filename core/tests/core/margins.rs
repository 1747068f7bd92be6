//! The figures behind each level, and the distances at which levels change.

use yardwatch_core::conflict::Kind::*;
use yardwatch_core::conflict::{Conflict, Figures, Kind};
use yardwatch_core::engine::{Action, Event};
use yardwatch_core::locate::{Motion, Reverser};
use yardwatch_core::train::Mode::{Pushing, Towing};
use yardwatch_core::units::Metres;
use yardwatch_core::yard::Level::{Advisory, Warning};
use yardwatch_core::yard::{Level, RailCondition, Sketch};

use crate::rig::Track::{Loop, Main};
use crate::rig::{Rig, id, passing_loop};

fn conflict(rig: &Rig, loco: &str, kind: Kind) -> Conflict {
    let mut conflicts = rig.engine.alerts().into_iter().map(|alert| &alert.conflict);
    let found = conflicts.find(|conflict| conflict.loco == id(loco) && conflict.kind == kind);
    found.unwrap().clone()
}

fn figures(rig: &Rig, loco: &str, kind: Kind) -> Figures {
    conflict(rig, loco, kind).figures.unwrap()
}

#[track_caller]
fn assert_near(found: Metres, expected: f64, within: f64) {
    assert!((found.0 - expected).abs() <= within, "{found:?}");
}

/// The margin at which `loco` first has an alert of `level`.
fn first_margin(rig: &mut Rig, loco: &str, level: Level) -> Metres {
    rig.run_until(loco, level);
    let mut changes = rig.changes.iter();
    let first = changes.find(|change| change.loco == id(loco) && change.level == level);
    first.unwrap().conflict.margin().unwrap()
}

#[test]
fn silent_trains_are_taken_to_have_run_on_and_may_have_gathered_speed() {
    let mut rig = Rig::new();
    rig.add("210", Main, 300.0, 9.0);
    rig.add("217", Main, 470.0, -9.0);
    rig.run(10);
    for loco in ["210", "217"] {
        rig.loco(loco).sends_fixes = false;
    }
    rig.run(4);
    // Judged 3.9 s after the last fixes, in which each may have gained 0.15 m/s².
    let head_on = conflict(&rig, "210", HeadOn);
    let Figures {
        distance, error, ..
    } = head_on.figures.unwrap();
    assert_near(distance, 120.0 - 2.0 * 2.5 * 3.9, 0.3);
    assert_near(error - rig.view("210").error * 2.0, 0.15 * 3.9 * 3.9, 0.1);
    let [stretch] = head_on.stretch[..] else {
        panic!("{:?}", head_on.stretch);
    };
    assert_near(stretch.low, 325.0, 0.3);
    assert_near(stretch.high, 445.0, 0.3);
}

#[test]
fn the_errors_of_both_count_against_the_margin_to_a_standing_train_and_not_against_the_gap() {
    let mut rig = Rig::new();
    rig.add("217", Main, 500.0, 0.0).accuracy = Some(0.5);
    rig.add("210", Main, 390.0, 9.0);
    rig.run(10);
    let obstacle = figures(&rig, "210", Obstacle);
    assert_near(obstacle.gap(), 500.0 - 415.0 - 15.0, 0.3);
    let errors = rig.view("210").error + rig.view("217").error;
    assert_near(obstacle.error, errors.0, 0.1);
}

#[test]
fn a_long_heavy_train_looks_as_far_ahead_as_it_needs() {
    let mut rig = Rig::new();
    rig.act(Action::SetRail {
        condition: RailCondition::Slippery,
    });
    // Two zones ahead, so that it is found only by looking past their nodes.
    rig.add("217", Loop, 1065.0, 0.0);
    rig.add("210", Main, 600.0, 10.0);
    rig.consist("210", 4, Pushing);
    assert_near(first_margin(&mut rig, "210", Advisory), 79.0, 1.0);
    rig.loco("210").sends_fixes = false;
    rig.run(50);
    assert!(rig.alerts("210").contains(&(Obstacle, Warning)));
}

#[test]
fn a_fall_counts_as_soon_as_the_train_would_have_to_brake_on_it() {
    let mut file = passing_loop();
    file.zones[1].gradient_pct = -0.5;
    let mut rig = Rig::on(file);
    rig.add("210", Main, 800.0, 9.0);
    rig.consist("210", 4, Pushing);
    // It needs 37 m on the level, and its nose is 127.5 m ahead.
    rig.run(12);
    assert_near(rig.view("210").braking, 37.5, 1.0);
    rig.run(4);
    assert!(rig.view("210").braking > Metres(50.0));
}

#[test]
fn a_fixed_hazard_is_an_advisory_seven_seconds_ahead_and_a_warning_two() {
    let mut rig = Rig::new();
    rig.act(Action::CloseTrack {
        zone: "MAIN".into(),
    });
    rig.add("210", Main, 900.0, 7.2);
    assert_near(first_margin(&mut rig, "210", Advisory), 15.5, 0.6);
    assert_near(first_margin(&mut rig, "210", Warning), 5.5, 0.6);
    rig.run(30);
    assert_near(figures(&rig, "210", ClosedTrack).distance, 0.0, 0.1);
}

#[test]
fn a_lower_limit_ahead_is_told_while_there_is_still_room_to_slow() {
    let mut rig = Rig::new();
    rig.act(Action::LimitSpeed {
        zone: "MAIN".into(),
        speed_kmh: Some(4.0),
    });
    rig.add("210", Main, 900.0, 9.0);
    assert_eq!(rig.run_until("210", Advisory), Overspeed);
    assert!((975.0..980.0).contains(&rig.loco("210").east));
}

#[test]
fn a_gap_that_holds_is_no_comfort_once_either_train_is_silent() {
    for silent in ["210", "217"] {
        let mut rig = Rig::new();
        rig.add("210", Main, 100.0, 8.0);
        rig.add("217", Main, 180.0, 8.0);
        rig.run(20);
        assert_eq!(rig.changes, []);
        rig.loco(silent).sends_fixes = false;
        rig.run(6);
        let alerts = rig.alerts("210");
        assert!(alerts.iter().any(|(kind, _)| kind.is_collision()));
    }
}

#[test]
fn a_heavy_train_keeps_its_countdown_until_its_room_to_stop_runs_short() {
    let mut rig = Rig::new();
    rig.act(Action::SetRail {
        condition: RailCondition::Wet,
    });
    rig.add("217", Main, 500.0, 0.0);
    rig.add("210", Main, 400.0, 3.6);
    rig.consist("210", 4, Towing);
    // 2 m, two seconds' run, and an eighth of the 7.8 m that it needs with the brakes on.
    assert_near(first_margin(&mut rig, "210", Warning), 5.0, 0.2);
    assert_eq!(rig.told("210")[0], (Coupling, Advisory));
}

#[test]
fn a_train_whose_nose_has_passed_a_fouling_one_has_room_for_the_rest() {
    for (cars, expected) in [(2, vec![]), (0, vec![(Obstacle, Warning)])] {
        let mut rig = Rig::new();
        rig.add("210", Main, 985.0, 5.0);
        rig.consist("210", cars, Pushing);
        rig.throw("a", ["WEST", "MAIN"]);
        rig.run(2);
        rig.park("IN", 44.0);
        rig.run(2);
        assert_eq!(rig.alerts("210"), expected);
    }
}

#[test]
fn a_train_is_judged_against_those_that_it_comes_near_later() {
    let mut rig = Rig::new();
    rig.park("EAST", 100.0);
    rig.add("210", Main, 700.0, 10.0);
    rig.switches.insert("a", ["WEST", "MAIN"]);
    assert_eq!(rig.run_until("210", Warning), Obstacle);
    assert!(rig.loco("210").east < 2085.0 - 50.0);
}

#[test]
fn a_train_in_gear_is_taken_to_gather_speed_until_its_driver_reacts() {
    let braking_in = |gear, reverser| {
        let mut rig = Rig::new();
        rig.add("210", Main, 300.0, 3.6);
        rig.run(5);
        let motion = Motion {
            time: rig.now,
            gear: Some(gear),
            reverser: Some(reverser),
            ..Motion::default()
        };
        rig.send(Event::Motion {
            loco: id("210"),
            motion,
            retained: false,
        });
        rig.view("210").braking
    };
    // From 1 m/s; from the first gear's 4 km/h; and from 1.6 m/s after four seconds in the third.
    assert_near(braking_in(0, Reverser::Forward), 5.5, 0.05);
    assert_near(braking_in(3, Reverser::Neutral), 5.5, 0.05);
    assert_near(braking_in(1, Reverser::Forward), 6.17, 0.05);
    assert_near(braking_in(3, Reverser::Forward), 9.28, 0.05);
}

#[test]
fn a_silent_train_may_have_set_back_once_it_could_have_stopped() {
    let mut rig = Rig::new();
    rig.add("210", Main, 500.0, 7.2);
    rig.run(5);
    rig.loco("210").sends_fixes = false;
    rig.run(22);
    let (presence, error) = (rig.engine.presence(&id("210")), rig.view("210").error);
    let mut furthest = Vec::from_iter(
        presence
            .unwrap()
            .noses
            .iter()
            .map(|nose| nose.error + nose.advance - error),
    );
    furthest.sort();
    // Back: 2 m to stop in 2 s, and 19.9 s from rest. On: 8.9 s to reach 12 km/h, and 13 s at that.
    assert_near(furthest[0], 29.7 - 2.0, 0.1);
    assert_near(furthest[1], 23.7 + 43.4, 0.1);
}

#[test]
fn a_nose_is_past_a_fouling_car_only_when_it_is_past_by_its_error() {
    for (past, expected) in [(1.5, vec![]), (0.3, vec![(Obstacle, Warning)])] {
        let mut rig = Rig::new();
        rig.throw("a", ["WEST", "MAIN"]);
        rig.add("210", Main, 1035.0 + past - 67.5 - 2.0, 3.6);
        rig.consist("210", 2, Pushing);
        rig.run(2);
        rig.park("IN", 44.0);
        assert_eq!(rig.alerts("210"), expected, "{past}");
    }
}

#[test]
fn a_train_with_a_wide_error_looks_that_much_further() {
    let nodes = Sketch::default().node("w", 0.0, 0.0).node("m", 600.0, 0.0);
    let line = nodes.node("e", 900.0, 0.0).zone("A", "w", "m");
    let mut rig = Rig::on(line.zone("B", "m", "e").into_file());
    rig.park("B", 16.0);
    rig.add("210", Main, 300.0, 9.0).accuracy = Some(12.0);
    assert_near(first_margin(&mut rig, "210", Advisory), 78.5, 1.5);
}
