use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result};
use rayon::prelude::*;
use serde_json::json;
use yardwatch_core::stop::tune::{Fit, Tuning, fit_stops};

use crate::files;

const NO_STOP: &str = "no stop to learn from: it takes ten rows in order of t_s with demand_ms2 \
                       above zero, and a change of demand";

/// Learn a vehicle's dead time and deceleration offset from logged stops
#[derive(Debug, clap::Args)]
pub struct Args {
    /// CSV files with the columns t_s, demand_ms2 and decel_ms2, each of one or more stops
    #[arg(required = true, value_name = "RUN.csv")]
    runs: Vec<PathBuf>,
}

impl Args {
    pub fn run(self, json: bool) -> Result<()> {
        let logs = self.runs.iter().map(|path| files::brake_log::read(path));
        let logs = logs.collect::<Result<Vec<_>>>()?;
        let fits: Vec<Vec<Fit>> = logs.par_iter().map(|log| fit_stops(log)).collect();
        let all = fits.concat();
        let tuning =
            Tuning::mode(&all).with_context(|| format!("{}: {NO_STOP}", self.runs[0].display()))?;

        let mut out = std::io::stdout().lock();
        for (path, fits) in self.runs.iter().zip(&fits) {
            if fits.is_empty() {
                eprintln!("warning: {}: {NO_STOP}", path.display());
            }
            for fit in fits.iter().filter(|_| !json) {
                let (found, end) = (describe(fit.tuning), fit.end_s.0);
                writeln!(out, "{}, to {end:.1} s: {found}", path.display())?;
            }
        }
        if json {
            let mut report = json!(tuning);
            report["stops"] = json!(all);
            writeln!(out, "{report}")?;
        } else {
            writeln!(out, "Mode of {} stop(s): {}", all.len(), describe(tuning))?;
        }
        Ok(())
    }
}

fn describe(tuning: Tuning) -> String {
    let (dead_time, offset) = (tuning.dead_time_s.0, tuning.decel_offset_ms2.0);
    let in_kmh = offset * 3.6;
    format!("dead time {dead_time:.2} s, offset {offset:+.3} m/s² ({in_kmh:+.2} km/h/s)")
}
