//! The data folder, which only the gateway's user may read.

pub mod damage;
pub mod reserve;

use std::fs::{DirBuilder, File, TryLockError};
use std::io::{ErrorKind, Write};
use std::os::unix::fs::{DirBuilderExt, MetadataExt, chown, fchown};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

/// Where a second copy is kept of each thing that the gateway cannot start without.
pub fn last_good(data: &Path) -> PathBuf {
    data.join("last-good")
}

pub fn create_private_folder(folder: &Path) -> Result<()> {
    let created = DirBuilder::new().recursive(true).mode(0o700).create(folder);
    created.with_context(|| format!("cannot create {}", folder.display()))
}

/// A folder in the data folder, with the same owner even if root's command makes it.
pub fn create_subfolder(folder: &Path) -> Result<()> {
    create_private_folder(folder)?;
    let owner = folder.join("..").metadata()?;
    chown(folder, Some(owner.uid()), Some(owner.gid())).ok();
    Ok(())
}

/// A file that is not there needs no removing.
pub fn remove(path: &Path) -> Result<()> {
    match std::fs::remove_file(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        removed => removed.with_context(|| format!("cannot remove {}", path.display())),
    }
}

/// Replaces the file whole or not at all, and has it on the disk before returning.
pub fn write_private(path: &Path, contents: &[u8]) -> Result<()> {
    let write = || -> Result<()> {
        let folder = path.parent().context("it has no folder")?;
        let mut file = tempfile::NamedTempFile::new_in(folder)?;
        // What root writes with a command must stay readable by the service. Nobody else needs
        // this, or is allowed it.
        let owner = folder.metadata()?;
        fchown(&file, Some(owner.uid()), Some(owner.gid())).ok();
        file.write_all(contents)?;
        file.as_file().sync_all()?;
        file.persist(path)?;
        Ok(File::open(folder)?.sync_all()?)
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}

/// Keeps other gateways out of the folder until the file is closed.
pub fn lock(folder: &Path) -> Result<File> {
    create_private_folder(folder)?;
    let path = folder.join("gateway.lock");
    // A disk that has failed may have been made read-only.
    let file = File::create(&path).or_else(|error| File::open(&path).or(Err(error)));
    let file = file.with_context(|| format!("cannot write {}", path.display()))?;
    match file.try_lock() {
        Ok(()) => Ok(file),
        Err(TryLockError::WouldBlock) => {
            bail!(
                "another gateway is using {} (choose another folder with --data)",
                folder.display()
            )
        }
        Err(TryLockError::Error(error)) => Err(error).context(path.display().to_string()),
    }
}
