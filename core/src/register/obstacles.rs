//! The parked cars as the planner needs them: which track each keeps from being used.

use std::collections::BTreeSet;

use super::Register;
use crate::yard::{Position, Span, Yard, ZoneId};

/// A parked car that no train is about to take.
#[derive(Debug, Clone, PartialEq)]
pub struct ParkedCar {
    /// Its number, or a placeholder.
    pub id: String,
    /// The first choice.
    pub middle: Position,
    /// The zones that its middle may be on.
    pub zones: Vec<ZoneId>,
    /// The track that it may stand on.
    body: Vec<Span>,
}

/// A copy of what a plan has to allow for.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Obstacles {
    /// In the order of their names.
    pub parked: Vec<ParkedCar>,
    /// The torpedoes that no plan may use.
    pub out_of_service: BTreeSet<String>,
    in_trains: BTreeSet<String>,
}

impl Register<'_> {
    /// What a plan has to allow for.
    pub fn obstacles(&self) -> Obstacles {
        let formations = self.trains.values().map(|train| train.formation());
        let mut in_trains = BTreeSet::new();
        for formation in formations {
            let is_under =
                |id: &&String| formation.relation(id).is_none_or(|it| it.is_under_train());
            let cars = formation.cars().iter().map(|car| &car.id);
            in_trains.extend(cars.filter(is_under).cloned());
        }
        let standing = self
            .parked
            .iter()
            .filter(|(id, _)| !in_trains.contains(*id));
        let parked = standing.filter_map(|(id, parked)| {
            Some(ParkedCar {
                id: id.clone(),
                middle: *parked.places.first()?,
                zones: parked.places.iter().map(|place| place.zone()).collect(),
                body: parked.body.iter().map(|part| part.span).collect(),
            })
        });
        let records = self.records.by_torpedo.iter();
        let withdrawn = records.filter(|(_, record)| record.out_of_service.is_some());
        Obstacles {
            parked: parked.collect(),
            out_of_service: withdrawn.map(|(id, _)| id.clone()).collect(),
            in_trains,
        }
    }
}

impl Obstacles {
    /// Whether a car of that name is parked or in a train.
    pub fn has(&self, id: &str) -> bool {
        self.in_trains.contains(id) || self.parked.iter().any(|car| car.id == id)
    }
}

impl ParkedCar {
    /// The zones that it stands on, and those that it is foul of.
    pub fn blocked_zones(&self, yard: &Yard) -> BTreeSet<ZoneId> {
        let mut blocked = BTreeSet::new();
        for span in &self.body {
            blocked.insert(span.zone);
            let foulings = yard.foulings(span.zone).iter();
            for ours in foulings.filter(|it| it.span.overlap(*span).is_some()) {
                let legs = yard[ours.node].legs.iter().map(|leg| leg.zone());
                blocked.extend(legs.filter(|leg| yard[ours.node].legs_foul(ours.leg, *leg)));
            }
            let pinches = yard.pinches(span.zone).iter();
            let beside = pinches.filter(|it| it.here.overlap(*span).is_some());
            blocked.extend(beside.map(|pinch| pinch.opposite.zone));
        }
        blocked
    }
}
