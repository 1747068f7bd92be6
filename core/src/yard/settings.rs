//! What a works tunes: when to alert, and what its vehicles are like.

use serde::{Deserialize, Serialize};

use super::is_default;
use crate::units::{Acceleration, Metres, Seconds, Speed, Tonnes};

/// How urgent a conflict or an alert is.
#[derive(
    Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Level {
    /// There is no danger.
    #[default]
    Clear,
    /// The driver should be ready to brake.
    Advisory,
    /// The driver must act now.
    Warning,
}

impl Level {
    /// The word that stands for it in messages and files.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Clear => "clear",
            Self::Advisory => "advisory",
            Self::Warning => "warning",
        }
    }
}

/// When drivers are alerted.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct AlertSettings {
    /// The margin between vehicles under which a conflict is a warning.
    pub warning_m: Metres,
    /// The margin between vehicles under which a conflict is an advisory.
    pub advisory_m: Metres,
    /// The margins to a junction under which a train's risk is 3, 2 and 1.
    pub junction_m: [Metres; 3],
    /// The level for two converging trains, by their risks from 1 to 3.
    pub junction_levels: [[Level; 3]; 3],
    /// The time that a driver is allowed between a warning and the brake.
    pub reaction_s: Seconds,
    /// A track is ruled out when the chance that a train is on it falls below this.
    #[serde(skip_serializing_if = "is_default_risk")]
    pub risk: f64,
    /// The longest that a switch takes to throw. One that has no position for longer is a danger.
    #[serde(skip_serializing_if = "is_default_throw")]
    pub throw_s: Seconds,
}

const DEFAULT_RISK: f64 = 1e-5;
const DEFAULT_THROW: Seconds = Seconds(8.0);

/// A yard that leaves the risk alone is written as earlier releases wrote it, and keeps its version.
fn is_default_risk(risk: &f64) -> bool {
    *risk == DEFAULT_RISK
}

fn is_default_throw(throw: &Seconds) -> bool {
    *throw == DEFAULT_THROW
}

impl Default for AlertSettings {
    fn default() -> Self {
        use Level::{Advisory, Warning};
        Self {
            warning_m: Metres(30.0),
            advisory_m: Metres(80.0),
            junction_m: [Metres(20.0), Metres(50.0), Metres(90.0)],
            junction_levels: [
                [Advisory, Advisory, Advisory],
                [Advisory, Warning, Warning],
                [Advisory, Warning, Warning],
            ],
            reaction_s: Seconds(4.0),
            risk: DEFAULT_RISK,
            throw_s: DEFAULT_THROW,
        }
    }
}

/// The state of the rail, which limits how hard a train can brake.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum RailCondition {
    /// The best grip.
    #[default]
    Dry,
    /// Less grip, as in rain.
    Wet,
    /// The least grip, as with frost, leaves or oil.
    Slippery,
}

impl RailCondition {
    /// The share of a braked wheel's load that the rail can turn into braking force.
    pub fn adhesion(self) -> f64 {
        match self {
            Self::Dry => 0.20,
            Self::Wet => 0.10,
            Self::Slippery => 0.05,
        }
    }
}

/// What is assumed of a vehicle until a message says otherwise. The defaults are cautious.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct FleetSettings {
    /// For a locomotive that has no length of its own in the file.
    pub loco_length_m: Metres,
    /// For a locomotive that has no mass of its own in the file.
    pub loco_mass_t: Tonnes,
    /// Of one car, from coupler to coupler.
    pub car_length_m: Metres,
    /// The mass of one car with its load.
    pub car_loaded_t: Tonnes,
    /// The mass of one car without a load.
    pub car_empty_t: Tonnes,
    /// The share of the cars' weight that rests on braked wheels.
    pub car_braked_share: f64,
    /// The longest consist allowed, and so the one assumed where none is known.
    pub max_cars: u32,
    /// The most that the brakes give, however good the rail.
    pub max_decel_ms2: Acceleration,
    /// From moving the handle to the full braking force.
    pub brake_delay_s: Seconds,
    /// How fast a train out of sight is taken to gather speed, up to `top_speed_kmh`.
    pub accel_ms2: Acceleration,
    /// The fastest that any train of the works runs.
    pub top_speed_kmh: f64,
    /// The top speed in each gear, from first gear up.
    pub gear_speeds_kmh: Vec<f64>,
    /// The state of the rail until a supervisor sets it.
    pub rail: RailCondition,
}

impl FleetSettings {
    /// At full power. A train that is over the top speed already is held to none.
    pub fn furthest_run(&self, speed: Speed, time: Seconds) -> Metres {
        let top = Speed::from_kmh(self.top_speed_kmh);
        let gathering = if speed > top {
            time
        } else {
            ((top - speed) / self.accel_ms2).min(time)
        };
        let reached = speed + self.accel_ms2 * gathering;
        (speed + reached) / 2.0 * gathering + reached * (time - gathering)
    }

    /// From the antenna to the far end of the longest train that the yard allows.
    pub fn longest_extent(&self) -> Metres {
        self.loco_length_m / 2.0 + self.car_length_m * f64::from(self.max_cars)
    }
}

impl Default for FleetSettings {
    fn default() -> Self {
        Self {
            loco_length_m: Metres(15.0),
            loco_mass_t: Tonnes(100.0),
            car_length_m: Metres(30.0),
            car_loaded_t: Tonnes(360.0),
            car_empty_t: Tonnes(180.0),
            car_braked_share: 0.0,
            max_cars: 4,
            max_decel_ms2: Acceleration(1.0),
            brake_delay_s: Seconds(1.0),
            accel_ms2: Acceleration(0.15),
            top_speed_kmh: 12.0,
            gear_speeds_kmh: vec![4.0, 7.0, 10.0],
            rail: RailCondition::Dry,
        }
    }
}

/// A locomotive of the works. Its antenna is taken to stand at its middle.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct LocoEntry {
    /// As it stands in the locomotive's topics.
    pub id: String,
    /// `None` takes the fleet's.
    #[serde(default, skip_serializing_if = "is_default")]
    pub length_m: Option<Metres>,
    /// `None` takes the fleet's.
    #[serde(default, skip_serializing_if = "is_default")]
    pub mass_t: Option<Tonnes>,
}
