//! The register on the disk. A running gateway and `yardwatch access` may both change it.
//!
//! It has a file of its own, so that an older journal that is put back lets nobody in again.

use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tokio::sync::watch;

use super::{AccessCommand, Denied, Register};
use crate::disk::{create_private_folder, write_private};

const FORMAT: u32 = 1;

#[derive(Debug)]
pub struct Store {
    folder: PathBuf,
    current: watch::Sender<Arc<Register>>,
}

impl Store {
    pub fn open(data: &Path) -> Result<Self> {
        create_private_folder(data)?;
        let store = Self {
            folder: data.into(),
            current: watch::Sender::default(),
        };
        store.reload()?;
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
    pub(super) fn touch(&self) {
        self.current.send_modify(|_| {});
    }

    /// Takes up what `yardwatch access` may have written.
    pub fn reload(&self) -> Result<()> {
        let _lock = self.lock()?;
        self.adopt(read(&self.path())?);
        Ok(())
    }

    /// A command that is refused, or cannot be saved, leaves no trace.
    pub fn apply(&self, command: AccessCommand) -> Result<(), Denied> {
        let _lock = self.lock()?;
        let mut register: Register = read(&self.path())?;
        register.apply(command)?;
        write(&self.path(), &register)?;
        self.adopt(register);
        Ok(())
    }

    /// Writes the file anew from what the journal has, if it is missing.
    pub fn recover(&self, logged: &Register) -> Result<(), Denied> {
        if self.path().exists() || *logged == Register::default() {
            return Ok(());
        }
        tracing::warn!("access.json is missing, so it is written anew from the journal");
        self.apply(AccessCommand::Replace(logged.clone()))
    }

    fn adopt(&self, register: Register) {
        if *self.current() != register {
            self.current.send_replace(Arc::new(register));
        }
    }

    fn path(&self) -> PathBuf {
        self.folder.join("access.json")
    }

    /// On the folder, because the file is replaced.
    fn lock(&self) -> Result<File> {
        let locked = File::open(&self.folder).and_then(|folder| folder.lock().map(|()| folder));
        locked.with_context(|| self.folder.display().to_string())
    }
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
