//! Where the train is, how fast it runs and how it answers its brake, learned as it goes.

use super::demands::Demands;
use super::kalman::Kalman;
use super::{Approach, Vehicle};
use crate::units::{Acceleration, Metres, Seconds, Speed};

const TO_GO: usize = 0;
/// As the wheels count it.
const SPEED: usize = 1;
/// True metres to one metre of the wheels.
const SCALE: usize = 2;
/// Running resistance and gradient together.
const DRAG: usize = 3;
/// Applied brakes give `GAIN * demand + OFFSET`.
const GAIN: usize = 4;
const OFFSET: usize = 5;
const DEAD_TIME: usize = 6;

/// One sigma of a wheel's circumference, as a share of it.
pub(super) const ODOMETRY_SIGMA: f64 = 0.01;
const LONGEST_STEP_S: f64 = 0.101;
/// A change of demand may take effect this much sooner or later than expected.
const TIMING_ERROR_S: f64 = 0.4;
/// Below this a brake holds rather than slows, and teaches nothing.
const STANDING_MS: f64 = 0.03;

#[derive(Debug, Clone)]
pub(super) struct Estimate {
    filter: Kalman<7>,
    demands: Demands,
    clock: f64,
    full_demand: f64,
    reaction: f64,
    wheels: WheelNoise,
    /// Under power the speed says nothing of drag or brakes.
    pub powered: bool,
}

/// The train at the moment when a demand made now begins to act.
#[derive(Debug, Clone, Copy)]
pub(super) struct Forecast {
    pub run: Metres,
    pub speed: Speed,
}

impl Estimate {
    pub fn new(approach: &Approach, vehicle: &Vehicle) -> Self {
        let full_demand = vehicle.full_brake.0;
        Self {
            filter: Kalman::new([
                (approach.distance.0, approach.error.0),
                (0.0, 30.0),
                (1.0, ODOMETRY_SIGMA),
                (vehicle.drag.0, 0.02),
                (1.0, 0.12),
                (vehicle.offset.0, 0.03 * full_demand),
                (vehicle.dead_time.0, 0.35),
            ]),
            demands: Demands::released(),
            clock: 0.0,
            full_demand,
            reaction: vehicle.reaction.0,
            wheels: WheelNoise::default(),
            powered: false,
        }
    }

    pub fn to_go(&self) -> Metres {
        Metres(self.filter.state[TO_GO])
    }

    /// One sigma.
    pub fn error(&self) -> Metres {
        Metres(self.filter.variance(TO_GO).sqrt())
    }

    pub fn speed(&self) -> Speed {
        Speed(self.filter.state[SPEED].max(0.0) * self.scale())
    }

    pub fn is_standing(&self) -> bool {
        self.speed().0 < STANDING_MS
    }

    /// From advice to its first effect.
    pub fn delay(&self) -> Seconds {
        Seconds(self.filter.state[DEAD_TIME] + self.reaction)
    }

    /// What the train does under a steady `demand`.
    pub fn deceleration(&self, demand: Acceleration) -> Acceleration {
        Acceleration(self.slowing(demand.0) * self.scale())
    }

    /// The demand that gives `deceleration`; zero where coasting gives as much.
    pub fn demand_for(&self, deceleration: Acceleration) -> Acceleration {
        let state = &self.filter.state;
        let from_brakes = deceleration.0 / self.scale() - state[DRAG];
        if from_brakes <= 0.0 {
            return Acceleration::ZERO;
        }
        Acceleration(((from_brakes - state[OFFSET]) / state[GAIN]).clamp(0.0, self.full_demand))
    }

    pub fn forecast(&self) -> Forecast {
        let (mut run, mut speed) = (0.0, self.filter.state[SPEED].max(0.0));
        let felt_until = self.clock - self.filter.state[DEAD_TIME];
        for (span, demand) in self.demands.between(felt_until, self.clock + self.reaction) {
            let slowing = self.slowing(demand);
            let stops = slowing * span > speed;
            let span = if stops { speed / slowing } else { span };
            run += (speed - slowing * span / 2.0) * span;
            speed = if stops { 0.0 } else { speed - slowing * span };
        }
        Forecast {
            run: Metres(run * self.scale()),
            speed: Speed(speed * self.scale()),
        }
    }

    /// Takes it that the advice will be followed.
    pub fn record_advice(&mut self, demand: Acceleration) {
        self.demands.record(self.clock + self.reaction, demand.0);
    }

    pub fn record_demand(&mut self, demand: Acceleration) {
        self.demands.record(self.clock, demand.0);
    }

    pub fn add_drag(&mut self, change: Acceleration) {
        self.filter.state[DRAG] += change.0;
        self.filter.add_variance(DRAG, square(change.0));
    }

    pub fn advance(&mut self, span: Seconds) {
        let steps = (span.0 / LONGEST_STEP_S).ceil();
        for _ in 0..steps as usize {
            let step = span.0 / steps;
            self.roll(step / 2.0);
            self.slow(step);
            self.roll(step / 2.0);
            self.clock += step;
        }
    }

    pub fn observe_wheels(&mut self, speed: Speed) {
        let sigma = self.wheels.sigma_with(speed.0);
        self.observe(SPEED, speed.0, sigma);
    }

    pub fn observe_ground_speed(&mut self, speed: Speed, sigma: Speed) {
        self.observe(SPEED, speed.0 / self.scale(), sigma.0.max(0.01));
    }

    pub fn observe_place(&mut self, to_go: Metres, sigma: Metres) {
        self.observe(TO_GO, to_go.0, sigma.0.max(0.005));
    }

    /// Admits that the place may be out by `doubt`, for reasons that say nothing of the wheels.
    pub fn doubt_place(&mut self, doubt: Metres) {
        self.filter.add_variance(TO_GO, square(doubt.0));
    }

    fn observe(&mut self, index: usize, value: f64, sigma: f64) {
        self.filter.observe(index, value, sigma);
        let most_offset = 0.5 * self.full_demand;
        for (index, low, high) in [
            (SCALE, 0.9, 1.1),
            (GAIN, 0.3, 2.5),
            (OFFSET, -most_offset, most_offset),
            (DEAD_TIME, 0.0, Vehicle::LONGEST_DEAD_TIME.0),
        ] {
            self.filter.state[index] = self.filter.state[index].clamp(low, high);
        }
    }

    fn scale(&self) -> f64 {
        self.filter.state[SCALE]
    }

    fn slowing(&self, demand: f64) -> f64 {
        let state = &self.filter.state;
        if demand > 0.0 {
            state[DRAG] + (state[GAIN] * demand + state[OFFSET]).max(0.0)
        } else {
            state[DRAG]
        }
    }

    fn roll(&mut self, span: f64) {
        let (run, scale) = (self.filter.state[SPEED].max(0.0) * span, self.scale());
        let slopes = [(SPEED, -scale * span), (SCALE, -run)];
        self.filter.shift(TO_GO, -scale * run, &slopes);
        // Wheels creep on the rail: a tenth of a metre in a hundred.
        self.filter.add_variance(TO_GO, 1e-4 * run);
    }

    fn slow(&mut self, span: f64) {
        let felt = self.clock - self.filter.state[DEAD_TIME];
        let (mut lost, mut demanded, mut applied) = (0.0, 0.0, 0.0);
        for (length, demand) in self.demands.between(felt, felt + span) {
            lost += self.slowing(demand) * length;
            demanded += demand * length;
            applied += if demand > 0.0 { length } else { 0.0 };
        }
        let speed = self.filter.state[SPEED];
        if self.powered || (lost > 0.0 && speed - lost < STANDING_MS) {
            let lost = if self.powered { 0.0 } else { lost.min(speed) };
            self.filter.state[SPEED] -= lost;
            self.filter.add_variance(SPEED, square(0.05) * span);
            return;
        }
        let [before, after] = [-TIMING_ERROR_S, TIMING_ERROR_S]
            .map(|shift| self.slowing(self.demands.at(felt + span / 2.0 + shift)));
        let change = (after - before) * span / (2.0 * TIMING_ERROR_S);
        let slopes = [
            (DRAG, -span),
            (GAIN, -demanded),
            (OFFSET, -applied),
            (DEAD_TIME, change),
        ];
        self.filter.shift(SPEED, -lost, &slopes);
        self.wander(span, applied, change.abs(), lost.abs());
    }

    /// How much the unknowns may have changed in one step.
    fn wander(&mut self, span: f64, applied: f64, change: f64, lost: f64) {
        let filter = &mut self.filter;
        // A reading may be a twentieth of a second early or late.
        filter.add_variance(TO_GO, square(0.05) * lost);
        filter.add_variance(SPEED, square(0.003) * span + square(0.3 * change));
        if self.reaction > 0.0 {
            // A driver may leave the advice, or take power, at any time.
            filter.add_variance(SPEED, square(0.03) * span);
        }
        filter.add_variance(DRAG, square(0.001) * span);
        filter.add_variance(GAIN, square(0.01) * applied);
        // Notches and adhesion bend the brake's line, so each new demand has an offset of its own.
        filter.add_variance(OFFSET, square(0.05) * self.full_demand * change);
    }
}

/// Measures the noise of the wheels' speed from its second differences, in which steady braking
/// leaves no trace.
#[derive(Debug, Clone, Default)]
struct WheelNoise {
    last: [f64; 2],
    readings: u32,
    variance: f64,
}

impl WheelNoise {
    const ASSUMED_MS: f64 = 0.04;
    const LEAST_MS: f64 = 0.008;
    const MEMORY: u32 = 40;

    fn sigma_with(&mut self, speed: f64) -> f64 {
        self.readings = (self.readings + 1).min(Self::MEMORY);
        if self.readings <= 2 {
            self.variance = square(Self::ASSUMED_MS);
        } else {
            let bend = speed - 2.0 * self.last[1] + self.last[0];
            self.variance += (square(bend) / 6.0 - self.variance) / f64::from(self.readings);
        }
        self.last = [self.last[1], speed];
        self.variance.sqrt().max(Self::LEAST_MS)
    }
}

fn square(value: f64) -> f64 {
    value * value
}
