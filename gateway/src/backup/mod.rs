//! Backups of the journal or of the whole data folder, and their way back.

mod restore;
mod schedule;
mod staging;

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use yardwatch_core::units::Timestamp;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

pub use self::restore::restore;
pub use self::schedule::run as run_schedule;
pub use self::staging::Staging;
use crate::access::ACCESS_FILE;
use crate::clock::wall_clock;
use crate::config::Config;
use crate::disk::write_private;
use crate::journal::{self, History};
use crate::planning::PLAN_FILE;
use crate::tls::AUTHORITY_FILES;
use crate::worker::UNDERLAY_FILE;

const MANIFEST: &str = "yardwatch-backup.json";
const FORMAT: u32 = 1;
const YARD_FILE: &str = "yard.toml";
const CONFIG_FILE: &str = "yardwatch.toml";
/// Those that are copied as they are.
const FILES: [&str; 6] = [
    ACCESS_FILE,
    "logins.json",
    AUTHORITY_FILES[0],
    AUTHORITY_FILES[1],
    PLAN_FILE,
    UNDERLAY_FILE,
];
const SQLITE_MAGIC: &[u8] = b"SQLite format 3\0";
const ZIP_MAGIC: &[u8] = b"PK\x03\x04";

#[derive(Serialize, Deserialize)]
struct Manifest {
    format: u32,
    release: String,
    time: Timestamp,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Contents {
    Journal,
    Everything,
}

/// Refuses a `target` that the gateway uses, and makes room to work beside it.
pub fn prepare(config: &Config, target: &Path) -> Result<Staging> {
    let path = config.data.join(journal::FILE_NAME);
    ensure!(
        path.is_file(),
        "{}: there is no journal here (name the gateway's folder with --data)",
        path.display()
    );
    let prepare = || {
        let folder = target
            .parent()
            .filter(|it| !it.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        let whole = target.canonicalize().or_else(|_| {
            anyhow::Ok(
                folder
                    .canonicalize()?
                    .join(target.file_name().context("it has no name")?),
            )
        })?;
        if let Ok(inside) = whole.strip_prefix(config.data.canonicalize()?) {
            let is_own = |name: &&str| inside.to_string_lossy().starts_with(name);
            let mut own = FILES.into_iter().chain([
                journal::FILE_NAME,
                "tls/",
                "last-good",
                "reserve",
                "gateway.lock",
                "unchecked-",
            ]);
            let is_free = !whole.exists()
                || [SQLITE_MAGIC, ZIP_MAGIC]
                    .iter()
                    .any(|magic| starts_with(&whole, magic));
            ensure!(
                is_free && !own.any(|it| is_own(&it)),
                "it is a file of the gateway's data folder"
            );
        }
        Staging::new(folder)
    };
    prepare().with_context(|| format!("cannot write {}", target.display()))
}

/// Replaces `target` only once the new file is complete. Gives its size in bytes.
pub fn write(config: &Config, contents: Contents, staging: &Path, target: &Path) -> Result<u64> {
    let (copy, journal) = (
        staging.join(journal::FILE_NAME),
        config.data.join(journal::FILE_NAME),
    );
    let history = History::open(&config.data).with_context(|| journal.display().to_string())?;
    let write = || {
        let time = wall_clock();
        write_private(&copy, &[])?;
        history.copy_to(&copy)?;
        let mut whole = copy;
        if contents == Contents::Everything {
            whole = staging.join("backup.zip");
            write_private(&whole, &[])?;
            pack(config, staging, time, File::create(&whole)?)?;
        }
        File::open(&whole)?.sync_all()?;
        fs::rename(whole, target)?;
        File::open(staging.join(".."))?.sync_all()?;
        anyhow::Ok(target.metadata()?.len())
    };
    write().with_context(|| format!("cannot write {}", target.display()))
}

fn pack(config: &Config, staging: &Path, time: Timestamp, file: File) -> Result<()> {
    let mut zip = ZipWriter::new(file);
    // Most of the journal is compressed already.
    let options = SimpleFileOptions::default()
        .compression_level(Some(1))
        .large_file(true)
        .unix_permissions(0o600);
    zip.start_file(MANIFEST, options)?;
    serde_json::to_writer(
        &mut zip,
        &Manifest {
            format: FORMAT,
            release: env!("CARGO_PKG_VERSION").into(),
            time,
        },
    )?;
    let history = History::open(staging)?;
    if let Some(live) = history.yard_versions()?.first() {
        zip.start_file(YARD_FILE, options)?;
        zip.write_all(
            history
                .yard_toml(&live.version)?
                .unwrap_or_default()
                .as_bytes(),
        )?;
    }
    let files = FILES.map(|name| (name, config.data.join(name))).into_iter();
    let files = files.chain(config.file.clone().map(|path| (CONFIG_FILE, path)));
    for (name, path) in files.chain([(journal::FILE_NAME, staging.join(journal::FILE_NAME))]) {
        let mut source = match File::open(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => continue,
            opened => opened.with_context(|| path.display().to_string())?,
        };
        zip.start_file(name, options)?;
        io::copy(&mut source, &mut zip)?;
    }
    zip.finish()?;
    Ok(())
}

fn starts_with(path: &Path, magic: &[u8]) -> bool {
    let mut head = vec![0; magic.len()];
    File::open(path)
        .and_then(|mut file| file.read_exact(&mut head))
        .is_ok()
        && head == magic
}
