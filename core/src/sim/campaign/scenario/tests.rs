use serde_json::{Value, json};

use super::*;
use crate::engine::Event;
use crate::sim::campaign::tests::campaign;
use crate::sim::campaign::{Outcome, Setup};
use crate::sim::tests::{fork, play};
use crate::sim::{ErrorRow, ErrorTrace, Fault, Receivers};
use crate::units::Speed;
use crate::yard::Vector;

fn reread(encounter: &Encounter) -> Encounter {
    let text = serde_json::to_string(&Scenario::of(encounter, "yard.toml")).unwrap();
    let scenario: Scenario = serde_json::from_str(&text).unwrap();
    scenario.encounter(encounter.yard()).unwrap()
}

/// To within the rounding of the stored errors.
fn assert_alike(yard: &Yard, one: &Event, other: &Event) {
    match (one, other) {
        (Event::Fix { fix: one, .. }, Event::Fix { fix: other, .. }) => {
            let [here, there] = [one, other].map(|fix| yard.projection().to_point(fix.place));
            let faster = one.speed.unwrap_or_default() - other.speed.unwrap_or_default();
            assert!(here.distance_to(there) < 0.1 && faster.0.abs() < 0.01);
            assert_eq!((one.time, one.accuracy), (other.time, other.accuracy));
        }
        (Event::YawRate { reading: one, .. }, Event::YawRate { reading: other, .. }) => {
            assert!((one.degrees_per_s - other.degrees_per_s).abs() < 0.001);
        }
        (Event::Motion { motion: one, .. }, Event::Motion { motion: other, .. }) => {
            assert_eq!((one.time, one.reverser), (other.time, other.reverser));
        }
        _ => assert_eq!(one, other),
    }
}

#[test]
fn a_stored_encounter_sends_the_same_reports_and_has_the_same_class() {
    let row = |second: u32| ErrorRow {
        error: Vector::new(f64::from(second), 2.0),
        true_speed: Some(Speed(2.0)),
        reported_speed: Some(Speed(2.4)),
        ..ErrorRow::default()
    };
    let trace = ErrorTrace::new(Vec::from_iter((0..9).map(|second| (second, row(second)))));
    let unusual = Receivers {
        drivers_answer: false,
        fault: Some(Fault::Reflection),
        traces: vec![Arc::new(trace.unwrap())],
        has_gyro: true,
        has_poor_velocity: true,
    };
    let campaign = campaign();
    for (index, receivers) in (0..24).zip([Receivers::default(), unusual].into_iter().cycle()) {
        let setup = Setup {
            receivers,
            ..Setup::default()
        };
        let drawn = campaign.encounter_with(index, &setup).unwrap();
        let stored = reread(&drawn);
        let [sent, resent] = [&drawn, &stored].map(|encounter| {
            let mut reports = play(&mut encounter.world.clone(), 30);
            // The one is the engine's state, and the other takes a random way in to the detectors.
            reports.retain(|it| !matches!(it.event, Event::Shared(_) | Event::Crossing(_)));
            reports
        });
        assert_eq!(sent.len(), resent.len(), "{index}");
        for (one, other) in sent.iter().zip(&resent) {
            assert_eq!((one.sent, one.arrives), (other.sent, other.arrives));
            assert_alike(drawn.yard(), &one.event, &other.event);
        }
        assert_eq!(Outcome::of(&drawn, 0).class, Outcome::of(&stored, 0).class);
        assert_eq!(
            Scenario::of(&drawn, "").trains[0].errors,
            Scenario::of(&stored, "").trains[0].errors
        );
    }
}

#[test]
fn a_scenario_is_refused_on_another_yard_or_with_a_figure_out_of_range() {
    let encounter = campaign().encounter(0).unwrap();
    let scenario = Scenario::of(&encounter, "yard.toml");
    assert!(matches!(
        scenario.encounter(&fork()),
        Err(ScenarioError::OtherYard(_))
    ));
    for (pointer, value, words) in [
        ("/duration_s", json!(1e12), "duration_s must be"),
        ("/trains", json!([]), "two trains"),
        ("/trains/0/route/zones", json!([0]), "number 0"),
        ("/trains/0/route/zones", json!([1, 1]), "no train can run"),
        ("/trains/0/route/length_m", json!(1.0), "a route of 1.0 m"),
        ("/trains/0/errors", json!([]), "number of errors"),
        ("/trains/0/consist/cars", json!(4_000_000), "cars"),
        ("/trains/0/speed_ms", json!(-1.0), "speed_ms"),
    ] {
        let mut tree: Value = serde_json::to_value(&scenario).unwrap();
        *tree.pointer_mut(pointer).unwrap() = value;
        let changed: Scenario = serde_json::from_value(tree).unwrap();
        let error = changed.encounter(encounter.yard()).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}
