//! The latest state of the plan in force, in the data folder.
//!
//! The journal has it too, but may have it late or be an older copy. An old state is worse than none:
//! it could clear a train into the way of later moves. A file can be removed even on a full disk,
//! and does not come back with a backup of the journal.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use crate::command::StoredPlan;
use crate::disk::{self, write_private};
use crate::gzip;

/// Compressed because it is rewritten at every move, and for the checksum.
pub const FILE_NAME: &str = "plan.json.gz";
const UNUSABLE_NAME: &str = "plan-unusable.json.gz";

#[derive(Deserialize)]
struct Header {
    format: u32,
}

pub struct PlanStore(PathBuf);

impl PlanStore {
    pub fn new(folder: &Path) -> Self {
        Self(folder.join(FILE_NAME))
    }

    /// A plan that cannot be read or restored is set aside, so that it does not come back when it is stale.
    pub fn load<T>(&self, restore: impl FnOnce(StoredPlan) -> Result<T>) -> Result<Option<T>> {
        let loaded = self
            .read()
            .and_then(|stored| stored.map(restore).transpose());
        if loaded.is_err() {
            std::fs::rename(&self.0, self.0.with_file_name(UNUSABLE_NAME)).ok();
        }
        loaded.with_context(|| self.0.display().to_string())
    }

    fn read(&self) -> Result<Option<StoredPlan>> {
        let packed = match std::fs::read(&self.0) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            packed => packed?,
        };
        let Header { format } = gzip::unpack(&packed).context("it is damaged")?;
        let known = StoredPlan::FORMAT;
        ensure!(
            (1..=known).contains(&format),
            "this release reads formats up to {known}, not {format}"
        );
        gzip::unpack(&packed).map(Some)
    }

    /// With `None`, no plan is in force.
    pub fn save(&self, plan: Option<&StoredPlan>) -> Result<()> {
        let Some(plan) = plan else {
            return self.clear();
        };
        write_private(&self.0, &gzip::pack(plan)?).inspect_err(|_| drop(self.clear()))
    }

    fn clear(&self) -> Result<()> {
        disk::remove(&self.0)
    }
}
