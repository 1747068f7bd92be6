//! Stops in a closed loop with a simulated train, to measure the controller.

mod cases;
mod plant;
mod proportional;
mod report;
mod sensors;

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;
use serde::Serialize;

pub use self::cases::{metro, molten_iron, without_gateway};
pub use self::plant::{Physics, Plant};
use self::proportional::Proportional;
pub use self::report::{Cell, Summary, Verdict, table_4};
use self::sensors::Reading;
pub use self::sensors::Sensors;
use super::{Approach, Controller, Landmark, Trouble, Vehicle};
use crate::units::{Acceleration, Metres, Seconds, Speed};
use crate::yard::{SignSettings, StopEntry};

const TICK: Seconds = Seconds(0.1);
const LONGEST_TICKS: u32 = 12_000;
/// There is no GNSS within this distance of the mark.
const INDOORS: Metres = Metres(20.0);
/// A train that is this far past its mark is given up.
const RUNAWAY: Metres = Metres(200.0);

/// One stop: what is so, and what the controller is told.
#[derive(Debug, Clone, PartialEq)]
pub struct Trial {
    /// The true distance to the mark at the start.
    pub distance: Metres,
    /// How much farther the controller takes the mark to be at the start, and the sigma that it
    /// is given.
    pub start_error: (Metres, Metres),
    /// At the start.
    pub speed: Speed,
    /// Whether the driver holds that speed until the first call for the brake.
    pub powered: bool,
    /// How far before the mark each sign stands.
    pub signs: Vec<Metres>,
    /// How the train really brakes.
    pub physics: Physics,
    /// What its instruments get wrong.
    pub sensors: Sensors,
    /// How the controller is told that it brakes.
    pub vehicle: Vehicle,
    /// For the sensors' noise.
    pub seed: u64,
}

/// How one simulated stop came out.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Outcome {
    /// Positive past the mark.
    pub error_m: Metres,
    /// From the start to the stand.
    pub time_s: Seconds,
    /// The first thing that was announced, and when.
    pub first_trouble: Option<(Seconds, Trouble)>,
}

trait Pilot {
    fn answer(&mut self, reading: &Reading) -> (Acceleration, Option<Trouble>);
}

impl Pilot for Controller {
    fn answer(&mut self, reading: &Reading) -> (Acceleration, Option<Trouble>) {
        self.set_powered(reading.powered);
        if let Some(speed) = reading.wheels {
            self.wheel_speed(speed);
        }
        if let Some((speed, error)) = reading.ground_speed {
            self.ground_speed(speed, error);
        }
        if let Some(sighting) = reading.sighting {
            self.sighting(sighting);
        }
        let guidance = self.guide();
        self.set_powered(reading.powered && guidance.brake == Acceleration::ZERO);
        self.advance(TICK);
        (guidance.brake, guidance.trouble)
    }
}

impl Trial {
    /// Makes the stop with the stopping controller.
    pub fn run(&self) -> Outcome {
        let approach = Approach {
            distance: self.distance + self.start_error.0,
            error: self.start_error.1,
            landmark: Landmark::last_sign(&self.signs, SignSettings::default().sight_m),
            tolerance: StopEntry::usual_tolerance(),
        };
        self.drive(Controller::new(approach, self.vehicle))
    }

    /// Makes the stop with plain proportional control, for comparison.
    pub fn run_proportional(&self) -> Outcome {
        self.drive(Proportional::new(self))
    }

    /// Whether full brake from the very start would stop the train by the mark.
    pub fn can_be_made(&self) -> bool {
        let mut plant = Plant::new(self.physics, self.speed);
        for _ in 0..LONGEST_TICKS {
            plant.step(self.vehicle.full_brake, false, TICK);
            if plant.speed == Speed::ZERO || plant.run > self.distance {
                break;
            }
        }
        plant.run <= self.distance
    }

    fn drive(&self, mut pilot: impl Pilot) -> Outcome {
        let mut random = Pcg64Mcg::seed_from_u64(self.seed);
        let mut plant = Plant::new(self.physics, self.speed);
        let mut powered = self.powered;
        let mut outcome = Outcome {
            error_m: -self.distance,
            time_s: Seconds::ZERO,
            first_trouble: None,
        };
        for tick in 0..LONGEST_TICKS {
            let (demand, trouble) = pilot.answer(&self.read(&plant, tick, powered, &mut random));
            let announced = trouble.map(|trouble| (outcome.time_s, trouble));
            outcome.first_trouble = outcome.first_trouble.or(announced);
            powered &= demand == Acceleration::ZERO;
            plant.step(demand, powered, TICK);
            outcome.time_s = TICK * f64::from(tick + 1);
            outcome.error_m = plant.run - self.distance;
            if plant.speed == Speed::ZERO || outcome.error_m > RUNAWAY {
                break;
            }
        }
        outcome
    }

    fn read(&self, plant: &Plant, tick: u32, powered: bool, random: &mut Pcg64Mcg) -> Reading {
        let (sensors, to_go) = (&self.sensors, self.distance - plant.run);
        let speed = sensors.speed(plant.speed, random);
        let has_wheels = sensors.odometry_error.is_some();
        let has_gnss = !has_wheels && tick.is_multiple_of(10) && to_go > INDOORS;
        Reading {
            wheels: has_wheels.then_some(speed),
            ground_speed: has_gnss.then_some((speed, sensors.speed_noise)),
            sighting: sensors.sighting(&self.signs, to_go, plant.speed, random),
            powered,
        }
    }
}
