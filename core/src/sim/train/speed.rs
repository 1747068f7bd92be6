//! How fast a train goes: what its driver wants, as far as engine, brakes and rail allow.

use super::stopping::Stopping;
use super::{Task, Train};
use crate::sim::STEP;
use crate::units::{Acceleration, Metres, Speed, Timestamp};
use crate::yard::{RailCondition, Yard};

/// The share of the full brake that a driver plans an ordinary stop with.
const SERVICE_BRAKE: f64 = 0.5;

/// A driver who stands shorter than this of a mark draws up to it.
const NEAR_ENOUGH: Metres = Metres(0.3);

impl Train {
    /// From now on, the stopping controller ends each run that ends at a stop mark.
    pub fn guide_to_marks(&mut self) {
        self.is_guided = true;
    }

    /// `None` unless the stopping controller is making this stop. A warning takes it away.
    pub(super) fn speed_to_mark(&mut self, yard: &Yard, rail: RailCondition) -> Option<Speed> {
        let is_free = self.is_guided && !self.is_warned() && !self.is_standing();
        let (Some(Task::Run { stop_at, .. }), true) = (self.task, is_free) else {
            self.stopping = None;
            return None;
        };
        let left = stop_at - self.nose();
        if self.stopping.is_none() {
            self.stopping = Stopping::begin(yard, self, left, rail, self.brake_factor);
        }
        let speed = self.stopping.as_mut()?.step();
        self.task
            .take_if(|_| speed == Speed::ZERO && left <= NEAR_ENOUGH);
        Some(speed)
    }

    pub(super) fn next_speed(&mut self, yard: &Yard, rail: RailCondition, now: Timestamp) -> Speed {
        let braking_for = self.driver.braking_for(now - STEP, self.is_standing());
        if self.is_standing() && (braking_for.is_some() || self.cruising_speed().is_none()) {
            return Speed::ZERO;
        }
        let middle = self.path.position(yard, (self.nose() + self.tail()) / 2.0);
        let grip = self.makeup.brakes.deceleration(rail, 0.0) * self.brake_factor;
        let slope = Acceleration::GRAVITY * yard.gradient(middle.heading());
        let slowest = (self.speed - (grip + slope) * STEP).max(Speed::ZERO);
        let power = (yard.file().fleet.accel_ms2 * self.power_factor).min(grip);
        let wanted = self.wanted_speed(yard, (grip + slope).min(grip) * SERVICE_BRAKE);
        let wanted = match braking_for {
            None => wanted.min(self.speed + power * STEP),
            Some(span) if span < self.makeup.brakes.delay => wanted.min(self.speed),
            Some(_) => Speed::ZERO,
        };
        wanted.max(slowest)
    }

    /// The most from which `service` braking meets the stop and every speed limit on the way.
    fn wanted_speed(&self, yard: &Yard, service: Acceleration) -> Speed {
        let Some(Task::Run { stop_at, speed }) = self.task else {
            return Speed::ZERO;
        };
        let service = service.max(Acceleration(0.01));
        let nose = self.nose() + self.speed * STEP;
        let slowing_to = |limit: Speed, at: Metres| {
            let room = (at - nose).max(Metres::ZERO);
            Speed((limit.0 * limit.0 + 2.0 * service.0 * room.0).sqrt())
        };
        let in_sight = nose + speed.distance_to_stop(service);
        let stages = self.path.between(self.tail(), in_sight).iter();
        let limits = stages.filter_map(|stage| {
            let limit = yard[stage.heading.zone()].speed_limit?;
            Some(slowing_to(limit, stage.start))
        });
        limits.fold(speed.min(slowing_to(Speed::ZERO, stop_at)), Speed::min)
    }
}
