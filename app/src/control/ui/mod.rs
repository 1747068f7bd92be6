//! The components that the tabs share. Each ends in `.into_any()`, which keeps the types of nested
//! views small and the build fast.

pub mod chart;
mod elements;
mod form;
mod table;
pub mod text;
mod tone;

pub use self::elements::*;
pub use self::form::*;
pub use self::table::{Row, Table};
pub use self::tone::Tone;
