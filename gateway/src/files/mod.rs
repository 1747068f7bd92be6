//! Readers and writers for every file that users bring.

pub mod brake_log;
pub mod bundle;
pub mod crs;
pub mod drives;
pub mod error_trace;
pub mod gnss;
pub mod log;
pub mod map;
pub mod orders;
pub mod pasted;
pub mod picture;
mod skipped;
pub mod table;
pub mod text;
pub mod underlay;
mod xml;
pub mod yard;
