//! An encounter written down, so that it can be driven again whatever becomes of the generator.
//!
//! It points into its yard by zone numbers and distances, and holds nothing of the map itself.

mod route;
mod second;
#[cfg(test)]
mod tests;
mod train;

use std::ops::RangeInclusive;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use self::route::{Route, ZoneNumber};
use self::train::StoredTrain;
use super::{Conditions, EPOCH, Encounter, Situation, history};
use crate::sim::{Cars, World};
use crate::units::{Metres, Seconds};
use crate::yard::{RailCondition, Yard};

const LONGEST: Seconds = Seconds(3600.0);

/// An encounter as plain data, so that it can be driven again by any later release.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Scenario {
    /// The name of the file that its yard came from.
    pub map: String,
    situation: Situation,
    conditions: Conditions,
    starts_known: bool,
    rail: RailCondition,
    duration_s: Seconds,
    parked: Option<StoredCars>,
    /// How each switch that reports lies at the start: a zone run toward it, and the zone beyond.
    switches: Vec<[ZoneNumber; 2]>,
    trains: Vec<StoredTrain>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredCars {
    route: Route,
    low_m: Metres,
    high_m: Metres,
    count: u32,
}

/// Why a scenario cannot be driven.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum ScenarioError {
    /// It does not fit the yard that was given, for this reason.
    #[error("it was saved on another yard: {0}")]
    OtherYard(String),
    /// A number cannot be right.
    #[error("{field} must be from {} to {}", range.start(), range.end())]
    OutOfRange {
        /// Its name in the file.
        field: &'static str,
        /// The values that it may have.
        range: RangeInclusive<f64>,
    },
    /// This field of a consist cannot be right.
    #[error("a consist is out of range: {0}")]
    Consist(&'static str),
    /// An encounter is between exactly two bodies.
    #[error("it must hold two trains with different names, or one train and parked cars")]
    NotTwoBodies,
}

impl Scenario {
    /// Writes `encounter` down. `map` names the file that its yard came from.
    pub fn of(encounter: &Encounter, map: &str) -> Self {
        let (world, yard) = (&encounter.world, encounter.yard());
        let switches = world.switches.lies().filter_map(|(node, [one, other])| {
            let toward = yard.heading_toward(one, node)?;
            let beyond = yard.heading_toward(other, node)?.reversed();
            Some([toward, beyond].map(ZoneNumber::of))
        });
        let trains = (0..world.trains().len()).map(|index| StoredTrain::of(encounter, index));
        Self {
            map: map.into(),
            situation: encounter.situation,
            conditions: encounter.conditions,
            starts_known: encounter.starts_known,
            rail: world.rail(),
            duration_s: encounter.duration,
            parked: world.parked().first().map(|cars| StoredCars {
                route: Route::of(&cars.path),
                low_m: cars.low,
                high_m: cars.high,
                count: cars.count,
            }),
            switches: switches.collect(),
            trains: trains.collect(),
        }
    }

    /// # Errors
    /// If it does not fit `yard`, or holds what no encounter could.
    pub fn encounter(&self, yard: &Arc<Yard>) -> Result<Encounter, ScenarioError> {
        within("duration_s", self.duration_s.0, 1.0..=LONGEST.0)?;
        match (&self.trains[..], &self.parked) {
            ([_], Some(_)) => {}
            ([one, other], None) if one.loco != other.loco => {}
            _ => return Err(ScenarioError::NotTwoBodies),
        }
        let mut world = World::new(yard.clone(), EPOCH, 0);
        world.set_rail(self.rail);
        for stored in &self.trains {
            world.add_train_with(stored.train(yard)?, stored.sensors()?);
        }
        if let Some(parked) = &self.parked {
            world.park("T1", parked.cars(yard)?);
        }
        for [toward, beyond] in &self.switches {
            let pass = route::path(yard, &[*toward, *beyond])?;
            let [toward, beyond] = [0, 1].map(|index| pass.stages()[index].heading);
            let set = [toward.zone(), beyond.zone()];
            world.switches.wire_as(yard.toward(toward), set, EPOCH);
        }
        world.work_switches();
        if self.starts_known {
            history::run_in(&mut world);
        }
        Ok(Encounter {
            situation: self.situation,
            conditions: self.conditions,
            starts_known: self.starts_known,
            world,
            duration: self.duration_s,
        })
    }
}

impl StoredCars {
    fn cars(&self, yard: &Yard) -> Result<Cars, ScenarioError> {
        let path = self.route.path(yard)?;
        within("count", self.count.into(), 1.0..=100.0)?;
        within("low_m", self.low_m.0, 0.0..=path.length().0)?;
        within(
            "high_m",
            self.high_m.0,
            self.low_m.0 + 1.0..=path.length().0,
        )?;
        Ok(Cars {
            path,
            low: self.low_m,
            high: self.high_m,
            count: self.count,
        })
    }
}

fn within(
    field: &'static str,
    value: f64,
    range: RangeInclusive<f64>,
) -> Result<(), ScenarioError> {
    if range.contains(&value) {
        Ok(())
    } else {
        Err(ScenarioError::OutOfRange { field, range })
    }
}
