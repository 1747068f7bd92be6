//! No device makes the register grow without bound.

use yardwatch_core::engine::{Action, Event, Output};
use yardwatch_core::locate::{Input, ParkedCars};
use yardwatch_core::register::{Doubt, Limit, MAX_LEFT_BY_ONE_LOCO};
use yardwatch_core::train::Consist;
use yardwatch_core::train::Mode::Towing;
use yardwatch_core::units::{Metres, Seconds};

use super::{against, hauling};
use crate::rig::{Rig, Track, id};

#[test]
fn a_consist_that_flaps_leaves_no_phantom_and_loses_no_car() {
    for (most, torpedoes) in [(2, &[][..]), (100, &[]), (2, &["T1"])] {
        let mut rig = against(torpedoes);
        for flip in 0..600 {
            rig.consist("210", [most, 0][flip % 2], Towing);
            rig.run(1);
        }
        assert_eq!(rig.faulty_inputs("210"), [Input::Consist]);
        let longest = Metres(7.5 + 30.0 * f64::from(rig.engine.yard().file().fleet.max_cars));
        assert_eq!(rig.view("210").ahead, longest);

        rig.run(6);
        assert_eq!(rig.faulty_inputs("210"), []);
        assert_eq!(
            rig.whereabouts(),
            Vec::from_iter(torpedoes.iter().map(|_| "T1 at 515"))
        );
    }
}

#[test]
fn a_flood_of_consists_tells_other_engines_of_only_the_first_few() {
    let mut rig = hauling(&["T1"]);
    let mut told = 0;
    for flip in 0..5000 {
        rig.now = rig.now + Seconds(0.02);
        let consist = Consist::new(flip % 2, Towing);
        let event = Event::Consist {
            loco: id("210"),
            consist,
            retained: false,
        };
        rig.engine.handle(event, rig.now).unwrap();
        let outputs = std::iter::from_fn(|| rig.engine.poll_output());
        told += outputs.filter(|it| matches!(it, Output::Shared(_))).count();
    }
    assert!(told < 30, "{told}");
    assert_eq!(rig.engine.register().names().len(), 1);
}

#[test]
fn a_drop_that_is_keyed_while_the_consist_flaps_is_taken_once_it_is_steady() {
    let mut rig = hauling(&["T1"]);
    (0..20).for_each(|flip| rig.consist("210", [2, 1][flip % 2], Towing));
    rig.consist("210", 0, Towing);
    rig.run(6);
    assert_eq!(rig.whereabouts(), ["T1 at 415"]);
}

#[test]
fn one_locomotive_can_invent_only_so_many_cars() {
    let mut rig = Rig::new();
    rig.add("210", Track::Side, 10.0, 0.0);
    rig.run(3);
    for step in 0..MAX_LEFT_BY_ONE_LOCO + 2 {
        let (loco, consist) = (id("210"), Consist::new(1, Towing));
        rig.act(Action::CorrectConsist { loco, consist });
        rig.go("210", 22.0 + 12.0 * step as f64);
        let (loco, consist) = (id("210"), Consist::new(0, Towing));
        rig.act(Action::SetConsist { loco, consist });
    }
    let register = rig.engine.register();
    assert_eq!(
        rig.engine.conditions().parked.iter().len(),
        MAX_LEFT_BY_ONE_LOCO
    );
    assert_eq!(register.limits_reached(), [Limit::LeftBy(id("210"))]);
    let no_place = Doubt::NoPlace { loco: id("210") };
    assert_eq!(
        register
            .torpedoes()
            .iter()
            .filter(|it| it.doubts.contains(&no_place))
            .count(),
        2
    );
}

#[test]
fn a_full_yard_says_so_and_still_takes_back_a_car_that_a_train_has() {
    let mut rig = hauling(&["T1"]);
    let mut conditions = rig.engine.conditions().clone();
    let middle = rig
        .engine
        .yard()
        .find_place("SIDE", Metres(2900.0))
        .unwrap();
    let car = yardwatch_core::locate::Parked::at(rig.engine.yard(), middle, Metres(30.0));
    assert!(
        (0..ParkedCars::MAX).all(|it| conditions.parked.set(&format!("M{it}"), Some(car.clone())))
    );
    rig.send(Event::Shared(yardwatch_core::engine::Shared::Conditions(
        Box::new(conditions),
    )));
    assert_eq!(rig.engine.register().limits_reached(), [Limit::Parked]);
    rig.consist("210", 0, Towing);
    assert_eq!(rig.torpedo("T1").zone.as_deref(), Some("WEST"));
}
