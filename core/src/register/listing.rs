//! The register as screens, reports and other systems read it.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::shunting::count_left_by;
use super::{Cycle, Lining, MAX_LEFT_BY_ONE_LOCO, Records};
use crate::locate::{Car, CarPlace, End, Parked, ParkedCars, Relation, Train};
use crate::train::{CarDetails, Load, LocoId, is_placeholder};
use crate::units::{Metres, Timestamp, Tonnes};
use crate::yard::{Position, Switches, Yard};

/// What is unsure about a torpedo.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Doubt {
    /// It is parked, and a train that stood against it drew away with no word.
    MayBeCoupled {
        /// The locomotive that may have it.
        loco: LocoId,
    },
    /// It is in a train, which drew away with no word from where the job says to leave it.
    MayBeLeft {
        /// The locomotive that may have left it.
        loco: LocoId,
    },
    /// It may really be another car.
    MayBe {
        /// That car's name.
        number: String,
    },
    /// It was left by a train whose position was not known well.
    PlaceUnsure,
    /// It left a train and could not be parked, so nobody is warned of it.
    NoPlace {
        /// The locomotive that left it.
        loco: LocoId,
    },
}

/// One car's entry in the register.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Torpedo {
    /// Its number, or a placeholder.
    pub id: String,
    /// False for a placeholder.
    pub is_numbered: bool,
    /// The id of the zone under its middle; `None` if it has no place.
    pub zone: Option<String>,
    /// Of its middle, from the zone's `from` node.
    pub offset_m: Option<Metres>,
    /// The train that it is in; `None` when it is parked.
    pub loco: Option<LocoId>,
    /// Its position in that train, from 1 next to the locomotive.
    pub position: Option<usize>,
    /// Over its couplers; `None` if it is neither parked nor in a train.
    pub length_m: Option<Metres>,
    /// When it was parked.
    pub parked_since: Option<Timestamp>,
    /// As it was last reported.
    pub load: Load,
    /// Since when it has had that load.
    pub load_since: Option<Timestamp>,
    /// Of the iron in it, as last weighed.
    pub mass_t: Option<Tonnes>,
    /// The last reading of the iron in it.
    pub temperature_c: Option<f64>,
    /// When that was read.
    pub temperature_at: Option<Timestamp>,
    /// That reading, less the usual cooling since.
    pub estimated_temperature_c: Option<f64>,
    /// What it has carried since it was relined.
    pub lining: Lining,
    /// The share of the fleet's limit that this is; `None` with no limit.
    pub lining_used: Option<f64>,
    /// Why it is out of service; `None` while it is in service.
    pub out_of_service: Option<String>,
    /// The cycle that is under way.
    pub cycle: Option<Cycle>,
    /// What a person has to settle.
    pub doubts: Vec<Doubt>,
}

/// A limit of the register that has been reached.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Limit {
    /// [`ParkedCars::MAX`] cars are parked.
    Parked,
    /// This locomotive has left [`MAX_LEFT_BY_ONE_LOCO`] of them.
    LeftBy(LocoId),
    /// [`Records::MAX`] torpedoes have a record.
    Records,
}

/// All that the register holds at one instant.
#[derive(Clone, Copy)]
pub struct Register<'a> {
    pub(crate) yard: &'a Yard,
    pub(crate) switches: &'a Switches,
    pub(crate) now: Timestamp,
    pub(crate) parked: &'a ParkedCars,
    pub(crate) trains: &'a BTreeMap<LocoId, Train>,
    pub(crate) records: &'a Records,
}

impl<'a> Register<'a> {
    /// The works' records and settings.
    pub fn records(&self) -> &'a Records {
        self.records
    }

    /// The name of every car. One that a supervisor has removed is left out, unless it is out of
    /// service.
    pub fn names(&self) -> BTreeSet<&'a String> {
        let records = self.records.by_torpedo.iter();
        let recorded = records.filter(|(_, it)| !it.is_removed || it.out_of_service.is_some());
        let parked = self.parked.iter().map(|(id, _)| id);
        let in_trains = self.trains.values().flat_map(names_in);
        (recorded.map(|(id, _)| id).chain(parked).chain(in_trains)).collect()
    }

    /// Every car, in the order of [`Self::names`].
    pub fn torpedoes(&self) -> Vec<Torpedo> {
        let mut trains: BTreeMap<&String, Vec<&Train>> = BTreeMap::new();
        for train in self.trains.values() {
            names_in(train).for_each(|id| trains.entry(id).or_default().push(train));
        }
        let entry = |id: &String| self.entry(id, trains.get(id).map_or(&[], Vec::as_slice));
        self.names().into_iter().map(entry).collect()
    }

    /// `None` unless [`Self::torpedoes`] would list it.
    pub fn torpedo(&self, id: &str) -> Option<Torpedo> {
        let knows = |train: &&Train| names_in(train).any(|name| name == id);
        let trains = Vec::from_iter(self.trains.values().filter(knows));
        let record = self.records.by_torpedo.get(id);
        let is_listed = self.parked.get(id).is_some()
            || !trains.is_empty()
            || record.is_some_and(|it| !it.is_removed || it.out_of_service.is_some());
        is_listed.then(|| self.entry(id, &trains))
    }

    /// The load of a car that is parked or in a train.
    pub fn load(&self, id: &str) -> Option<Load> {
        let mut cars = self.trains.values().flat_map(|train| {
            let formation = train.formation();
            formation.cars.iter().chain(&formation.unplaced)
        });
        let in_train = cars.find(|car| car.id == id).map(|car| &car.details);
        Some(in_train.or(self.parked.get(id).map(|it| &it.details))?.load)
    }

    /// The limits that have been reached.
    pub fn limits_reached(&self) -> Vec<Limit> {
        let mut reached = Vec::new();
        let count = self.parked.iter().len();
        reached.extend((count >= ParkedCars::MAX).then_some(Limit::Parked));
        reached.extend((self.records.by_torpedo.len() >= Records::MAX).then_some(Limit::Records));
        if count >= MAX_LEFT_BY_ONE_LOCO {
            let leavers = BTreeSet::from_iter(self.parked.iter().filter_map(|it| it.1.left_by()));
            let is_over = |loco: &&LocoId| count_left_by(self.parked, loco) >= MAX_LEFT_BY_ONE_LOCO;
            reached.extend(
                leavers
                    .into_iter()
                    .filter(is_over)
                    .cloned()
                    .map(Limit::LeftBy),
            );
        }
        reached
    }

    /// The middle of each car of `train`, by the first choice of its place.
    pub fn middles(&self, train: &Train) -> Vec<Option<Position>> {
        let best = train.locator().candidates().first();
        let middle = |place: CarPlace| {
            let end = place.end.unwrap_or(End::A);
            let lie = train.lie(self.yard, self.switches, best?, end, place.far);
            Parked::middle_on(self.yard, &lie, place)
        };
        train
            .car_places(self.yard)
            .into_iter()
            .map(middle)
            .collect()
    }

    /// `trains` are those that have anything to do with it.
    fn entry(&self, id: &str, trains: &[&Train]) -> Torpedo {
        let parked = self.parked.get(id);
        let mut middle = parked.and_then(|it| it.places.first().copied());
        let mut car: Option<(Metres, &CarDetails)> = parked.map(|it| (it.length, &it.details));
        let (mut holder, mut doubts) = (None, Vec::new());
        doubts.extend(
            parked
                .filter(|it| it.is_place_unsure)
                .map(|_| Doubt::PlaceUnsure),
        );
        for train in trains {
            let (formation, loco) = (train.formation(), train.loco().clone());
            let is_it = |car: &Car| car.id == id;
            if let Some(index) = formation.cars.iter().position(is_it) {
                let own = &formation.cars[index];
                let before = formation.cars[..index].iter();
                let position = 1 + before
                    .filter(|it| it.is_opposite == own.is_opposite)
                    .count();
                if formation.relation(id) != Some(Relation::Coupled) {
                    middle = self.middles(train)[index];
                }
                (car, holder) = (
                    Some((own.length, &own.details)),
                    Some((loco.clone(), position)),
                );
            }
            if let Some(own) = formation.unplaced.iter().find(|car| is_it(car)) {
                car = Some((own.length, &own.details));
                doubts.push(Doubt::NoPlace { loco });
            } else if formation.relation(id) == Some(Relation::MaybeLeft) {
                doubts.push(Doubt::MayBeLeft { loco });
            } else if formation.relation(id).is_some_and(Relation::may_be_taken) {
                doubts.push(Doubt::MayBeCoupled { loco });
            }
        }
        let may_be = car.and_then(|(_, details)| details.may_be.clone());
        doubts.extend(may_be.map(|number| Doubt::MayBe { number }));
        let record = self.records.by_torpedo.get(id).cloned().unwrap_or_default();
        let load = car.map_or(record.load, |(_, details)| details.load);
        let cooled = |(at, degrees): (Timestamp, f64)| {
            let estimate = degrees - (self.now - at).0 / 60.0 * self.records.cooling();
            (estimate.max(0.0) * 10.0).round() / 10.0
        };
        let rounded = |metres: Metres| Metres((metres.0 * 100.0).round() / 100.0);
        Torpedo {
            id: id.into(),
            is_numbered: !is_placeholder(id),
            zone: middle.map(|middle| self.yard[middle.zone()].id.clone()),
            offset_m: middle.map(|middle| rounded(self.yard.offset(middle))),
            parked_since: (parked.map(|it| it.since))
                .filter(|since| holder.is_none() && *since != Timestamp::default()),
            position: holder.as_ref().map(|(_, position)| *position),
            loco: holder.map(|(loco, _)| loco),
            length_m: car.map(|(length, _)| rounded(length)),
            load,
            load_since: record.load_since,
            mass_t: (record.cycle.as_ref().and_then(Cycle::mass)).filter(|_| load == Load::Full),
            temperature_c: record.temperature.map(|(_, degrees)| degrees),
            temperature_at: record.temperature.map(|(at, _)| at),
            estimated_temperature_c: record.temperature.map(cooled),
            lining: record.lining,
            lining_used: self.records.lining_limit().used(record.lining),
            out_of_service: record.out_of_service,
            cycle: record.cycle,
            doubts,
        }
    }
}

/// The cars that it has, has lost, or may have.
fn names_in(train: &Train) -> impl Iterator<Item = &String> {
    let formation = train.formation();
    let cars = formation.cars.iter().chain(&formation.unplaced);
    let possible = (formation.nearby.iter()).filter(|it| it.relation.may_be_taken());
    cars.map(|car| &car.id).chain(possible.map(|it| &it.id))
}
