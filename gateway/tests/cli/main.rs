//! The commands, run as a user runs them.

mod assess;
mod check;
mod crossing;
mod import;
mod locate;
mod reach;
mod replay;
mod support;
