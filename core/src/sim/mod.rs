//! A seeded world with real trains in it, which the engine knows only through faulty sensors.
//!
//! A [`World`] holds the truth. Give its trains [`Order`]s, call [`World::step`], and hand the
//! [`Report`]s to an engine or a broker.

mod body;
pub mod campaign;
mod cars;
mod closures;
mod detectors;
mod driver;
mod equipment;
mod error_trace;
mod fault;
mod handset;
mod in_process;
mod order;
mod path;
pub mod planned;
mod random;
mod receivers;
mod report;
mod sensors;
mod shift;
mod switches;
#[cfg(test)]
mod tests;
mod torpedoes;
mod train;
mod walker;
mod world;

pub use body::{Body, Gap, VEHICLE_WIDTH};
pub use cars::Cars;
pub use closures::{Closures, measure_closures};
pub use driver::REACTION;
pub use equipment::Equipment;
pub use error_trace::{ErrorRow, ErrorTrace};
pub use fault::{Fault, FaultSpell, UnknownFault};
pub use in_process::InProcessEngine;
pub use order::{Order, OrderError};
pub use path::{Path, Stage};
pub use random::SeededRandom;
pub use receivers::Receivers;
pub use report::Report;
pub use shift::{Roster, RosterError, Shift};
pub use torpedoes::TrueTorpedo;
pub use train::Train;
pub use walker::Walker;
pub use world::World;

use crate::units::{Seconds, Timestamp};

/// When a run starts that has no wall clock to follow: 2026-03-02T08:00:00Z.
pub const EPOCH: Timestamp = Timestamp::from_millis(1_772_438_400_000);

/// The former name of [`SeededRandom`].
#[deprecated(note = "renamed to `SeededRandom`")]
pub type Chance = SeededRandom;

/// The former name of [`InProcessEngine`].
#[deprecated(note = "renamed to `InProcessEngine`")]
pub type Overseer = InProcessEngine;

/// How far one [`World::step`] moves the clock.
pub const STEP: Seconds = Seconds(0.1);
