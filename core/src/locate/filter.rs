//! A Kalman filter along the track, in metres and seconds counted toward end A.

use serde::{Deserialize, Serialize};

/// Wheels wear and slip, so each metre counted by them may be this far out (one sigma).
const ODOMETER_ERROR: f64 = 0.01;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) struct Filter {
    /// How far the estimate lies from the candidate's position, until the candidate is moved.
    #[serde(skip)]
    pub shift: f64,
    pub velocity: f64,
    position_variance: f64,
    covariance: f64,
    velocity_variance: f64,
    /// The slowly drifting error that the fixes share. No number of them averages it away.
    bias: f64,
}

impl Filter {
    pub fn new(sigma: f64, jitter: f64) -> Self {
        Self {
            shift: 0.0,
            velocity: 0.0,
            position_variance: jitter * jitter,
            covariance: 0.0,
            velocity_variance: 15.0 * 15.0,
            bias: sigma,
        }
    }

    pub fn is_sound(&self) -> bool {
        let spreads = [self.position_variance, self.velocity_variance, self.bias];
        spreads.iter().all(|spread| (0.0..1e18).contains(spread))
            && self.covariance.abs() < 1e18
            && self.velocity.abs() < 1e3
    }

    pub fn position_sigma(&self) -> f64 {
        (self.position_variance + self.bias * self.bias).sqrt()
    }

    pub fn velocity_sigma(&self) -> f64 {
        self.velocity_variance.sqrt()
    }

    /// Whether the sign of the velocity is beyond reasonable doubt.
    pub fn knows_direction(&self) -> bool {
        self.velocity.abs() > (2.0 * self.velocity_sigma()).max(0.1)
    }

    /// `wander` is the variance that the fixes' drift adds in a second.
    pub fn predict(&mut self, dt: f64, wander: f64) {
        // Shunters change speed gently; main-line trains, which are faster, do so harder.
        let acceleration = 0.2 + 0.04 * self.velocity.abs();
        let noise = acceleration * acceleration * dt;
        self.shift += self.velocity * dt;
        self.position_variance +=
            dt * (2.0 * self.covariance + dt * self.velocity_variance + dt * noise / 3.0 + wander);
        self.covariance += dt * (self.velocity_variance + noise / 2.0);
        self.velocity_variance += noise;
    }

    /// `along` is counted from the candidate's position.
    pub fn measure_position(&mut self, along: f64, sigma: f64, jitter: f64) {
        let total = self.position_variance + jitter * jitter;
        let (gain, velocity_gain) = (self.position_variance / total, self.covariance / total);
        let surprise = along - self.shift;
        self.shift += gain * surprise;
        self.velocity += velocity_gain * surprise;
        self.velocity_variance =
            (self.velocity_variance - velocity_gain * self.covariance).max(0.0);
        self.covariance *= 1.0 - gain;
        self.position_variance *= 1.0 - gain;
        self.bias += gain * (sigma - self.bias);
    }

    pub fn measure_velocity(&mut self, velocity: f64, sigma: f64) {
        let surprise = velocity - self.velocity;
        // A measured speed is believed over the model, however hard the train braked.
        self.doubt_velocity(surprise.abs() / 2.0);
        let total = self.velocity_variance + sigma * sigma;
        let (gain, position_gain) = (self.velocity_variance / total, self.covariance / total);
        self.shift += position_gain * surprise;
        self.velocity += gain * surprise;
        self.position_variance =
            (self.position_variance - position_gain * self.covariance).max(0.0);
        self.covariance *= 1.0 - gain;
        self.velocity_variance *= 1.0 - gain;
    }

    pub fn count_wheels(&mut self, dt: f64) {
        self.bias += ODOMETER_ERROR * self.velocity.abs() * dt;
    }

    pub fn doubt_position(&mut self, sigma: f64) {
        self.position_variance = self.position_variance.max(sigma * sigma);
    }

    pub fn doubt_velocity(&mut self, sigma: f64) {
        self.velocity_variance = self.velocity_variance.max(sigma * sigma);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    type Matrix = [[f64; 2]; 2];

    fn product(left: Matrix, right: Matrix) -> Matrix {
        left.map(|row| [0, 1].map(|column| row[0] * right[0][column] + row[1] * right[1][column]))
    }

    fn state(filter: &Filter) -> ([f64; 2], Matrix) {
        let spread = [
            [filter.position_variance, filter.covariance],
            [filter.covariance, filter.velocity_variance],
        ];
        ([filter.shift, filter.velocity], spread)
    }

    #[track_caller]
    fn assert_state(filter: &Filter, mean: [f64; 2], spread: Matrix) {
        let (found_mean, found_spread) = state(filter);
        let found = found_mean.iter().chain(found_spread.as_flattened());
        for (found, expected) in found.zip(mean.iter().chain(spread.as_flattened())) {
            assert!((found - expected).abs() < 1e-9, "{filter:?}");
        }
    }

    fn under_way() -> Filter {
        Filter {
            shift: 0.7,
            velocity: -2.5,
            position_variance: 3.0,
            covariance: 0.4,
            velocity_variance: 0.6,
            bias: 2.0,
        }
    }

    #[test]
    fn a_prediction_is_the_textbook_one() {
        let (mut filter, dt, wander) = (under_way(), 1.5, 0.25);
        let (mean, spread) = state(&filter);
        let moved = product(
            product([[1.0, dt], [0.0, 1.0]], spread),
            [[1.0, 0.0], [dt, 1.0]],
        );
        let power = 0.3 * 0.3;
        let shared = moved[0][1] + power * dt * dt / 2.0;
        let spread = [
            [
                moved[0][0] + power * dt * dt * dt / 3.0 + wander * dt,
                shared,
            ],
            [shared, moved[1][1] + power * dt],
        ];
        filter.predict(dt, wander);
        assert_state(&filter, [mean[0] + mean[1] * dt, mean[1]], spread);
    }

    #[test]
    fn so_is_each_measurement() {
        for (row, reading) in [(0, 1.9), (1, -2.1)] {
            let (mut filter, sigma) = (under_way(), 0.5);
            let (mean, spread) = state(&filter);
            let gains = spread[row].map(|shared| shared / (spread[row][row] + sigma * sigma));
            let mut kept = [[1.0, 0.0], [0.0, 1.0]];
            (0..2).for_each(|index| kept[index][row] -= gains[index]);
            match row {
                0 => filter.measure_position(reading, 2.0, sigma),
                _ => filter.measure_velocity(reading, sigma),
            }
            let mean = [0, 1].map(|index| mean[index] + gains[index] * (reading - mean[row]));
            assert_state(&filter, mean, product(kept, spread));
        }
    }

    #[test]
    fn doubt_widens_a_spread_and_never_narrows_it() {
        let mut filter = Filter::new(0.0, 0.5);
        assert_eq!(
            (filter.position_sigma(), filter.velocity_sigma()),
            (0.5, 15.0)
        );
        for sigma in [20.0, 2.0] {
            filter.doubt_position(sigma);
            filter.doubt_velocity(sigma);
            assert_eq!(
                (filter.position_sigma(), filter.velocity_sigma()),
                (20.0, 20.0)
            );
        }
    }

    #[test]
    fn the_shared_error_follows_the_stated_accuracy_and_grows_with_the_run_on_wheels() {
        let mut filter = Filter::new(4.0, 1.0);
        filter.measure_position(0.0, 2.0, 1.0);
        assert_eq!(filter.position_sigma(), 9.5_f64.sqrt());
        filter.velocity = -2.0;
        filter.count_wheels(50.0);
        assert_eq!(filter.bias, 4.0);
    }
}
