//! What may be wrong with the way that a crossing's detectors are laid out.

use crate::language::TypedReason;
use crate::units::{Seconds, Speed};

/// A doubt about one crossing's approaches.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{}", TypedReason::from(self))]
pub enum LayoutDoubt {
    /// No route leads from an approach's start detector over the crossing to its stop detector.
    NoRoute {
        /// The id of the start detector.
        start: String,
        /// The id of the stop detector.
        stop: String,
    },
    /// A fast train would reach the road too soon after the warning starts.
    TooShort {
        /// The id of the start detector.
        start: String,
        /// The highest speed that is allowed for on the approach.
        speed: Speed,
        /// How long the approach takes at that speed.
        time: Seconds,
    },
    /// A train can enter or leave the approach with no detector to count it.
    UnguardedBranch {
        /// The id of the node where the branch joins.
        node: String,
        /// The id of the branch's zone.
        zone: String,
    },
    /// This detector is on track used both ways, but does not give the direction.
    NotDirectional(String),
    /// This neighbouring crossing has no approach that guarded track joins to this one.
    NeighbourApart(String),
    /// Only one of the crossing and this neighbour is standalone, so they do not hear each other.
    NeighbourElsewhere(String),
    /// The road crosses this zone, but none of the crossing's approaches covers it.
    NoApproach(String),
}
