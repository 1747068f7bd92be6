use serde::{Deserialize, Serialize};

use super::{Brakes, LocoId};
use crate::units::{Acceleration, Metres, Tonnes};
use crate::yard::{FleetSettings, RailCondition, YardFile};

/// Where the cars are for the present or next movement.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Mode {
    /// The cars lead.
    Pushing,
    /// The locomotive leads.
    Towing,
}

/// The cars coupled to a locomotive, as its crew reports them.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Consist {
    /// Zero for a locomotive alone.
    pub cars: u32,
    /// Whether they lead or trail.
    pub mode: Mode,
    /// Loaded, unless said otherwise.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub loaded: Option<bool>,
    /// Of all the cars, without the locomotive.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub length_m: Option<Metres>,
    /// Of all the cars, without the locomotive.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mass_t: Option<Tonnes>,
    /// Measured on level, dry track. It replaces the estimate from the masses.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub decel_ms2: Option<Acceleration>,
}

impl Consist {
    /// Loaded cars of the yard's usual length and mass.
    pub fn new(cars: u32, mode: Mode) -> Self {
        Self {
            cars,
            mode,
            loaded: None,
            length_m: None,
            mass_t: None,
            decel_ms2: None,
        }
    }

    /// True unless the crew said that they are empty.
    pub fn is_loaded(&self) -> bool {
        self.loaded.unwrap_or(true)
    }

    /// What was measured of the old cars does not hold for another number of them.
    pub fn with_cars(self, cars: u32) -> Self {
        Self {
            loaded: self.loaded,
            ..Self::new(cars, self.mode)
        }
    }

    /// Another load keeps the length, and neither the mass nor the measured braking.
    pub fn with_load(self, loaded: bool) -> Self {
        if loaded == self.is_loaded() {
            return self;
        }
        Self {
            loaded: Some(loaded),
            length_m: self.length_m,
            ..Self::new(self.cars, self.mode)
        }
    }

    /// Whether it is many times longer or heavier than any train of this fleet, or brakes that much worse.
    pub fn is_absurd(&self, fleet: &FleetSettings) -> bool {
        const TIMES: f64 = 5.0;
        let most_cars = TIMES * f64::from(fleet.max_cars.max(1));
        let most_mass = fleet.car_loaded_t * most_cars;
        let least_grip =
            RailCondition::Dry.adhesion() * (fleet.loco_mass_t / (fleet.loco_mass_t + most_mass));
        f64::from(self.cars) >= most_cars
            || self
                .length_m
                .is_some_and(|length| length >= fleet.car_length_m * most_cars)
            || self.mass_t.is_some_and(|mass| mass >= most_mass)
            || self
                .decel_ms2
                .is_some_and(|decel| decel <= Acceleration::GRAVITY * least_grip)
    }

    /// The first field that no real train could have, with the range that it must lie in.
    pub fn implausible_field(&self) -> Option<&'static str> {
        let checks = [
            (self.cars <= 100, "cars (0 to 100)"),
            (
                self.length_m
                    .is_none_or(|length| length.is_within(0.0, 3000.0)),
                "length_m (0 to 3000)",
            ),
            (
                self.mass_t.is_none_or(|mass| mass.is_within(0.0, 50_000.0)),
                "mass_t (0 to 50000)",
            ),
            (
                self.decel_ms2
                    .is_none_or(|decel| decel.is_within(0.001, 5.0)),
                "decel_ms2 (0.001 to 5)",
            ),
        ];
        checks
            .into_iter()
            .find(|(holds, _)| !holds)
            .map(|(_, field)| field)
    }
}

/// A train's size and brakes, with the yard's defaults wherever its consist is silent.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Makeup {
    /// Its antenna stands at the middle of this.
    pub loco_length: Metres,
    /// Of all the cars together.
    pub cars_length: Metres,
    /// Of the whole train.
    pub brakes: Brakes,
}

impl Makeup {
    /// An unknown consist is the longest that the yard allows, and loaded.
    pub fn of(yard: &YardFile, loco: &LocoId, consist: Option<&Consist>) -> Self {
        let fleet = &yard.fleet;
        let listed = yard.locos.iter().find(|entry| entry.id == loco.as_str());
        let loco_mass = listed
            .and_then(|entry| entry.mass_t)
            .unwrap_or(fleet.loco_mass_t);
        let consist = consist
            .copied()
            .unwrap_or(Consist::new(fleet.max_cars, Mode::Pushing));
        let cars = f64::from(consist.cars);
        let car_mass = if consist.is_loaded() {
            fleet.car_loaded_t
        } else {
            fleet.car_empty_t
        };
        let cars_mass = consist.mass_t.unwrap_or(car_mass * cars);
        let estimate = Brakes {
            braked_share: (loco_mass + cars_mass * fleet.car_braked_share)
                / (loco_mass + cars_mass),
            limit: fleet.max_decel_ms2,
            delay: fleet.brake_delay_s,
        };
        // A measurement may have been held down by the rail, so a worse rail scales it down.
        let measured = |limit: Acceleration| Brakes {
            braked_share: limit / (Acceleration::GRAVITY * RailCondition::Dry.adhesion()),
            limit,
            ..estimate
        };
        Self {
            loco_length: listed
                .and_then(|entry| entry.length_m)
                .unwrap_or(fleet.loco_length_m),
            cars_length: consist.length_m.unwrap_or(fleet.car_length_m * cars),
            brakes: consist.decel_ms2.map_or(estimate, measured),
        }
    }

    /// Of the locomotive and all its cars.
    pub fn length(&self) -> Metres {
        self.loco_length + self.cars_length
    }

    /// From the antenna to one end of the train.
    pub fn extent(&self, has_cars: bool) -> Metres {
        self.loco_length / 2.0
            + if has_cars {
                self.cars_length
            } else {
                Metres::ZERO
            }
    }
}
