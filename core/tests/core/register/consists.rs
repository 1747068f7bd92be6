//! What a count of cars, with or without numbers, does to the register.

use yardwatch_core::conflict::Kind;
use yardwatch_core::engine::{Action, Engine, Event, Refusal, TorpedoOrder};
use yardwatch_core::locate::End;
use yardwatch_core::register::{CarsChange, Doubt};
use yardwatch_core::train::Mode::{Pushing, Towing};
use yardwatch_core::train::{Consist, Load};
use yardwatch_core::units::{Metres, Seconds};
use yardwatch_core::yard::{Level, Yard};

use super::{against, hauling};
use crate::rig::{Rig, Track, id, passing_loop};

fn send(rig: &mut Rig, consist: Consist) {
    let (loco, retained) = (id("210"), false);
    rig.send(Event::Consist {
        loco,
        consist,
        retained,
    });
}

#[test]
fn a_torpedo_keeps_its_number_length_and_load_when_it_is_moved() {
    let mut rig = Rig::new();
    rig.act(Action::PlaceTorpedo {
        torpedo: "T12".into(),
        zone: "WEST".into(),
        offset_m: Metres(510.0),
        length_m: Some(Metres(20.0)),
    });
    rig.order("T12", TorpedoOrder::SetLoad(Load::Full));
    rig.add("210", Track::Main, 460.0, 0.0);
    rig.go("210", 492.5);
    rig.consist("210", 1, Towing);
    rig.go("210", 392.5);
    assert_eq!(rig.whereabouts(), ["T12 in 210"]);
    assert_eq!(rig.view("210").behind, Metres(27.5));
    assert!((rig.torpedo("T12").offset_m.unwrap().0 - 410.0).abs() < 1.0);

    rig.consist("210", 0, Towing);
    rig.go("210", 300.0);
    let torpedo = rig.torpedo("T12");
    assert_eq!(rig.whereabouts(), ["T12 at 410"]);
    assert_eq!(
        (torpedo.length_m, torpedo.load),
        (Some(Metres(20.0)), Load::Full)
    );
    assert_eq!(torpedo.doubts, []);
}

#[test]
fn a_car_stays_an_obstacle_until_it_has_been_drawn_away() {
    let mut rig = against(&["T1"]);
    rig.consist("210", 1, Towing);
    rig.go("210", 490.0);
    assert!(rig.engine.conditions().parked.get("T1").is_some());
    rig.go("210", 480.0);
    assert!(rig.engine.conditions().parked.get("T1").is_none());
}

#[test]
fn a_train_that_could_not_have_touched_a_car_leaves_it_where_it_is() {
    for (east, accuracy, cars) in [
        (335.0, 50.0, 1),
        (492.5, 50.0, 1),
        (335.0, 0.2, 1),
        (20.0, 0.2, 100),
    ] {
        let mut rig = Rig::new();
        rig.place("T1", 515.0);
        rig.add("210", Track::Main, east, 0.0).accuracy = Some(accuracy);
        rig.run(5);
        rig.consist("210", cars, Towing);
        rig.go("210", 10.0);
        assert!(rig.whereabouts().contains(&"T1 at 515".into()), "{east}");

        rig.add("217", Track::Main, 700.0, -9.0);
        assert_eq!(rig.run_until("217", Level::Warning), Kind::Obstacle);
        assert!(rig.loco("217").east > 550.0);
    }
}

#[test]
fn the_supervisor_is_asked_whether_a_vague_train_has_the_car_beside_it() {
    let mut rig = Rig::new();
    rig.place("T1", 515.0);
    rig.add("210", Track::Main, 492.5, 0.0).accuracy = Some(15.0);
    rig.run(5);
    rig.consist("210", 1, Towing);
    assert_eq!(
        rig.torpedo("210/1").doubts,
        [Doubt::MayBe {
            number: "T1".into()
        }]
    );
    rig.order("210/1", TorpedoOrder::Name("T1".into()));
    assert_eq!(rig.whereabouts(), ["T1 in 210"]);
    assert!(rig.engine.conditions().parked.get("T1").is_none());
}

#[test]
fn a_number_that_is_parked_elsewhere_stays_there_however_often_it_is_listed() {
    let mut rig = against(&[]);
    rig.place("T9", 800.0);
    for _ in 0..3 {
        rig.list("210", &["T9"]);
        let east = rig.loco("210").east;
        rig.go("210", east - 30.0);
    }
    assert_eq!(rig.whereabouts(), ["210/1 in 210", "T9 at 800"]);
    rig.order("210/1", TorpedoOrder::Confirm);
    assert_eq!(rig.torpedo("210/1").doubts, []);
}

#[test]
fn numbers_name_unknown_cars_and_say_which_is_left() {
    let mut rig = against(&[]);
    rig.consist("210", 2, Towing);
    rig.go("210", 392.5);
    rig.list("210", &["T5", "T6"]);
    assert_eq!(rig.whereabouts(), ["T5 in 210", "T6 in 210"]);
    assert_eq!(rig.view("210").behind, Metres(67.5));
    rig.list("210", &["T6"]);
    assert_eq!(rig.whereabouts(), ["T5 at 445", "T6 in 210"]);
}

#[test]
fn cars_that_are_taken_are_in_the_order_in_which_they_stood() {
    let mut rig = against(&["T1", "T2"]);
    rig.list("210", &["T2", "T1"]);
    assert_eq!(
        ["T1", "T2"].map(|id| rig.torpedo(id).position),
        [Some(1), Some(2)]
    );
}

#[test]
fn a_list_that_cannot_be_right_is_refused() {
    let mut rig = against(&[]);
    for (cars, torpedoes) in [(1, vec!["A", "B"]), (2, vec!["A", "A"]), (1, vec![""])] {
        let event = Event::NumberedConsist {
            loco: id("210"),
            consist: Consist::new(cars, Towing),
            torpedoes: torpedoes.into_iter().map(String::from).collect(),
            retained: false,
        };
        assert!(matches!(
            rig.engine.handle(event, rig.now),
            Err(Refusal::OutOfRange(_))
        ));
    }
}

#[test]
fn a_change_of_load_or_the_loss_of_one_car_moves_no_car_to_the_other_end() {
    let empty = Consist::new(2, Pushing).with_load(false);
    for (given, next) in [
        (Pushing, empty),
        (Pushing, Consist::new(1, Pushing)),
        (Towing, empty),
    ] {
        let mut rig = Rig::new();
        rig.add("210", Track::Main, 400.0, 0.0);
        rig.consist("210", 2, given);
        if given == Towing {
            rig.go("210", 370.0);
        }
        rig.go("210", 450.0);
        send(&mut rig, next);
        rig.go("210", 350.0);
        rig.go("210", 360.0);
        let ahead = 7.5 + 30.0 * f64::from(next.cars);
        assert_eq!(
            rig.view("210").ahead,
            Metres(ahead),
            "{given:?} then {next:?}"
        );
    }
}

#[test]
fn a_new_mode_alone_corrects_the_end() {
    let mut rig = Rig::new();
    rig.add("210", Track::Main, 400.0, 0.0);
    rig.consist("210", 1, Pushing);
    rig.go("210", 450.0);
    rig.consist("210", 1, Towing);
    rig.go("210", 500.0);
    assert_eq!(
        (rig.view("210").ahead, rig.view("210").behind),
        (Metres(7.5), Metres(37.5))
    );
}

#[test]
fn a_count_that_is_corrected_at_the_same_stand_parks_nothing() {
    let mut rig = hauling(&["T1"]);
    rig.consist("210", 2, Towing);
    rig.run(5);
    rig.consist("210", 1, Towing);
    assert_eq!(rig.whereabouts(), ["T1 in 210"]);
}

#[test]
fn a_correction_returns_a_car_to_where_it_was_taken_from() {
    let mut rig = hauling(&["T1", "T2"]);
    let (loco, consist) = (id("210"), Consist::new(1, Towing));
    rig.act(Action::CorrectConsist { loco, consist });
    assert_eq!(rig.whereabouts(), ["T1 in 210", "T2 at 545"]);
    assert_eq!(rig.torpedo("T2").doubts, [Doubt::PlaceUnsure]);
}

#[test]
fn an_absurd_count_and_its_correction_move_no_car() {
    let mut rig = hauling(&["T1"]);
    rig.consist("210", 100, Towing);
    rig.go("210", 300.0);
    rig.consist("210", 1, Towing);
    assert_eq!(rig.whereabouts(), ["T1 in 210"]);
}

#[test]
fn easing_back_for_slack_does_not_settle_the_end_that_a_car_was_left_at() {
    let mut rig = Rig::new();
    rig.add("210", Track::Main, 492.5, 0.0);
    rig.consist("210", 1, Towing);
    rig.run(3);
    rig.consist("210", 0, Towing);
    rig.go("210", 495.0);
    rig.go("210", 400.0);
    assert_eq!(rig.whereabouts(), ["210/1 at 515"]);
    assert_eq!(
        rig.engine
            .conditions()
            .parked
            .get("210/1")
            .unwrap()
            .places
            .len(),
        1
    );
}

#[test]
fn a_repeated_message_does_not_undo_what_the_driver_has_said_since() {
    let mut rig = against(&["T1"]);
    rig.say("210", CarsChange::Couple("T1".into()));
    rig.go("210", 400.0);
    rig.consist("210", 0, Towing);
    assert_eq!(rig.whereabouts(), ["T1 in 210"]);
}

#[test]
fn cars_can_be_at_both_ends() {
    let mut rig = hauling(&["T1"]);
    rig.place("T2", 300.0);
    rig.go("210", 322.5);
    rig.say("210", CarsChange::Couple("T2".into()));
    rig.go("210", 372.5);
    assert_eq!(
        (rig.view("210").ahead, rig.view("210").behind),
        (Metres(37.5), Metres(37.5))
    );
    rig.say("210", CarsChange::Leave("T1".into()));
    rig.go("210", 300.0);
    assert_eq!(rig.whereabouts(), ["T1 at 395", "T2 in 210"]);
    assert_eq!(
        (rig.view("210").ahead, rig.view("210").behind),
        (Metres(37.5), Metres(7.5))
    );
}

#[test]
fn a_full_car_brakes_as_one_whatever_the_consist_says() {
    let mut rig = against(&["T1"]);
    rig.order("T1", TorpedoOrder::SetLoad(Load::Full));
    send(&mut rig, Consist::new(1, Towing).with_load(false));
    let full = hauling(&["T1"]).view("210").makeup.brakes;
    assert_eq!(rig.view("210").makeup.brakes, full);
    rig.say("210", CarsChange::SetLoad("T1".into(), Load::Empty));
    assert!(rig.view("210").makeup.brakes.braked_share > full.braked_share);
}

#[test]
fn a_car_that_was_parked_empty_brakes_as_full_until_somebody_says_that_it_still_is() {
    let mut rig = hauling(&["T1"]);
    let full = rig.view("210").makeup.brakes;
    rig.say("210", CarsChange::SetLoad("T1".into(), Load::Empty));
    rig.say("210", CarsChange::Leave("T1".into()));
    rig.say("210", CarsChange::Couple("T1".into()));
    assert_eq!(
        (rig.torpedo("T1").load, rig.view("210").makeup.brakes),
        (Load::Empty, full)
    );
}

#[test]
fn signing_a_train_off_parks_its_torpedoes_and_asks() {
    let mut rig = hauling(&["T1"]);
    rig.act(Action::SignOff { loco: id("210") });
    assert_eq!(rig.whereabouts(), ["T1 at 415"]);
    assert_eq!(rig.torpedo("T1").doubts, [Doubt::PlaceUnsure]);
}

#[test]
fn a_car_left_by_a_train_with_no_position_is_listed_with_no_place() {
    let mut rig = Rig::new();
    rig.list("210", &["T1"]);
    rig.consist("210", 0, Towing);
    assert_eq!(
        rig.torpedo("T1").doubts,
        [Doubt::NoPlace { loco: id("210") }]
    );
    rig.place("T1", 100.0);
    assert_eq!(
        (rig.whereabouts(), rig.torpedo("T1").doubts),
        (vec!["T1 at 100".into()], vec![])
    );
}

#[test]
fn placing_a_car_that_a_train_has_leaves_that_train_as_long_as_it_was() {
    let mut rig = hauling(&["T1"]);
    rig.place("T1", 800.0);
    assert_eq!(rig.whereabouts(), ["210/1 in 210", "T1 at 800"]);
}

#[test]
fn a_train_takes_no_more_cars_than_the_yard_allows() {
    let mut rig = against(&[]);
    let most = rig.engine.yard().file().fleet.max_cars;
    (0..most).for_each(|_| rig.say("210", CarsChange::Add(End::A)));
    let (loco, change) = (id("210"), CarsChange::Add(End::A));
    let refusal = rig
        .engine
        .handle(Event::Action(Action::ChangeCars { loco, change }), rig.now);
    assert_eq!(
        refusal.unwrap_err().to_string(),
        format!("a train in this yard has at most {most} cars")
    );
}

#[test]
fn the_register_outlasts_a_restart_and_a_change_of_yard() {
    let mut rig = hauling(&["T1", "T2"]);
    rig.consist("210", 1, Towing);
    rig.order("T2", TorpedoOrder::SetLoad(Load::Full));
    let before = rig.engine.register().torpedoes();
    let stored = serde_json::to_string(&rig.engine.snapshot()).unwrap();
    rig.engine = Engine::new(rig.engine.yard().clone());
    rig.engine
        .restore(serde_json::from_str(&stored).unwrap())
        .unwrap();
    assert_eq!(rig.engine.register().torpedoes(), before);

    let mut file = passing_loop();
    file.zones.reverse();
    rig.engine
        .change_yard(Yard::new(file).unwrap().into())
        .unwrap();
    rig.now = rig.now + Seconds(1.0);
    rig.go("210", 300.0);
    assert_eq!(rig.whereabouts(), ["T1 in 210", "T2 at 445"]);
    assert_eq!(rig.torpedo("T2").load, Load::Full);
}

#[test]
fn a_released_snapshot_gives_each_car_of_a_group_and_of_a_train_an_entry() {
    let mut rig = hauling(&["T1"]);
    rig.place("217/1", 700.0);
    let mut stored = serde_json::to_value(rig.engine.snapshot()).unwrap();
    let train = stored["trains"]["210"].as_object_mut().unwrap();
    train.remove("formation").unwrap();
    let group = &mut stored["conditions"]["parked"]["217/1"];
    (group["cars"], group["length"]) = (2.into(), 60.into());
    rig.engine
        .restore(serde_json::from_value(stored).unwrap())
        .unwrap();
    assert_eq!(
        rig.whereabouts(),
        ["210/1 in 210", "217/1 at 685", "217/2 at 715"]
    );
}

#[test]
fn a_drop_that_comes_while_the_train_creeps_covers_both_its_last_stand_and_its_place_now() {
    let mut rig = hauling(&["T1"]);
    rig.loco("210").kmh = -3.6;
    rig.run(15);
    rig.consist("210", 0, Towing);
    let body = &rig.engine.conditions().parked.get("T1").unwrap().body;
    for east in [386.0, 429.0].map(Metres) {
        assert!(
            body.iter()
                .any(|part| (part.span.low..part.span.high).contains(&east))
        );
    }
    assert_eq!(rig.torpedo("T1").doubts, [Doubt::PlaceUnsure]);
}

#[test]
fn a_wrong_number_with_a_wrong_mode_hides_neither_the_parked_car_nor_the_trains() {
    let mut rig = against(&["T1"]);
    rig.list("210", &["T8"]);
    rig.go("210", 510.0);
    assert_eq!(rig.whereabouts(), ["T1 at 515", "T8 in 210"]);
    assert_eq!(rig.torpedo("T1").doubts, [Doubt::PlaceUnsure]);
    assert_eq!(rig.view("210").ahead, Metres(37.5));
}
