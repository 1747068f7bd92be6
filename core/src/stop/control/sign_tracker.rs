//! Tells the sign from other things of its colour, by where odometry says that it can be.

use super::estimate::{Estimate, ODOMETRY_SIGMA};
use crate::units::{Metres, Seconds, Speed};

/// Ranges in agreement that it takes to move the train's place.
const RANGES_TO_ACCEPT: u32 = 3;
/// After this many, nothing that disagrees by more than odometry can drift is heard again.
const RANGES_TO_CONFIRM: u32 = 30;
const SLACK: Metres = Metres(0.3);

/// One range to a sign.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SignRange {
    /// The distance to go when the range to this sign is zero.
    pub sign: Metres,
    /// The measured distance to the sign.
    pub range: Metres,
    /// One sigma.
    pub error: Metres,
}

impl SignRange {
    /// From a camera of unknown accuracy at 52 frames a second, whose ranges read short by up to
    /// the run in one frame.
    pub fn typical(sign: Metres, range: Metres, speed: Speed) -> Self {
        let half_frame = speed * Seconds(0.5 / 52.0);
        Self {
            sign,
            range: range + half_frame,
            error: Metres(0.03) + range.abs() * 0.01 + half_frame,
        }
    }
}

#[derive(Debug, Clone)]
pub(super) struct SignTracker {
    /// The distance to go by odometry alone, since the last place that was beyond doubt.
    reckoned: Metres,
    /// One sigma of that.
    drift: Metres,
    /// The sign being followed, and the sightings that bear it out.
    followed: Option<(Metres, u32)>,
    /// Ranges that agree with each other and not with the estimate: by how much, and how many.
    rival: Option<(Metres, u32)>,
}

impl SignTracker {
    pub fn starting_from(estimate: &Estimate) -> Self {
        Self {
            reckoned: estimate.to_go(),
            drift: estimate.error(),
            followed: None,
            rival: None,
        }
    }

    pub fn travel(&mut self, run: Metres) {
        self.reckoned -= run;
        self.drift += run.abs() * ODOMETRY_SIGMA;
    }

    /// Corrects `estimate` if the sighting is believed, and says whether it was.
    pub fn weigh(&mut self, sighting: SignRange, estimate: &mut Estimate) -> bool {
        let to_go = sighting.sign + sighting.range;
        let surprise = to_go - estimate.to_go();
        let noise = sighting.error * 5.0 + SLACK;
        let fits = surprise.abs() <= noise + farthest(estimate.error());
        let support = match self.followed {
            Some((sign, support)) if sign == sighting.sign => support,
            _ => 0,
        };
        let support = if support > 0 && fits {
            support + 1
        } else {
            let possible = fits || (to_go - self.reckoned).abs() <= farthest(self.drift) + noise;
            let needed = (support + 1).clamp(RANGES_TO_ACCEPT, RANGES_TO_CONFIRM);
            if !possible || self.count_outlier(surprise, noise) < needed {
                return false;
            }
            if !fits {
                estimate.doubt_place(surprise);
            }
            needed
        };
        estimate.observe_place(to_go, sighting.error);
        if support >= RANGES_TO_CONFIRM {
            *self = Self::starting_from(estimate);
        }
        self.followed = Some((sighting.sign, support.min(RANGES_TO_CONFIRM)));
        self.rival = None;
        true
    }

    fn count_outlier(&mut self, surprise: Metres, noise: Metres) -> u32 {
        let count = match self.rival {
            Some((earlier, count)) if (surprise - earlier).abs() <= noise => count + 1,
            _ => 1,
        };
        self.rival = Some((surprise, count));
        count
    }
}

/// The most that a place with this sigma can be out. A short slide counts for much in a short run,
/// and for little in a long one.
fn farthest(sigma: Metres) -> Metres {
    (sigma * 5.0).min(sigma * 2.1 + Metres(3.0))
}
