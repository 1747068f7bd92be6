//! What a consist does to the register. It gives a count, and perhaps numbers, and the rest has to
//! follow from where the train stands.

use super::rows::{COUPLING_SLACK, Row};
use super::{ConsistMessage, Shunting};
use crate::locate::{Car, CarsEnd, End, NearbyCar, Relation};
use crate::train::{Consist, Load, is_placeholder};
use crate::units::Metres;

/// How far round a train to look for the car that a placeholder may be, past the train's error.
const NEAR_ENOUGH_TO_ASK: Metres = Metres(60.0);

impl Shunting<'_> {
    /// Leaves and takes cars until the train has those of `message`.
    pub fn take_consist(&mut self, message: &ConsistMessage) {
        let (consist, before) = (message.consist, self.train.consist().copied());
        self.list_counted_cars();
        if consist.is_absurd(&self.yard.file().fleet) {
            return self.set_absurd(consist);
        }
        let had: Vec<String> = self.cars().iter().map(|car| car.id.clone()).collect();
        let (wanted, numbers) = (consist.cars as usize, &message.torpedoes[..]);
        let is_missing = |id: &String| numbers.contains(id) && !had.contains(id);
        let rows = self.rows_to_couple(wanted, &is_missing);
        // To take the wrong car would hide it, so of several rows none is taken.
        let row = if let [row] = &rows[..] { &row[..] } else { &[] };
        let named = row.iter().take_while(|car| is_missing(&car.id)).count();
        let gained = wanted.saturating_sub(had.len()).max(named);
        self.leave_surplus(had.len() + gained - wanted, message);
        let kept = self.cars().len();

        // With every car listed, a numbered one that is not among them was not taken.
        let may_take = |id: &String| is_missing(id) || is_placeholder(id) || numbers.len() < wanted;
        let mut coupled_at = None;
        for car in row.iter().take_while(|car| may_take(&car.id)) {
            if self.cars().len() < wanted {
                coupled_at = car.end;
                self.take(NearbyCar {
                    gap: Metres::ZERO,
                    ..car.clone()
                });
                self.split_group(wanted);
            }
        }
        let unknown = wanted - self.cars().len();
        self.add_unknown_cars(unknown, &consist);
        self.give_numbers(numbers);

        if let Some(touched) = row.first().filter(|_| unknown > 0 && coupled_at.is_none()) {
            self.doubt_place(&touched.id, Metres::ZERO);
        }

        let is_recount = kept < had.len() || kept < wanted;
        self.take_load(&consist, before, kept);
        let changed = self.train.formation().changed;
        self.train.replace_consist(consist, self.now);
        // It says nothing new, so it does not overrule what a tablet has yet to report.
        if before == Some(consist) && self.cars().iter().map(|car| &car.id).eq(&had) {
            self.formation().changed = changed;
        }
        self.train.set_cars_end(match before {
            _ if coupled_at.is_some() => CarsEnd::Unchanged,
            // It may be one of those, at whichever end the mode says.
            _ if unknown > 0 && !rows.is_empty() => CarsEnd::Unsure,
            Some(before) if kept > 0 => self.end_of_kept_cars(message, before, unknown),
            _ if message.retained => CarsEnd::Unsure,
            _ => CarsEnd::ByMode,
        });
        if is_recount || before.is_none() {
            self.decline_touched();
        }
        if is_recount {
            self.end_doubts_of_coupling(None);
        }
    }

    /// The old consist was wrong, so no car is parked here or picked up.
    pub fn correct_consist(&mut self, consist: Consist) {
        self.list_counted_cars();
        if consist.is_absurd(&self.yard.file().fleet) {
            return self.set_absurd(consist);
        }
        while self.cars().len() > consist.cars as usize {
            self.discard(self.cars().len() - 1);
        }
        self.add_unknown_cars(consist.cars as usize - self.cars().len(), &consist);
        for index in 0..self.cars().len() {
            self.formation().cars[index].is_opposite = false;
            if let Some(is_loaded) = consist.loaded {
                self.set_load(index, Load::of(is_loaded));
            }
        }
        self.train.replace_consist(consist, self.now);
        self.train.set_cars_end(CarsEnd::ByMode);
        self.decline_touched();
        self.end_doubts_of_coupling(None);
    }

    /// Parks the cars that are known, where a train that is no longer followed was last seen.
    pub fn leave_known_cars(&mut self) {
        let places = self.train.car_places(self.yard);
        for index in (0..places.len()).rev() {
            let car = &self.cars()[index];
            let (id, is_known) = (car.id.clone(), car.came_from.is_some());
            self.changes.cars.insert(id.clone());
            if is_known || !is_placeholder(&id) {
                self.formation().cars[index].keyed_at = None;
                self.park_here_too(&id, places[index]);
                self.leave(index, places[index]);
                self.doubt_place(&id, Metres::ZERO);
            }
        }
        for nearby in self.train.formation().nearby.clone() {
            if nearby.relation.may_be_taken() {
                self.doubt_place(&nearby.id, Metres::ZERO);
            }
        }
    }

    /// It moves no car, and the train counts as the longest that the yard allows.
    fn set_absurd(&mut self, consist: Consist) {
        self.train.replace_consist(consist, self.now);
        if self.cars().is_empty() {
            self.train.set_cars_end(CarsEnd::Unsure);
        }
    }

    /// The rows that a new car may have come from. A number narrows them to one.
    fn rows_to_couple(&self, most: usize, is_missing: &dyn Fn(&String) -> bool) -> Vec<Row> {
        let mut rows: Vec<Row> = Vec::new();
        let nearby = self.train.formation().nearby.iter();
        for car in nearby.filter(|it| it.relation.may_be_taken()).cloned() {
            match rows.iter_mut().find(|row| row[0].row == car.row) {
                Some(row) => row.push(car),
                None => rows.push(vec![car]),
            }
        }
        let mut touched = Vec::new();
        let error = self.train.stands(self.yard).first().map(|it| it.error());
        let mut within_reach = self.rows(most);
        if within_reach.is_empty() && most > 0 {
            within_reach.extend(self.only_named_row(most, is_missing));
        }
        for row in within_reach {
            let is_at_same_end = |doubted: &Row| doubted[0].end == row[0].end;
            if row[0].gap <= COUPLING_SLACK + error.unwrap_or_default() {
                // The train touches it with no room for the cars that it might have had.
                rows.retain(|doubted| !is_at_same_end(doubted));
            } else if let Some(doubted) = rows.iter_mut().rfind(|it| is_at_same_end(it)) {
                doubted.extend(row);
                continue;
            }
            touched.push(row);
        }
        rows.append(&mut touched);
        match rows.iter().position(|row| is_missing(&row[0].id)) {
            Some(named) => vec![rows.swap_remove(named)],
            None => rows,
        }
    }

    fn leave_surplus(&mut self, surplus: usize, message: &ConsistMessage) {
        if surplus == 0 {
            return;
        }
        let is_listed = |car: &Car| message.torpedoes.iter().any(|it| is_meant(car, it));
        let formation = self.train.formation().clone();
        let is_due = |car: &Car| {
            let relation = formation.relation(&car.id);
            matches!(relation, Some(Relation::MaybeLeft | Relation::DueToLeave))
        };
        let cars = &mut self.formation().cars;
        cars.sort_by_key(|car| (!is_listed(car), is_due(car)));
        let kept = cars.len() - surplus;
        // A count does not say at which end of the locomotive a car was left.
        let is_side_unsure = cars.iter().any(|car| car.is_opposite)
            && kept > 0
            && !is_listed(&cars[kept - 1])
            && !is_due(&cars[kept]);
        let mut more_error = Metres::ZERO;
        if is_side_unsure {
            cars.iter_mut().for_each(|car| car.is_opposite = false);
            more_error = formation.length(|_| true);
            self.train.set_cars_end(CarsEnd::Unsure);
        }
        let places = self.train.car_places(self.yard);
        for index in (kept..places.len()).rev() {
            let id = self.cars()[index].id.clone();
            self.park_here_too(&id, places[index]);
            self.leave(index, places[index]);
            // A message that the broker kept may be of an earlier stand.
            if is_side_unsure || message.retained {
                self.doubt_place(&id, more_error);
            }
        }
    }

    pub(super) fn doubt_place(&mut self, id: &str, more_error: Metres) {
        if let Some(parked) = self.parked.get(id) {
            let mut entry = parked.widened(self.yard, more_error);
            entry.is_place_unsure = true;
            self.set_parked(id, Some(entry));
        }
    }

    /// A person may have placed several cars as one long entry, which the consist now counts.
    fn split_group(&mut self, wanted: usize) {
        let length = self.yard.file().fleet.car_length_m;
        let Some(index) = self.cars().len().checked_sub(1) else {
            return;
        };
        let is_opposite = self.cars()[index].is_opposite;
        while self.cars().len() < wanted && self.cars()[index].length > length * 1.75 {
            self.formation().cars[index].length -= length;
            let came_from = self.cars()[index].came_from;
            self.add_unknown(length, None);
            if let Some(car) = self.formation().cars.last_mut() {
                (car.is_opposite, car.came_from, car.keyed_at) = (is_opposite, came_from, None);
            }
        }
    }

    fn add_unknown_cars(&mut self, count: usize, consist: &Consist) {
        let usual = self.yard.file().fleet.car_length_m;
        let listed = self.train.formation().length(|_| true);
        let length = (consist.length_m).map_or(usual, |all| (all - listed) / count.max(1) as f64);
        let mut near = self.parked_near().into_iter();
        for _ in 0..count {
            self.add_unknown(length.max(Metres(1.0)), None);
            if let Some(car) = self.formation().cars.last_mut() {
                car.details.may_be = near.next();
            }
        }
    }

    /// The parked cars that the train may have touched for all that its position shows, the nearest
    /// first.
    fn parked_near(&self) -> Vec<String> {
        let (yard, formation) = (self.yard, self.train.formation());
        let mut found = Vec::new();
        for stand in self.train.stands(yard) {
            let horizon = formation.length(|_| true) + stand.error() + NEAR_ENOUGH_TO_ASK;
            for end in End::BOTH {
                let reach = stand.reach(yard, self.switches, end, horizon);
                found.extend(self.parked.iter().filter_map(|(id, parked)| {
                    let (run, _) = parked.first_along(yard, &reach)?;
                    (run <= horizon && formation.car(id).is_none()).then_some((run, id))
                }));
            }
        }
        found.sort();
        found.dedup_by_key(|(_, id)| *id);
        let nearest = found.into_iter().take(crate::locate::MAX_LISTED);
        nearest.map(|(_, id)| id.clone()).collect()
    }

    /// Names the cars that have no number. A number that the register has elsewhere, or that would
    /// replace another, is left for the supervisor to confirm.
    fn give_numbers(&mut self, numbers: &[String]) {
        for number in numbers {
            if self.index_of(number).is_some() {
                continue;
            }
            let is_open = |car: &Car| !numbers.iter().any(|it| is_meant(car, it));
            let cars = || self.cars().iter();
            let index = (cars().position(|car| is_meant(car, number)))
                .or_else(|| cars().position(|car| is_open(car) && is_placeholder(&car.id)))
                .or_else(|| cars().position(is_open));
            let Some(index) = index else {
                continue;
            };
            let car = &self.cars()[index];
            let is_unnumbered = is_placeholder(&car.id) || car.keyed_at.is_some();
            if is_unnumbered && !self.is_in_register(number) {
                self.rename(index, number);
            } else {
                self.changes.cars.insert(self.cars()[index].id.clone());
                self.formation().cars[index].details.may_be = Some(number.clone());
            }
        }
    }

    fn rename(&mut self, index: usize, number: &str) {
        let old = self.cars()[index].id.clone();
        self.train.formation_mut().rename(&old, number);
        let entry = self.parked.get(&old).cloned();
        self.set_parked(&old, None);
        self.set_parked(number, entry);
        self.changes.renamed.push((old, number.into()));
    }

    /// `loaded` says that some car is full, or that none is. A plant's word on a car that has just
    /// been taken is better.
    fn take_load(&mut self, consist: &Consist, before: Option<Consist>, kept: usize) {
        let Some(is_loaded) = consist.loaded else {
            return;
        };
        let is_changed = before.is_none_or(|before| before.loaded != consist.loaded);
        let is_full = |car: &Car| car.details.load == Load::Full;
        let has_full = self.cars().iter().any(is_full);
        for index in 0..self.cars().len() {
            let details = &self.cars()[index].details;
            let is_told = if index < kept {
                is_changed && kept == self.cars().len()
            } else {
                !details.is_load_checked
            };
            let is_unknown = details.load == Load::Unknown;
            if is_unknown || is_told && !(is_loaded && has_full) {
                self.set_load(index, Load::of(is_loaded));
            }
        }
    }

    /// Cars that stay coupled cannot change ends. Only a message that has nothing else to say is
    /// taken to correct the end.
    fn end_of_kept_cars(&self, message: &ConsistMessage, before: Consist, added: usize) -> CarsEnd {
        let consist = message.consist;
        let with_new_mode = Consist {
            mode: consist.mode,
            ..before
        };
        let formation = self.train.formation();
        let was_seen_at_end = (formation.nearby.iter())
            .any(|it| it.relation == Relation::Coupled && it.end.is_some())
            || formation.cars.iter().any(|car| car.is_opposite);
        let is_same_mode = consist.mode == before.mode;
        if message.retained {
            // The train may have reversed since, so its mode shows nothing.
            if added > 0 || self.train.cars_end().is_none() {
                CarsEnd::Unsure
            } else {
                CarsEnd::Unchanged
            }
        } else if was_seen_at_end && added == 0 {
            CarsEnd::Unchanged
        } else if consist == with_new_mode && !message.has_new_numbers {
            CarsEnd::ByMode
        } else if is_same_mode && added == 0 && self.train.cars_end().is_some() {
            CarsEnd::Unchanged
        } else {
            CarsEnd::ToBeChecked
        }
    }
}

fn is_meant(car: &Car, number: &str) -> bool {
    car.id == number || car.details.may_be.as_deref() == Some(number)
}
