use std::io::{BufWriter, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use serde::Serialize;
use yardwatch_core::locate::{Estimate, Fix, Recording};
use yardwatch_core::units::Metres;
use yardwatch_core::yard::Yard;

use crate::files::{self, gnss, text};

/// Put a GNSS file on the track, each fix from earlier fixes only
#[derive(Debug, clap::Args)]
pub struct Args {
    /// The yard file
    yard: PathBuf,
    /// NMEA 0183, gpsd JSON, CSV or GPX
    file: PathBuf,
}

#[derive(Serialize)]
struct Located<'a> {
    time: String,
    lat: f64,
    lon: f64,
    zone: Option<&'a str>,
    offset_m: Option<f64>,
    toward: Option<&'a str>,
    /// Until the locomotive has moved, `toward` may be either end.
    direction_known: bool,
    error_m: Option<f64>,
    candidates: Vec<&'a str>,
}

impl Args {
    pub fn run(self, json: bool) -> Result<ExitCode> {
        let yard = files::yard::read(&self.yard)?;
        let text = text::read_up_to(&self.file, text::MAX_BULK_BYTES)?;
        let found = gnss::parse(&text).with_context(|| self.file.display().to_string())?;
        found.skipped.warn(&self.file);

        let mut out = BufWriter::new(std::io::stdout().lock());
        let mut recording = Recording::on(&yard);
        let mut on_track = 0;
        for fix in &found.fixes {
            let estimate = recording.follow(fix);
            on_track += usize::from(estimate.is_some());
            let located = Located::new(&yard, fix, estimate.as_ref());
            if json {
                writeln!(out, "{}", serde_json::to_string(&located)?)?;
            } else {
                writeln!(out, "{located}")?;
            }
        }
        out.flush()?;
        eprintln!(
            "Valid fixes: {}, on the yard: {on_track}.",
            found.fixes.len()
        );
        Ok(ExitCode::SUCCESS)
    }
}

impl<'a> Located<'a> {
    fn new(yard: &'a Yard, fix: &Fix, estimate: Option<&Estimate>) -> Self {
        let to_the_millimetre = |length: Metres| (length.0 * 1000.0).floor() / 1000.0;
        let position = estimate.map(|estimate| estimate.position);
        let zones = estimate.into_iter().flat_map(|estimate| &estimate.zones);
        Self {
            time: fix.time.to_string(),
            lat: fix.place.lat,
            lon: fix.place.lon,
            zone: position.map(|position| &*yard[position.zone()].id),
            offset_m: position.map(|position| to_the_millimetre(yard.offset(position))),
            toward: position.map(|position| &*yard[yard.toward(position.heading())].id),
            direction_known: estimate.is_some_and(|estimate| estimate.has_direction),
            error_m: estimate.map(|estimate| to_the_millimetre(estimate.error)),
            candidates: zones.map(|zone| &*yard[*zone].id).collect(),
        }
    }
}

impl std::fmt::Display for Located<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}  {:.7} {:.7}  ", self.time, self.lat, self.lon)?;
        let (Some(zone), Some(offset), Some(error)) = (self.zone, self.offset_m, self.error_m)
        else {
            return f.write_str("off the yard");
        };
        write!(f, "{zone} at {offset:.1} ± {error:.1} m")?;
        if let Some(node) = self.toward.filter(|_| self.direction_known) {
            write!(f, " toward {node}")?;
        }
        let mut others = self.candidates.iter().filter(|other| **other != zone);
        others.try_for_each(|other| write!(f, ", or {other}"))
    }
}
