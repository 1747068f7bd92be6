//! People who have nothing to do with the train that comes.

use yardwatch_core::conflict::Kind;
use yardwatch_core::engine::{Action, Engine, Event};
use yardwatch_core::locate::Declaration;
use yardwatch_core::train::Mode::Pushing;
use yardwatch_core::units::Metres;
use yardwatch_core::yard::Level::{Advisory, Clear, Warning};
use yardwatch_core::yard::{Point, SafePlaceEntry, Sketch, Vector};

use super::person;
use crate::rig::Track::Main;
use crate::rig::{Rig, id, passing_loop};

#[test]
fn a_person_has_15_s_before_the_pushed_cars_at_any_speed_and_from_either_side() {
    for (east, kmh, side) in [
        (100.0, 10.0, 270),
        (900.0, -10.0, 90),
        (300.0, 2.0, 270),
        (100.0, 20.0, 270),
    ] {
        let mut rig = Rig::new();
        rig.add("210", Main, east, kmh);
        rig.consist("210", 3, Pushing);
        rig.person("sato", 500.0, 0.5);
        let heard = rig.until_siren("sato");
        let gap = (500.0 - rig.loco("210").east).abs() - 97.5;
        let seconds = gap / (f64::abs(kmh) / 3.6);
        assert!(seconds >= 15.0, "{seconds} s at {kmh} km/h");
        let arrival = heard.arrival.unwrap();
        assert_eq!((heard.kind, heard.loco), (Kind::Person, id("210")));
        assert!(arrival.from_deg.abs_diff(side) <= 1, "{arrival:?}");
        assert!(f64::from(arrival.within_s.unwrap()) <= seconds);
    }
}

#[test]
fn the_driver_is_warned_with_room_to_stop_and_gets_no_countdown_at_walking_pace() {
    for kmh in [2.0, 10.0] {
        let mut rig = Rig::new();
        rig.add("210", Main, 350.0, kmh);
        rig.person("sato", 500.0, 0.0);
        assert_eq!(rig.run_until("210", Warning), Kind::Person);
        assert!(rig.engine.alerts()[0].conflict.margin().unwrap() > Metres::ZERO);
        assert_eq!(rig.must_stop("210"), [Kind::Person]);
        assert!(!rig.was_told("210", Kind::Coupling));
    }
}

#[test]
fn ten_metres_from_the_track_there_is_no_siren_unless_the_fix_is_vague() {
    for (accuracy, is_warned) in [(1.0, false), (4.0, false), (15.0, true)] {
        let mut rig = Rig::new();
        rig.add("210", Main, 350.0, 10.0);
        rig.person("sato", 500.0, 10.0).accuracy = accuracy;
        assert_eq!(
            rig.loudest("sato", 90) == Warning,
            is_warned,
            "{accuracy} m"
        );
    }
}

#[test]
fn a_walkway_beside_the_track_is_quiet_until_they_step_off_it() {
    let mut file = passing_loop();
    file.safe_places.push(SafePlaceEntry {
        id: "Walkway".into(),
        shape: [400.0, 600.0]
            .map(|east| Sketch::projection().to_lat_lon(Point::new(east, 4.0)))
            .into(),
        width_m: Some(Metres(2.0)),
    });
    for (north, expected) in [(4.0, Clear), (2.5, Warning)] {
        let mut rig = Rig::on(file.clone());
        rig.add("210", Main, 350.0, 10.0);
        rig.person("sato", 500.0, north);
        assert_eq!(rig.loudest("sato", 90), expected);
    }
}

#[test]
fn someone_who_walks_toward_the_track_is_warned_before_they_reach_it() {
    let mut rig = Rig::new();
    rig.add("210", Main, 420.0, 10.0);
    rig.person("sato", 500.0, 35.0).velocity = Vector::new(0.0, -1.3);
    rig.until_siren("sato");
    assert!(rig.device("sato").point.y > 15.0);
}

#[test]
fn a_walk_toward_the_track_outlasts_a_jump_of_the_position_but_not_a_halt() {
    for jumps in [true, false] {
        let mut rig = Rig::new();
        rig.add("210", Main, 440.0, 4.0);
        rig.person("sato", 500.0, 35.0).velocity = Vector::new(0.0, -1.0);
        rig.until_siren("sato");
        if jumps {
            for step in [15.0, 0.0, 0.0, -15.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0] {
                rig.device("sato").point.x += step;
                assert_eq!(rig.loudest("sato", 1), Warning);
            }
        } else {
            rig.device("sato").velocity = Vector::zero();
            rig.run(14);
            assert_eq!(rig.loudest("sato", 30), Clear);
        }
    }
}

#[test]
fn a_jump_of_the_position_does_not_end_the_siren() {
    let mut rig = Rig::new();
    rig.add("210", Main, 400.0, 10.0);
    rig.person("sato", 500.0, 0.0);
    rig.until_siren("sato");
    rig.device("sato").point.y = 30.0;
    for _ in 0..4 {
        assert_eq!(rig.loudest("sato", 1), Warning);
    }
}

#[test]
fn someone_silent_on_the_track_stays_there_through_a_restart_until_they_are_signed_off() {
    let mut rig = Rig::new();
    rig.person("sato", 500.0, 0.0);
    rig.person("kato", 500.0, 60.0);
    rig.run(5);
    rig.reporters.clear();
    rig.run(1800);
    let snapshot = serde_json::to_string(&rig.engine.snapshot()).unwrap();
    rig.engine = Engine::new(rig.engine.yard().clone());
    rig.engine
        .restore(serde_json::from_str(&snapshot).unwrap())
        .unwrap();
    rig.add("210", Main, 350.0, 10.0);
    assert_eq!(rig.run_until("210", Warning), Kind::Person);
    assert_eq!(rig.alarms(), ["person/sato"]);
    assert!(rig.engine.person(&person("kato")).is_none());

    rig.act(Action::SignOffPerson {
        person: person("sato"),
    });
    rig.run(8);
    assert_eq!((rig.alerts("210"), rig.alarms()), (vec![], vec![]));
}

#[test]
fn a_persons_emergency_stop_reaches_the_trains_near_them_until_it_is_ended() {
    let mut rig = Rig::new();
    rig.add("210", Main, 300.0, 0.0);
    rig.add("217", Main, 2900.0, 0.0);
    rig.person("sato", 400.0, 30.0);
    rig.run(3);
    let declaration = Declaration {
        called: Some(rig.now),
        time: rig.now,
        ..Declaration::default()
    };
    rig.act(Action::Declare {
        person: person("sato"),
        declaration,
    });
    assert_eq!(rig.alerts("210"), [(Kind::EmergencyStop, Warning)]);
    assert_eq!(
        (rig.alerts("217"), rig.alarms()),
        (vec![], vec!["call/sato".into()])
    );
    rig.act(Action::EndEmergencyStop);
    rig.run(8);
    assert_eq!((rig.alerts("210"), rig.alarms()), (vec![], vec![]));
}

#[test]
fn someone_just_ahead_of_a_standing_train_is_told_that_it_may_set_off() {
    let mut rig = Rig::new();
    rig.add("210", Main, 475.0, 0.0);
    rig.person("sato", 500.0, 0.0);
    assert_eq!(rig.loudest("sato", 10), Advisory);
    assert_eq!(rig.alerts("210"), [(Kind::Person, Advisory)]);
}

#[test]
fn stray_ids_do_not_shut_out_a_person_on_the_track() {
    let mut rig = Rig::new();
    let now = rig.now;
    let fix = rig.person("far", 500.0, 900.0).fix(now);
    for number in 0..Engine::MAX_PEOPLE + 50 {
        rig.send(Event::PersonFix {
            person: person(&format!("stray{number}")),
            fix,
            retained: false,
        });
    }
    rig.reporters.clear();
    rig.add("210", Main, 440.0, 10.0);
    rig.person("sato", 500.0, 0.0);
    rig.until_siren("sato");
    assert_eq!(rig.engine.people().count(), Engine::MAX_PEOPLE);
}
