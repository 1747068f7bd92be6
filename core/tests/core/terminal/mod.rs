//! A driver's terminal as its links come and go.

mod links;
mod sounds;
mod track;
mod trust;
mod works;
