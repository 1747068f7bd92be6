//! Putting a backup into a data folder. Nothing there changes until the whole backup has been read.

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::{MetadataExt, chown};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::Serialize;
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::alarm;
use yardwatch_core::units::{Seconds, Timestamp};
use zip::ZipArchive;

use super::{
    CONFIG_FILE, FILES, FORMAT, MANIFEST, Manifest, SQLITE_MAGIC, Staging, YARD_FILE, starts_with,
};
use crate::access::ACCESS_FILE;
use crate::clock::{label, wall_clock};
use crate::disk::{self, damage};
use crate::journal::{self, History};
use crate::planning::PLAN_FILE;

/// An older plan would clear trains for moves that are long over.
const PLAN_HOLDS: Seconds = Seconds(900.0);

#[derive(Serialize)]
pub struct Restored {
    /// Of the journal's end.
    pub time: String,
    pub files: Vec<&'static str>,
    /// Where the folder's earlier files are now.
    pub replaced: Option<PathBuf>,
}

/// `backup` is of everything, or of the journal alone.
pub fn restore(backup: &Path, data: &Path, may_replace: bool) -> Result<Restored> {
    let file = File::open(backup).with_context(|| backup.display().to_string())?;
    let _lock = disk::lock(data)?;
    let is_used = journal::has_run(data) || data.join(ACCESS_FILE).exists();
    ensure!(
        may_replace || !is_used,
        "{}: it holds a gateway's data (set that aside with --replace, or choose another folder)",
        data.display()
    );
    let staging = Staging::new(data)?;
    let unpacked = unpack(file, starts_with(backup, SQLITE_MAGIC), staging.path());
    let (files, time) = unpacked.with_context(|| backup.display().to_string())?;

    let replaced = is_used.then(|| set_aside(data, &files)).transpose()?;
    damage::report(
        data,
        "restore",
        &TypedReason::new(alarm::RESTORED, &[("time", &time)]),
    );
    let owner = data.metadata()?;
    for name in &files {
        let path = data.join(name);
        if name.contains('/') {
            disk::create_subfolder(path.parent().unwrap_or(data))?;
        }
        fs::rename(staging.path().join(name), &path)?;
        chown(&path, Some(owner.uid()), Some(owner.gid())).ok();
    }
    File::open(data)?.sync_all()?;
    Ok(Restored {
        time: time.to_string(),
        files,
        replaced,
    })
}

/// Only known names are taken, so that no archive can write anywhere else.
fn unpack(mut file: File, is_journal: bool, into: &Path) -> Result<(Vec<&'static str>, Timestamp)> {
    let mut files = Vec::new();
    let mut save = |name: &'static str, source: &mut dyn io::Read| {
        let path = into.join(name);
        disk::create_private_folder(path.parent().unwrap_or(into))?;
        disk::write_private(&path, &[])?;
        let mut target = File::create(path)?;
        io::copy(source, &mut target).context(name)?;
        files.push(name);
        anyhow::Ok(target.sync_all()?)
    };
    if is_journal {
        save(journal::FILE_NAME, &mut file)?;
    } else {
        let not_a_backup = "it is not a backup, or it has been cut short";
        let mut zip = ZipArchive::new(file).context(not_a_backup)?;
        let Manifest {
            format,
            release,
            time,
        } = serde_json::from_reader(zip.by_name(MANIFEST).context(not_a_backup)?)?;
        ensure!(
            format <= FORMAT,
            "release {release} wrote it in format {format}, and this release reads up to {FORMAT}"
        );
        let is_current = |name: &&str| *name != PLAN_FILE || wall_clock() - time < PLAN_HOLDS;
        for name in FILES
            .into_iter()
            .chain([YARD_FILE, CONFIG_FILE, journal::FILE_NAME])
            .filter(is_current)
        {
            if zip.index_for_name(name).is_some() {
                save(name, &mut zip.by_name(name)?)?;
            }
        }
    }
    journal::check_file(&into.join(journal::FILE_NAME)).context(journal::FILE_NAME)?;
    Ok((files, History::open(into)?.last_time()?.unwrap_or_default()))
}

/// What the backup lacks stays, so a journal alone leaves who is let in as it is.
fn set_aside(data: &Path, restored: &[&str]) -> Result<PathBuf> {
    let aside = tempfile::Builder::new()
        .prefix(&format!("replaced-{}-", label(wall_clock())))
        .tempdir_in(data)?
        .keep();
    let journal_files = ["-wal", "-shm"].map(|ending| format!("{}{ending}", journal::FILE_NAME));
    let tops = restored
        .iter()
        .map(|name| name.split('/').next().unwrap_or(name));
    for name in tops
        .chain(journal_files.iter().map(String::as_str))
        .chain(["last-good", PLAN_FILE])
    {
        if data.join(name).exists() {
            fs::rename(data.join(name), aside.join(name))?;
        }
    }
    Ok(aside)
}
