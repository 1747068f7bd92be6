//! The arithmetic of a small extended Kalman filter.
//!
//! The matrices are plain arrays because each step touches only a few rows. With `nalgebra` the code
//! was under a tenth shorter, and about four times slower.

#[derive(Debug, Clone)]
pub(super) struct Kalman<const N: usize> {
    pub state: [f64; N],
    covariance: [[f64; N]; N],
}

impl<const N: usize> Kalman<N> {
    /// From each state's value and sigma.
    pub fn new(priors: [(f64, f64); N]) -> Self {
        let mut filter = Self {
            state: priors.map(|(value, _)| value),
            covariance: [[0.0; N]; N],
        };
        for (index, (_, sigma)) in priors.into_iter().enumerate() {
            filter.add_variance(index, sigma * sigma);
        }
        filter
    }

    pub fn variance(&self, index: usize) -> f64 {
        self.covariance[index][index].max(0.0)
    }

    pub fn add_variance(&mut self, index: usize, variance: f64) {
        self.covariance[index][index] += variance;
    }

    /// Adds `change` to one state. `slopes` says how the change depends on the others.
    pub fn shift(&mut self, index: usize, change: f64, slopes: &[(usize, f64)]) {
        self.state[index] += change;
        for &(other, slope) in slopes {
            let source = self.covariance[other];
            for (cell, from) in self.covariance[index].iter_mut().zip(source) {
                *cell += slope * from;
            }
            for row in &mut self.covariance {
                row[index] += slope * row[other];
            }
        }
    }

    /// Takes in a direct measurement of one state.
    pub fn observe(&mut self, index: usize, value: f64, sigma: f64) {
        let links = self.covariance[index];
        let spread = self.variance(index) + sigma * sigma;
        let surprise = value - self.state[index];
        for ((state, row), link) in self.state.iter_mut().zip(&mut self.covariance).zip(links) {
            let gain = link / spread;
            *state += gain * surprise;
            for (cell, other) in row.iter_mut().zip(links) {
                *cell -= gain * other;
            }
        }
    }
}
