//! A folder for unfinished files, beside where they are to go.

use std::fs::{self, File};
use std::path::Path;

use anyhow::Result;
use tempfile::TempDir;

const PREFIX: &str = ".yardwatch-partial-";

/// It is removed when it is dropped. After a kill or a power cut, the next one in that folder removes it.
pub struct Staging {
    folder: TempDir,
    _lock: File,
}

impl Staging {
    pub fn new(beside: &Path) -> Result<Self> {
        for entry in fs::read_dir(beside)?
            .flatten()
            .filter(|it| Self::is_named(&it.file_name().to_string_lossy()))
        {
            if File::open(entry.path()).is_ok_and(|it| it.try_lock().is_ok()) {
                fs::remove_dir_all(entry.path()).ok();
            }
        }
        let folder = tempfile::Builder::new().prefix(PREFIX).tempdir_in(beside)?;
        let lock = File::open(&folder)?;
        // Some network file systems have no locks. There nothing is ever taken for abandoned.
        lock.try_lock().ok();
        Ok(Self {
            folder,
            _lock: lock,
        })
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }

    pub(super) fn is_named(name: &str) -> bool {
        name.starts_with(PREFIX)
    }
}
