//! Trains as the dispatcher follows them.

use super::Engine;
use crate::plan::LocoPosition;
use crate::train::LocoId;

impl Engine {
    /// `None` until the train has been placed on the track.
    pub fn whereabouts(&self, loco: &LocoId) -> Option<LocoPosition> {
        let view = self.train_view(loco)?;
        Some(LocoPosition {
            candidates: [view.position]
                .into_iter()
                .chain(view.alternatives)
                .collect(),
            error: view.error,
            is_moving: view.is_moving,
        })
    }
}
