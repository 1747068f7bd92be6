use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use anyhow::Result;
use rayon::prelude::*;
use yardwatch_core::plan::{
    Lane, Method, Orders, Outcome, Phase, Problem, Report, Solution, Unmet, validate,
};
use yardwatch_core::yard::Yard;

/// The share of the time, and of the progress shown, that goes to the schedule stage.
const SCHEDULE_SHARE: f64 = 0.3;

#[derive(Debug, Clone, Copy)]
pub struct Settings {
    pub method: Method,
    pub seed: u64,
    /// The search stops then. Routing the best that it has found takes a little longer.
    pub limit: Duration,
}

/// A plan that the validator has passed.
pub struct Proposal {
    pub report: Report,
    pub problem: Problem,
    pub solution: Solution,
}

/// `progress` is told the share that is done, from 0 to 1.
pub fn propose(
    yard: &Arc<Yard>,
    orders: &Orders,
    settings: Settings,
    progress: &(dyn Fn(f64) + Sync),
) -> Result<Proposal> {
    let problem = Problem::new(yard.clone(), orders)?;
    let (outcome, was_cut_short) = solve(&problem, settings, progress)?;
    let report = Report {
        plan: problem.plan(&outcome.best)?,
        greedy: problem.totals(&outcome.greedy),
        lower_bound: problem.lower_bound(),
        time_limit_reached: was_cut_short,
    };
    validate(yard, orders, &report.plan)?;
    Ok(Proposal {
        report,
        problem,
        solution: outcome.best,
    })
}

/// Also tells whether the time ran out.
pub(super) fn solve(
    problem: &Problem,
    settings: Settings,
    progress: &(dyn Fn(f64) + Sync),
) -> Result<(Outcome, bool), Unmet> {
    let (started, was_cut_short) = (Instant::now(), AtomicBool::new(false));
    let mut drive = |phase, lanes: Vec<&mut dyn Lane>| {
        let (from, to) = match phase {
            Phase::Schedule => (0.0, SCHEDULE_SHARE),
            Phase::AssignAndRoute => (SCHEDULE_SHARE, 1.0),
        };
        lanes.into_par_iter().enumerate().for_each(|(index, lane)| {
            while started.elapsed() < settings.limit.mul_f64(to) {
                let done = lane.step();
                if index == 0 {
                    progress(from + (to - from) * done);
                }
                if done >= 1.0 {
                    return;
                }
            }
            was_cut_short.store(true, Ordering::Relaxed);
        });
    };
    let outcome = problem.solve(settings.method, settings.seed, &mut drive)?;
    Ok((outcome, was_cut_short.into_inner()))
}
