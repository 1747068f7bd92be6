//! Shell completions and manual pages, made from the command line's own definition.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::CommandFactory;

use super::Cli;

/// Print completions for a shell
#[derive(Debug, clap::Args)]
pub struct Completions {
    shell: clap_complete::Shell,
}

/// Write a manual page for each command
#[derive(Debug, clap::Args)]
pub struct Manual {
    /// The folder to write them in
    folder: PathBuf,
}

impl Completions {
    pub fn run(self) -> Result<ExitCode> {
        // The generator panics if its output is closed.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "yardwatch", &mut script);
        std::io::stdout().write_all(&script)?;
        Ok(ExitCode::SUCCESS)
    }
}

impl Manual {
    pub fn run(self) -> Result<ExitCode> {
        std::fs::create_dir_all(&self.folder)
            .and_then(|()| clap_mangen::generate_to(Cli::command(), &self.folder))
            .with_context(|| self.folder.display().to_string())?;
        Ok(ExitCode::SUCCESS)
    }
}
