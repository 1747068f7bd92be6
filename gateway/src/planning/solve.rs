use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use anyhow::Result;
use rayon::prelude::*;
use yardwatch_core::plan::{
    Dispatch, Lane, Method, Orders, Outcome, Phase, Problem, Report, Solution, Unmet, validate,
};
use yardwatch_core::units::Timestamp;
use yardwatch_core::yard::{Yard, ZoneId};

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
    problem: Problem,
    solution: Solution,
}

impl Proposal {
    pub fn dispatch(&self, start: Timestamp) -> Dispatch {
        Dispatch::new(&self.problem, self.solution.clone(), start)
    }
}

/// No route enters a `closed` zone. `progress` is told the share that is done, from 0 to 1.
pub fn propose(
    yard: &Arc<Yard>,
    orders: &Orders,
    closed: &BTreeSet<ZoneId>,
    settings: Settings,
    progress: &(dyn Fn(f64) + Sync),
) -> Result<Proposal> {
    let problem = Problem::avoiding(yard.clone(), orders, closed)?;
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
    let mut drive = |phase: Phase, lanes: Vec<&mut dyn Lane>| {
        let (from, to) = (phase.share().start, phase.share().end);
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
