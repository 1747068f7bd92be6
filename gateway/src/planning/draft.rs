//! A plan that has been made from the works as it is, and has not been released.

use std::sync::Arc;
use std::time::Duration;

use anyhow::{Result, anyhow, ensure};
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::request;
use yardwatch_core::plan::api::OrderTexts;
use yardwatch_core::plan::{Method, Observed, Problem, Renames, Unmet};
use yardwatch_core::units::Timestamp;
use yardwatch_core::yard::Yard;

use super::MOST_NAMED;
use super::active::{ActivePlan, PlanInputs};
use super::solve::{Proposal, Settings, propose};
use crate::command::{PlanOrigin, yard_version};
use crate::files::orders;

const DRAFTING: Settings = Settings {
    method: Method::Optimise,
    seed: 0,
    limit: Duration::from_secs(20),
};

pub struct Draft {
    pub inputs: Arc<PlanInputs>,
    proposal: Proposal,
}

impl Draft {
    /// Orders that could not be met even in an empty yard are refused, and so are ones of which
    /// nothing can be done. Otherwise the draft names what it leaves undone.
    pub fn new(
        yard: Arc<Yard>,
        texts: OrderTexts,
        observed: &Observed,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<Self> {
        let orders = orders::parse_texts(&texts)?.resolved(&yard)?;
        let problem = Problem::starting_from(yard.clone(), &orders, observed)?;
        let obstacles = problem.obstacles(observed);
        let proposal = propose(&yard, &orders, problem, DRAFTING, progress)?;
        if let Some(fault) = proposal.faults().first() {
            if orders.torpedo_ids().next().is_some() {
                let by_itself = Problem::new(yard.clone(), &orders)?;
                propose(&yard, &orders, by_itself, DRAFTING, progress)?.refuse_faults()?;
            }
            let has_work = !proposal.report.plan.steps.is_empty() || orders.taps.is_empty();
            ensure!(has_work, name_obstacles(fault.into(), &obstacles));
        } else if orders.sidings.iter().any(|it| !it.torpedoes.is_empty())
            && !orders.taps.is_empty()
        {
            Problem::new(yard.clone(), &orders)?;
        }
        let origin = PlanOrigin {
            yard_version: yard_version(&yard),
            texts,
            renames: Renames::default(),
            totals: proposal.report.plan.totals,
            greedy: proposal.report.greedy,
            lower_bound: proposal.report.lower_bound,
        };
        let inputs = Arc::new(PlanInputs {
            yard,
            orders,
            origin,
        });
        Ok(Self { inputs, proposal })
    }

    pub fn starting(&self, now: Timestamp) -> ActivePlan {
        // A plan counts in whole seconds, and an order's clock time must come back as it was sent.
        let start = Timestamp::from_millis(now.millis() / 1000 * 1000);
        ActivePlan {
            inputs: self.inputs.clone(),
            dispatch: self.proposal.dispatch(start),
        }
    }

    /// Refuses it if the plan that was approved can no longer be carried out.
    pub fn check_is_current(&self, observed: &Observed) -> Result<()> {
        let PlanInputs { yard, orders, .. } = &*self.inputs;
        let present = Problem::starting_from(yard.clone(), orders, observed)?;
        let is_current = self.proposal.is_possible_in(&present);
        ensure!(is_current, TypedReason::from(request::DRAFT_OUTDATED));
        Ok(())
    }
}

/// Adds to why nothing can be done that parked cars had to be gone round, if any had.
fn name_obstacles(unmet: Unmet, obstacles: &[(String, String)]) -> anyhow::Error {
    let named = obstacles
        .iter()
        .take(MOST_NAMED)
        .map(|(car, zone)| format!("{car} ({zone})"));
    match Vec::from_iter(named).join(", ") {
        list if list.is_empty() => anyhow!(unmet),
        list => anyhow!(unmet).context(TypedReason::new(
            request::CARS_IN_THE_WAY,
            &[("list", &list)],
        )),
    }
}
