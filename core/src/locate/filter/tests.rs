//! The filter's short cuts, against the textbook's matrices.

use super::*;

type Matrix = [[f64; STATES]; STATES];

fn matrix(entry: impl Fn(usize, usize) -> f64) -> Matrix {
    std::array::from_fn(|row| std::array::from_fn(|column| entry(row, column)))
}

fn product(left: Matrix, right: Matrix) -> Matrix {
    matrix(|row, column| {
        (0..STATES)
            .map(|at| left[row][at] * right[at][column])
            .sum()
    })
}

fn transposed(of: Matrix) -> Matrix {
    matrix(|row, column| of[column][row])
}

/// Every state is correlated with every other.
fn tangled() -> Filter {
    let root = matrix(|row, column| libm::sin((row * STATES + column * column) as f64));
    Filter {
        mean: std::array::from_fn(|index| index as f64 - 2.5),
        covariance: product(root, transposed(root)),
    }
}

#[track_caller]
fn assert_is(filter: Filter, mean: [f64; STATES], covariance: Matrix) {
    let found = filter.mean.iter().chain(filter.covariance.as_flattened());
    for (found, expected) in found.zip(mean.iter().chain(covariance.as_flattened())) {
        assert!((found - expected).abs() < 1e-9, "{filter:?}");
    }
}

#[test]
fn a_prediction_is_the_textbook_one() {
    let (before, dt, power) = (tangled(), 1.5, 0.09);
    let step =
        matrix(|row, column| f64::from(row == column) + dt * f64::from((row, column) == (0, 1)));
    let mut covariance = product(product(step, before.covariance), transposed(step));
    covariance[0][0] += power * dt * dt * dt / 3.0;
    covariance[0][1] += power * dt * dt / 2.0;
    covariance[1][0] += power * dt * dt / 2.0;
    covariance[1][1] += power * dt;
    let (mut after, mut mean) = (before, before.mean);
    mean[0] += dt * mean[1];
    after.predict(dt, power);
    assert_is(after, mean, covariance);
}

#[test]
fn so_is_a_measurement() {
    let (before, variance, surprise) = (tangled(), 0.25, 0.7);
    let shared = before.covariance.map(|row| row[0] - 2.0 * row[2]);
    let total = shared[0] - 2.0 * shared[2] + variance;
    let mut after = before;
    after.measure(Measurement {
        value: before.mean[0] - 2.0 * before.mean[2] + surprise,
        terms: &[(State::Distance, 1.0), (State::OffsetAlong, -2.0)],
        variance,
        jumps: None,
    });
    let mean = std::array::from_fn(|at| before.mean[at] + shared[at] / total * surprise);
    let lost = |row: usize, column: usize| shared[row] * shared[column] / total;
    assert_is(
        after,
        mean,
        matrix(|row, column| before.covariance[row][column] - lost(row, column)),
    );
}

#[test]
fn an_outlier_moves_the_state_that_can_jump_and_otherwise_nothing() {
    for (jumps, offset) in [(Some(State::OffsetAlong), 12.0), (None, 0.0)] {
        let mut filter = Filter::at_fix(0.0, 2.5, 0.3);
        let fit = filter.measure(Measurement {
            value: 12.0,
            terms: &[(State::Distance, 1.0), (State::OffsetAlong, 1.0)],
            variance: 0.09,
            jumps,
        });
        assert!(fit.has_outlier);
        assert!(filter.get(State::Distance).abs() < 0.05);
        assert!((filter.get(State::OffsetAlong) - offset).abs() < 0.05);
    }
}

#[test]
fn a_rounded_filter_is_stored_exactly_and_a_released_one_keeps_its_velocity_and_error() {
    let mut filter = tangled();
    filter.round();
    let text = serde_json::to_string(&filter).unwrap();
    assert_eq!(serde_json::from_str::<Filter>(&text).unwrap(), filter);

    let released = r#"{"velocity": -2.5, "position_variance": 0.1, "covariance": 0.0, "velocity_variance": 0.25, "bias": 2.0}"#;
    let filter: Filter = serde_json::from_str(released).unwrap();
    let velocity = (filter.get(State::Velocity), filter.sigma(State::Velocity));
    assert_eq!(
        (velocity, filter.sigma(State::Distance)),
        ((-2.5, 0.5), 2.0)
    );
}
