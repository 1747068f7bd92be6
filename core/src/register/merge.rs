//! What a tablet has seen of its train's cars, merged into the gateway's register.

use serde::{Deserialize, Serialize};

use super::Shunting;
use super::shunting::give_up;
use crate::locate::{Car, MAX_LISTED, Parked, Relation, Train};
use crate::train::{is_car_name, is_placeholder};
use crate::yard::Yard;

/// A train as its tablet has it, with every parked car that the tablet has changed and the gateway
/// has not confirmed. It holds only on the same yard. To take it twice changes nothing more.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct CarsReport {
    /// Its position serves only to tell its two ends apart.
    pub train: Train,
    /// Each with the place and the time that the tablet saw; `None` if it is no longer parked.
    pub parked: Vec<(String, Option<Parked>)>,
    /// The cars of which it has changed anything, such as by an answer to a question.
    pub mentioned: Vec<String>,
}

impl CarsReport {
    /// The most cars in either list.
    pub const MAX_CARS: usize = MAX_LISTED;

    pub(crate) fn is_sound(&self, yard: &Yard) -> bool {
        let cars = self.train.formation().cars();
        let is_once = |index: usize| cars[..index].iter().all(|car| car.id != cars[index].id);
        self.train.is_sound(yard)
            && (0..cars.len()).all(is_once)
            && self.parked.len().max(self.mentioned.len()) <= Self::MAX_CARS
            && self.parked.iter().all(|(id, parked)| {
                let is_sound = |it: &Parked| it.is_sound(yard) && !it.places.is_empty();
                is_car_name(id) && parked.as_ref().is_none_or(is_sound)
            })
    }
}

impl Shunting<'_> {
    pub fn merge(&mut self, report: &CarsReport) {
        self.list_counted_cars();
        let (ours, theirs) = (self.train.clone(), report.train.formation());
        let is_newer = theirs.changed >= ours.formation().changed;
        let is_unseen = ours.was_badly_placed(self.yard, ours.formation().changed, self.now);
        let details = |car: &Car| Some((car.id.clone(), self.parked.get(&car.id)?.details.clone()));
        let while_parked = Vec::from_iter(theirs.cars.iter().filter_map(details));
        let mut refused = Vec::new();
        let named = report.parked.iter().map(|(id, _)| id);
        for id in named.chain(theirs.cars.iter().map(|car| &car.id)) {
            if !self.may_move(id, report, is_unseen) {
                refused.push(id);
            }
        }
        for (id, entry) in report
            .parked
            .iter()
            .filter(|(id, _)| !refused.contains(&id))
        {
            let is_in_train = if is_newer { theirs } else { ours.formation() }.car(id);
            match entry {
                Some(entry) => {
                    self.merge_entry(id, entry);
                    // Somebody has since said that the train has it.
                    if let Some(car) = is_in_train.filter(|_| !is_newer)
                        && ours.formation().relation(id).is_none()
                    {
                        self.relate_own(car, None, Relation::MaybeLeft);
                    }
                }
                None if is_in_train.is_some() || is_newer && self.is_own_placeholder(id) => {
                    self.set_parked(id, None);
                }
                None => {}
            }
        }
        if is_newer {
            self.train
                .take_cars_from(self.yard, &report.train, self.now);
            self.keep_unmentioned(&ours, report);
            self.reconcile_cars(&refused);
            for (id, details) in while_parked {
                if let Some(index) = self.index_of(&id) {
                    (self.formation().cars[index].details).keep_later_load(&details);
                }
            }
        } else {
            self.ask_about_cars_of(&report.train);
        }
        // The tablet's copy of a car that was refused has to be put right too.
        self.changes.parked.extend(refused.into_iter().cloned());
    }

    /// Somebody has since given the train's cars, without some that its driver had coupled.
    fn ask_about_cars_of(&mut self, theirs: &Train) {
        for car in theirs.formation().cars() {
            if self.index_of(&car.id).is_none() && self.parked.get(&car.id).is_some() {
                self.relate_own(car, None, Relation::MaybeCoupled);
            }
        }
    }

    /// Whether this train could have touched the car, with nobody having moved it since.
    fn may_move(&self, id: &str, report: &CarsReport, is_unseen: bool) -> bool {
        let formation = self.train.formation();
        let is_held = |train: &Train| {
            let formation = train.formation();
            formation.car(id).is_some() && formation.relation(id) != Some(Relation::MaybeLeft)
        };
        if self.others.values().any(is_held) {
            return false;
        }
        let Some(parked) = self.parked.get(id) else {
            return true;
        };
        let is_ours = parked.left_by() == Some(self.train.loco());
        let reported = report.parked.iter().find(|(name, _)| name == id);
        let seen = match reported {
            Some((_, Some(entry))) => entry.since,
            _ => report.train.formation().changed,
        };
        let is_related = formation.car(id).is_some() || formation.relation(id).is_some();
        is_ours || parked.since <= seen && (is_related || is_unseen)
    }

    fn is_own_placeholder(&self, id: &str) -> bool {
        let left_by = self.parked.get(id).and_then(Parked::left_by);
        is_placeholder(id) && left_by == Some(self.train.loco())
    }

    fn merge_entry(&mut self, id: &str, theirs: &Parked) {
        let ours = self.parked.get(id);
        if ours.is_none() && self.index_of(id).is_none() && !self.has_room() {
            return;
        }
        let mut entry = match ours {
            // A tablet with no position of its own knows only where the train was last seen.
            Some(ours) if theirs.is_place_unsure && ours.places != theirs.places => {
                ours.clone().or(theirs)
            }
            _ => theirs.clone(),
        };
        entry.since = entry.since.min(self.now);
        // A plant may have filled or emptied it since the tablet left it.
        let in_train = self.train.formation().car(id).map(|car| &car.details);
        for known in in_train.into_iter().chain(ours.map(|it| &it.details)) {
            entry.details.keep_later_load(known);
        }
        for other in self.others.values_mut() {
            if ours.is_some_and(|ours| ours.places != entry.places) && give_up(other, id, self.now)
            {
                self.changes.trains.push(other.loco().clone());
            }
        }
        self.set_parked(id, Some(entry));
    }

    /// Keeps the questions that the tablet has not seen, and the cars that it says nothing of.
    fn keep_unmentioned(&mut self, ours: &Train, report: &CarsReport) {
        let is_mentioned = |id: &str| report.mentioned.iter().any(|name| name == id);
        for nearby in &ours.formation().nearby {
            let is_in_train = self.index_of(&nearby.id).is_some();
            let fits = match nearby.relation {
                Relation::MaybeLeft | Relation::DueToLeave | Relation::Coupled => is_in_train,
                relation => relation.may_be_taken() && !is_in_train,
            };
            if fits && !is_mentioned(&nearby.id) {
                self.relate(nearby.clone());
            }
        }
        for car in &ours.formation().cars {
            self.changes.cars.insert(car.id.clone());
            if let Some(index) = self.index_of(&car.id) {
                (self.formation().cars[index].details).keep_later_load(&car.details);
            }
            let was_known = car.came_from.is_some() || !is_placeholder(&car.id);
            if was_known && !self.is_in_register(&car.id) {
                self.set_aside(car.clone());
            }
        }
    }

    /// Leaves each car of the train in no other place, but for the entries that it knows of.
    fn reconcile_cars(&mut self, refused: &[&String]) {
        for index in 0..self.cars().len() {
            let id = self.cars()[index].id.clone();
            self.changes.cars.insert(id.clone());
            if refused.contains(&&id) {
                let placeholder = self.new_placeholder();
                self.end_relation(&id);
                self.changes.cars.insert(placeholder.clone());
                let car = &mut self.formation().cars[index];
                (car.id, car.came_from, car.details.may_be) = (placeholder, None, Some(id));
                continue;
            }
            if self.train.formation().relation(&id).is_none() {
                self.set_parked(&id, None);
            }
            for other in self.others.values_mut() {
                if give_up(other, &id, self.now) {
                    self.changes.trains.push(other.loco().clone());
                }
            }
        }
    }
}
