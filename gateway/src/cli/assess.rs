use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use yardwatch_core::alert::Language;
use yardwatch_core::conflict::{Scene, SceneConflict};

use crate::files;

/// Judge one instant, with exact positions and every switch unknown
#[derive(Debug, clap::Args)]
pub struct Args {
    yard: PathBuf,
    /// The trains, as JSON
    scene: PathBuf,
}

impl Args {
    pub fn run(self, json: bool) -> Result<ExitCode> {
        let yard = files::yard::read(&self.yard)?;
        let text = files::text::read(&self.scene)?;
        let assess = || anyhow::Ok(crate::any_case::json::<Scene>(&text)?.assess(&yard)?);
        let conflicts = assess().with_context(|| self.scene.display().to_string())?;

        let mut out = std::io::stdout().lock();
        if json {
            writeln!(out, "{}", serde_json::json!({ "conflicts": conflicts }))?;
        } else if conflicts.is_empty() {
            writeln!(out, "No conflicts.")?;
        } else {
            for conflict in &conflicts {
                writeln!(out, "{}", describe(conflict))?;
            }
        }
        Ok(ExitCode::SUCCESS)
    }
}

fn describe(conflict: &SceneConflict) -> String {
    let locos: Vec<&str> = conflict.locos.iter().map(|loco| loco.as_str()).collect();
    let place = conflict.node.as_ref().map(|node| format!(" at {node}"));
    let margin = conflict
        .margin_m
        .map(|margin| format!(", margin {:.1} m", margin.0));
    format!(
        "{:<8}  {}: {}{}{}",
        conflict.level.as_str(),
        Language::English.title(conflict.kind),
        locos.join(" and "),
        place.unwrap_or_default(),
        margin.unwrap_or_default(),
    )
}
