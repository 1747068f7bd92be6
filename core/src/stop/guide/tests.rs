use std::collections::VecDeque;

use super::{Advice, Arrival, Cab, Guide, NOTCHES, Situation};
use crate::stop::trial::{Physics, Plant};
use crate::train::{Consist, Makeup, Mode};
use crate::units::{Acceleration, Metres, Seconds, Speed, Timestamp};
use crate::yard::{BeaconEntry, RailCondition, Sketch, StopEntry, Yard};

/// Where the antenna stands on `spur` when a pushed first car is on the mark.
const STAND: f64 = 150.0 - 22.5;

fn yard(car: u32) -> Yard {
    let mut file = Sketch::default()
        .node("west", -100.0, 0.0)
        .node("switch", 0.0, 0.0)
        .node("pit", 200.0, 0.0)
        .node("away", 200.0, 50.0)
        .zone("lead", "west", "switch")
        .zone("spur", "switch", "pit")
        .zone("other", "switch", "away")
        .into_file();
    file.stops.push(StopEntry {
        id: "spout".into(),
        name: None,
        zone: "spur".into(),
        offset_m: Metres(150.0),
        toward: "pit".into(),
        car,
        tolerance_m: Metres(0.3),
        signs_m: vec![Metres(12.0)],
    });
    file.beacons.push(BeaconEntry {
        id: "B".into(),
        zone: "spur".into(),
        offset_m: Metres(STAND - 8.0),
    });
    Yard::new(file).unwrap()
}

fn situation(
    yard: &Yard,
    place: (&str, f64, &str),
    cars: (u32, Mode),
    now: Timestamp,
) -> Situation {
    let position = yard
        .find_position(place.0, Metres(place.1), place.2)
        .unwrap();
    let consist = Consist::new(cars.0, cars.1);
    Situation {
        position,
        error: Metres(1.5),
        measured: now,
        speed: Speed(2.0),
        is_moving: true,
        road: yard.reach(position, Guide::HORIZON, |_| true),
        makeup: Makeup::of(yard.file(), &"210".parse().unwrap(), Some(&consist)),
        cars: Some(cars),
        rail: RailCondition::Dry,
        gradient: 0.0,
    }
}

fn first_advice(car: u32, place: (&str, f64, &str), cars: (u32, Mode)) -> Option<f64> {
    let (yard, mut guide, now) = (yard(car), Guide::default(), Timestamp::from_millis(1));
    guide.step(&yard, Some(&situation(&yard, place, cars, now)), now);
    guide.advice().map(|advice| advice.guidance.to_go.0)
}

#[test]
fn the_chosen_car_is_what_stops_on_the_mark() {
    let place = ("spur", 90.0, "pit");
    assert_eq!(first_advice(0, place, (2, Mode::Pushing)), Some(60.0));
    assert_eq!(first_advice(1, place, (2, Mode::Pushing)), Some(37.5));
    assert_eq!(first_advice(2, place, (2, Mode::Pushing)), Some(7.5));
    assert_eq!(
        first_advice(1, ("spur", 140.0, "pit"), (2, Mode::Towing)),
        Some(32.5)
    );
    assert_eq!(first_advice(2, place, (1, Mode::Pushing)), None);
}

#[test]
fn there_is_no_guidance_when_leaving_or_before_an_unknown_switch() {
    assert_eq!(
        first_advice(1, ("spur", 90.0, "switch"), (1, Mode::Pushing)),
        None
    );
    assert!(first_advice(5, ("spur", 1.0, "pit"), (5, Mode::Pushing)).is_some());
    assert_eq!(
        first_advice(5, ("lead", 99.0, "switch"), (5, Mode::Pushing)),
        None
    );
}

#[test]
fn a_dismissed_mark_returns_on_the_next_visit() {
    let (yard, mut guide, now) = (yard(1), Guide::default(), Timestamp::from_millis(1));
    let is_guided = |guide: &mut Guide, toward| {
        let situation = situation(&yard, ("spur", 90.0, toward), (1, Mode::Pushing), now);
        guide.step(&yard, Some(&situation), now);
        guide.advice().is_some()
    };
    assert!(is_guided(&mut guide, "pit"));
    guide.dismiss();
    assert_eq!(
        ["pit", "switch", "pit"].map(|way| is_guided(&mut guide, way)),
        [false, false, true]
    );
}

/// A driver follows the advice a second late. GNSS puts the train 2 m too far on, and is lost
/// 25 m out. A cab drops its car the moment that it stands. Gives the true error, what the guide
/// made of it, and every advice.
fn drive(has_cab: bool, has_camera: bool) -> (f64, Arrival, Vec<Advice>) {
    let (yard, full_brake) = (yard(1), Acceleration(0.426));
    let mut guide = Guide {
        has_camera,
        reads_beacons: has_cab,
        ..Guide::default()
    };
    let physics = Physics {
        drag: [0.02, 0.0, 0.0],
        gain: 0.95,
        grip: full_brake,
        dead_time: Seconds(1.0),
        lag: Seconds(0.2),
        jerk: Acceleration(1.0),
    };
    let mut plant = Plant::new(physics, Speed(2.0));
    let (mut hand, mut powered) = (VecDeque::from([0; 10]), true);
    let (mut known, mut shown, mut passed_beacon) = (None, Vec::new(), false);
    for tick in 0..2000 {
        let now = Timestamp::from_millis(100 * tick + 1);
        let (offset, speed) = (20.0 + plant.run.0, plant.speed);
        let to_go = STAND - offset;
        if tick % 10 == 0 && to_go > 25.0 {
            let at = situation(
                &yard,
                ("spur", offset + 2.0, "pit"),
                (1, Mode::Pushing),
                now,
            );
            known = Some(Situation { speed, ..at });
        }
        let demand = full_brake * (f64::from(hand.pop_front().unwrap()) / f64::from(NOTCHES));
        if has_cab {
            let is_over_beacon = to_go <= 8.0 && !std::mem::replace(&mut passed_beacon, true);
            let cab = Cab {
                time: now - Seconds(3600.0),
                speed: Some(speed * 1.01),
                demand: Some(demand),
                beacon: is_over_beacon.then_some("B"),
            };
            guide.handle_cab(&yard, &cab, now);
            if let Some(known) = known.as_mut().filter(|_| speed == Speed::ZERO) {
                known.cars = Some((0, Mode::Towing));
            }
        }
        if has_camera && to_go + 3.0 <= 20.0 {
            guide.handle_range(Metres(to_go + 3.0), Metres(0.05), Seconds::ZERO, now);
        }
        guide.step(&yard, known.as_ref(), now);
        shown.extend(guide.advice().cloned());
        hand.push_back(guide.advice().map_or(0, |advice| advice.notch));
        if let Some(arrival) = guide.poll_arrival() {
            return (-to_go, arrival, shown);
        }
        powered &= demand == Acceleration::ZERO;
        plant.step(demand, powered, Seconds(0.1));
    }
    panic!("no arrival: {:?}", guide.advice());
}

#[test]
fn a_driver_stops_on_the_mark_by_beacon_or_camera_or_both() {
    for (has_cab, has_camera) in [(true, false), (false, true), (true, true)] {
        let (error, arrival, _) = drive(has_cab, has_camera);
        assert!(error.abs() < 0.3, "{has_cab} {has_camera}: {error}");
        assert!(
            (arrival.error_m.0 - error).abs() <= arrival.accuracy_m.0,
            "{error}: {arrival:?}"
        );
        assert!(arrival.accuracy_m < Metres(0.4), "{arrival:?}");
    }
}

#[test]
fn the_brake_is_foretold_and_the_beeps_quicken() {
    let (_, _, shown) = drive(true, true);
    let first_brake = shown.iter().find(|advice| advice.notch > 0).unwrap();
    let earlier = shown
        .iter()
        .find(|advice| advice.guidance.to_go < Metres(45.0))
        .unwrap();
    let foretold = earlier.guidance.to_go - earlier.brake_in.unwrap();
    assert!(
        (foretold - first_brake.guidance.to_go).abs() < Metres(5.0),
        "{foretold:?} {first_brake:?}"
    );
    let periods: Vec<_> = shown.iter().filter_map(Advice::beep_period).collect();
    assert!(periods[0] > Seconds(2.0) && periods[periods.len() - 1] < Seconds(0.3));
    assert_eq!(shown.last().unwrap().beep_period(), None);
}
