//! Drivers and a supervisor who answer the register's questions, truly but not at once.

use std::collections::BTreeMap;

use crate::engine::{Action, Engine, Event, TorpedoOrder};
use crate::register::{CarsChange, Doubt, Torpedo};
use crate::sim::{TrueTorpedo, World};
use crate::units::{Seconds, Timestamp};

const DRIVER_TAKES: Seconds = Seconds(20.0);
/// The supervisor has to ask somebody to look.
const SUPERVISOR_TAKES: Seconds = Seconds(120.0);

#[derive(Debug, Clone, Default)]
pub struct Questions {
    /// Since when each car has been in doubt.
    open: BTreeMap<String, Timestamp>,
    /// How many the supervisor has settled.
    pub settled: usize,
}

impl Questions {
    /// The supervisor also looks at the `strays`, of which dispatch raises an alarm.
    pub fn answer(&mut self, world: &mut World, engine: &Engine, strays: &[String]) {
        let (now, before) = (world.now(), std::mem::take(&mut self.open));
        for car in engine
            .register()
            .torpedoes()
            .into_iter()
            .filter(|it| !it.doubts.is_empty() || strays.contains(&it.id))
        {
            let (since, real) = (
                before.get(&car.id).copied().unwrap_or(now),
                world.torpedoes(),
            );
            let by_driver = driver_answer(&car, &real).filter(|_| now - since >= DRIVER_TAKES);
            let by_supervisor = || {
                supervisor_answer(world, &car, &real).filter(|_| now - since >= SUPERVISOR_TAKES)
            };
            match by_driver.or_else(|| by_supervisor().inspect(|_| self.settled += 1)) {
                Some(action) => world.send(Event::Action(action)),
                None => _ = self.open.insert(car.id, since),
            }
        }
    }
}

fn driver_answer(car: &Torpedo, real: &[TrueTorpedo]) -> Option<Action> {
    let holder = real
        .iter()
        .find(|it| it.id == car.id)
        .and_then(|it| it.loco.as_ref());
    car.doubts.iter().find_map(|doubt| {
        let (loco, change): (_, fn(String) -> CarsChange) = match doubt {
            Doubt::MayBeCoupled { loco } if holder == Some(loco) => (loco, CarsChange::Couple),
            Doubt::MayBeCoupled { loco } => (loco, CarsChange::NotCoupled),
            _ => return None,
        };
        Some(Action::ChangeCars {
            loco: loco.clone(),
            change: change(car.id.clone()),
        })
    })
}

fn supervisor_answer(world: &World, car: &Torpedo, real: &[TrueTorpedo]) -> Option<Action> {
    let (yard, torpedo) = (world.yard(), car.id.clone());
    for doubt in &car.doubts {
        if let Doubt::MayBe { number } = doubt {
            return Some(Action::Torpedo {
                torpedo,
                order: TorpedoOrder::Name(number.clone()),
            });
        }
    }
    let middle = real
        .iter()
        .find(|it| it.id == car.id && it.loco.is_none())?
        .middle(yard);
    Some(Action::PlaceTorpedo {
        torpedo,
        zone: yard[middle.zone()].id.clone(),
        offset_m: yard.offset(middle),
        length_m: None,
    })
}
