//! The target curve, and the feedback that brings a train onto it.

use super::estimate::Forecast;
use crate::units::{Acceleration, Metres, Seconds, Speed};

/// How far from coasting toward full brake the curve lies. The rest is kept in reserve.
const MAIN_SHARE: f64 = 0.62;
/// The same at the mark, where a gentle arrival makes a late brake cost little.
const FINAL_SHARE: f64 = 0.3;
/// The one gives way to the other over this many dead times, which leaves time to correct.
const EASING_DEAD_TIMES: f64 = 6.0;
const SHORTEST_EASING: Metres = Metres(2.0);
/// Downhill most of the brake goes on the gradient, so this share of it is kept back as well.
const RESERVE: f64 = 0.3;
/// A curve is drawn even for a train that cannot be stopped, so that it calls for full brake.
const MIN_DECELERATION: Acceleration = Acceleration(0.002);

/// The speed that a train should have at each distance from the mark.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Curve {
    main: Acceleration,
    last: Acceleration,
    easing: Metres,
}

impl Curve {
    /// For a train that slows by `coasting` with no brake and by `full` with all of it.
    pub(super) fn new(coasting: Acceleration, full: Acceleration, dead_time: Seconds) -> Self {
        let least = coasting.max(Acceleration::ZERO);
        let most = (full - (full - coasting) * RESERVE).max(full * 0.15);
        let at = |share| {
            (least + (full - least) * share)
                .min(most)
                .max(MIN_DECELERATION)
        };
        let last = at(FINAL_SHARE);
        let easing_speed = last * (dead_time * EASING_DEAD_TIMES);
        Self {
            main: at(MAIN_SHARE),
            last,
            easing: easing_speed.distance_to_stop(last).max(SHORTEST_EASING),
        }
    }

    /// The same curve, but nowhere steeper than `limit` unless its last metres already are.
    pub(super) fn no_steeper_than(self, limit: Acceleration) -> Self {
        Self {
            main: self.main.min(limit).max(self.last),
            ..self
        }
    }

    /// The speed to have with this far to go. It is zero at and past the mark.
    pub fn speed(&self, to_go: Metres) -> Speed {
        let to_go = to_go.max(Metres::ZERO);
        let eased = (self.main - self.last).0 * self.easing.0 * self.progress(to_go);
        Speed((2.0 * (self.main.0 * to_go.0 - eased)).max(0.0).sqrt())
    }

    /// No less than the run that the curve takes from `speed`.
    pub(super) fn run_out(&self, speed: Speed) -> Metres {
        speed
            .distance_to_stop(self.last)
            .min(speed.distance_to_stop(self.main) + self.easing)
    }

    /// The deceleration that brings the train onto the curve to a mark `to_go` ahead of it now.
    pub(super) fn follow(&self, to_go: Metres, forecast: Forecast) -> Acceleration {
        self.steer(to_go, forecast, 1.0)
    }

    /// The deceleration that holds the train at the speed from which it could follow the curve.
    pub(super) fn hold(&self, to_go: Metres, forecast: Forecast) -> Acceleration {
        self.steer(to_go, forecast, 0.0)
    }

    fn steer(&self, to_go: Metres, forecast: Forecast, feed_forward: f64) -> Acceleration {
        let left = to_go - forecast.run;
        let target = self.speed(left);
        if target <= Speed::ZERO {
            return Acceleration::INFINITY;
        }
        let progress = self.progress(left);
        let slope = self.last + (self.main - self.last) * (progress * (2.0 - progress));
        let ratio = forecast.speed / target;
        // Stiff feedback in the last seconds would ring on any error in the dead time.
        let stiffness = ((target / slope).0 / 3.0).clamp(1.5, 5.0);
        slope * (feed_forward + stiffness * (ratio * ratio - 1.0))
    }

    /// From 0 at the mark toward 1 far from it.
    fn progress(&self, to_go: Metres) -> f64 {
        to_go / (to_go + self.easing)
    }
}
