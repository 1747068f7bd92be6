//! Plants that work on the torpedoes which dispatch announces, and report on them.

use std::collections::{BTreeMap, BTreeSet};

use crate::engine::Event;
use crate::plan::{Orders, PlantStatus, Process};
use crate::register::{PlantReport, PlantState};
use crate::sim::{SeededRandom, TrueTorpedo, World};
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

/// A torpedo that stands at a plant.
#[derive(Debug, Clone)]
struct Visit {
    torpedo: String,
    since: Timestamp,
    /// When the plant will have done with it, while it is working.
    until: Option<Timestamp>,
    is_done: bool,
}

/// How a tap really goes.
#[derive(Debug, Clone, Copy)]
pub(super) struct TrueTap {
    /// When the furnace is ready for it.
    pub ready: Timestamp,
    /// How much longer it runs than was ordered.
    pub overrun: Seconds,
}

/// What the plants have really seen.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct PlantRecord {
    /// The torpedoes that were filled.
    pub tapped: usize,
    /// The torpedoes that were poured.
    pub converted: usize,
    /// How long furnaces were ready to tap and had no torpedo.
    pub furnace_wait: Seconds,
    /// From the end of each tap to the start of its converting.
    pub hot_metal: Seconds,
    /// The torpedoes that were coupled while a plant was working on them.
    pub drawn_early: usize,
    /// The full torpedoes that came to be filled, and the empty ones that came to be treated.
    pub wrong_loads: usize,
}

/// The simulated plants of some orders.
#[derive(Debug, Clone)]
pub struct Plants {
    /// What they have seen so far.
    pub record: PlantRecord,
    /// By id, for the taps that do not go as the dispatcher expects. Each is removed when it begins.
    pub(super) taps: BTreeMap<String, TrueTap>,
    /// Until when each plant begins no work.
    pub(super) down: BTreeMap<String, Timestamp>,
    /// The plants that send no reports.
    pub(super) silent: BTreeSet<String>,
    /// The zone of each plant.
    zones: BTreeMap<String, String>,
    visits: BTreeMap<String, Visit>,
    loads: BTreeMap<String, Iron>,
    chance: SeededRandom,
}

impl Plants {
    /// The same seed gives the same readings.
    pub fn new(orders: &Orders, seed: u64) -> Self {
        Self {
            record: PlantRecord::default(),
            taps: BTreeMap::new(),
            down: BTreeMap::new(),
            silent: BTreeSet::new(),
            zones: (orders.plants.iter())
                .map(|it| (it.id.clone(), it.zone.clone()))
                .collect(),
            visits: BTreeMap::new(),
            loads: BTreeMap::new(),
            chance: SeededRandom::new(seed),
        }
    }

    /// Whether a plant is working on `torpedo`.
    pub fn is_working_on(&self, torpedo: &str) -> bool {
        (self.visits.values()).any(|it| it.torpedo == torpedo && it.until.is_some())
    }

    /// Sends `busy` when a treatment begins and `ready` when it ends, and returns what it has sent.
    /// `announced` is what the dispatcher says of each plant.
    pub fn work(
        &mut self,
        world: &mut World,
        announced: &[PlantStatus],
    ) -> Vec<(String, PlantReport)> {
        let (yard, now, all) = (world.yard().clone(), world.now(), world.torpedoes());
        let zone_of = |it: &TrueTorpedo| &yard[it.middle(&yard).zone()].id;
        let full = yard.file().fleet.car_loaded_t - yard.file().fleet.car_empty_t;
        let mut reports = Vec::new();
        for status in announced {
            let zone = self.zones.get(&status.plant);
            let here = Vec::from_iter(all.iter().filter(|it| Some(zone_of(it)) == zone));
            let Some((state, torpedo)) = self.follow(status, &here, now) else {
                continue;
            };
            let report = self.report(status.process, state, torpedo, full, now);
            if !self.silent.contains(&status.plant) {
                let (plant, retained) = (status.plant.clone(), false);
                reports.push((plant.clone(), report.clone()));
                world.send(Event::Plant {
                    plant,
                    report,
                    retained,
                });
            }
        }
        reports
    }

    /// The plant's new state and its torpedo, if a treatment has begun or ended.
    fn follow(
        &mut self,
        status: &PlantStatus,
        here: &[&TrueTorpedo],
        now: Timestamp,
    ) -> Option<(PlantState, String)> {
        let plant = &status.plant;
        let parked = here.iter().rfind(|it| it.loco.is_none()).map(|it| &it.id);
        // A torpedo that is done with stays so while it is on the plant's track, coupled or not.
        let is_over = |visit: &Visit| match parked {
            Some(id) => *id != visit.torpedo,
            None => !visit.is_done || here.iter().all(|it| it.id != visit.torpedo),
        };
        if self.visits.get(plant).is_some_and(is_over) {
            let left = self.visits.remove(plant)?;
            self.record.drawn_early += usize::from(left.until.is_some());
        }
        let visit = self.visits.entry(plant.clone());
        let torpedo = parked?.clone();
        let visit = visit.or_insert(Visit {
            torpedo,
            since: now,
            until: None,
            is_done: false,
        });
        if visit.until.take_if(|until| *until <= now).is_some() {
            visit.is_done = true;
            return Some((PlantState::Ready, visit.torpedo.clone()));
        }
        let announced = status
            .here
            .as_ref()
            .filter(|it| it.torpedo == visit.torpedo)?;
        let (starts, ends) = (status.starts?, status.ready?);
        let tap = announced
            .tap
            .as_ref()
            .filter(|_| status.process == Process::Tap);
        let truth = tap.and_then(|id| self.taps.get(id)).copied();
        let is_free = self.down.get(plant) <= Some(&now) && truth.is_none_or(|it| it.ready <= now);
        (is_free && starts <= now && visit.until.is_none() && !visit.is_done).then_some(())?;
        visit.until = Some(now + (ends - starts) + truth.map_or(Seconds::ZERO, |it| it.overrun));
        if let Some(truth) = tap.and_then(|id| self.taps.remove(id)) {
            self.record.furnace_wait += (visit.since - truth.ready).max(Seconds::ZERO);
        }
        let iron = self.loads.get(&visit.torpedo);
        self.record.wrong_loads += usize::from(iron.is_some() == (status.process == Process::Tap));
        if let Some(iron) = iron.filter(|_| status.process == Process::Convert) {
            self.record.hot_metal += now - iron.tapped;
        }
        Some((PlantState::Busy, visit.torpedo.clone()))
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
                self.record.tapped += 1;
            }
            (Process::Convert, PlantState::Ready) => {
                self.record.converted += usize::from(self.loads.remove(&torpedo).is_some())
            }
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
