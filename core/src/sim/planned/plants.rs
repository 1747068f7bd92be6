//! Plants that report on the torpedoes which are brought to them.

use std::collections::BTreeMap;

use crate::engine::Event;
use crate::plan::{Orders, Process};
use crate::register::{PlantReport, PlantState};
use crate::sim::{SeededRandom, World};
use crate::units::{Seconds, Timestamp, Tonnes};

/// The ranges that each load is drawn from. They are plausible, and were measured at no works.
const TAPPED_AT_C: [f64; 2] = [1460.0, 1510.0];
const COOLING_C_PER_MIN: [f64; 2] = [0.35, 0.65];
const SHARE_FILLED: [f64; 2] = [0.85, 1.0];

#[derive(Debug, Clone, Copy)]
struct Iron {
    tapped: Timestamp,
    temperature_c: f64,
    cooling_c_per_min: f64,
    mass: Tonnes,
}

/// The simulated plants of some orders.
#[derive(Debug, Clone)]
pub struct Plants {
    orders: Orders,
    /// The torpedo at each plant, and when the plant will have done with it.
    working: BTreeMap<String, (String, Option<Timestamp>)>,
    loads: BTreeMap<String, Iron>,
    chance: SeededRandom,
}

impl Plants {
    /// The same seed gives the same readings.
    pub fn new(orders: Orders, seed: u64) -> Self {
        Self {
            orders,
            working: BTreeMap::new(),
            loads: BTreeMap::new(),
            chance: SeededRandom::new(seed),
        }
    }

    /// Sends `busy` for a torpedo that has been left at a plant, and `ready` when its time is up.
    pub fn work(&mut self, world: &mut World) {
        let (yard, now) = (world.yard().clone(), world.now());
        let parked = Vec::from_iter(world.torpedoes().into_iter().filter(|it| it.loco.is_none()));
        for plant in self.orders.plants.clone() {
            let mut here =
                (parked.iter()).filter(|it| yard[it.middle(&yard).zone()].id == plant.zone);
            let (state, torpedo) = match (here.next(), self.working.get_mut(&plant.id)) {
                (Some(torpedo), None) => {
                    let until = Some(now + self.duration(plant.process));
                    (self.working).insert(plant.id.clone(), (torpedo.id.clone(), until));
                    (PlantState::Busy, torpedo.id.clone())
                }
                (here, Some((torpedo, until))) if here.is_none() || *until <= Some(now) => {
                    let (torpedo, was_busy) = (torpedo.clone(), until.take().is_some());
                    if here.is_none() {
                        self.working.remove(&plant.id);
                    }
                    if !was_busy {
                        continue;
                    }
                    (PlantState::Ready, torpedo)
                }
                _ => continue,
            };
            let fleet = &yard.file().fleet;
            let full = fleet.car_loaded_t - fleet.car_empty_t;
            let report = self.report(plant.process, state, torpedo, full, now);
            world.send(Event::Plant {
                plant: plant.id,
                report,
                retained: false,
            });
        }
    }

    fn duration(&self, process: Process) -> Seconds {
        let treatment = &self.orders.treatment;
        let minutes = match process {
            Process::Tap => treatment.tap_min,
            Process::Pretreat => treatment
                .pretreat_min
                .values()
                .copied()
                .fold(f64::MAX, f64::min),
            Process::Deslag => treatment.deslag_min,
            Process::Convert => treatment.convert_min,
        };
        Seconds(60.0 * minutes)
    }

    fn report(
        &mut self,
        process: Process,
        state: PlantState,
        torpedo: String,
        full: Tonnes,
        now: Timestamp,
    ) -> PlantReport {
        match (process, state) {
            (Process::Tap, PlantState::Ready) => {
                let mut draw = |[low, high]: [f64; 2]| self.chance.between(low, high);
                let iron = Iron {
                    tapped: now,
                    temperature_c: draw(TAPPED_AT_C),
                    cooling_c_per_min: draw(COOLING_C_PER_MIN),
                    mass: Tonnes((full.0 * draw(SHARE_FILLED)).round()),
                };
                self.loads.insert(torpedo.clone(), iron);
            }
            (Process::Convert, PlantState::Ready) => _ = self.loads.remove(&torpedo),
            _ => {}
        }
        let iron = self.loads.get(&torpedo);
        let cooled =
            |it: &Iron| it.temperature_c - (now - it.tapped).0 / 60.0 * it.cooling_c_per_min;
        PlantReport {
            temperature_c: iron.map(|iron| cooled(iron).round()),
            mass_t: iron.map(|iron| iron.mass),
            ..PlantReport::new(state, Some(torpedo))
        }
    }
}
