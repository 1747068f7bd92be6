//! Messages and time in, alerts out.

mod event;

pub use event::{Action, Event};
