//! Following a train through what real receivers do.

use rand::{RngExt, SeedableRng};
use yardwatch_core::conflict::Kind::{HeadOn, LostTrain, Obstacle, PositionLost, SilentTrain};
use yardwatch_core::engine::{Action, Event};
use yardwatch_core::locate::{Contact, Fix, Recording};
use yardwatch_core::train::Consist;
use yardwatch_core::train::Mode::{Pushing, Towing};
use yardwatch_core::units::{Metres, Seconds, Timestamp};
use yardwatch_core::yard::Level::{Advisory, Warning};
use yardwatch_core::yard::{Point, Sketch, Vector, Yard};

use crate::rig::Track::{Loop, Main, Side};
use crate::rig::{Rig, id, passing_loop};

#[test]
fn an_hour_of_fixes_nearer_the_wrong_track_does_not_drop_the_right_one() {
    let mut rig = Rig::new();
    let loco = rig.add("210", Main, 500.0, 0.0);
    (loco.accuracy, loco.gnss_error) = (Some(2.5), Vector::new(0.0, -4.5));
    rig.run(3600);
    assert_eq!(rig.zones("210"), ["SIDE", "WEST"]);
}

#[test]
fn a_track_that_it_cannot_have_reached_is_no_candidate_however_near() {
    let mut rig = Rig::new();
    rig.add("210", Main, 100.0, 8.0);
    rig.run(35);
    (rig.loco("210").accuracy, rig.loco("210").gnss_error) = (Some(2.5), Vector::new(0.0, -4.0));
    rig.run(120);
    assert_eq!(rig.zones("210"), ["WEST"]);
}

#[test]
fn past_a_facing_switch_both_legs_count_unless_a_report_the_velocity_or_good_fixes_tell() {
    let zones = |accuracy, sends_course, set: Option<[&'static str; 2]>| {
        let mut rig = Rig::new();
        set.into_iter().for_each(|set| rig.throw("a", set));
        rig.add("210", Loop, 935.0, 8.0).sends_course = sends_course;
        rig.run(12);
        rig.loco("210").accuracy = Some(accuracy);
        rig.run(80);
        rig.zones("210").join(" ")
    };
    assert_eq!(zones(2.5, false, None), "LOOP MAIN");
    assert_eq!(zones(2.5, false, Some(["WEST", "IN"])), "LOOP");
    assert_eq!(zones(2.5, true, None), "LOOP");
    assert_eq!(zones(0.3, false, None), "LOOP");
}

#[test]
fn a_switch_report_that_comes_late_brings_the_other_leg_back() {
    let mut rig = Rig::new();
    rig.throw("a", ["WEST", "MAIN"]);
    rig.add("210", Loop, 950.0, 9.0);
    rig.consist("210", 1, Towing);
    rig.run(5);
    rig.loco("210").accuracy = Some(2.5);
    rig.run(20);
    rig.throw("a", ["WEST", "IN"]);
    rig.run(40);
    assert_eq!(rig.zones("210")[0], "LOOP");
}

#[test]
fn it_recovers_from_a_wrong_guess_and_the_next_turnout_ends_the_doubt() {
    let mut rig = Rig::new();
    rig.add("210", Loop, 800.0, 8.0).gnss_error = Vector::new(0.0, -4.5);
    rig.run(20);
    assert_eq!(rig.zones("210"), ["SIDE"]);
    rig.loco("210").gnss_error = Vector::zero();
    rig.run(8);
    assert!(rig.zones("210").contains(&"WEST"));
    rig.run(90);
    assert_eq!(rig.zones("210"), ["LOOP"]);
}

#[test]
fn a_multipath_jump_moves_nothing_and_alerts_nobody() {
    let mut rig = Rig::new();
    rig.add("210", Main, 100.0, 8.0);
    rig.add("217", Side, 200.0, -8.0);
    rig.run(10);
    rig.loco("210").gnss_error = Vector::new(30.0, -4.5);
    rig.run(2);
    assert!(rig.miss("210") < 1.0);
    rig.loco("210").gnss_error = Vector::zero();
    rig.run(30);
    assert_eq!((rig.zones("210"), &rig.changes), (vec!["WEST"], &vec![]));
}

#[test]
fn a_reflection_beyond_the_next_track_does_not_drop_the_right_one() {
    let mut rig = Rig::new();
    rig.add("210", Main, 100.0, 8.0).accuracy = Some(2.5);
    rig.run(10);
    rig.loco("210").gnss_error = Vector::new(0.0, -14.0);
    rig.run(5);
    rig.loco("210").gnss_error = Vector::zero();
    rig.run(30);
    assert_eq!(rig.zones("210"), ["WEST", "SIDE"]);
}

#[test]
fn bare_positions_give_speed_and_direction_within_seconds() {
    for (sends_speed, seconds) in [(false, 5), (true, 4)] {
        let mut rig = Rig::new();
        let loco = rig.add("210", Main, 500.0, -8.0);
        (loco.accuracy, loco.sends_speed, loco.sends_course) = (None, sends_speed, false);
        rig.run(seconds);
        let view = rig.view("210");
        assert!(
            view.has_direction && !view.position.heading().is_forward(),
            "{view:?}"
        );
        assert!((view.speed.kmh() - 8.0).abs() < 1.0, "{view:?}");
    }
}

#[test]
fn a_standing_receiver_that_wanders_is_seldom_taken_to_move() {
    let random = &mut rand_pcg::Pcg64Mcg::seed_from_u64(1);
    let mut rig = Rig::new();
    let loco = rig.add("210", Main, 500.0, 0.0);
    (loco.accuracy, loco.sends_speed) = (Some(2.5), false);
    let mut moving = 0;
    for _ in 0..1000 {
        let step = Vector::new(
            random.random_range(-1.0..1.0),
            random.random_range(-1.0..1.0),
        );
        rig.loco("210").gnss_error = rig.loco("210").gnss_error * 0.97 + step;
        rig.run(1);
        moving += usize::from(rig.view("210").is_moving);
    }
    assert!(moving < 30, "{moving}");
}

#[test]
fn towed_cars_become_pushed_cars_on_reversing_and_a_repeated_message_does_not_undo_it() {
    for sends_course in [true, false] {
        let mut rig = Rig::new();
        rig.add("210", Main, 500.0, 8.0).sends_course = sends_course;
        rig.consist("210", 2, Towing);
        rig.run(10);
        assert_eq!(
            (rig.view("210").mode, rig.view("210").ahead),
            (Some(Towing), Metres(7.5))
        );
        for kmh in [4.0, 0.0, 0.0, -2.0, -4.0, -6.0, -8.0] {
            rig.loco("210").kmh = kmh;
            rig.run(1);
        }
        rig.consist("210", 2, Towing);
        rig.run(2);
        assert_eq!(
            (rig.view("210").mode, rig.view("210").ahead),
            (Some(Pushing), Metres(67.5))
        );
    }
}

#[test]
fn an_unknown_or_retained_consist_counts_at_both_ends() {
    let mut rig = Rig::new();
    rig.add("210", Main, 500.0, 8.0);
    rig.act(Action::SignOff { loco: id("210") });
    rig.run(5);
    assert_eq!(
        (rig.view("210").ahead, rig.view("210").behind),
        (Metres(127.5), Metres(127.5))
    );
    rig.send(Event::Consist {
        loco: id("210"),
        consist: Consist::new(1, Towing),
        retained: true,
    });
    rig.run(5);
    assert_eq!(
        (rig.view("210").ahead, rig.view("210").behind),
        (Metres(37.5), Metres(37.5))
    );
}

#[test]
fn the_wheels_carry_it_through_a_tunnel_and_a_reversal_there() {
    let mut rig = Rig::new();
    rig.add("210", Main, 300.0, 8.0).sends_wheels = true;
    rig.run(10);
    rig.loco("210").sends_fixes = false;
    for (kmh, seconds) in [(8.0, 60), (4.0, 2), (0.0, 100), (-3.0, 2), (-6.0, 30)] {
        rig.loco("210").kmh = kmh;
        rig.run(seconds);
    }
    let view = rig.view("210");
    assert!(
        rig.miss("210") < view.error.0 && view.error.0 < 15.0,
        "{} {view:?}",
        rig.miss("210")
    );
    assert_eq!((view.contact, &rig.changes), (Contact::Live, &vec![]));
}

#[test]
fn after_an_outage_it_is_found_again_on_the_leg_that_it_took() {
    let mut rig = Rig::new();
    rig.add("210", Loop, 960.0, 6.0);
    rig.run(10);
    (rig.loco("210").sends_fixes, rig.loco("210").kmh) = (false, 11.0);
    rig.run(30);
    rig.loco("210").sends_fixes = true;
    rig.run(8);
    assert_eq!(rig.zones("210"), ["LOOP"]);
    assert!(rig.miss("210") < 1.0);
}

#[test]
fn a_train_that_falls_silent_grows_and_then_gives_way_to_a_notice() {
    let mut rig = Rig::new();
    rig.add("217", Main, 700.0, -9.0);
    rig.add("210", Main, 400.0, 9.0);
    rig.add("far", Main, 2500.0, 0.0);
    rig.run(5);
    rig.loco("217").sends_fixes = false;
    rig.run(6);
    assert_eq!(
        ["210", "217", "far"].map(|name| rig.alerts(name)),
        [
            vec![(SilentTrain, Advisory)],
            vec![(PositionLost, Advisory)],
            vec![]
        ]
    );
    assert_eq!(rig.run_until("210", Warning), HeadOn);
    assert!(rig.loco("217").east - rig.loco("210").east > 76.0);
    rig.loco("210").kmh = 0.0;
    rig.run(600);
    assert_eq!(
        ["210", "far"].map(|name| rig.alerts(name)),
        [[(LostTrain, Advisory)]; 2]
    );
    rig.act(Action::SignOff { loco: id("217") });
    assert!(rig.engine.alerts().is_empty());
}

#[test]
fn a_train_last_seen_standing_stays_an_obstacle_and_does_not_grow() {
    let mut rig = Rig::new();
    rig.add("217", Main, 700.0, 0.0);
    rig.run(5);
    rig.loco("217").sends_fixes = false;
    rig.run(3000);
    rig.add("210", Main, 400.0, 9.0);
    assert_eq!(rig.run_until("210", Warning), Obstacle);
    assert!((630.0..645.0).contains(&rig.loco("210").east));
}

#[test]
fn wrong_clocks_duplicates_and_reordering_change_no_alert() {
    let told = |clock_error: f64, is_garbled: bool| {
        let mut rig = Rig::new();
        rig.add("210", Main, 200.0, 9.0);
        rig.add("217", Main, 600.0, -9.0).clock_error = Seconds(clock_error);
        for _ in 0..70 {
            rig.run(1);
            let recent = rig
                .events
                .iter()
                .rev()
                .filter(|(event, _)| matches!(event, Event::Fix { .. }));
            for (event, _) in recent
                .take(if is_garbled { 6 } else { 0 })
                .cloned()
                .collect::<Vec<_>>()
            {
                rig.engine.handle(event, rig.now).unwrap();
            }
        }
        rig.changes
            .iter()
            .map(|change| (change.time, change.kind, change.level))
            .collect::<Vec<_>>()
    };
    let usual = told(0.0, false);
    assert_eq!(usual.len(), 4);
    assert_eq!(
        [told(3600.0, false), told(-1e8, false), told(0.0, true)],
        [usual.clone(), usual.clone(), usual]
    );
}

#[test]
fn a_supervisor_can_settle_the_track() {
    let mut rig = Rig::new();
    rig.add("210", Main, 500.0, 0.0).accuracy = Some(2.5);
    rig.run(3);
    rig.act(Action::SetTrack {
        loco: id("210"),
        zone: "SIDE".into(),
    });
    rig.run(30);
    assert_eq!(rig.zones("210"), ["SIDE"]);
}

#[test]
fn a_recording_has_no_zone_off_the_yard_and_survives_its_clock_running_back() {
    let yard = Yard::new(passing_loop()).unwrap();
    let mut recording = Recording::on(&yard);
    let mut follow = |second: i64, east: f64, north: f64| {
        let place = Sketch::projection().to_lat_lon(Point::new(east, north));
        let estimate = recording.follow(&Fix::new(Timestamp::from_millis(second * 1000), place));
        estimate.map(|estimate| yard.offset(estimate.position).0.round())
    };
    assert_eq!(follow(5000, 100.0, 900.0), None);
    assert_eq!(follow(5001, 100.0, 0.0), Some(100.0));
    let last = (1..=10)
        .map(|second| follow(second, 100.0 + 2.0 * second as f64, 0.0))
        .last();
    assert_eq!(last, Some(Some(120.0)));
    assert_eq!(
        (11..15).map(|second| follow(second, 100.0, 900.0)).last(),
        Some(None)
    );
}

#[test]
fn a_reflection_onto_the_next_track_is_waited_out() {
    let mut rig = Rig::new();
    rig.add("210", Main, 100.0, 8.0);
    rig.add("217", Side, 200.0, -8.0);
    rig.run(10);
    rig.loco("210").gnss_error = Vector::new(0.0, -4.5);
    rig.run(5);
    rig.loco("210").gnss_error = Vector::zero();
    rig.run(30);
    assert_eq!((rig.zones("210"), &rig.changes), (vec!["WEST"], &vec![]));
}

#[test]
fn a_jump_back_along_the_track_does_not_reverse_a_train() {
    let mut rig = Rig::new();
    rig.add("210", Main, 100.0, 5.0).sends_wheels = true;
    rig.run(20);
    // One wheel reading is lost, so the position alone has to explain the jump.
    let loco = rig.loco("210");
    (loco.sends_wheels, loco.gnss_error) = (false, Vector::new(-3.9, 0.0));
    rig.run(1);
    let loco = rig.loco("210");
    (loco.sends_wheels, loco.gnss_error) = (true, Vector::zero());
    for _ in 0..20 {
        rig.run(1);
        assert!(rig.view("210").position.heading().is_forward() && rig.miss("210") < 5.0);
    }
}

#[test]
fn a_creep_and_then_a_reversal_leave_the_cars_at_either_end() {
    let mut rig = Rig::new();
    rig.add("210", Main, 500.0, 1.4);
    rig.consist("210", 3, Towing);
    rig.add("217", Main, 100.0, 0.0);
    rig.run(10);
    rig.loco("210").kmh = 0.0;
    rig.run(5);
    rig.loco("210").kmh = -6.0;
    rig.run_until("210", Warning);
    assert!(rig.loco("210").east > 100.0 + 15.0 + 90.0 + 30.0);
}

#[test]
fn wheels_tell_which_way_a_train_moves_off_at_once() {
    let mut rig = Rig::new();
    rig.add("210", Main, 500.0, 5.0).sends_wheels = true;
    rig.run(10);
    rig.loco("210").kmh = 0.0;
    rig.add("217", Main, 540.0, 0.0);
    rig.run(20);
    rig.changes.clear();
    for kmh in [-0.2, -0.5, -1.0, -2.0] {
        rig.loco("210").kmh = kmh;
        rig.run(1);
    }
    assert_eq!(rig.changes, []);
}
