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
    pub is_draft: bool,
    pub has_released: bool,
    /// The share that is done of a draft that is being made.
    pub progress: Option<f64>,
}

/// A plan as it stands, with the figures that it had when it was made.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Sheet {
    pub board: Board,
    pub totals: Totals,
    pub greedy: Totals,
    pub lower_bound: LowerBound,
}

/// `POST /api/plan/orders` makes a draft of these, and `GET` gives back the last that were sent.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct OrderTexts {
    pub orders: String,
    /// CSV. Where it is blank, the orders' own taps count.
    pub taps: String,
    pub charges: String,
}

/// `POST /api/plan/commands`
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Command {
    /// Puts the draft in force, starting now.
    Release,
    Discard,
    /// Takes the plan in force away from the drivers.
    End,
    SetService {
        loco: LocoId,
        service: Service,
    },
    ConfirmArrival {
        loco: LocoId,
    },
    AddTap {
        tap: Tap,
        charge: Charge,
    },
}
