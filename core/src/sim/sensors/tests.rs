use std::sync::Arc;

use super::*;
use crate::sim::tests::{fork, path, play, run, towing};
use crate::sim::{EPOCH, ErrorRow, ErrorTrace, World};
use crate::yard::{LatLon, Vector};

const CRUISE: Speed = Speed::from_kmh(10.0);

/// One train with 2.5 m fixes. It runs east from 100 m on to the branch, or else stands.
fn world(receivers: &Receivers, runs: bool, seed: u64) -> World {
    let yard = fork();
    let mut train = towing(&yard);
    if runs {
        train = train.rolling(CRUISE);
        train.order(run(path(&yard, &["trunk", "branch"]), 790.0));
    }
    let mut world = World::new(yard, EPOCH, seed).with_receivers(receivers);
    world.add_train(train, Equipment::sound(Metres(2.5)));
    world
}

fn fixes(reports: &[Report]) -> Vec<Fix> {
    let fixes = reports.iter().filter_map(|report| match report.event {
        Event::Fix { fix, .. } => Some(fix),
        _ => None,
    });
    fixes.collect()
}

/// Of a train that stands.
fn position_errors(mut world: World, seconds: u32) -> Vec<(Fix, Vector)> {
    let yard = world.yard().clone();
    let truth = yard.pose(world.trains()[0].position(&yard)).unwrap().point;
    let fixes = fixes(&play(&mut world, seconds)).into_iter();
    fixes
        .map(|fix| (fix, yard.projection().to_point(fix.place) - truth))
        .collect()
}

/// The reports of a minute in which `fault` holds from 10 s to 20 s.
fn faulty(fault: Option<Fault>, is_cab_first: bool) -> Vec<Report> {
    let mut world = world(&Receivers::default(), true, 1);
    world.trains_mut()[0] = world.trains()[0].clone().cab_first(is_cab_first);
    world.sensors[0].fitting.fault = fault.map(|fault| FaultSpell {
        from_s: Some(Seconds(10.0)),
        until_s: Some(Seconds(20.0)),
        ..FaultSpell::draw(fault, Seconds::ZERO, &mut SeededRandom::new(1))
    });
    let mut reports = play(&mut world, 60);
    reports.sort_by_key(|report| report.sent);
    reports
}

fn apart(one: LatLon, other: LatLon) -> f64 {
    let projection = crate::yard::Projection::around(one);
    projection.to_point(other).to_vector().length()
}

#[test]
fn every_fault_changes_its_own_spell_and_nothing_else() {
    let sound = faulty(None, false);
    for fault in Fault::ALL {
        let pairs = sound.iter().zip(faulty(Some(fault), false));
        let changed = pairs.filter(|(sound, faulty)| *sound != faulty);
        let times: Vec<_> = changed.map(|(sound, _)| sound.sent - EPOCH).collect();
        assert!(times.len() >= 9, "{fault:?}");
        assert!(
            times.iter().all(|time| time.is_within(10.0, 20.0)),
            "{fault:?}"
        );
        assert_eq!(fault.name().parse(), Ok(fault));
    }
}

#[test]
fn each_fault_does_what_its_name_says() {
    let fix = |fault, is_cab_first, second: usize| fixes(&faulty(fault, is_cab_first))[second];
    let (sound, under) = (fix(None, true, 15), |fault| fix(Some(fault), true, 15));
    let turned = |fix: Fix| {
        (fix.course_deg.unwrap() - sound.course_deg.unwrap())
            .abs()
            .round()
    };
    assert_eq!(turned(under(Fault::CourseBackward)), 180.0);
    assert_eq!(turned(under(Fault::CourseOfCab)), 0.0);
    assert_eq!(turned(fix(Some(Fault::CourseOfCab), false, 15)), 180.0);
    assert_eq!(under(Fault::SpeedZero).speed, Some(Speed::ZERO));
    assert!((under(Fault::SpeedInMs).speed.unwrap().kmh() - CRUISE.0).abs() < 0.2);
    assert!(under(Fault::SpeedAbsurd).speed.unwrap().kmh() > 1700.0);
    assert_eq!(
        apart(under(Fault::Reflection).place, sound.place).round(),
        12.0
    );
    assert_eq!(
        apart(under(Fault::MapShift).place, sound.place).round(),
        4.0
    );
    assert_eq!(under(Fault::NullIsland).place, LatLon::default());
    let time = sound.time;
    assert_eq!(
        under(Fault::FrozenFix),
        Fix {
            time,
            ..fix(None, true, 10)
        }
    );
    let (speed, course_deg) = (None, None);
    assert_eq!(
        under(Fault::NoSpeed),
        Fix {
            speed,
            course_deg,
            ..sound
        }
    );
    let wifi = under(Fault::WifiPosition);
    assert_eq!(wifi.place, fix(Some(Fault::WifiPosition), true, 11).place);
    assert!(wifi.speed.is_none() && wifi.accuracy >= Some(Metres(30.0)));
    let delays = faulty(Some(Fault::RadioLag), true).into_iter();
    let longest = delays.map(|report| report.arrives - report.sent).max();
    assert!(longest.unwrap().is_within(22.0, 22.1));
    let is_stuck = |report: &Report| matches!(&report.event, Event::Motion { motion, .. } if motion.speed == Some(Speed::ZERO));
    assert_eq!(
        faulty(Some(Fault::WheelsZero), true)
            .into_iter()
            .filter(is_stuck)
            .count(),
        10
    );
}

#[test]
fn an_overconfident_receiver_claims_half_a_metre_and_has_three() {
    let mut world = world(&Receivers::default(), false, 1);
    world.sensors[0].fitting.fault = Some(FaultSpell {
        from_s: None,
        until_s: None,
        ..FaultSpell::draw(
            Fault::Overconfident,
            Seconds::ZERO,
            &mut SeededRandom::new(1),
        )
    });
    let errors = position_errors(world, 5000);
    let squares: f64 = errors.iter().map(|(_, error)| error.square_length()).sum();
    assert!(Metres((squares / 10_000.0).sqrt()).is_within(2.75, 3.25));
    assert!(
        errors
            .iter()
            .all(|(fix, _)| fix.accuracy == Some(Metres(0.5)))
    );
}

#[test]
fn the_velocity_has_white_noise_and_a_drift_that_lasts_ten_seconds() {
    for (has_poor_velocity, white, drift) in [(false, 0.05, 0.02), (true, 0.2, 0.1)] {
        let receivers = Receivers {
            has_poor_velocity,
            ..Receivers::default()
        };
        let mut source = world(&receivers, false, 1).sensors[0].errors.clone();
        let errors = Vec::from_iter((0..100_000).map(|_| source.next_second().velocity));
        for lag in [0, 1, 10] {
            let products = errors.iter().zip(&errors[lag..]).map(|(a, b)| a.dot(*b));
            let found = products.sum::<f64>() / errors.len() as f64 / 2.0;
            let expected =
                drift * drift * libm::exp(lag as f64 / -10.0) + white * white * f64::from(lag == 0);
            assert!((found / expected - 1.0).abs() < 0.15, "{lag}: {found}");
        }
    }
}

#[test]
fn a_gyro_sums_to_the_turn_and_is_fitted_only_on_request() {
    let rates = |has_gyro| {
        let receivers = Receivers {
            has_gyro,
            ..Receivers::default()
        };
        let reports = play(&mut world(&receivers, true, 1), 120).into_iter();
        Vec::from_iter(reports.filter_map(|report| match report.event {
            Event::YawRate { reading, .. } => Some(reading.degrees_per_s),
            _ => None,
        }))
    };
    assert!(rates(false).is_empty());
    // The branch bears left by 1 in 10, and is reached after 111 s.
    let turn: f64 = rates(true)[107..115].iter().sum();
    assert!((turn + 5.7).abs() < 1.0, "{turn}");
}

/// An error that grows by 0.1 m a second for 50 s, with no fix from 20 s to 24 s.
fn ramp() -> Receivers {
    let rows = (0..=50).filter(|second| !(20..25).contains(second));
    let rows = rows.map(|second| {
        let error = Vector::new(0.1 * f64::from(second), 0.0);
        let accuracy = (second < 20).then_some(Metres(7.0));
        (
            second + 1000,
            ErrorRow {
                error,
                accuracy,
                ..ErrorRow::default()
            },
        )
    });
    let traces = vec![Arc::new(ErrorTrace::new(rows.collect()).unwrap())];
    Receivers {
        traces,
        ..Receivers::default()
    }
}

#[test]
fn a_trace_is_played_with_its_gaps_and_never_jumps_at_its_ends() {
    let errors = position_errors(world(&ramp(), false, 1), 300);
    assert!((269..=270).contains(&errors.len()), "{}", errors.len());
    for pair in errors.windows(2) {
        let [(before, from), (fix, to)] = [pair[0], pair[1]];
        let seconds = (fix.time - before.time).0.round();
        assert!(((to - from).length() - 0.1 * seconds).abs() < 1e-3);
        assert_eq!(fix.accuracy, (to.length() < 2.0).then_some(Metres(7.0)));
    }
}

#[test]
fn each_locomotive_has_its_own_start_and_rotation_in_a_trace() {
    let [one, other] = [1, 2].map(|seed| position_errors(world(&ramp(), false, seed), 2)[0].1);
    assert!((one.length() - other.length()).abs() > 0.05);
    assert!(one.normalize().dot(other.normalize()) < 0.99);
}

#[test]
fn a_recorded_velocity_is_used_only_at_a_like_speed() {
    let first_fix = |truth, reported, runs| {
        let row = ErrorRow {
            true_speed: Some(Speed(truth)),
            reported_speed: Some(Speed(reported)),
            course_error_deg: Some(20.0),
            ..ErrorRow::default()
        };
        let traces = vec![Arc::new(ErrorTrace::new(vec![(0, row)]).unwrap())];
        let receivers = Receivers {
            traces,
            ..Receivers::default()
        };
        fixes(&play(&mut world(&receivers, runs, 1), 2))[0]
    };
    let alike = first_fix(CRUISE.0, 3.5, true);
    assert!(alike.speed.unwrap().is_within(3.49, 3.51));
    assert_eq!(alike.course_deg.map(f64::round), Some(110.0));
    assert_eq!(first_fix(0.0, 0.0, false).speed, Some(Speed::ZERO));
    let modelled = |runs| fixes(&play(&mut world(&Receivers::default(), runs, 1), 2))[0].speed;
    assert_eq!(first_fix(25.0, 26.0, true).speed, modelled(true));
    assert_eq!(first_fix(0.0, 0.0, true).speed, modelled(true));
    assert_eq!(first_fix(2.0, 3.0, false).speed, modelled(false));
}
