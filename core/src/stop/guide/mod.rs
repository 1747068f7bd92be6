//! Guides a driver to the yard's stop marks: picks the mark, feeds the controller with whatever
//! the train can measure, and says how the stop came out.

mod guided_stop;
mod instruction;
mod target;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

use self::guided_stop::GuidedStop;
pub use self::guided_stop::NOTCHES;
pub use self::instruction::Instruction;
use self::instruction::SteadyInstruction;
pub use self::target::Target;
use super::tune::Tuning;
use super::{Approach, Guidance, Vehicle};
use crate::train::{Makeup, Mode};
use crate::units::{Acceleration, Metres, Seconds, Speed, Timestamp};
use crate::yard::{Position, RailCondition, Reach, Yard};

/// Guidance begins this far out, and earlier by twice the braking distance.
const GUIDANCE_FROM: Metres = Metres(60.0);
/// Beeps begin this far out, and quicken by a second for each second's run at `BEEP_PACE`.
const BEEPS_FROM: Metres = Metres(25.0);
const BEEP_PACE: Speed = Speed(12.0);
const QUICKEST_BEEP: Seconds = Seconds(0.2);
/// No number of frames averages away the error of a calibration.
const BEST_ACCURACY: Metres = Metres(0.05);

/// What positioning knows of the train.
#[derive(Debug, Clone)]
pub struct Situation {
    /// Of the antenna, facing the way that it runs.
    pub position: Position,
    /// One sigma of `position`.
    pub error: Metres,
    /// The time that `position` is for.
    pub measured: Timestamp,
    /// Never negative, whichever end leads.
    pub speed: Speed,
    /// Whether it is known to be moving.
    pub is_moving: bool,
    /// Where it can go, as far as [`Guide::HORIZON`].
    pub road: Reach,
    /// As the yard file and the consist give it, with nothing learned.
    pub makeup: Makeup,
    /// How many, and on which side; `None` while that is unsure.
    pub cars: Option<(u32, Mode)>,
    /// The state of the rail, which limits the brake.
    pub rail: RailCondition,
    /// The rise per metre in the way that it runs.
    pub gradient: f64,
}

/// What the locomotive itself reports.
#[derive(Debug, Clone, Copy, Default)]
pub struct Cab<'a> {
    /// By the device's own clock.
    pub time: Timestamp,
    /// From the wheels.
    pub speed: Option<Speed>,
    /// The deceleration that the brake handle asks for.
    pub demand: Option<Acceleration>,
    /// The id of a beacon that it has just passed.
    pub beacon: Option<&'a str>,
}

/// What a driver is shown.
#[derive(Debug, Clone, PartialEq)]
pub struct Advice {
    /// What people call the mark.
    pub name: String,
    /// How far from the mark a stop still counts as on it.
    pub tolerance: Metres,
    /// The controller's demand, and the distance to go.
    pub guidance: Guidance,
    /// Out of [`NOTCHES`].
    pub notch: u8,
    /// The run until the brake is next wanted.
    pub brake_in: Option<Metres>,
    /// Whether the camera has had a sign in view lately.
    pub sees_sign: bool,
    /// Whether the train has come to its stand at the mark.
    pub has_arrived: bool,
}

impl Advice {
    /// How far the distance to go may be out: two sigmas.
    pub fn accuracy(&self) -> Metres {
        (self.guidance.error * 2.0).max(BEST_ACCURACY)
    }

    /// `None` where the place is not known well enough to say.
    pub fn is_on_mark(&self) -> Option<bool> {
        let (off, accuracy) = (self.guidance.to_go.abs(), self.accuracy());
        let can_tell = accuracy <= self.tolerance || off - accuracy > self.tolerance;
        can_tell.then_some(off <= self.tolerance)
    }

    /// From one beep to the next.
    pub fn beep_period(&self) -> Option<Seconds> {
        let to_go = self.guidance.to_go;
        let is_closing = to_go < BEEPS_FROM && !self.guidance.standing && !self.has_arrived;
        is_closing.then(|| QUICKEST_BEEP + to_go.max(Metres::ZERO) / BEEP_PACE)
    }
}

/// How a stop came out.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Arrival {
    /// When the train came to a stand.
    pub time: Timestamp,
    /// The mark's id.
    pub mark: String,
    /// Positive past the mark.
    pub error_m: Metres,
    /// How far `error_m` itself may be out: two sigmas.
    pub accuracy_m: Metres,
}

/// Advises one driver how to brake for the yard's stop marks.
#[derive(Debug, Clone, Default)]
pub struct Guide {
    /// What has been learned of this locomotive's brakes.
    pub tuning: Option<Tuning>,
    /// Whether a calibrated camera is looking for signs.
    pub has_camera: bool,
    run: Option<GuidedStop>,
    advice: Option<Advice>,
    instruction: SteadyInstruction,
    arrival: Option<Arrival>,
    /// A mark at which the driver will not stop this time.
    dismissed: Option<String>,
    /// When the cab was last heard, and the least that its clock has lagged ours.
    cab_heard: Option<(Timestamp, Seconds)>,
    /// A locomotive that has never reported a beacon may have no reader.
    reads_beacons: bool,
}

impl Guide {
    /// How far ahead marks are looked for.
    pub const HORIZON: Metres = Metres(400.0);

    /// `None` while the train is not running toward a mark.
    pub fn advice(&self) -> Option<&Advice> {
        self.advice.as_ref()
    }

    /// What to tell the driver to do. It follows the advice, but slowly enough to be read.
    pub fn instruction(&self) -> Option<Instruction> {
        self.advice.as_ref().and(self.instruction.shown())
    }

    /// Whether the train is being guided to a mark, and is on or under its curve.
    pub fn is_on_curve(yard: &Yard, situation: &Situation, now: Timestamp) -> bool {
        let run = Self::default().begin(yard, situation, now);
        run.is_some_and(|run| run.is_on_curve(situation))
    }

    /// Each stand at a mark is given once.
    pub fn poll_arrival(&mut self) -> Option<Arrival> {
        self.arrival.take()
    }

    /// Takes a reading of the wheels, the brake handle or a beacon.
    pub fn handle_cab(&mut self, yard: &Yard, cab: &Cab, now: Timestamp) {
        let lag = now - cab.time;
        // The least lag is let rise slowly, for a clock that drifts; a clock that jumps is believed.
        let usual = self
            .cab_heard
            .map(|(heard, least)| least + (now - heard) * 0.01);
        let usual = usual.filter(|usual| lag - *usual < Seconds(3.0));
        let least = usual.map_or(lag, |usual| usual.min(lag));
        self.cab_heard = Some((now, least));
        self.reads_beacons |= cab.beacon.is_some();
        if let Some(run) = &mut self.run {
            run.handle_cab(yard, cab, lag - least, now);
        }
    }

    /// A range from the locomotive's leading end with its sigma, from a frame that is `age` old.
    pub fn handle_range(&mut self, range: Metres, error: Metres, age: Seconds, now: Timestamp) {
        if let Some(run) = &mut self.run {
            run.handle_range(range, error, age, now);
        }
    }

    /// The driver is not stopping at this mark.
    pub fn dismiss(&mut self) {
        self.dismissed = self.run.take().map(|run| run.target.stop.id);
        self.advice = None;
    }

    /// Works out the advice for `now`. `situation` is `None` while the train is not placed.
    pub fn step(&mut self, yard: &Yard, situation: Option<&Situation>, now: Timestamp) {
        if self.run.is_none() {
            self.run = situation.and_then(|situation| self.begin(yard, situation, now));
        }
        let stepped =
            (self.run.as_mut().zip(situation)).and_then(|(run, at)| run.step(yard, at, now));
        let (advice, arrival) = stepped.unzip();
        self.run.take_if(|_| advice.is_none());
        self.instruction
            .follow(advice.as_ref().map(Instruction::of), now);
        self.advice = advice;
        self.arrival = arrival.flatten().or(self.arrival.take());
    }

    fn begin(&mut self, yard: &Yard, situation: &Situation, now: Timestamp) -> Option<GuidedStop> {
        let target = Target::ahead(yard, situation);
        let id = target.as_ref().map(|target| &target.stop.id);
        self.dismissed.take_if(|dismissed| Some(&*dismissed) != id);
        let target = target.filter(|_| situation.is_moving && self.dismissed.is_none())?;

        let mut vehicle = Vehicle::of(&situation.makeup.brakes, situation.rail, situation.gradient);
        if let Some(tuning) = self.tuning {
            vehicle = vehicle.tuned(tuning);
        }
        let age = (now - situation.measured).max(Seconds::ZERO);
        let distance = target.to_go(situation.position)? - situation.speed * age;
        let braking = situation
            .speed
            .distance_to_stop((vehicle.full_brake + vehicle.drag).max(Acceleration(0.001)));
        let approach = Approach {
            distance,
            error: situation.error,
            landmark: target.landmark(yard, distance, self.has_camera, self.reads_beacons),
            tolerance: target.stop.tolerance_m,
        };
        (distance > Metres::ZERO && distance < GUIDANCE_FROM + braking * 2.0)
            .then(|| GuidedStop::new(yard, target, approach, vehicle, situation, now))
    }
}
