use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use yardwatch_core::units::Metres;

use crate::files;

/// List everything that a train can reach without reversing
#[derive(Debug, clap::Args)]
pub struct Args {
    yard: PathBuf,
    /// The zone that the train is on
    #[arg(long)]
    zone: String,
    /// Metres from the zone's `from` node
    #[arg(long, default_value_t = 0.0, allow_negative_numbers = true)]
    offset: f64,
    /// The end of the zone that the train faces
    #[arg(long, value_name = "NODE")]
    toward: String,
}

impl Args {
    pub fn run(self, json: bool) -> Result<ExitCode> {
        let yard = files::yard::read(&self.yard)?;
        let start = yard
            .find_position(&self.zone, Metres(self.offset), &self.toward)
            .with_context(|| self.yard.display().to_string())?;
        let reach = yard.reach(start, Metres::INFINITY, |_| true);
        let mut nodes: Vec<_> = reach
            .nodes(&yard)
            .into_iter()
            .map(|(node, run)| (&yard[node].id, run))
            .collect();
        nodes.sort_by_key(|(_, run)| *run);
        let mut seen = std::collections::BTreeSet::new();
        let zones = reach
            .legs
            .iter()
            .map(|leg| yard[leg.heading.zone()].id.as_str());
        let zones: Vec<&str> = zones.filter(|zone| seen.insert(*zone)).collect();

        let mut out = std::io::stdout().lock();
        if json {
            let nodes: std::collections::BTreeMap<_, _> = nodes.into_iter().collect();
            writeln!(
                out,
                "{}",
                serde_json::json!({ "nodes": nodes, "zones": zones })
            )?;
        } else {
            for (node, run) in nodes {
                writeln!(out, "{:>9.1} m  {node}", run.0)?;
            }
            writeln!(out, "Zones: {}", zones.join(", "))?;
        }
        Ok(ExitCode::SUCCESS)
    }
}
