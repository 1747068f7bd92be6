//! How hard to brake, and whether that will do.

use super::estimate::Forecast;
use super::{Controller, Curve, Landmark, Trouble};
use crate::units::{Acceleration, Metres, Seconds, Speed};

/// The mark is taken to lie between this many sigmas nearer than reckoned...
const NEAR_SIGMAS: f64 = 2.6;
/// ...and this many farther. Fewer, because a train that misses its sign runs on so far.
const FAR_SIGMAS: f64 = 2.05;
/// From a landmark's coming into view to its being believed.
const RECOGNITION: Seconds = Seconds(0.3);
/// The least speed at which to look for a landmark.
const CREEP: Speed = Speed(1.0);

impl Controller {
    /// The run after which the awaited landmark must have been met; negative once it is overdue.
    fn search_left(&self, to_go: Metres) -> Option<Metres> {
        let farthest = to_go + self.estimate.error() * FAR_SIGMAS;
        let recognition = self.estimate.speed() * RECOGNITION + self.tolerance;
        Some(farthest + recognition - self.landmark?.due)
    }

    pub(super) fn wanted(&self, curve: &Curve, to_go: Metres, forecast: Forecast) -> Acceleration {
        let short_of_mark = to_go - self.estimate.error();
        let aim = match (self.landmark, self.search_left(to_go)) {
            (Some(Landmark { due, .. }), Some(left)) if left > Metres::ZERO => {
                let deceleration = self.while_searching(curve, to_go, forecast, due, left);
                return self.estimate.demand_for(deceleration);
            }
            (Some(_), _) => short_of_mark,
            (None, _) => to_go,
        };
        if forecast.speed > Speed::ZERO {
            self.estimate.demand_for(curve.follow(aim, forecast))
        } else if aim - forecast.run > self.tolerance {
            Acceleration::ZERO
        } else if self.estimate.is_standing() {
            self.vehicle.full_brake
        } else {
            // The train will stand before a new demand can act.
            self.demand.max(self.vehicle.full_brake * 0.3)
        }
    }

    /// Until the last landmark is met the mark is no nearer than `due`, whatever odometry says.
    fn while_searching(
        &self,
        curve: &Curve,
        to_go: Metres,
        forecast: Forecast,
        due: Metres,
        left: Metres,
    ) -> Acceleration {
        let error = self.estimate.error();
        let nearest = to_go - error * NEAR_SIGMAS;
        let unseen = due - forecast.speed * RECOGNITION;
        let cautious = if nearest > unseen {
            curve.follow(nearest, forecast)
        } else {
            curve.hold(unseen, forecast)
        };
        let needed = |mark: Metres| {
            let run = (mark - forecast.run).max(Metres(0.001));
            forecast.speed / (run / forecast.speed) / 2.0
        };
        let may_fall_short = needed(due + left) < self.coasting() * 1.15;
        let may_overrun = needed(nearest.max(unseen)) > self.full() * 0.85;
        if may_fall_short && !may_overrun {
            return Acceleration::ZERO;
        }
        // Should the landmark never come, the train is slow by the time that this is certain.
        let creep = CREEP + Speed((2.0 * self.coasting().0.max(0.0) * due.0.max(0.0)).sqrt() / 2.0);
        let give_up = left + curve.run_out(creep) + creep * self.estimate.delay();
        cautious.max(curve.follow(give_up.max(to_go), forecast))
    }

    pub(super) fn predict_trouble(&self, forecast: Forecast) -> Option<Trouble> {
        let left = self.to_go() - forecast.run;
        let doubt = self.tolerance + self.estimate.error();
        let run_at = |deceleration: Acceleration| match deceleration > Acceleration::ZERO {
            true => forecast.speed.distance_to_stop(deceleration),
            false => Metres::INFINITY,
        };
        if self
            .search_left(self.to_go())
            .is_some_and(|left| left <= Metres::ZERO)
        {
            Some(Trouble::SignNotSeen)
        } else if run_at(self.full()) > left + doubt {
            Some(Trouble::CannotStop)
        } else if run_at(self.coasting()) < left - doubt && !self.estimate.powered {
            Some(Trouble::FallsShort)
        } else {
            None
        }
    }
}
