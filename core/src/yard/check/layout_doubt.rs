//! What may be wrong with the way that a crossing's detectors are laid out.

use crate::language::TypedReason;
use crate::units::{Seconds, Speed};

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{}", TypedReason::from(self))]
pub enum LayoutDoubt {
    NoRoute {
        start: String,
        stop: String,
    },
    TooShort {
        start: String,
        speed: Speed,
        time: Seconds,
    },
    UnguardedBranch {
        node: String,
        zone: String,
    },
    NotDirectional(String),
    NeighbourApart(String),
    NeighbourElsewhere(String),
    NoApproach(String),
}
