use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use clap::builder::PossibleValuesParser;
use yardwatch_core::sim::{EPOCH, Fault, Receivers, Roster, Shift};
use yardwatch_core::units::{Metres, Seconds};

use crate::clock::wall_clock;
use crate::config::{LogFormat, MqttConfig};
use crate::files;
use crate::logging::start_logging;
use crate::mqtt::outside_broker;
use crate::simulation::{self, SimulatedDevices};

const LOG_MINUTES: f64 = 10.0;
const MOST_MINUTES: f64 = 7.0 * 24.0 * 60.0;

/// Work a simulated shift on any yard, to a broker or to a log
#[derive(Debug, clap::Args)]
#[command(group = clap::ArgGroup::new("to").required(true))]
pub struct Args {
    yard: PathBuf,
    /// Publish in real time to mqtt://[USER:PASSWORD@]HOST:PORT. Never use a working plant's broker
    #[arg(long, value_name = "URL", group = "to")]
    broker: Option<String>,
    /// Write a log for `replay`, as fast as it can be worked out
    #[arg(short, long, value_name = "LOG", group = "to")]
    output: Option<PathBuf>,
    /// How long the shift lasts [default: 10 for a log; for a broker, until Ctrl-C]
    #[arg(long)]
    minutes: Option<f64>,
    #[arg(long, default_value_t = 8, value_parser = clap::value_parser!(u16).range(1..=1000))]
    trains: u16,
    /// The error of the fixes, one sigma
    #[arg(
        long,
        value_name = "METRES",
        default_value_t = 1.0,
        conflicts_with = "errors"
    )]
    accuracy: f64,
    /// Do not send the first two trains at each other
    #[arg(long)]
    ordinary: bool,
    /// Let no switch report how it lies
    #[arg(long)]
    no_switches: bool,
    /// How many people walk beside the track, with phones
    #[arg(long, default_value_t = 0, value_parser = clap::value_parser!(u16).range(0..=500))]
    people: u16,
    /// Put a tag on the outermost car of each train
    #[arg(long)]
    tags: bool,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Give the first locomotive this fault
    #[arg(long, value_name = "NAME", value_parser = PossibleValuesParser::new(Fault::ALL.map(Fault::name)))]
    fault: Option<String>,
    #[command(flatten)]
    receivers: ReceiverArgs,
}

// A doc comment here would replace the help of the commands that take these.
#[derive(Debug, clap::Args)]
pub(super) struct ReceiverArgs {
    /// Lay real receivers' recorded errors (CSV) over the drive, in place of the modelled ones
    #[arg(long, value_name = "FILE", num_args = 1..)]
    pub errors: Vec<PathBuf>,
    /// Give every locomotive a gyro
    #[arg(long)]
    gyro: bool,
    /// Velocities good to 0.2 m/s, in place of 0.05
    #[arg(long)]
    poor_velocity: bool,
}

impl ReceiverArgs {
    pub fn read(&self, fault: Option<Fault>) -> Result<Receivers> {
        let traces = self
            .errors
            .iter()
            .map(|path| files::error_trace::read(path).map(Arc::new));
        Ok(Receivers {
            fault,
            traces: traces.collect::<Result<_>>()?,
            has_gyro: self.gyro,
            has_poor_velocity: self.poor_velocity,
            drivers_answer: false,
        })
    }
}

pub(super) fn accuracy(metres: f64) -> Result<Metres> {
    ensure!(
        (0.01..=100.0).contains(&metres),
        "--accuracy must be from 0.01 to 100"
    );
    Ok(Metres(metres))
}

impl Args {
    pub fn run(self, json: bool) -> Result<ExitCode> {
        ensure!(
            self.minutes
                .is_none_or(|minutes| minutes > 0.0 && minutes <= MOST_MINUTES),
            "--minutes must be above 0 and at most {MOST_MINUTES}"
        );
        let accuracy = accuracy(self.accuracy)?;
        let fault = self.fault.as_deref().map(str::parse).transpose()?;
        let receivers = self.receivers.read(fault)?;
        let yard = Arc::new(files::yard::read(&self.yard)?);
        let roster = Roster {
            trains: self.trains.into(),
            accuracy,
            switches_report: !self.no_switches,
            rehearses: !self.ordinary,
            seed: self.seed,
        };
        let shift = |start| {
            let shift = Shift::with(yard, roster, &receivers, start);
            let mut shift = shift.with_context(|| self.yard.display().to_string())?;
            shift
                .world_mut()
                .add_walkers(self.people.into(), &receivers.traces, self.seed);
            if self.tags {
                shift.world_mut().add_tags(&receivers.traces, self.seed);
            }
            for (loco, spell) in shift.world().faults() {
                eprintln!("Fault of {loco}: {spell}");
            }
            anyhow::Ok(shift)
        };
        let length = |usual| Seconds(60.0 * self.minutes.unwrap_or(usual));

        if let Some(log) = &self.output {
            for input in self.receivers.errors.iter().chain([&self.yard]) {
                files::text::ensure_different(input, log)?;
            }
            let reports = simulation::record(shift(EPOCH)?, length(LOG_MINUTES));
            let messages = simulation::write_log(log, reports)?;
            let mut out = std::io::stdout();
            if json {
                writeln!(out, "{}", serde_json::json!({ "messages": messages }))?;
            } else {
                writeln!(out, "Wrote {messages} messages to {}", log.display())?;
            }
        } else if let Some(broker) = &self.broker {
            let options = outside_broker(broker, &MqttConfig::default())?;
            start_logging(LogFormat::Text);
            tokio::runtime::Runtime::new()?.block_on(async {
                let devices = SimulatedDevices::connect(options).await?;
                let shift = shift(wall_clock())?;
                eprintln!(
                    "{} simulated trains are at work. Ctrl-C stops them.",
                    self.trains
                );
                devices.work(shift, length(f64::INFINITY), |_| {}).await;
                anyhow::Ok(())
            })?;
        }
        Ok(ExitCode::SUCCESS)
    }
}
