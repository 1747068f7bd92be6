//! Backups that the gateway takes by itself.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;
use yardwatch_core::language::messages::alarm;

use super::Contents;
use crate::clock::{label, wall_clock};
use crate::config::{BackupConfig, Config};
use crate::hub::Hub;
use crate::{background, disk, reason};

const PREFIX: &str = "yardwatch-";
const ENDING: &str = "Z.zip";
const LOOK_EVERY: Duration = Duration::from_secs(2);
const RETRY: Duration = Duration::from_secs(600);

/// The age of the newest file says when the next is due, so a restart neither skips nor adds one.
pub async fn run(config: Config, schedule: BackupConfig, hub: Hub) {
    let period = Duration::from_secs_f64(schedule.every_hours * 3600.0);
    let mut pause = LOOK_EVERY;
    loop {
        tokio::time::sleep(pause).await;
        let (config, schedule) = (config.clone(), schedule.clone());
        let work = async move {
            tokio::task::spawn_blocking(move || take_if_due(&config, &schedule, period)).await
        };
        let outcome = background::run(work)
            .await
            .flatten()
            .map_err(anyhow::Error::from)
            .flatten();
        pause = *outcome.as_ref().unwrap_or(&period).min(&RETRY);
        let failure = outcome
            .err()
            .map(|error| reason::because(alarm::BACKUP_FAILED, &error));
        hub.run(|live| live.set_alarm("backup", failure)).await.ok();
    }
}

/// Gives the time until the next is due.
fn take_if_due(config: &Config, schedule: &BackupConfig, period: Duration) -> Result<Duration> {
    disk::create_private_folder(&schedule.folder)?;
    let age = |path: &PathBuf| path.metadata().ok()?.modified().ok()?.elapsed().ok();
    let youngest = backups(&schedule.folder)?.iter().filter_map(age).min();
    if let Some(left) = youngest.and_then(|age| period.checked_sub(age)) {
        return Ok(left);
    }
    let target = schedule
        .folder
        .join(format!("{PREFIX}{}.zip", label(wall_clock())));
    let bytes = super::write(
        config,
        Contents::Everything,
        super::prepare(config, &target)?.path(),
        &target,
    )?;
    tracing::info!(file = %target.display(), bytes, "backup");
    let mut older = backups(&schedule.folder)?
        .into_iter()
        .rev()
        .filter(|it| *it != target)
        .skip(schedule.keep - 1);
    older.try_for_each(|path| disk::remove(&path))?;
    Ok(period)
}

/// The oldest first.
fn backups(folder: &Path) -> Result<Vec<PathBuf>> {
    let is_backup = |name: &str| name.starts_with(PREFIX) && name.ends_with(ENDING);
    let entries = std::fs::read_dir(folder)?
        .flatten()
        .filter(|it| is_backup(&it.file_name().to_string_lossy()));
    let mut paths = Vec::from_iter(entries.map(|it| it.path()));
    paths.sort();
    Ok(paths)
}
