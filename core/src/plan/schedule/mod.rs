//! Stage 1: which charge each load fills, which plants treat it and whether it waits in a siding,
//! with one allowance for every wait for a locomotive or for track.

mod follow;
mod guess;
mod lane;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

pub use self::lane::ScheduleLane;
use super::orders::{Process, minutes};
use super::site::{PlaceId, Site, Stand, Use};
use super::situation::{Demand, Load, Situation};
use super::track::Atlas;
use crate::units::Seconds;

/// What a second's wait of a furnace costs, in seconds of hot-metal time.
pub const LATE_TAP_WEIGHT: f64 = 10.0;

/// What is decided for one load. Loads use each plant in the order of their choices.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Choice {
    pub load: usize,
    pub target: Target,
    /// Where none is named, or that one cannot be had, the quickest is taken.
    pub bay: Option<PlaceId>,
    pub deslagger: Option<PlaceId>,
    /// It keeps its plant however long it has to wait, unless that is a furnace with a tap due.
    pub keeps_plant: bool,
}

/// Which charge a load fills.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Target {
    /// The next that was ordered for this converter, or with `None` for any.
    Charge(Option<PlaceId>),
    /// None: it is left in a siding.
    Siding,
}

/// A load's stay in one plant, or with no `place` in some siding.
#[derive(Debug, Clone, Copy)]
pub struct Visit {
    pub place: Option<PlaceId>,
    /// When its torpedo is coupled to be brought here.
    pub called: Seconds,
    pub not_before: Seconds,
    pub starts: Seconds,
    pub duration: Seconds,
    /// The torpedo is not sent before this time, because the plant is down.
    pub held_until: Seconds,
}

/// What is left of one load's way through the plants.
#[derive(Debug, Clone, Default)]
pub struct Itinerary {
    pub charge: Option<usize>,
    pub visits: SmallVec<[Visit; 4]>,
    /// When its empty torpedo can leave the converter, if it gets to one.
    pub emptied: Option<Seconds>,
    /// Weighted hot-metal time, and the cost of a late tap.
    pub cost: f64,
}

/// The plants and the empty torpedoes after some of the loads.
#[derive(Debug, Clone)]
pub struct Plants {
    /// One for each place, and a last one for the charges that any converter may take.
    places: Vec<PlantState>,
    /// How many empty torpedoes are in sidings from the start.
    spare: usize,
    /// When each of the others can leave its converter.
    returning: SmallVec<[Seconds; 16]>,
}

#[derive(Debug, Clone, Copy, Default)]
struct PlantState {
    /// When it may be set off for.
    free: Seconds,
    /// An empty torpedo stands at this furnace.
    has_empty: bool,
    /// The first of its charges that has not been given out, and a bit for each later one that has.
    first_open: u16,
    taken: u8,
}

/// A load as the schedule finds it.
#[derive(Debug, Clone, Copy)]
struct Start<'a> {
    load: &'a Load,
    /// Where its torpedo stands and when that may move, once it has one.
    at: Option<(PlaceId, Seconds)>,
    /// It stands in a plant that has not worked on it.
    is_waiting: bool,
    /// When it has to have left the furnace, so that the next tap there has its torpedo in time.
    vacate_by: Seconds,
}

#[derive(Debug, Clone, Copy)]
struct OpenCharge<'a> {
    key: usize,
    demand: &'a Demand,
    pretreatment: Seconds,
}

#[derive(Debug, Clone)]
pub struct Scheduler<'a> {
    site: &'a Site,
    situation: &'a Situation,
    allowance: Seconds,
    /// Between each pair of places, and last from the nearest siding. Infinite where no working
    /// locomotive can make the transfer.
    transfers: Vec<Vec<Seconds>>,
    /// From each place to the nearest siding.
    to_siding: Vec<Seconds>,
    starts: BTreeMap<usize, Start<'a>>,
    /// Laid out as [`Plants::places`].
    charges: Vec<Vec<OpenCharge<'a>>>,
    bays: Vec<PlaceId>,
    deslaggers: Vec<PlaceId>,
    converters: Vec<PlaceId>,
}

impl<'a> Scheduler<'a> {
    pub fn new(atlas: &'a Atlas, situation: &'a Situation, allowance: Seconds) -> Self {
        let site = &*atlas.site;
        let places = 0..site.places.len();
        let is_served = served_places(atlas, situation);
        let time = |from: PlaceId, to: PlaceId| match from == to {
            true => Seconds::ZERO,
            false => (atlas.transfer_time(from, to).filter(|_| is_served[from]))
                .unwrap_or(Seconds::INFINITY),
        };
        let nearest = |time: &dyn Fn(PlaceId) -> Seconds| {
            site.all(Use::Siding)
                .map(time)
                .min()
                .unwrap_or(Seconds::INFINITY)
        };
        let row = |from| Vec::from_iter(places.clone().map(|to| time(from, to)));
        let supplies = Vec::from_iter(places.clone().map(|to| nearest(&|from| time(from, to))));
        let plants = |process| site.all(Use::Plant(process)).collect();
        let mut scheduler = Self {
            site,
            situation,
            allowance,
            transfers: places.clone().map(row).chain([supplies]).collect(),
            to_siding: places.map(|from| nearest(&|to| time(from, to))).collect(),
            starts: BTreeMap::new(),
            charges: vec![Vec::new(); site.places.len() + 1],
            bays: plants(Process::Pretreat),
            deslaggers: plants(Process::Deslag),
            converters: plants(Process::Convert),
        };
        scheduler.list_loads();
        scheduler.list_charges();
        scheduler
    }

    /// The index that stands for the nearest siding, and for any converter.
    fn anywhere(&self) -> usize {
        self.site.places.len()
    }

    /// Leaves out iron that has been poured, and iron that stands in no place.
    fn list_loads(&mut self) {
        let situation = self.situation;
        let untapped = situation.loads.iter().filter(|(_, it)| it.tapped.is_none());
        let untapped = Vec::from_iter(untapped.map(|(key, it)| (it.furnace, it.due, *key)));
        for (key, load) in situation.loads.iter().filter(|(_, it)| !it.is_done) {
            let holder = situation.holder_of(*key);
            let place = holder.and_then(|it| situation.place_of(it));
            let torpedo = holder.map(|it| &situation.torpedoes[it]);
            if torpedo.is_some_and(|it| it.iron().is_none() || place.is_none()) {
                continue;
            }
            let furnace = place.unwrap_or(load.furnace);
            let is_later = |it: &&(PlaceId, Seconds, usize)| {
                it.0 == furnace && (place.is_some() || (it.1, it.2) > (load.due, *key))
            };
            let next_due = untapped.iter().filter(is_later).map(|it| it.1).min();
            let supply = self.transfers[self.anywhere()][furnace] + self.allowance;
            let start = Start {
                load,
                at: place.zip(torpedo.map(|it| it.ready.max(situation.now))),
                is_waiting: torpedo.is_some_and(|it| it.stay.is_none()),
                vacate_by: next_due.map_or(Seconds::INFINITY, |due| due - supply),
            };
            self.starts.insert(*key, start);
        }
    }

    /// Leaves out a charge that needs a treatment which no load can be given, since it would hold
    /// up the later ones of its converter.
    fn list_charges(&mut self) {
        let supplies = &self.transfers[self.anywhere()];
        let any_open = |plants: &[PlaceId]| plants.iter().any(|it| supplies[*it].0.is_finite());
        let (can_pretreat, can_deslag) = (any_open(&self.bays), any_open(&self.deslaggers));
        let mut open = Vec::from_iter(
            self.situation
                .demands
                .iter()
                .filter(|(_, it)| it.met.is_none()),
        );
        open.sort_by_key(|(_, demand)| demand.turn);
        for (key, demand) in open {
            let can_fill = |start: &Start| {
                (can_pretreat || start.load.has_pretreatment_for(demand))
                    && (can_deslag || start.load.is_deslagged || !demand.deslag)
            };
            if self.starts.values().any(can_fill) {
                let times = &self.site.treatment.pretreat_min;
                let time = demand.pretreat.as_ref().map(|name| minutes(times[name]));
                let (key, pretreatment) = (*key, time.unwrap_or_default());
                let queue = demand.converter.unwrap_or(self.anywhere());
                self.charges[queue].push(OpenCharge {
                    key,
                    demand,
                    pretreatment,
                });
            }
        }
    }

    pub fn start(&self) -> Plants {
        let (situation, supplies) = (self.situation, &self.transfers[self.anywhere()]);
        let vacant = PlantState {
            free: situation.now,
            ..PlantState::default()
        };
        let mut plants = Plants {
            places: vec![vacant; supplies.len() + 1],
            spare: 0,
            returning: SmallVec::new(),
        };
        for (place, stock) in situation.stock.iter().enumerate() {
            let state = &mut plants.places[place];
            state.free = state.free.max(stock.left);
            let can_leave = self.transfers[place]
                .iter()
                .any(|it| it.is_within(1.0, f64::MAX));
            for torpedo in stock.torpedoes.iter().map(|it| &situation.torpedoes[*it]) {
                let is_usable = torpedo.iron().is_none() && !torpedo.is_out_of_service;
                let ready = torpedo.ready.max(situation.now);
                match self.site.process(place) {
                    None => plants.spare += usize::from(is_usable && can_leave),
                    Some(Process::Tap) if is_usable => {
                        (state.has_empty, state.free) = (true, ready)
                    }
                    Some(_) if torpedo.iron().is_some() || !can_leave => {
                        state.free = Seconds::INFINITY
                    }
                    Some(_) => {
                        state.free = ready + self.allowance;
                        plants.returning.extend(is_usable.then_some(state.free));
                    }
                }
            }
        }
        plants
    }

    /// `None` if a choice cannot be followed.
    pub fn itineraries(&self, choices: &[Choice]) -> Option<Vec<Itinerary>> {
        let mut plants = self.start();
        choices
            .iter()
            .map(|choice| self.follow(&mut plants, choice).ok())
            .collect()
    }

    pub fn cost(&self, choices: &[Choice]) -> Option<f64> {
        Some(self.itineraries(choices)?.iter().map(|way| way.cost).sum())
    }
}

/// For each place, whether a working locomotive is there or has a route to it.
fn served_places(atlas: &Atlas, situation: &Situation) -> Vec<bool> {
    let working = situation.locos.iter().filter(|it| it.can_work());
    let stands = Vec::from_iter(working.filter_map(|it| it.stand()));
    let is_served = |place| {
        let reaches = |from: &Stand| atlas.time(*from, Stand { place, cars: 0 }, 0).is_some();
        stands
            .iter()
            .any(|from| from.place == place || reaches(from))
    };
    (0..atlas.site.places.len()).map(is_served).collect()
}
