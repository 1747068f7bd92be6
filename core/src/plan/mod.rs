//! Plans the transfers of molten iron, and dispatches them.
//!
//! | Word | Meaning |
//! |---|---|
//! | place | A plant's track, a siding or a refuge: a zone where vehicles are left standing |
//! | load | The iron of one tap |
//! | charge | A load that a converter needs, with the treatments that it needs first |
//! | stay | One treatment of a torpedo in a plant |
//! | job | One torpedo to be taken from one place to another |
//! | move | One locomotive's way from one stand to the next, light or with torpedoes |
//! | recovery | A move that starts or ends on the open line |
//! | run | The part of a move between two reversals |
//! | claim | A move's hold on one zone or switch |
//! | shortfall | Something that a plan leaves undone |
//!
//! ```text
//! orders, observed → site, situation → recovery → schedule → requests → job_list → assign ⇄ router
//!                            ↑                                                         ↓
//!                            └──────────────── dispatch ←────────────────── report → validate
//! ```

mod anneal;
mod assign;
mod bound;
mod dispatch;
mod improve;
mod intake;
mod job_list;
mod jobs;
mod lane;
mod names;
mod observed;
mod orders;
mod problem;
mod recovery;
mod remaining;
mod report;
mod requests;
mod router;
mod schedule;
mod search;
mod sidings;
mod site;
mod situation;
#[cfg(test)]
mod tests;
mod torpedoes;
mod track;
mod unmet;
mod validate;

pub use bound::LowerBound;
pub use dispatch::api;
pub use dispatch::{
    Answer, Arrival, Board, BoardMove, Card, Cause, Change, ChargeOrder, ChargeStatus, Comparison,
    Dispatch, Errand, Heat, Hold, Leg, LocoPosition, LocoStatus, OutageOrder, PlantStatus,
    Programme, Progress, Prospect, REPLAN_SEARCH, Reason, Renames, Replan, Saved, TapOrder,
    TapStatus, Trial, Wait, WhatIf,
};
pub use intake::MAX_TAPS;
pub use lane::{Drive, Lane, Phase, to_the_end};
pub use observed::{CarAt, Observed, ObservedCar};
pub use orders::{Charge, Orders, OutageEntry, Process, Tap, TapDetails, TorpedoEntry};
pub use problem::{Problem, Schedule, Solution};
pub use report::{Movement, Occupancy, Plan, Report, Step, Totals, Transfer};
pub use search::{Method, Outcome};
pub use site::COUPLING_SPEED;
pub use situation::Service;
pub use torpedoes::PlannedTorpedo;
pub use unmet::{Shortfall, Subject, Unmet};
pub use validate::{Brief, Violation, validate, validate_rest};

/// The former name of [`LocoPosition`].
#[deprecated(note = "renamed to `LocoPosition`")]
pub type Sighting = LocoPosition;
