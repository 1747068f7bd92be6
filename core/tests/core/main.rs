//! The core, tested through its public interface on a virtual clock.

mod crossings;
mod engine;
mod hazards;
mod misses;
mod positioning;
mod published;
mod rig;
mod terminal;
