//! How much each part of a fix counts.

use super::*;
use crate::locate::{Ends, Motion, Reverser};
use crate::units::Speed;
use crate::yard::{Point, Sketch, Switches};

/// One locomotive on a straight line to the east, with a fix each second.
struct Line {
    yard: Yard,
    locator: Locator,
    now: Timestamp,
    east: f64,
}

impl Line {
    fn running_at(speed: f64) -> Self {
        let ends = Sketch::default().node("w", 0.0, 0.0).node("e", 900.0, 0.0);
        let mut line = Self {
            yard: Yard::new(ends.zone("Z", "w", "e").into_file()).unwrap(),
            locator: Locator::default(),
            now: Timestamp::from_millis(1_000_000),
            east: 300.0,
        };
        for _ in 0..30 {
            line.fix(speed, Some(speed), Some(90.0));
        }
        line
    }

    fn tell(&mut self, tell: impl FnOnce(&mut Locator, &Surroundings, Timestamp)) {
        let around = Surroundings {
            yard: &self.yard,
            switches: &Switches::default(),
            extents: Ends::default(),
        };
        tell(&mut self.locator, &around, self.now);
    }

    /// Gives the velocity that is believed after a fix `run` further on.
    fn fix(&mut self, run: f64, speed: Option<f64>, course_deg: Option<f64>) -> f64 {
        (self.now, self.east) = (self.now + Seconds(1.0), self.east + run);
        let place = Sketch::projection().to_lat_lon(Point::new(self.east, 0.0));
        let fix = Fix {
            speed: speed.map(Speed),
            course_deg,
            accuracy: Some(Metres(2.0)),
            ..Fix::new(self.now, place)
        };
        self.tell(|locator, around, now| locator.handle_fix(around, &fix, now, false));
        self.locator.candidates[0].filter.velocity
    }
}

#[track_caller]
fn assert_near(found: f64, expected: f64, within: f64) {
    assert!((found - expected).abs() <= within, "{found}");
}

#[test]
fn jitter_is_learned_as_a_share_of_the_stated_variance() {
    let mut receiver = Receiver::default();
    receiver.learn_jitter(3.0, 3.0);
    assert_near(receiver.jitter_share, 0.16, 1e-9);
    (0..100).for_each(|_| receiver.learn_jitter(1.5, 3.0));
    assert_near(receiver.jitter_share, 0.125, 1e-6);
}

#[test]
fn a_speed_counts_in_full_unless_it_is_as_low_as_the_noise() {
    for (before, speed, course, expected) in [
        (2.0, 2.0, Some(50.0), 2.0),
        (2.0, 3.0, None, 3.0),
        (0.0, 0.28, Some(30.0), 0.14),
        (0.0, 0.28, None, 0.0),
    ] {
        let mut line = Line::running_at(before);
        let velocities = [(); 3].map(|()| line.fix(before, Some(speed), course));
        assert_near(velocities[2], expected, 0.1 * expected + 0.01);
    }
}

#[test]
fn a_leap_along_the_track_changes_the_velocity_only_where_none_is_measured() {
    assert_near(
        Line::running_at(2.0).fix(8.0, Some(2.0), Some(90.0)),
        2.0,
        0.01,
    );
    assert!(Line::running_at(2.0).fix(8.0, None, None) > 2.5);
}

#[test]
fn wheels_outrank_the_receivers_speed_while_they_are_heard() {
    let mut line = Line::running_at(2.0);
    line.tell(|locator, around, time| {
        let motion = Motion {
            time,
            speed: Some(Speed(2.0)),
            reverser: Some(Reverser::Forward),
            ..Motion::default()
        };
        locator.handle_motion(around, &motion, time, false);
    });
    let velocities = [(); 4].map(|()| line.fix(2.0, Some(3.0), Some(90.0)));
    assert_near(velocities[2], 2.0, 0.01);
    assert_near(velocities[3], 3.0, 0.1);
}

#[test]
fn a_fix_is_refused_five_sigma_along_the_track_from_where_it_is_expected() {
    for (sigmas, is_refused) in [(4.5, false), (6.0, true)] {
        let mut line = Line::running_at(2.0);
        let sigma = libm::hypot(2.0, line.yard.file().map_error().0);
        line.fix(2.0 + sigmas * sigma, Some(2.0), Some(90.0));
        assert_eq!(line.locator.receiver.jump.is_some(), is_refused, "{sigmas}");
    }
}
