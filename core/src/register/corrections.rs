//! What a supervisor or a plant says of one car, wherever it is.

use std::collections::BTreeMap;

use super::shunting::{count_cars, free_placeholder, give_up, is_in_register};
use super::{Changes, RegisterError};
use crate::locate::{Parked, ParkedCars, Train};
use crate::train::{CarDetails, Load, LocoId, is_new_name, is_placeholder, placeholder_loco};
use crate::units::{Metres, Timestamp};
use crate::yard::{Position, Yard};

/// Every car, for a change that is not about one train.
pub(crate) struct Corrections<'a> {
    pub yard: &'a Yard,
    pub now: Timestamp,
    pub parked: &'a mut ParkedCars,
    pub trains: &'a mut BTreeMap<LocoId, Train>,
    pub changes: &'a mut Changes,
}

impl Corrections<'_> {
    /// Parks the car, new or not. It keeps its load, and its length unless one is given.
    pub fn place(&mut self, id: &str, middle: Position, length: Option<Metres>) {
        let known = self.find(id);
        let usual = self.yard.file().fleet.car_length_m;
        let length = length.or(known.as_ref().map(|(length, _)| *length));
        let mut entry = Parked::at(self.yard, middle, length.unwrap_or(usual));
        entry.since = self.now;
        if let Some((_, details)) = known {
            entry.details = details;
        }
        self.take_out_of_trains(id);
        self.set_parked(id, Some(entry));
    }

    /// The car is not where it is parked. If a train has it too, it stays in that train.
    pub fn remove(&mut self, id: &str) -> Result<(), RegisterError> {
        let mut was_known = self.parked.get(id).is_some();
        self.edit_trains(|train| {
            let formation = train.formation_mut();
            let had = formation.nearby.len() + formation.unplaced.len();
            formation.nearby.retain(|nearby| nearby.id != id);
            formation.unplaced.retain(|car| car.id != id);
            let is_changed = formation.nearby.len() + formation.unplaced.len() < had;
            was_known |= is_changed;
            is_changed
        });
        if !was_known {
            return Err(RegisterError::Unknown(id.into()));
        }
        self.set_parked(id, None);
        Ok(())
    }

    /// Gives a car its number. If the register has that number elsewhere, the two are one car.
    pub fn name(&mut self, id: &str, number: &str) -> Result<(), RegisterError> {
        if !is_new_name(number) || is_placeholder(number) && self.find(number).is_none() {
            return Err(RegisterError::NotANumber(number.into()));
        }
        let (_, details) = (self.find(id)).ok_or_else(|| RegisterError::Unknown(id.into()))?;
        if id == number {
            return self.confirm(id);
        }
        let load = self.find(number).map(|(_, known)| known.load);
        self.take_out_of_trains(number);
        let now = self.now;
        self.edit_trains(|train| {
            let formation = train.formation_mut();
            if formation.car(id).is_some() {
                formation.changed = now;
            }
            formation.rename(id, number)
        });
        let entry = self.parked.get(id).cloned();
        self.set_parked(id, None);
        self.set_parked(number, entry);
        self.edit_details(number, |it| {
            it.may_be = None;
            it.load = load
                .filter(|_| details.load == Load::Unknown)
                .unwrap_or(it.load);
        });
        self.changes.renamed.push((id.into(), number.into()));
        Ok(())
    }

    /// The car has the name and the place that the register gives it.
    pub fn confirm(&mut self, id: &str) -> Result<(), RegisterError> {
        self.find(id)
            .ok_or_else(|| RegisterError::Unknown(id.into()))?;
        if let Some(parked) = self.parked.get(id).filter(|it| it.is_place_unsure) {
            let first = parked.places.first().copied();
            let entry = parked.only(self.yard, &|place| Some(*place) == first);
            let mut entry = entry.unwrap_or_else(|| parked.clone());
            (entry.is_place_unsure, entry.since) = (false, self.now);
            self.set_parked(id, Some(entry));
        }
        self.edit_details(id, |details| details.may_be = None);
        Ok(())
    }

    /// Returns whether the register has the car.
    pub fn set_load(&mut self, id: &str, load: Load) -> bool {
        let Some((_, details)) = self.find(id) else {
            return false;
        };
        if details.load != load || !details.is_load_checked {
            let now = self.now;
            self.edit_details(id, |details| details.check_load(load, now));
            for train in self.trains.values_mut() {
                let (formation, count) = (train.formation(), train.consist().map(|it| it.cars));
                if formation.car(id).is_some() && count == Some(formation.cars.len() as u32) {
                    // It says nothing of which cars the train has, so a tablet's earlier word holds.
                    let changed = formation.changed;
                    count_cars(train, train.heard());
                    train.formation_mut().changed = changed;
                }
            }
        }
        true
    }

    /// Gives a car the load that is on record for its number. Nobody has checked it since.
    pub fn recall_load(&mut self, id: &str, load: Load) {
        self.edit_details(id, |details| details.load = load);
    }

    /// Asks the supervisor whether a placeholder is the car of that number.
    pub fn suggest_number(&mut self, id: &str, number: &str) {
        self.edit_details(id, |details| details.may_be = Some(number.into()));
    }

    /// Release 12f6b64 kept the cars that were uncoupled together as one entry, and made one entry
    /// for each end that they may have been left at.
    pub fn convert_released_entries(&mut self) {
        let guesses = self.parked.iter().filter(|(_, it)| it.guessed_at.is_some());
        for (id, mut guess) in Vec::from_iter(guesses.map(|(id, it)| (id.clone(), it.clone()))) {
            (guess.guessed_at, guess.is_place_unsure) = (None, true);
            self.set_parked(&id, Some(guess));
        }
        let groups = self.parked.iter().filter(|(_, parked)| parked.cars > 1);
        let groups = Vec::from_iter(groups.map(|(id, group)| (id.clone(), group.clone())));
        for (id, group) in groups {
            let Some(loco) = placeholder_loco(&id).and_then(|loco| loco.parse().ok()) else {
                continue;
            };
            self.set_parked(&id, None);
            for (index, car) in group.split(self.yard).into_iter().enumerate() {
                let name = if index == 0 {
                    id.clone()
                } else {
                    self.new_placeholder(&loco)
                };
                self.set_parked(&name, Some(car));
            }
        }
    }

    fn new_placeholder(&self, loco: &LocoId) -> String {
        free_placeholder(loco, |name| {
            is_in_register(self.parked, self.trains.values(), name)
        })
    }

    /// Its length and details. A train's word on them is later than a parked entry's.
    fn find(&self, id: &str) -> Option<(Metres, CarDetails)> {
        let mut cars = self.trains.values().flat_map(|train| {
            let formation = train.formation();
            formation.cars.iter().chain(&formation.unplaced)
        });
        let in_train = cars.find(|car| car.id == id);
        (in_train.map(|car| (car.length, car.details.clone()))).or_else(|| {
            self.parked
                .get(id)
                .map(|it| (it.length, it.details.clone()))
        })
    }

    /// A train that has drawn some car along under that name keeps a car, with no number. To make
    /// it shorter would hide that car.
    fn take_out_of_trains(&mut self, id: &str) {
        let has_drawn = |train: &&Train| {
            train.formation().car(id).is_some() && train.formation().relation(id).is_none()
        };
        let holder = self.trains.values().find(has_drawn).map(Train::loco);
        let now = self.now;
        let placeholder = holder.map(|loco| self.new_placeholder(loco));
        self.changes.cars.extend(placeholder.clone());
        self.edit_trains(|train| match &placeholder {
            Some(placeholder) if has_drawn(&&*train) => {
                let formation = train.formation_mut();
                let named = formation.cars.iter_mut().filter(|car| car.id == id);
                named.for_each(|car| (car.came_from, car.keyed_at) = (None, None));
                formation.changed = now;
                formation.rename(id, placeholder)
            }
            _ => give_up(train, id, now),
        });
    }

    fn edit_details(&mut self, id: &str, edit: impl Fn(&mut CarDetails)) {
        let mut entry = self.parked.get(id).cloned();
        entry.iter_mut().for_each(|it| edit(&mut it.details));
        self.set_parked(id, entry);
        self.edit_trains(|train| {
            let formation = train.formation_mut();
            let mut cars = formation.cars.iter_mut().chain(&mut formation.unplaced);
            let car = cars.find(|car| car.id == id);
            car.map(|car| edit(&mut car.details)).is_some()
        });
    }

    /// `edit` returns whether it changed the train.
    fn edit_trains(&mut self, mut edit: impl FnMut(&mut Train) -> bool) {
        for train in self.trains.values_mut() {
            if edit(train) {
                self.changes.trains.push(train.loco().clone());
            }
        }
    }

    fn set_parked(&mut self, id: &str, parked: Option<Parked>) {
        self.changes.set_parked(self.parked, id, parked);
    }
}
