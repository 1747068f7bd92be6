//! The stops on which the controller is measured.

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64Mcg;

use super::{Physics, Sensors, Trial};
use crate::stop::Vehicle;
use crate::train::Brakes;
use crate::units::{Acceleration, Metres, Seconds, Speed};
use crate::yard::{FleetSettings, RailCondition};

/// The thesis's 200 t metro train, coasting from 70 km/h at 1000 m.
pub fn metro(signs: &[Metres], odometry_error: f64, sight: Metres) -> Trial {
    let (motor_cars_kn, trailers_kn, mass_kg) = (1177.2, 784.8, 200e3);
    let newtons = [
        1.65 * motor_cars_kn + 0.78 * trailers_kn,
        (0.025 * motor_cars_kn + 0.003 * trailers_kn) * 3.6,
        9.81 * 0.1 * 3.6 * 3.6,
    ];
    let vehicle = Vehicle::new(Acceleration(0.93), Seconds(1.0));
    Trial {
        distance: Metres(1000.0),
        start_error: (Metres::ZERO, Metres::ZERO),
        speed: Speed::from_kmh(70.0),
        powered: false,
        signs: signs.to_vec(),
        physics: Physics {
            drag: newtons.map(|term| term / mass_kg),
            gain: 1.0,
            grip: vehicle.full_brake,
            dead_time: vehicle.dead_time,
            lag: Seconds::ZERO,
            jerk: Acceleration(4.65),
        },
        sensors: Sensors::exact(odometry_error, sight),
        vehicle,
        seed: 0,
    }
}

/// A locomotive that alone brakes one to four torpedoes. The controller is told the consist, the
/// state of the rail and the gradient, and each is somewhat wrong.
pub fn molten_iron(seed: u64) -> Trial {
    let mut random = Pcg64Mcg::seed_from_u64(seed);
    let (vehicle, physics) = torpedo_train(&mut random);
    let start_sigma = Metres(1.0);
    Trial {
        distance: Metres(random.random_range(150.0..300.0)),
        start_error: (start_sigma * normal(&mut random), start_sigma),
        speed: Speed::from_kmh(random.random_range(5.0..10.0)),
        powered: true,
        signs: vec![Metres(-2.0), Metres(50.0)],
        physics,
        sensors: Sensors {
            odometry_error: Some(random.random_range(-0.01..0.01)),
            speed_noise: Speed(random.random_range(0.005..0.03)),
            sight: Metres(random.random_range(20.0..33.0)),
            range_noise: Metres(0.2),
            missed: 0.1,
            mistaken: 0.02,
        },
        vehicle,
        seed: random.random(),
    }
}

/// The same stop from a tablet alone: no wheels, a start that is only as good as its GNSS, and
/// a driver who follows the advice a second late.
pub fn without_gateway(seed: u64) -> Trial {
    let mut trial = molten_iron(seed);
    trial.start_error = (trial.start_error.0 * 3.0, trial.start_error.1 * 3.0);
    trial.vehicle.reaction = Seconds(1.0);
    trial.physics.dead_time += trial.vehicle.reaction;
    trial.sensors.odometry_error = None;
    trial.sensors.speed_noise = Speed(0.1);
    trial
}

fn torpedo_train(random: &mut Pcg64Mcg) -> (Vehicle, Physics) {
    let fleet = FleetSettings::default();
    let car = match random.random_bool(0.7) {
        true => fleet.car_loaded_t,
        false => fleet.car_empty_t,
    };
    let cars = car * f64::from(random.random_range(1..=4));
    let rail = match random.random_bool(0.4) {
        true => RailCondition::Wet,
        false => RailCondition::Dry,
    };
    let brakes = Brakes {
        braked_share: fleet.loco_mass_t / (fleet.loco_mass_t + cars),
        limit: fleet.max_decel_ms2,
        delay: Seconds(random.random_range(0.8..2.0)),
    };
    let gradient = random.random_range(-0.008..0.008);
    let vehicle = Vehicle {
        notches: Some(random.random_range(4..=8)),
        ..Vehicle::of(&brakes, rail, gradient)
    };
    let true_gradient = gradient + random.random_range(-0.0005..0.0005);
    let resistance = random.random_range(0.012..0.028);
    let physics = Physics {
        drag: [resistance + 9.81 * true_gradient, 0.0005, 0.0],
        gain: random.random_range(0.85..1.15),
        grip: vehicle.full_brake * random.random_range(0.85..1.15),
        dead_time: brakes.delay + Seconds(random.random_range(-0.3..0.3)),
        lag: Seconds(random.random_range(0.0..0.4)),
        jerk: Acceleration(1.0),
    };
    (vehicle, physics)
}

fn normal(random: &mut Pcg64Mcg) -> f64 {
    random.sample(StandardNormal)
}
