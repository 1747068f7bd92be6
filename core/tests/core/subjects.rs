//! An acknowledgement is for one subject, and several subjects make no flood of alerts.

use yardwatch_core::alert::{Alert, AlertId, Sound};
use yardwatch_core::conflict::Kind::{self, ClosedTrack, Obstacle};
use yardwatch_core::conflict::Subject;
use yardwatch_core::engine::{Action, Engine, Event, Refusal};
use yardwatch_core::report::{Episode, Episodes, Report};
use yardwatch_core::units::{Metres, Seconds};
use yardwatch_core::yard::Level::{Advisory, Clear, Warning};

use crate::rig::Track::Main;
use crate::rig::{Rig, id};

fn park(rig: &mut Rig, torpedo: &str, offset: f64) {
    rig.act(Action::PlaceTorpedo {
        torpedo: torpedo.into(),
        zone: "WEST".into(),
        offset_m: Metres(offset),
        length_m: Some(Metres(2.0)),
    });
}

fn remove(rig: &mut Rig, torpedo: &str) {
    let torpedo = torpedo.into();
    rig.act(Action::RemoveTorpedo { torpedo });
}

/// Locomotive 210, too close to the first of these torpedoes.
fn warned_of(torpedoes: &[(&str, f64)]) -> Rig {
    let mut rig = Rig::new();
    for (torpedo, offset) in torpedoes {
        park(&mut rig, torpedo, *offset);
    }
    rig.add("210", Main, 300.0, 9.0);
    rig.run_until("210", Warning);
    rig.run(3);
    rig
}

/// In the form that names no subject.
fn acknowledge(rig: &mut Rig, kind: Kind) {
    rig.send(Event::Acknowledge {
        loco: id("210"),
        kind,
        other: None,
        by: "210".into(),
    });
}

fn alert(rig: &Rig) -> &Alert {
    let [alert] = rig.engine.alerts()[..] else {
        panic!("not one alert: {:?}", rig.engine.alerts());
    };
    alert
}

fn heard(rig: &Rig) -> (Subject, Option<Sound>) {
    (alert(rig).conflict.subject(), alert(rig).sound())
}

fn car(name: &str) -> Subject {
    Subject::Car(name.into())
}

#[test]
fn an_acknowledged_torpedo_does_not_silence_the_next() {
    let mut rig = warned_of(&[("T1", 500.0), ("T2", 503.0)]);
    acknowledge(&mut rig, Obstacle);
    rig.run(1);
    assert_eq!(heard(&rig), (car("T1"), None));
    remove(&mut rig, "T1");
    rig.run(1);
    assert_eq!(heard(&rig), (car("T2"), Some(Sound::Siren)));
}

#[test]
fn a_second_torpedo_sounds_while_the_nearest_is_still_shown() {
    let mut rig = warned_of(&[("T1", 500.0)]);
    acknowledge(&mut rig, Obstacle);
    park(&mut rig, "T2", 503.0);
    assert_eq!(heard(&rig), (car("T1"), Some(Sound::Siren)));
}

#[test]
fn a_row_of_torpedoes_is_one_alert_that_lasts_until_the_last_has_gone() {
    let mut rig = warned_of(&[("T1", 500.0), ("T2", 502.0), ("T3", 504.0)]);
    let raised = [(Obstacle, Advisory), (Obstacle, Warning)];
    remove(&mut rig, "T1");
    remove(&mut rig, "T2");
    rig.run(6);
    assert_eq!(rig.told("210"), raised);
    remove(&mut rig, "T3");
    rig.run(6);
    assert_eq!(rig.told("210")[2..], [(Obstacle, Clear)]);
}

#[test]
fn two_torpedoes_that_take_turns_as_the_nearest_are_acknowledged_once_each() {
    let mut rig = warned_of(&[("T1", 500.0), ("T2", 501.0)]);
    acknowledge(&mut rig, Obstacle);
    park(&mut rig, "T2", 499.0);
    assert_eq!(heard(&rig), (car("T2"), Some(Sound::Siren)));
    acknowledge(&mut rig, Obstacle);
    for (offset, nearest) in [(501.0, "T1"), (499.0, "T2")] {
        park(&mut rig, "T2", offset);
        assert_eq!(heard(&rig), (car(nearest), None));
    }
}

#[test]
fn a_late_acknowledgement_does_not_silence_another_torpedo() {
    let mut rig = warned_of(&[("T1", 500.0)]);
    let of = |alert: AlertId| Event::AcknowledgeSubject {
        alert,
        by: "supervisor".into(),
    };
    let first = AlertId::of(&alert(&rig).conflict);
    park(&mut rig, "T2", 498.0);
    rig.send(of(first.clone()));
    assert_eq!(heard(&rig), (car("T2"), Some(Sound::Siren)));
    remove(&mut rig, "T2");
    rig.run(1);
    assert_eq!(heard(&rig), (car("T1"), None));
    let subject = car("T9");
    let unknown = rig.engine.handle(of(AlertId { subject, ..first }), rig.now);
    assert_eq!(unknown, Err(Refusal::NoSuchAlert));
}

#[test]
fn an_acknowledged_closure_does_not_silence_the_next() {
    let mut rig = Rig::new();
    for zone in ["WEST", "MAIN"] {
        rig.act(Action::CloseTrack { zone: zone.into() });
    }
    rig.add("210", Main, 800.0, 9.0);
    rig.run_until("210", Warning);
    acknowledge(&mut rig, ClosedTrack);
    rig.run(20);
    assert_eq!(heard(&rig), (Subject::Zone("WEST".into()), None));
    rig.run(57);
    assert!(rig.loco("210").east < 1000.0);
    assert_eq!(alert(&rig).sound(), Some(Sound::Siren));
}

#[test]
fn a_snapshot_without_subjects_keeps_its_acknowledgement_for_the_torpedo_shown() {
    let mut rig = warned_of(&[("T1", 500.0), ("T2", 503.0)]);
    acknowledge(&mut rig, Obstacle);
    let mut saved = serde_json::to_value(rig.engine.snapshot()).unwrap();
    let slot = saved["board"]["210"][0].as_object_mut().unwrap();
    slot.retain(|key, _| ["kind", "other", "alert", "seen", "steps"].contains(&key.as_str()));
    rig.engine = Engine::new(rig.engine.yard().clone());
    let saved = serde_json::from_value(saved).unwrap();
    rig.engine.restore(saved).unwrap();
    rig.run(1);
    assert_eq!(heard(&rig), (car("T1"), None));
    remove(&mut rig, "T1");
    rig.run(1);
    assert_eq!(heard(&rig), (car("T2"), Some(Sound::Siren)));
}

#[test]
fn each_torpedo_has_its_own_episode_and_they_are_not_chatter() {
    let mut rig = warned_of(&[("T1", 500.0), ("T2", 502.0), ("T3", 504.0)]);
    let (mut episodes, mut kept) = (Episodes::default(), Vec::<Episode>::new());
    let mut record = |rig: &mut Rig| {
        let changes = rig.changes.drain(..);
        let mut changed =
            Vec::from_iter(changes.filter_map(|it| episodes.handle_change(&rig.engine, &it)));
        changed.extend(episodes.observe(&rig.engine));
        kept.extend(changed.into_iter().filter(|it| it.cleared.is_some()));
    };
    acknowledge(&mut rig, Obstacle);
    for (torpedo, seconds) in [("T1", 1), ("T2", 1), ("T3", 6)] {
        record(&mut rig);
        remove(&mut rig, torpedo);
        rig.run(seconds);
    }
    record(&mut rig);
    kept.sort_by_key(|episode| episode.raised);
    let acknowledged = Vec::from_iter(kept.iter().map(|it| it.acknowledged.is_some()));
    assert_eq!(acknowledged, [true, false, false]);
    assert_eq!(Report::new(kept[0].raised, rig.now, kept, &[]).chatter, []);
}

#[test]
fn a_warning_that_a_tablet_raised_between_the_gateways_ticks_stays_acknowledged() {
    let mut acknowledged_early = 0;
    for centimetres in (0..250).step_by(10) {
        let mut rig = Rig::new();
        park(&mut rig, "T1", 600.0 + f64::from(centimetres) / 100.0);
        rig.add("210", Main, 500.0, 9.0);
        while !rig.alerts("210").contains(&(Obstacle, Warning)) {
            rig.run(1);
            let later = rig.now + Seconds(0.35);
            let mut tablet = Engine::for_loco(rig.engine.yard().clone(), id("210"));
            for shared in rig.engine.share() {
                tablet.handle(Event::Shared(shared), later).unwrap();
            }
            tablet
                .handle(Event::Action(Action::EndEmergencyStop), later)
                .unwrap();
            let Some(seen) = tablet
                .alerts()
                .pop()
                .filter(|it| it.conflict.level == Warning)
            else {
                continue;
            };
            acknowledged_early += u32::from(rig.alerts("210") == [(Obstacle, Advisory)]);
            let (alert, by) = (AlertId::of(&seen.conflict), "210".into());
            rig.engine
                .handle(Event::AcknowledgeSubject { alert, by }, later)
                .unwrap();
            rig.run(1);
            assert!(
                rig.engine.alerts()[0].acknowledged.is_some(),
                "{centimetres} cm"
            );
        }
    }
    assert!(acknowledged_early > 0);
}
