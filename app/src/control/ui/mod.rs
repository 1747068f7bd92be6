//! The parts that every tab is built from. Each takes boxed closures and gives an `AnyView`, so
//! that it is compiled, and downloaded, only once.

pub mod chart;
mod elements;
mod form;
mod table;
pub mod text;
mod tone;

pub use self::elements::*;
pub use self::form::{Field, Form, upload};
pub use self::table::{Row, Table};
pub use self::tone::Tone;
