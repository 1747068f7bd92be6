//! Plans the transfers of molten iron, and dispatches them.
//!
//! | Word | Meaning |
//! |---|---|
//! | place | A plant's track, a siding or a refuge: a zone where vehicles are left standing |
//! | load | The iron of one tap |
//! | charge | A load that a converter needs, with the treatments that it needs first |
//! | job | One torpedo to be taken from one place to another |
//! | move | One locomotive's way from one place to another, light or on a job |
//! | run | The part of a move between two reversals |
//! | claim | A move's hold on one zone or switch |
//!
//! ```text
//! orders → site, situation → schedule → requests → job_list → assign ⇄ router → report → validate
//!                                                                          ↘ dispatch
//! ```

mod anneal;
mod assign;
mod bound;
mod dispatch;
mod improve;
mod job_list;
mod jobs;
mod lane;
mod orders;
mod problem;
mod report;
mod requests;
mod router;
mod schedule;
mod search;
mod site;
mod situation;
#[cfg(test)]
mod tests;
mod torpedoes;
mod track;
mod validate;

pub use bound::LowerBound;
pub use dispatch::api;
pub use dispatch::{
    Board, BoardMove, Card, Cause, Dispatch, Errand, Heat, Leg, LocoPosition, LocoStatus,
    REPLAN_SEARCH, Reason, Renames, Replan, Saved, Wait,
};
pub use lane::{Drive, Lane, Phase, to_the_end};
pub use orders::{Charge, Orders, Process, Tap, Unmet};
pub use problem::{Problem, Schedule, Solution};
pub use report::{Movement, Occupancy, Plan, Report, Step, Totals, Transfer};
pub use search::{Method, Outcome};
pub use site::COUPLING_SPEED;
pub use situation::{MAX_TAPS, Service};
pub use torpedoes::PlannedTorpedo;
pub use validate::{Violation, validate, validate_rest};

/// The former name of [`LocoPosition`].
#[deprecated(note = "renamed to `LocoPosition`")]
pub type Sighting = LocoPosition;
