use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use yardwatch_core::sim::{EPOCH, Roster, Shift};
use yardwatch_core::units::{Metres, Seconds};

use crate::files;
use crate::hub::wall_clock;
use crate::mqtt::outside_broker;
use crate::server::{LogFormat, MqttConfig, start_logging};
use crate::simulation::{self, Radio};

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
    #[arg(long, value_name = "METRES", default_value_t = 1.0)]
    accuracy: f64,
    /// Do not send the first two trains at each other
    #[arg(long)]
    ordinary: bool,
    /// Let no switch report how it lies
    #[arg(long)]
    no_switches: bool,
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

impl Args {
    pub fn run(self, json: bool) -> Result<ExitCode> {
        ensure!(
            self.minutes
                .is_none_or(|minutes| minutes > 0.0 && minutes <= MOST_MINUTES),
            "--minutes must be above 0 and at most {MOST_MINUTES}"
        );
        ensure!(
            (0.01..=100.0).contains(&self.accuracy),
            "--accuracy must be from 0.01 to 100"
        );
        let yard = Arc::new(files::yard::read(&self.yard)?);
        let roster = Roster {
            trains: self.trains.into(),
            accuracy: Metres(self.accuracy),
            switches_report: !self.no_switches,
            rehearses: !self.ordinary,
            seed: self.seed,
        };
        let shift = |start| {
            Shift::new(yard, roster, start).with_context(|| self.yard.display().to_string())
        };
        let length = |usual| Seconds(60.0 * self.minutes.unwrap_or(usual));

        if let Some(log) = &self.output {
            files::text::ensure_different(&self.yard, log)?;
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
                let radio = Radio::connect(options).await?;
                let shift = shift(wall_clock())?;
                eprintln!(
                    "{} simulated trains are at work. Ctrl-C stops them.",
                    self.trains
                );
                radio.work(shift, length(f64::INFINITY), |_| {}).await;
                anyhow::Ok(())
            })?;
        }
        Ok(ExitCode::SUCCESS)
    }
}
