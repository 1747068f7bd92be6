//! One round of a torpedo: its tap, its treatments, its pour and its return to a furnace.

use serde::{Deserialize, Serialize};

use super::PlantRole;
use crate::units::{Seconds, Timestamp, Tonnes};

/// A torpedo's stay at one plant.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Visit {
    /// `None` if only a person's word on the load tells of it.
    pub plant: Option<String>,
    /// What was done there.
    pub role: PlantRole,
    /// When it was first reported.
    pub began: Timestamp,
    /// When the torpedo was reported ready.
    pub ended: Option<Timestamp>,
    /// The last that was measured there.
    pub temperature_c: Option<f64>,
    /// The last that was measured there with iron in the car.
    pub mass_t: Option<Tonnes>,
}

/// One round of a torpedo, from the start of a tap to the start of the next.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Cycle {
    /// The name that it had at the time.
    pub torpedo: String,
    /// In order. A torpedo that was first heard of when it was full has no tap.
    pub visits: Vec<Visit>,
    /// When its next tap began; `None` while the cycle is under way.
    pub returned: Option<Timestamp>,
}

impl Cycle {
    /// The most visits that are kept of one cycle. Past it, the oldest treatment is dropped.
    pub const MAX_VISITS: usize = 12;

    /// When it was first reported.
    pub fn began(&self) -> Timestamp {
        self.visits.first().map(|it| it.began).unwrap_or_default()
    }

    /// Its last visit in that role.
    pub fn visit(&self, role: PlantRole) -> Option<&Visit> {
        self.visits.iter().rfind(|visit| visit.role == role)
    }

    /// From the start of its tap to the start of the next.
    pub fn turnaround(&self) -> Option<Seconds> {
        let tap = self.visits.first().filter(|it| it.role == PlantRole::Tap)?;
        Some(self.returned? - tap.began)
    }

    /// From the end of its pour to the start of the next tap.
    pub fn time_empty(&self) -> Option<Seconds> {
        Some(self.returned? - self.visit(PlantRole::Pour)?.ended?)
    }

    /// In degrees Celsius, from the tap to the pour. Both have to be measured.
    pub fn temperature_loss(&self) -> Option<f64> {
        let measured = |role| self.visit(role)?.temperature_c;
        Some(measured(PlantRole::Tap)? - measured(PlantRole::Pour)?)
    }

    /// The iron that it carried, as last measured.
    pub fn mass(&self) -> Option<Tonnes> {
        let weighed = |is_pour: bool| {
            let visits = self.visits.iter().rev();
            (visits.filter(|it| (it.role == PlantRole::Pour) == is_pour)).find_map(|it| it.mass_t)
        };
        // A weight that is taken during the pour may be of what is left.
        weighed(false).or_else(|| weighed(true))
    }
}
