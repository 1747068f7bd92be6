//! Readers and writers for every file that users bring.

pub mod text;
pub mod yard;
