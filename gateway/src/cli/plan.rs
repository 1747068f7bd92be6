use std::io::{BufWriter, IsTerminal, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

use anyhow::{Context, Result};
use yardwatch_core::plan::{self, Problem, Report};
use yardwatch_core::units::Seconds;

use crate::files;
use crate::planning::{Settings, propose};

/// Plan the transfers of molten iron
#[derive(Debug, clap::Args)]
pub struct Args {
    yard: PathBuf,
    orders: PathBuf,
    /// Take the taps from this CSV file, with columns plant, start_min and optionally id, minutes, torpedoes and weight
    #[arg(long, value_name = "CSV")]
    taps: Option<PathBuf>,
    /// Take the charges from this CSV file, with columns converter, pretreat and deslag
    #[arg(long, value_name = "CSV")]
    charges: Option<PathBuf>,
    /// How transfers are given to locomotives
    #[arg(long, value_enum, default_value_t = Method::Optimise)]
    method: Method,
    /// The same seed gives the same plan, unless the time limit is reached
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Stop searching after this many seconds, and take the best plan so far
    #[arg(long, value_name = "S", default_value = "60", value_parser = duration)]
    time_limit: Duration,
    /// Plan what can be done and name the rest, in place of refusing the orders
    #[arg(long)]
    partial: bool,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Method {
    /// Search for the least travel and waiting
    #[value(alias = "optimize")]
    Optimise,
    /// Give each transfer in turn to the locomotive that can be there first
    Greedy,
}

fn duration(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|it| (0.0..=86_400.0).contains(it));
    seconds
        .map(Duration::from_secs_f64)
        .ok_or("give seconds from 0 to 86400")
}

impl Args {
    pub fn run(self, json: bool) -> Result<ExitCode> {
        let yard = Arc::new(files::yard::read(&self.yard)?);
        let orders =
            files::orders::read(&self.orders, self.taps.as_deref(), self.charges.as_deref())?;
        let settings = Settings {
            method: match self.method {
                Method::Optimise => plan::Method::Optimise,
                Method::Greedy => plan::Method::Greedy,
            },
            seed: self.seed,
            limit: self.time_limit,
        };
        let meter = Meter::new();
        let problem = Problem::new(yard.clone(), &orders).with_context(|| self.sources())?;
        let proposal = propose(&yard, &orders, problem, settings, &|done| meter.show(done));
        meter.clear();
        let proposal = proposal.with_context(|| self.sources())?;
        if !self.partial {
            proposal.refuse_faults().with_context(|| self.sources())?;
        }
        let surplus = proposal
            .report
            .plan
            .shortfalls
            .iter()
            .filter(|it| it.is_surplus());
        for shortfall in proposal.faults().iter().chain(surplus) {
            eprintln!("warning: {}", shortfall.sentence());
        }
        let report = proposal.report;
        if report.time_limit_reached {
            eprintln!("warning: the time limit was reached; this is the best plan found by then");
        }
        let mut out = BufWriter::new(std::io::stdout().lock());
        if json {
            writeln!(out, "{}", serde_json::to_string(&report)?)?;
        } else {
            print(&mut out, &report)?;
        }
        out.flush()?;
        Ok(ExitCode::SUCCESS)
    }

    fn sources(&self) -> String {
        let paths = [&self.orders]
            .into_iter()
            .chain(&self.taps)
            .chain(&self.charges);
        paths
            .map(|path| path.display().to_string())
            .collect::<Vec<_>>()
            .join(", ")
    }
}

/// Progress on standard error: one line that changes on a terminal, and a line a quarter in a log.
struct Meter {
    is_terminal: bool,
    shown: AtomicU32,
}

impl Meter {
    fn new() -> Self {
        Self {
            is_terminal: std::io::stderr().is_terminal(),
            shown: AtomicU32::new(0),
        }
    }

    fn show(&self, done: f64) {
        let (step, end) = if self.is_terminal {
            (1, '\r')
        } else {
            (25, '\n')
        };
        let percent = (done * 100.0) as u32 / step * step;
        if self.shown.fetch_max(percent, Ordering::Relaxed) < percent {
            eprint!("planning {percent:3}%{end}");
        }
    }

    fn clear(&self) {
        if self.is_terminal {
            eprint!("{:13}\r", "");
        }
    }
}

fn print(out: &mut impl Write, report: &Report) -> std::io::Result<()> {
    let plan = &report.plan;
    writeln!(
        out,
        " Pick-up     Drop  Loco    Torpedo  From    To      Treatment"
    )?;
    for it in &plan.transfers {
        let mut steps = plan
            .steps
            .iter()
            .filter(|step| step.plant == it.to && step.torpedo == it.torpedo);
        let step = steps.find(|step| step.start_s >= it.drop_s).map(|step| {
            let (start, end) = (clock(step.start_s), clock(step.end_s));
            format!("{:8} {start:>8} to {end}", step.process.as_str())
        });
        let (pickup, drop) = (clock(it.pickup_s), clock(it.drop_s));
        let line = format!(
            "{pickup:>8} {drop:>8}  {:7} {:8} {:7} {:7} {}",
            it.loco,
            it.torpedo,
            it.from,
            it.to,
            step.unwrap_or_default()
        );
        writeln!(out, "{}", line.trim_end())?;
    }
    writeln!(
        out,
        "\nMinutes              Plan   Greedy   Change  Lower bound"
    )?;
    let (ours, greedy, bound) = (plan.totals, report.greedy, report.lower_bound);
    for (name, ours, greedy, bound) in [
        (
            "Travel",
            ours.travel(),
            greedy.travel(),
            Some(bound.travel_s),
        ),
        ("  light", ours.empty_travel_s, greedy.empty_travel_s, None),
        (
            "  with a torpedo",
            ours.loaded_travel_s,
            greedy.loaded_travel_s,
            None,
        ),
        (
            "Hot metal",
            ours.hot_metal_s,
            greedy.hot_metal_s,
            Some(bound.hot_metal_s),
        ),
        ("Taps delayed", ours.tap_delay_s, greedy.tap_delay_s, None),
    ] {
        let change =
            (greedy > Seconds::ZERO).then(|| format!("{:+.1}%", (ours / greedy - 1.0) * 100.0));
        let bound = bound.map(|bound| format!("{:.0}", bound.0 / 60.0));
        let line = format!(
            "{name:16} {:8.0} {:8.0} {:>8} {:>12}",
            ours.0 / 60.0,
            greedy.0 / 60.0,
            change.unwrap_or_default(),
            bound.unwrap_or_default()
        );
        writeln!(out, "{}", line.trim_end())?;
    }
    Ok(())
}

fn clock(time: Seconds) -> String {
    let seconds = time.0 as u64;
    format!(
        "{}:{:02}:{:02}",
        seconds / 3600,
        seconds / 60 % 60,
        seconds % 60
    )
}
