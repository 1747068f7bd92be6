//! A works that runs for days under one plan, while things go wrong at random.

use std::sync::Arc;

use super::draws::{Draws, Mishap};
use super::{PlannedShift, Planner, PlantRecord};
use crate::engine::{Action, Event, TorpedoOrder};
use crate::plan::{Method, Orders, Problem, Service, Unmet};
use crate::register::{PlantReport, PlantState};
use crate::sim::{EPOCH, Equipment};
use crate::units::{Metres, Seconds};
use crate::yard::Yard;

/// One sigma of the fixes, with the faults of an ordinary day.
const ACCURACY: Metres = Metres(1.0);
/// With iron or a tap waiting and no train moving for this long, the works is stuck.
const STUCK_AFTER: Seconds = Seconds(6.0 * 3600.0);

/// Days of work. The same seed draws the same taps and mishaps, whatever the planner does.
pub struct Week {
    /// The works, and the plan in force.
    pub shift: PlannedShift,
    draws: Draws,
    /// The running time of all locomotives when one last moved, and that time.
    last_move: (Seconds, Seconds),
    warnings: usize,
}

/// How a [`Week`] has gone, by what really happened.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct WeekScore {
    /// What the plants saw.
    pub plants: PlantRecord,
    /// The taps that were ordered and not cancelled.
    pub ordered: usize,
    /// How long locomotives were moving.
    pub travel: Seconds,
    /// Whether work was left that nobody did.
    pub is_stuck: bool,
    /// The rounds in which vehicles overlapped.
    pub collisions: usize,
    /// The torpedoes that the plan or the register does not have on the track where they stand.
    pub lost: usize,
    /// The warnings that drivers were given.
    pub warnings: usize,
    /// The places and numbers of cars that the supervisor had to settle.
    pub settled: usize,
}

impl WeekScore {
    /// Whether every tap was converted, and nothing happened that must not.
    pub fn is_sound(&self) -> bool {
        let faults =
            self.collisions + self.lost + self.plants.drawn_early + self.plants.wrong_loads;
        !self.is_stuck
            && faults == 0
            && [self.plants.tapped, self.plants.converted] == [self.ordered; 2]
    }
}

impl Week {
    /// The taps and charges of `orders` are repeated for `length`, and sent a shift at a time.
    pub fn new(
        yard: Arc<Yard>,
        orders: &Orders,
        length: Seconds,
        seed: u64,
    ) -> Result<Self, Unmet> {
        let mut start = orders.resolved(&yard)?;
        let draws = Draws::new(&yard, &start, length, seed);
        (start.taps, start.tap_details, start.charges) = Default::default();
        let problem = Problem::starting_from(yard.clone(), &start, &Default::default())?;
        let first = problem.solve(Method::Greedy, seed, &mut |_, _| {})?.best;
        let mut shift = PlannedShift::of(
            yard,
            start,
            &problem,
            first,
            Some(Equipment::ordinary(ACCURACY)),
            seed,
        );
        shift.plants.silent.clone_from(&draws.silent);
        Ok(Self {
            shift,
            draws,
            last_move: Default::default(),
            warnings: 0,
        })
    }

    /// Works until `end`, and tells whether anything is left to do after that.
    pub fn work_until(&mut self, end: Seconds, planner: Planner) -> bool {
        while self.shift.elapsed() < end {
            let now = self.shift.elapsed();
            while let Some((_, mishap)) = self.draws.mishaps.pop_front_if(|(time, _)| *time <= now)
            {
                self.apply(mishap);
            }
            self.shift.work_one_round(planner);
            self.warnings += self.shift.warnings.drain(..).count();
            if self.shift.travel > self.last_move.0 || self.shift.dispatch.is_finished() {
                self.last_move = (self.shift.travel, now);
            }
            if self.is_stuck()
                || (self.draws.mishaps.is_empty() && self.shift.dispatch.is_finished())
            {
                return false;
            }
        }
        true
    }

    fn is_stuck(&self) -> bool {
        self.shift.elapsed() - self.last_move.1 > STUCK_AFTER
    }

    fn apply(&mut self, mishap: Mishap) {
        let shift = &mut self.shift;
        let torpedo_order = |torpedo, order| Event::Action(Action::Torpedo { torpedo, order });
        match mishap {
            Mishap::Orders(changes, taps) => {
                // What has begun refuses to be changed, and then goes as it has begun.
                if shift.dispatch.amend(&changes).is_ok() {
                    shift.plants.taps.extend(taps);
                }
            }
            Mishap::Down(plant, until) => {
                let report = PlantReport {
                    until: Some(EPOCH + until),
                    ..PlantReport::new(PlantState::Down, None)
                };
                shift.dispatch.hear_plant(&plant, &report, false);
                shift.plants.down.insert(plant, EPOCH + until);
            }
            Mishap::Stall(loco, until) => {
                let stalled = &mut shift.crews[loco].stalled_until;
                *stalled = (EPOCH + until).max(*stalled);
            }
            Mishap::Service(loco, is_working) => {
                let service = if is_working {
                    Service::Working
                } else {
                    Service::Failed
                };
                _ = shift
                    .dispatch
                    .set_service(&shift.orders.locos[loco].id, service);
            }
            Mishap::Close(zone) => shift.world.send(Event::Action(Action::CloseTrack { zone })),
            Mishap::Reopen(zone) => shift
                .world
                .send(Event::Action(Action::ReopenTrack { zone })),
            Mishap::Reline(id) => shift.world.send(torpedo_order(
                id,
                TorpedoOrder::TakeOutOfService("relining".into()),
            )),
            Mishap::Relined(id) => shift
                .world
                .send(torpedo_order(id, TorpedoOrder::ReturnToService)),
        }
    }

    /// Call it once nothing is left to do. It works on for a minute, so that the last drop is keyed in.
    pub fn score(&mut self, planner: Planner) -> WeekScore {
        (0..60).for_each(|_| self.shift.work_one_round(planner));
        let (shift, yard) = (&self.shift, self.shift.world.yard());
        let (planned, register) = (
            shift.dispatch.torpedoes(),
            shift.engine().map(|it| it.register().torpedoes()),
        );
        let is_known = |id: &&String| {
            let real = shift.world.torpedoes().into_iter().find(|it| it.id == **id);
            real.map(|it| it.middle(yard).zone()).is_some_and(|zone| {
                planned
                    .iter()
                    .any(|it| it.id == **id && it.middle.zone() == zone)
                    && (register.iter().flatten())
                        .any(|it| it.id == **id && it.zone.as_ref() == Some(&yard[zone].id))
            })
        };
        WeekScore {
            plants: shift.plants.record,
            ordered: self.draws.ordered,
            travel: shift.travel,
            is_stuck: self.is_stuck(),
            collisions: shift.collisions,
            lost: shift
                .orders
                .torpedo_ids()
                .filter(|id| !is_known(id))
                .count(),
            warnings: self.warnings,
            settled: shift.questions.settled,
        }
    }
}
