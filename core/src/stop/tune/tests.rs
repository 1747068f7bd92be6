use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::{Method, Sample, Tuning, fit_stops};
use crate::units::{Acceleration, Seconds};

type Profile = fn(f64) -> f64;

const STEP: Profile = |time| if time >= 2.0 { 0.6 } else { 0.0 };
const NOTCHES: Profile = |time| match time {
    2.0..7.0 => 0.4,
    7.0..14.0 => 0.8,
    14.0..19.0 => 0.5,
    _ => 0.0,
};
const WAVY: Profile = |time| ((time - 2.0) / 3.0).clamp(0.0, 1.0) * (0.7 + 0.15 * libm::sin(time));
const FROM_THE_FIRST_ROW: Profile = |time| if time >= 0.0 { 0.6 } else { 0.0 };

fn tuning(dead_time: f64, offset: f64) -> Tuning {
    Tuning {
        dead_time_s: Seconds(dead_time),
        decel_offset_ms2: Acceleration(offset),
    }
}

/// 25 s at ten samples a second, with noise.
fn stop(demand: Profile, truth: Tuning, seed: u64) -> Vec<Sample> {
    let mut random = Pcg64Mcg::seed_from_u64(seed);
    let samples = (0..250).map(|tenths| {
        let time = f64::from(tenths) / 10.0;
        let felt = demand(time - truth.dead_time_s.0 + 1e-9);
        let braking = if felt > 0.0 {
            felt + truth.decel_offset_ms2.0
        } else {
            0.0
        };
        Sample {
            time: Seconds(time),
            demand: Acceleration(demand(time)),
            deceleration: Acceleration(braking + random.random_range(-0.06..0.06)),
        }
    });
    samples.collect()
}

#[track_caller]
fn check(log: &[Sample], truth: Tuning) {
    let found = Tuning::mode(&fit_stops(log)).unwrap();
    assert!(found.steps_from(truth) < 0.9, "{found:?} for {truth:?}");
}

#[test]
fn any_shape_of_demand_gives_the_dead_time_and_the_offset() {
    let truths = [
        (0.0, 0.1),
        (0.4, -0.2),
        (1.0, 0.0),
        (1.35, 0.26),
        (2.0, -0.05),
        (3.2, 0.05),
    ];
    for demand in [STEP, NOTCHES, WAVY, FROM_THE_FIRST_ROW] {
        for (seed, (dead_time, offset)) in (0..).zip(truths) {
            if dead_time > 0.0 || demand(0.0) == 0.0 {
                let truth = tuning(dead_time, offset);
                check(&stop(demand, truth, seed), truth);
            }
        }
    }
}

#[test]
fn a_smooth_stop_is_fitted_by_the_quadratic() {
    let fits = fit_stops(&stop(WAVY, tuning(0.83, 0.0), 1));
    assert_eq!(fits[0].method, Method::Quadratic);
}

#[test]
fn stops_with_wheel_slip_are_outvoted() {
    let truth = tuning(0.8, 0.11);
    let offsets = [0.11, -0.1, 0.11, -0.2, 0.11, -0.15, -0.27];
    let stops = (0..)
        .zip(offsets)
        .map(|(seed, offset)| stop(NOTCHES, tuning(0.8, offset), seed));
    let log: Vec<_> = stops.flatten().collect();
    assert_eq!(fit_stops(&log).len(), 7);
    check(&log, truth);
}

#[test]
fn a_slide_and_the_stand_at_the_end_are_not_learned() {
    let truth = tuning(1.2, 0.08);
    let mut log = stop(STEP, truth, 3);
    for index in (80..110).chain(150..250) {
        log[index].deceleration = log[index].deceleration * if index < 150 { 0.4 } else { 0.0 };
    }
    check(&log, truth);
}

#[test]
fn a_log_with_no_change_of_demand_teaches_nothing() {
    for demand in [(|_| 0.0) as Profile, |_| 0.5] {
        assert_eq!(fit_stops(&stop(demand, tuning(1.0, 0.0), 0)), []);
    }
    assert_eq!(Tuning::mode(&fit_stops(&[])), None);
}
