//! What a train detector says, and the running totals that are kept of it.

use serde::{Deserialize, Serialize};

use crate::yard::Heading;

/// The `state` of a detector's message.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum DetectorState {
    /// A whole train.
    Passed,
    /// A train's nose.
    Occupied,
    /// A train's tail.
    Cleared,
    /// The detector says that it has failed.
    Fault,
    /// The detector says that it works.
    Ok,
}

/// Whether a message has arrived before.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Novelty {
    New,
    /// It has no serial, and nothing else shows it to be a repeat.
    LikelyNew,
    Repeat,
    /// It looks like a repeat. But a stalled link may have delivered two trains together, or the
    /// detector may have started its serials again.
    Doubtful,
}

/// Why a detector is not trusted.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Fault {
    /// It said so itself.
    Reported,
    /// It missed its heartbeat.
    Silent,
    /// It has been occupied for too long.
    Stuck,
    /// Two noses with no tail between them, a tail with no nose, or a message that may be a repeat.
    OutOfOrder,
    /// It gave no direction on track that is used both ways.
    NoDirection,
    /// The crossing's own count fell below zero, and nothing shows which detector is to blame.
    BelowZero,
    /// It counted out a train that no detector before it had seen.
    NeverCountedIn,
    /// A detector beyond it saw a train that it did not.
    MissedTrain,
}

/// Which way along a detector's zone.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Way {
    /// Toward the zone's `to` node.
    Forward,
    Backward,
}

impl Way {
    pub(super) fn of(heading: Heading) -> Self {
        if heading.is_forward() {
            Self::Forward
        } else {
            Self::Backward
        }
    }

    pub(super) fn opposite(self) -> Self {
        match self {
            Self::Forward => Self::Backward,
            Self::Backward => Self::Forward,
        }
    }
}

/// Running totals, so that a neighbour that misses a message or hears one twice loses nothing.
///
/// A train is on a side of the detector from when its nose gets there until its tail leaves, which
/// holds as well for one that stops on the detector and backs off.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Tally {
    /// Trains that came onto the forward side, less those that left it.
    pub forward: i16,
    pub backward: i16,
    pub is_occupied: bool,
    pub is_sound: bool,
    /// Changes whenever the totals stop following on from the earlier ones.
    pub spell: u16,
}

impl Tally {
    pub(super) fn sound() -> Self {
        Self {
            is_sound: true,
            ..Self::default()
        }
    }

    /// How many more trains are on one side than at the `earlier` tally.
    pub(super) fn gain(self, earlier: Self, side: Way) -> i16 {
        match side {
            Way::Forward => self.forward.wrapping_sub(earlier.forward),
            Way::Backward => self.backward.wrapping_sub(earlier.backward),
        }
    }

    pub(super) fn nose(self, way: Way) -> Self {
        Self {
            is_occupied: true,
            ..self.plus(way, 1)
        }
    }

    pub(super) fn tail(self, way: Way) -> Self {
        Self {
            is_occupied: false,
            ..self.plus(way.opposite(), -1)
        }
    }

    fn plus(mut self, side: Way, trains: i16) -> Self {
        let total = match side {
            Way::Forward => &mut self.forward,
            Way::Backward => &mut self.backward,
        };
        *total = total.wrapping_add(trains);
        self
    }
}
