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
use super::orders::{Unmet, Weights};
use super::problem::Problem;
use super::report::{Totals, totals};
use super::router::{Move, Router};
use crate::language::TypedReason;
use crate::language::messages::unmet;
use crate::units::Seconds;

const ESTIMATED: Effort = Effort {
    window: 20,
    horizon: 32,
    stride: 8,
    trials: 2500,
    temperature: 200.0,
};
const ROUTED: Effort = Effort {
    window: 8,
    horizon: 20,
    stride: 4,
    trials: 40,
    temperature: 0.0,
};
/// Short lists get several rounds, until about this many jobs have been swept.
const ROUND_JOBS: usize = 300;

/// An assignment with its routes.
#[derive(Debug, Clone)]
pub struct Candidate {
    duties: Vec<Duty>,
    pub moves: Vec<Move>,
    totals: Totals,
    pub cost: f64,
    /// For each transfer of iron, on average.
    pub wait: Seconds,
}

impl Candidate {
    pub fn greedy(problem: &Problem, jobs: &[Job]) -> Result<Self, Unmet> {
        let unreachable = |job: &Job| {
            let place = &problem.atlas.site.places[job.from.place].id;
            let cause = TypedReason::new(unmet::NO_LOCO, &[("place", place)]);
            Unmet::of_tap(job.load + 1, cause)
        };
        let duties = estimator(problem, jobs).greedy().map_err(unreachable)?;
        let no_refuge = || Unmet::new("refuges", unmet::NO_REFUGE);
        Self::route(problem, jobs, duties).ok_or_else(no_refuge)
    }

    fn route(problem: &Problem, jobs: &[Job], duties: Vec<Duty>) -> Option<Self> {
        let mut router = router(problem, jobs);
        let mut progress = router.start();
        let costs = (0..duties.len()).map(|at| router.apply(&mut progress, &duties[at..]));
        let cost = costs.sum::<Option<f64>>()?;
        let moves = router.mover.moves;
        let hot = moves
            .iter()
            .filter(|it| it.job.is_some_and(|job| job.heat > 0.0));
        Some(Self {
            wait: Seconds((progress.waited.0 / hot.count().max(1) as f64).round()),
            totals: totals(&problem.atlas.site, &problem.situation, &moves),
            duties,
            moves,
            cost,
        })
    }

    /// Whatever the weights, iron is never left to cool for the sake of travel.
    fn cools_more(&self, baseline: &Self) -> bool {
        self.totals.hot_metal_s > baseline.totals.hot_metal_s
    }

    pub fn consider(&mut self, other: Self, baseline: &Self) {
        if other.cost < self.cost && !other.cools_more(baseline) {
            *self = other;
        }
    }
}

fn estimator<'a>(problem: &'a Problem, jobs: &'a [Job]) -> Assigner<'a, Estimate<'a>> {
    Assigner::new(
        &problem.atlas,
        &problem.situation,
        jobs,
        Estimate(&problem.atlas),
    )
}

fn router<'a>(problem: &'a Problem, jobs: &'a [Job]) -> Assigner<'a, Router<'a>> {
    let router = Router::new(&problem.atlas, problem.reservations.clone());
    Assigner::new(&problem.atlas, &problem.situation, jobs, router)
}

enum Round<'a> {
    Estimated(Sweep<Assigner<'a, Estimate<'a>>>),
    Routed(Sweep<Assigner<'a, Router<'a>>>),
}

pub struct Improver<'a> {
    problem: &'a Problem,
    jobs: &'a [Job],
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
    pub fn new(
        problem: &'a Problem,
        jobs: &'a [Job],
        baseline: &'a Candidate,
        lane: u64,
        seed: u64,
    ) -> Self {
        let is_first = problem.earlier.is_none();
        let estimated = if is_first {
            (ROUND_JOBS / jobs.len().max(1)).clamp(1, 4)
        } else {
            1
        };
        Self {
            problem,
            jobs,
            baseline,
            best: baseline.clone(),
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
        if self.ended < self.estimated {
            let mut model = estimator(self.problem, self.jobs);
            model.weights = self.weights;
            let (start, temperature) = (model.start(), ESTIMATED.temperature * self.weights.travel);
            let effort = Effort {
                temperature,
                ..ESTIMATED
            };
            Round::Estimated(Sweep::new(model, start, duties, effort, seed))
        } else {
            let mut model = router(self.problem, self.jobs);
            model.weights = self.weights;
            let start = model.start();
            Round::Routed(Sweep::new(model, start, duties, ROUTED, seed))
        }
    }

    fn end_round(&mut self) {
        let duties = match self.round.take() {
            Some(Round::Estimated(sweep)) => sweep.genes,
            Some(Round::Routed(sweep)) => sweep.genes,
            None => return,
        };
        if let Some(candidate) = Candidate::route(self.problem, self.jobs, duties) {
            if candidate.cools_more(self.baseline) {
                self.weights.hot_metal *= 2.0;
            }
            self.best.consider(candidate, self.baseline);
        }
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
