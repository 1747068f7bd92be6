//! A train's own shunter or rider, and anyone who is at its vehicles.

use yardwatch_core::conflict::Kind;
use yardwatch_core::engine::{Action, Refusal};
use yardwatch_core::locate::Work;
use yardwatch_core::units::Metres;
use yardwatch_core::yard::Level::{Advisory, Clear, Warning};
use yardwatch_core::yard::{CloseClearanceEntry, Vector};

use super::person;
use crate::rig::Track::{Main, Side};
use crate::rig::{Rig, id, passing_loop};

#[test]
fn a_shunter_hears_their_own_train_only_in_its_way_and_any_other_as_anyone_does() {
    for (own, north, expected) in [
        ("210", 2.5, Clear),
        ("210", 0.5, Warning),
        ("217", 2.5, Warning),
    ] {
        let mut rig = Rig::new();
        rig.add("210", Main, 460.0, 2.5);
        rig.declare("sato", Work::Beside(id(own)));
        rig.person("sato", 500.0, north);
        assert_eq!(rig.loudest("sato", 90), expected, "{own} {north}");
        assert_eq!(rig.was_told("210", Kind::Person), expected == Warning);
    }
}

#[test]
fn a_rider_is_quiet_whether_they_say_so_or_are_seen_to_ride() {
    for says_so in [true, false] {
        let mut rig = Rig::new();
        rig.add("210", Main, 200.0, 7.2);
        rig.run(3);
        if says_so {
            rig.declare("sato", Work::Riding(id("210")));
        }
        rig.person("sato", 212.0, 1.5).velocity = Vector::new(2.0, 0.0);
        rig.run(if says_so { 1 } else { 25 });
        assert_eq!(rig.loudest("sato", 120), Clear, "{says_so}");
        assert_eq!(rig.alerts("210"), []);
    }
}

#[test]
fn a_rider_who_has_got_off_is_warned_when_the_train_comes_back() {
    let mut rig = Rig::new();
    rig.add("210", Main, 200.0, 7.2);
    rig.declare("sato", Work::Riding(id("210")));
    rig.person("sato", 200.0, 1.0).velocity = Vector::new(2.0, 0.0);
    rig.run(30);
    rig.device("sato").velocity = Vector::zero();
    rig.run(50);
    rig.loco("210").kmh = 0.0;
    rig.run(10);
    rig.loco("210").kmh = -7.2;
    rig.until_siren("sato");
    assert!(rig.loco("210").east - 7.5 - 260.0 >= 30.0);
}

#[test]
fn a_rider_is_warned_of_a_close_clearance() {
    let mut file = passing_loop();
    file.close_clearances.push(CloseClearanceEntry {
        id: "Door".into(),
        zone: "WEST".into(),
        from_m: Metres(400.0),
        to_m: Metres(405.0),
    });
    let mut rig = Rig::on(file);
    rig.add("210", Main, 200.0, 7.2);
    rig.run(1);
    rig.declare("sato", Work::Riding(id("210")));
    rig.person("sato", 202.0, 1.0).velocity = Vector::new(2.0, 0.0);
    let heard = rig.until_siren("sato");
    assert_eq!(
        (heard.kind, heard.object),
        (Kind::CloseClearance, Some("Door".into()))
    );
    assert!(rig.loco("210").east + 7.5 <= 370.0);
    assert_eq!(rig.told("210"), []);
}

#[test]
fn going_between_holds_the_train_with_no_fix_at_all_and_only_they_release_it() {
    let mut rig = Rig::new();
    rig.add("210", Main, 500.0, 0.0);
    rig.run(3);
    rig.declare("sato", Work::Between(id("210")));
    assert_eq!(rig.alerts("210"), [(Kind::Person, Advisory)]);
    rig.run(1200);
    assert_eq!(rig.must_stop("210"), [Kind::Person]);

    rig.person("sato", 510.0, 0.0);
    rig.loco("210").kmh = -2.0;
    rig.run(2);
    assert_eq!(rig.alerts("210"), [(Kind::Person, Warning)]);
    assert_eq!(rig.hears("sato"), Some((Kind::Person, Warning)));

    for action in [
        Action::SetCrew {
            person: person("sato"),
            loco: None,
        },
        Action::SignOffPerson {
            person: person("sato"),
        },
    ] {
        assert_eq!(rig.refusal(action), Refusal::IsBetween(person("sato")));
    }
    rig.device("sato").point.y = 4.0;
    rig.declare("sato", Work::Beside(id("210")));
    rig.run(12);
    assert_eq!((rig.alerts("210"), rig.must_stop("210")), (vec![], vec![]));
}

#[test]
fn someone_at_a_standing_train_or_between_it_and_cars_holds_it_unasked() {
    for (east, has_car, is_held) in [
        (502.0, false, true),
        (520.0, true, true),
        (520.0, false, false),
    ] {
        let mut rig = Rig::new();
        rig.add("210", Main, 500.0, 0.0);
        rig.add("217", Side, 800.0, 0.0);
        if has_car {
            rig.park("WEST", 545.0);
        }
        rig.person("sato", east, 0.0);
        rig.run(5);
        assert_eq!(
            !rig.must_stop("210").is_empty(),
            is_held,
            "{east} {has_car}"
        );
        assert_eq!(rig.must_stop("217"), []);
        // Which way a train goes is not known in its first seconds.
        rig.loco("210").kmh = -2.0;
        assert_eq!(rig.loudest("sato", 2), Warning, "{east} {has_car}");
    }
}
