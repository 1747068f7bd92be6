//! A tablet's fixes stand in for a receiver that gives nothing usable, and for no other.

use yardwatch_core::engine::Event;
use yardwatch_core::locate::{Fix, Integrity};
use yardwatch_core::units::{Metres, Seconds};
use yardwatch_core::yard::{Point, Sketch};

use crate::rig::{Rig, Track, id};

/// Whether the tablet stood in at the end of each second.
fn run_with_tablet(rig: &mut Rig, seconds: u32) -> Vec<bool> {
    let second = |_| {
        rig.run(1);
        let place = Sketch::projection().to_lat_lon(Point::new(rig.loco("A").east, 0.5));
        let fix = Fix {
            accuracy: Some(Metres(3.0)),
            ..Fix::new(rig.now, place)
        };
        rig.send(Event::TabletFix { loco: id("A"), fix });
        rig.engine.train(&id("A")).unwrap().is_located_by_tablet()
    };
    (0..seconds).map(second).collect()
}

#[test]
fn a_working_receiver_is_preferred_whatever_its_clock_says() {
    for clock_error in [0.0, 3600.0, -86_400.0] {
        let mut rig = Rig::new();
        let loco = rig.add("A", Track::Main, 100.0, 10.0);
        (loco.sends_fixes, loco.clock_error) = (false, Seconds(clock_error));
        assert_eq!(run_with_tablet(&mut rig, 10), [true; 10]);
        assert_eq!(rig.integrity("A"), Integrity::Tracked);
        rig.loco("A").sends_fixes = true;
        assert_eq!(run_with_tablet(&mut rig, 20), [false; 20], "{clock_error}");
        assert_eq!(rig.integrity("A"), Integrity::Tracked);
        assert!(rig.miss("A") < 2.0);
    }
}

#[test]
fn a_tablet_takes_over_from_a_faulty_receiver_until_that_recovers() {
    let faults: [fn(&mut Fix); 3] = [
        |fix| fix.place = Sketch::projection().to_lat_lon(Point::new(155.0, 0.0)),
        |fix| (fix.place, fix.speed) = (Default::default(), None),
        |fix| fix.time = fix.time - Seconds(25.0),
    ];
    for (index, fault) in faults.into_iter().enumerate() {
        let mut rig = Rig::new();
        rig.add("A", Track::Main, 100.0, 10.0);
        assert_eq!(run_with_tablet(&mut rig, 20), [false; 20]);
        rig.loco("A").spoil_fix = fault;
        assert_eq!(run_with_tablet(&mut rig, 40)[10..], [true; 30], "{index}");
        assert_eq!(rig.integrity("A"), Integrity::Tracked, "{index}");
        assert!(rig.miss("A") < 5.0, "{index}: {}", rig.miss("A"));
        rig.loco("A").spoil_fix = |_| {};
        assert_eq!(run_with_tablet(&mut rig, 10), [false; 10], "{index}");
    }
}
