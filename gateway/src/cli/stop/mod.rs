//! `stop`: the stopping controller, the camera and tuning, each on its own.

mod follow;
mod range;
mod trial;
mod tune;

use std::ops::RangeInclusive;
use std::process::ExitCode;

use anyhow::Result;

/// Stop a train on a mark: control, camera ranging and brake tuning
#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, clap::Subcommand)]
enum Command {
    Follow(follow::Args),
    Range(range::Args),
    Tune(tune::Args),
    Trial(trial::Args),
}

impl Args {
    pub fn run(self, json: bool) -> Result<ExitCode> {
        match self.command {
            Command::Follow(args) => args.run(),
            Command::Range(args) => args.run(json),
            Command::Tune(args) => args.run(json),
            Command::Trial(args) => args.run(json),
        }?;
        Ok(ExitCode::SUCCESS)
    }
}

/// A parser for a flag whose number has to lie in `range`.
fn within(range: RangeInclusive<f64>) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        let number = text.trim().parse().ok().filter(|n| range.contains(n));
        number.ok_or_else(|| format!("give a number from {} to {}", range.start(), range.end()))
    }
}
