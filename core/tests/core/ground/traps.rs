//! Switches with no position, cars left in the way, and derailers.

use yardwatch_core::conflict::Kind;
use yardwatch_core::engine::{Action, Event};
use yardwatch_core::register::CarsChange;
use yardwatch_core::units::Metres;
use yardwatch_core::yard::DerailerEntry;
use yardwatch_core::yard::Level::{Advisory, Warning};

use crate::rig::Track::Main;
use crate::rig::{Rig, passing_loop};

const STRAIGHT: [&str; 2] = ["WEST", "MAIN"];

impl Rig {
    fn unset(&mut self) {
        self.switches.clear();
        self.send(Event::Switch {
            node: "a".into(),
            set: None,
            retained: false,
        });
    }
}

#[test]
fn a_switch_that_has_lost_its_position_stops_a_train_until_it_has_one_again() {
    let mut rig = Rig::new();
    rig.add("210", Main, 800.0, 10.0);
    rig.throw("a", STRAIGHT);
    rig.unset();
    assert_eq!(rig.run_until("210", Warning), Kind::SwitchUnsure);
    assert!(rig.engine.alerts()[0].conflict.margin().unwrap() > Metres::ZERO);
    assert_eq!(rig.alarms(), ["switch/a"]);
    rig.throw("a", STRAIGHT);
    rig.run(8);
    assert_eq!((rig.alerts("210"), rig.alarms()), (vec![], vec![]));
}

#[test]
fn an_ordinary_throw_and_a_switch_that_never_had_a_position_are_quiet() {
    for is_thrown in [true, false] {
        let mut rig = Rig::new();
        rig.add("210", Main, 930.0, 10.0);
        if is_thrown {
            rig.throw("a", ["WEST", "IN"]);
        }
        rig.unset();
        rig.run(6);
        if is_thrown {
            rig.throw("a", STRAIGHT);
        }
        rig.run(30);
        assert_eq!((rig.told("210"), rig.alarms()), (vec![], vec![]));
    }
}

/// 210 draws T1 west along MAIN, and leaves it with its middle so far past the switch.
fn leave_car(gradient_pct: f64, middle: f64) -> Rig {
    let mut file = passing_loop();
    file.zones[1].gradient_pct = gradient_pct;
    let mut rig = Rig::on(file);
    rig.throw("a", STRAIGHT);
    rig.park("MAIN", 215.0);
    rig.add("210", Main, 1160.0, 0.0);
    rig.run(2);
    rig.go("210", 1192.5);
    rig.say("210", CarsChange::Couple("T1".into()));
    rig.go("210", 1000.0 + middle - 22.5);
    rig.say("210", CarsChange::Leave("T1".into()));
    rig.run(1);
    rig
}

#[test]
fn cars_left_inside_a_clearance_are_told_at_once_and_alarm_until_they_are_moved() {
    let mut rig = leave_car(0.0, 40.0);
    assert_eq!(rig.alerts("210"), [(Kind::LeftFoul, Advisory)]);
    rig.run(900);
    assert_eq!(rig.alarms(), ["foul/T1"]);
    rig.act(Action::RemoveTorpedo {
        torpedo: "T1".into(),
    });
    assert!(rig.alarms().is_empty());
}

#[test]
fn cars_left_clear_bring_a_reminder_only_on_a_gradient() {
    assert_eq!(leave_car(0.0, 60.0).alerts("210"), []);
    let mut rig = leave_car(0.5, 60.0);
    assert_eq!(rig.alerts("210"), [(Kind::SecureCars, Advisory)]);
    rig.run(30);
    assert_eq!((rig.alerts("210"), rig.alarms()), (vec![], vec![]));
}

#[test]
fn a_derailer_is_an_advisory_for_trains_that_run_the_way_that_it_derails() {
    let mut file = passing_loop();
    file.derailers.push(DerailerEntry {
        id: "Shop".into(),
        zone: "WEST".into(),
        offset_m: Metres(500.0),
        toward: Some("a".into()),
    });
    for (east, kmh, expected) in [
        (350.0, 10.0, Some((Kind::Derailer, Advisory))),
        (650.0, -10.0, None),
    ] {
        let mut rig = Rig::on(file.clone());
        rig.add("210", Main, east, kmh);
        rig.run(80);
        assert_eq!(rig.told("210").into_iter().max_by_key(|it| it.1), expected);
    }
}
