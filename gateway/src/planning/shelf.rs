//! The plan in force, kept in the data folder so that it outlasts a restart.

use std::io::{ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use serde::{Deserialize, Serialize};
use yardwatch_core::plan::{Dispatch, Saved};
use yardwatch_core::yard::Yard;

use super::basis::{Basis, Papers};
use crate::hub::yard_version;
use crate::server::write_private;

/// Compressed because it is rewritten at every move, and for the checksum.
const FILE_NAME: &str = "plan.json.gz";
const UNUSABLE_NAME: &str = "plan-unusable.json.gz";
const FORMAT: u32 = 1;
/// Uncompressed. The largest orders come to a few megabytes.
const MAX_BYTES: u64 = 64 << 20;

#[derive(Serialize, Deserialize)]
struct Header {
    format: u32,
}

#[derive(Serialize, Deserialize)]
pub struct Record {
    format: u32,
    papers: Papers,
    dispatch: Saved,
}

impl Record {
    pub fn of(basis: &Basis, dispatch: &Dispatch) -> Self {
        Self {
            format: FORMAT,
            papers: basis.papers.clone(),
            dispatch: dispatch.save(),
        }
    }
}

pub struct Shelf(PathBuf);

impl Shelf {
    pub fn new(folder: &Path) -> Self {
        Self(folder.join(FILE_NAME))
    }

    /// A plan that cannot be taken up is set aside, so that it does not come back when it is stale.
    pub fn take_up(&self, yard: &Arc<Yard>) -> Result<Option<(Basis, Dispatch)>> {
        let taken = self.read(yard);
        if taken.is_err() {
            std::fs::rename(&self.0, self.0.with_file_name(UNUSABLE_NAME)).ok();
        }
        taken.with_context(|| self.0.display().to_string())
    }

    fn read(&self, yard: &Arc<Yard>) -> Result<Option<(Basis, Dispatch)>> {
        let file = match std::fs::File::open(&self.0) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            file => file?,
        };
        let mut json = Vec::new();
        let mut unpacked = GzDecoder::new(file).take(MAX_BYTES);
        unpacked.read_to_end(&mut json).context("it is damaged")?;
        let Header { format } = serde_json::from_slice(&json)?;
        ensure!(
            format == FORMAT,
            "this release reads format {FORMAT}, not {format}"
        );
        let Record {
            papers, dispatch, ..
        } = serde_json::from_slice(&json)?;
        ensure!(
            papers.yard_version == yard_version(yard),
            "it was made for another version of the yard"
        );
        let orders = crate::files::orders::parse_texts(&papers.texts)?;
        let dispatch = Dispatch::restore(yard.clone(), &orders, dispatch)?;
        let yard = yard.clone();
        Ok(Some((
            Basis {
                yard,
                orders,
                papers,
            },
            dispatch,
        )))
    }

    /// With `None`, no plan is in force.
    pub fn put(&self, record: Option<&Record>) -> Result<()> {
        let Some(record) = record else {
            return self.clear();
        };
        let mut packed = GzEncoder::new(Vec::new(), Compression::fast());
        packed.write_all(&serde_json::to_vec(record)?)?;
        // The older one knows nothing of the moves since, and could clear a train into their way.
        write_private(&self.0, &packed.finish()?).inspect_err(|_| drop(self.clear()))
    }

    fn clear(&self) -> Result<()> {
        match std::fs::remove_file(&self.0) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
            removed => removed.with_context(|| format!("cannot remove {}", self.0.display())),
        }
    }
}
