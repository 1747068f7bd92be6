//! What a plan was made from, which stays the same however often the rest of it is replanned.

use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use yardwatch_core::plan::api::{OrderTexts, Sheet};
use yardwatch_core::plan::{
    Dispatch, LowerBound, Method, Orders, REPLAN_SEARCH, Replan, Report, Solution, Totals, Unmet,
    validate_rest,
};
use yardwatch_core::yard::Yard;

use super::solve::{Settings, solve};
use crate::hub::yard_version;

pub struct Basis {
    pub yard: Arc<Yard>,
    pub orders: Orders,
    pub papers: Papers,
}

/// The part that is stored.
#[derive(Clone, Serialize, Deserialize)]
pub struct Papers {
    pub yard_version: String,
    pub texts: OrderTexts,
    totals: Totals,
    greedy: Totals,
    lower_bound: LowerBound,
}

impl Basis {
    pub fn new(yard: Arc<Yard>, orders: Orders, texts: OrderTexts, report: &Report) -> Self {
        let papers = Papers {
            yard_version: yard_version(&yard),
            texts,
            totals: report.plan.totals,
            greedy: report.greedy,
            lower_bound: report.lower_bound,
        };
        Self {
            yard,
            orders,
            papers,
        }
    }

    pub fn sheet(&self, dispatch: &Dispatch) -> Sheet {
        Sheet {
            board: dispatch.board(),
            totals: self.papers.totals,
            greedy: self.papers.greedy,
            lower_bound: self.papers.lower_bound,
        }
    }

    pub fn solve_rest(&self, replan: Replan) -> Result<Solution, Unmet> {
        let settings = Settings {
            method: Method::Optimise,
            seed: 0,
            limit: Duration::from_secs_f64(REPLAN_SEARCH.0),
        };
        let problem = replan.into_problem()?;
        let (outcome, _) = solve(&problem, settings, &|_| {})?;
        validate_rest(&self.yard, &self.orders, &problem.describe(&outcome.best))?;
        Ok(outcome.best)
    }
}
