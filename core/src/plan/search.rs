//! Runs the three stages. The work comes in lanes of small deterministic steps; the caller decides
//! on which threads they run and for how long.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::anneal::{Effort, Sweep};
use super::improve::{Candidate, Improver};
use super::jobs::{self, Job, Promises};
use super::orders::{Orders, Process, Unmet};
use super::router::Move;
use super::schedule::{Choice, Scheduler};
use super::site::Site;
use super::situation::Situation;
use super::track::{Atlas, Reservations, Resource};
use crate::train::LocoId;
use crate::units::Seconds;
use crate::yard::{Position, Yard};

/// Fixed, so that a seed gives the same plan on any number of cores.
const LANES: u64 = 2;
const AGREEMENT_ROUNDS: usize = 4;
/// A schedule that drivers have been told of gives way only to one that saves this many seconds.
const WORTH_RESCHEDULING: f64 = 900.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Phase {
    Schedule,
    AssignAndRoute,
}

/// Work that can stop after any step, and still has a result.
pub trait Lane: Send {
    /// Does some milliseconds of work, and returns the share that is done. 1 means all.
    fn step(&mut self) -> f64;
}

/// Steps the lanes of one phase, side by side if it likes, until they are done or time is up.
pub type Drive<'a> = &'a mut dyn FnMut(Phase, Vec<&mut dyn Lane>);

/// Runs every lane to its end, one after the other.
pub fn to_the_end(_: Phase, lanes: Vec<&mut dyn Lane>) {
    for lane in lanes {
        while lane.step() < 1.0 {}
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Method {
    Optimise,
    /// Stops at the baseline: the same schedule and router, with the greedy assignment.
    Greedy,
}

#[derive(Debug)]
pub struct Problem {
    pub(super) atlas: Atlas,
    pub(super) situation: Situation,
    /// What running trains hold.
    pub(super) reservations: Reservations,
    /// The plan before this one, from which it strays no further than is worth while.
    pub(super) earlier: Option<Schedule>,
    pub(super) promises: Promises,
}

#[derive(Debug, Clone)]
pub struct Schedule {
    choices: Vec<Choice>,
    /// What each transfer was expected to wait for a locomotive and for track.
    pub allowance: Seconds,
    /// Its weighted hot-metal time and late taps with that allowance, in seconds.
    pub cost: f64,
}

#[derive(Debug, Clone)]
pub struct Solution {
    pub schedule: Schedule,
    pub(super) moves: Vec<Move>,
}

#[derive(Debug, Clone)]
pub struct Outcome {
    pub best: Solution,
    pub greedy: Solution,
}

impl Problem {
    pub fn new(yard: Arc<Yard>, orders: &Orders) -> Result<Self, Unmet> {
        let site = Site::new(yard, orders)?;
        Ok(Self {
            situation: Situation::at_start(&site, orders)?,
            reservations: Reservations::new(Resource::count(&site.yard)),
            atlas: Atlas::new(Arc::new(site), &BTreeSet::new(), &BTreeSet::new()),
            earlier: None,
            promises: Promises::new(),
        })
    }

    /// Where each locomotive starts, facing away from the way out.
    pub fn starts(&self) -> impl Iterator<Item = (&LocoId, Position)> {
        let (site, locos) = (&self.atlas.site, &self.situation.locos);
        site.locos
            .iter()
            .zip(locos.iter().map(|loco| site.position(loco.stand)))
    }

    pub fn solve(&self, method: Method, seed: u64, drive: Drive) -> Result<Outcome, Unmet> {
        let allowance = match &self.earlier {
            Some(earlier) => earlier.allowance,
            None => self.agreed_allowance()?,
        };
        let scheduler = Scheduler::new(&self.atlas, &self.situation, allowance);
        let (mut choices, cost) = self.schedule(&scheduler, seed, drive)?;
        let jobs = self.jobs(&scheduler, &mut choices)?;
        let schedule = Schedule {
            choices,
            allowance,
            cost,
        };
        let greedy = Candidate::greedy(self, &jobs)?;
        let mut best = greedy.clone();
        if method == Method::Optimise {
            let lane = |lane| Improver::new(self, &jobs, &greedy, lane_seed(seed, lane));
            let mut lanes: Vec<_> = (0..LANES).map(lane).collect();
            drive(
                Phase::AssignAndRoute,
                lanes.iter_mut().map(|lane| lane as _).collect(),
            );
            for lane in lanes {
                best.consider(lane.finish(), &greedy);
            }
        }
        let solution = |candidate: Candidate| Solution {
            schedule: schedule.clone(),
            moves: candidate.moves,
        };
        Ok(Outcome {
            best: solution(best),
            greedy: solution(greedy),
        })
    }

    /// A schedule with too little slack crowds the nearest plants, and falls apart when routed. So
    /// quick schedules are routed in turn, each allowing for the waits that the one before met.
    fn agreed_allowance(&self) -> Result<Seconds, Unmet> {
        let mut allowance = Seconds::ZERO;
        let mut best = (f64::INFINITY, allowance);
        for _ in 0..AGREEMENT_ROUNDS {
            let scheduler = Scheduler::new(&self.atlas, &self.situation, allowance);
            let jobs = self.jobs(&scheduler, &mut scheduler.first_guess(&[]).0)?;
            let routed = Candidate::greedy(self, &jobs)?;
            if routed.cost < best.0 {
                best = (routed.cost, allowance);
            }
            allowance = routed.wait;
        }
        Ok(best.1)
    }

    /// Also names in `choices` the plants that were taken, so that a later plan keeps to them.
    fn jobs(&self, scheduler: &Scheduler, choices: &mut [Choice]) -> Result<Vec<Job>, Unmet> {
        let itineraries = scheduler.itineraries(choices)?;
        for (choice, way) in choices.iter_mut().zip(&itineraries) {
            let mut places = way.visits.iter().map(|visit| visit.place);
            let does =
                |process| move |place: &usize| self.atlas.site.process(*place) == Some(process);
            choice.bay = places.clone().find(does(Process::Pretreat));
            choice.deslagger = places.find(does(Process::Deslag));
        }
        jobs::list(
            &self.atlas,
            &self.situation,
            (choices, &itineraries),
            &self.promises,
        )
    }

    fn schedule(
        &self,
        scheduler: &Scheduler,
        seed: u64,
        drive: Drive,
    ) -> Result<(Vec<Choice>, f64), Unmet> {
        let earlier = self
            .earlier
            .as_ref()
            .map_or(&[][..], |earlier| &earlier.choices);
        let (guess, fixed) = scheduler.first_guess(earlier);
        let mut best = (guess.clone(), cost(scheduler, &guess)?);
        let is_first = self.earlier.is_none();
        let lane = |lane| ScheduleLane {
            scheduler,
            fixed,
            seed: lane_seed(seed, lane),
            sweeps: if is_first {
                (SCHEDULE_LOADS / guess.len().max(1)).clamp(1, 6)
            } else {
                1
            },
            swept: 0,
            sweep: None,
            best: best.clone(),
        };
        let mut lanes: Vec<_> = (0..LANES).map(lane).collect();
        drive(
            Phase::Schedule,
            lanes.iter_mut().map(|lane| lane as _).collect(),
        );
        let mut to_beat = best.1 - if is_first { 0.0 } else { WORTH_RESCHEDULING };
        for mut lane in lanes {
            lane.end_sweep();
            if lane.best.1 < to_beat {
                (to_beat, best) = (lane.best.1, lane.best);
            }
        }
        Ok(best)
    }
}

fn lane_seed(seed: u64, lane: u64) -> u64 {
    seed.wrapping_mul(LANES)
        .wrapping_add(lane)
        .wrapping_mul(1000)
}

fn cost(scheduler: &Scheduler, choices: &[Choice]) -> Result<f64, Unmet> {
    Ok(scheduler
        .itineraries(choices)?
        .iter()
        .map(|way| way.cost)
        .sum())
}

/// Short lists are swept several times, until about this many loads have been.
const SCHEDULE_LOADS: usize = 64;
const SCHEDULE_EFFORT: Effort = Effort {
    window: 16,
    horizon: 24,
    stride: 6,
    trials: 5000,
    temperature: 300.0,
};

struct ScheduleLane<'a> {
    scheduler: &'a Scheduler<'a>,
    fixed: usize,
    seed: u64,
    sweeps: usize,
    swept: usize,
    sweep: Option<Sweep<&'a Scheduler<'a>>>,
    best: (Vec<Choice>, f64),
}

impl ScheduleLane<'_> {
    fn end_sweep(&mut self) {
        let Some(sweep) = self.sweep.take() else {
            return;
        };
        self.swept += 1;
        match cost(self.scheduler, &sweep.genes) {
            Ok(cost) if cost < self.best.1 => self.best = (sweep.genes, cost),
            _ => {}
        }
    }
}

impl Lane for ScheduleLane<'_> {
    fn step(&mut self) -> f64 {
        let sweep = self.sweep.get_or_insert_with(|| {
            let (start, choices) = (self.scheduler.start(), self.best.0.clone());
            let seed = self.seed.wrapping_add(self.swept as u64);
            let mut sweep = Sweep::new(self.scheduler, start, choices, SCHEDULE_EFFORT, seed);
            sweep.leave_behind(self.fixed);
            sweep
        });
        sweep.step();
        let done = (self.swept as f64 + sweep.progress()) / self.sweeps as f64;
        if sweep.is_done() {
            self.end_sweep();
        }
        done
    }
}
