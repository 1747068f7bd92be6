//! Stages 2 and 3 in turns. An assignment is improved by estimate and then routed; where the
//! routes lose more hot-metal time than the baseline's, that time weighs more in the next round.
//! The last round improves the best so far with the router itself as the judge.
//!
//! Estimates know nothing of other trains, and over a long, crowded day their errors pile up. There
//! only the first lane uses them, and the others go by the router throughout.

use super::anneal::{Effort, Model, Sweep};
use super::assign::{Assigner, Duty, Estimate};
use super::jobs::Job;
use super::lane::Lane;
use super::orders::Weights;
use super::problem::Problem;
use super::report::{Totals, totals};
use super::router::{Move, Router};
use super::situation::Situation;
use crate::units::Seconds;

const ESTIMATED: Effort = Effort {
    window: 20,
    horizon: 32,
    stride: 8,
    trials: 2500,
    temperature: 200.0,
    steps: usize::MAX,
};
const ROUTED: Effort = Effort {
    window: 8,
    horizon: 20,
    stride: 4,
    trials: 40,
    temperature: 0.0,
    steps: usize::MAX,
};
/// A plan in force is replaced long before its later jobs are due, so only the first are searched.
const REPAIR_STEPS: usize = 2;
/// Short lists get several rounds, until about this many jobs have been swept.
const ROUND_JOBS: usize = 300;

/// The jobs of a schedule, and the works as they find it.
#[derive(Debug)]
pub struct Workload<'a> {
    pub problem: &'a Problem,
    /// With the treatments that need no move.
    pub situation: Situation,
    pub jobs: Vec<Job>,
}

/// An assignment with its routes.
#[derive(Debug, Clone)]
pub struct Candidate {
    /// They end before the first job that cannot be done.
    pub duties: Vec<Duty>,
    pub moves: Vec<Move>,
    totals: Totals,
    pub cost: f64,
    /// For each transfer of iron, on average.
    pub wait: Seconds,
}

impl Candidate {
    pub fn greedy(work: &Workload, keeps_promises: bool) -> Self {
        Self::route(work, estimator(work).greedy(keeps_promises))
    }

    fn route(work: &Workload, mut duties: Vec<Duty>) -> Self {
        let mut router = router(work);
        let mut progress = router.start();
        let (mut cost, mut done) = (0.0, 0);
        while done < duties.len() {
            let before = progress.clone();
            let Some(more) = router.apply(&mut progress, &duties[done..]) else {
                router.rewind(&before);
                break;
            };
            (cost, done) = (cost + more, done + 1);
        }
        duties.truncate(done);
        let moves = router.mover.moves;
        let hot = moves
            .iter()
            .flat_map(|it| it.cargo.picked())
            .filter(|job| job.heat > 0.0);
        Self {
            wait: Seconds((progress.waited.0 / hot.count().max(1) as f64).round()),
            totals: totals(&work.problem.atlas.site, &work.situation, &moves),
            duties,
            moves,
            cost,
        }
    }

    /// Whatever the weights, iron is never left to cool for the sake of travel.
    fn cools_more(&self, baseline: &Self) -> bool {
        self.totals.hot_metal_s > baseline.totals.hot_metal_s
    }

    /// Gives way to `other` if that does as many jobs, and saves more than `worth`.
    pub fn consider(&mut self, other: Self, baseline: &Self, worth: f64) {
        let is_whole = other.duties.len() == self.duties.len();
        if is_whole && other.cost + worth < self.cost && !other.cools_more(baseline) {
            *self = other;
        }
    }
}

fn estimator<'a>(work: &'a Workload) -> Assigner<'a, Estimate<'a>> {
    let atlas = &work.problem.atlas;
    Assigner::new(atlas, &work.situation, &work.jobs, Estimate(atlas))
}

fn router<'a>(work: &'a Workload) -> Assigner<'a, Router<'a>> {
    let atlas = &work.problem.atlas;
    let router = Router::new(atlas, work.problem.reservations.clone());
    Assigner::new(atlas, &work.situation, &work.jobs, router)
}

enum Round<'a> {
    Estimated(Sweep<Assigner<'a, Estimate<'a>>>),
    Routed(Sweep<Assigner<'a, Router<'a>>>),
}

pub struct Improver<'a> {
    work: &'a Workload<'a>,
    baseline: &'a Candidate,
    best: Candidate,
    weights: Weights,
    seed: u64,
    rounds: usize,
    /// How many of the first rounds go by estimate.
    estimated: usize,
    ended: usize,
    round: Option<Round<'a>>,
}

impl<'a> Improver<'a> {
    /// Improves on `first`, and never cools more than `baseline`.
    pub fn new(
        work: &'a Workload<'a>,
        [first, baseline]: [&'a Candidate; 2],
        lane: u64,
        seed: u64,
    ) -> Self {
        let (problem, jobs) = (work.problem, &work.jobs);
        let is_first = problem.earlier.is_none();
        let estimated = if is_first {
            (ROUND_JOBS / jobs.len().max(1)).clamp(1, 4)
        } else {
            1
        };
        Self {
            work,
            baseline,
            best: first.clone(),
            weights: problem.atlas.site.weights,
            seed,
            rounds: estimated + 1,
            estimated: if lane > 0 && jobs.len() > ROUND_JOBS {
                0
            } else {
                estimated
            },
            ended: 0,
            round: None,
        }
    }

    pub fn finish(mut self) -> Candidate {
        self.end_round();
        self.best
    }

    fn start_round(&self) -> Round<'a> {
        let (duties, seed) = (
            self.best.duties.clone(),
            self.seed.wrapping_add(self.ended as u64),
        );
        let steps = if self.work.problem.is_thorough {
            usize::MAX
        } else {
            REPAIR_STEPS
        };
        if self.ended < self.estimated {
            let mut model = estimator(self.work);
            model.weights = self.weights;
            let (start, temperature) = (model.start(), ESTIMATED.temperature * self.weights.travel);
            let effort = Effort {
                temperature,
                steps,
                ..ESTIMATED
            };
            Round::Estimated(Sweep::new(model, start, duties, effort, seed))
        } else {
            let mut model = router(self.work);
            model.weights = self.weights;
            let start = model.start();
            Round::Routed(Sweep::new(
                model,
                start,
                duties,
                Effort { steps, ..ROUTED },
                seed,
            ))
        }
    }

    fn end_round(&mut self) {
        let duties = match self.round.take() {
            Some(Round::Estimated(sweep)) => sweep.genes,
            Some(Round::Routed(sweep)) => sweep.genes,
            None => return,
        };
        let candidate = Candidate::route(self.work, duties);
        if candidate.cools_more(self.baseline) {
            self.weights.hot_metal *= 2.0;
        }
        self.best.consider(candidate, self.baseline, 0.0);
        self.ended += 1;
    }
}

impl Lane for Improver<'_> {
    fn step(&mut self) -> f64 {
        let mut round = self.round.take().unwrap_or_else(|| self.start_round());
        let progress = match &mut round {
            Round::Estimated(sweep) => {
                sweep.step();
                sweep.progress()
            }
            Round::Routed(sweep) => {
                sweep.step();
                sweep.progress()
            }
        };
        self.round = Some(round);
        let done = (self.ended as f64 + progress) / self.rounds as f64;
        if progress >= 1.0 {
            self.end_round();
        }
        done
    }
}
