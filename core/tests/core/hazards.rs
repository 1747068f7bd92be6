//! Each hazard from fixes to alert, beside the harmless case that looks most like it.

use yardwatch_core::conflict::Kind::*;
use yardwatch_core::engine::Action;
use yardwatch_core::train::Mode::{Pushing, Towing};
use yardwatch_core::units::Metres;
use yardwatch_core::yard::Level::{Advisory, Clear, Warning};
use yardwatch_core::yard::{RailCondition, Sketch, TrackEnd};

use crate::rig::Track::{Loop, Main, Side};
use crate::rig::{Rig, id, passing_loop};

#[test]
fn a_head_on_is_an_advisory_and_then_a_warning_for_both() {
    let mut rig = Rig::new();
    rig.add("210", Main, 200.0, 9.0);
    rig.add("217", Main, 600.0, -9.0);
    rig.add("far", Main, 2500.0, 9.0);
    rig.run_until("210", Warning);
    for loco in ["210", "217"] {
        assert_eq!(rig.told(loco), [(HeadOn, Advisory), (HeadOn, Warning)]);
    }
    assert_eq!(rig.told("far"), []);
    // 15 m of locomotive, 31 m of reaction and braking, the 30 m margin, and a little for error.
    let apart = rig.loco("217").east - rig.loco("210").east;
    assert!((74.0..86.0).contains(&apart), "{apart}");
}

#[test]
fn trains_pass_on_neighbouring_tracks_in_silence() {
    let mut rig = Rig::new();
    rig.add("210", Main, 200.0, 9.0);
    rig.add("217", Side, 600.0, -9.0);
    rig.run(150);
    assert_eq!(rig.changes, []);
}

#[test]
fn poor_fixes_and_wet_rail_each_bring_the_warning_forward() {
    let apart_at_warning = |prepare: fn(&mut Rig)| {
        let mut rig = Rig::new();
        rig.add("210", Main, 200.0, 9.0);
        rig.add("217", Main, 700.0, -9.0);
        rig.consist("210", 2, Towing);
        prepare(&mut rig);
        rig.run_until("210", Warning);
        rig.loco("217").east - rig.loco("210").east
    };
    let usual = apart_at_warning(|_| {});
    assert!(apart_at_warning(|rig| rig.loco("217").accuracy = Some(5.0)) >= usual + 10.0);
    assert!(
        apart_at_warning(|rig| rig.act(Action::SetRail {
            condition: RailCondition::Wet
        })) >= usual + 10.0
    );
}

#[test]
fn trains_converge_on_a_trailing_switch_however_it_is_set() {
    let mut rig = Rig::new();
    rig.throw("b", ["MAIN", "EAST"]);
    rig.add("210", Main, 1750.0, 9.0);
    rig.add("217", Loop, 1750.0, 9.0);
    assert_eq!(rig.run_until("210", Warning), Converging);
    assert_eq!(rig.alerts("217"), [(Converging, Warning)]);
    assert!(rig.loco("210").east < 2000.0 - 35.0 - 60.0);
}

#[test]
fn a_facing_switch_rules_out_the_other_leg_until_it_is_thrown_or_goes_stale() {
    let approach = || {
        let mut rig = Rig::new();
        rig.throw("a", ["WEST", "MAIN"]);
        rig.park("LOOP", 20.0);
        rig.add("210", Main, 900.0, 5.0);
        rig.run(50);
        assert_eq!(rig.changes, []);
        rig
    };
    let mut thrown = approach();
    thrown.throw("a", ["WEST", "IN"]);
    assert_eq!(thrown.alerts("210"), [(Obstacle, Advisory)]);

    let mut stale = approach();
    stale.switches.clear();
    stale.run(17);
    assert_eq!(stale.told("210")[0].0, Obstacle);
}

#[test]
fn trains_routed_away_from_each_other_still_meet_on_the_single_line_between() {
    let sketch = Sketch::default()
        .node("w", 0.0, 0.0)
        .node("a", 400.0, 0.0)
        .node("b", 440.0, 0.0)
        .node("e", 900.0, 0.0);
    let sketch = sketch
        .node("nw", 0.0, 60.0)
        .node("ne", 900.0, 60.0)
        .zone("W", "w", "a")
        .zone("S", "a", "b")
        .zone("E", "b", "e");
    let mut rig = Rig::on(
        sketch
            .zone("NW", "nw", "a")
            .zone("NE", "b", "ne")
            .into_file(),
    );
    rig.throw("a", ["S", "NW"]);
    rig.throw("b", ["S", "NE"]);
    rig.add("210", Main, 200.0, 9.0);
    rig.add("217", Main, 640.0, -9.0);
    rig.run(73);
    assert_eq!(rig.alerts("210")[0], (HeadOn, Warning));
}

#[test]
fn catching_up_is_a_rear_end_and_keeping_station_is_not() {
    let mut rig = Rig::new();
    rig.add("210", Main, 100.0, 8.0);
    rig.add("217", Main, 240.0, 8.0);
    rig.consist("217", 2, Towing);
    rig.run(60);
    assert_eq!(rig.changes, []);
    rig.loco("217").kmh = 3.0;
    assert_eq!(rig.run_until("210", Warning), RearEnd);
    assert_eq!(rig.told("217"), [(RearEnd, Warning)]);
    assert!(rig.loco("217").east - rig.loco("210").east > 60.0 + 15.0 + 13.0);
}

#[test]
fn a_standing_train_matters_only_where_it_fouls_the_switch() {
    for (east, is_fouling) in [(1950.0, false), (1965.0, true)] {
        let mut rig = Rig::new();
        rig.add("217", Loop, east, 0.0);
        rig.add("210", Main, 1800.0, 9.0);
        rig.run(100);
        assert_eq!(
            rig.told("210").contains(&(Obstacle, Warning)),
            is_fouling,
            "{east}: {:?}",
            rig.told("210")
        );
        assert_eq!(rig.changes.is_empty(), !is_fouling);
    }
}

#[test]
fn a_tail_fouls_the_switch_that_it_came_over_and_lies_on_no_other_leg() {
    let mut rig = Rig::new();
    rig.add("217", Loop, 1900.0, 9.0);
    rig.consist("217", 4, Towing);
    rig.run(48);
    rig.loco("217").kmh = 0.0;
    rig.run(5);
    let yard = rig.engine.yard().clone();
    let zones: Vec<_> = rig
        .view("217")
        .body
        .iter()
        .map(|span| yard[span.zone].id.as_str())
        .collect();
    assert_eq!(zones, ["EAST", "EAST", "OUT", "LOOP"]);
    rig.add("210", Main, 1700.0, 9.0);
    assert_eq!(rig.run_until("210", Warning), Obstacle);
    assert!(
        (1905.0..1920.0).contains(&rig.loco("210").east),
        "{:?}",
        rig.loco("210")
    );
}

#[test]
fn a_parked_car_fouls_a_diamond() {
    let sketch = Sketch::default()
        .node("w", 0.0, 0.0)
        .junction("x", 300.0, 0.0, 4.0)
        .node("e", 900.0, 0.0);
    let sketch = sketch
        .node("s", 300.0, -200.0)
        .node("n", 300.0, 200.0)
        .zone("W", "w", "x")
        .zone("E", "x", "e");
    let file = sketch.zone("S", "s", "x").zone("N", "x", "n").into_file();
    for (middle, is_fouling) in [(18.0, true), (20.0, false)] {
        let mut rig = Rig::on(file.clone());
        rig.park("N", middle);
        rig.add("210", Main, 100.0, 9.0);
        rig.run(70);
        assert_eq!(rig.alerts("210") == [(Obstacle, Warning)], is_fouling);
    }
}

#[test]
fn coupling_gets_a_countdown_unless_it_is_too_fast_or_the_target_is_unsure() {
    let approach = |kmh: f64, prepare: fn(&mut Rig)| {
        let mut rig = Rig::new();
        rig.add("217", Main, 500.0, 0.0);
        rig.add("210", Main, 380.0, kmh);
        rig.run(3);
        prepare(&mut rig);
        while rig.loco("210").east < 484.0 {
            rig.run(1);
        }
        rig.told("210")
            .into_iter()
            .filter(|(kind, _)| !kind.is_notice())
            .collect::<Vec<_>>()
    };
    assert_eq!(approach(3.5, |_| {}), [(Coupling, Advisory)]);
    assert_eq!(
        approach(4.5, |_| {}),
        [(Obstacle, Advisory), (Obstacle, Warning)]
    );
    assert!(
        approach(3.5, |rig| rig.loco("217").sends_fixes = false).contains(&(Obstacle, Warning))
    );
    let heavy_on_ice = |rig: &mut Rig| {
        rig.consist("210", 4, Towing);
        rig.act(Action::SetRail {
            condition: RailCondition::Slippery,
        });
    };
    assert!(approach(3.5, heavy_on_ice).contains(&(Obstacle, Warning)));
}

#[test]
fn dropped_cars_stay_until_they_are_picked_up() {
    let mut rig = Rig::new();
    rig.add("217", Main, 480.0, 7.2);
    rig.consist("217", 2, Towing);
    rig.run(10);
    rig.loco("217").kmh = 0.0;
    rig.run(5);
    rig.consist("217", 0, Towing);
    rig.loco("217").kmh = 9.0;
    rig.run(100);
    assert_eq!(rig.changes, []);

    rig.add("210", Main, 250.0, 9.0);
    assert_eq!(rig.run_until("210", Warning), Obstacle);
    let gap = rig.engine.alerts()[0].conflict.figures.unwrap().gap().0;
    assert!(
        (rig.loco("210").east + 7.5 + gap - 432.5).abs() < 3.0,
        "{gap}"
    );

    rig.loco("210").kmh = 1.8;
    while rig.loco("210").east < 425.0 {
        rig.run(1);
    }
    rig.loco("210").kmh = 0.0;
    rig.run(3);
    rig.consist("210", 2, Towing);
    assert_eq!(
        (rig.view("210").ahead, rig.view("210").behind),
        (Metres(67.5), Metres(7.5))
    );
    assert_eq!(rig.engine.conditions().parked.iter().len(), 2);
    rig.loco("210").kmh = -5.0;
    rig.run(10);
    assert_eq!(rig.engine.conditions().parked.iter().len(), 0);
}

#[test]
fn cars_reported_gone_just_before_the_stop_shows_are_left_there_and_not_at_the_last_stand() {
    let mut rig = Rig::new();
    rig.add("217", Main, 300.0, 0.0);
    rig.consist("217", 1, Towing);
    rig.run(3);
    rig.loco("217").kmh = 3.6;
    rig.run(200);
    rig.consist("217", 0, Towing);
    let (_, cars) = rig.engine.conditions().parked.iter().next().unwrap();
    let middle = rig.engine.yard().offset(cars.places[0]).0;
    assert!((middle - 477.5).abs() < 2.0, "{middle}");
}

#[test]
fn cars_dropped_at_an_unsure_end_are_behind_whichever_way_it_leaves() {
    let mut rig = Rig::new();
    rig.add("217", Main, 500.0, 0.0);
    rig.consist("217", 1, Towing);
    rig.run(3);
    rig.consist("217", 0, Towing);
    let (_, car) = rig.engine.conditions().parked.iter().next().unwrap();
    assert_eq!(car.places.len(), 2);
    rig.loco("217").kmh = -7.0;
    rig.run(20);
    let parked: Vec<_> = rig
        .engine
        .conditions()
        .parked
        .iter()
        .flat_map(|(_, car)| &car.places)
        .map(|place| rig.engine.yard().offset(*place).0.round())
        .collect();
    assert!(matches!(parked[..], [522.0 | 523.0]), "{parked:?}");
    assert_eq!(rig.changes, []);
}

#[test]
fn the_end_of_the_track_warns_unless_the_map_merely_stops_there() {
    let mut rig = Rig::new();
    rig.add("210", Main, 2850.0, 9.0);
    assert_eq!(rig.run_until("210", Warning), EndOfTrack);
    assert!((2960.0..2975.0).contains(&rig.loco("210").east));

    let mut clipped = passing_loop();
    clipped
        .nodes
        .iter_mut()
        .find(|node| node.id == "e")
        .unwrap()
        .end = Some(TrackEnd::Open);
    let mut rig = Rig::on(clipped);
    rig.add("210", Main, 2850.0, 9.0);
    rig.run(120);
    assert_eq!(rig.changes, []);
    assert_eq!(rig.engine.train_view(&id("210")), None);
}

#[test]
fn creeping_up_to_the_end_is_quiet_until_the_room_to_stop_runs_short() {
    let mut rig = Rig::new();
    rig.add("210", Main, 2950.0, 3.6);
    rig.run(32);
    assert_eq!(rig.changes, []);
    rig.run(8);
    assert_eq!(
        rig.told("210"),
        [(EndOfTrack, Advisory), (EndOfTrack, Warning)]
    );
}

#[test]
fn closed_track_warns_until_it_is_reopened() {
    let mut rig = Rig::new();
    rig.act(Action::CloseTrack {
        zone: "EAST".into(),
    });
    rig.add("210", Main, 1900.0, 5.0);
    assert_eq!(rig.run_until("210", Warning), ClosedTrack);
    rig.act(Action::ReopenTrack {
        zone: "EAST".into(),
    });
    rig.run(6);
    assert_eq!(rig.told("210").last(), Some(&(ClosedTrack, Clear)));
}

#[test]
fn only_the_leg_that_a_switch_is_set_against_is_warned() {
    for (track, expected) in [(Main, vec![]), (Loop, vec![(WrongSwitch, Warning)])] {
        let mut rig = Rig::new();
        rig.throw("b", ["EAST", "MAIN"]);
        rig.add("210", track, 1900.0, 9.0);
        rig.run(31);
        assert_eq!(rig.alerts("210"), expected);
    }
}

#[test]
fn overspeed_rises_with_the_excess() {
    for (kmh, expected) in [
        (6.0, vec![]),
        (7.0, vec![(Overspeed, Advisory)]),
        (9.5, vec![(Overspeed, Warning)]),
    ] {
        let mut rig = Rig::new();
        rig.act(Action::LimitSpeed {
            zone: "WEST".into(),
            speed_kmh: Some(5.0),
        });
        rig.add("210", Main, 100.0, kmh);
        rig.run(5);
        assert_eq!(rig.alerts("210"), expected);
    }
}

#[test]
fn a_heavy_train_on_a_wet_downgrade_is_told_that_it_cannot_stop() {
    let mut file = passing_loop();
    file.zones[0].gradient_pct = -0.7;
    file.fleet.rail = RailCondition::Wet;
    for (kmh, cannot_stop) in [(5.0, true), (-5.0, false)] {
        let mut rig = Rig::on(file.clone());
        rig.add("210", Main, 500.0, kmh);
        rig.consist("210", 4, Pushing);
        rig.run(3);
        assert_eq!(
            rig.alerts("210").contains(&(CannotStop, Warning)),
            cannot_stop
        );
    }
}

#[test]
fn an_emergency_call_reaches_the_trains_nearby() {
    let mut rig = Rig::new();
    for (name, east) in [("210", 100.0), ("217", 500.0), ("far", 2500.0)] {
        rig.add(name, Main, east, 0.0);
    }
    rig.run(2);
    rig.act(Action::EmergencyStop {
        near: Some(id("210")),
    });
    assert_eq!(
        ["210", "217", "far"].map(|name| rig.alerts(name) == [(EmergencyStop, Warning)]),
        [true, true, false]
    );
    rig.run(130);
    assert!(rig.engine.alerts().is_empty());
}

#[test]
fn the_countdown_goes_on_when_the_cars_foul_a_switch_beyond() {
    let mut rig = Rig::new();
    rig.add("217", Main, 1000.0, 0.0);
    rig.consist("217", 2, Towing);
    rig.add("210", Main, 850.0, 3.5);
    rig.run(75);
    assert_eq!(rig.alerts("210"), [(Coupling, Advisory)]);
}

#[test]
fn a_heavy_train_that_is_coupling_is_warned_while_it_can_still_stop() {
    let mut rig = Rig::new();
    rig.act(Action::SetRail {
        condition: RailCondition::Wet,
    });
    rig.park("WEST", 500.0);
    rig.add("210", Main, 400.0, 3.6);
    rig.consist("210", 4, Towing);
    rig.run_until("210", Warning);
    let gap = 485.0 - 7.5 - rig.loco("210").east;
    let with_weak_brakes = 5.0 + 7.8 / 0.9;
    assert!(gap > with_weak_brakes + 2.0, "{gap}");
}

#[test]
fn a_switch_is_wrong_for_a_warning_only_on_every_track_that_the_train_may_be_on() {
    let worst = |accuracy| {
        let mut rig = Rig::new();
        rig.throw("b", ["OUT", "EAST"]);
        rig.add("210", Main, 1900.0, 9.0).accuracy = Some(accuracy);
        rig.run(36);
        rig.told("210").into_iter().max_by_key(|(_, level)| *level)
    };
    assert_eq!(worst(0.2), Some((WrongSwitch, Warning)));
    assert_eq!(worst(2.5), Some((WrongSwitch, Advisory)));
}

#[test]
fn a_danger_that_was_hidden_behind_a_worse_one_is_not_told_once_it_is_over() {
    let mut rig = Rig::new();
    rig.add("210", Main, 200.0, 9.0);
    rig.add("217", Main, 400.0, -9.0);
    rig.run_until("210", Warning);
    rig.run(6);
    (rig.loco("210").kmh, rig.loco("217").kmh) = (2.0, 0.0);
    rig.run(2);
    rig.loco("210").kmh = 0.0;
    rig.run(10);
    let told = [(HeadOn, Advisory), (HeadOn, Warning), (HeadOn, Clear)];
    assert_eq!(rig.told("210"), told);
}

#[test]
fn each_of_hundreds_of_parked_cars_is_seen() {
    for name in ["A", "M100", "M270", "Z"] {
        let mut rig = Rig::new();
        let mut park = |torpedo: String, zone: &str| {
            rig.act(Action::PlaceTorpedo {
                torpedo,
                zone: zone.into(),
                offset_m: Metres(500.0),
                length_m: None,
            })
        };
        (0..300).for_each(|number| park(format!("M{number:03}"), "SIDE"));
        park(name.into(), "WEST");
        rig.add("210", Main, 450.0, 8.0);
        rig.run(2);
        let alerts = rig.engine.alerts();
        let objects = Vec::from_iter(alerts.iter().map(|it| it.conflict.object.as_deref()));
        assert_eq!(objects, [Some(name)]);
    }
}
