//! Stopping guidance beside the alerts, at a mark that leaves 10 m to the buffer.

use std::collections::VecDeque;
use std::sync::Arc;

use yardwatch_core::engine::{Engine, Event};
use yardwatch_core::locate::{Fix, Motion};
use yardwatch_core::stop::guide::{Guide, Instruction, NOTCHES};
use yardwatch_core::train::{Consist, Mode};
use yardwatch_core::units::{Acceleration, Metres, Seconds, Speed, Timestamp};
use yardwatch_core::yard::{Level, Point, RailCondition, Sketch, StopEntry, Yard};

use crate::rig::id;

const STEP: f64 = 0.1;
const BUFFER: f64 = 300.0;
/// From the antenna to the middle of the pushed car, and to its far end.
const TO_MIDDLE: f64 = 22.5;
const TO_NOSE: f64 = 37.5;
const MARK: f64 = BUFFER - 25.0;

#[derive(Clone, Copy, PartialEq)]
enum Driver {
    FollowsTheCard,
    /// Holds the speed until a warning, and takes the yard's four seconds to react to that.
    OnlyHeedsWarnings,
}

#[derive(Debug)]
struct Approach {
    worst: Level,
    nose_to_buffer: f64,
    past_mark: f64,
    /// Each change of the instruction, with its time and the distance to go that was shown.
    told: Vec<(f64, Instruction, f64)>,
}

fn yard() -> Arc<Yard> {
    let sketch = Sketch::default().node("w", 0.0, 0.0).node("e", BUFFER, 0.0);
    let mut file = sketch.zone("SPUR", "w", "e").into_file();
    (file.fleet.loco_length_m, file.fleet.car_length_m) = (Metres(15.0), Metres(30.0));
    file.stops.push(StopEntry {
        id: "pit".into(),
        name: None,
        zone: "SPUR".into(),
        offset_m: Metres(MARK),
        toward: "e".into(),
        car: 1,
        tolerance_m: StopEntry::usual_tolerance(),
        signs_m: Vec::new(),
    });
    Arc::new(Yard::new(file).unwrap())
}

fn approach(kmh: f64, is_loaded: bool, has_wheels: bool, driver: Driver) -> Approach {
    let (yard, loco, mut guide) = (yard(), id("A"), Guide::default());
    let mut engine = Engine::new(yard.clone());
    let start: Timestamp = "2026-03-02T08:00:00.100Z".parse().unwrap();
    let consist = Consist::new(1, Mode::Pushing).with_load(is_loaded);
    engine
        .handle(
            Event::Consist {
                loco: loco.clone(),
                consist,
                retained: false,
            },
            start,
        )
        .unwrap();
    let brakes = engine.train(&loco).unwrap().makeup(&yard).brakes;
    let full = brakes.deceleration(RailCondition::Dry, 0.0).0;
    let reaction = if driver == Driver::FollowsTheCard {
        8
    } else {
        40
    };
    let (mut to_handle, mut to_shoes) =
        (VecDeque::from(vec![0; reaction]), VecDeque::from([0.0; 10]));
    let (mut east, mut speed, mut has_braked) = (130.0, kmh / 3.6, false);
    let (mut worst, mut told, mut stood) = (Level::Clear, Vec::<(f64, Instruction, f64)>::new(), 0);
    for step in 0..3000 {
        let (time, now) = (
            f64::from(step) * STEP,
            start + Seconds(f64::from(step) * STEP),
        );
        let demand = full * f64::from(to_handle.pop_front().unwrap()) / f64::from(NOTCHES);
        to_shoes.push_back(demand);
        has_braked |= demand > 0.0;
        let slowing = to_shoes.pop_front().unwrap() + if has_braked { 0.02 } else { 0.0 };
        speed = (speed - slowing * STEP).max(0.0);
        east += speed * STEP;
        if step % 10 == 0 {
            let place = Sketch::projection().to_lat_lon(Point::new(east, 0.0));
            let (speed, course_deg, accuracy) = (Some(Speed(speed)), Some(90.0), Some(Metres(0.3)));
            let fix = Fix {
                speed,
                course_deg,
                accuracy,
                ..Fix::new(now, place)
            };
            engine
                .handle(
                    Event::Fix {
                        loco: loco.clone(),
                        fix,
                        retained: false,
                    },
                    now,
                )
                .unwrap();
        }
        if has_wheels {
            let motion = Motion {
                time: now,
                speed: Some(Speed(speed)),
                demand: Some(Acceleration(demand)),
                ..Motion::default()
            };
            guide.handle_cab(&yard, &(&motion).into(), now);
            engine
                .handle(
                    Event::Motion {
                        loco: loco.clone(),
                        motion,
                        retained: false,
                    },
                    now,
                )
                .unwrap();
        }
        engine.tick(now);
        guide.step(&yard, engine.stop_situation(&loco).as_ref(), now);
        worst = engine
            .alerts()
            .iter()
            .map(|it| it.conflict.level)
            .fold(worst, Level::max);
        let shown = guide
            .instruction()
            .zip(guide.advice().map(|it| it.guidance.to_go.0));
        if let Some((shown, to_go)) =
            shown.filter(|(new, _)| told.last().is_none_or(|(_, old, _)| old != new))
        {
            told.push((time, shown, to_go));
        }
        to_handle.push_back(match (driver, guide.instruction()) {
            (Driver::OnlyHeedsWarnings, _) => NOTCHES * u8::from(worst == Level::Warning),
            (_, Some(Instruction::Brake(notch))) => notch,
            (_, Some(Instruction::CannotStop)) => NOTCHES,
            _ => 0,
        });
        stood += u32::from(speed == 0.0);
        if stood > 40 {
            break;
        }
    }
    Approach {
        worst,
        nose_to_buffer: BUFFER - east - TO_NOSE,
        past_mark: east + TO_MIDDLE - MARK,
        told,
    }
}

fn every_case(driver: Driver) -> impl Iterator<Item = (String, Approach)> {
    let trains = [(true, true), (true, false), (false, true), (false, false)];
    let cases = [3.0, 5.0, 7.0, 9.0, 10.0]
        .into_iter()
        .flat_map(move |kmh| trains.map(|train| (kmh, train)));
    cases.map(move |(kmh, (is_loaded, has_wheels))| {
        let name = format!("{kmh} km/h, loaded: {is_loaded}, wheels: {has_wheels}");
        (name, approach(kmh, is_loaded, has_wheels, driver))
    })
}

#[test]
fn a_driver_who_follows_the_card_gets_no_alert_and_stops_at_the_mark() {
    for (case, run) in every_case(Driver::FollowsTheCard) {
        assert!(
            run.worst == Level::Clear && run.past_mark.abs() < 1.0,
            "{case}: {run:?}"
        );
    }
}

#[test]
fn a_driver_who_ignores_the_card_is_warned_in_time_to_stop_short_of_the_buffer() {
    for (case, run) in every_case(Driver::OnlyHeedsWarnings) {
        assert!(
            run.worst == Level::Warning && run.nose_to_buffer > 0.0,
            "{case}: {run:?}"
        );
    }
}

#[test]
fn an_instruction_stays_for_a_second_and_never_sends_a_train_further_past_the_mark() {
    for driver in [Driver::FollowsTheCard, Driver::OnlyHeedsWarnings] {
        for (case, Approach { told, .. }) in every_case(driver) {
            assert!(told.len() > 2, "{case}");
            for [(since, ..), (until, new, to_go)] in told.array_windows() {
                assert!(
                    *new == Instruction::CannotStop || until - since > 0.99,
                    "{case}: {told:?}"
                );
                assert!(
                    *to_go > 0.0 || *new != Instruction::MoveUp,
                    "{case}: {told:?}"
                );
            }
        }
    }
}
