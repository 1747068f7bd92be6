mod comparison;
mod people;

use std::fmt::Display;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use clap::builder::PossibleValuesParser;
use rayon::prelude::*;
use serde::Serialize;
use yardwatch_core::sim::campaign::{
    Campaign, Conditions, Encounter, KeyingScore, Outcome, Scenario, Setup, ShiftScore, Sirens,
    Summary, Trace, Verdict,
};
use yardwatch_core::sim::{Fault, Receivers};
use yardwatch_core::units::{Metres, Seconds};
use yardwatch_core::yard::Yard;

use self::comparison::{CampaignResult, Comparison};
use super::simulate::{ReceiverArgs, accuracy};
use crate::{files, simulation};

const ALL_FAULTS: &str = "all";

/// Score the warnings on seeded encounters, beside two baselines. Exits with 1 if any is late
#[derive(Debug, clap::Args)]
#[command(group = clap::ArgGroup::new("one").conflicts_with_all(["encounters", "shift_minutes"]))]
pub struct Args {
    /// Yard files, which take turns
    #[arg(required = true, value_name = "YARD")]
    yards: Vec<PathBuf>,
    /// With 0, only the shifts are scored
    #[arg(long, default_value_t = 2000, value_parser = clap::value_parser!(u64).range(0..=10_000_000))]
    encounters: u64,
    /// Further encounters, after a consist that was forgotten or wrong. They do not change the exit code [default: a tenth of --encounters]
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u64).range(0..=1_000_000))]
    keying: Option<u64>,
    /// Instead, score so many approaches to a person, and shifts with people on the walkways
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u64).range(0..=10_000_000))]
    #[arg(conflicts_with_all = ["one", "encounters", "keying", "fault", "risk"])]
    people: Option<u64>,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// The length of the ordinary shift on each yard, under each set of conditions
    #[arg(long, default_value_t = 60, value_parser = clap::value_parser!(u32).range(0..=10_080))]
    shift_minutes: u32,
    /// Try this one fault on otherwise sound equipment, or each in turn
    #[arg(long, value_name = "NAME", value_parser = fault_names())]
    fault: Option<String>,
    #[command(flatten)]
    receivers: ReceiverArgs,
    /// Only fixes with this error, one sigma [default: 0.3 and 2.5]
    #[arg(long, value_name = "METRES", conflicts_with = "errors")]
    accuracy: Option<f64>,
    /// Only switches that report, or only switches that do not [default: both]
    #[arg(long, value_parser = ["reported", "unknown"])]
    switches: Option<String>,
    /// On the shifts, a driver who stands on an unsure track says which it is
    #[arg(long)]
    drivers_answer: bool,
    /// In place of each yard's `alerts.risk`. Several give the curve of late against needless
    #[arg(long, value_name = "P", num_args = 1.., value_delimiter = ',')]
    risk: Vec<f64>,
    /// In place of each yard's `map_error_m`
    #[arg(long, value_name = "METRES")]
    map_error: Option<f64>,
    /// Tell this one encounter second by second, and score nothing
    #[arg(long, value_name = "NUMBER", group = "one")]
    trace: Option<u64>,
    /// Write the traced encounter as a scenario
    #[arg(
        long,
        value_name = "FILE",
        requires = "trace",
        conflicts_with = "scenario"
    )]
    save: Option<PathBuf>,
    /// Drive a saved scenario again, and tell it second by second
    #[arg(long, value_name = "FILE", group = "one")]
    #[arg(conflicts_with_all = ["seed", "fault", "errors", "gyro", "poor_velocity", "accuracy", "switches"])]
    scenario: Option<PathBuf>,
    /// Write the traced encounter, or the scenario, as a log for `replay`
    #[arg(short, long, value_name = "LOG", requires = "one")]
    output: Option<PathBuf>,
}

fn fault_names() -> PossibleValuesParser {
    PossibleValuesParser::new(Fault::ALL.map(Fault::name).into_iter().chain([ALL_FAULTS]))
}

impl Args {
    pub fn run(self, json: bool) -> Result<ExitCode> {
        let (campaigns, setups) = (self.campaigns()?, self.setups()?);
        if let Some(count) = self.people {
            let shift = Seconds(60.0 * f64::from(self.shift_minutes));
            return people::run(&campaigns[0].1, &setups[0], count, shift, json);
        }
        if self.trace.is_none() && self.scenario.is_none() {
            return self.compare(&campaigns, &setups, json);
        }
        let ([(_, campaign)], [setup]) = (&campaigns[..], &setups[..]) else {
            bail!("one encounter is told under one --fault and one --risk");
        };
        self.ensure_inputs_are_kept()?;
        if let Some(index) = self.trace {
            self.trace(campaign, setup, index, json)?;
        } else if let Some(path) = &self.scenario {
            return self.drive_scenario(campaign, path, json);
        }
        Ok(ExitCode::SUCCESS)
    }

    /// One for each risk.
    fn campaigns(&self) -> Result<Vec<(Option<f64>, Campaign)>> {
        let yards = self.yards.iter().map(|path| read_drawn(path));
        let yards = yards.collect::<Result<Vec<_>>>()?;
        let risks = self.risk.iter().copied().map(Some);
        let risks = risks.chain(self.risk.is_empty().then_some(None));
        let campaigns = risks.map(|risk| {
            let yards = yards.iter().map(|yard| self.adjusted(yard, risk));
            let (yards, seed) = (yards.collect::<Result<_>>()?, self.seed);
            Ok((risk, Campaign { yards, seed }))
        });
        campaigns.collect()
    }

    fn adjusted(&self, yard: &Arc<Yard>, risk: Option<f64>) -> Result<Arc<Yard>> {
        if risk.is_none() && self.map_error.is_none() {
            return Ok(yard.clone());
        }
        let mut file = yard.file().clone();
        file.alerts.risk = risk.unwrap_or(file.alerts.risk);
        file.map_error_m = self.map_error.map(Metres).or(file.map_error_m);
        Ok(Arc::new(Yard::new(file).context("--risk or --map-error")?))
    }

    /// One for each fault.
    fn setups(&self) -> Result<Vec<Setup>> {
        let faults = match self.fault.as_deref() {
            None => vec![None],
            Some(ALL_FAULTS) => Fault::ALL.map(Some).into(),
            Some(name) => vec![Some(name.parse()?)],
        };
        let sound = Setup {
            receivers: Receivers {
                drivers_answer: self.drivers_answer,
                ..self.receivers.read(None)?
            },
            accuracy: self.accuracy.map(accuracy).transpose()?,
            switches_report: self.switches.as_ref().map(|word| word == "reported"),
        };
        let setups = faults.into_iter().map(|fault| {
            let mut setup = sound.clone();
            setup.receivers.fault = fault;
            setup
        });
        Ok(setups.collect())
    }

    fn compare(
        &self,
        campaigns: &[(Option<f64>, Campaign)],
        setups: &[Setup],
        json: bool,
    ) -> Result<ExitCode> {
        let mut runs = Vec::new();
        for setup in setups {
            for (risk, campaign) in campaigns {
                let summary = self.score(campaign, setup)?;
                runs.push(CampaignResult::new(setup.receivers.fault, *risk, summary));
            }
        }
        let driven = runs.first().map_or(0, |run| run.summary.encounters);
        let left_out = self.encounters - driven as u64;
        if left_out > 0 {
            eprintln!("warning: {left_out} encounters found no place on their yard");
        }
        let is_late = runs.iter().any(|run| !run.summary.misses.is_empty());
        match &runs[..] {
            [run] => print(&run.summary, json)?,
            _ => print(&Comparison { runs }, json)?,
        }
        Ok(ExitCode::from(u8::from(is_late)))
    }

    fn score(&self, campaign: &Campaign, setup: &Setup) -> Result<Summary> {
        let indices = (0..self.encounters).into_par_iter();
        let outcomes = indices.filter_map(|index| campaign.outcome_with(index, setup));
        let outcomes: Vec<_> = outcomes.collect();
        ensure!(
            !outcomes.is_empty() || self.encounters == 0,
            "no encounter fits on these yards; each needs some 400 m of unbroken track"
        );
        let shifts = campaign.yards.par_iter().zip(&self.yards);
        let shifts = shifts.flat_map(|(yard, path)| self.shifts(yard, path, setup));
        let shifts: Vec<_> = shifts.collect();
        let has_shift = self.shift_minutes > 0 && !shifts.is_empty();
        ensure!(
            has_shift || !outcomes.is_empty(),
            "there is nothing to score: no encounter and no shift"
        );
        let indices = (0..self.keying.unwrap_or(self.encounters / 10)).into_par_iter();
        let keyed = indices.filter_map(|index| campaign.keying_outcome(index, setup));
        Ok(Summary {
            keying: KeyingScore::of(&keyed.collect::<Vec<_>>()),
            ..Summary::with(setup, &outcomes, &shifts)
        })
    }

    fn shifts(
        &self,
        yard: &Arc<Yard>,
        path: &Path,
        setup: &Setup,
    ) -> Vec<(Conditions, ShiftScore, Sirens)> {
        let length = Seconds(60.0 * f64::from(self.shift_minutes));
        let scores = setup.conditions().into_par_iter().map(|conditions| {
            ShiftScore::with(yard, conditions, &setup.receivers, length, self.seed)
                .map(|(score, sirens)| (conditions, score, sirens))
        });
        scores.collect::<Result<_, _>>().unwrap_or_else(|error| {
            eprintln!("warning: {}: no ordinary shift: {error}", path.display());
            Vec::new()
        })
    }

    fn ensure_inputs_are_kept(&self) -> Result<()> {
        let inputs = self
            .yards
            .iter()
            .chain(&self.receivers.errors)
            .chain(&self.scenario);
        for input in inputs {
            for output in self.output.iter().chain(&self.save) {
                files::text::ensure_different(input, output)?;
            }
        }
        ensure!(
            self.save.is_none() || self.save != self.output,
            "--save and --output name the same file"
        );
        Ok(())
    }

    fn trace(&self, campaign: &Campaign, setup: &Setup, index: u64, json: bool) -> Result<()> {
        let no_place = || format!("encounter {index} finds no place on its yard");
        let encounter = campaign
            .encounter_with(index, setup)
            .with_context(no_place)?;
        if let Some(path) = &self.save {
            let yard = &self.yards[(index % self.yards.len() as u64) as usize];
            let map = yard.file_name().unwrap_or_default().to_string_lossy();
            let scenario = serde_json::to_string(&Scenario::of(&encounter, &map))?;
            files::text::write(path, scenario + "\n")?;
        }
        print(&self.tell(&encounter)?, json)
    }

    fn drive_scenario(&self, campaign: &Campaign, path: &Path, json: bool) -> Result<ExitCode> {
        let [yard] = &campaign.yards[..] else {
            bail!("a scenario is driven on one yard");
        };
        let name = path.display();
        let scenario: Scenario = serde_json::from_str(&files::text::read(path)?)
            .with_context(|| format!("{name}: not a scenario"))?;
        let encounter = scenario.encounter(yard);
        let encounter =
            encounter.with_context(|| format!("{name}, a scenario for {:?}", scenario.map))?;
        let telling = self.tell(&encounter)?;
        print(&telling, json)?;
        Ok(ExitCode::from(u8::from(
            telling.verdict == Verdict::Collided,
        )))
    }

    /// Writes the log too, if one is asked for.
    fn tell(&self, encounter: &Encounter) -> Result<Telling> {
        let Trace { reports, story } = Trace::of(encounter);
        if let Some(log) = &self.output {
            simulation::write_log(log, reports.into_iter())?;
        }
        let verdict = Outcome::of(encounter, 0).yardwatch;
        Ok(Telling { story, verdict })
    }
}

#[derive(Serialize)]
struct Telling {
    story: Vec<String>,
    verdict: Verdict,
}

impl Display for Telling {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        writeln!(f, "{}\nVerdict: {:?}", self.story.join("\n"), self.verdict)
    }
}

fn read_drawn(path: &Path) -> Result<Arc<Yard>> {
    let yard = files::yard::read(path)?;
    let is_drawn = yard.zones().any(|(_, zone)| zone.shape.is_some());
    ensure!(
        is_drawn,
        "{}: no zone has a shape, so there is nowhere to take a GNSS fix",
        path.display()
    );
    Ok(Arc::new(yard))
}

fn print(result: &(impl Display + Serialize), json: bool) -> Result<()> {
    let mut out = std::io::stdout().lock();
    if json {
        writeln!(out, "{}", serde_json::to_string(result)?)?;
    } else {
        write!(out, "{result}")?;
    }
    Ok(())
}
