//! How noisy a receiver really is. A train cannot move sideways, so whatever its fixes do across the
//! track is the receiver's own error.

use serde::{Deserialize, Serialize};

use super::tuning::*;

/// The mean square of recent samples, as a sigma.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
struct Spread {
    sigma: f32,
    samples: f32,
}

impl Spread {
    /// `guess` is its value before any sample, and the least that it can be.
    fn get(self, [first, least]: [f64; 2]) -> f64 {
        if self.samples == 0.0 {
            first
        } else {
            f64::from(self.sigma).max(least)
        }
    }

    /// One outlier changes it little, but a run of them changes it quickly.
    fn add(&mut self, sample: f64, guess: [f64; 2]) {
        let [fewest, most] = NOISE_SAMPLES;
        let is_outlier = sample.abs() > SIGMAS * self.get(guess);
        let samples = f64::from(self.samples) * if is_outlier { 0.5 } else { 1.0 };
        self.add_as_one_of(samples.clamp(fewest, most) + 1.0, sample, guess);
    }

    fn add_as_one_of(&mut self, samples: f64, sample: f64, guess: [f64; 2]) {
        let sigma = self.get(guess);
        let clipped = sample.abs().min(SIGMAS * sigma);
        let variance = sigma * sigma + (clipped * clipped - sigma * sigma) / samples;
        (self.sigma, self.samples) = (variance.sqrt() as f32, samples as f32);
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Noise {
    /// The accuracy that the last usable fix stated.
    pub stated: f64,
    /// How much further out than its file says the map may be here.
    pub map_doubt: f64,
    jitter: Spread,
    wander: Spread,
    /// How far the fixes have lately moved to the left.
    wandered: f64,
    velocity_jitter: Spread,
    velocity_error: Spread,
    last_side_velocity: Option<f64>,
    speed_jitter: Spread,
    last_speeds: [f64; 2],
}

impl Noise {
    pub fn is_sound(&self) -> bool {
        let sigmas = [self.sigma(), self.jitter(), self.speed_jitter()];
        let velocities = [self.velocity_jitter(), self.velocity_drift()];
        let mut all = sigmas
            .into_iter()
            .chain(velocities)
            .chain([self.stated, self.map_doubt]);
        all.all(|sigma| (0.0..1e6).contains(&sigma))
    }

    /// The error of a position on each axis: as stated, unless the fixes show it to be worse.
    pub fn sigma(&self) -> f64 {
        let [rough, smooth] = SIGMA_PER_WANDER;
        self.stated
            .max(self.wander() * (rough + (smooth - rough) * self.smoothness()))
    }

    /// The part of it that no number of fixes averages away.
    pub fn lasting_sigma(&self) -> f64 {
        self.sigma() * (LASTING_SHARE + (1.0 - LASTING_SHARE) * self.smoothness())
    }

    /// From 0 to 1. The error of a receiver that smooths its fixes is slow, and little of it shows.
    fn smoothness(&self) -> f64 {
        (1.0 - 2.0 * self.jitter() / self.wander().max(f64::MIN_POSITIVE)).max(0.0)
    }

    /// The part of it that is new with each fix.
    pub fn jitter(&self) -> f64 {
        self.jitter.get(self.shares(JITTER_SHARE))
    }

    /// The part of it that is new within [`WANDER_TIME`].
    pub fn wander(&self) -> f64 {
        self.wander.get(self.shares(WANDER_SHARE))
    }

    /// The variance that the offset gains in a second.
    pub fn drift_rate(&self) -> f64 {
        let (wander, jitter) = (self.wander(), self.jitter());
        (wander * wander - jitter * jitter).max(wander * wander / 2.0) / (WANDER_TIME / 2.0)
    }

    /// The variance of the step between two fixes `dt` apart.
    pub fn step_variance(&self, dt: f64) -> f64 {
        2.0 * self.jitter() * self.jitter() + self.drift_rate() * dt
    }

    pub fn velocity_jitter(&self) -> f64 {
        self.velocity_jitter.get(VELOCITY_JITTER)
    }

    pub fn velocity_drift(&self) -> f64 {
        let (error, jitter) = (
            self.velocity_error.get(whole_error()),
            self.velocity_jitter(),
        );
        // A minute holds few samples of a drift, so it keeps at least its usual share of the jitter.
        let least = jitter * VELOCITY_DRIFT[1] / VELOCITY_JITTER[1];
        (error * error - jitter * jitter).max(least * least).sqrt()
    }

    pub fn speed_jitter(&self) -> f64 {
        self.speed_jitter.get([SPEED_JITTER; 2])
    }

    /// The fixes lie `offset` from the nearest track that the train may be on.
    pub fn see_nearest_track(&mut self, offset: f64) {
        self.map_doubt =
            MAP_ERROR_FACTOR * (offset - self.sigma()).clamp(0.0, self.largest_offset());
    }

    /// A fix that lies further than this from a place is not a fix of it.
    pub fn largest_offset(&self) -> f64 {
        LARGEST_OFFSET.0.max(LARGEST_OFFSET.1 * self.sigma())
    }

    /// The fixes have moved `step` to the left in about a second.
    pub fn learn_position(&mut self, step: f64, dt: f64) {
        let largest = SIGMAS * self.step_variance(dt).sqrt();
        self.wandered = self.wandered * fade(dt, WANDER_TIME) + step.clamp(-largest, largest);
        let [jitter, wander] = [JITTER_SHARE, WANDER_SHARE].map(|shares| self.shares(shares));
        self.jitter
            .add(step * std::f64::consts::FRAC_1_SQRT_2, jitter);
        self.wander.add(self.wandered, wander);
    }

    /// Takes the velocity to the left, or `None` where the track is not plain.
    pub fn learn_velocity(&mut self, side: Option<f64>) {
        if let Some((side, before)) = side.zip(self.last_side_velocity) {
            let step = (side - before) * std::f64::consts::FRAC_1_SQRT_2;
            self.velocity_jitter.add(step, VELOCITY_JITTER);
            self.velocity_error.add(side, whole_error());
        }
        self.last_side_velocity = side;
    }

    /// A steady acceleration cancels out of the second difference, whose variance is six times the noise's.
    pub fn learn_speed(&mut self, speed: f64) {
        let [last, before] = self.last_speeds;
        let sample = (speed - 2.0 * last + before) / 6_f64.sqrt();
        if speed.max(last).max(before) < 2.0 * CRAWL {
            // Slowly, or the first readings of a start would pass for noise.
            self.speed_jitter
                .add_as_one_of(NOISE_SAMPLES[1], sample, [SPEED_JITTER; 2]);
        }
        self.last_speeds = [speed, last];
    }

    /// Returns whether it is another kind of fix than the one before.
    pub fn state_accuracy(&mut self, sigma: f64) -> bool {
        let before = std::mem::replace(&mut self.stated, sigma);
        let is_other_kind = sigma.max(before) > OTHER_KIND_OF_FIX * sigma.min(before);
        if is_other_kind {
            (self.jitter, self.wander, self.wandered) = Default::default();
        }
        is_other_kind
    }

    fn shares(&self, shares: [f64; 2]) -> [f64; 2] {
        shares.map(|share| share * self.stated)
    }
}

/// The log density of the fixes' mean offset from the true track over `time`, relative to that of none.
pub(super) fn offset_likelihood(offset: f64, sigma: f64, map_error: f64, time: f64) -> f64 {
    let (wide_share, ..) = WIDE_ERRORS;
    let left = ERROR_TIME / (ERROR_TIME + time);
    let usual = sigma * (LASTING_SHARE + (1.0 - LASTING_SHARE) * left);
    let wide = sigma.max(wide_sigma(sigma) * left.sqrt());
    let (mut density, mut peak) = (0.0, 0.0);
    for (share, sigma) in [(1.0 - wide_share, usual), (wide_share, wide)] {
        let variance = sigma * sigma + map_error * map_error;
        let height = share / variance.sqrt();
        density += height * libm::exp(-0.5 * offset * offset / variance);
        peak += height;
    }
    libm::log(density / peak)
}

/// The scale of a receiver's occasional wide errors.
pub(super) fn wide_sigma(sigma: f64) -> f64 {
    let (_, growth, widest) = WIDE_ERRORS;
    sigma * (1.0 + growth * sigma).min(widest)
}

fn whole_error() -> [f64; 2] {
    [0, 1].map(|index| hypot(VELOCITY_JITTER[index], VELOCITY_DRIFT[index]))
}

/// The share that is left after `dt` of something with this memory.
pub(super) fn fade(dt: f64, memory: f64) -> f64 {
    let ratio = dt / memory;
    1.0 / (1.0 + ratio + ratio * ratio / 2.0)
}

pub(super) fn hypot(one: f64, other: f64) -> f64 {
    (one * one + other * other).sqrt()
}
