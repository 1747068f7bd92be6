//! The command line, one file for each command.

mod check;
mod reach;

use std::process::ExitCode;

use anyhow::Result;
use clap::{Parser, Subcommand};

/// Collision warning, stopping guidance, level crossings and transfer planning for works railways.
///
/// yardwatch advises. It has no safety certification.
#[derive(Debug, Parser)]
#[command(name = "yardwatch", version)]
pub struct Cli {
    /// Print only JSON on standard output
    #[arg(long, global = true)]
    json: bool,
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, Subcommand)]
enum Command {
    Check(check::Args),
    Reach(reach::Args),
}

impl Cli {
    pub fn run(self) -> Result<ExitCode> {
        match self.command {
            Command::Check(args) => args.run(self.json),
            Command::Reach(args) => args.run(self.json),
        }
    }
}
