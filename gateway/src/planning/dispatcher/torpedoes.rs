//! What the plan tells the torpedo register.

use std::collections::BTreeMap;
use std::sync::Arc;

use yardwatch_core::engine::{Action, Event, TorpedoOrder};
use yardwatch_core::locate::Delivery;
use yardwatch_core::plan::{CarAt, Card, Observed, ObservedCar, PlannedTorpedo};
use yardwatch_core::train::{LocoId, is_placeholder};
use yardwatch_core::yard::Yard;

use crate::command::Command;
use crate::planning::active::{ActivePlan, PlanInputs};

/// What the register has been told of the plan in force.
#[derive(Default)]
pub(super) struct Told {
    inputs: Option<Arc<PlanInputs>>,
    deliveries: BTreeMap<LocoId, Delivery>,
}

impl Told {
    /// The commands that bring the register up to date.
    pub fn update(
        &mut self,
        plan: Option<&ActivePlan>,
        cards: &BTreeMap<LocoId, Card>,
        observed: &Observed,
    ) -> Vec<Command> {
        let delivery =
            |loco: LocoId, delivery| Command::Dispatch(Event::Delivery { loco, delivery });
        let mut commands = Vec::new();
        let inputs = plan.map(|plan| plan.inputs.clone());
        if self.inputs.as_ref().map(Arc::as_ptr) != inputs.as_ref().map(Arc::as_ptr) {
            let ended = std::mem::take(&mut self.deliveries).into_keys();
            commands.extend(ended.map(|loco| delivery(loco, None)));
            if let Some(ActivePlan { inputs, dispatch }) = plan {
                commands.push(Command::Dispatch(Event::of_orders(&inputs.orders)));
                commands.extend(enter(&inputs.yard, &dispatch.torpedoes(), observed));
            }
            self.inputs = inputs;
        }
        // A haul leaves the card on arrival, before its torpedo is left. So only the next replaces it.
        for (loco, card) in cards
            .iter()
            .filter(|(loco, _)| observed.trains.contains_key(loco))
        {
            if let Some(next) = plan.and_then(|plan| plan.dispatch.delivery(card))
                && self.deliveries.insert(loco.clone(), next.clone()).as_ref() != Some(&next)
            {
                commands.push(delivery(loco.clone(), Some(next)));
            }
        }
        commands
    }
}

/// The commands that enter the planned torpedoes which the register lacks. It moves none that it has.
pub fn enter(yard: &Yard, planned: &[PlannedTorpedo], known: &Observed) -> Vec<Command> {
    let mut actions = Vec::new();
    let is_new = |it: &&PlannedTorpedo| known.cars.iter().all(|car| car.id != it.id);
    for PlannedTorpedo { id, middle, load } in planned.iter().filter(is_new) {
        let is_there = |car: &&ObservedCar| {
            matches!(car.at, CarAt::Parked { middle: parked, .. } if parked.zone() == middle.zone()
                && (yard.offset(parked) - yard.offset(*middle)).abs() < yard.file().fleet.car_length_m / 2.0)
        };
        let mut unnumbered = known.cars.iter().filter(|car| is_placeholder(&car.id));
        actions.push(match unnumbered.find(is_there) {
            Some(car) => Action::Torpedo {
                torpedo: car.id.clone(),
                order: TorpedoOrder::Name(id.clone()),
            },
            None => Action::PlaceTorpedo {
                torpedo: id.clone(),
                zone: yard[middle.zone()].id.clone(),
                offset_m: yard.offset(*middle),
                length_m: None,
            },
        });
        actions.push(Action::Torpedo {
            torpedo: id.clone(),
            order: TorpedoOrder::SetLoad(*load),
        });
    }
    // No person gave them, so the journal keeps them apart from the orders.
    let events = actions.into_iter().map(Event::Action);
    events.map(Command::Dispatch).collect()
}
