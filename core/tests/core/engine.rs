//! How alerts rise and fall, and that every engine given the same input says the same.

use std::sync::Arc;

use yardwatch_core::alert::{Language, Sound};
use yardwatch_core::conflict::Kind::{HeadOn, Obstacle, Overspeed};
use yardwatch_core::engine::{Action, Engine, Event, Output, Refusal, Shared};
use yardwatch_core::train::Mode::Pushing;
use yardwatch_core::units::{Metres, Seconds};
use yardwatch_core::yard::Level::{Advisory, Clear, Warning};
use yardwatch_core::yard::{Sketch, Yard};

use crate::rig::Track::{Loop, Main};
use crate::rig::{Rig, alert_changes, id, passing_loop};

fn head_on() -> Rig {
    let mut rig = Rig::new();
    rig.add("210", Main, 200.0, 9.0);
    rig.add("217", Main, 500.0, -9.0);
    rig
}

/// A few minutes with a bit of everything.
fn eventful() -> Rig {
    let mut rig = head_on();
    rig.add("305", Loop, 1800.0, 8.0).accuracy = Some(2.5);
    rig.add("306", Main, 1810.0, 8.0);
    rig.consist("305", 2, Pushing);
    rig.throw("b", ["MAIN", "EAST"]);
    rig.run(50);
    (rig.loco("210").kmh, rig.loco("217").sends_fixes) = (0.0, false);
    rig.run(100);
    assert!(rig.changes.len() > 10);
    rig
}

#[test]
fn an_alert_falls_five_seconds_after_its_danger() {
    let mut rig = head_on();
    rig.run_until("210", Warning);
    (rig.loco("210").kmh, rig.loco("217").kmh) = (0.0, 0.0);
    rig.run(5);
    assert_eq!(rig.alerts("210"), [(HeadOn, Warning)]);
    rig.run(2);
    assert_eq!(rig.alerts("210"), []);
}

#[test]
fn a_danger_that_comes_and_goes_is_never_raised_three_times_in_a_minute() {
    let mut rig = Rig::new();
    rig.act(Action::LimitSpeed {
        zone: "WEST".into(),
        speed_kmh: Some(5.0),
    });
    rig.add("210", Main, 100.0, 5.0);
    for _ in 0..20 {
        rig.loco("210").kmh = 7.0;
        rig.run(2);
        assert_eq!(rig.alerts("210"), [(Overspeed, Advisory)]);
        rig.loco("210").kmh = 5.0;
        rig.run(9);
    }
    let raises: Vec<_> = rig
        .changes
        .iter()
        .filter(|change| change.level != Clear)
        .map(|change| change.time)
        .collect();
    assert!(
        raises.len() > 3
            && raises
                .windows(3)
                .all(|three| three[2] - three[0] > Seconds(60.0)),
        "{raises:?}"
    );
}

#[test]
fn acknowledging_silences_an_alert_until_it_worsens() {
    let mut rig = head_on();
    let sound = |rig: &Rig| {
        rig.engine
            .alerts()
            .iter()
            .find(|alert| alert.conflict.loco == id("210"))
            .unwrap()
            .sound()
    };
    rig.run_until("210", Advisory);
    assert_eq!(sound(&rig), Some(Sound::Chime));
    rig.send(Event::Acknowledge {
        loco: id("210"),
        kind: HeadOn,
        other: Some(id("217")),
        by: "210".into(),
    });
    rig.run(2);
    assert_eq!(
        (sound(&rig), rig.alerts("210")),
        (None, vec![(HeadOn, Advisory)])
    );
    rig.run_until("210", Warning);
    assert_eq!(sound(&rig), Some(Sound::Siren));
}

#[test]
fn the_headline_says_what_who_and_how_far() {
    let mut rig = head_on();
    rig.run(52);
    let alerts = rig.engine.alerts();
    let conflict = &alerts
        .iter()
        .find(|alert| alert.conflict.loco == id("217"))
        .unwrap()
        .conflict;
    assert!(matches!(
        Language::English.headline(conflict).as_str(),
        "Head-on with 210, 24 m" | "Head-on with 210, 25 m"
    ));
    assert!(
        Language::Japanese
            .headline(conflict)
            .starts_with("210と正面衝突のおそれ、")
    );
}

#[test]
fn the_alerts_do_not_depend_on_when_the_engine_is_ticked_or_restored() {
    let rig = eventful();
    let fresh = || Engine::new(rig.engine.yard().clone());
    let (mut engine, mut changes) = (fresh(), Vec::new());
    for (index, (event, now)) in rig.events.iter().enumerate() {
        engine.handle(event.clone(), *now).unwrap();
        changes.extend(alert_changes(&mut engine));
        if index % 7 == 0 {
            let stored = serde_json::to_string(&engine.snapshot()).unwrap();
            engine = fresh();
            engine
                .restore(serde_json::from_str(&stored).unwrap())
                .unwrap();
        }
    }
    assert_eq!(changes, rig.changes);
}

#[test]
fn a_tablet_fed_with_shared_state_raises_what_the_gateway_does() {
    let rig = eventful();
    let mut gateway = Engine::new(rig.engine.yard().clone());
    let mut tablet = Engine::for_loco(rig.engine.yard().clone(), id("210"));
    for (event, now) in &rig.events {
        gateway.handle(event.clone(), *now).unwrap();
        while let Some(output) = gateway.poll_output() {
            let Output::Shared(shared) = output else {
                continue;
            };
            let sent = serde_json::to_string(&shared).unwrap();
            tablet
                .handle(Event::Shared(serde_json::from_str(&sent).unwrap()), *now)
                .unwrap();
        }
    }
    let expected: Vec<_> = rig
        .changes
        .iter()
        .filter(|change| change.loco == id("210"))
        .cloned()
        .collect();
    assert_eq!(alert_changes(&mut tablet), expected);
}

#[test]
fn state_from_another_yard_or_from_the_future_is_refused() {
    let rig = eventful();
    let small = Sketch::default()
        .node("a", 0.0, 0.0)
        .node("b", 10.0, 0.0)
        .zone("A", "a", "b");
    let mut elsewhere = Engine::new(Arc::new(Yard::new(small.into_file()).unwrap()));
    let train = Event::Shared(Shared::Train(Box::new(
        rig.engine.train(&id("306")).unwrap().clone(),
    )));
    assert_eq!(
        elsewhere.handle(train.clone(), rig.now),
        Err(Refusal::Foreign)
    );
    assert_eq!(
        elsewhere.restore(rig.engine.snapshot()),
        Err(Refusal::Foreign)
    );
    assert_eq!(
        Engine::new(rig.engine.yard().clone()).handle(train, rig.now - Seconds(60.0)),
        Err(Refusal::Foreign)
    );
}

#[test]
fn a_new_version_of_the_yard_keeps_vehicles_and_closures() {
    let mut rig = Rig::new();
    rig.add("210", Main, 300.0, 9.0);
    rig.act(Action::PlaceTorpedo {
        torpedo: "T1".into(),
        zone: "WEST".into(),
        offset_m: Metres(600.0),
        length_m: None,
    });
    rig.act(Action::CloseTrack {
        zone: "SIDE".into(),
    });
    rig.run(5);
    let mut file = passing_loop();
    file.zones.reverse();
    rig.engine
        .change_yard(Arc::new(Yard::new(file.clone()).unwrap()))
        .unwrap();
    assert!(rig.miss("210") < 1.0);
    assert_eq!(rig.run_until("210", Warning), Obstacle);

    file.zones.retain(|zone| zone.id != "SIDE");
    let refusal = rig
        .engine
        .change_yard(Arc::new(Yard::new(file).unwrap()))
        .unwrap_err();
    assert_eq!(refusal.to_string(), "the yard has no zone \"SIDE\"");
}
