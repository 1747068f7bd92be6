use crate::stop::trial::{self, Summary, Trial, metro};
use crate::stop::{Approach, Controller, Landmark, SignRange, Trouble, Vehicle};
use crate::units::{Acceleration, Metres, Seconds, Speed};

const AT_THE_STOP: &[Metres] = &[Metres::ZERO];

fn summary(case: fn(u64) -> Trial, stops: u64) -> Summary {
    Summary::of(
        &(0..stops)
            .map(|seed| case(seed).judge())
            .collect::<Vec<_>>(),
    )
}

#[test]
fn every_cell_of_table_4_is_within_a_tenth_of_a_metre() {
    let table = trial::table_4();
    assert_eq!(table.len(), 20);
    for cell in &table {
        assert!(cell.ours.error_m.abs() <= Metres(0.1), "{cell:?}");
        assert!(cell.ours.time_s <= Seconds(90.0), "{cell:?}");
        assert_eq!(cell.ours.first_trouble, None);
    }
}

#[test]
fn proportional_control_overruns_where_the_thesis_does() {
    let errors = trial::table_4()
        .into_iter()
        .map(|cell| cell.proportional.error_m.0);
    let overruns: Vec<_> = errors
        .enumerate()
        .filter(|(_, error)| error.abs() > 1.0)
        .collect();
    let [(5, first), (6, second)] = overruns[..] else {
        panic!("{overruns:?}");
    };
    assert!((first - 6.11).abs() < 0.5 && (second - 3.41).abs() < 0.5);
}

#[test]
fn molten_iron_trains_stop_on_the_mark_or_say_early_that_they_cannot() {
    let summary = summary(trial::molten_iron, 600);
    assert_eq!(summary.on_mark, summary.possible);
    assert!(summary.impossible > 0);
    assert_eq!(summary.announced, summary.impossible);
    assert!(summary.latest_announcement_s < Seconds(10.0), "{summary:?}");
}

#[test]
fn a_tablet_alone_stops_by_its_camera() {
    let summary = summary(trial::without_gateway, 200);
    assert!(
        summary.on_mark * 100 >= summary.possible * 97,
        "{summary:?}"
    );
}

#[test]
fn brakes_and_wheels_need_not_be_as_described() {
    for (gain, dead_time, lag, odometry) in [
        (0.8, 1.4, 0.4, -0.02),
        (1.25, 0.5, 0.0, 0.02),
        (1.0, 2.0, 0.3, 0.01),
    ] {
        let mut trial = metro(AT_THE_STOP, odometry, Metres(20.0));
        trial.physics.gain = gain;
        trial.physics.grip = trial.vehicle.full_brake * gain;
        trial.physics.dead_time = Seconds(dead_time);
        trial.physics.lag = Seconds(lag);
        let outcome = trial.run();
        assert!(outcome.error_m.abs() < Metres(0.1), "{gain}: {outcome:?}");
    }
}

#[test]
fn a_train_that_never_sees_its_sign_stops_and_says_why() {
    let outcome = metro(AT_THE_STOP, 0.0, Metres(-1.0)).run();
    assert!(outcome.error_m.abs() < Metres(6.0), "{outcome:?}");
    assert_eq!(outcome.first_trouble.unwrap().1, Trouble::SignNotSeen);
}

#[test]
fn a_train_too_fast_or_too_slow_is_told_within_seconds() {
    for (distance, speed, trouble) in [
        (150.0, 19.0, Trouble::CannotStop),
        (1000.0, 3.0, Trouble::FallsShort),
    ] {
        let trial = Trial {
            distance: Metres(distance),
            speed: Speed(speed),
            ..metro(AT_THE_STOP, 0.0, Metres(20.0))
        };
        let (time, told) = trial.run().first_trouble.unwrap();
        assert_eq!((told, time < Seconds(5.0)), (trouble, true));
    }
}

/// At 1 m/s from 100 m, with a sign at the mark.
struct Walk {
    controller: Controller,
    to_go: f64,
}

impl Walk {
    fn until(to_go: f64) -> Self {
        let approach = Approach {
            distance: Metres(100.0),
            error: Metres::ZERO,
            landmark: Landmark::last_sign(AT_THE_STOP, Metres(20.0)),
            tolerance: Metres(0.3),
        };
        let mut controller =
            Controller::new(approach, Vehicle::new(Acceleration(0.9), Seconds(1.0)));
        controller.wheel_speed(Speed(1.0));
        let mut walk = Self {
            controller,
            to_go: 100.0,
        };
        while walk.to_go > to_go {
            walk.step();
        }
        walk
    }

    fn step(&mut self) {
        self.controller.advance(Seconds(0.1));
        self.controller.wheel_speed(Speed(1.0));
        self.to_go -= 0.1;
    }

    /// How many of so many frames are believed, of a thing that stands `before` the mark.
    fn sees(&mut self, frames: usize, before: f64) -> usize {
        let believed = (0..frames).filter(|_| {
            self.step();
            let sighting =
                SignRange::typical(Metres::ZERO, Metres(self.to_go - before), Speed(1.0));
            self.controller.sighting(sighting)
        });
        believed.count()
    }

    fn error(&self) -> f64 {
        (self.controller.to_go().0 - self.to_go).abs()
    }
}

#[test]
fn a_jacket_where_no_sign_can_be_is_never_believed() {
    let mut walk = Walk::until(60.0);
    assert_eq!(walk.sees(100, 45.0), 0);
    assert!(walk.error() < 0.05);
}

#[test]
fn the_sign_takes_over_from_a_jacket_that_was_seen_first() {
    let mut walk = Walk::until(20.0);
    assert!(walk.sees(10, 3.0) > 0);
    walk.sees(40, 0.0);
    assert!(walk.error() < 0.1);
    assert_eq!(walk.sees(60, 3.0), 0);
}

#[test]
fn a_beacon_corrects_the_place_and_a_worse_fix_does_not() {
    let mut walk = Walk::until(50.0);
    walk.controller.beacon(Metres(49.4), Metres(0.1));
    walk.controller.fix(Metres(52.0), Metres(2.0));
    let guidance = walk.controller.guide();
    assert!(guidance.to_go.is_within(49.35, 49.45) && guidance.error < Metres(0.11));
}

#[test]
fn the_demand_keeps_to_the_jerk_limit_and_the_notches() {
    let stepless = Vehicle {
        jerk: Acceleration(0.5),
        ..Vehicle::new(Acceleration(1.0), Seconds(1.0))
    };
    let notched = Vehicle {
        notches: Some(4),
        ..stepless
    };
    let next = |vehicle: Vehicle, last, wanted| {
        vehicle
            .next_demand(Acceleration(last), Acceleration(wanted), Seconds(0.1))
            .0
    };
    assert_eq!(next(stepless, 0.0, 1.0), 0.05);
    assert_eq!(next(notched, 0.0, 1.0), 0.25);
    assert_eq!(next(notched, 0.5, 0.64), 0.5);
}
