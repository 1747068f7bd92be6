//! Changes to the plan in force.

use serde::{Deserialize, Serialize};
use yardwatch_core::plan::api::{self, OrderTexts};
use yardwatch_core::plan::{LowerBound, Renames, Saved, Totals};

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PlanCommand {
    /// It carries the whole plan, because the search that made it cannot be repeated exactly.
    Release(Box<StoredPlan>),
    /// Any other request of a supervisor.
    Change(api::Command),
}

impl PlanCommand {
    /// What the supervisor asked for.
    pub fn request(&self) -> &api::Command {
        match self {
            Self::Release(_) => &api::Command::Release,
            Self::Change(request) => request,
        }
    }
}

/// A plan as it stands at one moment.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct StoredPlan {
    pub format: u32,
    #[serde(rename = "papers")]
    pub origin: PlanOrigin,
    pub dispatch: Saved,
}

impl StoredPlan {
    /// Every earlier one is read too.
    pub const FORMAT: u32 = 2;
}

/// What a plan was made from, and its figures then. A replan changes none of it.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct PlanOrigin {
    pub yard_version: String,
    pub texts: OrderTexts,
    /// Of the track that `texts` name, by changes of the yard since.
    #[serde(default)]
    pub renames: Renames,
    pub totals: Totals,
    pub greedy: Totals,
    pub lower_bound: LowerBound,
}
