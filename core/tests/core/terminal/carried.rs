//! Phones, and terminals that a remote-control driver carries.

use yardwatch_core::conflict::Kind;
use yardwatch_core::locate::Work;
use yardwatch_core::terminal::{CallStatus, Fault};
use yardwatch_core::yard::Vector;

use super::works::Works;
use crate::ground::person;
use crate::rig::{Track, id};

fn kind(works: &mut Works, name: &str) -> Option<Kind> {
    let alert = works.tablet(name).screen.alert.as_ref();
    alert.map(|it| it.conflict.kind)
}

fn set_work(works: &mut Works, work: Work) {
    let now = works.now;
    works.tablet("sato").terminal.set_work(work, now);
    works.run(3);
}

fn is_hold_shown(works: &mut Works) -> bool {
    let now = works.now;
    let status = works.tablet("sato").terminal.person_status(now);
    status.unwrap().is_hold_shown
}

#[test]
fn a_phone_and_a_tablet_warn_of_each_other_with_the_gateway_or_without_it() {
    for has_gateway in [true, false] {
        let mut works = Works::with(&[("A", 200.0, 10.0)]);
        works.carry("sato", 500.0, 40.0);
        works.set_links(has_gateway, !has_gateway);
        works.run(5);
        assert_eq!(works.shows("sato").1, "clear");
        works.rig.device("sato").point.y = 0.0;
        works.run_until("sato", "warning");
        assert!(500.0 - 7.5 - works.rig.loco("A").east >= 15.0 * 10.0 / 3.6);
        works.run_until("A", "warning");
        assert_eq!(
            [kind(&mut works, "sato"), kind(&mut works, "A")],
            [Some(Kind::Person); 2]
        );
    }
}

#[test]
fn a_phone_says_why_it_cannot_protect() {
    type Spoil = fn(&mut Works);
    let spoilt: [(Spoil, Fault); 3] = [
        (|works| works.set_links(false, false), Fault::NoLink),
        (
            |works| works.tablet("sato").has_receiver = false,
            Fault::NoFix,
        ),
        (
            |works| works.rig.device("sato").accuracy = 40.0,
            Fault::PoorFix,
        ),
    ];
    for (spoil, fault) in spoilt {
        let mut works = Works::with(&[("A", 200.0, 0.0)]);
        works.carry("sato", 800.0, 0.0);
        assert_eq!(
            (works.shows("sato").1, works.tablet("sato").screen.fault),
            ("clear", None)
        );
        works.tablet("sato").rung.clear();
        spoil(&mut works);
        works.run(10);
        assert_eq!(
            (works.shows("sato").1, works.tablet("sato").screen.fault),
            ("unknown", Some(fault))
        );
        assert!(!works.tablet("sato").rung.is_empty());
    }
}

#[test]
fn a_hold_is_confirmed_only_while_the_drivers_terminal_has_it_and_outlasts_a_reload() {
    let mut works = Works::with(&[("A", 500.0, 0.0)]);
    works.carry("sato", 510.0, 12.0);
    works.set_links(false, false);
    set_work(&mut works, Work::Between(id("A")));
    assert!(!is_hold_shown(&mut works));

    works.set_links(false, true);
    works.run(3);
    assert!(is_hold_shown(&mut works));
    assert_eq!(kind(&mut works, "A"), Some(Kind::Person));

    works.reload("sato");
    works.set_links(true, true);
    works.run(10);
    let at_gateway = works.rig.engine.person(&person("sato")).unwrap();
    assert_eq!(at_gateway.declaration().work, Work::Between(id("A")));

    set_work(&mut works, Work::Beside(id("A")));
    works.run(8);
    assert_eq!(kind(&mut works, "A"), None);
}

#[test]
fn a_phones_emergency_stop_reaches_a_driver_with_no_gateway() {
    let mut works = Works::with(&[("A", 300.0, 5.0)]);
    works.carry("sato", 500.0, 30.0);
    works.set_links(false, true);
    works.run(5);
    let now = works.now;
    works.tablet("sato").terminal.call_emergency_stop(now);
    works.run(2);
    assert_eq!(kind(&mut works, "A"), Some(Kind::EmergencyStop));
    let now = works.now;
    let received = CallStatus::Received {
        by_gateway: false,
        by_locos: vec![id("A")],
    };
    assert_eq!(
        works.tablet("sato").terminal.call_status(now),
        Some(received)
    );
}

#[test]
fn a_carried_terminal_is_a_person_and_never_stands_in_for_its_train() {
    let mut works = Works::with(&[]);
    works.rig.add("A", Track::Main, 500.0, 0.0);
    works.carry("driver-A", 520.0, 3.0);
    works.rig.loco("A").sends_fixes = false;
    works.rig.device("driver-A").velocity = Vector::new(1.3, 0.0);
    works.run(40);
    let engine = works.tablet("driver-A").terminal.engine().unwrap();
    let place = engine.train_view(&id("A")).unwrap().position;
    assert!((engine.yard().offset(place).0 - 500.0).abs() < 1.0);
    assert_eq!(works.shows("driver-A").1, "unknown");
    let at_gateway = works.rig.engine.person(&person("driver-A")).unwrap();
    assert_eq!(at_gateway.declaration().work, Work::Beside(id("A")));
}

#[test]
fn a_carried_terminal_gets_its_trains_alerts() {
    let mut works = Works::with(&[]);
    works.rig.add("A", Track::Main, 350.0, 8.0);
    works.park_torpedo(500.0);
    works.carry("driver-A", 300.0, 4.0);
    works.run_until("driver-A", "warning");
    assert_eq!(kind(&mut works, "driver-A"), Some(Kind::Obstacle));
}
