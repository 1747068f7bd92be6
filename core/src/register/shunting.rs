//! The two steps that every rule is made of: a train takes a parked car, or leaves one of its own.

use std::collections::{BTreeMap, BTreeSet};

use crate::locate::{
    Car, CarPlace, CarsEnd, End, Formation, MAX_LISTED, NearbyCar, Parked, ParkedCars, Relation,
    Train,
};
use crate::train::{CarDetails, Consist, Load, LocoId, Mode, placeholder};
use crate::units::{Metres, Timestamp};
use crate::yard::{Position, Switches, Yard};

/// Once so many parked cars were left by one locomotive, it can add no new car to them.
pub const MAX_LEFT_BY_ONE_LOCO: usize = 200;

/// Past its error, a train has to run this far to have left a place. Easing back for slack is less.
pub(super) const DRAWN_AWAY: Metres = Metres(6.0);
/// A train that is no further than this from a place has not moved its cars.
const NOT_MOVED: Metres = Metres(1.0);

/// What a step has changed, for those who must be told.
#[derive(Debug, Clone, Default)]
pub(crate) struct Changes {
    /// The cars whose parked entry has changed.
    pub parked: BTreeSet<String>,
    /// The cars of which anything has changed.
    pub cars: BTreeSet<String>,
    /// The trains that have changed, besides the one that the step was about.
    pub trains: Vec<LocoId>,
    /// Each old name, with the new one.
    pub renamed: Vec<(String, String)>,
}

impl Changes {
    pub fn set_parked(&mut self, all: &mut ParkedCars, id: &str, parked: Option<Parked>) {
        if all.get(id) != parked.as_ref() {
            all.put(id, parked);
            self.parked.insert(id.into());
        }
        self.cars.insert(id.into());
    }
}

/// One train, with all that its couplings can change.
pub(crate) struct Shunting<'a> {
    pub yard: &'a Yard,
    pub switches: &'a Switches,
    pub now: Timestamp,
    pub parked: &'a mut ParkedCars,
    pub train: &'a mut Train,
    /// Every train but that one.
    pub others: &'a mut BTreeMap<LocoId, Train>,
    pub changes: &'a mut Changes,
}

impl Shunting<'_> {
    pub(super) fn formation(&mut self) -> &mut Formation {
        self.train.formation_mut()
    }

    pub(super) fn cars(&self) -> &[Car] {
        self.train.formation().cars()
    }

    pub(super) fn index_of(&self, id: &str) -> Option<usize> {
        self.cars().iter().position(|car| car.id == id)
    }

    /// How many more cars the yard allows it.
    pub(super) fn room(&self) -> usize {
        let most = self.yard.file().fleet.max_cars as usize;
        most.min(MAX_LISTED).saturating_sub(self.cars().len())
    }

    /// Where its antenna last stood, facing `end`.
    pub(super) fn stand(&self, end: Option<End>) -> Option<Position> {
        let stand = self.train.stands(self.yard).first()?;
        Some(stand.facing(self.yard, end.unwrap_or(End::A)))
    }

    /// Whether it last stood at `place`, as nearly as can be told.
    pub(super) fn stood_at(&self, place: Position) -> bool {
        let stand = self.train.stands(self.yard).first();
        stand.is_some_and(|stand| {
            let poses = self.yard.pose(stand.position()).zip(self.yard.pose(place));
            poses.is_some_and(|(here, there)| {
                Metres(here.point.distance_to(there.point)) <= stand.error().max(NOT_MOVED)
            })
        })
    }

    pub(super) fn is_in_register(&self, id: &str) -> bool {
        is_in_register(self.parked, self.others.values().chain([&*self.train]), id)
    }

    pub(super) fn new_placeholder(&self) -> String {
        free_placeholder(self.train.loco(), |name| self.is_in_register(name))
    }

    pub(super) fn set_parked(&mut self, id: &str, parked: Option<Parked>) {
        self.changes.set_parked(self.parked, id, parked);
    }

    /// Replaces what the train had to do with that car.
    pub(super) fn relate(&mut self, nearby: NearbyCar) {
        self.changes.cars.insert(nearby.id.clone());
        let all = &mut self.formation().nearby;
        match all.iter().position(|known| known.id == nearby.id) {
            Some(index) => all[index] = nearby,
            None if all.len() < MAX_LISTED => all.push(nearby),
            None => {}
        }
    }

    pub(super) fn set_relation(&mut self, id: &str, relation: Relation) {
        if let Some(nearby) = self.train.formation().nearby_car(id).cloned() {
            self.relate(NearbyCar { relation, ..nearby });
        }
    }

    pub(super) fn end_relation(&mut self, id: &str) {
        self.changes.cars.insert(id.into());
        self.formation().nearby.retain(|nearby| nearby.id != id);
    }

    /// Relates the train, as it stands now, to one of its own cars.
    pub(super) fn relate_own(&mut self, car: &Car, end: Option<End>, relation: Relation) {
        if let Some(stand) = self.stand(end) {
            self.relate(NearbyCar {
                id: car.id.clone(),
                relation,
                end,
                length: car.length,
                row: car.id.clone(),
                stand,
                gap: Metres::ZERO,
                further: Metres::ZERO,
            });
        }
    }

    /// Couples a parked car. Its entry stays until the train has drawn it away.
    pub(super) fn take(&mut self, touched: NearbyCar) {
        let Some(parked) = self.parked.get(&touched.id) else {
            return;
        };
        let mut car = Car {
            id: touched.id.clone(),
            length: parked.length,
            details: parked.details.clone(),
            is_opposite: false,
            came_from: parked.places.first().copied(),
            keyed_at: None,
        };
        let delivery = self.train.formation().delivery.as_ref();
        if delivery.is_some_and(|it| it.torpedo == car.id && it.is_loaded) {
            car.details.load = Load::Full;
        }
        for other in self.others.values_mut() {
            if give_up(other, &car.id, self.now) {
                self.changes.trains.push(other.loco().clone());
            }
        }
        self.append(car, touched.end);
        self.relate(NearbyCar {
            relation: Relation::Coupled,
            ..touched
        });
    }

    /// Couples a car that the register did not have.
    pub(super) fn add_unknown(&mut self, length: Metres, end: Option<End>) {
        // A train's first consist tells of cars that it had all along.
        let keyed_at = (self.stand(None)).filter(|_| self.train.consist().is_some());
        let car = Car {
            id: self.new_placeholder(),
            length,
            details: CarDetails::default(),
            is_opposite: false,
            came_from: None,
            keyed_at,
        };
        self.append(car, end);
    }

    fn append(&mut self, mut car: Car, end: Option<End>) {
        if self.cars().is_empty() {
            (self.train).set_cars_end(end.map_or(CarsEnd::Unsure, CarsEnd::At));
        }
        car.is_opposite = (self.train.cars_end().zip(end)).is_some_and(|(ours, its)| ours != its);
        self.changes.cars.insert(car.id.clone());
        self.formation().cars.push(car);
    }

    /// Takes a car out of the train, and parks nothing.
    pub(super) fn detach(&mut self, index: usize) -> Car {
        let car = detach(self.train, index);
        self.changes.cars.insert(car.id.clone());
        car
    }

    /// The entry that a car of the train would have, were it left at the last stand.
    pub(super) fn entry_for(&self, details: &CarDetails, place: CarPlace) -> Option<Parked> {
        let mut entry = Parked::beside(self.yard, self.switches, self.train, place)?;
        entry.details = CarDetails {
            is_load_checked: false,
            ..details.clone()
        };
        entry.since = self.now;
        let crept = self.train.crept_from_stand(self.yard);
        entry.is_place_unsure =
            !self.train.is_well_placed(self.yard, self.now) || crept > DRAWN_AWAY;
        Some(entry.widened(self.yard, crept))
    }

    /// Uncouples the car at `index`, which lies at `place`.
    pub(super) fn leave(&mut self, index: usize, place: CarPlace) {
        let car = self.detach(index);
        let nearby = self.train.formation().nearby_car(&car.id).cloned();
        let is_parked_already = nearby.is_some_and(|it| match it.relation {
            Relation::Coupled => self.stood_at(it.stand),
            relation => relation == Relation::MaybeLeft,
        });
        if is_parked_already && self.parked.get(&car.id).is_some() {
            return self.set_relation(&car.id, Relation::Left);
        }
        // A car that was keyed in and out again at one stand was a mistake in the count.
        if car.keyed_at.is_some() {
            return;
        }
        let entry = self.entry_for(&car.details, place);
        let Some(mut entry) = entry.filter(|_| car.came_from.is_some() || self.has_room()) else {
            return self.set_aside(car);
        };
        // A measured consist can disagree with the lengths of its cars.
        entry.length = car.length;
        self.set_parked(&car.id, Some(entry));
        let relation = match place.end {
            Some(_) => Relation::Left,
            None => Relation::LeftAtEitherEnd,
        };
        self.relate_own(&car, place.end, relation);
    }

    /// Whether this train may park a car that has never been parked.
    pub(super) fn has_room(&self) -> bool {
        self.parked.iter().len() < ParkedCars::MAX
            && count_left_by(self.parked, self.train.loco()) < MAX_LEFT_BY_ONE_LOCO
    }

    /// Keeps a car that has no place, for the supervisor to find.
    pub(super) fn set_aside(&mut self, car: Car) {
        self.changes.cars.insert(car.id.clone());
        if self.parked.get(&car.id).is_some() {
            return self.end_relation(&car.id);
        }
        let unplaced = &mut self.formation().unplaced;
        if unplaced.len() >= MAX_LISTED {
            let oldest = unplaced.remove(0);
            self.changes.cars.insert(oldest.id);
        }
        self.formation().unplaced.push(car);
    }

    /// Takes a car out of the train that never was in it. It goes back to where it was taken from.
    pub(super) fn discard(&mut self, index: usize) {
        let car = self.detach(index);
        if self.parked.get(&car.id).is_some() {
            return self.set_relation(&car.id, Relation::Declined);
        }
        match car.came_from {
            Some(middle) => {
                let mut entry = Parked::at(self.yard, middle, car.length);
                (entry.details, entry.since) = (car.details, self.now);
                (entry.is_place_unsure, entry.left_by) = (true, Some(self.train.loco().clone()));
                self.set_parked(&car.id, Some(entry));
            }
            None if crate::train::is_placeholder(&car.id) => {}
            None => self.set_aside(car),
        }
    }

    /// The crew has counted its cars, so those that the train stands against are not among them.
    pub(super) fn decline_touched(&mut self) {
        self.note_touched();
        for nearby in self.train.formation().nearby.clone() {
            if nearby.relation == Relation::Touching {
                self.set_relation(&nearby.id, Relation::Declined);
            }
        }
    }

    /// The train has no car that it does not list: at `end`, or with `None` at either.
    pub(super) fn end_doubts_of_coupling(&mut self, end: Option<End>) {
        for nearby in self.train.formation().nearby.clone() {
            if nearby.relation.may_be_taken() && (end.is_none() || nearby.end == end) {
                self.set_relation(&nearby.id, Relation::Declined);
            }
        }
    }

    /// Lists a placeholder for each car that only the consist tells of, as in a released snapshot.
    pub fn list_counted_cars(&mut self) {
        let Some(consist) = self.train.believed_consist(self.yard).copied() else {
            return;
        };
        let length = self.train.makeup(self.yard).cars_length / f64::from(consist.cars.max(1));
        while self.cars().len() < consist.cars as usize {
            let car = Car {
                id: self.new_placeholder(),
                length,
                details: CarDetails {
                    load: consist.loaded.map(Load::of).unwrap_or_default(),
                    is_load_checked: consist.loaded.is_some(),
                    ..CarDetails::default()
                },
                is_opposite: false,
                came_from: None,
                keyed_at: None,
            };
            self.changes.cars.insert(car.id.clone());
            self.formation().cars.push(car);
        }
    }
}

pub(super) fn count_left_by(parked: &ParkedCars, loco: &LocoId) -> usize {
    let left = parked.iter().filter(|(_, it)| it.left_by() == Some(loco));
    left.count()
}

pub(super) fn is_in_register<'a>(
    parked: &ParkedCars,
    mut trains: impl Iterator<Item = &'a Train>,
    id: &str,
) -> bool {
    parked.get(id).is_some()
        || trains.any(|train| {
            let formation = train.formation();
            (formation.cars.iter().chain(&formation.unplaced)).any(|car| car.id == id)
        })
}

pub(super) fn free_placeholder(loco: &LocoId, is_taken: impl Fn(&str) -> bool) -> String {
    let mut names = (1..).map(|serial| placeholder(loco, serial));
    names.find(|name| !is_taken(name)).unwrap_or_default()
}

fn detach(train: &mut Train, index: usize) -> Car {
    let cars = &mut train.formation_mut().cars;
    let car = cars.remove(index);
    if !cars.is_empty() && cars.iter().all(|car| car.is_opposite) {
        cars.iter_mut().for_each(|car| car.is_opposite = false);
        let end = train.cars_end().map(End::other);
        train.set_cars_end(end.map_or(CarsEnd::Unsure, CarsEnd::At));
    }
    car
}

/// Makes the consist agree with the cars that are listed.
pub(super) fn count_cars(train: &mut Train, now: Timestamp) {
    let cars = train.formation().cars();
    let is_loaded = cars.is_empty() || !cars.iter().all(|car| car.details.is_surely_empty());
    let count = cars.len() as u32;
    let consist = match train.consist() {
        Some(consist) if consist.cars == count => *consist,
        Some(consist) => consist.with_cars(count),
        None => Consist::new(count, Mode::Pushing),
    };
    train.replace_consist(consist.with_load(is_loaded), now);
}

/// The car is known to be elsewhere, so `train` has nothing to do with it. Returns whether it had.
pub(super) fn give_up(train: &mut Train, id: &str, now: Timestamp) -> bool {
    let formation = train.formation_mut();
    let had = formation.nearby.len() + formation.unplaced.len();
    formation.nearby.retain(|nearby| nearby.id != id);
    formation.unplaced.retain(|car| car.id != id);
    let has = formation.nearby.len() + formation.unplaced.len();
    let Some(index) = formation.cars.iter().position(|car| car.id == id) else {
        return has < had;
    };
    detach(train, index);
    count_cars(train, train.heard());
    train.formation_mut().changed = now;
    true
}
