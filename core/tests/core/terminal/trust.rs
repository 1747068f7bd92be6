use yardwatch_core::locate::Parked;
use yardwatch_core::protocol::ToBrowser;
use yardwatch_core::terminal::{Beacon, Dial};
use yardwatch_core::units::{Metres, Seconds};

use super::works::{Works, peer};
use crate::rig::id;

fn three() -> Works {
    Works::with(&[
        ("210", 200.0, 0.0),
        ("217", 600.0, 0.0),
        ("305", 2500.0, 0.0),
    ])
}

/// Whether 210 believes the next beacon of 217, after `change`, when it comes from `sender`.
fn is_believed(sender: &str, change: impl FnOnce(&mut Beacon, &mut Works)) -> bool {
    let mut works = three();
    let now = works.now + Seconds(0.05);
    let mut beacon = Beacon {
        person: None,
        sent: now,
        ..works.tablet("217").beacon.clone().unwrap()
    };
    change(&mut beacon, &mut works);
    works
        .tablet("210")
        .terminal
        .handle_beacon(&peer(sender), beacon, now)
}

#[test]
fn a_peer_speaks_only_for_its_own_locomotive() {
    assert!(is_believed("217", |_, _| {}));
    assert!(!is_believed("305", |_, _| {}));
    assert!(!is_believed("217", |beacon, works| {
        beacon.train = works.rig.engine.train(&id("210")).cloned();
    }));
    assert!(!is_believed("217", |beacon, works| {
        let cars = Parked::at(
            works.rig.engine.yard(),
            works.rig.view("210").position,
            Metres(30.0),
        );
        beacon.left_behind.push(("305/1".into(), cars));
    }));
}

#[test]
fn a_peers_cars_must_bear_its_name_and_not_be_left_by_another() {
    for (name, left_by, expected) in [
        ("217/1", Some("217"), true),
        ("217/1", None, true),
        ("217/1", Some("305"), false),
        ("305/1", Some("217"), false),
        ("2170/1", None, false),
        ("217", None, false),
    ] {
        let believed = is_believed("217", |beacon, works| {
            let middle = works.rig.view("217").position;
            let cars = Parked::at(works.rig.engine.yard(), middle, Metres(30.0));
            let mut json = serde_json::to_value(cars).unwrap();
            assert_eq!(json.get("left_by"), None);
            if let Some(loco) = left_by {
                json["left_by"] = loco.into();
            }
            let cars = serde_json::from_value(json).unwrap();
            beacon.left_behind.push((name.into(), cars));
        });
        assert_eq!(believed, expected, "{name} left by {left_by:?}");
    }
}

#[test]
fn a_stranger_and_a_revoked_tablet_are_not_heard() {
    assert!(!is_believed("999", |beacon, _| beacon.train = None));
    assert!(!is_believed("217", |_, works| {
        let (now, terminal) = (works.now, &mut works.tablet("210").terminal);
        terminal.handle_gateway(ToBrowser::Revoked(vec![peer("217").tablet]), now);
        terminal.handle_gateway(ToBrowser::Peers(vec![peer("217")]), now);
    }));
}

#[test]
fn a_repeated_delayed_or_foreign_beacon_is_not_believed() {
    assert!(!is_believed("217", |beacon, works| *beacon =
        works.tablet("217").beacon.clone().unwrap()));
    assert!(!is_believed("217", |beacon, _| beacon.sent = beacon.sent - Seconds(3.0)));
    assert!(!is_believed("217", |beacon, _| beacon.sent = beacon.sent + Seconds(3.0)));
    assert!(!is_believed("217", |beacon, _| beacon.yard_version = "two".into()));
}

#[test]
fn of_two_terminals_that_hear_nothing_one_calls_ever_more_slowly() {
    let mut works = Works::with(&[("210", 200.0, 0.0), ("217", 600.0, 0.0)]);
    works.run(60);
    assert_eq!(works.tablet("210").dialled, []);
    works.set_links(true, false);
    works.run(60);
    assert_eq!(
        works.tablet("210").dialled,
        vec![Dial::Call(peer("217")); 3]
    );
    assert_eq!(works.tablet("217").dialled, []);
}

#[test]
fn a_channel_outlasts_the_gateways_list_until_it_falls_silent() {
    let mut works = Works::with(&[("210", 200.0, 0.0), ("217", 600.0, 0.0)]);
    let now = works.now;
    works
        .tablet("217")
        .terminal
        .handle_gateway(ToBrowser::Peers(Vec::new()), now);
    works.run(20);
    assert_eq!(works.tablet("217").dialled, []);
    works.set_links(true, false);
    works.run(6);
    assert_eq!(works.tablet("217").dialled, [Dial::HangUp(peer("210"))]);
}
