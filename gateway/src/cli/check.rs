use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use serde::Serialize;
use serde_json::json;
use yardwatch_core::units::Metres;
use yardwatch_core::yard::Yard;

use crate::files::yard::Problem;
use crate::files::{self, text};

/// List a yard file's errors and doubts
///
/// Exits 0 unless there is an error.
#[derive(Debug, clap::Args)]
pub struct Args {
    /// The yard file
    yard: PathBuf,
}

/// A yard in a few numbers.
#[derive(Debug, Serialize)]
pub(super) struct Summary {
    length_m: Metres,
    zones: usize,
    nodes: usize,
    switches: usize,
    crossings: usize,
}

impl Args {
    pub fn run(self, json: bool) -> Result<ExitCode> {
        let text = text::read(&self.yard)?;
        let (summary, errors, doubts) = match files::yard::build(&text) {
            Ok(yard) => (
                Some(Summary::of(&yard)),
                Vec::new(),
                files::yard::doubts(&text, &yard),
            ),
            Err(errors) => (None, errors.0, Vec::new()),
        };
        list(&mut std::io::stderr().lock(), &self.yard, &errors)?;
        let mut out = std::io::stdout().lock();
        if json {
            let [errors, doubts] = [&errors, &doubts].map(|problems| {
                let entry =
                    |it: &Problem| json!({ "line": it.line, "message": it.message.to_string() });
                problems.iter().map(entry).collect::<Vec<_>>()
            });
            let report = json!({ "yard": summary, "errors": errors, "doubts": doubts });
            writeln!(out, "{report}")?;
        } else if let Some(summary) = summary {
            list(&mut out, &self.yard, &doubts)?;
            writeln!(out, "{summary}. Errors: 0, doubts: {}.", doubts.len())?;
        }
        Ok(ExitCode::from(u8::from(!errors.is_empty())))
    }
}

fn list(out: &mut impl Write, path: &Path, problems: &[Problem]) -> std::io::Result<()> {
    problems.iter().try_for_each(|problem| {
        writeln!(
            out,
            "{}: {}: line {}: {}",
            problem.severity.as_str(),
            path.display(),
            problem.line,
            problem.message
        )
    })
}

impl Summary {
    pub(super) fn of(yard: &Yard) -> Self {
        Self {
            length_m: yard.zones().map(|(_, zone)| zone.length).sum(),
            zones: yard.zones().len(),
            nodes: yard.nodes().len(),
            switches: yard.nodes().filter(|(_, node)| node.is_switch()).count(),
            crossings: yard.file().crossings.len(),
        }
    }
}

impl std::fmt::Display for Summary {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "Track: {:.1} km, zones: {}, switches: {}, crossings: {}",
            self.length_m.0 / 1000.0,
            self.zones,
            self.switches,
            self.crossings
        )
    }
}
