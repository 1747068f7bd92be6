use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, bail};
use futures_util::future::select_all;
use tokio::signal::unix::{SignalKind, signal};

use super::serve::Place;
use crate::backup::{self, Contents};

/// Copy the journal, or all that a spare box needs, while the gateway runs
#[derive(Debug, clap::Args)]
pub struct Args {
    /// The file to write
    file: PathBuf,
    /// Write a ZIP file that also has the accounts, tablets, devices, site CA, plan and configuration
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    place: Place,
}

/// Put a backup into a data folder, while no gateway is using that
#[derive(Debug, clap::Args)]
pub struct Restore {
    /// What `backup` wrote, with or without --all
    file: PathBuf,
    /// Take a folder that is in use, and move its files to a folder inside it
    #[arg(long)]
    replace: bool,
    #[command(flatten)]
    place: Place,
}

impl Args {
    pub fn run(self, json: bool) -> Result<ExitCode> {
        let runtime = tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .build()?;
        let written = runtime.block_on(self.write());
        runtime.shutdown_background();
        let (bytes, mut out) = (written?, std::io::stdout().lock());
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

    /// It catches the signals that would end it, so that its unfinished files are removed.
    async fn write(&self) -> Result<u64> {
        let too_large = SignalKind::from_raw(rustix::process::Signal::XFSZ.as_raw());
        let kinds = [
            SignalKind::interrupt(),
            SignalKind::terminate(),
            SignalKind::hangup(),
            too_large,
        ];
        let mut signals = kinds
            .map(signal)
            .into_iter()
            .collect::<Result<Vec<_>, _>>()?;
        let (config, target) = (self.place.config()?, self.file.clone());
        let staging = backup::prepare(&config, &target)?;
        let (contents, folder) = (
            if self.all {
                Contents::Everything
            } else {
                Contents::Journal
            },
            staging.path().to_owned(),
        );
        tokio::select! {
            written = tokio::task::spawn_blocking(move || backup::write(&config, contents, &folder, &target)) => written?,
            _ = select_all(signals.iter_mut().map(|it| Box::pin(it.recv()))) => bail!("{}: the backup was stopped", self.file.display()),
        }
    }
}

impl Restore {
    pub fn run(self, json: bool) -> Result<ExitCode> {
        let data = self.place.config()?.data;
        let (restored, mut out) = (
            backup::restore(&self.file, &data, self.replace)?,
            std::io::stdout().lock(),
        );
        if json {
            writeln!(out, "{}", serde_json::to_string(&restored)?)?;
            return Ok(ExitCode::SUCCESS);
        }
        writeln!(
            out,
            "Restored to {}, as of {}: {}.",
            data.display(),
            restored.time,
            restored.files.join(", ")
        )?;
        if let Some(folder) = &restored.replaced {
            writeln!(out, "The earlier files are in {}.", folder.display())?;
        }
        writeln!(
            out,
            "Start the gateway, and have a supervisor check the works."
        )?;
        Ok(ExitCode::SUCCESS)
    }
}
