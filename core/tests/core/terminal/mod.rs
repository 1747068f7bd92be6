//! A driver's terminal as its links come and go.

mod calls;
mod carried;
mod cars;
mod links;
mod sounds;
mod track;
mod trust;
pub mod works;
