//! The works as the torpedo register and the trains' positions have it.

use std::collections::{BTreeMap, BTreeSet};

use super::intake::MAX_TORPEDOES;
use super::jobs::Job;
use super::orders::{Process, TorpedoEntry};
use super::site::{PlaceId, Site, Stand};
use super::situation::{OnLine, Situation, Spot};
use super::track::Stretch;
use crate::train::{Load, LocoId, is_placeholder};
use crate::units::{Metres, Seconds};
use crate::yard::{Position, ZoneId};

/// What a plan starts from, and what the plan in force is held against.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Observed {
    /// The zones that a supervisor has closed.
    pub closed: BTreeSet<ZoneId>,
    /// Every car that is parked or in a train.
    pub cars: Vec<ObservedCar>,
    /// The middle of each locomotive that has been placed, facing its cars if it has any.
    pub trains: BTreeMap<LocoId, Position>,
}

/// One entry of the register.
#[derive(Debug, Clone, PartialEq)]
pub struct ObservedCar {
    /// Its number, or a placeholder.
    pub id: String,
    /// Where it is.
    pub at: CarAt,
    /// As it was last reported.
    pub load: Load,
    /// Since its tap ended, if it is full.
    pub age: Seconds,
    /// The plants that have worked on its present load, by their ids.
    pub visited: Vec<String>,
    /// It is not to be filled again.
    pub is_out_of_service: bool,
}

/// Where the register has a car.
#[derive(Debug, Clone, PartialEq)]
pub enum CarAt {
    /// It stands by itself.
    Parked {
        /// The first choice for its middle.
        middle: Position,
        /// Whether there is no other choice, and no question about it is open.
        is_sure: bool,
        /// The zones that it may stand on or be foul of.
        blocks: BTreeSet<ZoneId>,
    },
    /// It is coupled to this locomotive, with so many cars between them.
    Train(LocoId, usize),
}

impl ObservedCar {
    pub(super) fn middle(&self) -> Option<Position> {
        match self.at {
            CarAt::Parked { middle, .. } => Some(middle),
            CarAt::Train(..) => None,
        }
    }

    /// The plant or siding that it is parked in.
    fn place(&self, site: &Site) -> Option<PlaceId> {
        let place = site.place_on(self.middle()?.zone());
        place.filter(|place| site.places[*place].capacity > 0)
    }
}

/// A car that is surely somewhere else than the situation has it.
#[derive(Debug, Clone, Copy)]
pub struct Difference<'a> {
    pub car: &'a ObservedCar,
    /// Where the situation has it, and where it is; `None` stands for no place.
    pub places: [Option<PlaceId>; 2],
}

impl Situation {
    pub fn find_torpedo(&self, id: &str) -> Option<usize> {
        self.torpedoes.iter().position(|it| it.id == id)
    }

    /// Takes everything from `observed` that it knows, in place of what the orders said.
    pub fn start_from(&mut self, site: &Site, observed: &Observed) {
        self.follow_service(observed);
        let differences = self.differences(site, observed, &BTreeSet::new());
        // All leave first, so that each finds the room that another has left.
        for leaving in differences.iter().map(|it| Difference {
            places: [it.places[0], None],
            ..*it
        }) {
            self.settle(site, observed, leaving);
        }
        for difference in differences {
            self.settle(site, observed, difference);
        }
        for place in 0..site.places.len() {
            self.line_up(site, observed, place);
        }
        let seen = |loco: usize| observed.trains.get(&site.locos[loco]).copied();
        for loco in (0..site.locos.len()).filter(|loco| seen(*loco).is_some()) {
            self.locos[loco].spot = Spot::Unknown;
        }
        for loco in 0..site.locos.len() {
            if let Some(position) = seen(loco) {
                let cars = self.take_cars(site, observed, &site.locos[loco]);
                self.put_loco(site, loco, position, cars);
            }
        }
        self.stand_locos_at_stock();
        self.closed = self.closures(site, observed, &BTreeSet::new());
    }

    fn take_cars(&mut self, site: &Site, observed: &Observed, loco: &LocoId) -> Vec<Job> {
        let own = observed.cars.iter().filter_map(|car| match &car.at {
            CarAt::Train(train, position) if train == loco => Some((*position, car)),
            _ => None,
        });
        let nowhere = Stand { place: 0, cars: 0 };
        let take = |car: &ObservedCar| {
            let known = self.find_torpedo(&car.id);
            let torpedo = known.unwrap_or_else(|| self.adopt(site, car, nowhere.place));
            self.pick_up(torpedo);
            self.parking(torpedo, nowhere, nowhere)
        };
        BTreeMap::from_iter(own).into_values().map(take).collect()
    }

    /// Stands a locomotive where it was seen: in a place if it can be, and otherwise on the line.
    pub fn put_loco(&mut self, site: &Site, loco: usize, position: Position, cars: Vec<Job>) {
        let stretch = Stretch::around(site, position, cars.len());
        let is_free = |place: &PlaceId| {
            let others = self
                .locos
                .iter()
                .enumerate()
                .filter(|(other, _)| *other != loco);
            others
                .filter_map(|(_, it)| it.stand())
                .all(|it| it.place != *place)
        };
        let place = site.place_on(position.zone()).filter(is_free);
        self.locos[loco].spot = match place.filter(|_| cars.is_empty()) {
            Some(place) => Spot::Place(Stand {
                place,
                cars: self.stock[place].depth(),
            }),
            None => Spot::Line(OnLine {
                stretch,
                cars,
                bound_for: None,
            }),
        };
    }

    /// Returns whether a torpedo has gone out of service or come back.
    pub fn follow_service(&mut self, observed: &Observed) -> bool {
        let mut has_changed = false;
        for car in &observed.cars {
            if let Some(known) = self.torpedoes.iter_mut().find(|it| it.id == car.id) {
                has_changed |= known.is_out_of_service != car.is_out_of_service;
                known.is_out_of_service = car.is_out_of_service;
            }
        }
        has_changed
    }

    /// The torpedoes in `hauled` are left out, and so is a new one whose load nobody has given.
    pub fn differences<'a>(
        &self,
        site: &Site,
        observed: &'a Observed,
        hauled: &BTreeSet<usize>,
    ) -> Vec<Difference<'a>> {
        let differs = |car: &'a ObservedCar| {
            let is_sure = matches!(car.at, CarAt::Parked { is_sure: true, .. });
            let known = self.find_torpedo(&car.id);
            let is_ours = match known {
                Some(torpedo) => !hauled.contains(&torpedo),
                None => car.load != Load::Unknown && !is_placeholder(&car.id),
            };
            let places = [known.and_then(|it| self.place_of(it)), car.place(site)];
            (is_sure && is_ours && places[0] != places[1]).then_some(Difference { car, places })
        };
        observed.cars.iter().filter_map(differs).collect()
    }

    pub fn has_room_for(&self, site: &Site, Difference { car, places }: Difference) -> bool {
        places[1].is_none_or(|it| self.stock[it].torpedoes.len() < site.places[it].capacity)
            && (self.torpedoes.len() < MAX_TORPEDOES || self.find_torpedo(&car.id).is_some())
    }

    /// Moves a torpedo to where it is. One for which there is no room is left out of the plan.
    pub fn settle(
        &mut self,
        site: &Site,
        observed: &Observed,
        Difference { car, places }: Difference,
    ) {
        let known = self.find_torpedo(&car.id);
        if let Some(torpedo) = known {
            let is_used = self.torpedoes[torpedo].is_used;
            self.reopen(torpedo);
            self.pick_up(torpedo);
            self.torpedoes[torpedo].is_used = is_used;
        }
        if let Some(place) =
            places[1].filter(|_| self.has_room_for(site, Difference { car, places }))
        {
            let torpedo = known.unwrap_or_else(|| self.adopt(site, car, place));
            self.stock[place].torpedoes.push(torpedo);
        }
        for place in places.into_iter().flatten() {
            self.line_up(site, observed, place);
        }
    }

    fn adopt(&mut self, site: &Site, car: &ObservedCar, place: PlaceId) -> usize {
        let process = |plant: &String| site.process(site.named(plant)?);
        let mut done = Vec::from_iter(car.visited.iter().filter_map(process));
        done.retain(|process| *process != Process::Convert || car.middle().is_some());
        let entry = TorpedoEntry {
            id: car.id.clone(),
            tapped_min: (car.load == Load::Full).then_some((self.now - car.age).0 / 60.0),
            done,
            out_of_service: car.is_out_of_service,
            ..TorpedoEntry::default()
        };
        self.add_torpedo(site, &entry, place)
    }

    /// Puts a siding's torpedoes in the order, and at the depth, in which they were seen.
    fn line_up(&mut self, site: &Site, observed: &Observed, place: PlaceId) {
        let (inward, stock) = (site.places[place].inward, &mut self.stock[place]);
        let from_far_end = |torpedo: &usize| {
            let car = (observed.cars.iter()).find(|it| it.id == self.torpedoes[*torpedo].id)?;
            let middle = car.middle().filter(|it| it.zone() == inward.zone())?;
            let along = site
                .yard
                .position_at_offset(inward, site.yard.offset(middle))
                .along();
            Some((site.car_middle(place, 0).along() - along, *torpedo))
        };
        let seen: Option<BTreeSet<(Metres, usize)>> =
            stock.torpedoes.iter().map(from_far_end).collect();
        stock.gap = 0;
        if let Some(seen) = seen
            && let Some((outermost, _)) = seen.last()
        {
            let depth = (*outermost / site.car_length).round() as usize + 1;
            stock.gap = depth
                .min(site.places[place].capacity)
                .saturating_sub(seen.len());
            stock.torpedoes = seen.into_iter().map(|(_, torpedo)| torpedo).collect();
        }
    }

    /// The parked cars that are not the plan's. Those in `hauled` are.
    pub fn obstacles<'a>(
        &self,
        site: &Site,
        observed: &'a Observed,
        hauled: &BTreeSet<usize>,
    ) -> Vec<&'a ObservedCar> {
        let on_line = self
            .locos
            .iter()
            .filter_map(|it| it.line())
            .flat_map(|it| &it.cars);
        let in_trains = BTreeSet::from_iter(on_line.map(|job| job.torpedo));
        let is_ours = |car: &ObservedCar| match self.find_torpedo(&car.id) {
            Some(it) => {
                hauled.contains(&it) || in_trains.contains(&it) || self.place_of(it).is_some()
            }
            // A car with no number in a plant or a siding is taken to be one of the plan's.
            None => is_placeholder(&car.id) && car.place(site).is_some(),
        };
        let parked = observed.cars.iter().filter(|car| car.middle().is_some());
        parked.filter(|car| !is_ours(car)).collect()
    }

    /// The closed zones, and those that the obstacles block.
    pub fn closures(
        &self,
        site: &Site,
        observed: &Observed,
        hauled: &BTreeSet<usize>,
    ) -> BTreeSet<ZoneId> {
        let mut closed = observed.closed.clone();
        for car in self.obstacles(site, observed, hauled) {
            if let CarAt::Parked { blocks, .. } = &car.at {
                closed.extend(blocks);
            }
        }
        closed
    }
}
