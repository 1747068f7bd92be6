//! What plants report of the torpedoes that stand at them.

use serde::{Deserialize, Serialize};

use crate::train::{Load, is_new_name};
use crate::units::{Timestamp, Tonnes};

/// A torpedo with no more iron than this is empty: some always stays in the lining.
pub(super) const LARGEST_RESIDUE: Tonnes = Tonnes(15.0);

/// What a plant does to a torpedo's load.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum PlantRole {
    /// A furnace fills it.
    Tap,
    /// It stays full.
    Treat,
    /// It is emptied for a converter.
    Pour,
}

/// A plant, as the orders in force have it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Plant {
    /// As in its topic.
    pub id: String,
    /// What it does to a load.
    pub role: PlantRole,
    /// The id of the zone on which its torpedo stands.
    pub zone: String,
}

/// What a plant is doing.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PlantState {
    /// It is working on a torpedo.
    Busy,
    /// Its torpedo may be taken.
    Ready,
    /// It cannot work.
    Down,
    /// It can work again.
    Up,
}

/// One message from a plant.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct PlantReport {
    /// What it is doing.
    pub state: PlantState,
    /// The number of its torpedo. With none, it is the one car on the plant's track.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub torpedo: Option<String>,
    /// Of the iron.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub temperature_c: Option<f64>,
    /// Of the iron, without the car.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mass_t: Option<Tonnes>,
    /// When it expects its state to change.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub until: Option<Timestamp>,
}

impl PlantReport {
    /// A report with no readings.
    pub fn new(state: PlantState, torpedo: Option<String>) -> Self {
        Self {
            state,
            torpedo,
            temperature_c: None,
            mass_t: None,
            until: None,
        }
    }

    /// The first field that no real plant could report, with the range that it must lie in.
    pub fn implausible_field(&self) -> Option<&'static str> {
        let is_temperature = |degrees: f64| (0.0..=2000.0).contains(&degrees);
        if !self.torpedo.as_deref().is_none_or(is_new_name) {
            Some("torpedo (1 to 64 printable characters)")
        } else if !self.temperature_c.is_none_or(is_temperature) {
            Some("temperature_c (0 to 2000)")
        } else if !self.mass_t.is_none_or(|mass| mass.is_within(0.0, 1000.0)) {
            Some("mass_t (0 to 1000)")
        } else {
            None
        }
    }

    /// The role of a plant that no orders name, by what it reports of a torpedo with that load.
    pub(super) fn likely_role(&self, load: Load) -> Option<PlantRole> {
        match (self.mass_t, load) {
            (Some(mass), Load::Full) if mass <= LARGEST_RESIDUE => Some(PlantRole::Pour),
            (Some(mass), _) if mass <= LARGEST_RESIDUE => None,
            (_, Load::Full) => Some(PlantRole::Treat),
            (Some(_), _) => Some(PlantRole::Tap),
            (None, _) => self.temperature_c.map(|_| PlantRole::Tap),
        }
    }
}
