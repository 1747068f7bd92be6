//! Every input can be wrong: it is set aside and named, and the warning still comes in time.

use yardwatch_core::conflict::Kind::{LostTrain, PositionLost, SilentTrain};
use yardwatch_core::engine::Event;
use yardwatch_core::locate::{Fix, Input, Integrity};
use yardwatch_core::train::{Consist, Mode};
use yardwatch_core::units::{Metres, Seconds, Speed};
use yardwatch_core::yard::Level::{Advisory, Warning};
use yardwatch_core::yard::{LatLon, Point, Sketch, TrackEnd, Vector};

use crate::rig::Track::{Main, Side};
use crate::rig::{Loco, Rig, id, passing_loop};

fn at(east: f64) -> LatLon {
    Sketch::projection().to_lat_lon(Point::new(east, 0.0))
}

/// An input, and what spoils it.
type Fault<Spoiled> = (Input, fn(&mut Spoiled));

const FAULTS: [Fault<Loco>; 13] = [
    (Input::Course, |loco| {
        loco.spoil_fix = |fix| fix.course_deg = Some(270.0)
    }),
    (Input::Course, |loco| {
        loco.spoil_fix = |fix| fix.course_deg = Some(999.0)
    }),
    (Input::Speed, |loco| {
        loco.spoil_fix = |fix| fix.speed = Some(Speed::ZERO)
    }),
    (Input::Speed, |loco| {
        loco.spoil_fix = |fix| fix.speed = Some(Speed::from_kmh(2.5))
    }),
    (Input::Speed, |loco| {
        loco.spoil_fix = |fix| fix.speed = Some(Speed::from_kmh(100.0))
    }),
    (Input::Speed, |loco| {
        loco.spoil_fix = |fix| fix.speed = Some(Speed::from_kmh(1700.0))
    }),
    (Input::Speed, |loco| {
        loco.sends_wheels = true;
        loco.spoil_fix = |fix| fix.speed = Some(Speed::ZERO);
    }),
    (Input::Wheels, |loco| {
        loco.sends_wheels = true;
        loco.spoil_motion = |motion| motion.speed = Some(Speed::ZERO);
    }),
    (Input::Wheels, |loco| {
        (loco.sends_wheels, loco.sends_speed) = (true, false);
        loco.spoil_motion = |motion| motion.speed = Some(Speed::ZERO);
    }),
    (Input::Wheels, |loco| {
        loco.sends_wheels = true;
        loco.spoil_motion = |motion| motion.speed = Some(Speed::from_kmh(20.0));
    }),
    (Input::Position, |loco| {
        loco.gnss_error = Vector::new(0.0, 12.0)
    }),
    (Input::Accuracy, |loco| {
        loco.spoil_fix = |fix| fix.accuracy = Some(Metres(-1.0))
    }),
    (Input::Time, |loco| loco.clock_error = Seconds(3600.0)),
];

/// 210 runs at 9 km/h toward 217, which stands 300 m on. They would touch with 210 at 485 m.
fn approach(accuracy: f64) -> Rig {
    let mut rig = Rig::new();
    rig.add("217", Main, 500.0, 0.0);
    rig.add("210", Main, 200.0, 9.0).accuracy = Some(accuracy);
    rig
}

/// It needs 12.5 m while the driver and the brakes react, and 3.1 m to stop.
#[track_caller]
fn assert_warned_in_time(rig: &mut Rig, case: &str) {
    rig.run_until("210", Warning);
    let east = rig.loco("210").east;
    assert!(east < 485.0 - 15.6, "{case}: {east}");
}

#[test]
fn a_bad_input_is_named_and_costs_neither_the_position_nor_the_warning() {
    for (index, (input, spoil)) in FAULTS.into_iter().enumerate() {
        for healthy_s in [0, 40] {
            let (mut rig, case) = (approach(1.0), format!("fault {index} after {healthy_s} s"));
            rig.run(healthy_s);
            assert!(
                healthy_s == 0 || rig.faulty_inputs("210").is_empty(),
                "{case}"
            );
            spoil(rig.loco("210"));
            rig.run(25);
            assert_eq!(rig.faulty_inputs("210"), [input], "{case}");
            assert_eq!(rig.integrity("210"), Integrity::Tracked, "{case}");
            assert!(rig.miss("210") < 5.0, "{case}: {}", rig.miss("210"));
            assert_warned_in_time(&mut rig, &case);
            assert!(rig.loco("210").east > 410.0, "{case}");
        }
    }
}

#[test]
fn an_input_that_is_mended_is_trusted_again() {
    for (_, spoil) in FAULTS {
        let mut rig = Rig::new();
        let sound = rig.add("210", Main, 100.0, 9.0).clone();
        spoil(rig.loco("210"));
        rig.run(40);
        let loco = rig.loco("210");
        *loco = Loco {
            east: loco.east,
            sends_wheels: loco.sends_wheels,
            ..sound
        };
        rig.run(70);
        assert_eq!(rig.faulty_inputs("210"), []);
    }
}

#[test]
fn fixes_that_freeze_or_turn_useless_are_as_silence() {
    let faults: [Fault<Fix>; 4] = [
        (Input::Position, |fix| fix.place = at(375.0)),
        (Input::Position, |fix| {
            (fix.place, fix.speed) = (LatLon::default(), Some(Speed::ZERO))
        }),
        (Input::Accuracy, |fix| {
            (fix.place, fix.speed, fix.accuracy) = (at(390.0), None, Some(Metres(2000.0)))
        }),
        (Input::Time, |fix| fix.time = fix.time - Seconds(22.0)),
    ];
    for (input, spoil) in faults {
        let mut rig = approach(1.0);
        rig.run(70);
        rig.loco("210").spoil_fix = spoil;
        rig.run(9);
        assert_eq!(rig.integrity("210"), Integrity::Stale, "{input:?}");
        assert!(rig.faulty_inputs("210").contains(&input), "{input:?}");
        assert!(rig.alerts("210").contains(&(PositionLost, Advisory)));
        assert_warned_in_time(&mut rig, &format!("{input:?}"));
    }
}

#[test]
fn the_wheels_carry_a_train_on_past_a_frozen_receiver() {
    let mut rig = approach(1.0);
    rig.loco("210").sends_wheels = true;
    rig.run(20);
    rig.loco("210").spoil_fix = |fix| fix.place = at(250.0);
    rig.run(60);
    assert_eq!(rig.faulty_inputs("210"), [Input::Position]);
    assert!(rig.integrity("210") == Integrity::Tracked && rig.miss("210") < 2.0);
}

#[test]
fn a_driver_whose_fixes_stay_frozen_is_told_to_stop_and_the_stretch_stays() {
    let mut rig = Rig::new();
    rig.add("210", Main, 400.0, 9.0);
    rig.run(20);
    rig.loco("210").spoil_fix = |fix| fix.place = at(450.0);
    assert_eq!(rig.run_until("210", Warning), PositionLost);
    rig.loco("210").kmh = 0.0;
    rig.loco("210").spoil_fix = |fix| (fix.place, fix.speed) = (at(450.0), Some(Speed(2.5)));
    rig.add("217", Main, 1200.0, -9.0);
    rig.run_until("217", Warning);
    assert!(rig.loco("217").east > rig.loco("210").east + 15.0 + 15.6);
}

#[test]
fn a_receiver_that_is_worse_than_it_says_gets_the_error_that_it_shows() {
    let mut rig = Rig::new();
    rig.add("210", Main, 100.0, 8.0).accuracy = Some(0.3);
    for second in 0..40 {
        let angle = f64::from(second);
        rig.loco("210").gnss_error =
            Vector::new(0.0, 2.0 * (0.4 * angle).sin() + (2.7 * angle).sin());
        rig.run(1);
    }
    assert_eq!(rig.faulty_inputs("210"), [Input::Accuracy]);
    assert!(rig.view("210").error > Metres(3.0) && rig.zones("210").contains(&"SIDE"));
}

#[test]
fn a_train_that_reports_but_cannot_be_placed_is_told_to_every_driver() {
    let unplaced: [fn(&mut Loco); 3] = [
        |loco| loco.accuracy = Some(2000.0),
        |loco| (loco.sends_fixes, loco.sends_wheels) = (false, true),
        |loco| loco.spoil_fix = |fix| fix.place = LatLon::default(),
    ];
    for spoil in unplaced {
        let mut rig = Rig::new();
        rig.add("217", Main, 2500.0, 0.0);
        spoil(rig.add("210", Main, 100.0, 8.0));
        rig.run(8);
        assert_eq!(rig.integrity("210"), Integrity::Unplaced);
        assert_eq!(rig.alerts("210"), [(PositionLost, Advisory)]);
        assert_eq!(rig.alerts("217"), [(LostTrain, Advisory)]);
    }
}

#[test]
fn one_that_leaves_by_an_open_end_is_absent_by_its_fixes_and_unplaced_by_its_wheels_alone() {
    for (sends_fixes, expected) in [(true, Integrity::Absent), (false, Integrity::Unplaced)] {
        let mut file = passing_loop();
        file.nodes[3].end = Some(TrackEnd::Open);
        let mut rig = Rig::on(file);
        rig.add("210", Main, 2900.0, 9.0).sends_wheels = true;
        rig.run(20);
        rig.loco("210").sends_fixes = sends_fixes;
        rig.run(40);
        assert_eq!(rig.integrity("210"), expected);
    }
}

#[test]
fn a_standing_train_that_fell_silent_is_told_as_far_as_it_may_have_run() {
    let mut rig = Rig::new();
    rig.add("210", Main, 100.0, 0.0);
    rig.add("217", Main, 2500.0, 0.0);
    rig.run(5);
    rig.loco("210").sends_fixes = false;
    rig.run(300);
    assert_eq!(rig.alerts("217"), []);
    rig.run(400);
    assert_eq!(rig.alerts("217"), [(SilentTrain, Advisory)]);
}

#[test]
fn one_absurd_device_sounds_no_other_cab() {
    const CABS: [&str; 6] = ["1", "2", "3", "4", "5", "6"];
    let absurd: [fn(&mut Rig); 5] = [
        |rig| rig.loco("210").accuracy = Some(50.0),
        |rig| rig.loco("210").accuracy = Some(90_000.0),
        |rig| {
            rig.loco("210").spoil_fix =
                |fix| fix.place = at((fix.time.millis() / 1000 * 977 % 3000) as f64)
        },
        |rig| rig.consist("210", 100, Mode::Pushing),
        |rig| {
            let consist = Consist {
                mass_t: Some(yardwatch_core::units::Tonnes(50_000.0)),
                ..Consist::new(1, Mode::Towing)
            };
            rig.send(Event::Consist {
                loco: id("210"),
                consist,
                retained: false,
            });
        },
    ];
    for (index, spoil) in absurd.into_iter().enumerate() {
        let mut rig = Rig::new();
        rig.add("210", Main, 100.0, 5.0);
        for (cab, east) in CABS.into_iter().zip([500.0, 800.0, 1100.0]) {
            rig.add(cab, Main, east, 0.0);
        }
        for (cab, east) in CABS.into_iter().skip(3).zip([150.0, 400.0, 900.0]) {
            rig.add(cab, Side, east, 0.0);
        }
        rig.run(10);
        spoil(&mut rig);
        rig.run(40);
        let sirens = rig.changes.iter().filter(|change| change.level == Warning);
        assert_eq!(
            sirens.filter(|change| change.loco != id("210")).count(),
            0,
            "{index}"
        );
        assert_ne!(rig.faulty_inputs("210"), [], "{index}");
    }
}

#[test]
fn a_fix_that_is_within_its_error_of_an_open_end_places_the_train_there() {
    let mut file = passing_loop();
    for node in &mut file.nodes {
        node.end = ["w", "s"].contains(&&*node.id).then_some(TrackEnd::Open);
    }
    let mut rig = Rig::on(file);
    rig.add("210", Main, -3.0, 0.0).accuracy = Some(2.5);
    rig.add("217", Main, -30.0, 0.0).accuracy = Some(2.5);
    rig.run(3);
    let states = ["210", "217"].map(|loco| rig.integrity(loco));
    assert_eq!(states, [Integrity::Tracked, Integrity::Absent]);
}

#[test]
fn a_speed_that_dies_at_a_walking_pace_does_not_stop_the_train() {
    let mut rig = Rig::new();
    rig.add("210", Main, 200.0, 3.4).accuracy = Some(2.5);
    rig.run(30);
    rig.loco("210").spoil_fix = |fix| fix.speed = Some(Speed::ZERO);
    // The fixes fall back a little, as if it were braking.
    for lag in [0.0, 0.5, 1.0, 1.5, 1.0, 0.5, 0.0, 0.0, 0.0, 0.0] {
        rig.loco("210").gnss_error = Vector::new(-lag, 0.0);
        rig.run(1);
    }
    assert!(rig.view("210").is_moving);
    assert_eq!(rig.faulty_inputs("210"), [Input::Speed]);
}

#[test]
fn wheels_that_stop_dead_under_a_roof_do_not_stop_the_train() {
    let mut rig = approach(0.2);
    rig.loco("210").sends_wheels = true;
    rig.run(60);
    let loco = rig.loco("210");
    loco.sends_fixes = false;
    loco.spoil_motion = |motion| motion.speed = Some(Speed::ZERO);
    assert_warned_in_time(&mut rig, "no fixes and dead wheels");
    assert_eq!(rig.faulty_inputs("210"), [Input::Wheels]);
}
