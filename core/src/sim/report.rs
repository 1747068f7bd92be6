use crate::engine::Event;
use crate::units::Timestamp;

/// A message on its way to the engine.
#[derive(Debug, Clone, PartialEq)]
pub struct Report {
    /// By the true clock.
    pub sent: Timestamp,
    /// When the engine gets it, by the true clock.
    pub arrives: Timestamp,
    /// What it says, errors included.
    pub event: Event,
}
