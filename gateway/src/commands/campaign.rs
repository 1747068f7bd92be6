use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use rayon::prelude::*;
use yardwatch_core::sim::campaign::{Campaign, Conditions, ShiftScore, Summary, Trace};
use yardwatch_core::units::Seconds;
use yardwatch_core::yard::Yard;

use crate::{files, simulation};

/// Score the warnings on seeded encounters, beside two baselines. Exits with 1 if any is late
#[derive(Debug, clap::Args)]
pub struct Args {
    /// Yard files, which take turns
    #[arg(required = true, value_name = "YARD")]
    yards: Vec<PathBuf>,
    #[arg(long, default_value_t = 2000, value_parser = clap::value_parser!(u64).range(1..=10_000_000))]
    encounters: u64,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// The length of the ordinary shift on each yard, under each set of conditions
    #[arg(long, default_value_t = 60, value_parser = clap::value_parser!(u32).range(0..=10_080))]
    shift_minutes: u32,
    /// Tell this one encounter second by second, and score nothing
    #[arg(long, value_name = "NUMBER", conflicts_with_all = ["encounters", "shift_minutes"])]
    trace: Option<u64>,
    /// Write the traced encounter as a log for `replay`
    #[arg(short, long, value_name = "LOG", requires = "trace")]
    output: Option<PathBuf>,
}

impl Args {
    pub fn run(self, json: bool) -> Result<ExitCode> {
        let yards = self.yards.iter().map(|path| {
            let yard = files::yard::read(path)?;
            let is_drawn = yard.zones().any(|(_, zone)| zone.shape.is_some());
            ensure!(
                is_drawn,
                "{}: no zone has a shape, so there is nowhere to take a GNSS fix",
                path.display()
            );
            Ok(Arc::new(yard))
        });
        let campaign = Campaign {
            yards: yards.collect::<Result<_>>()?,
            seed: self.seed,
        };
        match self.trace {
            Some(index) => self.trace(&campaign, index, json),
            None => self.score(&campaign, json),
        }
    }

    fn score(&self, campaign: &Campaign, json: bool) -> Result<ExitCode> {
        let indices = (0..self.encounters).into_par_iter();
        let outcomes: Vec<_> = indices
            .filter_map(|index| campaign.outcome(index))
            .collect();
        ensure!(
            !outcomes.is_empty(),
            "no encounter fits on these yards; each needs some 400 m of unbroken track"
        );
        let left_out = self.encounters - outcomes.len() as u64;
        if left_out > 0 {
            eprintln!("warning: {left_out} encounters found no place on their yard");
        }
        let shifts = campaign.yards.par_iter().zip(&self.yards);
        let shifts = shifts.flat_map(|(yard, path)| self.shifts(yard, path));
        let summary = Summary::of(&outcomes, &shifts.collect::<Vec<_>>());

        let mut out = std::io::stdout().lock();
        if json {
            writeln!(out, "{}", serde_json::to_string(&summary)?)?;
        } else {
            write!(out, "{summary}")?;
        }
        Ok(ExitCode::from(u8::from(!summary.misses.is_empty())))
    }

    fn shifts(&self, yard: &Arc<Yard>, path: &std::path::Path) -> Vec<(Conditions, ShiftScore)> {
        let length = Seconds(60.0 * f64::from(self.shift_minutes));
        let scores = Conditions::ALL.into_par_iter().map(|conditions| {
            ShiftScore::of(yard, conditions, length, self.seed).map(|score| (conditions, score))
        });
        scores.collect::<Result<_, _>>().unwrap_or_else(|error| {
            eprintln!("warning: {}: no ordinary shift: {error}", path.display());
            Vec::new()
        })
    }

    fn trace(&self, campaign: &Campaign, index: u64, json: bool) -> Result<ExitCode> {
        let no_place = || format!("encounter {index} finds no place on its yard");
        let Trace { reports, story } =
            Trace::of(&campaign.encounter(index).with_context(no_place)?);
        if let Some(log) = &self.output {
            for yard in &self.yards {
                files::text::ensure_different(yard, log)?;
            }
            simulation::write_log(log, reports.into_iter())?;
        }
        let text = if json {
            serde_json::json!({ "story": story }).to_string()
        } else {
            story.join("\n")
        };
        writeln!(std::io::stdout(), "{text}")?;
        Ok(ExitCode::SUCCESS)
    }
}
