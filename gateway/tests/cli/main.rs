//! The commands, run as a user runs them.

mod assess;
mod check;
mod crossing;
mod fuzz;
mod import;
mod install;
mod locate;
mod reach;
mod replay;
mod support;
