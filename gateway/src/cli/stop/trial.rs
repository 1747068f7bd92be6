use std::io::Write;

use anyhow::Result;
use rayon::prelude::*;
use serde_json::json;
use yardwatch_core::stop::trial::{self, Cell, Summary, Trial};

/// Measure the controller on simulated stops: the thesis's Table 4, then molten-iron trains
#[derive(Debug, clap::Args)]
pub struct Args {
    /// How many molten-iron stops to make, with the gateway and again without it
    #[arg(long, default_value_t = 10_000, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    stops: u32,
    #[arg(long, default_value_t = 1)]
    seed: u32,
}

impl Args {
    pub fn run(self, json: bool) -> Result<()> {
        let table = trial::table_4();
        let [linked, alone] =
            [trial::molten_iron, trial::without_gateway].map(|case| self.sum_up(case));
        let mut out = std::io::stdout().lock();
        if json {
            let report =
                json!({ "table_4": table, "molten_iron": linked, "without_gateway": alone });
            return Ok(writeln!(out, "{report}")?);
        }
        print_table(&mut out, &table)?;
        print_summary(&mut out, "Molten-iron trains", &linked)?;
        print_summary(
            &mut out,
            "The same with no gateway, so no wheel speed",
            &alone,
        )
    }

    fn sum_up(&self, case: fn(u64) -> Trial) -> Summary {
        let seed = |index| u64::from(self.seed) << 32 | u64::from(index);
        let trials = (0..self.stops)
            .into_par_iter()
            .map(|index| case(seed(index)));
        Summary::of(&trials.map(|trial| trial.judge()).collect::<Vec<_>>())
    }
}

fn print_table(out: &mut impl Write, table: &[Cell]) -> Result<()> {
    writeln!(
        out,
        "Table 4: metres past the mark, and (proportional control)"
    )?;
    let rows = table.chunk_by(|one, next| one.sight_m < next.sight_m);
    write!(out, "{:<16}", "Signs, odometry")?;
    for cell in rows.clone().next().unwrap_or_default() {
        write!(out, "{:>16}", format!("seen at {} m", cell.sight_m.0))?;
    }
    for row in rows {
        let signs: Vec<_> = row[0]
            .signs_m
            .iter()
            .map(|sign| sign.0.to_string())
            .collect();
        write!(out, "\n{:<9}{:>+5}% ", signs.join(","), row[0].odometry_pct)?;
        for cell in row {
            let (ours, plain) = (cell.ours.error_m.0, cell.proportional.error_m.0);
            write!(out, "{ours:>+8.3} ({plain:+.2})")?;
        }
    }
    let longest = table
        .iter()
        .map(|cell| cell.ours.time_s)
        .max()
        .unwrap_or_default();
    Ok(writeln!(out, "\nThe longest takes {:.1} s.", longest.0)?)
}

fn print_summary(out: &mut impl Write, title: &str, summary: &Summary) -> Result<()> {
    let share = 100.0 * summary.on_mark as f64 / summary.possible.max(1) as f64;
    writeln!(
        out,
        "\n{title}\n  {} of {} possible stops within 0.3 m ({share:.2}%)\n  \
         error: median {:.3} m, 99% {:.3} m, worst {:.2} m\n  \
         {} could not be made even at full brake: {} announced, the last after {:.1} s",
        summary.on_mark,
        summary.possible,
        summary.median_m.0,
        summary.p99_m.0,
        summary.worst_m.0,
        summary.impossible,
        summary.announced,
        summary.latest_announcement_s.0,
    )?;
    Ok(())
}
