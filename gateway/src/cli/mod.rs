//! The command line, one file for each command.

mod access;
mod assess;
mod backup;
mod campaign;
mod check;
mod crossing;
mod demo;
mod demo_crews;
mod export;
mod help;
mod import;
mod locate;
mod plan;
mod reach;
mod replay;
mod serve;
mod simulate;
mod stop;
mod survey;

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
    Demo(demo::Args),
    Serve(serve::Args),
    Access(access::Args),
    Backup(backup::Args),
    Restore(backup::Restore),
    Import(import::Args),
    Export(export::Args),
    Assess(assess::Args),
    Check(check::Args),
    Plan(plan::Args),
    Reach(reach::Args),
    Stop(stop::Args),
    Locate(locate::Args),
    Survey(survey::Args),
    Replay(replay::Args),
    Crossing(crossing::Args),
    Simulate(simulate::Args),
    Campaign(campaign::Args),
    Completions(help::Completions),
    #[command(hide = true)]
    Manual(help::Manual),
    /// Read an upload for the gateway that started this process
    #[command(hide = true)]
    Worker,
}

impl Cli {
    pub fn run(self) -> Result<ExitCode> {
        match self.command {
            Command::Demo(args) => args.run(self.json),
            Command::Serve(args) => args.run(self.json),
            Command::Access(args) => args.run(self.json),
            Command::Backup(args) => args.run(self.json),
            Command::Restore(args) => args.run(self.json),
            Command::Worker => crate::worker::serve().map(|()| ExitCode::SUCCESS),
            Command::Import(args) => args.run(self.json),
            Command::Export(args) => args.run(),
            Command::Assess(args) => args.run(self.json),
            Command::Check(args) => args.run(self.json),
            Command::Plan(args) => args.run(self.json),
            Command::Reach(args) => args.run(self.json),
            Command::Stop(args) => args.run(self.json),
            Command::Locate(args) => args.run(self.json),
            Command::Survey(args) => args.run(self.json),
            Command::Replay(args) => args.run(self.json),
            Command::Crossing(args) => args.run(self.json),
            Command::Simulate(args) => args.run(self.json),
            Command::Campaign(args) => args.run(self.json),
            Command::Completions(args) => args.run(),
            Command::Manual(args) => args.run(),
        }
    }
}
