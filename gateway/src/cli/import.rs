use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use serde_json::{Value, json};
use yardwatch_core::yard::import::Listing;
use yardwatch_core::yard::{Yard, check};

use super::check::Summary;
use crate::files::bundle::Bundle;
use crate::files::crs::Crs;
use crate::files::map::{self, Area};
use crate::files::{self, text};

/// `--json` has more of them.
const MAX_NAMED: usize = 8;

/// Make a yard file from a map
///
/// Takes the railway=rail and narrow_gauge ways, or a GIS's untagged lines, and works out from
/// their geometry where trains can pass and how far each switch is fouled.
///
/// If the output is already a yard with some of the same track, its ids stay with their track and
/// all that was added to it carries over.
#[derive(Debug, clap::Args)]
pub struct Args {
    /// OSM XML, OSM PBF, Overpass JSON, GeoJSON, a GeoPackage, or a Shapefile (.shp or .zip)
    file: PathBuf,
    /// The yard file to write
    #[arg(short, long, value_name = "YARD")]
    output: PathBuf,
    /// Keep only the track inside this box of degrees
    #[arg(long, value_name = "W,S,E,N", allow_hyphen_values = true)]
    bbox: Option<Area>,
    /// The map's coordinate system, in place of any that it names
    #[arg(long, value_name = "EPSG:CODE")]
    crs: Option<Crs>,
    /// Carry over from this yard file, and not from the output
    #[arg(long, value_name = "YARD")]
    based_on: Option<PathBuf>,
    /// Carry nothing over from the output
    #[arg(long, conflicts_with = "based_on")]
    fresh: bool,
    /// List what would change, and write nothing
    #[arg(long)]
    dry_run: bool,
}

impl Args {
    pub fn run(self, json: bool) -> Result<ExitCode> {
        text::ensure_different(&self.file, &self.output)?;
        let files = Bundle::read(&self.file)?;
        text::warn_of_guess(&self.file, &files.0[0].bytes);
        let earlier = self.earlier()?;
        let options = map::Options {
            area: self.bbox,
            crs: self.crs.as_ref(),
            earlier: earlier.as_ref(),
        };
        let imported =
            map::import_all(files, options).with_context(|| self.file.display().to_string())?;
        let yard = Yard::new(imported.file)?;
        if !self.dry_run {
            text::write(&self.output, files::yard::to_toml(yard.file())?)?;
        }

        let (summary, doubts) = (Summary::of(&yard), check::doubts(&yard).len());
        let mut out = std::io::stdout().lock();
        if json {
            let (left_out, changes) = (
                as_json(&imported.left_out),
                imported.changes.as_ref().map(as_json),
            );
            writeln!(
                out,
                "{}",
                json!({ "yard": summary, "doubts": doubts, "left_out": left_out, "changes": changes })
            )?;
            return Ok(ExitCode::SUCCESS);
        }
        let path = self.output.display();
        writeln!(
            out,
            "{} {path}. {summary}.",
            if self.dry_run { "Would write" } else { "Wrote" }
        )?;
        print("Left out:", &imported.left_out, &mut out)?;
        match &imported.changes {
            Some(changes) if changes.0.is_empty() => {
                writeln!(out, "The track is as in the earlier yard.")?
            }
            Some(changes) => print("Changes from the earlier yard:", changes, &mut out)?,
            None => {}
        }
        if doubts > 0 {
            writeln!(
                out,
                "Doubts: {doubts}. `yardwatch check {path}` lists them."
            )?;
        }
        Ok(ExitCode::SUCCESS)
    }

    fn earlier(&self) -> Result<Option<Yard>> {
        if let Some(path) = &self.based_on {
            return files::yard::read(path).map(Some);
        }
        let has_content = self
            .output
            .metadata()
            .is_ok_and(|it| it.is_file() && it.len() > 0);
        let earlier = (has_content && !self.fresh).then(|| files::yard::read(&self.output));
        if let Some(Err(error)) = &earlier {
            eprintln!("warning: nothing can be carried over from {error:#}");
        }
        Ok(earlier.and_then(Result::ok))
    }
}

fn as_json(listing: &Listing) -> Value {
    let entries = listing.0.iter();
    entries
        .map(|it| json!({ "reason": it.reason.to_string(), "count": it.count, "ids": it.ids }))
        .collect()
}

fn print(title: &str, listing: &Listing, out: &mut impl Write) -> Result<()> {
    if !listing.0.is_empty() {
        writeln!(out, "{title}")?;
    }
    for listed in &listing.0 {
        let named = &listed.ids[..listed.ids.len().min(MAX_NAMED)];
        let more = if listed.count > named.len() {
            ", …"
        } else {
            ""
        };
        writeln!(
            out,
            "  {} ({}): {}{more}",
            listed.reason,
            listed.count,
            named.join(", ")
        )?;
    }
    Ok(())
}
