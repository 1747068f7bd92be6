use yardwatch_core::engine::Action;

use super::works::Works;
use crate::rig::{Track, id};

/// 210 starts on the main line with fixes that cannot tell it from its neighbours.
fn unsure_at(east: f64) -> Works {
    let mut works = Works::with(&[]);
    works.rig.add("210", Track::Main, east, 0.0).accuracy = Some(3.0);
    works.start("210", None, Default::default());
    works.run(8);
    works
}

/// From left to right, facing east.
fn offered(works: &mut Works) -> Vec<String> {
    let terminal = &works.tablet("210").terminal;
    let (yard, Some(question)) = (terminal.engine().unwrap().yard(), terminal.track_question())
    else {
        return Vec::new();
    };
    let mut ids: Vec<_> = question
        .tracks
        .iter()
        .map(|track| yard[track.zone()].id.clone())
        .collect();
    if !question.facing.heading().is_forward() {
        ids.reverse();
    }
    ids
}

fn answer(works: &mut Works, zone: &str) {
    let (now, zone) = (works.now, works.rig.engine.yard().zone_id(zone).unwrap());
    works.tablet("210").terminal.answer_track(zone, now);
}

fn set_track(zone: &str) -> Action {
    Action::SetTrack {
        loco: id("210"),
        zone: zone.into(),
    }
}

#[test]
fn tracks_side_by_side_are_offered_from_left_to_right_and_only_at_a_stand() {
    let mut works = unsure_at(1500.0);
    assert_eq!(offered(&mut works), ["LOOP", "MAIN", "SIDE"]);
    works.rig.loco("210").kmh = 6.0;
    works.run(3);
    assert_eq!(offered(&mut works), [""; 0]);
    answer(&mut works, "MAIN");
    works.run(1);
    assert_eq!(works.orders, []);
}

#[test]
fn the_zones_that_meet_at_a_switch_are_one_track() {
    assert_eq!(offered(&mut unsure_at(1001.0)).len(), 2);
    assert_eq!(offered(&mut Works::with(&[("210", 1001.0, 0.0)])), [""; 0]);
}

#[test]
fn a_second_tap_sends_nothing_and_a_wrong_answer_can_be_corrected() {
    let mut works = unsure_at(1500.0);
    answer(&mut works, "LOOP");
    answer(&mut works, "SIDE");
    works.run(2);
    assert_eq!(works.orders, [set_track("LOOP")]);
    works.reload("210");
    works.run(2);
    works.tablet("210").terminal.set_track_question_open(true);
    answer(&mut works, "MAIN");
    works.run(2);
    assert_eq!(works.orders, ["LOOP", "MAIN"].map(set_track));
    let zone = works.rig.view("210").position.zone();
    assert_eq!(works.rig.engine.yard()[zone].id, "MAIN");
}

#[test]
fn a_dismissed_question_stays_shut_until_the_next_stand() {
    let mut works = unsure_at(1500.0);
    let is_open = |works: &mut Works| {
        works
            .tablet("210")
            .terminal
            .track_question()
            .unwrap()
            .is_open
    };
    works.tablet("210").terminal.set_track_question_open(false);
    works.run(5);
    assert!(!is_open(&mut works));
    for kmh in [3.0, 0.0] {
        works.rig.loco("210").kmh = kmh;
        works.run(8);
    }
    assert!(is_open(&mut works));
}

#[test]
fn an_answer_given_offline_is_delivered_only_if_the_train_has_not_moved() {
    for (kmh, sees_it, delivered) in [(0.0, true, 1), (4.0, true, 0), (12.0, false, 0)] {
        let mut works = unsure_at(1500.0);
        works.set_links(false, false);
        works.run(5);
        answer(&mut works, "MAIN");
        works.reload("210");
        works.tablet("210").has_receiver = sees_it;
        for kmh in [kmh, 0.0] {
            works.rig.loco("210").kmh = kmh;
            works.run(10);
        }
        works.set_links(true, false);
        works.run(5);
        assert_eq!(
            works.orders,
            vec![set_track("MAIN"); delivered],
            "at {kmh} km/h"
        );
    }
}
