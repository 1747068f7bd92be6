//! Which end the cars are at. A wrong answer would hide them for good, so both ends count until it is proven.

use yardwatch_core::train::Mode::{self, Pushing, Towing};

use crate::rig::Rig;
use crate::rig::Track::Main;

/// 210 stands with three cars, which its next movement will push or tow.
fn standing(mode: Mode) -> Rig {
    let mut rig = Rig::new();
    rig.add("210", Main, 500.0, 0.0);
    rig.consist("210", 3, mode);
    rig
}

fn drive(rig: &mut Rig, kmh: f64, seconds: u32) {
    rig.loco("210").kmh = kmh;
    rig.run(seconds);
}

/// It stops, and runs west for long enough to leave no doubt of its direction.
fn mode_after_reversing(rig: &mut Rig) -> Option<Mode> {
    for (kmh, seconds) in [(1.0, 1), (0.0, 10), (-1.0, 1), (-2.5, 1), (-5.0, 40)] {
        drive(rig, kmh, seconds);
    }
    rig.view("210").mode
}

#[test]
fn a_short_first_movement_binds_them_if_the_course_and_the_fixes_agree() {
    let mut rig = standing(Towing);
    rig.run(5);
    drive(&mut rig, 2.0, 8);
    assert_eq!(mode_after_reversing(&mut rig), Some(Pushing));
}

#[test]
fn a_course_that_points_backward_never_puts_them_at_the_wrong_end() {
    for seconds in [2, 4, 8, 16, 40] {
        let mut rig = standing(Towing);
        let loco = rig.loco("210");
        loco.accuracy = Some(2.5);
        loco.spoil_fix = |fix| fix.course_deg = fix.course_deg.map(|it| (it + 180.0) % 360.0);
        rig.run(5);
        drive(&mut rig, 2.0, seconds);
        assert_ne!(mode_after_reversing(&mut rig), Some(Towing), "{seconds} s");
    }
}

#[test]
fn nor_does_a_first_movement_that_only_the_fixes_show() {
    for seconds in [6, 12, 40] {
        let mut rig = standing(Towing);
        let loco = rig.loco("210");
        (loco.sends_speed, loco.sends_course) = (false, false);
        rig.run(5);
        drive(&mut rig, 3.0, seconds);
        assert_ne!(mode_after_reversing(&mut rig), Some(Towing), "{seconds} s");
    }
}

#[test]
fn nor_does_one_that_was_over_before_the_first_fix() {
    let mut rig = standing(Towing);
    rig.loco("210").sends_fixes = false;
    drive(&mut rig, 3.0, 15);
    rig.loco("210").sends_fixes = true;
    drive(&mut rig, 0.0, 5);
    assert_eq!(mode_after_reversing(&mut rig), None);
}
