//! What the plan and the torpedo register tell each other.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use yardwatch_core::engine::{Action, Event, TorpedoOrder};
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::{alarm, request};
use yardwatch_core::locate::Delivery;
use yardwatch_core::plan::{Card, Orders, PlannedTorpedo, Problem};
use yardwatch_core::register::{Obstacles, ParkedCar};
use yardwatch_core::train::{LocoId, is_placeholder};
use yardwatch_core::yard::{Yard, ZoneId};

use crate::command::Command;
use crate::planning::active::{ActivePlan, PlanInputs};

const MOST_NAMED: usize = 5;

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
        obstacles: &Obstacles,
        has_train: impl Fn(&LocoId) -> bool,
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
                commands.extend(enter(&inputs.yard, &dispatch.torpedoes(), obstacles));
            }
            self.inputs = inputs;
        }
        // A haul leaves the card on arrival, before its torpedo is left. So only the next replaces it.
        for (loco, card) in cards.iter().filter(|(loco, _)| has_train(loco)) {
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
pub fn enter(yard: &Yard, planned: &[PlannedTorpedo], known: &Obstacles) -> Vec<Command> {
    let mut actions = Vec::new();
    for PlannedTorpedo { id, middle, load } in planned.iter().filter(|it| !known.has(&it.id)) {
        let is_there = |car: &&ParkedCar| {
            let apart = (yard.offset(car.middle) - yard.offset(*middle)).abs();
            car.middle.zone() == middle.zone() && apart < yard.file().fleet.car_length_m / 2.0
        };
        let mut unnumbered = known.parked.iter().filter(|car| is_placeholder(&car.id));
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

/// Names the torpedoes that the plan counts on in one place while the register has them in another.
pub(super) fn disagreement(plan: &ActivePlan, obstacles: &Obstacles) -> Option<TypedReason> {
    let yard = &plan.inputs.yard;
    let elsewhere = |planned: &PlannedTorpedo| {
        let car = obstacles.parked.iter().find(|car| car.id == planned.id)?;
        let [planned_zone, zone] = [planned.middle, car.middle].map(|it| &yard[it.zone()].id);
        let values = [
            ("torpedo", &car.id as _),
            ("planned", planned_zone as _),
            ("zone", zone as _),
        ];
        (!car.zones.contains(&planned.middle.zone()))
            .then(|| TypedReason::new(alarm::TORPEDO_ELSEWHERE, &values))
    };
    let planned = plan.dispatch.torpedoes();
    let found = Vec::from_iter(planned.iter().filter_map(elsewhere).take(MOST_NAMED));
    let is_trouble = !found.is_empty() && !plan.dispatch.is_finished();
    is_trouble.then(|| TypedReason::from(alarm::PLAN_DISAGREES).with_details(found))
}

/// The first torpedo of `orders` that is out of service.
pub(super) fn out_of_service<'a>(orders: &'a Orders, obstacles: &Obstacles) -> Option<&'a String> {
    let mut listed = orders.sidings.iter().flat_map(|siding| &siding.torpedoes);
    listed.find(|id| obstacles.out_of_service.contains(*id))
}

/// The track that parked cars keep a plan for `orders` from using.
pub(super) fn blocked_zones(
    yard: &Yard,
    orders: &Orders,
    obstacles: &Obstacles,
) -> BTreeSet<ZoneId> {
    let cars = obstacles.in_the_way_of(yard, orders).into_iter();
    cars.flat_map(|car| car.blocked_zones(yard)).collect()
}

/// Adds to why `orders` cannot be planned that parked cars had to be gone round, if any had.
pub(super) fn name_obstacles(
    error: anyhow::Error,
    yard: &Arc<Yard>,
    orders: &Orders,
    obstacles: &Obstacles,
) -> anyhow::Error {
    let cars = obstacles.in_the_way_of(yard, orders);
    if cars.is_empty() || Problem::new(yard.clone(), orders).is_err() {
        return error;
    }
    let named = cars.iter().take(MOST_NAMED);
    let named = named.map(|car| format!("{} ({})", car.id, yard[car.middle.zone()].id));
    let list = Vec::from_iter(named).join(", ");
    error.context(TypedReason::new(
        request::CARS_IN_THE_WAY,
        &[("list", &list)],
    ))
}
