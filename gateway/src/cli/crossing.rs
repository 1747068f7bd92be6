use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use yardwatch_core::crossing::{CrossingChange, Plan};
use yardwatch_core::sim::{Closures, Roster, measure_closures};
use yardwatch_core::units::{Metres, Seconds};
use yardwatch_core::yard::Yard;

use crate::config::Config;
use crate::crossings::stand_alone;
use crate::files;
use crate::logging::start_logging;
use crate::messages::crossing_message;
use crate::mqtt::outside_broker;

/// Run one level crossing's controller, or measure how long roads are closed
#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, clap::Subcommand)]
enum Command {
    Run(RunController),
    Measure(Measure),
}

/// Control one crossing that the yard file marks `standalone`, and print each change
#[derive(Debug, clap::Args)]
struct RunController {
    yard: PathBuf,
    /// The crossing's id
    crossing: String,
    /// mqtt://[USER:PASSWORD@]HOST:PORT or mqtts://HOST:PORT
    #[arg(long, value_name = "URL")]
    broker: Option<String>,
    /// A configuration file as for `serve`, for its [mqtt] table
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// You have seen that no train is between its detectors. Never put this in a service file
    #[arg(long)]
    clear: bool,
}

/// Simulate a shift, and compare each road's closed time by detectors alone and with positions
#[derive(Debug, clap::Args)]
struct Measure {
    yard: PathBuf,
    #[arg(long, default_value_t = 8.0)]
    hours: f64,
    #[arg(long, default_value_t = 8, value_parser = clap::value_parser!(u16).range(1..=1000))]
    trains: u16,
    /// Also measure the shift with this detector failed; may be repeated
    #[arg(long, value_name = "DETECTOR")]
    fail: Vec<String>,
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

impl Args {
    pub fn run(self, json: bool) -> Result<ExitCode> {
        match self.command {
            Command::Run(args) => args.run(json)?,
            Command::Measure(args) => args.run(json)?,
        }
        Ok(ExitCode::SUCCESS)
    }
}

/// A change as a line of output, for a person or a program.
pub(super) fn change_line(change: &CrossingChange, json: bool) -> String {
    if json {
        return crossing_message(change).payload;
    }
    let road = if change.warning { "warning" } else { "open" };
    let (id, mode) = (&change.crossing, change.mode.as_str());
    format!(
        "{}  {id:<6} {road:<8}  Crossing in {mode} mode",
        change.time
    )
}

fn plans(yard: &Yard, path: &Path) -> Result<Vec<Plan>> {
    let plans = Plan::all(yard);
    ensure!(
        !plans.is_empty(),
        "{}: no crossing has an approach",
        path.display()
    );
    Ok(plans)
}

impl RunController {
    fn run(self, json: bool) -> Result<()> {
        let (path, id) = (self.yard.display(), &self.crossing);
        let yard = files::yard::read(&self.yard)?;
        let mut plans = plans(&yard, &self.yard)?.into_iter();
        let plan = plans.find(|plan| plan.id == *id);
        let plan =
            plan.with_context(|| format!("{path}: there is no crossing {id:?} with an approach"))?;
        ensure!(
            plan.is_standalone,
            "{path}: crossing {id:?} needs `standalone = true`, or the gateway would control it too"
        );
        let config = self
            .config
            .as_deref()
            .map(Config::read)
            .transpose()?
            .unwrap_or_default();
        let url = self.broker.as_ref().or(config.mqtt.broker.as_ref());
        let options = outside_broker(url.context("name a broker with --broker")?, &config.mqtt)?;
        start_logging(config.log);
        // The road is still to be controlled when nobody reads this.
        let show = |change: &CrossingChange| {
            _ = writeln!(std::io::stdout(), "{}", change_line(change, json))
        };
        let runtime = tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .build()?;
        let digest = plan.digest(&yard);
        runtime.block_on(stand_alone((plan, digest), options, self.clear, show))
    }
}

impl Measure {
    fn run(self, json: bool) -> Result<()> {
        const MOST_HOURS: f64 = 1000.0;
        ensure!(
            self.hours > 0.0 && self.hours <= MOST_HOURS,
            "--hours must be above 0 and at most {MOST_HOURS}"
        );
        let (yard, path) = (
            Arc::new(files::yard::read(&self.yard)?),
            self.yard.display(),
        );
        let plans = plans(&yard, &self.yard)?;
        ensure!(
            plans.iter().all(|plan| !plan.is_standalone),
            "{path}: a standalone crossing cannot be simulated"
        );
        for id in &self.fail {
            ensure!(
                yard.detector_index(id).is_some(),
                "{path}: there is no detector {id:?}"
            );
        }
        let roster = Roster {
            trains: self.trains.into(),
            accuracy: Metres(1.0),
            switches_report: true,
            rehearses: false,
            seed: self.seed,
        };
        let results = measure_closures(&yard, roster, Seconds(self.hours * 3600.0), &self.fail);
        let results = results.with_context(|| path.to_string())?;
        let text = if json {
            serde_json::json!({ "closures": results }).to_string()
        } else {
            table(&results)
        };
        Ok(writeln!(std::io::stdout(), "{text}")?)
    }
}

fn table(results: &[Closures]) -> String {
    let row = |[crossing, control, failed, trains, blocked, closed, least]: [&str; 7]| {
        format!(
            "{crossing:<16} {control:<10} {failed:<12} {trains:>6} {blocked:>11} {closed:>11} {least:>14}"
        )
    };
    let rows = results.iter().map(|result| {
        let least = result
            .least_warning_s
            .map(|least| format!("{:.1} s", least.0));
        row([
            &result.crossing,
            if result.positions {
                "positions"
            } else {
                "detectors"
            },
            result.failed.as_deref().unwrap_or("-"),
            &result.trains.to_string(),
            &format!("{:.1} min", result.blocked_s.0 / 60.0),
            &format!("{:.1} min", result.closed_s.0 / 60.0),
            least.as_deref().unwrap_or("-"),
        ])
    });
    let head = row([
        "Crossing",
        "Control",
        "Failed",
        "Trains",
        "On the road",
        "Closed",
        "Least warning",
    ]);
    std::iter::once(head)
        .chain(rows)
        .collect::<Vec<_>>()
        .join("\n")
}
