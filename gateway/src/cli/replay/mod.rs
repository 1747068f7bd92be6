mod summary;

use std::collections::BTreeSet;
use std::fmt::Display;
use std::io::{BufWriter, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use anyhow::Result;
use yardwatch_core::alert::{AlertChange, Language};
use yardwatch_core::engine::{Engine, Output, PersonAlertChange};
use yardwatch_core::locate::Contact;
use yardwatch_core::report::{FaultyInputs, Sampler, Siren, SirenSummary};
use yardwatch_core::units::{Seconds, Timestamp};

use super::crossing::change_line;
use crate::files;
use crate::messages::log::{Entry, Line};
use crate::messages::{Decoder, alert_message, person_alert_message};

/// Long enough for the engine to tick once more. Any longer, and the end of the recording would
/// be judged as every train falling silent.
const RUN_ON: Seconds = Seconds(0.5);

/// Run a log of messages through the engine, and print each change
///
/// `mosquitto_sub -t 'yardwatch/#' -F %j` records such a log. A line that cannot be used is
/// skipped with a warning, and the supervisor's alarms and each faulty input are told on standard error.
#[derive(Debug, clap::Args)]
pub struct Args {
    /// The yard file
    yard: PathBuf,
    /// JSON Lines of {"tst", "topic", "payload"}
    log: PathBuf,
    /// Instead of the changes, print the sirens per driver-hour and what equipment would save
    #[arg(long)]
    summary: bool,
}

/// The engine, and what is gathered from it as it runs.
struct Replay {
    engine: Engine,
    faulty_inputs: FaultyInputs,
    sampler: Sampler,
    sirens: Vec<Siren>,
    /// The subjects of the supervisor's alarms that are raised.
    alarms: BTreeSet<String>,
}

/// What is printed.
enum Change {
    Engine(Output),
    Person(PersonAlertChange),
}

impl Args {
    pub fn run(self, json: bool) -> Result<ExitCode> {
        let mut replay = Replay {
            engine: Engine::new(Arc::new(files::yard::read(&self.yard)?)),
            faulty_inputs: FaultyInputs::default(),
            sampler: Sampler::default(),
            sirens: Vec::new(),
            alarms: BTreeSet::new(),
        };
        let mut log = files::log::open(&self.log)?;

        let mut out = BufWriter::new(std::io::stdout().lock());
        let mut print = |output: Change| match self.summary {
            true => Ok(()),
            false => print_change(output, json, &mut out),
        };
        let mut decoder = Decoder::default();
        while let Some((number, line)) = log.next_line()? {
            replay.run_until(line.time, &mut print)?;
            if let Err(error) = feed(&line, &mut decoder, &mut replay.engine) {
                log.skipped.note(number, error);
            }
            replay.pass_on(&mut print)?;
        }
        replay.run_until(replay.engine.now() + RUN_ON, &mut print)?;
        replay.tell_supervisor();
        if self.summary {
            let summary = SirenSummary::new(&replay.sirens, &replay.sampler.take());
            if json {
                writeln!(out, "{}", serde_json::to_string(&summary)?)?;
            } else {
                summary::print(&summary, replay.engine.yard(), &mut out)?;
            }
        }
        out.flush()?;
        log.skipped.warn(&self.log);
        Ok(ExitCode::SUCCESS)
    }
}

impl Replay {
    /// Stops at each whole second, as the gateway does, for as long as any train may be on duty.
    fn run_until(
        &mut self,
        time: Timestamp,
        print: &mut impl FnMut(Change) -> Result<()>,
    ) -> Result<()> {
        let now = self.engine.now();
        if self.engine.trains().next().is_some() {
            let [first, last] = [now, time.min(now + Contact::LOST_AFTER)]
                .map(|time| time.millis().div_euclid(1000));
            for second in first + 1..=last {
                self.engine.tick(Timestamp::from_millis(second * 1000));
                self.pass_on(print)?;
                self.sampler.observe(&self.engine);
                self.tell_supervisor();
            }
        }
        self.engine.tick(time);
        self.pass_on(print)
    }

    fn pass_on(&mut self, print: &mut impl FnMut(Change) -> Result<()>) -> Result<()> {
        while let Some(output) = self.engine.poll_output() {
            if let Output::Alert(change) = &output {
                self.sirens.extend(Siren::of(&self.engine, change));
            }
            print(Change::Engine(output))?;
        }
        while let Some(alert) = self.engine.poll_person_alert() {
            print(Change::Person(alert))?;
        }
        Ok(())
    }

    fn tell_supervisor(&mut self) {
        let (alarms, time) = (self.engine.ground_alarms(), self.engine.now());
        for (_, reason) in alarms
            .iter()
            .filter(|(subject, _)| !self.alarms.contains(*subject))
        {
            eprintln!("alarm: {time} {reason}");
        }
        self.alarms = alarms.into_keys().collect();
        for (fault, begins) in self.faulty_inputs.observe(&self.engine) {
            let (loco, input) = (&fault.loco, fault.input_name());
            if begins {
                eprintln!(
                    "warning: {time} {loco}: faulty {input}: {}",
                    fault.advice(Language::English)
                );
            } else {
                eprintln!("note: {time} {loco}: {input} no longer faulty");
            }
        }
    }
}

fn feed(line: &Line, decoder: &mut Decoder, engine: &mut Engine) -> Result<()> {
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

fn print_change(change: Change, json: bool, out: &mut impl Write) -> Result<()> {
    let for_reader = |who: &dyn Display, change: &AlertChange| {
        let (level, what) = (
            change.level.as_str(),
            Language::English.headline(&change.conflict),
        );
        format!("{}  {who:<6} {level:<8}  {what}", change.time)
    };
    let line = match change {
        Change::Engine(Output::Alert(change)) if json => alert_message(&change).payload,
        Change::Engine(Output::Alert(change)) => for_reader(&change.loco, &change),
        Change::Person(alert) if json => person_alert_message(&alert).payload,
        Change::Person(alert) => for_reader(&alert.person, &alert.change),
        Change::Engine(Output::Crossing(change)) => change_line(&change, json),
        Change::Engine(Output::Shared(_)) => return Ok(()),
    };
    Ok(writeln!(out, "{line}")?)
}
