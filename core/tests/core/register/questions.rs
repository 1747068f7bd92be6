//! A crew that says nothing: both possibilities count until somebody does.

use yardwatch_core::conflict::Kind;
use yardwatch_core::engine::Event;
use yardwatch_core::locate::{Delivery, Relation};
use yardwatch_core::register::{CarsChange, Doubt};
use yardwatch_core::train::Consist;
use yardwatch_core::train::Mode::Towing;
use yardwatch_core::units::Metres;
use yardwatch_core::yard::{Level, Vector};

use super::{against, hauling};
use crate::rig::{Rig, Track, id};

fn relation(rig: &Rig, car: &str) -> Option<Relation> {
    rig.engine
        .train(&id("210"))
        .unwrap()
        .formation()
        .relation(car)
}

fn give_job(rig: &mut Rig) {
    let delivery = Some(Delivery {
        torpedo: "T1".into(),
        is_loaded: true,
        zone: rig.engine.yard().zone_id("WEST").unwrap(),
    });
    rig.send(Event::Delivery {
        loco: id("210"),
        delivery,
    });
}

/// 210 has drawn T1 to 415, where its job says to leave it, and has gone on with no word.
fn leaving_the_job() -> Rig {
    let mut rig = against(&["T1"]);
    rig.consist("210", 1, Towing);
    rig.go("210", 450.0);
    rig.loco("210").kmh = -3.6;
    rig.run(2);
    give_job(&mut rig);
    rig.go("210", 392.5);
    rig.loco("210").kmh = -7.2;
    rig.run(40);
    rig
}

fn parked_at(rig: &Rig, car: &str) -> Option<Vec<f64>> {
    let places = rig.engine.conditions().parked.get(car)?.places.iter();
    Some(
        places
            .map(|it| (rig.engine.yard().offset(*it).0 / 5.0).round() * 5.0)
            .collect(),
    )
}

#[test]
fn a_car_that_the_train_stops_against_is_offered_and_one_further_off_is_not() {
    assert_eq!(relation(&against(&["T1"]), "T1"), Some(Relation::Touching));
    let mut rig = against(&[]);
    rig.place("T1", 530.0);
    rig.run(5);
    assert_eq!(relation(&rig, "T1"), None);
}

#[test]
fn a_train_that_draws_away_with_no_answer_may_have_the_car_which_also_stays() {
    let mut rig = against(&["T1"]);
    let light = rig.view("210").makeup.brakes;
    rig.go("210", 400.0);
    assert_eq!(rig.whereabouts(), ["T1 at 515"]);
    assert_eq!(
        rig.torpedo("T1").doubts,
        [Doubt::MayBeCoupled { loco: id("210") }]
    );
    assert_eq!(rig.view("210").behind, Metres(37.5));
    assert!(rig.view("210").makeup.brakes.braked_share < light.braked_share);
}

#[test]
fn each_answer_to_coupled_leaves_one_possibility() {
    for (answer, whereabouts, behind) in [
        (CarsChange::Couple("T1".into()), "T1 in 210", 37.5),
        (CarsChange::NotCoupled("T1".into()), "T1 at 515", 7.5),
    ] {
        let mut rig = against(&["T1"]);
        rig.go("210", 400.0);
        rig.say("210", answer);
        assert_eq!(rig.whereabouts(), [whereabouts]);
        assert_eq!(parked_at(&rig, "T1").is_some(), behind < 10.0);
        assert_eq!(
            (rig.view("210").behind.0, rig.torpedo("T1").doubts),
            (behind, vec![])
        );
    }
}

#[test]
fn a_count_that_comes_late_answers_it_too() {
    let mut rig = against(&["T1"]);
    rig.go("210", 400.0);
    rig.go("210", 300.0);
    rig.consist("210", 1, Towing);
    assert_eq!(
        (rig.whereabouts(), parked_at(&rig, "T1")),
        (vec!["T1 in 210".into()], None)
    );
}

#[test]
fn a_late_count_takes_the_car_that_the_bare_end_touches_and_not_an_earlier_one() {
    let mut rig = against(&["T1"]);
    rig.go("210", 300.0);
    rig.place("T2", 415.0);
    rig.go("210", 392.5);
    rig.consist("210", 1, Towing);
    rig.go("210", 300.0);
    assert_eq!(rig.whereabouts(), ["T1 at 515", "T2 in 210"]);
}

#[test]
fn a_car_that_is_pushed_with_no_word_is_parked_where_the_train_stops() {
    let mut rig = against(&["T1"]);
    rig.go("210", 592.5);
    rig.go("210", 500.0);
    assert_eq!(rig.whereabouts(), ["T1 at 615"]);
    assert_eq!(relation(&rig, "T1"), Some(Relation::MaybeCoupled));
}

#[test]
fn a_train_that_stopped_short_still_has_its_countdown() {
    let mut rig = against(&[]);
    rig.place("T1", 524.0);
    rig.run(5);
    rig.loco("210").kmh = 3.0;
    rig.run(10);
    assert_eq!(rig.alerts("210"), [(Kind::Coupling, Level::Advisory)]);
}

/// 210 stands at 485 with two cars, which touch T1 if they are at its east end.
fn touching_at_an_unsure_end() -> Rig {
    let mut rig = Rig::new();
    rig.place("T1", 567.5);
    rig.add("210", Track::Main, 400.0, 0.0);
    rig.send(Event::Consist {
        loco: id("210"),
        consist: Consist::new(2, Towing),
        retained: true,
    });
    rig.run(2);
    rig.go("210", 485.0);
    assert_eq!(relation(&rig, "T1"), Some(Relation::Touching));
    rig
}

#[test]
fn a_train_whose_cars_may_be_behind_it_is_warned_until_it_has_surely_come_to_a_car() {
    let mut rig = touching_at_an_unsure_end();
    rig.loco("210").kmh = 3.0;
    rig.run(36);
    assert_eq!(rig.alerts("210"), [(Kind::Coupling, Level::Advisory)]);
    rig.loco("210").kmh = 6.0;
    rig.run(6);
    assert!(
        rig.alerts("210")
            .contains(&(Kind::Obstacle, Level::Warning))
    );
    rig.run(40);
    assert_eq!(rig.alerts("210"), []);
}

#[test]
fn a_car_that_such_a_train_may_not_have_come_to_keeps_its_place() {
    let mut rig = touching_at_an_unsure_end();
    rig.go("210", 512.5);
    assert_eq!(parked_at(&rig, "T1"), Some(vec![595.0, 570.0]));
}

#[test]
fn nothing_is_asked_after_a_drop_or_about_the_rest_of_a_row() {
    let mut rig = against(&["T1", "T2"]);
    rig.consist("210", 1, Towing);
    rig.go("210", 392.5);
    rig.consist("210", 0, Towing);
    for east in [390.0, 384.0, 300.0] {
        rig.go("210", east);
    }
    assert_eq!(rig.whereabouts(), ["T1 at 415", "T2 at 545"]);
    assert_eq!(
        rig.engine.train(&id("210")).unwrap().formation().nearby(),
        []
    );
}

#[test]
fn a_train_that_comes_back_to_a_car_that_it_left_is_asked_again() {
    let mut rig = hauling(&["T1"]);
    rig.consist("210", 0, Towing);
    for east in [375.0, 392.5, 300.0] {
        rig.go("210", east);
    }
    assert_eq!(relation(&rig, "T1"), Some(Relation::MaybeCoupled));
}

#[test]
fn a_car_that_the_job_says_to_leave_is_both_there_and_in_the_train() {
    let mut rig = leaving_the_job();
    assert_eq!(
        rig.torpedo("T1").doubts,
        [Doubt::MayBeLeft { loco: id("210") }]
    );
    assert_eq!(rig.view("210").behind, Metres(37.5));
    rig.add("217", Track::Main, 600.0, -9.0);
    assert_eq!(rig.run_until("217", Level::Warning), Kind::Obstacle);
    assert!(rig.loco("217").east > 450.0);
}

#[test]
fn each_answer_to_left_leaves_one_possibility() {
    for (answer, parked, behind) in [
        (CarsChange::Leave("T1".into()), Some(vec![415.0]), 7.5),
        (CarsChange::StillCoupled("T1".into()), None, 37.5),
    ] {
        let mut rig = leaving_the_job();
        rig.say("210", answer);
        assert_eq!(
            (parked_at(&rig, "T1"), rig.view("210").behind.0),
            (parked, behind)
        );
        assert_eq!(rig.torpedo("T1").doubts, []);
    }
}

#[test]
fn another_train_that_takes_the_car_answers_for_the_first() {
    let mut rig = leaving_the_job();
    rig.add("217", Track::Main, 470.0, 0.0);
    rig.go("217", 437.5);
    rig.consist("217", 1, Towing);
    assert_eq!(rig.whereabouts(), ["T1 in 217"]);
    assert_eq!(rig.view("210").consist.unwrap().cars, 0);
}

#[test]
fn a_car_that_may_have_been_passed_on_the_next_track_stays_on_it() {
    let mut rig = Rig::new();
    rig.park("SIDE", 515.0);
    let loco = rig.add("210", Track::Main, 470.0, 0.0);
    (loco.accuracy, loco.gnss_error) = (Some(2.5), Vector::new(0.0, -2.25));
    rig.go("210", 492.5);
    rig.go("210", 530.0);
    assert_eq!(relation(&rig, "T1"), Some(Relation::MaybeCoupled));
    let (yard, car) = (
        rig.engine.yard(),
        rig.engine.conditions().parked.get("T1").unwrap(),
    );
    assert!(
        car.places
            .contains(&yard.find_place("SIDE", Metres(515.0)).unwrap())
    );
}

#[test]
fn a_stand_at_the_jobs_place_counts_though_it_is_seen_only_for_a_moment_after_a_silence() {
    let mut rig = hauling(&["T1"]);
    rig.loco("210").sends_fixes = false;
    rig.run(20);
    give_job(&mut rig);
    rig.loco("210").sends_fixes = true;
    rig.run(2);
    rig.go("210", 300.0);
    assert_eq!(parked_at(&rig, "T1").unwrap().last(), Some(&415.0));
}

#[test]
fn a_car_behind_one_that_may_not_be_there_keeps_its_place_when_the_train_pushes_on() {
    let mut rig = against(&["T1", "T2"]);
    rig.list("210", &["T8"]);
    for east in [400.0, 462.5, 492.5] {
        rig.go("210", east);
    }
    assert_eq!(parked_at(&rig, "T2"), Some(vec![575.0, 545.0]));
}

#[test]
fn a_car_that_a_train_runs_through_and_does_not_have_gets_an_unsure_place() {
    let mut rig = against(&["T1"]);
    rig.loco("210").kmh = 7.2;
    rig.run(25);
    assert_eq!(relation(&rig, "T1"), Some(Relation::MaybePushed));
    rig.say("210", CarsChange::NotCoupled("T1".into()));
    assert_eq!(rig.torpedo("T1").doubts, [Doubt::PlaceUnsure]);
}
