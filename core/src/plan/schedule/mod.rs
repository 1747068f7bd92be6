//! Stage 1: which charge each load fills, and which plants treat it, with one allowance for
//! every wait for a locomotive or for track. A torpedo holds its plant until it can set off for the next one.

mod lane;

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

pub use self::lane::ScheduleLane;
use super::orders::{Process, Unmet, minutes};
use super::site::{PlaceId, Site, Use};
use super::situation::{Demand, Service, Situation, Stage};
use super::track::Atlas;
use crate::language::messages::unmet;
use crate::language::{TypedReason, Values};
use crate::units::Seconds;

/// What a second's wait of a furnace costs, in seconds of hot-metal time.
pub const LATE_TAP_WEIGHT: f64 = 10.0;

/// What is decided for one load. Loads use each plant in the order of their choices.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Choice {
    pub load: usize,
    /// The load fills this converter's next charge.
    pub converter: PlaceId,
    /// Where none is named, or that one cannot be had, the quickest is taken.
    pub bay: Option<PlaceId>,
    pub deslagger: Option<PlaceId>,
}

/// A load's stay in one plant.
#[derive(Debug, Clone, Copy)]
pub struct Visit {
    pub place: PlaceId,
    /// When its torpedo is coupled to be brought here.
    pub called: Seconds,
    pub not_before: Seconds,
    pub starts: Seconds,
    pub duration: Seconds,
}

/// What is left of one load's way through the plants.
#[derive(Debug, Clone, Default)]
pub struct Itinerary {
    pub charge: Option<usize>,
    pub visits: SmallVec<[Visit; 4]>,
    /// When its empty torpedo can leave the converter.
    pub emptied: Seconds,
    /// Weighted hot-metal time, and the cost of a late tap.
    pub cost: f64,
}

/// For each place, when it may be set off for, and how many of its charges have been given out.
#[derive(Debug, Clone)]
pub struct Plants(Vec<(Seconds, usize)>);

#[derive(Debug, Clone)]
pub struct Scheduler<'a> {
    site: &'a Site,
    situation: &'a Situation,
    allowance: Seconds,
    /// Between each pair of places; infinite where there is no route.
    transfers: Vec<Vec<Seconds>>,
    /// To each place from the nearest siding.
    supplies: Vec<Seconds>,
    /// The open charges of each place.
    charges: Vec<Vec<usize>>,
    bays: Vec<PlaceId>,
    deslaggers: Vec<PlaceId>,
}

impl<'a> Scheduler<'a> {
    pub fn new(atlas: &'a Atlas, situation: &'a Situation, allowance: Seconds) -> Self {
        let site = &*atlas.site;
        let places = 0..site.places.len();
        let time = |from, to| atlas.transfer_time(from, to).unwrap_or(Seconds::INFINITY);
        let supply = |to| site.all(Use::Siding).map(|from| time(from, to)).min();
        let mut charges = vec![Vec::new(); places.len()];
        let demands = situation.demands.iter().enumerate();
        for (index, demand) in demands.filter(|(_, demand)| !demand.is_met) {
            charges[demand.converter].push(index);
        }
        let row = |from| places.clone().map(|to| time(from, to)).collect();
        Self {
            site,
            situation,
            allowance,
            transfers: places.clone().map(row).collect(),
            supplies: places
                .map(|to| supply(to).unwrap_or(Seconds::INFINITY))
                .collect(),
            charges,
            bays: site.all(Use::Plant(Process::Pretreat)).collect(),
            deslaggers: site.all(Use::Plant(Process::Deslag)).collect(),
        }
    }

    pub fn start(&self) -> Plants {
        let mut plants = vec![(self.situation.now, 0); self.site.places.len()];
        for loco in &self.situation.locos {
            if loco.service == Service::Failed {
                plants[loco.stand.place].0 = loco.free;
            }
        }
        for load in &self.situation.loads {
            if let Stage::At { place, .. } = load.stage {
                plants[place].0 = Seconds::INFINITY;
            }
        }
        Plants(plants)
    }

    /// The `earlier` choices that still matter, and every new load in its turn by tapping time.
    /// Also returns how many at the front are under way, and so have to stay as they are.
    pub fn first_guess(&self, earlier: &[Choice]) -> (Vec<Choice>, usize) {
        let loads = &self.situation.loads;
        let mut choices = earlier.to_vec();
        choices.retain(|choice| loads[choice.load].stage != Stage::Done);
        let is_under_way = |choice: &Choice| loads[choice.load].stage != Stage::Ordered;
        let fixed = choices
            .iter()
            .rposition(is_under_way)
            .map_or(0, |last| last + 1);
        let mut new: Vec<usize> = (0..loads.len()).collect();
        new.retain(|load| {
            loads[*load].stage == Stage::Ordered && earlier.iter().all(|it| it.load != *load)
        });
        // Taps and charges were added in pairs, so the new loads bring the new charges' converters.
        let mut turns = vec![0; self.site.places.len()];
        let turn = |load: &usize| {
            let demand = &self.situation.demands[*load];
            turns[demand.converter] += 1;
            let share =
                f64::from(turns[demand.converter]) / self.charges[demand.converter].len() as f64;
            (Seconds(share), demand.converter)
        };
        let mut converters: Vec<_> = new.iter().map(turn).collect();
        converters.sort();
        new.sort_by_key(|load| loads[*load].due);
        for (load, (_, converter)) in new.into_iter().zip(converters) {
            let is_sooner = |choice: &Choice| loads[choice.load].due <= loads[load].due;
            let after = choices
                .iter()
                .rposition(is_sooner)
                .map_or(0, |last| last + 1);
            let choice = Choice {
                load,
                converter,
                bay: None,
                deslagger: None,
            };
            choices.insert(after.max(fixed), choice);
        }
        (choices, fixed)
    }

    pub fn itineraries(&self, choices: &[Choice]) -> Result<Vec<Itinerary>, Unmet> {
        let mut plants = self.start();
        let follow = |choice: &Choice| {
            self.follow(&mut plants, choice).map_err(|process| {
                let name = |place: PlaceId| &self.site.places[place].id;
                let (furnace, converter) =
                    (self.situation.loads[choice.load].furnace, choice.converter);
                let code = match process {
                    Process::Tap => unmet::NO_ROUTE_TO_FURNACE,
                    _ => unmet::NO_ROUTE_TO_CONVERTER,
                };
                let ends: Values = &[("furnace", name(furnace)), ("converter", name(converter))];
                Unmet::of_tap(choice.load + 1, TypedReason::new(code, ends))
            })
        };
        choices.iter().map(follow).collect()
    }

    pub fn cost(&self, choices: &[Choice]) -> Result<f64, Unmet> {
        Ok(self.itineraries(choices)?.iter().map(|way| way.cost).sum())
    }

    /// Fails with the process that the load cannot get to.
    fn follow(&self, plants: &mut Plants, choice: &Choice) -> Result<Itinerary, Process> {
        let (load, treatment) = (&self.situation.loads[choice.load], &self.site.treatment);
        let mut way = Itinerary::default();
        let (mut at, mut ready) = match load.stage {
            Stage::At { place, ready, .. } => (place, ready.max(self.situation.now)),
            Stage::Ordered | Stage::Done => {
                let called = plants.0[load.furnace].0;
                let starts = load
                    .due
                    .max(called + self.allowance + self.supplies[load.furnace]);
                starts.0.is_finite().then_some(()).ok_or(Process::Tap)?;
                way.cost = LATE_TAP_WEIGHT * (starts - load.due).0;
                way.visits.push(Visit {
                    place: load.furnace,
                    called,
                    not_before: load.due,
                    starts,
                    duration: minutes(treatment.tap_min),
                });
                (load.furnace, starts + way.visits[0].duration)
            }
        };
        let (hot_since, reached) = (ready, self.site.process(at));
        if reached < Some(Process::Convert) {
            let given = &mut plants.0[choice.converter].1;
            let charge = *self.charges[choice.converter]
                .get(*given)
                .ok_or(Process::Convert)?;
            *given += 1;
            way.charge = Some(charge);
            let demand = &self.situation.demands[charge];
            for process in [Process::Pretreat, Process::Deslag, Process::Convert] {
                if reached >= Some(process) || (process == Process::Deslag && !demand.deslag) {
                    continue;
                }
                let visit = self
                    .visit(plants, choice, demand, process, (at, ready))
                    .ok_or(process)?;
                plants.0[at].0 = visit.called;
                (at, ready) = (visit.place, visit.starts + visit.duration);
                way.visits.push(visit);
            }
            let converts = ready - minutes(treatment.convert_min);
            way.cost += load.weight * (converts - hot_since).0;
        }
        way.emptied = ready + self.allowance;
        plants.0[at].0 = way.emptied;
        Ok(way)
    }

    fn visit(
        &self,
        plants: &Plants,
        choice: &Choice,
        demand: &Demand,
        process: Process,
        (at, ready): (PlaceId, Seconds),
    ) -> Option<Visit> {
        let treatment = &self.site.treatment;
        let converter = std::slice::from_ref(&choice.converter);
        let after_bay = if demand.deslag {
            &self.deslaggers
        } else {
            converter
        };
        let (wish, places, next, duration) = match process {
            Process::Pretreat => (choice.bay, &*self.bays, after_bay, demand.pretreatment),
            Process::Deslag => (
                choice.deslagger,
                &*self.deslaggers,
                converter,
                minutes(treatment.deslag_min),
            ),
            _ => (None, converter, &[][..], minutes(treatment.convert_min)),
        };
        let called = |place: PlaceId| ready.max(plants.0[place].0) + self.allowance;
        let arrives = |place: PlaceId| called(place) + self.transfers[at][place];
        let goes_on = |place: &PlaceId| {
            let onward = next.iter().map(|next| self.transfers[*place][*next]).min();
            arrives(*place) + onward.unwrap_or_default()
        };
        let is_possible = |place: &PlaceId| goes_on(place).0.is_finite();
        let quickest = || {
            places
                .iter()
                .copied()
                .min_by_key(goes_on)
                .filter(is_possible)
        };
        let place = wish.filter(is_possible).or_else(quickest)?;
        let not_before = if next.is_empty() {
            demand.not_before
        } else {
            Seconds::ZERO
        };
        Some(Visit {
            place,
            called: called(place),
            not_before,
            starts: arrives(place).max(not_before),
            duration,
        })
    }
}
