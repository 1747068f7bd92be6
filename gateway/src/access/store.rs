//! The register on the disk. A running gateway and `yardwatch access` may both change it.
//!
//! It has a file of its own, so that an older journal that is put back lets nobody in again.
//! Its second copy is written first, so that one is never older than the file that it replaces.

use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, anyhow, ensure};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tokio::sync::watch;
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::alarm;

use super::{AccessCommand, Denied, Register};
use crate::disk::{self, create_private_folder, damage, reserve, write_private};
use crate::reason;

const FORMAT: u32 = 1;
pub const FILE_NAME: &str = "access.json";

#[derive(Debug)]
pub struct Store {
    folder: PathBuf,
    current: watch::Sender<Arc<Register>>,
}

impl Store {
    /// A damaged file is set aside. With no good copy of it, nobody is let in.
    pub fn open(data: &Path) -> Result<Self> {
        create_private_folder(data)?;
        let store = Self {
            folder: data.into(),
            current: watch::Sender::default(),
        };
        let _lock = store.lock()?;
        let register = store.load().unwrap_or_else(|error| {
            let cause = reason::because(alarm::ACCESS_LOST, &error);
            store.replace_damaged(&Register::default(), &cause);
            Register::default()
        });
        store.adopt(register);
        Ok(store)
    }

    /// As last read; this never touches the disk.
    pub fn current(&self) -> Arc<Register> {
        self.current.borrow().clone()
    }

    pub fn changes(&self) -> watch::Receiver<Arc<Register>> {
        self.current.subscribe()
    }

    /// Has everyone who watches look again.
    pub fn touch(&self) {
        self.current.send_modify(|_| {});
    }

    /// Takes up what `yardwatch access` may have written.
    pub fn reload(&self) -> Result<()> {
        let _lock = self.lock()?;
        let register = self.load().unwrap_or_else(|error| {
            let known = Register::clone(&self.current());
            self.replace_damaged(&known, &reason::because(alarm::ACCESS_FROM_COPY, &error));
            known
        });
        self.adopt(register);
        Ok(())
    }

    /// A command that is refused, or cannot be saved, leaves no trace.
    pub fn apply(&self, command: AccessCommand) -> Result<(), Denied> {
        let _lock = self.lock()?;
        let mut register = self.load()?;
        register.apply(command)?;
        self.save(&register)?;
        self.adopt(register);
        Ok(())
    }

    /// For a folder that has been given a journal and nothing else.
    pub fn recover(&self, logged: &Register) -> Result<(), Denied> {
        if self.path().exists() || *logged == Register::default() {
            return Ok(());
        }
        damage::report(&self.folder, "access", &alarm::ACCESS_FROM_JOURNAL.into());
        self.apply(AccessCommand::Replace(logged.clone()))
    }

    /// The file, or else its copy. An error if both are damaged, or one is and the other is missing.
    fn load(&self) -> Result<Register> {
        let (path, copy) = (self.path(), self.copy_path());
        let error = match read::<Register>(&path) {
            Ok(register) if path.exists() => {
                // An older release or a person may have changed the file alone.
                if register != *self.current()
                    && read::<Register>(&copy).ok().as_ref() != Some(&register)
                {
                    self.save_copy(&register)?;
                }
                return Ok(register);
            }
            Err(error) if !copy.exists() => return Err(error),
            Ok(empty) if !copy.exists() => return Ok(empty),
            Err(error) => error,
            Ok(_) => anyhow!("{FILE_NAME} is missing"),
        };
        let register = read(&copy)?;
        self.replace_damaged(&register, &reason::because(alarm::ACCESS_FROM_COPY, &error));
        Ok(register)
    }

    /// The damaged file stays in its place until the new one can be written, so that it never looks missing.
    fn replace_damaged(&self, register: &Register, cause: &TypedReason) {
        // On a full disk this is tried again at every reading.
        if damage::unchecked(&self.folder).get("access") != Some(cause) {
            damage::report(&self.folder, "access", cause);
        }
        let (path, new) = (self.path(), damage::with_ending(&self.path(), ".new"));
        reserve::release(&self.folder, size_on_disk(register));
        if write(&new, register).is_ok() {
            damage::set_aside(&path).ok();
            fs::rename(new, path).ok();
        }
    }

    fn save(&self, register: &Register) -> Result<()> {
        self.save_copy(register)?;
        reserve::release(&self.folder, size_on_disk(register));
        // A refused change must not come back with the copy.
        write(&self.path(), register).inspect_err(|_| drop(disk::remove(&self.copy_path())))
    }

    /// No copy is better than an old one, which could let a revoked tablet in.
    fn save_copy(&self, register: &Register) -> Result<()> {
        reserve::release(&self.folder, size_on_disk(register));
        let written = disk::create_subfolder(&disk::last_good(&self.folder))
            .and_then(|()| write(&self.copy_path(), register));
        written.or_else(|_| disk::remove(&self.copy_path()))
    }

    fn copy_path(&self) -> PathBuf {
        disk::last_good(&self.folder).join(FILE_NAME)
    }

    fn adopt(&self, register: Register) {
        if *self.current() != register {
            self.current.send_replace(Arc::new(register));
        }
    }

    fn path(&self) -> PathBuf {
        self.folder.join(FILE_NAME)
    }

    /// On the folder, because the file is replaced.
    fn lock(&self) -> Result<File> {
        let locked = File::open(&self.folder).and_then(|folder| folder.lock().map(|()| folder));
        locked.with_context(|| self.folder.display().to_string())
    }
}

fn size_on_disk(register: &Register) -> usize {
    2 * serde_json::to_vec(register).map_or(0, |it| it.len())
}

#[derive(Serialize, Deserialize)]
struct Versioned<T> {
    format: u32,
    contents: T,
}

/// A file that is not there reads as empty.
pub(super) fn read<T: DeserializeOwned + Default>(path: &Path) -> Result<T> {
    let parse = || {
        let text = match fs::read(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(T::default()),
            text => text?,
        };
        let Versioned { format, contents } = serde_json::from_slice(&text)?;
        ensure!(
            format == FORMAT,
            "it has format {format}, and this release reads format {FORMAT}"
        );
        Ok(serde_json::from_value(contents)?)
    };
    parse().with_context(|| path.display().to_string())
}

pub(super) fn write(path: &Path, contents: &impl Serialize) -> Result<()> {
    write_private(
        path,
        &serde_json::to_vec_pretty(&Versioned {
            format: FORMAT,
            contents,
        })?,
    )
}
