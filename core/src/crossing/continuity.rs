//! When crossings' counts are lost because detectors' messages may have been.

use super::CrossingState;
use crate::units::Timestamp;

/// Follows the link over which the detectors are heard.
#[derive(Debug, Clone, Copy)]
pub struct DetectorLink {
    connection: Option<u64>,
    /// The counts come from an earlier run, and trains may have passed since.
    is_resumed: bool,
    /// Only a first start takes the track to be empty, however long its link takes to come up.
    has_counted: bool,
}

impl DetectorLink {
    /// For crossings that are in `states` when the program starts.
    pub fn new<'a>(mut states: impl Iterator<Item = &'a CrossingState>, now: Timestamp) -> Self {
        Self {
            connection: None,
            is_resumed: states.any(|state| state.counted_from < now),
            has_counted: false,
        }
    }

    /// Takes the number of the present connection, if there is one. Returns whether the counts
    /// have been lost since the last call.
    pub fn has_lost_counts(&mut self, connection: Option<u64>) -> bool {
        let has_changed = std::mem::replace(&mut self.connection, connection) != connection;
        let has_gap = std::mem::take(&mut self.is_resumed) || has_changed && self.has_counted;
        self.has_counted |= has_gap || connection.is_some();
        has_gap
    }
}
