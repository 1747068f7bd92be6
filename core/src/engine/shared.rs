//! What one engine tells another: where things are, and never what to show.

use serde::{Deserialize, Serialize};

use super::Conditions;
use crate::crossing::CrossingState;
use crate::locate::{Parked, Person, Train};
use crate::train::LocoId;
use crate::yard::{NodeId, SwitchReport};

/// It holds only on the same yard and the same clock. A later one about the same thing replaces
/// an earlier one, so a slow link may skip to the latest.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Shared {
    /// All that is known of one train.
    Train(Box<Train>),
    /// This train is no longer followed.
    SignedOff(LocoId),
    /// How one switch lies.
    Switch {
        /// Which switch it is.
        node: NodeId,
        /// `None` when that is no longer known.
        report: Option<SwitchReport>,
    },
    /// One entry of the parked cars.
    Parked {
        /// The name of the cars.
        id: String,
        /// Where they stand; `None` if they have gone.
        parked: Option<Parked>,
    },
    /// Replaces all restrictions, parked cars and emergency stops.
    Conditions(Box<Conditions>),
    /// What one crossing shows.
    Crossing(Box<CrossingState>),
    /// All that is known of one person. An app of release 12f6b64 cannot read it.
    Person(Box<Person>),
}
