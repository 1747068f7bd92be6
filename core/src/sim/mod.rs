//! A seeded world with real trains in it, which the engine knows only through faulty sensors.
//!
//! A [`World`] holds the truth. Give its trains [`Order`]s, call [`World::step`], and hand the
//! [`Report`]s to an engine or a broker.

mod body;
pub mod campaign;
mod chance;
mod closures;
mod detectors;
mod driver;
mod equipment;
mod error_trace;
mod fault;
mod order;
mod overseer;
mod path;
pub mod planned;
mod receivers;
mod sensors;
mod shift;
mod stopping;
mod switches;
#[cfg(test)]
mod tests;
mod train;
mod world;

pub use body::{Body, Cars, Gap, VEHICLE_WIDTH};
pub use chance::Chance;
pub use closures::{Closures, measure_closures};
pub use driver::REACTION;
pub use equipment::Equipment;
pub use error_trace::{ErrorRow, ErrorTrace};
pub use fault::{Fault, FaultSpell, UnknownFault};
pub use order::{Order, OrderError};
pub use overseer::Overseer;
pub use path::{Path, Stage};
pub use receivers::Receivers;
pub use shift::{Roster, RosterError, Shift};
pub use train::Train;
pub use world::{Report, STEP, World};

use crate::units::Timestamp;

/// When a run starts that has no wall clock to follow: 2026-03-02T08:00:00Z.
pub const EPOCH: Timestamp = Timestamp::from_millis(1_772_438_400_000);
