//! Conflicts as drivers are told of them: raised at once, lowered after a delay, and never chattering.

mod board;
mod slot;
mod wording;

use serde::{Deserialize, Serialize};

pub use self::board::Board;
pub use self::wording::{Language, Sound};
use crate::conflict::{Conflict, Kind, Subject};
use crate::train::LocoId;
use crate::units::Timestamp;
use crate::yard::Level;

/// A conflict as its driver is told of it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Alert {
    /// As last seen. Its level is the alert's, which falls later than the danger does. Its figures
    /// are the present ones, or none.
    pub conflict: Conflict,
    /// When it was first raised. A change of kind, level or subject does not restart it.
    pub raised_at: Timestamp,
    /// Silences the alert until it worsens or is about another subject. It never clears it.
    pub acknowledged: Option<Acknowledgement>,
}

/// The record that someone has seen an alert.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Acknowledgement {
    /// The name of the account, tablet or locomotive that acknowledged it.
    pub by: String,
    /// When the engine was told.
    pub at: Timestamp,
}

/// Names one driver's alert about one subject.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct AlertId {
    /// The locomotive whose driver is alerted.
    pub loco: LocoId,
    /// Any kind of collision stands for all of them.
    pub kind: Kind,
    /// The locomotive, car or place that the alert is about.
    pub subject: Subject,
}

impl AlertId {
    /// The id of the alert that shows `conflict`.
    pub fn of(conflict: &Conflict) -> Self {
        Self {
            loco: conflict.loco.clone(),
            kind: conflict.kind,
            subject: conflict.subject(),
        }
    }
}

/// An alert that begins, ends, or changes its level. One that changes its kind ends and begins.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct AlertChange {
    /// When it changed, by the engine's clock.
    pub time: Timestamp,
    /// The locomotive whose driver is alerted.
    pub loco: LocoId,
    /// The second locomotive, if it is about one.
    pub other: Option<LocoId>,
    /// What the danger is.
    pub kind: Kind,
    /// The new level; `Clear` when the alert ends.
    pub level: Level,
    /// The conflict behind it, as last seen.
    pub conflict: Conflict,
}

impl Alert {
    /// Sorts the most urgent first.
    pub fn priority(&self) -> impl Ord + use<> {
        let conflict = &self.conflict;
        (
            std::cmp::Reverse(conflict.level),
            conflict.is_unlikely,
            conflict.is_from_behind,
            // A collision with no figures is only held, and must not hide one that is found now.
            conflict.kind.is_collision() && conflict.figures.is_none(),
            conflict.kind,
            conflict.margin(),
        )
    }
}
