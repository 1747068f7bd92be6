//! The commands, run as a user runs them.

mod accidents;
mod assess;
mod check;
mod crossing;
mod fuzz;
#[path = "../fuzzing/mod.rs"]
mod fuzzing;
mod import;
mod install;
mod locate;
mod maps;
mod misses;
mod plan;
mod reach;
mod receivers;
mod reimport;
mod replay;
mod simulate;
mod stop;
mod support;
mod survey;
mod tables;
