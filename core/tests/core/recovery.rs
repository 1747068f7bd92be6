//! Fixes that disagree with what the engine believes, and state that cannot be believed.

use serde_json::{Value, json};
use yardwatch_core::engine::{Action, Event, Refusal, Shared};
use yardwatch_core::locate::Contact;
use yardwatch_core::train::Mode::{Pushing, Towing};
use yardwatch_core::units::{Metres, Seconds};
use yardwatch_core::yard::{Sketch, Vector, YardFile};

use crate::rig::Track::{Loop, Main, Side};
use crate::rig::{Rig, id, passing_loop};

fn towing_east() -> Rig {
    let mut rig = Rig::new();
    rig.add("210", Main, 300.0, 8.0);
    rig.consist("210", 2, Towing);
    rig.run(10);
    rig
}

#[test]
fn a_course_rules_out_the_other_line_of_a_diamond() {
    let sketch = Sketch::default().node("w", 0.0, 0.0).node("e", 900.0, 0.0);
    let sketch = sketch.node("s", 300.0, -200.0).node("n", 300.0, 200.0);
    let file = sketch.zone("A", "w", "e").zone("B", "s", "n").into_file();
    for (kmh, expected) in [(5.0, 1), (2.0, 2)] {
        let mut rig = Rig::on(file.clone());
        rig.add("210", Main, 298.0, kmh).accuracy = Some(2.5);
        rig.run(2);
        assert_eq!(rig.zones("210").len(), expected, "{kmh} km/h");
    }
}

#[test]
fn a_course_puts_right_wheels_that_count_the_wrong_way() {
    let mut rig = Rig::new();
    rig.add("210", Main, 500.0, 8.0).sends_wheels = true;
    rig.run(10);
    // It turns round between two readings, so the wheels seem to roll on.
    rig.loco("210").kmh = -8.0;
    rig.run(3);
    assert!(!rig.view("210").position.heading().is_forward());
    rig.run(20);
    assert!(rig.miss("210") < 2.0);
}

#[test]
fn a_lasting_jump_is_followed_and_the_old_place_is_given_up_only_later() {
    let mut rig = towing_east();
    rig.loco("210").east += 60.0;
    rig.run(2);
    assert_eq!(rig.zones("210").len(), 1);
    rig.run(2);
    assert_eq!(rig.zones("210").len(), 2);
    assert!(rig.miss("210") > 50.0);
    rig.run(5);
    assert_eq!(rig.zones("210").len(), 2);
    assert!(rig.miss("210") < 1.0);
    rig.run(8);
    assert_eq!(rig.zones("210").len(), 1);
    assert_eq!(rig.view("210").mode, Some(Towing));
}

#[test]
fn after_a_far_jump_the_cars_may_be_at_either_end() {
    let mut rig = towing_east();
    rig.loco("210").east += 400.0;
    rig.run(20);
    assert_eq!(rig.view("210").mode, None);
    assert!(rig.miss("210") < 1.0);
}

#[test]
fn fixes_beside_every_track_widen_the_error_and_at_last_are_off_the_yard() {
    let mut rig = towing_east();
    rig.loco("210").gnss_error = Vector::new(0.0, 35.0);
    rig.run(10);
    let view = rig.view("210");
    assert_eq!((view.contact, view.error.0.round()), (Contact::Live, 35.0));

    let mut rig = towing_east();
    let is_off = |rig: &Rig| {
        rig.engine
            .train(&id("210"))
            .unwrap()
            .locator()
            .is_off_yard()
    };
    rig.loco("210").gnss_error = Vector::new(0.0, 60.0);
    rig.run(25);
    assert!(!is_off(&rig) && rig.view("210").contact == Contact::Silent);
    rig.run(10);
    assert!(is_off(&rig));
}

#[test]
fn a_first_fix_that_is_worse_than_it_says_counts_on_the_tracks_nearest_to_it() {
    let mut rig = Rig::new();
    let loco = rig.add("210", Main, 500.0, 0.0);
    (loco.accuracy, loco.gnss_error) = (Some(2.0), Vector::new(0.0, 20.0));
    rig.run(1);
    assert_eq!(rig.zones("210"), ["WEST", "SIDE"]);
}

#[test]
fn a_train_sets_back_over_the_switches_that_it_still_covers_and_no_others() {
    for (cars, expected) in [(4, vec!["OUT"]), (0, vec!["MAIN", "OUT"])] {
        let mut rig = Rig::new();
        rig.add("210", Loop, 1900.0, 9.0);
        rig.consist("210", cars, Towing);
        rig.run(60);
        // With a course, the velocity would show the leg.
        (rig.loco("210").accuracy, rig.loco("210").sends_course) = (Some(2.5), false);
        for (kmh, seconds) in [(0.0, 3), (-4.5, 4), (-9.0, 26)] {
            rig.loco("210").kmh = kmh;
            rig.run(seconds);
        }
        let mut zones = rig.zones("210");
        zones.sort_unstable();
        assert_eq!(zones, expected);
        assert!(cars == 0 || rig.view("210").mode == Some(Pushing));
    }
}

#[test]
fn a_train_with_any_impossible_figure_is_refused() {
    let mut rig = towing_east();
    let sound = serde_json::to_value(rig.engine.train(&id("210"))).unwrap();
    let cases: [(&str, Value); 12] = [
        ("/locator/candidates/0/position/along", json!(1e6)),
        ("/locator/candidates/0/filter/mean/1", json!(1e9)),
        ("/locator/candidates/0/filter/triangle/1", json!(1e30)),
        ("/locator/candidates/0/filter/triangle/0", json!(-1)),
        ("/locator/candidates/0/weight/chance", json!(2)),
        ("/locator/candidates/0/weight/is_ruled_out", json!(true)),
        ("/locator/movement/speed", json!(-1)),
        ("/locator/movement/doubt", json!(1e9)),
        ("/locator/noise/stated", json!(-1)),
        ("/locator/noise/wander/sigma", json!(1e30)),
        ("/consist/cars", json!(101)),
        ("/locator/candidates/0/position/heading", json!(99)),
    ];
    let mut offer = |train: Value| {
        let shared = Shared::Train(serde_json::from_value(train).unwrap());
        rig.engine.handle(Event::Shared(shared), rig.now)
    };
    assert_eq!(offer(sound.clone()), Ok(()));
    for (field, value) in cases {
        let mut train = sound.clone();
        *train.pointer_mut(field).unwrap() = value;
        assert_eq!(offer(train), Err(Refusal::Foreign), "{field}");
    }
}

#[test]
fn a_clock_that_has_stuck_does_not_freeze_a_moving_train() {
    let mut rig = towing_east();
    for _ in 0..20 {
        rig.loco("210").clock_error -= Seconds(1.0);
        rig.run(1);
    }
    assert!(rig.view("210").contact == Contact::Live && rig.miss("210") < 3.0);
}

#[test]
fn unseen_it_may_have_run_over_a_switch_and_come_back_by_the_other_leg() {
    for (east, kmh) in [(1900.0, 7.2), (1100.0, -7.2)] {
        let mut rig = Rig::new();
        rig.add("210", Main, east, kmh);
        rig.run(35);
        let loco = rig.loco("210");
        (loco.sends_fixes, loco.kmh, loco.accuracy) = (false, 0.0, Some(2.5));
        rig.run(45);
        rig.loco("210").sends_fixes = true;
        rig.run(1);
        let zones = rig.zones("210");
        assert!(zones.contains(&"MAIN") && (zones.contains(&"IN") || zones.contains(&"OUT")));
    }
}

/// On the main line, where it could as well be on the loop or on the siding.
fn unsure_of_its_track() -> Rig {
    let mut rig = Rig::new();
    rig.add("210", Main, 1200.0, 5.0).accuracy = Some(2.5);
    rig.run(10);
    assert_eq!(rig.zones("210").len(), 3);
    rig
}

fn drift_north(rig: &mut Rig, metres: impl Iterator<Item = i32>) {
    for north in metres {
        rig.loco("210").gnss_error = Vector::new(0.0, north.into());
        rig.run(1);
    }
}

#[test]
fn neither_a_drift_nor_a_reflection_rules_out_a_track_that_it_may_be_on() {
    for north in [8, 14] {
        let mut rig = unsure_of_its_track();
        drift_north(&mut rig, (0..8).chain(std::iter::repeat_n(north, 300)));
        let mut zones = rig.zones("210");
        zones.sort_unstable();
        assert_eq!(zones, ["LOOP", "MAIN", "SIDE"], "{north} m");
    }
}

#[test]
fn on_a_surveyed_map_a_good_fix_tells_the_legs_of_a_switch_apart_sooner() {
    for (map_error_m, expected) in [
        (None, vec!["MAIN", "IN"]),
        (Some(Metres(0.1)), vec!["MAIN"]),
    ] {
        let mut rig = Rig::on(YardFile {
            map_error_m,
            ..passing_loop()
        });
        rig.add("210", Main, 1020.0, 0.0);
        rig.run(3);
        assert_eq!(rig.zones("210"), expected);
    }
}

#[test]
fn conditions_that_do_not_fit_the_yard_are_refused() {
    let mut rig = Rig::new();
    rig.park("MAIN", 500.0);
    rig.act(Action::CloseTrack { zone: "IN".into() });
    let sound = serde_json::to_value(rig.engine.conditions()).unwrap();
    let mut offer = |conditions: Value| {
        let shared = Shared::Conditions(serde_json::from_value(conditions).unwrap());
        rig.engine.handle(Event::Shared(shared), rig.now)
    };
    assert_eq!(offer(sound.clone()), Ok(()));
    for (field, value) in [
        ("/restrictions/closed/0", json!(99)),
        ("/parked/T1/places/0/along", json!(1e6)),
        ("/parked/T1/body/0/span/zone", json!(0)),
        ("/parked/T1/length", json!(-1)),
        ("/parked/T1/error", json!(-1)),
    ] {
        let mut conditions = sound.clone();
        *conditions.pointer_mut(field).unwrap() = value;
        assert_eq!(offer(conditions), Err(Refusal::Foreign), "{field}");
    }
}

#[test]
fn fixes_that_stay_far_off_a_track_that_was_named_wrongly_bring_the_right_one_back() {
    let mut rig = Rig::new();
    rig.add("210", Loop, 1200.0, 5.0).accuracy = Some(0.8);
    rig.run(5);
    rig.act(Action::SetTrack {
        loco: id("210"),
        zone: "MAIN".into(),
    });
    rig.run(4);
    assert_eq!(rig.zones("210"), ["MAIN"]);
    rig.run(4);
    assert!(rig.zones("210").contains(&"LOOP"));
}

#[test]
fn after_a_long_silence_the_first_fix_is_believed_though_it_lies_like_a_reflection() {
    let mut rig = Rig::new();
    rig.add("210", Loop, 1500.0, 0.0);
    rig.run(10);
    rig.loco("210").sends_fixes = false;
    rig.run(15);
    let loco = rig.loco("210");
    (loco.sends_fixes, loco.track) = (true, Side);
    rig.run(1);
    assert!(rig.zones("210").contains(&"SIDE"));
}

#[test]
fn a_switch_that_is_thrown_long_after_the_nose_went_over_it_leaves_the_track_settled() {
    for (cars, expected) in [(0, vec!["MAIN", "IN"]), (2, vec!["MAIN"])] {
        let mut rig = Rig::new();
        rig.throw("a", ["WEST", "MAIN"]);
        rig.add("210", Main, 905.0, 9.0);
        rig.consist("210", cars, Pushing);
        rig.run(40);
        rig.throw("a", ["WEST", "IN"]);
        assert_eq!(rig.zones("210"), expected, "{cars} cars");
    }
}

#[test]
fn one_leap_does_not_set_a_standing_train_moving_but_fixes_that_run_on_do() {
    for (errors, expected) in [
        ([3.5; 3], [false; 3]),
        ([1.0, 2.0, 3.0], [false, false, true]),
    ] {
        let mut rig = Rig::new();
        rig.add("210", Main, 500.0, 0.0).accuracy = Some(0.3);
        rig.run(20);
        let is_moving = errors.map(|error| {
            rig.loco("210").gnss_error.x = error;
            rig.run(1);
            rig.view("210").is_moving
        });
        assert_eq!(is_moving, expected);
    }
}

#[test]
fn a_track_that_the_first_fix_ruled_out_counts_as_soon_as_the_next_ones_allow() {
    let mut rig = Rig::new();
    let loco = rig.add("210", Main, 500.0, 7.2);
    (loco.accuracy, loco.gnss_error) = (Some(0.3), Vector::new(0.0, -4.5));
    rig.run(1);
    assert_eq!(rig.zones("210"), ["SIDE"]);
    rig.loco("210").gnss_error.y = -3.5;
    rig.run(4);
    assert_eq!(rig.zones("210"), ["SIDE", "WEST"]);
}
