//! What the engine and the dispatcher tell each other.

use std::collections::BTreeSet;

use super::{Engine, Event};
use crate::locate::Delivery;
use crate::plan::{CarAt, Card, Dispatch, LocoPosition, Observed, ObservedCar, Orders, Process};
use crate::register::{Plant, PlantReport, PlantRole, PlantState, Torpedo};
use crate::train::{LocoId, Mode};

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

    /// The works as a plan starts from it.
    pub fn observed(&self) -> Observed {
        let trains = self.train_views().map(|view| match view.mode {
            Some(Mode::Towing) => (view.loco, self.yard.turned(view.position)),
            _ => (view.loco, view.position),
        });
        let cars = self.register().torpedoes().into_iter();
        Observed {
            closed: (self.conditions().restrictions.closed.iter().copied())
                .chain(self.blocked_track().map(|span| span.zone))
                .collect(),
            cars: cars.filter_map(|car| self.observed_car(car)).collect(),
            trains: trains.collect(),
        }
    }

    /// `None` for one that is neither parked nor in a train.
    fn observed_car(&self, car: Torpedo) -> Option<ObservedCar> {
        let at = match (car.loco, self.conditions().parked.get(&car.id)) {
            (Some(loco), _) => CarAt::Train(loco, car.position.unwrap_or_default()),
            (None, parked) => {
                let (parked, middle) = (parked?, *parked?.places.first()?);
                let zones = BTreeSet::from_iter(parked.places.iter().map(|it| it.zone()));
                CarAt::Parked {
                    middle,
                    is_sure: zones.len() == 1 && car.doubts.is_empty(),
                    blocks: self
                        .yard
                        .zones_blocked_by(parked.body.iter().map(|part| part.span)),
                }
            }
        };
        let visits = car.cycle.map(|cycle| cycle.visits).unwrap_or_default();
        let tapped = visits
            .iter()
            .rfind(|it| it.role == PlantRole::Tap)
            .and_then(|it| it.ended);
        Some(ObservedCar {
            id: car.id,
            at,
            load: car.load,
            age: self.state.now - tapped.or(car.load_since).unwrap_or(self.state.now),
            visited: visits.into_iter().filter_map(|it| it.plant).collect(),
            is_out_of_service: car.out_of_service.is_some(),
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
    /// Where the haul that `card` is cleared for leaves a torpedo; `None` if it leaves none.
    pub fn delivery(&self, card: &Card) -> Option<Delivery> {
        let errand = card
            .errands
            .first()
            .filter(|it| card.is_cleared && it.keeps <= it.others.len())?;
        Some(Delivery {
            torpedo: errand.torpedo.clone()?,
            is_loaded: errand.is_loaded,
            zone: self.zone_of(&errand.to)?,
        })
    }

    /// Takes in a plant's report. One that is `old`, as a retained one may be, releases no torpedo.
    pub fn hear_plant(&mut self, plant: &str, report: &PlantReport, is_old: bool) {
        match report.state {
            PlantState::Busy => self.plant_busy(plant, report.until.filter(|_| !is_old)),
            PlantState::Ready if is_old => self.plant_reports(plant),
            PlantState::Ready => self.plant_ready(plant, report.torpedo.as_deref()),
            PlantState::Down => self.plant_down(plant, report.until),
            PlantState::Up if is_old => None,
            PlantState::Up => self.plant_up(plant),
        };
    }
}
