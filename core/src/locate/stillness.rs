//! What a receiver's speed reads while its locomotive seems to stand, and so what is more than noise.

use serde::{Deserialize, Serialize};

use crate::units::Seconds;

const MEMORY: Seconds = Seconds(20.0);
/// A reading this many sigma above the usual ones is not noise.
const STIRRING_SIGMAS: f64 = 3.5;
/// A second one takes less, since the first has widened the spread.
const CONFIRMING_SIGMAS: f64 = 3.0;
/// None is taken for a stir under this, in m/s, however quiet the receiver.
const SLOWEST_STIR: f64 = 0.15;
/// The speed of a standing receiver scatters by over half its mean. A creep is steadier than this.
const STEADY: f64 = 0.4;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) struct Stillness {
    mean: f64,
    variance: f64,
    /// For how long it has been listened to, up to [`MEMORY`].
    heard_for: Seconds,
    /// Whether the last reading was more than noise.
    is_stirring: bool,
    /// And the one before it.
    was_stirring: bool,
}

impl Default for Stillness {
    /// An ordinary receiver under the open sky, held loosely.
    fn default() -> Self {
        Self {
            mean: 0.06,
            variance: 0.035 * 0.035,
            heard_for: Seconds(3.0),
            is_stirring: false,
            was_stirring: false,
        }
    }
}

impl Stillness {
    pub fn is_sound(&self) -> bool {
        self.mean.is_finite() && self.variance.is_finite() && self.heard_for.is_within(1.0, 1e3)
    }

    pub fn is_stirring(&self) -> bool {
        self.is_stirring
    }

    /// Whether this reading makes two stirs in three, since noise may hide one reading of a start.
    pub fn is_start(&self, speed: f64) -> bool {
        (self.is_stirring || self.was_stirring) && speed > self.bar(CONFIRMING_SIGMAS)
    }

    pub fn forget_stirs(&mut self) {
        (self.is_stirring, self.was_stirring) = (false, false);
    }

    fn is_more_than_noise(&self, speed: f64) -> bool {
        speed > self.bar(STIRRING_SIGMAS)
    }

    fn bar(&self, sigmas: f64) -> f64 {
        (self.mean + sigmas * self.variance.sqrt()).max(SLOWEST_STIR)
    }

    /// Whether the readings are those of a creep that is too slow to count as a movement.
    pub fn is_creep(&self) -> bool {
        self.mean > SLOWEST_STIR && self.variance.sqrt() < STEADY * self.mean
    }

    pub fn hear(&mut self, speed: f64, dt: Seconds) {
        self.was_stirring = self.is_stirring;
        self.is_stirring = self.is_more_than_noise(speed);
        let dt = dt.min(Seconds(1.0));
        self.heard_for = (self.heard_for + dt).min(MEMORY);
        // The first readings of a start must not raise the bar for the next ones.
        let may_be_start = self.is_stirring != self.was_stirring;
        let weight = dt / self.heard_for * if may_be_start { 0.25 } else { 1.0 };
        let surprise = speed - self.mean;
        self.mean += weight * surprise;
        self.variance = (1.0 - weight) * (self.variance + weight * surprise * surprise);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn having_heard(speeds: [f64; 2]) -> Stillness {
        let mut stillness = Stillness::default();
        for speed in speeds.into_iter().cycle().take(200) {
            stillness.hear(speed, Seconds(1.0));
        }
        stillness
    }

    #[test]
    fn a_noisy_receiver_must_read_more_to_be_taken_to_stir() {
        let (quiet, noisy) = (having_heard([0.02, 0.04]), having_heard([0.05, 0.15]));
        assert!(quiet.is_more_than_noise(0.16) && !quiet.is_more_than_noise(0.14));
        assert!(noisy.is_more_than_noise(0.29) && !noisy.is_more_than_noise(0.26));
    }

    #[test]
    fn a_start_is_two_stirs_in_three_readings() {
        let histories = [[0.07, 0.26], [0.26, 0.16], [0.07, 0.16]];
        let starts = histories.map(|speeds| {
            let mut stillness = having_heard([0.035, 0.105]);
            for speed in speeds {
                stillness.hear(speed, Seconds(1.0));
            }
            stillness.is_start(0.23)
        });
        assert_eq!(starts, [true, true, false]);
    }

    #[test]
    fn a_creep_is_both_fast_enough_and_steady() {
        let readings = [[0.17, 0.19], [0.03, 0.33], [0.10, 0.11]];
        let creeps = readings.map(|speeds| having_heard(speeds).is_creep());
        assert_eq!(creeps, [true, false, false]);
    }
}
