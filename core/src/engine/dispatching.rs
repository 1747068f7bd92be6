//! What the engine and the dispatcher tell each other.

use std::collections::BTreeSet;

use super::{Engine, Event};
use crate::locate::Delivery;
use crate::plan::{Card, Dispatch, LocoPosition, Orders, Process};
use crate::register::{Obstacles, ParkedCar, Plant, PlantRole};
use crate::train::LocoId;
use crate::yard::Yard;

impl Engine {
    /// `None` until the train has been placed on the track.
    pub fn whereabouts(&self, loco: &LocoId) -> Option<LocoPosition> {
        let view = self.train_view(loco)?;
        Some(LocoPosition {
            candidates: [view.position]
                .into_iter()
                .chain(view.alternatives)
                .collect(),
            error: view.error,
            is_moving: view.is_moving,
        })
    }
}

impl Event {
    /// Tells the register of the plants of `orders`.
    pub fn of_orders(orders: &Orders) -> Self {
        let plants = orders.plants.iter().map(|plant| Plant {
            id: plant.id.clone(),
            role: match plant.process {
                Process::Tap => PlantRole::Tap,
                Process::Pretreat | Process::Deslag => PlantRole::Treat,
                Process::Convert => PlantRole::Pour,
            },
            zone: plant.zone.clone(),
        });
        Self::Plants {
            plants: plants.collect(),
            cooling_c_per_min: orders.treatment.cooling_c_per_min,
        }
    }
}

impl Dispatch {
    /// Where the haul that `card` is cleared for ends; `None` if it is cleared for no haul.
    pub fn delivery(&self, card: &Card) -> Option<Delivery> {
        let errand = card.errands.first().filter(|_| card.is_cleared)?;
        Some(Delivery {
            torpedo: errand.torpedo.clone()?,
            is_loaded: errand.is_loaded,
            zone: self.zone_of(&errand.to)?,
        })
    }
}

impl Obstacles {
    /// The parked cars that a plan for `orders` has to go round.
    pub fn in_the_way_of(&self, yard: &Yard, orders: &Orders) -> Vec<&ParkedCar> {
        let listed = orders.sidings.iter().flat_map(|siding| &siding.torpedoes);
        let planned = BTreeSet::from_iter(listed.map(String::as_str));
        let zone = |zone: &String| yard.zone_id(zone).ok();
        let sidings = BTreeSet::from_iter(orders.sidings.iter().filter_map(|it| zone(&it.zone)));
        let plants = BTreeSet::from_iter(orders.plants.iter().filter_map(|it| zone(&it.zone)));
        let is_in_the_way = |car: &&ParkedCar| {
            // A car with no number in a plant or a siding is taken to be one of the plan's.
            let is_planned = planned.contains(&*car.id) || crate::train::is_placeholder(&car.id);
            // One that is taken out of service at a plant still ends its round.
            let is_in_stock =
                sidings.contains(&car.middle.zone()) && !self.out_of_service.contains(&car.id);
            !(is_planned && (is_in_stock || plants.contains(&car.middle.zone())))
        };
        self.parked.iter().filter(is_in_the_way).collect()
    }
}
