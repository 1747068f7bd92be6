//! The steps of release 12f6b64, which changed the parked cars and left the train to the caller.

use std::collections::BTreeMap;

use super::{Changes, ConsistMessage, Shunting};
use crate::locate::{CarsEnd, End, Formation, ParkedCars, Train};
use crate::train::Consist;
use crate::yard::{Switches, Yard};

impl ParkedCars {
    /// Leaves behind the cars that `train` has and `next` lacks. Returns their names.
    #[deprecated(note = "give the consist to an `Engine`, which keeps each car's name")]
    pub fn uncouple(
        &mut self,
        yard: &Yard,
        switches: &Switches,
        train: &Train,
        next: &Consist,
    ) -> Vec<String> {
        if train.consist().is_none_or(|now| now.cars <= next.cars) {
            return Vec::new();
        }
        let mut names = Vec::new();
        for end in End::BOTH {
            if train.cars_end() == Some(end.other()) {
                continue;
            }
            let mut guess = train.clone();
            *guess.formation_mut() = Formation::default();
            guess.set_cars_end(CarsEnd::At(end));
            for name in self.after_consist(yard, switches, &guess, next).1.parked {
                let mut entry = self.get(&name).cloned();
                if let Some(entry) = entry.as_mut().filter(|_| train.cars_end().is_none()) {
                    entry.guessed_at = Some((train.loco().clone(), end));
                }
                self.put(&name, entry);
                names.push(name);
            }
        }
        names
    }

    /// Takes the cars that `next` has and `train` lacks from beside it. Returns the end that they
    /// stood at, and their names.
    #[deprecated(note = "give the consist to an `Engine`, which keeps each car's name")]
    pub fn couple(
        &mut self,
        yard: &Yard,
        switches: &Switches,
        train: &Train,
        next: &Consist,
    ) -> (Option<End>, Vec<String>) {
        if train.consist().map_or(0, |now| now.cars) >= next.cars {
            return (None, Vec::new());
        }
        let (after, _) = self.after_consist(yard, switches, train, next);
        let formation = after.formation();
        let taken = formation.nearby().iter();
        let taken = Vec::from_iter(taken.filter(|nearby| formation.car(&nearby.id).is_some()));
        taken.iter().for_each(|nearby| self.put(&nearby.id, None));
        let names = taken.iter().map(|nearby| nearby.id.clone()).collect();
        (taken.first().and_then(|nearby| nearby.end), names)
    }

    fn after_consist(
        &mut self,
        yard: &Yard,
        switches: &Switches,
        train: &Train,
        next: &Consist,
    ) -> (Train, Changes) {
        let (mut after, mut changes) = (train.clone(), Changes::default());
        Shunting {
            yard,
            switches,
            now: train.heard(),
            parked: self,
            train: &mut after,
            others: &mut BTreeMap::new(),
            changes: &mut changes,
        }
        .take_consist(&ConsistMessage::new(*next, Vec::new(), false));
        (after, changes)
    }
}
