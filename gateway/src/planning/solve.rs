use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use anyhow::Result;
use rayon::prelude::*;
use yardwatch_core::plan::{
    Dispatch, Lane, Method, Orders, Phase, Problem, Report, Shortfall, Solution, Unmet,
};
use yardwatch_core::units::Timestamp;
use yardwatch_core::yard::Yard;

#[derive(Debug, Clone, Copy)]
pub struct Settings {
    pub method: Method,
    pub seed: u64,
    /// The search stops then. Routing the best that it has found takes a little longer.
    pub limit: Duration,
}

/// A plan that the validator has passed. It may leave things undone.
pub struct Proposal {
    pub report: Report,
    problem: Problem,
    solution: Solution,
}

impl Proposal {
    pub fn dispatch(&self, start: Timestamp) -> Dispatch {
        Dispatch::new(&self.problem, self.solution.clone(), start)
    }

    pub fn is_possible_in(&self, present: &Problem) -> bool {
        self.problem.still_allows(&self.solution, present)
    }

    /// What it cannot do, and the taps that wait for longer than the orders allow.
    pub fn faults(&self) -> Vec<Shortfall> {
        let plan = &self.report.plan;
        let undone = plan.shortfalls.iter().filter(|it| !it.is_surplus());
        undone
            .cloned()
            .chain(self.problem.late_taps(plan))
            .collect()
    }

    pub fn refuse_faults(&self) -> Result<(), Unmet> {
        self.faults()
            .first()
            .map_or(Ok(()), |fault| Err(fault.into()))
    }
}

/// `problem` was made from `orders`. `progress` is told the share that is done, from 0 to 1.
pub fn propose(
    yard: &Yard,
    orders: &Orders,
    problem: Problem,
    settings: Settings,
    progress: &(dyn Fn(f64) + Sync),
) -> Result<Proposal> {
    let (problem, search) = (
        problem.allowing_shortfalls(),
        TimedSearch::new(settings.limit, progress),
    );
    let outcome = problem.solve(settings.method, settings.seed, &mut |phase, lanes| {
        search.drive(phase, lanes)
    })?;
    let report = Report {
        plan: problem.describe(&outcome.best),
        greedy: problem.totals(&outcome.greedy),
        lower_bound: problem.lower_bound(),
        time_limit_reached: search.was_cut_short.into_inner(),
    };
    problem.brief(orders)?.check(yard, &report.plan)?;
    Ok(Proposal {
        report,
        problem,
        solution: outcome.best,
    })
}

/// Steps the lanes of one search side by side, until they are done or time is up.
pub(super) struct TimedSearch<'a> {
    started: Instant,
    limit: Duration,
    progress: &'a (dyn Fn(f64) + Sync),
    was_cut_short: AtomicBool,
}

impl<'a> TimedSearch<'a> {
    pub fn new(limit: Duration, progress: &'a (dyn Fn(f64) + Sync)) -> Self {
        Self {
            started: Instant::now(),
            limit,
            progress,
            was_cut_short: AtomicBool::new(false),
        }
    }

    pub fn drive(&self, phase: Phase, lanes: Vec<&mut dyn Lane>) {
        let (from, to) = (phase.share().start, phase.share().end);
        lanes.into_par_iter().enumerate().for_each(|(index, lane)| {
            while self.started.elapsed() < self.limit.mul_f64(to) {
                let done = lane.step();
                if index == 0 {
                    (self.progress)(from + (to - from) * done);
                }
                if done >= 1.0 {
                    return;
                }
            }
            self.was_cut_short.store(true, Ordering::Relaxed);
        });
    }
}
