//! What the works keeps on each torpedo: its present cycle, its readings and the wear of its lining.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::plant::LARGEST_RESIDUE;
use super::{Cycle, Plant, PlantReport, PlantRole, PlantState, RegisterError, Visit};
use crate::train::{Load, is_placeholder};
use crate::units::{Seconds, Timestamp, Tonnes};

/// A plant that speaks of the same torpedo again within this time still means the same stay. No
/// torpedo is poured and back so soon.
const SAME_STAY: Seconds = Seconds(1800.0);
/// A load that is keyed as full and then as empty within this time was keyed by mistake.
const SHORTEST_HAUL: Seconds = Seconds(120.0);
/// In degrees Celsius a minute, until some orders give a rate. It is the default of the orders.
const USUAL_COOLING: f64 = 0.5;
/// A lining is near its limit from this share of it.
const NEAR_LIMIT: f64 = 0.9;

/// What a torpedo has carried since it was last relined.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Lining {
    /// One for each cycle.
    pub trips: u32,
    /// A load that nobody weighed counts as the yard's loaded car less its empty one.
    pub tonnes: Tonnes,
}

/// When a torpedo is due for relining. It is the same for the whole fleet.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct LiningLimit {
    /// `None` sets no limit.
    pub trips: Option<u32>,
    /// `None` sets no limit.
    pub tonnes: Option<Tonnes>,
}

impl LiningLimit {
    /// The larger share of either limit that has been used; `None` with no limit.
    pub fn used(&self, lining: Lining) -> Option<f64> {
        let by_trips = (self.trips).map(|most| f64::from(lining.trips) / f64::from(most));
        let by_tonnes = self.tonnes.map(|most| lining.tonnes / most);
        by_trips.into_iter().chain(by_tonnes).reduce(f64::max)
    }

    /// Whether so much of the limit is used that relining should be planned.
    pub fn is_near(used: f64) -> bool {
        used >= NEAR_LIMIT
    }
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Record {
    pub load: Load,
    pub load_since: Option<Timestamp>,
    /// Of the present load, with its time.
    pub temperature: Option<(Timestamp, f64)>,
    pub cycle: Option<Cycle>,
    pub lining: Lining,
    /// Why it is out of service, if it is.
    pub out_of_service: Option<String>,
    /// A supervisor has taken it off the map. Its record waits for its return.
    pub is_removed: bool,
    /// What the present cycle has added to the lining's tonnes.
    counted: Tonnes,
    /// When a plant last spoke of it.
    heard: Timestamp,
}

/// The works' records of its torpedoes. Only the present cycle is here; the journal has the rest.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Records {
    pub(super) by_torpedo: BTreeMap<String, Record>,
    plants: Vec<Plant>,
    cooling_c_per_min: Option<f64>,
    limit: LiningLimit,
}

impl Records {
    /// The most torpedoes that have a record.
    pub const MAX: usize = 4000;
    /// The most plants that are kept.
    pub const MAX_PLANTS: usize = 1000;

    /// As it was last set.
    pub fn lining_limit(&self) -> LiningLimit {
        self.limit
    }

    /// `None` unless some orders have named it.
    pub fn plant(&self, id: &str) -> Option<&Plant> {
        self.plants.iter().find(|plant| plant.id == id)
    }

    /// In degrees Celsius a minute, for the estimate between two readings.
    pub fn cooling(&self) -> f64 {
        self.cooling_c_per_min.unwrap_or(USUAL_COOLING)
    }

    pub(crate) fn has(&self, id: &str) -> bool {
        self.by_torpedo.contains_key(id)
    }

    pub(crate) fn load(&self, id: &str) -> Load {
        self.by_torpedo.get(id).map_or(Load::Unknown, |it| it.load)
    }

    pub(crate) fn set_plants(&mut self, plants: Vec<Plant>, cooling_c_per_min: f64) {
        (self.plants, self.cooling_c_per_min) = (plants, Some(cooling_c_per_min));
    }

    pub(crate) fn set_lining_limit(&mut self, limit: LiningLimit) {
        self.limit = limit;
    }

    pub(crate) fn set_lining(&mut self, id: &str, lining: Lining) -> Result<(), RegisterError> {
        let record = self.record(id)?;
        record.lining = lining;
        record.counted = record.counted.min(lining.tonnes);
        Ok(())
    }

    pub(crate) fn set_out_of_service(
        &mut self,
        id: &str,
        reason: Option<String>,
    ) -> Result<(), RegisterError> {
        self.record(id)?.out_of_service = reason;
        Ok(())
    }

    /// The record goes with the car, unless the number has one already.
    pub(crate) fn rename(&mut self, old: &str, new: &str) {
        if let Some(mut record) = self.by_torpedo.remove(old) {
            (record.cycle.iter_mut()).for_each(|cycle| cycle.torpedo = new.into());
            self.by_torpedo.entry(new.into()).or_insert(record);
        }
    }

    /// The car is no longer on the track. A number keeps what is worth keeping.
    pub(crate) fn note_gone(&mut self, id: &str) {
        let Some(record) = self.by_torpedo.get_mut(id) else {
            return;
        };
        record.is_removed = true;
        let is_blank = record.lining.trips == 0 && record.out_of_service.is_none();
        if is_blank || is_placeholder(id) {
            self.by_torpedo.remove(id);
        }
    }

    /// Follows the load that the register has. Returns the cycle that has ended, if one has.
    pub(crate) fn note_load(
        &mut self,
        id: &str,
        load: Load,
        usual: Tonnes,
        now: Timestamp,
    ) -> Option<Cycle> {
        if let Some(record) = self.by_torpedo.get_mut(id) {
            record.is_removed = false;
        }
        if load == self.load(id) || load == Load::Unknown {
            return None;
        }
        let record = self.record(id).ok()?;
        let visit = |role| Visit {
            plant: None,
            role,
            began: now,
            ended: Some(now),
            temperature_c: None,
            mass_t: None,
        };
        let mut ended = None;
        match (record.load, load) {
            (Load::Empty, Load::Full) => ended = record.add_visit(id, visit(PlantRole::Tap), usual),
            (Load::Full, Load::Empty) if record.was_filled_by_mistake(now) => {
                record.lining.trips = record.lining.trips.saturating_sub(1);
                record.lining.tonnes -= std::mem::take(&mut record.counted);
                record.cycle = None;
            }
            (Load::Full, Load::Empty) => match record.last_visit() {
                Some(pour) if pour.role == PlantRole::Pour => _ = pour.ended.get_or_insert(now),
                _ => ended = record.add_visit(id, visit(PlantRole::Pour), usual),
            },
            _ => {}
        }
        record.set_load(load, now);
        ended
    }

    /// Takes a plant's report on the torpedo `id`. Returns its load, and any cycle that has ended.
    pub(crate) fn note_report(
        &mut self,
        (plant, report): (&str, &PlantReport),
        id: &str,
        usual: Tonnes,
        now: Timestamp,
    ) -> Result<(Load, Option<Cycle>), RegisterError> {
        let listed_role = self.plant(plant).map(|plant| plant.role);
        let record = self.record(id)?;
        let was_lately_heard = now - std::mem::replace(&mut record.heard, now) < SAME_STAY;
        let is_weighed_empty = report.mass_t.is_some_and(|mass| mass <= LARGEST_RESIDUE);
        let load = record.load;
        record.is_removed = false;
        let mut ended = None;
        match record.last_visit() {
            Some(visit)
                if visit.plant.as_deref() == Some(plant)
                    && (was_lately_heard || visit.ended.is_none()) =>
            {
                if listed_role.is_none() && is_weighed_empty && visit.role == PlantRole::Treat {
                    visit.role = PlantRole::Pour;
                }
            }
            // The driver keyed in the load before the plant reported it.
            Some(visit)
                if visit.plant.is_none()
                    && Some(visit.role) == listed_role
                    && now - visit.began < SAME_STAY =>
            {
                visit.plant = Some(plant.into());
            }
            _ => {
                let Some(role) = listed_role.or_else(|| report.likely_role(load)) else {
                    if is_weighed_empty {
                        record.set_load(Load::Empty, now);
                    }
                    return Ok((record.load, None));
                };
                let visit = Visit {
                    plant: Some(plant.into()),
                    role,
                    began: now,
                    ended: None,
                    temperature_c: None,
                    mass_t: None,
                };
                ended = record.add_visit(id, visit, usual);
            }
        }
        record.take_readings(report, usual, now);
        Ok((record.load, ended))
    }

    fn record(&mut self, id: &str) -> Result<&mut Record, RegisterError> {
        if self.by_torpedo.len() >= Self::MAX && !self.has(id) {
            return Err(RegisterError::NoRoomForRecord(Self::MAX));
        }
        Ok(self.by_torpedo.entry(id.into()).or_default())
    }
}

impl Record {
    fn last_visit(&mut self) -> Option<&mut Visit> {
        self.cycle.as_mut()?.visits.last_mut()
    }

    fn was_filled_by_mistake(&self, now: Timestamp) -> bool {
        let visits = self.cycle.as_ref().map(|cycle| &cycle.visits[..]);
        matches!(visits, Some([tap]) if tap.plant.is_none() && now - tap.began < SHORTEST_HAUL)
    }

    fn set_load(&mut self, load: Load, now: Timestamp) {
        if load != self.load {
            (self.load, self.load_since) = (load, Some(now));
        }
        if load == Load::Empty {
            self.temperature = None;
        }
    }

    /// Returns the cycle that the visit ends, if it begins another.
    fn add_visit(&mut self, id: &str, visit: Visit, usual: Tonnes) -> Option<Cycle> {
        let is_new_cycle = match self.last_visit() {
            None => true,
            Some(last) if last.role == PlantRole::Pour => visit.role != PlantRole::Pour,
            // A torpedo that was only part filled goes on to another runner.
            Some(last) if last.role == PlantRole::Tap && visit.role == PlantRole::Tap => {
                last.plant == visit.plant
                    || visit.began - last.ended.unwrap_or(last.began) > SAME_STAY
            }
            Some(_) => visit.role == PlantRole::Tap,
        };
        let mut ended = None;
        if is_new_cycle {
            ended = self.cycle.take().map(|cycle| Cycle {
                returned: Some(visit.began).filter(|_| visit.role == PlantRole::Tap),
                ..cycle
            });
            self.lining.trips = self.lining.trips.saturating_add(1);
            self.lining.tonnes += usual;
            (self.counted, self.temperature) = (usual, None);
            self.load_since = Some(visit.began);
        }
        let cycle = self.cycle.get_or_insert_with(|| Cycle {
            torpedo: id.into(),
            visits: Vec::new(),
            returned: None,
        });
        if cycle.visits.len() >= Cycle::MAX_VISITS {
            cycle.visits.remove(1);
        }
        cycle.visits.push(visit);
        ended
    }

    fn take_readings(&mut self, report: &PlantReport, usual: Tonnes, now: Timestamp) {
        let Some(visit) = self.last_visit() else {
            return;
        };
        if report.state == PlantState::Ready {
            visit.ended.get_or_insert(now);
        } else {
            visit.ended = None;
        }
        // A plant that repeats its message has not measured again.
        let measured = (report.temperature_c).filter(|it| visit.temperature_c != Some(*it));
        visit.temperature_c = measured.or(visit.temperature_c);
        let weighed = report.mass_t.filter(|mass| *mass > LARGEST_RESIDUE);
        visit.mass_t = match visit.role {
            PlantRole::Pour => visit.mass_t.max(weighed),
            _ => weighed.or(visit.mass_t),
        };
        let is_weighed_empty = report.mass_t.is_some() && weighed.is_none();
        let is_poured =
            visit.role == PlantRole::Pour && (visit.ended.is_some() || is_weighed_empty);
        self.temperature = measured.map(|it| (now, it)).or(self.temperature);
        self.set_load(Load::of(!is_poured), now);
        if self.counted > Tonnes::ZERO {
            let mass = self.cycle.as_ref().and_then(Cycle::mass).unwrap_or(usual);
            self.lining.tonnes += mass - std::mem::replace(&mut self.counted, mass);
        }
    }
}
