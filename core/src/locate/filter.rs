//! The Kalman filter of one candidate. Distances and speeds count toward end A, and across the
//! track they count to the left of that.
//!
//! The matrices are plain arrays because each step touches only a few rows. With `nalgebra` the code
//! was under a tenth shorter, and about four times slower.

use serde::{Deserialize, Serialize};

use super::tuning::{SIGMAS, TAIL_DEGREES, UNKNOWN_VELOCITY, VELOCITY_DRIFT, WHEEL_ERROR};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    /// From the candidate's position, until the candidate is moved there.
    Distance,
    Velocity,
    /// Where the fixes lie from the antenna: the receiver's error and the map's together.
    OffsetAlong,
    OffsetAcross,
    /// The share by which the wheels read too fast.
    WheelScale,
    /// The slowly drifting error of the receiver's velocity across the track.
    SideDrift,
    /// The gyro's heading less the direction of the track, anticlockwise.
    Heading,
}

const STATES: usize = State::Heading as usize + 1;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
pub(super) struct Filter {
    mean: [f64; STATES],
    covariance: [[f64; STATES]; STATES],
}

/// One reading of a weighted sum of states.
pub(super) struct Measurement<'a> {
    pub value: f64,
    pub terms: &'a [(State, f64)],
    pub variance: f64,
    /// The state that has jumped if the reading is an outlier. With none, the reading is at fault.
    pub jumps: Option<State>,
}

/// How well readings fitted.
#[derive(Debug, Clone, Copy)]
pub(super) struct Fit {
    /// The inverse square of their density, so that many need only one logarithm.
    inverse_square: f64,
    pub has_outlier: bool,
}

impl Fit {
    pub const NONE: Self = Self {
        inverse_square: 1.0,
        has_outlier: false,
    };

    pub fn and(self, other: Self) -> Self {
        Self {
            inverse_square: self.inverse_square * other.inverse_square,
            has_outlier: self.has_outlier || other.has_outlier,
        }
    }

    pub fn log_likelihood(self) -> f64 {
        -0.5 * libm::log(self.inverse_square)
    }
}

impl Filter {
    /// At a fix that lies `across` from the track, with an error of `sigma`.
    pub fn at_fix(across: f64, sigma: f64, jitter: f64) -> Self {
        let mut filter = Self {
            mean: [0.0; STATES],
            covariance: [[0.0; STATES]; STATES],
        };
        filter.restart(State::Distance, 0.0, jitter);
        filter.restart(State::Velocity, 0.0, UNKNOWN_VELOCITY);
        filter.restart(State::OffsetAcross, across, jitter);
        filter.restart(State::WheelScale, 0.0, WHEEL_ERROR.1);
        filter.restart(State::SideDrift, 0.0, VELOCITY_DRIFT[0]);
        filter.follow_fix(sigma);
        filter
    }

    pub fn is_sound(&self) -> bool {
        let mut numbers = self.mean.iter().chain(self.covariance.as_flattened());
        numbers.all(|number| number.abs() < 1e12)
            && (0..STATES).all(|index| self.covariance[index][index] >= 0.0)
            && self.get(State::Velocity).abs() < 1e3
    }

    pub fn get(&self, state: State) -> f64 {
        self.mean[state as usize]
    }

    pub fn sigma(&self, state: State) -> f64 {
        self.covariance[state as usize][state as usize].sqrt()
    }

    pub fn add(&mut self, state: State, change: f64, variance: f64) {
        self.mean[state as usize] += change;
        self.covariance[state as usize][state as usize] += variance;
    }

    /// Forgets all that was known of a state.
    pub fn restart(&mut self, state: State, mean: f64, sigma: f64) {
        self.decay(state, 0.0, sigma * sigma);
        self.mean[state as usize] = mean;
    }

    /// One step of a Gauss-Markov process with this variance.
    pub fn decay(&mut self, state: State, kept: f64, variance: f64) {
        let index = state as usize;
        self.mean[index] *= kept;
        for other in 0..STATES {
            self.covariance[index][other] *= kept;
            self.covariance[other][index] *= kept;
        }
        self.covariance[index][index] += variance * (1.0 - kept * kept);
    }

    /// Runs on for `dt`. `power` is the variance that acceleration adds to the velocity in a second.
    pub fn predict(&mut self, dt: f64, power: f64) {
        let [distance, velocity] = [State::Distance, State::Velocity];
        self.transform([distance, velocity], [[1.0, dt], [0.0, 1.0]]);
        self.add(distance, 0.0, power * dt * dt * dt / 3.0);
        self.add(velocity, 0.0, power * dt);
        self.correlate(distance, velocity, power * dt * dt / 2.0);
    }

    /// The track has turned left by an angle with this sine and cosine, and the offset has not.
    pub fn turn(&mut self, sin: f64, cos: f64) {
        let offset = [State::OffsetAlong, State::OffsetAcross];
        self.transform(offset, [[cos, sin], [-sin, cos]]);
        self.add(State::Heading, -sin, 0.0);
    }

    /// Moves the distance to where the fixes put it, and takes their error of `sigma` to be unknown.
    pub fn follow_fix(&mut self, sigma: f64) {
        let [distance, offset] = [State::Distance, State::OffsetAlong];
        self.transform([distance, offset], [[1.0, 1.0], [0.0, 0.0]]);
        self.add(distance, 0.0, sigma * sigma);
        self.add(offset, 0.0, sigma * sigma);
        self.correlate(distance, offset, -sigma * sigma);
    }

    pub fn measure(&mut self, reading: Measurement) -> Fit {
        let (mut surprise, mut shared) = (reading.value, [0.0; STATES]);
        for (state, weight) in reading.terms {
            surprise -= weight * self.get(*state);
            let row = self.covariance[*state as usize];
            shared = std::array::from_fn(|index| shared[index] + weight * row[index]);
        }
        let terms = reading.terms.iter();
        let explained: f64 = terms
            .map(|(at, weight)| weight * shared[*at as usize])
            .sum();
        let expected = explained.max(0.0) + reading.variance;
        let squared_sigmas = surprise * surprise / expected;
        let has_outlier = squared_sigmas > SIGMAS * SIGMAS;
        let total = if has_outlier {
            surprise * surprise
        } else {
            expected
        };
        if let Some(state) = reading.jumps {
            self.add(state, 0.0, total - expected);
            shared[state as usize] += total - expected;
        }
        let inverse = 1.0 / total;
        for (index, row) in self.covariance.iter_mut().enumerate() {
            let gain = shared[index] * inverse;
            self.mean[index] += gain * surprise;
            *row = std::array::from_fn(|other| row[other] - gain * shared[other]);
            row[index] = row[index].max(0.0);
        }
        let tail = 1.0 + squared_sigmas / TAIL_DEGREES;
        let tails = (0..=TAIL_DEGREES as u32).fold(1.0, |product, _| product * tail);
        Fit {
            inverse_square: expected * tails,
            has_outlier,
        }
    }

    /// Keeps only what is stored of it, so that a restored engine carries on exactly.
    pub fn round(&mut self) {
        self.mean = self.mean.map(|mean| f64::from(mean as f32));
        for (row, column) in triangle() {
            let rounded = f64::from(self.covariance[row][column] as f32);
            (self.covariance[row][column], self.covariance[column][row]) = (rounded, rounded);
        }
    }

    fn correlate(&mut self, one: State, other: State, covariance: f64) {
        self.covariance[one as usize][other as usize] += covariance;
        self.covariance[other as usize][one as usize] += covariance;
    }

    /// Replaces two states by `matrix` times them.
    fn transform(&mut self, states: [State; 2], matrix: [[f64; 2]; 2]) {
        let [one, other] = states.map(|state| state as usize);
        let mix = |values: &mut [f64; STATES]| {
            [values[one], values[other]] =
                matrix.map(|row| row[0] * values[one] + row[1] * values[other]);
        };
        mix(&mut self.mean);
        self.covariance.iter_mut().for_each(mix);
        let rows = [self.covariance[one], self.covariance[other]];
        [self.covariance[one], self.covariance[other]] = matrix
            .map(|by| std::array::from_fn(|index| by[0] * rows[0][index] + by[1] * rows[1][index]));
    }
}

fn triangle() -> impl Iterator<Item = (usize, usize)> {
    (0..STATES).flat_map(|row| (0..=row).map(move |column| (row, column)))
}

/// Every fix sends each tablet its train's filters, so they are written short.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Stored {
    mean: Vec<f32>,
    triangle: Vec<f32>,
    /// These three are all that carries over from a filter that release 12f6b64 stored.
    #[serde(skip_serializing)]
    velocity: f64,
    #[serde(skip_serializing)]
    velocity_variance: f64,
    #[serde(skip_serializing)]
    bias: Option<f64>,
}

impl From<Filter> for Stored {
    fn from(filter: Filter) -> Self {
        let covariance = |(row, column): (usize, usize)| filter.covariance[row][column] as f32;
        Self {
            mean: filter.mean.map(|mean| mean as f32).into(),
            triangle: triangle().map(covariance).collect(),
            ..Self::default()
        }
    }
}

impl TryFrom<Stored> for Filter {
    type Error = &'static str;

    fn try_from(stored: Stored) -> Result<Self, Self::Error> {
        let sigma = stored.bias.unwrap_or_default();
        let mut filter = Self::at_fix(0.0, sigma, 0.0);
        if stored.bias.is_some() {
            let velocity_sigma = stored.velocity_variance.sqrt();
            filter.restart(State::Velocity, stored.velocity, velocity_sigma);
            filter.restart(State::OffsetAcross, 0.0, sigma);
            filter.round();
            return Ok(filter);
        }
        if stored.mean.len() != STATES || stored.triangle.len() != triangle().count() {
            return Err("a filter has the wrong number of states");
        }
        filter.mean = std::array::from_fn(|index| stored.mean[index].into());
        for ((row, column), value) in triangle().zip(stored.triangle) {
            filter.covariance[row][column] = value.into();
        }
        filter.round();
        Ok(filter)
    }
}

#[cfg(test)]
mod tests;
