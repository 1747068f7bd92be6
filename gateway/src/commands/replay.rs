use std::io::{BufWriter, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use anyhow::{Context, Result};
use yardwatch_core::alert::Language;
use yardwatch_core::engine::{Engine, Output};
use yardwatch_core::units::Seconds;

use super::crossing::change_line;
use crate::files::{self, text};
use crate::messages::log::{Entry, Line};
use crate::messages::{Decoder, alert_message};

/// Long enough for the engine to tick once more. Any longer, and the end of the recording would
/// be judged as every train falling silent.
const RUN_ON: Seconds = Seconds(0.5);

/// Run a log of messages through the engine, and print each change
///
/// `mosquitto_sub -t 'yardwatch/#' -F %j` records such a log. A line that cannot be used is
/// skipped with a warning.
#[derive(Debug, clap::Args)]
pub struct Args {
    /// The yard file
    yard: PathBuf,
    /// JSON Lines of {"tst", "topic", "payload"}
    log: PathBuf,
}

impl Args {
    pub fn run(self, json: bool) -> Result<ExitCode> {
        let mut engine = Engine::new(Arc::new(files::yard::read(&self.yard)?));
        let text = text::read_up_to(&self.log, text::MAX_BULK_BYTES)?;
        let mut log = files::log::parse(&text).with_context(|| self.log.display().to_string())?;
        drop(text);

        let mut out = BufWriter::new(std::io::stdout().lock());
        let mut decoder = Decoder::default();
        for (number, line) in &log.lines {
            if let Err(error) = feed(line, &mut decoder, &mut engine) {
                log.skipped.note(*number, error);
            }
            print_changes(&mut engine, json, &mut out)?;
        }
        engine.tick(engine.now() + RUN_ON);
        print_changes(&mut engine, json, &mut out)?;
        out.flush()?;
        log.skipped.warn(&self.log);
        Ok(ExitCode::SUCCESS)
    }
}

fn feed(line: &Line, decoder: &mut Decoder, engine: &mut Engine) -> Result<()> {
    engine.tick(line.time);
    match line.decode(decoder)? {
        Entry::Snapshot(snapshot) => engine.restore(serde_json::from_str(&snapshot)?)?,
        Entry::Events(events) => {
            // As at the gateway, one that is refused does not cost the others of its message.
            let outcomes = events
                .into_iter()
                .map(|event| engine.handle(event, line.time));
            outcomes.fold(Ok(()), Result::and)?;
        }
    }
    Ok(())
}

fn print_changes(engine: &mut Engine, json: bool, out: &mut impl Write) -> Result<()> {
    while let Some(output) = engine.poll_output() {
        match output {
            Output::Alert(change) if json => {
                writeln!(out, "{}", alert_message(&change).payload)?;
            }
            Output::Alert(change) => {
                let what = Language::English.headline(&change.conflict);
                let level = change.level.as_str();
                writeln!(
                    out,
                    "{}  {:<6} {level:<8}  {what}",
                    change.time, change.loco
                )?;
            }
            Output::Crossing(change) => writeln!(out, "{}", change_line(&change, json))?,
            Output::Shared(_) => {}
        }
    }
    Ok(())
}
