//! The bodies of the control room's requests.

use serde::{Deserialize, Serialize};

use super::{Answer, Board, Change, Programme};
use crate::plan::{Charge, LowerBound, Service, Tap, Totals};
use crate::train::LocoId;

/// `GET /api/plan`, and the answer to every request that changes something.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Overview {
    /// The draft if there is one, and otherwise the plan in force.
    pub sheet: Option<Sheet>,
    /// Whether `sheet` is a plan that has not been released.
    pub is_draft: bool,
    /// Whether a plan is in force, even if `sheet` shows a draft.
    pub has_released: bool,
    /// The share that is done of a draft that is being made.
    pub progress: Option<f64>,
    /// The plan in force, while `sheet` shows a draft.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub in_force: Option<Sheet>,
}

/// A plan as it stands, with the figures that it had when it was made.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Sheet {
    /// The moves and treatments, past and planned.
    pub board: Board,
    /// The taps, charges and outages, each with what is to become of it.
    #[serde(default)]
    pub programme: Programme,
    /// The figures of the plan that was chosen.
    pub totals: Totals,
    /// The figures of the greedy plan for the same orders, to compare with.
    pub greedy: Totals,
    /// What no plan for these orders can better.
    pub lower_bound: LowerBound,
}

/// `POST /api/plan/orders` makes a draft of these, and `GET` gives back the last that were sent.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default)]
pub struct OrderTexts {
    /// The text of an orders file, in TOML or in JSON.
    pub orders: String,
    /// CSV. Where it is blank, the orders' own taps count.
    pub taps: String,
    /// CSV. Where it is blank, the orders' own charges count.
    pub charges: String,
}

/// `POST /api/plan/commands`
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(
    feature = "schema",
    derive(schemars::JsonSchema),
    schemars(rename = "PlanCommand")
)]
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
    /// Adds, changes and cancels taps, charges and outages: all of them or none.
    Amend(Vec<Change>),
    /// A person's word that a plant has done with its torpedo.
    ReleaseTorpedo {
        /// The plant's id.
        plant: String,
        /// The number of the torpedo that stands there.
        torpedo: String,
    },
    /// A driver's word on the job card.
    Answer {
        /// One that the orders name.
        loco: LocoId,
        /// The number of the move that the card showed.
        errand: Option<u32>,
        /// What the driver says of it.
        answer: Answer,
    },
}

/// `POST /api/jobs/LOCO/answer`
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct JobAnswer {
    /// The number of the move that the card showed.
    pub errand: Option<u32>,
    /// What the driver says of it.
    pub answer: Answer,
}

/// `POST /api/plan/paste` reads rows from a spreadsheet, and answers with their changes.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Pasted {
    /// What the rows are.
    pub table: PastedTable,
    /// With or without a header.
    pub text: String,
    /// How far the clock of its times is ahead of UTC.
    pub utc_offset_min: i32,
}

/// The table that rows are pasted into.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum PastedTable {
    /// Its columns are the id, the furnace, the start, the minutes and the number of torpedoes.
    Taps,
    /// Its columns are the id, the converter, the pretreatment, deslagging and the earliest time.
    Charges,
    /// Its columns are the plant, the start and the end.
    Outages,
}
