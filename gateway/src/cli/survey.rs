use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, ensure};
use serde_json::json;
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::file;
use yardwatch_core::survey::{Drives, Survey};
use yardwatch_core::units::Seconds;

use super::serve::Place;
use crate::files::{self, text};
use crate::journal::{History, Span};

/// Check a yard against where trains have run, and propose corrections
///
/// Finds track that is drawn beside its true place, track that is not drawn, and passes that the
/// yard forbids but trains take.
#[derive(Debug, clap::Args)]
pub struct Args {
    /// The yard file
    yard: PathBuf,
    /// GNSS files or logs of messages. With none, the gateway's journal is read
    files: Vec<PathBuf>,
    /// How much of the journal to read, back from its end
    #[arg(long, default_value_t = 24, conflicts_with = "files")]
    hours: u16,
    /// Write the yard with every correction made
    #[arg(short, long, value_name = "YARD")]
    output: Option<PathBuf>,
    #[command(flatten)]
    place: Place,
}

impl Args {
    pub fn run(self, json: bool) -> Result<ExitCode> {
        let yard = files::yard::read(&self.yard)?;
        let survey = Survey::of(&yard, &self.drives()?)?;
        if let Some(path) = &self.output {
            (self.files.iter()).try_for_each(|input| text::ensure_different(input, path))?;
            text::write(
                path,
                files::yard::to_toml(survey.applied_to(&yard)?.file())?,
            )?;
        }
        let mut out = std::io::stdout().lock();
        if json {
            let mut report = json!(survey);
            for (index, proposal) in survey.proposals.iter().enumerate() {
                report["proposals"][index]["evidence"] = json!(proposal.evidence.to_string());
            }
            writeln!(out, "{report}")?;
            return Ok(ExitCode::SUCCESS);
        }
        for proposal in &survey.proposals {
            let place = proposal
                .at
                .map(|it| format!("  ({:.6} {:.6})", it.lat, it.lon));
            writeln!(out, "{}{}", proposal.evidence, place.unwrap_or_default())?;
        }
        let [driven, total] = [survey.driven_m, survey.total_m].map(|it| it.0 / 1000.0);
        writeln!(
            out,
            "Corrections: {}. Measured: {driven:.1} of {total:.1} km, from {} fixes.",
            survey.proposals.len(),
            survey.fixes
        )?;
        if let Some(error) = survey.map_error_m {
            writeln!(
                out,
                "Once corrected, the measured track supports map_error_m = {}.",
                error.0
            )?;
        }
        Ok(ExitCode::SUCCESS)
    }

    fn drives(&self) -> Result<Drives> {
        let mut drives = Drives::default();
        for path in &self.files {
            files::drives::add_path(&mut drives, path)?;
        }
        if self.files.is_empty() {
            let history = History::open(&self.place.config()?.data)?;
            let to = history.last_time()?.unwrap_or_default();
            let from = to - Seconds(f64::from(self.hours) * 3600.0);
            history.add_drives(Span { from, to }, &mut drives)?;
        }
        if drives.is_full() {
            eprintln!(
                "warning: only the first {} fixes are used",
                Drives::MAX_FIXES
            );
        }
        ensure!(drives.fixes() > 0, TypedReason::from(file::NO_FIXES));
        Ok(drives)
    }
}
