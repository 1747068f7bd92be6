use yardwatch_core::conflict::Kind;
use yardwatch_core::engine::Action;
use yardwatch_core::protocol::{Link, OfflineEntry};
use yardwatch_core::terminal::{Banner, Cue, Device, Doubt, Verdict};
use yardwatch_core::train::{Consist, Mode};
use yardwatch_core::units::{Metres, Seconds};
use yardwatch_core::yard::Level;

use super::works::Works;
use crate::rig::{Track, id};

fn approaching() -> Works {
    Works::with(&[("210", 200.0, 9.0), ("217", 600.0, -9.0)])
}

fn standing() -> Works {
    Works::with(&[("210", 200.0, 0.0), ("217", 600.0, 0.0)])
}

fn gateway_would_warn(works: &Works) -> bool {
    let alerts = works.rig.alerts("210");
    alerts.contains(&(Kind::HeadOn, Level::Warning))
}

fn alert_kind(works: &mut Works, name: &str) -> Option<Kind> {
    let alert = works.tablet(name).screen.alert.as_ref();
    alert.map(|alert| alert.conflict.kind)
}

pub fn acknowledge(works: &mut Works, name: &str) {
    let (now, tablet) = (works.now, works.tablet(name));
    let seen = tablet.screen.alert.clone().unwrap().conflict;
    tablet.terminal.acknowledge(&seen, now);
}

#[test]
fn a_silent_gateway_is_noticed_within_three_seconds_and_its_return_at_once() {
    let mut works = standing();
    assert_eq!(works.shows("210"), ("gateway", "clear"));
    works.set_links(false, true);
    works.run(2);
    assert_eq!(works.shows("210"), ("peers", "clear"));
    works.set_links(false, false);
    works.run(3);
    assert_eq!(works.shows("210"), ("alone", "unknown"));
    works.set_links(true, true);
    works.run(1);
    assert_eq!(works.shows("210"), ("gateway", "clear"));
    assert_eq!(
        works.tablet("210").rung,
        [Cue::OnPeers, Cue::Alone, Cue::GatewayBack]
    );
}

#[test]
fn a_gateway_without_its_broker_is_no_link() {
    let mut works = standing();
    works.has_broker = false;
    works.run(1);
    assert_eq!(works.shows("210").0, "peers");
}

#[test]
fn peers_warn_of_a_new_conflict_as_early_as_the_gateway_would() {
    let mut works = standing();
    // The receiver on the locomotive keeps a time of its own, and the tablet's does not.
    works.rig.loco("210").clock_error = Seconds(3600.0);
    works.run(3);
    works.set_links(false, true);
    works.run(10);
    (works.rig.loco("210").kmh, works.rig.loco("217").kmh) = (9.0, -9.0);
    while !gateway_would_warn(&works) {
        assert_ne!(works.shows("210").1, "unknown");
        works.run(1);
    }
    assert_eq!(
        [works.shows("210"), works.shows("217")],
        [("peers", "warning"); 2]
    );
}

#[test]
fn one_tablet_out_of_reach_of_the_gateway_still_hears_its_peer() {
    let mut works = approaching();
    works.tablet("210").has_gateway = false;
    works.run_until("217", "warning");
    assert_eq!(works.shows("210"), ("peers", "warning"));
}

#[test]
fn peers_cannot_vouch_for_a_train_with_no_tablet() {
    let mut works = standing();
    works.rig.add("305", Track::Side, 2500.0, 0.0);
    works.run(3);
    works.set_links(false, true);
    works.run(12);
    let screen = &works.tablet("210").screen;
    assert_eq!(screen.verdict, Verdict::Unknown(Doubt::OtherTrains));
    let (link, lasted, unseen) = (Link::Peers, Seconds(12.0), vec![id("305")]);
    assert_eq!(
        screen.banners,
        [Banner::NoGateway {
            link,
            lasted,
            unseen
        }]
    );
}

#[test]
fn alone_it_warns_of_the_train_last_seen_coming_and_never_says_clear() {
    let mut works = approaching();
    works.set_links(false, false);
    works.run(2);
    while !gateway_would_warn(&works) {
        assert_ne!(works.shows("210").1, "clear");
        works.run(1);
    }
    assert_eq!(works.shows("210"), ("alone", "warning"));
}

#[test]
fn after_a_start_with_no_network_parked_cars_still_alert() {
    let mut works = Works::with(&[("210", 200.0, 0.0)]);
    works.park_torpedo(400.0);
    works.run(1);
    works.set_links(false, false);
    works.run(100);
    works.reload("210");
    works.rig.loco("210").kmh = 10.0;
    works.run_until("210", "warning");
    assert_eq!(alert_kind(&mut works, "210"), Some(Kind::Obstacle));
}

#[test]
fn with_no_position_of_its_own_it_does_not_say_clear() {
    let mut works = standing();
    works.rig.loco("210").sends_fixes = false;
    works.run(7);
    assert_eq!(
        works.tablet("210").screen.verdict,
        Verdict::Unknown(Doubt::OwnPosition)
    );
}

#[test]
fn a_clock_set_back_does_not_make_old_positions_fresh() {
    let mut works = standing();
    let earlier = works.now - Seconds(3600.0);
    let (screen, _) = works.tablet("210").terminal.step(Device::WORKING, earlier);
    assert_eq!(screen.verdict, Verdict::Unknown(Doubt::OwnPosition));
}

#[test]
fn the_return_keeps_an_alert_and_its_acknowledgement_and_reports_each_once() {
    let mut works = approaching();
    works.set_links(false, true);
    works.run_until("210", "warning");
    acknowledge(&mut works, "210");
    works.tablet("210").has_gateway = true;
    for _ in 0..7 {
        works.run(1);
        assert_eq!(works.shows("210"), ("gateway", "warning"));
        assert!(
            works
                .tablet("210")
                .screen
                .alert
                .as_ref()
                .unwrap()
                .acknowledged
                .is_some()
        );
    }
    let told = works.recorded.iter().map(|record| match &record.entry {
        OfflineEntry::Alert(change) => change.level.as_str(),
        OfflineEntry::Acknowledged { .. } => "acknowledged",
    });
    assert_eq!(
        told.collect::<Vec<_>>(),
        ["advisory", "warning", "acknowledged"]
    );
}

#[test]
fn offline_records_outlast_a_reload_and_are_repeated_under_the_same_id() {
    let mut works = approaching();
    works.set_links(false, true);
    works.run_until("210", "advisory");
    works.reload("210");
    (works.tablet("210").has_gateway, works.loses_receipts) = (true, true);
    works.run(7);
    assert_eq!(works.recorded.len(), 2);
    assert_eq!(works.recorded[0], works.recorded[1]);
}

#[test]
fn alerts_that_the_gateway_saw_are_not_reported() {
    let mut works = approaching();
    works.run_until("210", "warning");
    works.run(1);
    works.set_links(false, true);
    works.run(3);
    works.set_links(true, true);
    works.run(2);
    assert_eq!(works.recorded, []);
}

#[test]
fn a_train_signed_off_in_its_absence_is_forgotten() {
    let mut works = Works::with(&[("210", 200.0, 0.0)]);
    works.rig.add("305", Track::Side, 2500.0, 5.0);
    works.run(3);
    works.set_links(false, false);
    works.rig.loco("305").sends_fixes = false;
    works.rig.act(Action::SignOff { loco: id("305") });
    works.run(70);
    works.set_links(true, false);
    works.run(1);
    assert_eq!(works.shows("210"), ("gateway", "unknown"));
    works.run(16);
    assert_eq!(works.shows("210"), ("gateway", "clear"));
}

#[test]
fn an_emergency_call_reaches_trains_nearby_over_either_link() {
    for has_gateway in [true, false] {
        let mut works = Works::with(&[
            ("210", 200.0, 0.0),
            ("217", 600.0, 0.0),
            ("305", 2500.0, 0.0),
        ]);
        works.set_links(has_gateway, !has_gateway);
        works.run(3);
        let now = works.now;
        works.tablet("210").terminal.call_emergency_stop(now);
        works.run(1);
        assert_eq!(alert_kind(&mut works, "217"), Some(Kind::EmergencyStop));
        assert_eq!(alert_kind(&mut works, "305"), None);
    }
}

#[test]
fn an_emergency_call_that_the_supervisor_has_ended_is_not_passed_on() {
    let mut works = standing();
    let now = works.now;
    works.tablet("210").terminal.call_emergency_stop(now);
    works.run(1);
    assert_eq!(
        works.tablet("210").beacon.as_ref().unwrap().emergency,
        Some(now)
    );
    works.rig.act(Action::EndEmergencyStop);
    works.run(1);
    assert_eq!(works.tablet("210").beacon.as_ref().unwrap().emergency, None);
}

#[test]
fn a_consist_set_offline_reaches_peers_and_then_the_gateway_as_it_now_runs() {
    let mut works = standing();
    works.set_links(false, true);
    works.run(3);
    let now = works.now;
    works
        .tablet("210")
        .terminal
        .set_consist(Consist::new(3, Mode::Towing), now);
    for kmh in [6.0, 0.0, -6.0] {
        works.rig.loco("210").kmh = kmh;
        works.run(8);
    }
    let by_peer = works
        .tablet("217")
        .terminal
        .engine()
        .unwrap()
        .train_view(&id("210"));
    assert_eq!(by_peer.unwrap().mode, Some(Mode::Pushing));
    works.set_links(true, true);
    works.run(2);
    let view = works.rig.view("210");
    assert_eq!(
        (view.consist.unwrap().cars, view.mode),
        (3, Some(Mode::Pushing))
    );
    assert_eq!(works.tablet("210").screen.banners, []);
}

#[test]
fn peers_learn_of_cars_left_behind() {
    let mut works = standing();
    works.rig.consist("210", 2, Mode::Towing);
    for kmh in [6.0, 0.0] {
        works.rig.loco("210").kmh = kmh;
        works.run(8);
    }
    works.set_links(false, true);
    works.run(3);
    let now = works.now;
    works
        .tablet("210")
        .terminal
        .set_consist(Consist::new(0, Mode::Towing), now);
    works.run(1);
    let parked = &works
        .tablet("217")
        .terminal
        .engine()
        .unwrap()
        .conditions()
        .parked;
    assert_eq!(
        Vec::from_iter(parked.iter().map(|(id, _)| id)),
        ["210/1", "210/2"]
    );
}

#[test]
fn an_update_waits_until_the_train_has_stood_unalerted_and_is_not_tried_again_at_once() {
    let mut works = Works::with(&[("210", 200.0, 5.0)]);
    let may_reload = |works: &mut Works, seconds| {
        works.run(seconds);
        let now = works.now;
        works.tablet("210").terminal.may_reload(now)
    };
    works.set_links(false, false);
    works.run(1);
    works.build = "second";
    works.set_links(true, false);
    assert!(!may_reload(&mut works, 30));
    works.rig.loco("210").kmh = 0.0;
    assert!(!may_reload(&mut works, 8));
    works.rig.act(Action::EmergencyStop { near: None });
    assert!(!may_reload(&mut works, 30));
    works.rig.act(Action::EndEmergencyStop);
    assert!(may_reload(&mut works, 20));
    works.reload("210");
    assert!(!may_reload(&mut works, 30));
}

#[test]
fn a_tablet_keeps_its_position_whatever_its_clock_says() {
    for error in [-6.0, 6.0, -86_400.0] {
        let mut works = standing();
        works.tablet("210").stamp_error = Seconds(error);
        works.run(5);
        works.set_links(false, true);
        works.run(20);
        assert_eq!(works.shows("210"), ("peers", "clear"), "{error}");
    }
}

#[test]
fn a_consist_that_is_not_possible_is_not_clear() {
    let mut works = standing();
    works.rig.consist("210", 100, Mode::Towing);
    works.run(2);
    let screen = &works.tablet("210").screen;
    assert_eq!(screen.verdict, Verdict::Unknown(Doubt::OwnConsist));
    assert!(screen.banners.contains(&Banner::FaultyConsist));
}

#[test]
fn a_tap_acknowledges_only_the_torpedo_that_the_driver_saw() {
    let mut works = Works::with(&[("210", 400.0, 9.0)]);
    works.park_torpedo(500.0);
    works.run_until("210", "warning");
    let is_acknowledged = |works: &mut Works| {
        works.run(1);
        let on_tablet = works.tablet("210").screen.alert.clone().unwrap();
        [&on_tablet, works.rig.engine.alerts()[0]].map(|alert| alert.acknowledged.is_some())
    };
    let first = works.tablet("210").screen.alert.clone().unwrap().conflict;
    works.rig.act(Action::PlaceTorpedo {
        torpedo: "T2".into(),
        zone: "WEST".into(),
        offset_m: Metres(497.0),
        length_m: None,
    });
    works.run(1);
    let now = works.now;
    works.tablet("210").terminal.acknowledge(&first, now);
    assert_eq!(is_acknowledged(&mut works), [false, false]);
    acknowledge(&mut works, "210");
    assert_eq!(is_acknowledged(&mut works), [true, true]);
}
