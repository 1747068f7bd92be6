//! What a driver says of a train's cars, or a supervisor in the driver's place.

use serde::{Deserialize, Serialize};

use super::shunting::count_cars;
use super::{RegisterError, Shunting};
use crate::locate::{CarsEnd, End, NearbyCar, Parked, Relation, Train};
use crate::train::{Consist, Load};
use crate::units::Metres;

/// One statement about a train's cars. Cars go by name.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum CarsChange {
    /// The train has this parked car, and so every car before it in its row.
    Couple(String),
    /// The train does not have this parked car, nor any behind it in its row.
    NotCoupled(String),
    /// The train has left this car, and so every car beyond it.
    Leave(String),
    /// The train has not left this car, nor any between it and the locomotive.
    StillCoupled(String),
    /// The train has a car at this end that the register does not know.
    Add(End),
    /// This car was keyed in by mistake, and never was in the train.
    Discard(String),
    /// This car has this load.
    SetLoad(String, Load),
    /// The first car is at this end of the locomotive.
    SetEnd(End),
    /// The cars that are listed are all that the train has.
    Confirm,
}

impl Shunting<'_> {
    /// # Errors
    /// If the statement does not fit the train. Nothing then changes.
    pub fn change(&mut self, change: &CarsChange) -> Result<(), RegisterError> {
        self.list_counted_cars();
        match change {
            // A second tap says nothing new.
            CarsChange::Couple(id) if self.index_of(id).is_some() => {}
            CarsChange::Couple(id) => self.couple_through(id)?,
            CarsChange::NotCoupled(id) => {
                let (row, index) = self.row_of(id)?;
                for car in &row[index..] {
                    // The train has run through its place, so one of the two places is wrong.
                    if car.relation == Relation::MaybePushed {
                        self.doubt_place(&car.id, Metres::ZERO);
                    }
                    self.set_relation(&car.id, Relation::Declined);
                }
            }
            CarsChange::Leave(id) => self.leave_from(self.find(id)?),
            CarsChange::StillCoupled(id) => {
                for index in 0..=self.find(id)? {
                    let id = self.cars()[index].id.clone();
                    if self.train.formation().relation(&id) == Some(Relation::MaybeLeft) {
                        self.set_parked(&id, None);
                        self.end_relation(&id);
                    }
                }
            }
            CarsChange::Add(end) => {
                self.check_room(1)?;
                self.add_unknown(self.yard.file().fleet.car_length_m, Some(*end));
                self.decline_touched();
            }
            CarsChange::Discard(id) => self.discard(self.find(id)?),
            CarsChange::SetLoad(id, load) => {
                let index = self.find(id)?;
                self.set_load(index, *load);
            }
            CarsChange::SetEnd(end) => self.train.set_cars_end(CarsEnd::At(*end)),
            CarsChange::Confirm => self.decline_touched(),
        }
        // The fault may be in a length or a deceleration, which the driver cannot see.
        let fleet = &self.yard.file().fleet;
        if let Some(absurd) = self.train.consist().filter(|it| it.is_absurd(fleet)) {
            (self.train).replace_consist(Consist::new(0, absurd.mode), self.now);
        }
        count_cars(self.train, self.now);
        Ok(())
    }

    /// Takes in a parked car that its tag shows to be moving with the train, `run` from the antenna.
    pub fn take_tagged(&mut self, id: &str, end: End, run: Metres) {
        if self.change(&CarsChange::Couple(id.into())).is_err() {
            let (Some(stand), Some(car)) = (self.stand(Some(end)), self.parked.get(id)) else {
                return;
            };
            let (length, usual) = (car.length, self.yard.file().fleet.car_length_m);
            let places = self.train.car_places(self.yard).into_iter();
            let reached = places
                .filter(|it| it.end != Some(end.other()))
                .map(|it| it.far)
                .max();
            let gap =
                run - length / 2.0 - reached.unwrap_or(self.train.makeup(self.yard).extent(false));
            let between = ((gap / usual).round() as usize).min(self.room().saturating_sub(1));
            (0..between).for_each(|_| self.add_unknown(usual, Some(end)));
            let (id, row) = (id.into(), id.into());
            let (relation, end, gap) = (Relation::Touching, Some(end), Metres::ZERO);
            self.take(NearbyCar {
                id,
                relation,
                end,
                length,
                row,
                stand,
                gap,
                further: Metres::ZERO,
            });
            count_cars(self.train, self.now);
        }
        self.set_parked(id, None);
        self.end_relation(id);
    }

    /// Puts the cars back as they were in `before`, with these entries.
    pub fn restore(&mut self, before: &Train, parked: Vec<(String, Option<Parked>)>) {
        self.train.restore_cars(before, self.now);
        for index in 0..self.cars().len() {
            // The load that it had is now the later word.
            self.train.formation_mut().cars[index].details.load_reported = self.now;
            self.changes.cars.insert(self.cars()[index].id.clone());
        }
        for (id, mut entry) in parked {
            if self.parked.get(&id) != entry.as_ref() {
                entry.iter_mut().for_each(|entry| entry.since = self.now);
            }
            self.set_parked(&id, entry);
        }
    }

    pub(super) fn set_load(&mut self, index: usize, load: Load) {
        let car = &mut self.train.formation_mut().cars[index];
        car.details.check_load(load, self.now);
        let id = car.id.clone();
        let mut entry = self.parked.get(&id).cloned();
        entry.iter_mut().for_each(|it| it.details.load = load);
        self.set_parked(&id, entry);
    }

    fn find(&self, id: &str) -> Result<usize, RegisterError> {
        (self.index_of(id)).ok_or_else(|| RegisterError::NotInTrain(id.into()))
    }

    fn check_room(&self, more: usize) -> Result<(), RegisterError> {
        let most = self.yard.file().fleet.max_cars;
        (more <= self.room())
            .then_some(())
            .ok_or(RegisterError::TrainFull(most))
    }

    /// The cars of its row that the train does not have, and its index among them.
    fn row_of(&self, id: &str) -> Result<(Vec<NearbyCar>, usize), RegisterError> {
        let formation = self.train.formation();
        let row = formation.nearby_car(id).map(|car| &car.row);
        let is_in_row =
            |car: &&NearbyCar| Some(&car.row) == row && formation.car(&car.id).is_none();
        let row: Vec<NearbyCar> = formation.nearby.iter().filter(is_in_row).cloned().collect();
        let index = row.iter().position(|car| car.id == id);
        Ok((
            row,
            index.ok_or_else(|| RegisterError::NotTouching(id.into()))?,
        ))
    }

    fn couple_through(&mut self, id: &str) -> Result<(), RegisterError> {
        let (row, last) = self.row_of(id)?;
        self.check_room(last + 1)?;
        for (index, car) in row.into_iter().enumerate() {
            if index > last {
                // One that may have been drawn away too is still to be asked about.
                if !car.relation.may_be_taken() {
                    self.set_relation(&car.id, Relation::Declined);
                }
            } else if car.relation.may_be_taken() {
                self.take(car);
            } else {
                let stand = self.stand(car.end).unwrap_or(car.stand);
                self.take(NearbyCar { stand, ..car });
            }
        }
        self.decline_touched();
        Ok(())
    }

    fn leave_from(&mut self, first: usize) {
        let places = self.train.car_places(self.yard);
        let sides: Vec<bool> = self.cars().iter().map(|car| car.is_opposite).collect();
        for index in (first..places.len()).rev() {
            if sides[index] == sides[first] {
                self.leave(index, places[index]);
            }
        }
        self.decline_touched();
        if let Some(end) = places[first].end {
            self.end_doubts_of_coupling(Some(end));
        }
    }
}
