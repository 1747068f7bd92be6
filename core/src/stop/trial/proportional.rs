//! Plain proportional control on a fixed curve, as in the thesis. It is kept for comparison.

use super::{Pilot, Reading, TICK, Trial};
use crate::stop::Trouble;
use crate::units::{Acceleration, Metres, Seconds, Speed};

/// The curve's share of full brake: 0.78 of 0.93 m/s².
const CURVE_SHARE: f64 = 0.84;
/// Demand for each m/s over the curve.
const GAIN_PER_S: f64 = 0.6;

pub(super) struct Proportional {
    to_go: Metres,
    full_brake: Acceleration,
    dead_time: Seconds,
    /// The demands still on their way to the wheels.
    pending: std::collections::VecDeque<Acceleration>,
}

impl Proportional {
    pub fn new(trial: &Trial) -> Self {
        let dead_time = trial.vehicle.dead_time;
        Self {
            to_go: trial.distance + trial.speed * TICK,
            full_brake: trial.vehicle.full_brake,
            dead_time,
            pending: vec![Acceleration::ZERO; (dead_time / TICK).round() as usize].into(),
        }
    }
}

impl Pilot for Proportional {
    fn answer(&mut self, reading: &Reading) -> (Acceleration, Option<Trouble>) {
        let measured = reading.wheels.unwrap_or_default();
        self.to_go = match reading.sighting {
            Some(sighting) => sighting.sign + sighting.range,
            None => self.to_go - measured * TICK,
        };
        let lost: Speed = self.pending.iter().map(|demand| *demand * TICK).sum();
        let speed = measured - lost;
        let left = self.to_go - (measured + speed) / 2.0 * self.dead_time;
        let curve = self.full_brake * CURVE_SHARE;
        let target = Speed((2.0 * curve.0 * left.0.max(0.0)).sqrt());
        let demand = curve + Acceleration((speed - target).0 * GAIN_PER_S);
        let demand = demand.clamp(Acceleration::ZERO, self.full_brake);
        self.pending.push_back(demand);
        self.pending.pop_front();
        (demand, None)
    }
}
