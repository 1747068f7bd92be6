//! One approach to one mark.

use super::{Advice, Arrival, Cab, Situation, Target};
use crate::stop::{Approach, Controller, SignRange, Vehicle};
use crate::train::Mode;
use crate::units::{Acceleration, Metres, Seconds, Speed, Timestamp};
use crate::yard::Yard;

/// From advice on the screen to the handle, for a driver who is waiting for it.
const REACTION: Seconds = Seconds(1.0);
/// The steps in which a driver is told how hard to brake.
pub const NOTCHES: u8 = 5;
/// Wheels or a camera that are silent for this long have gone.
const SILENCE: Seconds = Seconds(1.5);
const GNSS_SPEED_SIGMA: Speed = Speed(0.15);
/// A stand this long and this near to the mark is the stop.
const SETTLED: Seconds = Seconds(1.0);
const NEAR: Metres = Metres(5.0);
const CREEP: Speed = Speed(0.3);
/// This far past the mark, the driver did not mean to stop.
const PASSED: Metres = Metres(15.0);

#[derive(Debug, Clone)]
pub(super) struct GuidedStop {
    pub target: Target,
    controller: Controller,
    cars: Option<(u32, Mode)>,
    full_brake: Acceleration,
    gradient: f64,
    clock: Timestamp,
    /// When the place, and when the speed or a range, was last measured.
    placed: Timestamp,
    sensed: Option<Timestamp>,
    sighted: Option<Timestamp>,
    /// Until the brake is first used or called for, the driver is taken to hold the speed.
    has_braked: bool,
    moved: Timestamp,
    has_arrived: bool,
}

impl GuidedStop {
    pub fn new(
        yard: &Yard,
        target: Target,
        approach: Approach,
        vehicle: Vehicle,
        situation: &Situation,
        now: Timestamp,
    ) -> Self {
        let vehicle = Vehicle {
            notches: Some(NOTCHES),
            reaction: REACTION,
            ..vehicle
        };
        let mut controller = Controller::new(approach, vehicle);
        controller.limit_curve(target.steepest_curve(yard, situation, &vehicle));
        controller.ground_speed(situation.speed, GNSS_SPEED_SIGMA);
        controller.set_powered(true);
        Self {
            target,
            controller,
            cars: situation.cars,
            full_brake: vehicle.full_brake,
            gradient: situation.gradient,
            clock: now,
            placed: situation.measured,
            sensed: None,
            sighted: None,
            has_braked: false,
            moved: now,
            has_arrived: false,
        }
    }

    /// Whether the train is no faster than its curve allows, given how unsure its place is.
    pub fn is_on_curve(&self, situation: &Situation) -> bool {
        let to_go = self.controller.to_go() + situation.error;
        situation.speed <= self.controller.curve().speed(to_go) + GNSS_SPEED_SIGMA * 2.0
    }

    /// `age` is how much longer than usual the reading took to come.
    pub fn handle_cab(&mut self, yard: &Yard, cab: &Cab, age: Seconds, now: Timestamp) {
        self.advance(now);
        if let Some(demand) = cab.demand {
            self.controller.demand_made(demand);
            self.note_demand(demand);
        }
        if let Some(speed) = cab.speed {
            self.controller.wheel_speed(speed);
            self.sensed = Some(now);
        }
        let mut beacons = self.target.beacons(yard);
        if let Some((_, at)) = cab
            .beacon
            .and_then(|id| beacons.find(|(known, _)| *known == id))
        {
            let speed = self.controller.speed();
            let error = Metres(0.05) + speed * Seconds(0.05);
            self.controller.beacon(at - speed * age, error);
        }
    }

    /// The range is to whichever sign it fits best.
    pub fn handle_range(&mut self, range: Metres, error: Metres, age: Seconds, now: Timestamp) {
        self.advance(now);
        let range = range - self.controller.speed() * age;
        let signs = self.target.signs.iter().copied();
        let sign = signs.min_by_key(|sign| (*sign + range - self.controller.to_go()).abs());
        if sign.is_some_and(|sign| self.controller.sighting(SignRange { sign, range, error })) {
            (self.sensed, self.sighted) = (Some(now), Some(now));
        }
    }

    /// `None` once the train is no longer making this stop.
    pub fn step(
        &mut self,
        yard: &Yard,
        situation: &Situation,
        now: Timestamp,
    ) -> Option<(Advice, Option<Arrival>)> {
        self.advance(now);
        let turned_back = self.target.to_go(yard.turned(situation.position)).is_some();
        // The antenna leaves the route on the way in only if the train turns off, or tows its car.
        let turned_off =
            self.target.to_go(situation.position).is_none() && self.controller.to_go() > PASSED;
        // Cars may be dropped the moment that they stand, and that stop has still to be told.
        let is_settling = !self.has_arrived
            && self.controller.speed() < CREEP
            && self.controller.to_go().abs() <= NEAR;
        if turned_back
            || turned_off
            || (situation.cars != self.cars && !is_settling)
            || self.controller.to_go() < -PASSED
        {
            return None;
        }
        self.follow(situation, now);
        let guidance = self.controller.guide();
        if !self.controller.is_watching() {
            self.note_demand(guidance.brake);
        }
        if guidance.speed > Speed(0.08) {
            (self.moved, self.has_arrived) = (now, false);
        }
        let stands = now - self.moved >= SETTLED && guidance.to_go.abs() <= NEAR;
        let is_news = stands && !std::mem::replace(&mut self.has_arrived, true);
        let stop = &self.target.stop;
        let advice = Advice {
            name: stop.name.as_ref().unwrap_or(&stop.id).clone(),
            tolerance: stop.tolerance_m,
            notch: (guidance.brake / self.full_brake * f64::from(NOTCHES)).round() as u8,
            brake_in: self.controller.brake_in(),
            sees_sign: self.sighted.is_some_and(|at| now - at < SILENCE),
            has_arrived: stands,
            guidance,
        };
        let arrival = is_news.then(|| Arrival {
            time: now,
            mark: stop.id.clone(),
            error_m: -guidance.to_go,
            accuracy_m: advice.accuracy(),
        });
        Some((advice, arrival))
    }

    fn follow(&mut self, situation: &Situation, now: Timestamp) {
        let change = situation.gradient - std::mem::replace(&mut self.gradient, situation.gradient);
        self.controller.change_gradient(change);
        let age = now - situation.measured;
        if std::mem::replace(&mut self.placed, situation.measured) == situation.measured
            || age > SILENCE
        {
            return;
        }
        if self.sensed.is_none_or(|at| now - at > SILENCE) {
            self.controller
                .ground_speed(situation.speed, GNSS_SPEED_SIGMA);
        }
        if let Some(to_go) = self.target.to_go(situation.position) {
            self.controller
                .fix(to_go - situation.speed * age, situation.error);
        }
    }

    fn note_demand(&mut self, demand: Acceleration) {
        self.has_braked |= demand > Acceleration::ZERO;
        self.controller.set_powered(!self.has_braked);
    }

    fn advance(&mut self, now: Timestamp) {
        self.controller.advance(now - self.clock);
        self.clock = now;
    }
}
