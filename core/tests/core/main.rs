//! The core, tested through its public interface on a virtual clock.

mod cars;
mod crossings;
mod doubts;
mod engine;
mod faulty_inputs;
mod ground;
mod guidance;
mod hazards;
mod held;
mod margins;
mod migration;
mod misses;
mod orders;
mod outlook;
mod parked;
mod positioning;
mod precedence;
mod published;
mod readings;
mod records;
mod recovery;
mod register;
mod released_api;
mod rig;
mod subjects;
mod terminal;
