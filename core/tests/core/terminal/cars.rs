//! The driver's word on the cars: the picture, undo, and what the gateway makes of it later.

use yardwatch_core::engine::{Action, Event, TorpedoOrder};
use yardwatch_core::register::{CarsChange, CarsReport, Doubt};
use yardwatch_core::terminal::{Banner, CarsQuestion, TrainPicture};
use yardwatch_core::train::{Consist, Load, Mode};

use super::works::{Works, yard};
use crate::rig::id;

/// 210 stands at 492.5 against T1, with T2 behind that. 217 stands far off.
fn against() -> Works {
    let mut works = Works::with(&[("210", 470.0, 0.0), ("217", 900.0, 0.0)]);
    works.rig.place("T1", 515.0);
    works.rig.place("T2", 545.0);
    go(&mut works, 492.5);
    works
}

fn go(works: &mut Works, east: f64) {
    let run = east - works.rig.loco("210").east;
    let seconds = run.abs().ceil();
    works.rig.loco("210").kmh = 3.6 * run / seconds;
    works.run(seconds as u32);
    works.rig.loco("210").kmh = 0.0;
    works.run(4);
}

fn tap(works: &mut Works, change: CarsChange) {
    let now = works.now;
    works.tablet("210").terminal.change_cars(change, now);
    works.run(1);
}

fn undo(works: &mut Works) {
    let now = works.now;
    works.tablet("210").terminal.undo_cars(now);
    works.run(1);
}

fn picture(works: &mut Works) -> TrainPicture {
    let now = works.now;
    works.tablet("210").terminal.train_picture(now).unwrap()
}

/// The cars of the train to the west of the locomotive, and to the east.
fn drawn(works: &mut Works) -> [Vec<String>; 2] {
    let ends = picture(works).ends;
    ends.map(|end| {
        Vec::from_iter(
            end.cars
                .into_iter()
                .filter(|it| it.is_in_train)
                .map(|it| it.id),
        )
    })
}

#[test]
fn the_offer_becomes_a_question_and_the_picture_keeps_its_ends_through_a_reversal() {
    let mut works = against();
    let asked = |is_urgent| {
        Some(CarsQuestion::Coupled {
            cars: vec!["T1".into(), "T2".into()],
            is_urgent,
        })
    };
    assert_eq!(picture(&mut works).question, asked(false));
    go(&mut works, 450.0);
    assert_eq!(picture(&mut works).question, asked(true));
    tap(&mut works, CarsChange::Couple("T2".into()));
    for east in [400.0, 420.0] {
        go(&mut works, east);
        assert_eq!(drawn(&mut works), [vec![], vec!["T1", "T2"]]);
    }
    assert_eq!(works.rig.whereabouts(), ["T1 in 210", "T2 in 210"]);
}

#[test]
fn a_drop_names_what_it_leaves_and_can_be_undone() {
    let mut works = against();
    tap(&mut works, CarsChange::Couple("T2".into()));
    go(&mut works, 392.5);
    tap(&mut works, CarsChange::Leave("T1".into()));
    assert_eq!(picture(&mut works).undoable.unwrap().1, ["T1", "T2"]);
    assert_eq!(works.rig.whereabouts(), ["T1 at 415", "T2 at 445"]);
    undo(&mut works);
    assert_eq!(works.rig.whereabouts(), ["T1 in 210", "T2 in 210"]);
    assert_eq!(works.rig.engine.conditions().parked.iter().len(), 0);
    assert_eq!(picture(&mut works).undoable, None);
}

#[test]
fn a_coupling_that_is_undone_on_the_way_puts_the_car_back() {
    let mut works = against();
    tap(&mut works, CarsChange::Couple("T1".into()));
    go(&mut works, 477.5);
    undo(&mut works);
    assert_eq!(works.rig.whereabouts(), ["T1 at 515", "T2 at 545"]);
}

#[test]
fn the_second_of_two_quick_taps_does_nothing() {
    let mut works = against();
    let now = works.now;
    works
        .tablet("210")
        .terminal
        .change_cars(CarsChange::Couple("T1".into()), now);
    undo(&mut works);
    assert_eq!(drawn(&mut works)[1], ["T1"]);
}

#[test]
fn a_car_left_with_no_gateway_stays_there_for_a_peer_before_and_after_its_return() {
    let mut works = against();
    tap(&mut works, CarsChange::Couple("T1".into()));
    works.set_links(false, true);
    go(&mut works, 392.5);
    tap(&mut works, CarsChange::Leave("T1".into()));
    go(&mut works, 200.0);
    let covers_it = |works: &mut Works| {
        let engine = works.tablet("217").terminal.engine().unwrap();
        let middle = engine.conditions().parked.get("T1").unwrap().places[0];
        (engine.yard().offset(middle).0 - 415.0).abs() < 2.0
    };
    assert!(covers_it(&mut works));
    works.set_links(true, true);
    for _ in 0..4 {
        works.run(1);
        assert!(covers_it(&mut works));
    }
    assert_eq!(works.rig.whereabouts(), ["T1 at 415", "T2 at 545"]);
}

#[test]
fn what_others_said_of_a_car_during_the_outage_holds() {
    let mut works = against();
    tap(&mut works, CarsChange::Couple("T2".into()));
    works.set_links(false, false);
    go(&mut works, 392.5);
    tap(&mut works, CarsChange::Leave("T2".into()));
    works.rig.order("T2", TorpedoOrder::SetLoad(Load::Full));
    works.set_links(true, true);
    works.run(3);
    assert_eq!(works.rig.whereabouts(), ["T1 in 210", "T2 at 445"]);
    assert_eq!(works.rig.torpedo("T2").load, Load::Full);

    works.set_links(false, false);
    works.run(3);
    tap(&mut works, CarsChange::Couple("T2".into()));
    works.run(1);
    works.rig.place("T2", 700.0);
    works.set_links(true, true);
    works.run(3);
    assert_eq!(
        works.rig.whereabouts(),
        ["210/1 in 210", "T1 in 210", "T2 at 700"]
    );
    assert_eq!(
        works.rig.torpedo("210/1").doubts,
        [Doubt::MayBe {
            number: "T2".into()
        }]
    );
}

#[test]
fn a_coupling_that_a_later_count_overrules_is_asked_about() {
    let mut works = against();
    works.set_links(false, false);
    works.run(3);
    tap(&mut works, CarsChange::Couple("T1".into()));
    go(&mut works, 450.0);
    works.rig.consist("210", 0, Mode::Pushing);
    works.set_links(true, true);
    works.run(3);
    assert_eq!(
        works.rig.torpedo("T1").doubts,
        [Doubt::MayBeCoupled { loco: id("210") }]
    );
}

#[test]
fn a_tablet_cannot_move_a_car_that_its_train_was_never_near() {
    let mut works = against();
    works.rig.consist("217", 0, Mode::Pushing);
    works.run(2);
    let train = works.rig.engine.train(&id("217")).unwrap().clone();
    let mut moved = works.rig.engine.conditions().parked.get("T2").cloned();
    moved.iter_mut().for_each(|it| it.since = works.now);
    let parked = vec![("T1".into(), moved), ("T2".into(), None)];
    let report = Box::new(CarsReport {
        train,
        parked,
        mentioned: Vec::new(),
    });
    let action = Action::ReportCars {
        loco: id("217"),
        report,
    };
    works.rig.send(Event::Action(action));
    assert_eq!(works.rig.whereabouts(), ["T1 at 515", "T2 at 545"]);
}

#[test]
fn a_consist_that_a_released_tablet_still_owed_is_sent_and_its_driver_is_asked_to_check() {
    let mut works = Works::with(&[("210", 470.0, 0.0)]);
    let stored = r#"{"orders": {"last_id": 3, "consist": [3, {"cars": 2, "mode": "towing"}]}}"#;
    works.start("210", Some(yard()), serde_json::from_str(stored).unwrap());
    works.run(3);
    assert_eq!(
        works.rig.view("210").consist,
        Some(Consist::new(2, Mode::Pushing))
    );
    assert_eq!(works.tablet("210").screen.banners, [Banner::CheckConsist]);
}
