//! Which of several dangers a driver is told of, and how urgently.

use std::collections::BTreeMap;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use yardwatch_core::alert::{AlertChange, Board};
use yardwatch_core::conflict::Kind::*;
use yardwatch_core::conflict::{Conflict, Scene, SceneTrain, road_ahead};
use yardwatch_core::engine::Action;
use yardwatch_core::train::Mode::Towing;
use yardwatch_core::units::{Metres, Timestamp};
use yardwatch_core::yard::Level::{Advisory, Clear, Warning};
use yardwatch_core::yard::Yard;

use crate::rig::Track::{Loop, Main, Side};
use crate::rig::{Rig, id, passing_loop};

/// A point that needs 20 m to stop.
fn train(loco: &str, zone: &str, offset: f64, toward: &str, speed_kmh: f64) -> SceneTrain {
    SceneTrain {
        loco: id(loco),
        zone: zone.into(),
        offset_m: Metres(offset),
        toward: toward.into(),
        speed_kmh,
        ahead_m: Metres::ZERO,
        behind_m: Metres::ZERO,
        braking_m: Metres(20.0),
    }
}

fn limit(rig: &mut Rig, zone: &str, kmh: f64) {
    rig.act(Action::LimitSpeed {
        zone: zone.into(),
        speed_kmh: Some(kmh),
    });
}

fn told_to_keep_moving(rig: &Rig) -> Vec<&str> {
    let conflicts = rig.engine.alerts().into_iter().map(|alert| &alert.conflict);
    let chased = conflicts.filter(|conflict| conflict.is_from_behind);
    chased.map(|conflict| conflict.loco.as_str()).collect()
}

#[test]
fn the_nearest_hazard_of_each_kind_is_told() {
    let mut rig = Rig::new();
    rig.throw("a", ["WEST", "IN"]);
    limit(&mut rig, "WEST", 20.0);
    for zone in ["IN", "LOOP"] {
        rig.act(Action::CloseTrack { zone: zone.into() });
    }
    rig.add("210", Loop, 960.0, 30.0);
    rig.run(2);
    let expected = [(ClosedTrack, Warning), (Overspeed, Warning)];
    assert_eq!(rig.alerts("210"), expected);
    assert_eq!(rig.engine.alerts()[0].conflict.object, Some("IN".into()));
}

#[test]
fn a_limit_counts_only_on_the_first_choice_of_track() {
    for (track, expected) in [(Main, vec![]), (Side, vec![(Overspeed, Warning)])] {
        let mut rig = Rig::new();
        limit(&mut rig, "SIDE", 3.0);
        rig.add("210", track, 500.0, 9.0).accuracy = Some(2.5);
        rig.run(5);
        assert_eq!((rig.zones("210").len(), rig.alerts("210")), (2, expected));
    }
}

#[test]
fn a_switch_that_is_wrong_for_the_first_choice_alone_is_an_advisory_at_the_warnings_distance() {
    let mut rig = Rig::new();
    rig.throw("b", ["OUT", "EAST"]);
    rig.add("210", Main, 1900.0, 9.0).accuracy = Some(2.5);
    assert_eq!(rig.run_until("210", Advisory), WrongSwitch);
    let margin = rig.changes[0].conflict.margin().unwrap();
    assert!(margin.is_within(4.0, 7.0), "{margin:?}");
}

#[test]
fn a_clearance_that_cars_foul_spoils_the_countdown_only_if_it_comes_first() {
    for (zone, middle, expected) in [
        ("WEST", 990.0, (Coupling, Advisory)),
        ("MAIN", 20.0, (Obstacle, Warning)),
    ] {
        let mut rig = Rig::new();
        rig.park(zone, middle);
        rig.add("210", Main, 955.0, 2.0);
        // Up to the last chance to stop for the clearance, which lies beyond an unreported switch.
        rig.run(if zone == "MAIN" { 58 } else { 18 });
        assert_eq!(rig.alerts("210"), [expected], "{zone}");
    }
}

#[test]
fn only_the_train_in_front_keeps_moving_and_only_if_they_cannot_meet_face_to_face() {
    let mut rig = Rig::new();
    rig.add("210", Main, 1100.0, 9.0);
    rig.add("217", Main, 1150.0, 4.0);
    rig.run(2);
    assert_eq!(told_to_keep_moving(&rig), ["217"]);

    // With no course, the one in front may as well be coming the other way.
    let mut rig = Rig::new();
    rig.add("210", Main, 1100.0, 9.0);
    rig.add("217", Main, 1150.0, 4.0).sends_course = false;
    rig.run(1);
    assert_eq!(rig.alerts("217"), [(HeadOn, Warning)]);
    assert!(told_to_keep_moving(&rig).is_empty());
}

#[test]
fn a_tail_on_the_same_track_says_who_leads_while_both_foul_a_switch() {
    let mut rig = Rig::new();
    rig.add("210", Main, 1025.0, 9.0);
    rig.consist("210", 1, Towing);
    rig.add("217", Main, 1065.0, 4.0);
    rig.run(2);
    assert_eq!(told_to_keep_moving(&rig), ["217"]);
}

#[test]
fn a_failed_crossing_is_a_caution_and_an_unknown_one_can_be_crept_over() {
    let yard = Yard::new(passing_loop()).unwrap();
    let place = |offset| yard.find_place("WEST", Metres(offset)).unwrap();
    for (kind, kmh, expected) in [
        (CrossingFailed, 9.0, Advisory),
        (CrossingUnknown, 9.0, Warning),
        (CrossingUnknown, 3.0, Advisory),
        (CrossingOpen, 3.0, Warning),
    ] {
        let train = SceneTrain {
            braking_m: Metres(2.0),
            ..train("210", "WEST", 500.0, "a", kmh)
        };
        let presence = train.presence(&yard, place(500.0));
        let conflict = road_ahead(&yard, &presence, kind, "C", &[place(504.0)]).unwrap();
        assert_eq!(conflict.level, expected, "{kind:?} at {kmh} km/h");
    }
}

#[test]
fn a_scene_gives_a_converging_pair_once_with_the_margin_of_the_further_train() {
    let yard = Yard::new(passing_loop()).unwrap();
    let near = train("210", "MAIN", 60.0, "a", 9.0);
    let far = train("217", "IN", 44.0, "a", 9.0);
    for trains in [vec![near.clone(), far.clone()], vec![far, near]] {
        let locos = Vec::from_iter(trains.iter().map(|train| train.loco.clone()));
        let [conflict] = &Scene { trains }.assess(&yard).unwrap()[..] else {
            panic!("not one conflict");
        };
        assert_eq!((conflict.kind, &conflict.locos), (Converging, &locos));
        assert_eq!(conflict.margin_m, Some(Metres(5.0)));
    }
}

#[test]
fn an_advisory_that_is_set_wider_than_the_junctions_margins_looks_that_far() {
    let mut file = passing_loop();
    file.alerts.advisory_m = Metres(300.0);
    let trains = vec![
        train("210", "WEST", 800.0, "a", 9.0),
        train("217", "LOOP", 50.0, "q", 0.0),
    ];
    let found = Scene { trains }.assess(&Yard::new(file).unwrap()).unwrap();
    let told = Vec::from_iter(found.iter().map(|it| (it.kind, it.level)));
    assert_eq!(told, [(Obstacle, Advisory)]);
}

#[test]
fn a_kind_that_has_begun_twice_does_not_begin_again_after_a_worse_one() {
    let (mut board, mut begun) = (Board::default(), Vec::new());
    for second in 0..60 {
        let now = Timestamp::from_millis(1000 * second);
        let danger = match second {
            0 | 20 | 45 => Some((Converging, Advisory)),
            22 => Some((Obstacle, Warning)),
            _ => None,
        };
        let conflict = danger.map(|(kind, level)| Conflict::new(id("210"), kind, level));
        let mut note =
            |change: AlertChange| begun.extend((change.level != Clear).then_some(change.kind));
        board.post(conflict.into_iter(), now, &mut note);
        board.lower(now, &mut note);
    }
    assert_eq!(begun, [Converging, Converging, Obstacle]);
}

#[test]
fn whatever_comes_and_goes_no_kind_begins_thrice_in_a_minute_and_no_rise_waits() {
    let mut random = rand_pcg::Pcg64::seed_from_u64(1);
    let (mut board, mut begun) = (Board::default(), BTreeMap::<_, Vec<i64>>::new());
    let (mut danger, mut shown) = (None, None);
    for second in 0..50_000 {
        let now = Timestamp::from_millis(1000 * second);
        if random.random_bool(0.3) {
            let kind = [HeadOn, Converging, Obstacle].choose(&mut random).unwrap();
            let level = [Clear, Advisory, Warning].choose(&mut random).unwrap();
            danger = (*level != Clear).then(|| Conflict::new(id("210"), *kind, *level));
        }
        let mut note = |change: AlertChange| {
            let next = (change.level != Clear).then_some(change.kind);
            if next.is_some() && shown != next {
                begun.entry(change.kind).or_default().push(second);
            }
            shown = next;
        };
        board.post(danger.clone().into_iter(), now, &mut note);
        board.lower(now, &mut note);
        let level = board.alerts().next().map(|alert| alert.conflict.level);
        assert!(level >= danger.as_ref().map(|it| it.level), "at {second} s");
    }
    assert_eq!(begun.len(), 3);
    for three in begun.values().flat_map(|seconds| seconds.windows(3)) {
        assert!(three[2] - three[0] > 60, "{three:?}");
    }
}
