use yardwatch_core::conflict::Kind;
use yardwatch_core::crossing::{CrossingEvent, Detection, DetectorState};
use yardwatch_core::engine::{Action, Event};
use yardwatch_core::locate::Reverser;
use yardwatch_core::units::Metres;
use yardwatch_core::yard::DetectorEntry;
use yardwatch_core::yard::Level::Warning;

use crate::rig::Track::{Main, Side};
use crate::rig::{Rig, passing_loop};

impl Rig {
    /// 210 stands at 500 on track that falls toward the west.
    fn on_a_fall() -> Self {
        let mut file = passing_loop();
        file.zones[0].gradient_pct = 1.0;
        let mut rig = Self::on(file);
        rig.add("210", Main, 500.0, 0.0).sends_wheels = true;
        rig
    }

    fn select(&mut self, reverser: Reverser) {
        self.loco("210").spoil_motion = match reverser {
            Reverser::Forward => |it| it.reverser = Some(Reverser::Forward),
            Reverser::Neutral => |it| it.reverser = Some(Reverser::Neutral),
            Reverser::Reverse => |it| it.reverser = Some(Reverser::Reverse),
        };
    }

    /// Changes the speed of 210 by 0.3 km/h each second.
    fn reach(&mut self, kmh: f64) {
        let from = self.loco("210").kmh;
        let seconds = ((kmh - from).abs() / 0.3).ceil();
        for second in 1..=seconds as u32 {
            self.loco("210").kmh = from + (kmh - from) * f64::from(second) / seconds;
            self.run(1);
        }
        self.loco("210").kmh = kmh;
    }

    fn detect(&mut self, toward: &str) {
        self.send(Event::Crossing(CrossingEvent::Detection(Detection {
            detector: "D1".into(),
            state: DetectorState::Passed,
            toward: Some(toward.into()),
            retained: false,
        })));
        self.run(1);
    }
}

#[test]
fn a_train_that_starts_in_neutral_warns_its_driver_and_all_on_its_way_before_3_kmh() {
    let mut rig = Rig::on_a_fall();
    rig.select(Reverser::Neutral);
    rig.add("below", Main, 250.0, 0.0);
    rig.add("above", Main, 700.0, 0.0);
    rig.add("beside", Side, 250.0, 0.0);
    rig.person("sato", 350.0, 0.0);
    rig.run(10);
    rig.reach(-2.9);
    for loco in ["210", "below"] {
        assert_eq!(rig.alerts(loco), [(Kind::Runaway, Warning)], "{loco}");
    }
    assert_eq!(rig.hears("sato"), Some((Kind::Runaway, Warning)));
    assert_eq!((rig.told("above"), rig.told("beside")), (vec![], vec![]));
    assert_eq!(
        (rig.must_stop("210"), rig.alarms()),
        (vec![Kind::Runaway], vec!["rolling/210".into()])
    );

    rig.reach(0.0);
    rig.run(15);
    assert_eq!(
        (rig.alerts("210"), rig.alerts("below"), rig.hears("sato")),
        (vec![], vec![], None)
    );
}

#[test]
fn coasting_downhill_after_a_driven_start_is_no_runaway() {
    let mut rig = Rig::on_a_fall();
    rig.select(Reverser::Neutral);
    rig.run(10);
    rig.select(Reverser::Reverse);
    rig.reach(-2.0);
    rig.select(Reverser::Neutral);
    rig.reach(-9.0);
    rig.reach(0.0);
    rig.run(10);
    assert!(!rig.was_told("210", Kind::Runaway));
}

#[test]
fn rolling_back_against_the_reverser_is_a_runaway_and_reversing_is_not() {
    for (reverser, is_runaway) in [(Reverser::Forward, true), (Reverser::Reverse, false)] {
        let mut rig = Rig::on_a_fall();
        rig.select(Reverser::Forward);
        rig.run(5);
        rig.reach(6.0);
        rig.reach(0.0);
        rig.run(5);
        rig.select(reverser);
        rig.reach(-5.0);
        assert_eq!(rig.was_told("210", Kind::Runaway), is_runaway);
    }
}

#[test]
fn a_locomotive_that_is_hauled_in_neutral_is_no_runaway() {
    let mut rig = Rig::on_a_fall();
    rig.select(Reverser::Neutral);
    rig.add("217", Main, 515.0, 0.0).sends_wheels = true;
    rig.run(10);
    for step in 1..20 {
        for loco in ["210", "217"] {
            rig.loco(loco).kmh = 0.3 * f64::from(step);
        }
        rig.run(1);
    }
    assert!(!rig.was_told("210", Kind::Runaway));
}

fn with_detector(unequipped_trains: bool, east: f64, kmh: f64) -> Rig {
    let mut file = passing_loop();
    file.detectors.push(DetectorEntry {
        id: "D1".into(),
        zone: "WEST".into(),
        offset_m: Metres(800.0),
        directional: true,
        unequipped_trains,
        ..DetectorEntry::default()
    });
    let mut rig = Rig::on(file);
    rig.add("210", Main, east, kmh);
    rig.run(5);
    rig.detect("w");
    rig
}

#[test]
fn a_vehicle_at_a_detector_where_no_train_is_stays_a_danger_until_somebody_has_looked() {
    let mut rig = with_detector(false, 450.0, 0.0);
    assert_eq!(rig.alerts("210"), [(Kind::Runaway, Warning)]);
    rig.run(600);
    assert_eq!(
        (rig.must_stop("210"), rig.alarms()),
        (vec![], vec!["detector/D1".into()])
    );
    rig.act(Action::ClearDanger {
        danger: "detector/D1".into(),
    });
    rig.run(8);
    assert_eq!((rig.alerts("210"), rig.alarms()), (vec![], vec![]));
}

#[test]
fn a_detector_that_sees_a_known_train_or_expects_unknown_ones_raises_nothing() {
    for rig in [
        with_detector(false, 820.0, -10.0),
        with_detector(true, 450.0, 0.0),
    ] {
        assert_eq!((rig.told("210"), rig.alarms()), (vec![], vec![]));
    }
}

#[test]
fn a_position_that_drifts_while_both_speeds_say_zero_is_no_runaway() {
    let mut rig = Rig::on_a_fall();
    rig.select(Reverser::Neutral);
    rig.loco("210").accuracy = None;
    rig.run(60);
    for step in [4.0, 5.0, 1.7, -0.7, 3.9, 3.6, -0.4, -0.5, 0.0, 0.0] {
        rig.loco("210").gnss_error.x += step;
        rig.run(1);
    }
    assert!(!rig.was_told("210", Kind::Runaway));
}

#[test]
fn a_standing_receivers_restless_speed_is_no_runaway_and_a_steady_one_is() {
    for (speeds, is_runaway) in [
        ([0.9, 4.0, 3.0, 1.2, 4.3, 2.5, 4.0], false),
        ([0.9, 1.5, 2.1, 2.7, 3.3, 3.9, 4.5], true),
    ] {
        let mut rig = Rig::on_a_fall();
        rig.loco("210").spoil_motion =
            |it| (it.reverser, it.speed) = (Some(Reverser::Neutral), None);
        rig.run(30);
        for kmh in speeds {
            rig.loco("210").kmh = -kmh;
            rig.run(1);
        }
        assert_eq!(rig.was_told("210", Kind::Runaway), is_runaway);
    }
}

#[test]
fn a_position_that_jumps_ahead_and_falls_back_while_it_coasts_is_no_start_from_a_stand() {
    let mut rig = Rig::on_a_fall();
    rig.loco("210").accuracy = None;
    rig.select(Reverser::Reverse);
    rig.reach(-9.3);
    rig.select(Reverser::Neutral);
    rig.run(20);
    for step in [-12.0, 2.7, 2.9, 3.0, 3.1, 2.2, 1.3, 0.6, 0.1, 0.0] {
        rig.loco("210").gnss_error.x += step;
        rig.run(1);
    }
    rig.run(20);
    assert!(!rig.was_told("210", Kind::Runaway));
}
