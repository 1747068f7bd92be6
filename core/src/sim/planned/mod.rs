//! A shift worked to a plan: the dispatcher clears the moves, and simulated drivers make them.

mod crew;
mod draws;
mod plants;
mod questions;
#[cfg(test)]
mod tests;
mod week;

use std::sync::Arc;

pub use self::crew::Crew;
pub use self::plants::{PlantRecord, Plants};
use self::questions::Questions;
pub use self::week::{Week, WeekScore};
use super::{Body, EPOCH, Equipment, InProcessEngine, STEP, SeededRandom, World};
use crate::alert::AlertChange;
use crate::engine::{Engine, Event};
use crate::plan::{
    Dispatch, Drive, LocoPosition, Method, Orders, Problem, Replan, Solution, Unmet,
};
use crate::units::{Metres, Seconds};
use crate::yard::{Level, Yard};

/// How often the dispatcher and the drivers look up.
const ROUND: Seconds = Seconds(1.0);
/// How often the plants look up, the dispatcher is held against the register, and questions are answered.
const ROUNDS_PER_LOOK: u64 = 10;
/// A shift that has not ended by then is stuck.
const LONGEST_SHIFT: Seconds = Seconds(48.0 * 3600.0);
const STALL_EVERY: Seconds = Seconds(3600.0);
const LONGEST_STALL: Seconds = Seconds(900.0);
/// Buffers give this much.
const COUPLING_GIVE: Metres = Metres(0.5);

/// Makes a new plan.
pub type Planner<'a> = &'a mut dyn FnMut(Replan) -> Result<Solution, Unmet>;

/// A simulated shift that is worked to a plan.
pub struct PlannedShift {
    /// The plan in force, and how far it has got.
    pub dispatch: Dispatch,
    /// The warnings that drivers were given.
    pub warnings: Vec<AlertChange>,
    /// The rounds in which vehicles overlapped.
    pub collisions: usize,
    /// How long locomotives have been moving.
    travel: Seconds,
    rounds: u64,
    orders: Orders,
    world: World,
    crews: Vec<Crew>,
    plants: Plants,
    questions: Questions,
    /// Without it, the dispatcher is told the true positions.
    in_process: Option<InProcessEngine>,
    /// With it, drivers stall at random and change their pace.
    delays: Option<SeededRandom>,
}

impl PlannedShift {
    /// With an `accuracy`, the warning engine judges fixes of that accuracy and switches that report,
    /// and the dispatcher follows the engine.
    pub fn new(
        yard: Arc<Yard>,
        orders: &Orders,
        accuracy: Option<Metres>,
        seed: u64,
        drive: Drive,
    ) -> Result<Self, Unmet> {
        let problem = Problem::new(yard.clone(), orders)?;
        let outcome = problem.solve(Method::Optimise, seed, drive)?;
        let equipment = accuracy.map(Equipment::sound);
        let mut shift = Self::of(
            yard.clone(),
            orders.resolved(&yard)?,
            &problem,
            outcome.best,
            equipment,
            seed,
        );
        shift
            .world
            .wire_switches(yard.nodes().map(|(node, _)| node));
        Ok(shift)
    }

    /// No switch reports. With no `equipment` the dispatcher is told the true positions.
    fn of(
        yard: Arc<Yard>,
        orders: Orders,
        problem: &Problem,
        first: Solution,
        equipment: Option<Equipment>,
        seed: u64,
    ) -> Self {
        let mut world = World::new(yard.clone(), EPOCH, seed);
        world.send(Event::of_orders(&orders));
        Self {
            plants: Plants::new(&orders, seed),
            crews: Crew::muster(
                &mut world,
                problem,
                equipment.unwrap_or(Equipment::sound(Metres::ZERO)),
            ),
            dispatch: Dispatch::new(problem, first, EPOCH),
            warnings: Vec::new(),
            collisions: 0,
            travel: Seconds::ZERO,
            rounds: 0,
            questions: Questions::default(),
            orders,
            world,
            in_process: equipment.map(|_| InProcessEngine::new(yard)),
            delays: None,
        }
    }

    /// Each driver stalls about once an hour for up to 15 minutes, and then runs at another pace.
    pub fn with_delays(self, seed: u64) -> Self {
        let delays = Some(SeededRandom::new(seed));
        Self { delays, ..self }
    }

    /// The yard as it really is.
    pub fn world(&self) -> &World {
        &self.world
    }

    /// `None` if the dispatcher is told the true positions.
    pub fn engine(&self) -> Option<&Engine> {
        self.in_process.as_ref().map(InProcessEngine::engine)
    }

    /// Since the start of the shift.
    pub fn elapsed(&self) -> Seconds {
        self.world.now() - EPOCH
    }

    /// Works until every torpedo is put away, and tells whether that came about. `drive` replans.
    pub fn finish(&mut self, drive: Drive) -> bool {
        self.work_until(LONGEST_SHIFT, drive);
        self.dispatch.is_finished()
    }

    /// Runs until the plan is finished or [`Self::elapsed`] reaches `end`. `drive` runs any new
    /// search.
    pub fn work_until(&mut self, end: Seconds, drive: Drive) {
        let orders = self.orders.clone();
        while !self.dispatch.is_finished() && self.elapsed() < end {
            self.work_one_round(&mut |replan| replan.solve(&orders, Method::Optimise, drive));
        }
    }

    fn work_one_round(&mut self, planner: Planner) {
        self.direct(planner);
        let moving = self
            .world
            .trains()
            .iter()
            .filter(|train| !train.is_standing());
        self.travel += ROUND * moving.count() as f64;
        self.rounds += 1;
        for _ in 0..(ROUND / STEP).round() as u32 {
            let Some(in_process) = &mut self.in_process else {
                self.world.step_unobserved();
                continue;
            };
            let reports = self.world.step();
            let changes = in_process.oversee(&mut self.world, reports).into_iter();
            self.warnings
                .extend(changes.filter(|change| change.level == Level::Warning));
        }
        self.collisions += usize::from(self.has_collision());
    }

    fn direct(&mut self, planner: Planner) {
        let (world, now) = (&self.world, self.world.now());
        self.dispatch.tick(now, |loco| match &self.in_process {
            Some(in_process) => in_process.engine().whereabouts(loco),
            None => world
                .trains()
                .iter()
                .find(|train| train.id() == loco)
                .map(|train| LocoPosition {
                    candidates: vec![train.position(world.yard())],
                    error: Metres::ZERO,
                    is_moving: !train.is_standing(),
                }),
        });
        if let Some(in_process) = self
            .in_process
            .as_ref()
            .filter(|_| self.rounds.is_multiple_of(ROUNDS_PER_LOOK))
        {
            for (plant, report) in self.plants.work(&mut self.world, &self.dispatch.plants()) {
                self.dispatch.hear_plant(&plant, &report, false);
            }
            self.dispatch.observe(&in_process.engine().observed());
            in_process.ask_drivers(&mut self.world);
            (self.questions).answer(&mut self.world, in_process.engine(), self.dispatch.strays());
        }
        if let Some(replan) = self.dispatch.replan() {
            self.dispatch.adopt(planner(replan));
        }
        for (index, crew) in self.crews.iter_mut().enumerate() {
            if let Some(chance) = &mut self.delays
                && chance.happens(ROUND / STALL_EVERY)
            {
                crew.stalled_until = now + LONGEST_STALL * chance.between(0.0, 1.0);
                crew.pace = chance.between(0.7, 1.0);
            }
            let card = self
                .dispatch
                .running(index)
                .map(|_| self.dispatch.card(index, 1));
            let answer = crew.work_and_answer(&mut self.world, card.as_ref(), |it| {
                self.plants.is_working_on(it)
            });
            if let Some((answer, card)) = answer.zip(card) {
                // One that is refused is given again.
                _ = self
                    .dispatch
                    .answer(&card.loco, card.errands.first().map(|it| it.id), answer);
            }
        }
    }

    fn has_collision(&self) -> bool {
        let trains = self.world.trains();
        if trains.iter().all(|train| train.is_standing()) {
            return false;
        }
        let bodies: Vec<Body> = self.world.bodies().collect();
        let overlap =
            |one: &Body, other| one.gap(other).is_some_and(|gap| gap.width < -COUPLING_GIVE);
        (0..trains.len()).any(|index| {
            bodies[index + 1..]
                .iter()
                .any(|other| overlap(&bodies[index], other))
        })
    }
}
