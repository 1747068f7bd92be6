use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;

use super::serve::Place;
use crate::journal;

/// Copy the journal, with every version of the yard, while the gateway runs
///
/// To restore it, stop the gateway, delete journal.sqlite and the files that start with that name
/// from the data folder, and put the copy there as journal.sqlite.
#[derive(Debug, clap::Args)]
pub struct Args {
    /// The file to write
    file: PathBuf,
    #[command(flatten)]
    place: Place,
}

impl Args {
    pub fn run(self, json: bool) -> Result<ExitCode> {
        let bytes = journal::backup(&self.place.config()?.data, &self.file)?;
        let mut out = std::io::stdout().lock();
        if json {
            writeln!(out, "{}", serde_json::json!({ "bytes": bytes }))?;
        } else {
            writeln!(
                out,
                "Wrote {} ({:.1} MB).",
                self.file.display(),
                bytes as f64 / 1e6
            )?;
        }
        Ok(ExitCode::SUCCESS)
    }
}
