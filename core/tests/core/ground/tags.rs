use yardwatch_core::conflict::Kind;
use yardwatch_core::engine::Event;
use yardwatch_core::train::Mode::{Pushing, Towing};
use yardwatch_core::yard::Level::Warning;
use yardwatch_core::yard::Vector;

use crate::register::{against, hauling};
use crate::rig::Rig;
use crate::rig::Track::{Main, Side};

#[test]
fn one_fix_at_a_stand_finds_a_car_that_nobody_keyed_in() {
    let mut rig = Rig::new();
    rig.tag("T7", 600.0);
    rig.run(1);
    rig.reporters.clear();
    assert_eq!(rig.whereabouts(), ["T7 at 600"]);
    rig.add("210", Main, 400.0, 10.0);
    assert_eq!(rig.run_until("210", Warning), Kind::Obstacle);
}

#[test]
fn a_tag_moves_a_car_in_the_register_and_its_noise_does_not() {
    let mut rig = Rig::new();
    rig.place("T1", 500.0);
    for east in [503.0, 496.0, 504.0] {
        rig.tag("T1", east);
        rig.run(20);
    }
    assert_eq!(rig.whereabouts(), ["T1 at 500"]);
    rig.tag("T1", 700.0);
    rig.run(20);
    assert_eq!(
        (rig.whereabouts(), rig.alarms()),
        (vec!["T1 at 700".into()], vec![])
    );
}

#[test]
fn a_tagged_car_that_moves_with_no_locomotive_is_a_runaway() {
    let mut rig = Rig::new();
    rig.add("210", Main, 300.0, 0.0);
    rig.person("sato", 420.0, 0.0);
    rig.tag("T1", 600.0);
    rig.run(20);
    rig.device("T1").velocity = Vector::new(-1.0, 0.0);
    assert_eq!(rig.run_until("210", Warning), Kind::Runaway);
    assert!(rig.device("T1").point.x >= 585.0);
    rig.run(1);
    assert_eq!(rig.hears("sato"), Some((Kind::Runaway, Warning)));
    assert_eq!(rig.alarms(), ["runaway/T1"]);

    rig.device("T1").point.x = 570.0;
    rig.device("T1").velocity = Vector::zero();
    rig.run(90);
    assert_eq!(
        (rig.alerts("210"), rig.whereabouts()),
        (vec![], vec!["T1 at 570".into()])
    );
}

#[test]
fn a_tag_in_its_train_is_quiet_and_one_that_stays_behind_shows_a_parted_train() {
    let mut rig = hauling(&["T1"]);
    rig.tag("T1", 415.0).velocity = Vector::new(-2.0, 0.0);
    rig.loco("210").kmh = -7.2;
    rig.run(40);
    assert_eq!(
        (rig.whereabouts(), rig.alarms()),
        (vec!["T1 in 210".into()], vec![])
    );
    rig.device("T1").velocity = Vector::zero();
    assert_eq!(rig.run_until("210", Warning), Kind::WrongConsist);
    // The train keeps its length until its driver says otherwise.
    assert_eq!(rig.whereabouts(), ["210/1 in 210", "T1 at 335"]);
    assert_eq!(rig.alarms(), ["consist/T1"]);
}

#[test]
fn a_car_that_a_train_draws_away_unannounced_joins_its_consist_and_is_no_runaway() {
    let mut rig = against(&["T1"]);
    rig.consist("210", 0, Towing);
    rig.tag("T1", 515.0).velocity = Vector::new(-2.0, 0.0);
    rig.loco("210").kmh = -7.2;
    rig.run(40);
    assert_eq!(rig.whereabouts(), ["T1 in 210"]);
    assert!(rig.was_told("210", Kind::WrongConsist) && !rig.was_told("210", Kind::Runaway));
}

#[test]
fn a_tilted_car_raises_an_alarm_and_protects_the_next_track() {
    let mut rig = Rig::new();
    let now = rig.now;
    let fix = rig.tag("T1", 600.0).fix(now);
    rig.send(Event::TorpedoFix {
        torpedo: "T1".into(),
        fix,
        is_tilted: true,
        retained: false,
    });
    rig.add("210", Side, 400.0, 10.0);
    assert_eq!(rig.run_until("210", Warning), Kind::Derailment);
    assert_eq!(rig.alarms(), ["derailment/T1"]);
}

#[test]
fn a_tag_that_may_be_on_an_unnumbered_car_waits_for_the_train_to_move() {
    for (is_coupled, expected) in [(true, "T1 in 210"), (false, "T1 at 525")] {
        let mut rig = Rig::new();
        rig.add("210", Main, 500.0, 0.0);
        rig.consist("210", 1, if is_coupled { Towing } else { Pushing });
        rig.run(3);
        rig.tag("T1", 523.0);
        rig.run(30);
        let tag = rig.device("T1");
        (tag.velocity, tag.sends_fixes) = (Vector::new(-2.0, 0.0), is_coupled);
        rig.loco("210").kmh = -7.2;
        rig.run(40);
        assert!(
            rig.whereabouts().contains(&expected.into()),
            "{:?}",
            rig.whereabouts()
        );
        assert_eq!((rig.told("210"), rig.alarms()), (vec![], vec![]));
    }
}
