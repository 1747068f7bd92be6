//! Single fixes and wheel readings that are late, repeated or partial.

use yardwatch_core::engine::{Action, Event};
use yardwatch_core::locate::{Fix, Locator, Motion, Recording, Reverser};
use yardwatch_core::train::Consist;
use yardwatch_core::train::Mode::Towing;
use yardwatch_core::units::{Metres, Seconds, Speed, Timestamp};
use yardwatch_core::yard::{Point, Sketch, Yard};

use crate::rig::Track::Main;
use crate::rig::{Rig, id, passing_loop};

fn fix(time: Timestamp, east: f64) -> Fix {
    Fix {
        accuracy: Some(Metres(0.2)),
        ..Fix::new(time, Sketch::projection().to_lat_lon(Point::new(east, 0.0)))
    }
}

fn send_fix(rig: &mut Rig, fix: Fix) {
    rig.send(Event::Fix {
        loco: id("210"),
        fix,
        retained: false,
    });
}

fn send_motion(rig: &mut Rig, motion: Motion) {
    rig.send(Event::Motion {
        loco: id("210"),
        motion,
        retained: false,
    });
}

fn locator(rig: &Rig) -> &Locator {
    rig.engine.train(&id("210")).unwrap().locator()
}

/// At 2 m/s, and on its wheels alone for the last `seconds`.
fn on_wheels_for(seconds: u32) -> Rig {
    let mut rig = Rig::new();
    rig.add("210", Main, 500.0, 7.2).sends_wheels = true;
    rig.run(10);
    rig.loco("210").sends_fixes = false;
    rig.run(seconds);
    rig
}

#[test]
fn a_fix_that_the_wheels_have_overtaken_is_carried_forward_unless_it_is_too_old() {
    for (age, is_used) in [(2.5, true), (6.0, false)] {
        let mut rig = on_wheels_for(8);
        let late = fix(
            rig.now - Seconds(age),
            rig.loco("210").east - 2.0 * age + 1.0,
        );
        send_fix(&mut rig, late);
        assert_eq!(locator(&rig).last_fix() == Some(&late), is_used);
        let pulled_on = if is_used { 0.1..1.1 } else { 0.0..0.1 };
        assert!(pulled_on.contains(&rig.miss("210")), "{}", rig.miss("210"));
    }
}

#[test]
fn a_second_fix_of_one_instant_counts_only_if_it_gives_another_speed_or_has_moved() {
    let mut rig = Rig::new();
    let bare = fix(rig.now, 500.0);
    let at = |speed| Fix {
        speed: Some(Speed(speed)),
        ..bare
    };
    for (sent, kept) in [
        (bare, bare),
        (at(2.0), at(2.0)),
        (at(3.0), at(3.0)),
        (bare, at(3.0)),
    ] {
        send_fix(&mut rig, sent);
        assert_eq!(locator(&rig).last_fix(), Some(&kept));
    }
    let taken = locator(&rig).time();
    rig.now = rig.now + Seconds(0.5);
    let moved = fix(bare.time, 501.0);
    send_fix(&mut rig, moved);
    assert_eq!(locator(&rig).last_fix(), Some(&moved));
    assert_eq!(locator(&rig).time(), taken);
}

#[test]
fn a_quicker_second_fix_shows_that_the_train_had_longer_to_get_there() {
    let mut rig = Rig::new();
    let start = rig.now + Seconds(3600.0);
    for (taken, arrives) in [(0.0, 0.0), (3.0, 1.0)] {
        rig.now = rig.now + Seconds(arrives);
        send_fix(&mut rig, fix(start + Seconds(taken), 500.0 + 2.0 * taken));
    }
    let speed = locator(&rig).speed();
    assert!(speed.is_within(1.9, 2.1), "{speed:?}");
    assert!(locator(&rig).speed_bound() > speed);
}

#[test]
fn a_control_may_follow_the_speed_of_the_same_instant_and_a_second_speed_may_not() {
    let mut rig = on_wheels_for(0);
    let motion = Motion {
        time: rig.now,
        gear: Some(2),
        ..Motion::default()
    };
    send_motion(&mut rig, motion.clone());
    assert_eq!(locator(&rig).gear(rig.now), Some(2));
    let contrary = Motion {
        speed: Some(Speed::ZERO),
        gear: Some(1),
        ..motion
    };
    send_motion(&mut rig, contrary);
    assert_eq!(locator(&rig).gear(rig.now), Some(2));
}

#[test]
fn a_train_rolls_on_against_its_reverser_unless_the_readings_have_had_a_gap() {
    for (gap, keeps_on) in [(1.0, true), (20.0, false)] {
        let mut rig = on_wheels_for(0);
        rig.now = rig.now + Seconds(gap);
        let motion = Motion {
            time: rig.now,
            speed: Some(Speed(2.0)),
            reverser: Some(Reverser::Reverse),
            ..Motion::default()
        };
        send_motion(&mut rig, motion);
        assert_eq!(rig.view("210").position.heading().is_forward(), keeps_on);
    }
}

#[test]
fn the_error_does_not_grow_while_the_wheels_stand() {
    let mut rig = on_wheels_for(0);
    rig.loco("210").kmh = 0.0;
    rig.run(5);
    let error = rig.view("210").error;
    rig.run(300);
    assert!((rig.view("210").error - error).abs() < Metres(0.05));
}

#[test]
fn a_place_within_half_its_error_of_a_node_is_on_the_zones_beyond_too() {
    let yard = Yard::new(passing_loop()).unwrap();
    for (east, expected) in [(999.8, vec!["IN", "MAIN", "WEST"]), (999.0, vec!["WEST"])] {
        let mut recording = Recording::on(&yard);
        let start = Timestamp::from_millis(1_000_000);
        let estimates = (0..=10).map(|step| {
            let time = start + Seconds(step.into());
            recording.follow(&fix(time, east - 2.0 * f64::from(10 - step)))
        });
        let estimate = Vec::from_iter(estimates).pop().flatten().unwrap();
        let mut zones = Vec::from_iter(estimate.zones.iter().map(|zone| &*yard[*zone].id));
        zones.sort_unstable();
        assert_eq!(zones, expected, "{east}");
    }
}

#[test]
fn a_recorded_fix_that_is_out_of_order_moves_nothing() {
    let yard = Yard::new(passing_loop()).unwrap();
    let mut recording = Recording::on(&yard);
    let mut follow = |second: f64| {
        let time = Timestamp::from_millis(1_000_000) + Seconds(second);
        recording.follow(&fix(time, 500.0 + 0.5 * second)).unwrap()
    };
    let in_order = [0.0, 1.0, 2.0, 4.0, 5.0].map(&mut follow);
    assert_eq!(follow(3.0), in_order[4]);
}

#[test]
fn a_supervisor_can_put_a_train_on_a_track_that_the_fixes_had_ruled_out() {
    let mut rig = Rig::new();
    rig.add("210", Main, 1500.0, 0.0);
    rig.run(3);
    rig.act(Action::SetTrack {
        loco: id("210"),
        zone: "LOOP".into(),
    });
    assert_eq!(rig.zones("210"), ["LOOP"]);
}

#[test]
fn a_fresh_consist_settles_the_end_that_a_retained_one_left_open() {
    let mut rig = Rig::new();
    rig.add("210", Main, 500.0, 8.0);
    let consist = Consist::new(2, Towing);
    for (retained, mode) in [(true, None), (true, None), (false, Some(Towing))] {
        rig.send(Event::Consist {
            loco: id("210"),
            consist,
            retained,
        });
        rig.run(3);
        assert_eq!(rig.view("210").mode, mode);
    }
}
