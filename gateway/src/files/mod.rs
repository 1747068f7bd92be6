//! Readers and writers for every file that users bring.

pub mod table;
pub mod text;
pub mod yard;
