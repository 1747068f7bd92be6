//! Each sort of late warning that a campaign has found, beside the case that must stay as it is.

use yardwatch_core::alert::{Alert, Language};
use yardwatch_core::conflict::Kind::*;
use yardwatch_core::engine::{Action, Event};
use yardwatch_core::train::Mode::{Pushing, Towing};
use yardwatch_core::units::Metres;
use yardwatch_core::yard::Level::{Advisory, Warning};
use yardwatch_core::yard::{PinchEntry, SpanEntry};

use crate::rig::Track::{Loop, Main, Side};
use crate::rig::{Rig, id, passing_loop};

/// WEST and SIDE are too close from 500 m to 520 m.
fn pinched() -> Rig {
    let mut file = passing_loop();
    file.pinches.push(PinchEntry {
        id: "p1".into(),
        sides: ["WEST", "SIDE"].map(|zone| SpanEntry {
            zone: zone.into(),
            from_m: Metres(500.0),
            to_m: Metres(520.0),
        }),
    });
    Rig::on(file)
}

fn headline(rig: &Rig, loco: &str) -> String {
    let alerts = rig.engine.alerts();
    let first = alerts.iter().find(|alert| alert.conflict.loco == id(loco));
    Language::English.subject(&first.unwrap().conflict)
}

fn keeps_moving(rig: &Rig, loco: &str) -> bool {
    headline(rig, loco).ends_with("is closing from behind")
}

#[test]
fn trains_that_would_pass_at_a_pinch_are_warned_and_those_that_pass_elsewhere_are_not() {
    let mut rig = pinched();
    rig.add("210", Main, 300.0, 9.0);
    rig.add("217", Side, 720.0, -9.0);
    rig.run_until("210", Warning);
    for loco in ["210", "217"] {
        assert_eq!(
            rig.told(loco),
            [(Sideswipe, Advisory), (Sideswipe, Warning)]
        );
    }
    assert!((422.0..430.0).contains(&rig.loco("210").east));

    for (ours, theirs) in [(50.0, 450.0), (535.0, 700.0)] {
        let mut rig = pinched();
        rig.add("210", Main, ours, 9.0);
        rig.add("217", Side, theirs, -9.0);
        rig.run(150);
        assert_eq!(rig.changes, []);
    }
}

#[test]
fn a_train_that_stands_in_a_pinch_is_an_obstacle_on_its_other_side() {
    for (east, is_in_it) in [(490.0, false), (495.0, true), (526.0, true), (530.0, false)] {
        let mut rig = pinched();
        rig.add("217", Side, east, 0.0);
        rig.add("210", Main, 300.0, 9.0);
        rig.run(60);
        let expected = Vec::from_iter(is_in_it.then_some((Obstacle, Warning)));
        assert_eq!(rig.alerts("210"), expected, "{east}");
    }
}

#[test]
fn so_it_is_until_the_last_car_has_been_drawn_through() {
    let mut rig = pinched();
    rig.add("217", Side, 510.0, 0.0);
    rig.add("210", Main, 540.0, 3.6);
    rig.consist("210", 2, Towing);
    rig.run(45);
    assert_eq!(rig.alerts("210"), [(Obstacle, Warning)]);
    rig.run(10);
    assert_eq!(rig.alerts("210"), []);
}

#[test]
fn a_train_that_is_being_caught_up_is_not_told_to_stop_for_it() {
    let mut rig = Rig::new();
    rig.add("210", Main, 100.0, 9.0);
    rig.add("217", Main, 200.0, 4.0).accuracy = Some(2.5);
    rig.run_until("217", Warning);
    assert_eq!(headline(&rig, "210"), "Rear-end with 217");
    assert_eq!(headline(&rig, "217"), "210 is closing from behind");
}

#[test]
fn nor_is_one_that_is_drawing_its_tail_clear_of_a_switch() {
    let mut rig = Rig::new();
    rig.throw("a", ["WEST", "IN"]);
    rig.add("217", Loop, 990.0, 3.6);
    rig.run(30);
    rig.throw("a", ["WEST", "MAIN"]);
    rig.add("210", Main, 950.0, 9.0);
    rig.run(2);
    assert_eq!(rig.alerts("217"), [(Obstacle, Warning)]);
    assert_eq!(headline(&rig, "217"), "210 is closing from behind");
}

#[test]
fn one_that_would_meet_an_oncoming_train_inside_the_clearance_is_told_to_stop() {
    for (seconds, expected) in [(30, false), (55, true)] {
        let mut rig = Rig::new();
        rig.throw("a", ["WEST", "IN"]);
        rig.add("217", Loop, 975.0, 3.6);
        rig.run(seconds);
        rig.add("210", Main, 1070.0, -9.0);
        rig.run(1);
        assert_eq!(rig.alerts("210")[0], (Obstacle, Warning));
        assert_eq!(keeps_moving(&rig, "217"), expected, "{seconds} s");
    }
}

#[test]
fn so_is_one_that_overlaps_its_follower_by_more_than_the_errors_or_on_an_unsure_track() {
    for (accuracy, east, expected) in [
        (0.2, 374.5, true),
        (0.2, 360.0, false),
        (2.5, 374.5, false),
        (2.5, 380.0, true),
    ] {
        let mut rig = Rig::new();
        rig.add("210", Main, 300.0, 9.0).accuracy = Some(accuracy);
        rig.consist("210", 2, Pushing);
        rig.add("217", Main, east, 9.0);
        rig.run(1);
        assert_eq!(keeps_moving(&rig, "217"), expected, "{accuracy} {east}");
    }
}

#[test]
fn both_are_told_to_stop_where_they_may_be_abreast() {
    let mut rig = Rig::new();
    rig.add("210", Main, 1850.0, 9.0).accuracy = Some(2.5);
    rig.add("217", Loop, 1875.0, 5.0).accuracy = Some(2.5);
    rig.consist("210", 2, Pushing);
    // They overlap, so they are side by side, and the danger is where their tracks join.
    rig.run(5);
    assert!(
        rig.engine
            .alerts()
            .iter()
            .all(|alert| alert.conflict.level == Advisory)
    );
    rig.loco("210").kmh = 5.0;
    rig.run_until("217", Warning);
    assert!(rig.loco("217").east < 1965.0 - 7.5 - 8.0);
    let alerts = rig.engine.alerts();
    let is_call_to_brake =
        |alert: &&&Alert| alert.conflict.level == Warning && !alert.conflict.is_from_behind;
    assert_eq!(alerts.iter().filter(is_call_to_brake).count(), 2);
}

#[test]
fn an_alert_from_behind_sounds_again_when_the_danger_comes_to_lie_ahead() {
    let mut rig = Rig::new();
    rig.add("210", Main, 100.0, 9.0);
    rig.add("217", Main, 200.0, 4.0);
    rig.run_until("217", Warning);
    rig.send(Event::Acknowledge {
        loco: id("217"),
        kind: RearEnd,
        other: Some(id("210")),
        by: "217".into(),
    });
    let is_silenced = |rig: &Rig| {
        rig.engine
            .alerts()
            .iter()
            .any(|alert| alert.sound().is_none())
    };
    rig.run(1);
    assert!(is_silenced(&rig));
    rig.loco("217").kmh = -4.0;
    rig.run(1);
    assert_eq!(headline(&rig, "217"), "Head-on with 210");
    assert!(!is_silenced(&rig));
}

#[test]
fn an_alert_that_is_held_against_chatter_stops_saying_keep_moving_when_the_train_sets_back() {
    let mut rig = Rig::new();
    rig.add("210", Main, 100.0, 0.0);
    rig.add("217", Main, 150.0, 2.0);
    for (kmh, seconds) in [(6.0, 3), (0.0, 8), (6.0, 3)] {
        rig.loco("210").kmh = kmh;
        rig.run(seconds);
    }
    assert_eq!(headline(&rig, "217"), "210 is closing from behind");
    (rig.loco("210").kmh, rig.loco("217").kmh) = (0.0, -5.0);
    rig.run(8);
    assert_eq!(rig.alerts("217"), [(RearEnd, Warning)]);
    assert_eq!(headline(&rig, "217"), "Rear-end with 210");
}

#[test]
fn a_train_that_inches_along_is_not_known_to_stand_and_a_noisy_receiver_is() {
    let worst_behind = |speeds: [f64; 4]| {
        let mut rig = Rig::new();
        rig.add("217", Main, 500.0, 0.0).sends_course = false;
        rig.add("210", Main, 400.0, 3.3);
        for kmh in speeds.into_iter().cycle().take(80) {
            rig.loco("217").kmh = kmh;
            rig.run(1);
        }
        rig.told("210").into_iter().max_by_key(|(_, level)| *level)
    };
    assert_eq!(
        worst_behind([0.6, 0.7, 0.5, 0.65]),
        Some((Obstacle, Warning))
    );
    assert_eq!(
        worst_behind([0.1, -0.6, 0.7, -0.2]),
        Some((Coupling, Advisory))
    );
}

#[test]
fn a_train_that_falls_silent_as_it_moves_off_is_not_taken_to_stay() {
    for (last_kmh, kind) in [(-1.0, HeadOn), (-0.3, Obstacle)] {
        let mut rig = Rig::new();
        rig.add("217", Main, 700.0, 0.0);
        rig.add("210", Main, 520.0, 9.0);
        rig.run(10);
        rig.loco("217").kmh = last_kmh;
        rig.run(1);
        rig.loco("217").sends_fixes = false;
        assert_eq!(rig.run_until("210", Warning), kind);
    }
}

#[test]
fn two_readings_in_three_above_the_noise_are_a_start() {
    let mut rig = Rig::new();
    rig.add("217", Main, 700.0, 0.0);
    rig.run(10);
    let is_moving = [0.8, 0.0, 0.0, 0.9, 0.5, 1.1].map(|kmh| {
        rig.loco("217").kmh = kmh;
        rig.run(1);
        rig.view("217").is_moving
    });
    assert_eq!(is_moving, [false, false, false, false, false, true]);
}

#[test]
fn there_is_no_countdown_to_a_train_that_may_stand_on_the_other_leg() {
    for (is_settled, worst) in [(false, (Obstacle, Warning)), (true, (Coupling, Advisory))] {
        let mut rig = Rig::new();
        rig.add("217", Main, 1985.0, 0.0);
        rig.run(1);
        if is_settled {
            rig.act(Action::SetTrack {
                loco: id("217"),
                zone: "MAIN".into(),
            });
        }
        rig.add("210", Main, 1900.0, 3.5);
        rig.run(65);
        let told = rig.told("210").into_iter();
        assert_eq!(told.max_by_key(|(_, level)| *level), Some(worst));
    }
}

#[test]
fn nor_is_there_one_when_it_already_seems_to_touch() {
    for (settled, expected) in [
        (&["210"][..], (Obstacle, Warning)),
        (&["210", "217"], (Coupling, Advisory)),
    ] {
        let mut rig = Rig::new();
        rig.add("217", Main, 1990.0, 0.0);
        rig.add("210", Main, 1973.0, 0.0);
        rig.run(5);
        for loco in settled {
            rig.act(Action::SetTrack {
                loco: id(loco),
                zone: "MAIN".into(),
            });
        }
        rig.loco("210").east += 2.0;
        rig.run(10);
        rig.loco("210").kmh = 2.0;
        rig.run(1);
        assert_eq!(rig.alerts("210"), [expected]);
    }
}

#[test]
fn the_stretch_of_a_sideswipe_runs_to_the_far_end_of_the_pinch() {
    let mut rig = pinched();
    rig.add("210", Main, 450.0, 9.0);
    rig.add("217", Side, 570.0, -9.0);
    rig.run(2);
    let (yard, alerts) = (rig.engine.yard(), rig.engine.alerts());
    let mut stretch = alerts[0].conflict.stretch.iter();
    let own = stretch.find(|span| yard[span.zone].id == "WEST").unwrap();
    assert!(own.high.is_within(519.9, 520.1), "{own:?}");
}
