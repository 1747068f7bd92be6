use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};

use crate::files::{self, map, text};

/// Write a yard as GeoJSON, for a GIS
#[derive(Debug, clap::Args)]
pub struct Args {
    /// The yard file
    yard: PathBuf,
    /// The file to write, instead of standard output
    #[arg(short, long, value_name = "GEOJSON")]
    output: Option<PathBuf>,
}

impl Args {
    pub fn run(self) -> Result<ExitCode> {
        let yard = files::yard::read(&self.yard)?;
        let geojson = map::to_geojson(&yard).with_context(|| self.yard.display().to_string())?;
        match &self.output {
            Some(path) => {
                text::ensure_different(&self.yard, path)?;
                text::write(path, geojson)?;
            }
            None => std::io::stdout().write_all(geojson.as_bytes())?,
        }
        Ok(ExitCode::SUCCESS)
    }
}
