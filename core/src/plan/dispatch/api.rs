//! The bodies of the control room's requests.

use serde::{Deserialize, Serialize};

use super::Board;
use crate::plan::{Charge, LowerBound, Service, Tap, Totals};
use crate::train::LocoId;

/// `GET /api/plan`, and the answer to every request that changes something.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Overview {
    /// The draft if there is one, and otherwise the plan in force.
    pub sheet: Option<Sheet>,
    /// Whether `sheet` is a plan that has not been released.
    pub is_draft: bool,
    /// Whether a plan is in force, even if `sheet` shows a draft.
    pub has_released: bool,
    /// The share that is done of a draft that is being made.
    pub progress: Option<f64>,
}

/// A plan as it stands, with the figures that it had when it was made.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Sheet {
    /// The moves and treatments, past and planned.
    pub board: Board,
    /// The figures of the plan that was chosen.
    pub totals: Totals,
    /// The figures of the greedy plan for the same orders, to compare with.
    pub greedy: Totals,
    /// What no plan for these orders can better.
    pub lower_bound: LowerBound,
}

/// `POST /api/plan/orders` makes a draft of these, and `GET` gives back the last that were sent.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct OrderTexts {
    /// The text of an orders file.
    pub orders: String,
    /// CSV. Where it is blank, the orders' own taps count.
    pub taps: String,
    /// CSV. Where it is blank, the orders' own charges count.
    pub charges: String,
}

/// `POST /api/plan/commands`
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Command {
    /// Puts the draft in force, starting now.
    Release,
    /// Throws the draft away, and leaves the plan in force as it is.
    Discard,
    /// Takes the plan in force away from the drivers.
    End,
    /// Takes a locomotive out of service or puts it back, which calls for a new plan.
    SetService {
        /// One that the orders name.
        loco: LocoId,
        /// Its state from now on.
        service: Service,
    },
    /// Says that a locomotive has arrived, where telemetry cannot tell.
    ConfirmArrival {
        /// One that the orders name.
        loco: LocoId,
    },
    /// Adds a load to the plan in force, which calls for a new plan.
    AddTap {
        /// Its time counts from the start of the plan.
        tap: Tap,
        /// Comes with the tap, since there must be as many charges as taps.
        charge: Charge,
    },
}
