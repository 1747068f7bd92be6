//! Damage that has been found in the data folder. Each finding is a file, which stays until a
//! supervisor has checked the works, so that neither a restart nor a lost journal ends its alarm.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::Result;
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::alarm;

use super::{reserve, write_private};
use crate::clock::{label, wall_clock};

const PREFIX: &str = "unchecked-";

/// `name` says what was damaged, such as `journal`.
pub fn report(data: &Path, name: &str, reason: &TypedReason) {
    tracing::error!(name, %reason, "damage");
    reserve::release(data, 0);
    let path = data.join(format!("{PREFIX}{name}"));
    if write_private(&path, &serde_json::to_vec(reason).unwrap_or_default()).is_err() {
        // A full disk usually still takes an empty file.
        std::fs::File::create(path).ok();
    }
}

/// By name.
pub fn unchecked(data: &Path) -> BTreeMap<String, TypedReason> {
    let read = |entry: std::fs::DirEntry| {
        let name = entry.file_name().to_str()?.strip_prefix(PREFIX)?.to_owned();
        let reason = serde_json::from_slice(&std::fs::read(entry.path()).unwrap_or_default());
        let reason =
            reason.unwrap_or_else(|_| TypedReason::new(alarm::DAMAGED, &[("name", &name)]));
        Some((name, reason))
    };
    std::fs::read_dir(data)
        .into_iter()
        .flatten()
        .flatten()
        .filter_map(read)
        .collect()
}

pub fn clear(data: &Path, name: &str) -> Result<()> {
    super::remove(&data.join(format!("{PREFIX}{name}")))
}

/// Renames the file, and gives its new path. Nothing ever deletes it.
pub fn set_aside(path: &Path) -> Result<PathBuf> {
    let named = |count| with_ending(path, &format!(".damaged-{}-{count}", label(wall_clock())));
    let aside = (1..1000)
        .map(named)
        .find(|it| !it.exists())
        .unwrap_or_else(|| named(0));
    std::fs::rename(path, &aside)?;
    Ok(aside)
}

pub fn with_ending(path: &Path, ending: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(ending);
    name.into()
}
