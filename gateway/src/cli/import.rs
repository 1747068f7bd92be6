use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use serde_json::json;
use yardwatch_core::yard::{Yard, check};

use super::check::Summary;
use crate::files::map::{self, Area};
use crate::files::{self, text};

/// Make a yard file from a map
///
/// Takes the railway=rail ways, or GeoJSON's untagged lines, and works out from their geometry
/// where trains can pass and how far each switch is fouled.
#[derive(Debug, clap::Args)]
pub struct Args {
    /// OSM XML, OSM PBF, Overpass JSON or GeoJSON
    file: PathBuf,
    /// The yard file to write
    #[arg(short, long, value_name = "YARD")]
    output: PathBuf,
    /// Keep only the track inside this box of degrees
    #[arg(long, value_name = "W,S,E,N", allow_hyphen_values = true)]
    bbox: Option<Area>,
}

impl Args {
    pub fn run(self, json: bool) -> Result<ExitCode> {
        text::ensure_different(&self.file, &self.output)?;
        let bytes = text::read_bytes(&self.file, text::MAX_BULK_BYTES)?;
        text::warn_of_guess(&self.file, &bytes);
        let file_name = self.file.file_name().unwrap_or_default().to_string_lossy();
        let file = map::import(&bytes, &file_name, self.bbox)
            .with_context(|| self.file.display().to_string())?;
        let yard = Yard::new(file)?;
        text::write(&self.output, files::yard::to_toml(yard.file())?)?;

        let (summary, doubts) = (Summary::of(&yard), check::doubts(&yard).len());
        let mut out = std::io::stdout().lock();
        if json {
            writeln!(out, "{}", json!({ "yard": summary, "doubts": doubts }))?;
        } else {
            let path = self.output.display();
            writeln!(out, "Wrote {path}. {summary}.")?;
            if doubts > 0 {
                writeln!(
                    out,
                    "Doubts: {doubts}. `yardwatch check {path}` lists them."
                )?;
            }
        }
        Ok(ExitCode::SUCCESS)
    }
}
