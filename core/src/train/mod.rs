//! Vehicles: what a locomotive hauls, how long that makes it, and how it brakes.

mod braking;
mod consist;
mod correction;
mod loco;

pub use braking::Brakes;
pub use consist::{Consist, Makeup, Mode};
pub use correction::BrakeCorrection;
pub use loco::{LocoId, LocoIdError};
