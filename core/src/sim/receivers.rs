//! What all the locomotives of a run have in common, beyond each one's [`Equipment`](super::Equipment).

use std::sync::Arc;

use super::{ErrorTrace, Fault};

/// The default is modelled errors, an ordinary velocity, no gyro and no fault.
#[derive(Debug, Clone, Default)]
pub struct Receivers {
    /// Given to one or both trains of an encounter, and to the first of a shift.
    pub fault: Option<Fault>,
    /// If there are any, each locomotive has its errors from one of them.
    pub traces: Vec<Arc<ErrorTrace>>,
    /// Whether locomotives report their rate of turn.
    pub has_gyro: bool,
    /// Whether the receivers' speeds and courses are noisier than is usual.
    pub has_poor_velocity: bool,
    /// Whether a driver on a shift says which track the train is on, when it stands and that is unsure.
    pub drivers_answer: bool,
}
