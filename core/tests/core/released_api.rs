//! A program written for release 12f6b64. It must compile, and work, with every later release.
#![allow(deprecated)]

use std::sync::Arc;

use yardwatch_core::alert::Sound;
use yardwatch_core::conflict::{Ground, Kind, Party, Restrictions, Scene, SceneTrain};
use yardwatch_core::crossing::{self, Detection, DetectorState};
use yardwatch_core::engine::{Action, Engine, Event};
use yardwatch_core::locate::{self, Fix, Motion};
use yardwatch_core::plan;
use yardwatch_core::protocol::{Acknowledgement, OfflineEntry, OfflineRecord, ToGateway};
use yardwatch_core::report::{Episode, Report};
use yardwatch_core::sim::{Chance, Overseer};
use yardwatch_core::stop;
use yardwatch_core::train::{Consist, Mode};
use yardwatch_core::units::{Metres, Seconds, Speed, Timestamp};
use yardwatch_core::yard::{Level, Point, Sketch, Switches, Yard};

use crate::rig::{id, passing_loop};

fn yard() -> Arc<Yard> {
    Arc::new(Yard::new(passing_loop()).unwrap())
}

fn at(second: u32) -> Timestamp {
    Timestamp::from_millis(1_772_438_400_000) + Seconds(second.into())
}

#[test]
fn an_engine_takes_the_released_events() {
    let mut engine = Engine::new(yard());
    let (loco, retained, speed) = (id("210"), false, Some(Speed(2.5)));
    let consist = Consist {
        cars: 0,
        mode: Mode::Towing,
        loaded: None,
        length_m: None,
        mass_t: None,
        decel_ms2: None,
    };
    let torpedo = Action::PlaceTorpedo {
        torpedo: "T1".into(),
        zone: "WEST".into(),
        offset_m: Metres(500.0),
        length_m: None,
    };
    engine.handle(Event::Action(torpedo), at(0)).unwrap();
    engine
        .handle(
            Event::Consist {
                loco,
                consist,
                retained,
            },
            at(0),
        )
        .unwrap();
    for second in 0..30 {
        let (time, east) = (at(second), 400.0 + 2.5 * f64::from(second));
        let fix = Fix {
            time,
            place: Sketch::projection().to_lat_lon(Point::new(east, 0.0)),
            speed,
            course_deg: Some(90.0),
            accuracy: Some(Metres(0.2)),
        };
        let motion = Motion {
            time,
            speed,
            reverser: None,
            gear: None,
            demand: None,
            deceleration: None,
            beacon: None,
        };
        engine
            .handle(
                Event::Fix {
                    loco: id("210"),
                    fix,
                    retained,
                },
                time,
            )
            .unwrap();
        engine
            .handle(
                Event::Motion {
                    loco: id("210"),
                    motion,
                    retained,
                },
                time,
            )
            .unwrap();
    }
    assert_eq!(engine.alerts()[0].sound(), Some(Sound::Siren));
    let acknowledge = Event::Acknowledge {
        loco: id("210"),
        kind: Kind::Obstacle,
        other: None,
        by: "210".into(),
    };
    engine.handle(acknowledge, at(29)).unwrap();
    assert_eq!(engine.alerts()[0].sound(), None);

    let detection = Detection {
        detector: "D1".into(),
        state: DetectorState::Passed,
        toward: None,
        retained,
    };
    let event = Event::Crossing(crossing::CrossingEvent::Detection(detection));
    let refusal = engine.handle(event, at(29)).unwrap_err();
    assert_eq!(refusal.to_string(), r#"the yard has no detector "D1""#);
}

#[test]
fn acknowledgements_keep_their_form() {
    let alert = Acknowledgement {
        loco: id("210"),
        other: None,
        kind: Kind::Obstacle,
    };
    let text = r#"{"acknowledge":{"loco":"210","other":null,"kind":"obstacle"}}"#;
    let message = ToGateway::Acknowledge(alert.clone());
    assert_eq!(serde_json::to_string(&message).unwrap(), text);
    let entry = OfflineEntry::Acknowledged { time: at(0), alert };
    assert_eq!(*OfflineRecord { id: 1, entry }.entry.loco(), id("210"));
}

#[test]
fn a_report_takes_the_released_episode() {
    let episode = Episode {
        loco: id("210"),
        kind: Kind::HeadOn,
        other: Some(id("217")),
        level: Level::Warning,
        raised: at(1),
        cleared: Some(at(9)),
        acknowledged: None,
        least_gap_m: Some(Metres(12.0)),
        least_margin_m: None,
        place: None,
    };
    let report = Report::new(at(0), at(60), vec![episode.clone()], &[]);
    assert_eq!(report.closest, [episode]);
}

#[test]
fn a_scene_is_judged_under_the_former_names() {
    let yard = yard();
    let train = |loco, offset, toward: &str| SceneTrain {
        loco: id(loco),
        zone: "WEST".into(),
        offset_m: Metres(offset),
        toward: toward.into(),
        speed_kmh: 9.0,
        ahead_m: Metres(5.0),
        behind_m: Metres(5.0),
        braking_m: Metres(20.0),
    };
    let trains = vec![train("210", 400.0, "a"), train("217", 450.0, "w")];
    let ground = Ground {
        yard: &yard,
        switches: &Switches::default(),
        restrictions: &Restrictions::default(),
    };
    let mut found = Vec::new();
    let traffic = Scene { trains }.placed(&yard).unwrap().traffic();
    traffic.judge(&ground, &Party::Loco(id("210")), &mut found);
    assert_eq!(
        (found[0].kind, found[0].level),
        (Kind::HeadOn, Level::Warning)
    );
}

#[test]
fn the_other_former_names_are_the_same_types() {
    let train: crossing::TrackedTrain = crossing::Sighting {
        is_sure: true,
        bodies: Vec::new(),
        fronts: Vec::new(),
    };
    let _: crossing::NearbyVehicles = crossing::Traffic {
        sightings: vec![train],
        parked: Vec::new(),
        is_complete: true,
    };
    let _: locate::DeadReckoning = locate::Run {
        likely: Metres(1.0),
        furthest: Metres(2.0),
        speed: Speed(1.0),
    };
    let _: plan::LocoPosition = plan::Sighting {
        candidates: Vec::new(),
        error: Metres(1.0),
        is_moving: false,
    };
    let _: stop::SignRange = stop::Sighting {
        sign: Metres(0.0),
        range: Metres(12.0),
        error: Metres(0.1),
    };
    let _: fn(Chance) -> yardwatch_core::sim::SeededRandom = |chance| chance;
    assert_eq!(Overseer::new(yard()).judge(Vec::new(), at(0)), []);
}
