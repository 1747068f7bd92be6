//! Cuts a locomotive's stream of readings into stops.

use super::Sample;
use crate::units::Seconds;

/// Kept before the brake goes on, and waited for after it comes off.
const MARGIN: Seconds = Seconds(4.0);
/// Five minutes at ten a second. A longer application is fitted as far as this.
const MAX_SAMPLES: usize = 3000;

/// Holds one locomotive's samples, 3000 at most, until its stop is over.
#[derive(Debug, Clone, Default)]
pub struct Recorder {
    samples: Vec<Sample>,
    last_braked: Option<Seconds>,
}

impl Recorder {
    /// Gives the samples of a stop once it is over. A standing train has nothing more to teach.
    pub fn record(&mut self, sample: Sample, is_standing: bool) -> Option<Vec<Sample>> {
        let gap = self.samples.last().map(|last| sample.time - last.time);
        if gap.is_some_and(|gap| gap.abs() > MARGIN) {
            *self = Self::default();
        } else if gap.is_some_and(|gap| gap <= Seconds::ZERO) {
            return None;
        }
        if !is_standing {
            self.samples.push(sample);
            self.last_braked = sample
                .is_braked()
                .then_some(sample.time)
                .or(self.last_braked);
        }
        let Some(last_braked) = self.last_braked else {
            self.samples.retain(|old| sample.time - old.time <= MARGIN);
            self.samples
                .drain(..self.samples.len().saturating_sub(MAX_SAMPLES / 2));
            return None;
        };
        let is_over =
            is_standing || sample.time - last_braked > MARGIN || self.samples.len() >= MAX_SAMPLES;
        is_over.then(|| std::mem::take(self).samples)
    }
}
