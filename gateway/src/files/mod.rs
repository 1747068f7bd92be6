//! Readers and writers for every file that users bring.

pub mod gnss;
pub mod log;
pub mod map;
pub mod orders;
mod skipped;
pub mod table;
pub mod text;
mod xml;
pub mod yard;
