//! A whole and consistent copy of the journal, taken while the gateway runs.

use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::History;
use super::schema::FILE_NAME;
use crate::files::text;

/// Replaces `copy` only once the new one is complete. Gives its size in bytes.
pub fn backup(folder: &Path, copy: &Path) -> Result<u64> {
    let path = folder.join(FILE_NAME);
    ensure!(
        path.is_file(),
        "{}: there is no journal here (name the gateway's folder with --data)",
        path.display()
    );
    text::ensure_different(&path, copy)?;
    let history = History::at(&path).with_context(|| path.display().to_string())?;
    let write = || {
        let beside = copy
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty());
        let partial = tempfile::NamedTempFile::new_in(beside.unwrap_or(Path::new(".")))?;
        history.db.execute(
            "VACUUM INTO ?",
            [partial.path().to_str().context("its name is not UTF-8")?],
        )?;
        partial.as_file().sync_all()?;
        anyhow::Ok(partial.persist(copy)?.metadata()?.len())
    };
    write().with_context(|| format!("cannot write {}", copy.display()))
}
