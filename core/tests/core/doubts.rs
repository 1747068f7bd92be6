//! Dangers that rest on what is not known, and what settles them.

use yardwatch_core::alert::{Alert, Language};
use yardwatch_core::conflict::Cause;
use yardwatch_core::conflict::Kind::{EndOfTrack, HeadOn, Obstacle, WrongSwitch};
use yardwatch_core::engine::{Action, Engine};
use yardwatch_core::locate::Input;
use yardwatch_core::train::Mode::Pushing;
use yardwatch_core::units::{Metres, Seconds};
use yardwatch_core::yard::Level::{Advisory, Warning};
use yardwatch_core::yard::{BeaconEntry, Sketch, Vector, Yard, YardFile};

use crate::rig::Track::{Loop, Main, Side};
use crate::rig::{Rig, id, passing_loop};

fn alert<'a>(rig: &'a Rig, loco: &str) -> &'a Alert {
    let mut alerts = rig.engine.alerts().into_iter();
    alerts
        .find(|alert| alert.conflict.loco == id(loco))
        .unwrap()
}

fn sirens(rig: &Rig, loco: &str) -> usize {
    let told = rig.told(loco).into_iter();
    told.filter(|(_, level)| *level == Warning).count()
}

fn settle(rig: &mut Rig, loco: &str, zone: &str) {
    let (loco, zone) = (id(loco), zone.into());
    rig.act(Action::SetTrack { loco, zone });
}

/// 217 stands on the loop with its end at `end`, and 210 comes up to the switch at 1000 m.
fn facing(file: YardFile, track: crate::rig::Track, end: f64) -> Rig {
    let mut rig = Rig::on(file);
    rig.add("217", Loop, end + 7.5, 0.0);
    rig.add("210", track, 850.0, 9.0);
    rig
}

#[test]
fn a_danger_beyond_an_unreported_switch_waits_for_the_leg_to_be_known() {
    let mut rig = facing(passing_loop(), Main, 1050.0);
    rig.run(100);
    assert_eq!(
        (rig.told("210")[0], sirens(&rig, "210")),
        ((Obstacle, Advisory), 0)
    );
    let causes = rig.changes[0].conflict.causes;
    assert!(causes.contains(Cause::UnreportedSwitch));

    let mut rig = facing(passing_loop(), Loop, 1050.0);
    rig.run_until("210", Warning);
    assert!((1000.0..1050.0 - 7.5 - 15.6).contains(&rig.loco("210").east));
}

#[test]
fn where_pushed_cars_would_get_there_first_it_sounds_at_the_last_chance_and_for_that_driver_only() {
    let mut rig = facing(passing_loop(), Main, 1050.0);
    rig.consist("210", 2, Pushing);
    rig.run_until("210", Warning);
    let first = rig.changes.iter().find(|change| change.level == Warning);
    // 2 m, two seconds' run and an eighth of the 13 m that it needs with the brakes on.
    let margin = first.unwrap().conflict.margin().unwrap();
    assert!(margin.is_within(6.0, 9.5), "{margin:?}");
    rig.run(20);
    assert_eq!(sirens(&rig, "217"), 0);
}

#[test]
fn of_two_that_may_converge_the_one_that_can_still_stop_is_told_to() {
    // Two lines with a crossover from the first to the second.
    let sketch = Sketch::default()
        .node("w", 0.0, 0.0)
        .junction("a", 1000.0, 0.0, 30.0)
        .node("e", 3000.0, 0.0)
        .node("s", 0.0, -4.5)
        .junction("b", 1060.0, -4.5, 40.0)
        .node("t", 3000.0, -4.5)
        .zone("W", "w", "a")
        .zone("E", "a", "e")
        .zone("X", "a", "b")
        .zone("S", "s", "b")
        .zone("T", "b", "t");
    let mut rig = Rig::on(sketch.into_file());
    rig.add("210", Main, 900.0, 9.0);
    rig.add("217", Side, 950.0, 9.0);
    rig.run_until("210", Warning);
    assert_eq!(rig.alerts("217")[0].1, Advisory);

    // The warning stays while the other train passes, so that the driver does not start into it.
    rig.loco("210").kmh = 0.0;
    rig.run(12);
    assert_eq!(rig.alerts("210")[0].1, Warning);
    rig.run(15);
    assert_eq!((rig.alerts("210"), sirens(&rig, "210")), (vec![], 1));
}

#[test]
fn a_danger_on_an_unlikely_track_is_quiet_and_says_so_until_the_evidence_rises() {
    let mut rig = Rig::new();
    rig.add("210", Main, 300.0, 9.0);
    rig.add("217", Side, 500.0, -9.0).accuracy = Some(0.6);
    rig.run(30);
    let quiet = alert(&rig, "210");
    assert_eq!(
        Language::English.subject(&quiet.conflict),
        "217 may be on your track"
    );
    assert_eq!((quiet.conflict.level, quiet.sound()), (Advisory, None));
    settle(&mut rig, "217", "WEST");
    assert_eq!(rig.alerts("210"), [(HeadOn, Warning)]);
    assert!(alert(&rig, "210").sound().is_some());
}

#[test]
fn the_yards_risk_sets_which_tracks_count() {
    for (risk, expected) in [(1e-3, 1), (1e-5, 2)] {
        let mut file = passing_loop();
        file.alerts.risk = risk;
        let mut rig = Rig::on(file);
        rig.add("210", Main, 300.0, 0.0).accuracy = Some(0.5);
        rig.run(5);
        assert_eq!(rig.zones("210").len(), expected);
    }
}

fn with_switch(locked: bool, pair: [&str; 2]) -> YardFile {
    let mut file = passing_loop();
    let node = &mut file.nodes[1];
    *(if locked {
        &mut node.locked
    } else {
        &mut node.sprung
    }) = Some(pair.map(String::from));
    file
}

#[test]
fn a_locked_or_sprung_switch_sends_trains_one_way_and_only_a_locked_one_cannot_be_trailed() {
    for locked in [true, false] {
        let mut rig = facing(with_switch(locked, ["WEST", "MAIN"]), Main, 1050.0);
        rig.consist("210", 2, Pushing);
        rig.run(100);
        assert_eq!(rig.changes, []);

        let mut rig = Rig::on(with_switch(locked, ["WEST", "MAIN"]));
        rig.add("210", Loop, 1100.0, -9.0);
        rig.run(35);
        assert_eq!(rig.told("210").contains(&(WrongSwitch, Warning)), locked);
    }
    let refusal = Yard::new(with_switch(true, ["IN", "MAIN"])).unwrap_err();
    assert!(refusal.to_string().contains("\"a\", locked"), "{refusal}");
}

#[test]
fn the_velocity_overrules_a_switch_that_lies_otherwise_than_it_is_said_to() {
    let mut rig = Rig::on(with_switch(true, ["WEST", "MAIN"]));
    rig.add("210", Loop, 700.0, 9.0).accuracy = Some(2.5);
    rig.run(5);
    settle(&mut rig, "210", "WEST");
    rig.run(140);
    assert_eq!(rig.zones("210")[0], "LOOP");
}

/// With 2.5 m fixes and no course, so that the readings cannot tell the legs apart.
fn blind_through_the_switch(file: YardFile) -> Rig {
    let mut rig = Rig::on(file);
    let loco = rig.add("210", Loop, 900.0, 9.0);
    (loco.accuracy, loco.sends_course, loco.sends_wheels) = (Some(2.5), false, true);
    rig.run(5);
    settle(&mut rig, "210", "WEST");
    rig
}

#[test]
fn a_gyro_tells_the_legs_apart() {
    for (has_gyro, expected) in [(false, 2), (true, 1)] {
        let mut rig = blind_through_the_switch(passing_loop());
        rig.loco("210").sends_yaw_rate = has_gyro;
        rig.run(70);
        assert_eq!(
            (rig.zones("210")[0], rig.zones("210").len()),
            ("LOOP", expected)
        );
        assert!(!rig.faulty_inputs("210").contains(&Input::Gyro));
    }
}

#[test]
fn so_does_a_beacon() {
    let mut file = passing_loop();
    file.beacons.push(BeaconEntry {
        id: "B1".into(),
        zone: "LOOP".into(),
        offset_m: Metres(42.0),
    });
    let mut rig = blind_through_the_switch(file);
    rig.run(70);
    rig.loco("210").spoil_motion = |motion| motion.beacon = Some("B1".into());
    rig.run(1);
    assert_eq!(rig.zones("210"), ["LOOP"]);
}

#[test]
fn a_settled_track_survives_a_stand_a_night_with_the_power_off_and_a_restart() {
    let mut rig = Rig::new();
    rig.add("210", Main, 1500.0, 0.0).accuracy = Some(2.5);
    rig.run(5);
    settle(&mut rig, "210", "MAIN");
    rig.loco("210").gnss_error = Vector::new(1.0, 4.0);
    rig.run(600);
    assert_eq!(rig.zones("210"), ["MAIN"]);

    let stored = serde_json::to_string(&rig.engine.snapshot()).unwrap();
    rig.engine = Engine::new(rig.engine.yard().clone());
    rig.engine
        .restore(serde_json::from_str(&stored).unwrap())
        .unwrap();
    rig.now = rig.now + Seconds(10.0 * 3600.0);
    rig.loco("210").gnss_error = Vector::new(-3.0, -4.5);
    rig.run(60);
    assert_eq!(rig.zones("210"), ["MAIN"]);
}

#[test]
fn a_train_that_was_moved_in_the_night_may_be_on_any_track_near_it() {
    let mut rig = Rig::new();
    rig.add("210", Main, 1500.0, 0.0).accuracy = Some(2.5);
    rig.run(5);
    settle(&mut rig, "210", "MAIN");
    rig.now = rig.now + Seconds(10.0 * 3600.0);
    rig.loco("210").east += 60.0;
    rig.run(3);
    assert_eq!(rig.zones("210").len(), 3);
}

#[test]
fn a_long_reflection_or_a_map_that_is_out_never_loses_a_known_track() {
    for north in [-4.0, -4.5, 12.0] {
        let mut rig = Rig::new();
        rig.add("210", Main, 100.0, 5.0);
        rig.run(20);
        rig.loco("210").gnss_error = Vector::new(0.0, north);
        rig.park("WEST", 260.0);
        assert_eq!(rig.run_until("210", Warning), Obstacle);
        assert!(rig.loco("210").east < 245.0 - 7.5 - 8.0, "{north}");
    }
}

#[test]
fn a_buffer_stop_on_an_unsure_track_sounds_no_siren_at_a_coupling_pace() {
    let sirens_at = |kmh: f64| {
        let mut rig = Rig::new();
        let loco = rig.add("210", Main, 2975.0, kmh);
        (loco.accuracy, loco.gnss_error) = (Some(2.5), Vector::new(0.0, -2.25));
        rig.run((16.0 / kmh * 3.6) as u32);
        assert_eq!(rig.alerts("210")[0].0, EndOfTrack);
        sirens(&rig, "210")
    };
    assert_eq!((sirens_at(3.5), sirens_at(5.0)), (0, 1));
}
