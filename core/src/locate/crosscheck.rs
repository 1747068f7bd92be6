//! Checks of one input against the others.

use serde::{Deserialize, Serialize};

use super::Motion;
use super::noise::{Noise, fade};
use super::tuning::*;
use crate::units::Timestamp;

/// An input's record of disagreeing with the others.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Trust {
    disagreed_s: f64,
    is_set_aside: bool,
}

impl Trust {
    pub fn is_set_aside(self) -> bool {
        self.is_set_aside
    }

    /// Whether it has disagreed for so long that only a real test can clear it.
    pub fn has_failed(self) -> bool {
        self.disagreed_s >= DISAGREEMENT[1]
    }

    pub fn record(&mut self, agrees: bool, dt: f64) {
        let change = if agrees { -dt } else { dt }.clamp(-1.0, 1.0);
        self.disagreed_s = (self.disagreed_s + change).clamp(0.0, DISAGREEMENT[1]);
        self.is_set_aside =
            self.disagreed_s >= DISAGREEMENT[0] || (self.is_set_aside && self.disagreed_s > 0.0);
    }

    pub fn set_aside(&mut self) {
        self.disagreed_s = self.disagreed_s.max(DISAGREEMENT[0]);
        self.is_set_aside = true;
    }
}

/// The receiver's speed, or the wheels'.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Speedometer {
    last: Option<(Timestamp, f64)>,
    pub is_withheld: bool,
    pub trust: Trust,
}

impl Speedometer {
    pub fn reading(&self, now: Timestamp) -> Option<f64> {
        fresh(self.last, now)
    }

    /// The seconds since its last reading.
    pub fn age(&self, now: Timestamp) -> f64 {
        self.last.map_or(f64::INFINITY, |(at, _)| (now - at).0)
    }

    pub fn usable(&self, now: Timestamp) -> Option<f64> {
        let is_usable = !self.is_withheld && !self.trust.is_set_aside();
        self.reading(now).filter(|_| is_usable)
    }

    /// A speed that has only just been set aside may yet be the right one.
    pub fn possible(&self, now: Timestamp) -> Option<f64> {
        let is_in_doubt = self.trust.is_set_aside() && !self.trust.has_failed();
        self.reading(now).filter(|_| is_in_doubt)
    }

    /// Takes a reading, which `is_suspect` beside the other inputs of the moment. `estimate` is the
    /// filter's speed and its sigma.
    pub fn hear(&mut self, time: Timestamp, speed: f64, is_suspect: bool, estimate: (f64, f64)) {
        // A second reading of one instant takes back what the first one cost.
        let since = self.last.map(|(before, _)| (time - before).0);
        let dt = since
            .filter(|dt| *dt > 0.0)
            .unwrap_or(f64::from(!is_suspect));
        let leaps = (self.reading(time)).is_some_and(|last| speed > last + LARGEST_SPEED_STEP[1]);
        (self.last, self.is_withheld) = (Some((time, speed)), is_suspect || leaps);
        let ((estimate, sigma), trust) = (estimate, &mut self.trust);
        let apart = (speed - estimate).abs();
        if is_suspect || (trust.is_set_aside() && apart > tolerance(estimate) + sigma) {
            trust.record(false, dt);
        } else if !trust.is_set_aside() || (estimate > CRAWL && apart < estimate / 3.0) {
            trust.record(true, dt);
        } else if estimate < CRAWL && !trust.has_failed() {
            // At a stand even a dead sensor agrees, so that counts for little.
            trust.record(true, dt * DISAGREEMENT[0] / DISAGREEMENT[1]);
        }
    }

    /// Takes a reading that no train could give.
    pub fn note_impossible_reading(&mut self) {
        self.last = None;
        self.trust.set_aside();
    }
}

/// How far two right speeds of about the same moment may differ.
pub(super) fn tolerance(speed: f64) -> f64 {
    CRAWL + SIGMAS * WHEEL_ERROR.1 * speed
}

pub(super) fn fresh<T>(reading: Option<(Timestamp, T)>, now: Timestamp) -> Option<T> {
    let reading = reading.filter(|(at, _)| now - *at <= Motion::MAX_AGE);
    reading.map(|(_, value)| value)
}

/// How much further the fixes have lately run than the speed says, leaving out their jumps.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct RunMismatch {
    /// Over a short time and a long one, up to the step before the last.
    sums: [f64; 2],
    /// The last two steps, as speeds, the latest first.
    rates: [f64; 2],
}

impl RunMismatch {
    /// Takes the gain of the fixes in one step. Returns by how much the velocity is out, once the
    /// gain is `patience` times what the receiver's errors could explain.
    pub fn add(&mut self, gain: f64, dt: f64, noise: &Noise, patience: f64) -> Option<f64> {
        let (rate, [last, before]) = (gain / dt, self.rates);
        self.rates = [rate, last];
        // A jump is one large step between two small ones, so the median leaves it out.
        let median = last.clamp(rate.min(before), rate.max(before));
        let largest = SIGMAS * noise.step_variance(dt).sqrt() / dt;
        let cleaned = |rate: f64| if rate.abs() > largest { median } else { rate } * dt;
        let scales = [(WANDER_TIME, noise.wander()), (ERROR_TIME, noise.sigma())];
        let mut found = None;
        for (sum, (memory, error)) in self.sums.iter_mut().zip(scales).rev() {
            *sum = *sum * fade(dt, memory) + cleaned(last);
            let total = *sum + cleaned(rate);
            if total.abs() > patience * RUN_MISMATCH.0.max(RUN_MISMATCH.1 * error) {
                let steady = (total / memory).abs();
                found = Some(steady.max(median * total.signum()).copysign(total));
            }
        }
        found.inspect(|_| *self = Self::default())
    }
}
