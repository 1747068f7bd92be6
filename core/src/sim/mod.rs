//! A seeded world with real trains in it, which the engine knows only through faulty sensors.
//!
//! A [`World`] holds the truth. Give its trains [`Order`]s, call [`World::step`], and hand the
//! [`Report`]s to an engine or a broker.

mod body;
mod chance;
mod driver;
mod order;
mod path;
mod sensors;
mod shift;
mod switches;
#[cfg(test)]
mod tests;
mod train;
mod world;

pub use body::{Body, Cars, Gap, VEHICLE_WIDTH};
pub use chance::Chance;
pub use driver::REACTION;
pub use order::{Order, OrderError};
pub use path::{Path, Stage};
pub use sensors::Equipment;
pub use shift::{Roster, RosterError, Shift};
pub use train::Train;
pub use world::{Report, STEP, World};
