//! A plan that is being dispatched, with the yard and the orders that it is for.

use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use yardwatch_core::plan::api::Sheet;
use yardwatch_core::plan::{Dispatch, Method, Orders, REPLAN_SEARCH, Replan, Solution, Unmet};
use yardwatch_core::yard::{Yard, YardMapping};

use super::solve::TimedSearch;
use crate::command::{PlanOrigin, StoredPlan, yard_version};
use crate::files::orders;

#[derive(Clone)]
pub struct ActivePlan {
    pub inputs: Arc<PlanInputs>,
    pub dispatch: Dispatch,
}

/// What stays the same however often the rest of a plan is replanned.
pub struct PlanInputs {
    pub yard: Arc<Yard>,
    /// Resolved on that yard.
    pub orders: Orders,
    pub origin: PlanOrigin,
}

impl ActivePlan {
    /// `yard` is the version that `stored` names.
    pub fn restore(stored: StoredPlan, yard: Arc<Yard>) -> Result<Self> {
        let origin = stored.origin;
        let orders = origin
            .renames
            .apply(orders::parse_texts(&origin.texts)?)
            .resolved(&yard)?;
        let dispatch = Dispatch::restore(yard.clone(), &orders, stored.dispatch)?;
        let inputs = Arc::new(PlanInputs {
            yard,
            orders,
            origin,
        });
        Ok(Self { inputs, dispatch })
    }

    pub fn stored(&self) -> StoredPlan {
        StoredPlan {
            format: StoredPlan::FORMAT,
            origin: self.inputs.origin.clone(),
            dispatch: self.dispatch.save(),
        }
    }

    /// The same plan on another version of the yard.
    pub fn migrated(&self, yard: Arc<Yard>) -> Result<Self> {
        let PlanInputs {
            yard: old, origin, ..
        } = &*self.inputs;
        let written = orders::parse_texts(&origin.texts)?;
        let renames = origin
            .renames
            .then(YardMapping { old, new: &yard }, &written);
        let orders = renames.apply(written).resolved(&yard)?;
        let dispatch = self.dispatch.migrated(yard.clone(), &orders)?;
        let origin = PlanOrigin {
            yard_version: yard_version(&yard),
            renames,
            ..origin.clone()
        };
        let inputs = Arc::new(PlanInputs {
            yard,
            orders,
            origin,
        });
        Ok(Self { inputs, dispatch })
    }

    pub fn sheet(&self) -> Sheet {
        let origin = &self.inputs.origin;
        Sheet {
            board: self.dispatch.board(),
            programme: self.dispatch.programme(),
            totals: origin.totals,
            greedy: origin.greedy,
            lower_bound: origin.lower_bound,
        }
    }
}

impl PlanInputs {
    pub fn solve_rest(&self, replan: Replan) -> Result<Solution, Unmet> {
        let search = TimedSearch::new(Duration::from_secs_f64(REPLAN_SEARCH.0), &|_| {});
        replan.solve(&self.orders, Method::Optimise, &mut |phase, lanes| {
            search.drive(phase, lanes)
        })
    }
}
