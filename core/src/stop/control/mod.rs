//! The stopping controller. It can only brake, so speed once lost is lost for good: it must be
//! slow enough for the nearest place where the mark may be, and fast enough for the farthest.

mod curve;
mod demands;
mod estimate;
mod kalman;
mod law;
mod sign_tracker;
#[cfg(test)]
mod tests;
mod vehicle;

use serde::{Deserialize, Serialize};

pub use self::curve::Curve;
use self::estimate::Estimate;
pub use self::sign_tracker::SignRange;
use self::sign_tracker::SignTracker;
pub use self::vehicle::{Approach, Landmark, Vehicle};
use crate::units::{Acceleration, Metres, Seconds, Speed};

/// A longer silence is bridged as if it had lasted this long.
const LONGEST_GAP: Seconds = Seconds(60.0);
const HANDLE_MAX_AGE: Seconds = Seconds(1.5);
/// Trouble is announced, and withdrawn, once it has looked so for this long.
const TROUBLE_DEBOUNCE: Seconds = Seconds(0.5);

/// Why a stop will not be on its mark.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[serde(rename_all = "snake_case")]
pub enum Trouble {
    /// The train will overrun the mark.
    #[error("the train cannot stop by the mark, even at full brake")]
    CannotStop,
    /// The train will stop before the mark.
    #[error("the train will stand short of the mark, even with the brake off")]
    FallsShort,
    /// The last sign did not come into view, so the stop will be less exact.
    #[error("the sign was not seen where it had to be, so the train stops by odometry")]
    SignNotSeen,
}

/// The controller's output at one instant.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Guidance {
    /// The deceleration to demand now.
    pub brake: Acceleration,
    /// Negative past the mark.
    pub to_go: Metres,
    /// One sigma of `to_go`.
    pub error: Metres,
    /// As the controller estimates it.
    pub speed: Speed,
    /// The speeds that it aims for on the way to the mark.
    pub curve: Curve,
    /// Whether the train has come to a stand.
    pub standing: bool,
    /// `None` while the stop is expected to be on its mark.
    pub trouble: Option<Trouble>,
}

/// Call [`advance`](Self::advance), then tell it what was measured, then ask it to
/// [`guide`](Self::guide).
#[derive(Debug, Clone)]
pub struct Controller {
    vehicle: Vehicle,
    tolerance: Metres,
    steepest: Acceleration,
    estimate: Estimate,
    sightings: SignTracker,
    /// Cleared once the landmark has been met.
    landmark: Option<Landmark>,
    demand: Acceleration,
    since_guided: Seconds,
    /// Since the brake handle was last reported.
    since_watched: Seconds,
    trouble: Option<Trouble>,
    /// For how long things have looked otherwise than `trouble` says.
    doubted: Seconds,
}

impl Controller {
    /// Starts one stop, with the brake off.
    pub fn new(approach: Approach, vehicle: Vehicle) -> Self {
        let estimate = Estimate::new(&approach, &vehicle);
        Self {
            vehicle,
            tolerance: approach.tolerance,
            steepest: Acceleration::INFINITY,
            sightings: SignTracker::starting_from(&estimate),
            estimate,
            landmark: approach.landmark,
            demand: Acceleration::ZERO,
            since_guided: Seconds(0.1),
            since_watched: Seconds::INFINITY,
            trouble: None,
            doubted: Seconds::ZERO,
        }
    }

    /// Has the train brake earlier and no harder than `steepest`, where there is little room to overrun.
    pub fn limit_curve(&mut self, steepest: Acceleration) {
        self.steepest = steepest;
    }

    /// Lets time pass. Call it before giving the readings of the new instant.
    pub fn advance(&mut self, span: Seconds) {
        let span = span.clamp(Seconds::ZERO, LONGEST_GAP);
        let before = self.estimate.to_go();
        self.estimate.advance(span);
        self.sightings.travel(before - self.estimate.to_go());
        self.since_guided += span;
        self.since_watched += span;
    }

    /// The estimated distance to the mark; negative past it.
    pub fn to_go(&self) -> Metres {
        self.estimate.to_go()
    }

    /// As the controller estimates it.
    pub fn speed(&self) -> Speed {
        self.estimate.speed()
    }

    /// Takes a reading of the wheels.
    pub fn wheel_speed(&mut self, speed: Speed) {
        self.estimate.observe_wheels(speed);
    }

    /// A speed that does not come from the wheels, such as a GNSS receiver's.
    pub fn ground_speed(&mut self, speed: Speed, error: Speed) {
        self.estimate.observe_ground_speed(speed, error);
    }

    /// Whether the locomotive is pulling.
    pub fn set_powered(&mut self, powered: bool) {
        self.estimate.powered = powered;
    }

    /// The train has come onto track that rises by `change` more per metre.
    pub fn change_gradient(&mut self, change: f64) {
        self.estimate.add_drag(Acceleration::GRAVITY * change);
    }

    /// Says whether the sighting was believed.
    pub fn sighting(&mut self, sighting: SignRange) -> bool {
        let believed = self.sightings.weigh(sighting, &mut self.estimate);
        if believed {
            self.met_landmark(sighting.sign);
        }
        believed
    }

    /// A beacon names itself, so it is believed wherever odometry had put the train.
    pub fn beacon(&mut self, to_go: Metres, error: Metres) {
        let surprise = to_go - self.to_go();
        if surprise.abs() > (self.estimate.error() + error) * 4.0 {
            self.estimate.doubt_place(surprise);
        }
        self.estimate.observe_place(to_go, error);
        self.sightings = SignTracker::starting_from(&self.estimate);
        self.met_landmark(to_go);
    }

    /// A GNSS fix errs the same way for many seconds, so fixes are not averaged: one counts only
    /// if it is better than what is known already.
    pub fn fix(&mut self, to_go: Metres, error: Metres) {
        let known = self.estimate.error();
        if error < known && (to_go - self.to_go()).abs() <= (known + error) * 4.0 {
            self.estimate.observe_place(to_go, error);
            self.estimate.doubt_place(error * 0.7);
        }
    }

    /// Decides the demand, and takes it that the brake is given it unless the handle is reported.
    pub fn guide(&mut self) -> Guidance {
        let forecast = self.estimate.forecast();
        let curve = self.curve();
        let span = std::mem::take(&mut self.since_guided);
        let wanted = self.wanted(&curve, self.to_go(), forecast);
        self.demand = self.vehicle.next_demand(self.demand, wanted, span);
        if !self.is_watching() {
            self.estimate.record_advice(self.demand);
        }
        self.announce(self.predict_trouble(forecast), span);
        Guidance {
            brake: self.demand,
            to_go: self.to_go(),
            error: self.estimate.error(),
            speed: self.estimate.speed(),
            curve,
            standing: self.estimate.is_standing(),
            trouble: self.trouble,
        }
    }

    /// What the brake was really given, where a driver decides.
    pub fn demand_made(&mut self, demand: Acceleration) {
        self.estimate.record_demand(demand);
        self.since_watched = Seconds::ZERO;
    }

    /// Whether the handle is being reported.
    pub fn is_watching(&self) -> bool {
        self.since_watched < HANDLE_MAX_AGE
    }

    /// About how far the train runs before the brake is next wanted; `None` while it is on.
    pub fn brake_in(&self) -> Option<Metres> {
        let (curve, forecast) = (self.curve(), self.estimate.forecast());
        let brakes_after = |run: &Metres| {
            let wanted = self.wanted(&curve, self.to_go() - *run, forecast);
            self.vehicle
                .next_demand(Acceleration::ZERO, wanted, Seconds(1.0))
                > Acceleration::ZERO
        };
        let is_rolling = self.demand == Acceleration::ZERO && forecast.speed > Speed::ZERO;
        let mut runs = (0..=100).map(|percent| self.to_go() * (f64::from(percent) / 100.0));
        is_rolling.then(|| runs.find(brakes_after))?
    }

    /// The speeds that it aims for on the way to the mark.
    pub fn curve(&self) -> Curve {
        Curve::new(self.coasting(), self.full(), self.estimate.delay())
            .no_steeper_than(self.steepest)
    }

    fn met_landmark(&mut self, at: Metres) {
        self.landmark = self.landmark.filter(|last| at > last.at + Metres(0.01));
    }

    fn coasting(&self) -> Acceleration {
        self.estimate.deceleration(Acceleration::ZERO)
    }

    fn full(&self) -> Acceleration {
        self.estimate.deceleration(self.vehicle.full_brake)
    }

    fn announce(&mut self, trouble: Option<Trouble>, span: Seconds) {
        self.doubted += span;
        // Drag takes some seconds to learn, and a stop short of the mark harms nothing.
        let patience = match trouble {
            Some(Trouble::FallsShort) if !self.estimate.is_standing() => TROUBLE_DEBOUNCE * 6.0,
            _ => TROUBLE_DEBOUNCE,
        };
        if trouble == self.trouble || self.doubted >= patience {
            self.trouble = trouble;
            self.doubted = Seconds::ZERO;
        }
    }
}
