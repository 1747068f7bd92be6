//! The commands, run as a user runs them.

mod check;
mod reach;
mod support;
