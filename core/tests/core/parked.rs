//! Where cars are left, and which are taken up.

use std::collections::BTreeSet;

use yardwatch_core::engine::Action;
use yardwatch_core::locate::{Parked, ParkedCars};
use yardwatch_core::train::Consist;
use yardwatch_core::train::Mode::{Pushing, Towing};
use yardwatch_core::units::Metres;
use yardwatch_core::yard::{Span, Yard};

use crate::rig::Track::Main;
use crate::rig::{Rig, id, passing_loop};

/// The names of the cars that no train has.
fn parked(rig: &Rig) -> Vec<String> {
    let all = rig.engine.register().torpedoes().into_iter();
    all.filter(|it| it.loco.is_none()).map(|it| it.id).collect()
}

fn standing_at(east: f64, cars: u32, accuracy: f64) -> Rig {
    let mut rig = Rig::new();
    rig.add("210", Main, east - 40.0, 7.2).accuracy = Some(accuracy);
    rig.consist("210", cars, Towing);
    rig.run(20);
    rig.loco("210").kmh = 0.0;
    rig.run(10);
    rig
}

fn place(rig: &mut Rig, name: &str, zone: &str, offset: f64) {
    rig.act(Action::PlaceTorpedo {
        torpedo: name.into(),
        zone: zone.into(),
        offset_m: Metres(offset),
        length_m: None,
    });
}

#[test]
fn dropped_cars_cover_their_own_length_and_the_error_at_each_end() {
    let mut rig = standing_at(1080.0, 3, 0.2);
    rig.consist("210", 1, Towing);
    let (yard, all) = (rig.engine.yard(), &rig.engine.conditions().parked);
    let points = all.iter().flat_map(|(_, car)| &car.body).flat_map(|part| {
        let start = if yard[part.span.zone].id == "MAIN" {
            1000.0
        } else {
            0.0
        };
        [start + part.span.low.0, start + part.span.high.0]
    });
    let (west, east) = points.fold((f64::MAX, 0.0_f64), |(low, high), at| {
        (low.min(at), high.max(at))
    });
    assert_eq!(parked(&rig), ["210/2", "210/3"]);
    let cars = all.get("210/2").unwrap();
    assert_eq!((cars.length, cars.places.len()), (Metres(30.0), 1));
    assert!((west + cars.error.0 - 982.5).abs() < 0.3, "{west}");
    assert!((east - cars.error.0 - 1042.5).abs() < 0.3, "{east}");
}

#[test]
fn only_cars_within_reach_are_taken_up() {
    for (middle, left) in [(530.0, vec![]), (536.0, vec!["T1"])] {
        let mut rig = standing_at(500.0, 0, 0.2);
        rig.park("WEST", middle);
        rig.consist("210", 1, Pushing);
        assert_eq!(parked(&rig), left);
    }
}

#[test]
fn of_two_in_a_row_only_as_many_are_taken_as_the_consist_gains() {
    for (cars, left) in [(1, vec!["far"]), (2, vec![])] {
        let mut rig = standing_at(500.0, 0, 0.2);
        place(&mut rig, "near", "WEST", 522.5);
        place(&mut rig, "far", "WEST", 532.0);
        rig.consist("210", cars, Pushing);
        assert_eq!(parked(&rig), left);
    }
}

#[test]
fn none_is_taken_where_it_is_unsure_which() {
    for (accuracy, zone, middle) in [(0.2, "WEST", 477.5), (2.5, "SIDE", 522.5)] {
        let mut rig = standing_at(500.0, 0, accuracy);
        place(&mut rig, "ahead", "WEST", 522.5);
        place(&mut rig, "other", zone, middle);
        rig.consist("210", 1, Pushing);
        assert_eq!(parked(&rig), ["ahead", "other"]);
    }
}

#[test]
fn dropped_cars_lie_on_every_zone_within_their_error_and_on_no_other() {
    for (east, expected) in [(1097.5, vec!["MAIN", "WEST"]), (1020.0, vec!["WEST"])] {
        let mut rig = standing_at(east, 3, 0.2);
        rig.consist("210", 1, Towing);
        let (yard, cars) = (rig.engine.yard(), &rig.engine.conditions().parked);
        let body = cars.iter().flat_map(|(_, car)| &car.body);
        let mut zones = BTreeSet::from_iter(body.map(|part| &*yard[part.span.zone].id));
        zones.remove("IN");
        assert_eq!(Vec::from_iter(zones), expected, "{east}");
    }
}

#[test]
fn dropped_cars_know_who_left_them_even_on_a_redrawn_yard() {
    let mut rig = standing_at(500.0, 2, 0.2);
    rig.consist("210", 0, Towing);
    let (yard, parked) = (rig.engine.yard(), &rig.engine.conditions().parked);
    for all in [parked, &parked.redrawn(yard, yard)] {
        assert_eq!(all.get("210/1").unwrap().left_by(), Some(&id("210")));
    }
}

#[test]
fn a_redrawn_yard_keeps_the_cars_error_and_their_outline_leaves_it_out() {
    let mut rig = standing_at(500.0, 2, 0.2);
    rig.consist("210", 0, Towing);
    let yard = rig.engine.yard();
    let redrawn = rig.engine.conditions().parked.redrawn(yard, yard);
    let cars = redrawn.get("210/1").unwrap();
    let length = |spans: Vec<Span>| {
        spans
            .iter()
            .map(|span| (span.high - span.low).0)
            .sum::<f64>()
    };
    let covered = length(cars.body.iter().map(|part| part.span).collect());
    assert!(
        (covered - 30.0 - 2.0 * cars.error.0).abs() < 1e-6,
        "{covered}"
    );
    assert!((length(cars.outline(yard)) - 30.0).abs() < 1e-6);
}

#[test]
fn a_poor_receiver_reaches_further_for_cars_and_takes_all_that_the_consist_gains() {
    for (middles, cars) in [(&[536.0][..], 1), (&[522.5, 552.5], 2)] {
        let mut rig = standing_at(500.0, 0, 2.5);
        for middle in middles {
            place(&mut rig, &format!("at {middle}"), "WEST", *middle);
        }
        rig.consist("210", cars, Pushing);
        assert_eq!(parked(&rig), [""; 0]);
    }
}

#[test]
fn a_full_yard_refuses_another_car_and_lets_a_known_one_be_moved() {
    let yard = Yard::new(passing_loop()).unwrap();
    let middle = yard.find_place("WEST", Metres(500.0)).unwrap();
    let mut all = ParkedCars::default();
    let mut park = |number: usize| {
        all.set(
            &number.to_string(),
            Some(Parked::at(&yard, middle, Metres(30.0))),
        )
    };
    assert!((0..ParkedCars::MAX).all(&mut park));
    assert_eq!([ParkedCars::MAX, 0].map(park), [false, true]);
}

#[test]
#[allow(deprecated)]
fn the_released_steps_still_leave_settle_and_take_cars() {
    let mut rig = Rig::new();
    rig.add("210", Main, 500.0, 0.0);
    rig.consist("210", 1, Towing);
    rig.run(3);
    let (yard, switches) = (rig.engine.yard().clone(), rig.engine.switches().clone());
    let train = |rig: &Rig| rig.engine.train(&id("210")).unwrap().clone();
    let mut all = ParkedCars::default();
    let left = all.uncouple(&yard, &switches, &train(&rig), &Consist::new(0, Towing));
    assert_eq!(left, ["210/1", "210/2"]);

    rig.consist("210", 0, Towing);
    rig.loco("210").kmh = -3.6;
    rig.run(4);
    assert_eq!(all.draw_away(&train(&rig)), left);
    assert_eq!(all.iter().len(), 1);

    rig.loco("210").kmh = 0.0;
    rig.run(3);
    let (end, taken) = all.couple(&yard, &switches, &train(&rig), &Consist::new(1, Towing));
    assert!(end.is_some());
    assert_eq!((taken.len(), all.iter().len()), (1, 0));
}
