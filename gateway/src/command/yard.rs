//! Making a version of the yard live.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use yardwatch_core::yard::check::InvalidYard;
use yardwatch_core::yard::{Yard, YardFile};

use crate::access::digest;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(into = "Stored", try_from = "Stored")]
pub struct YardCommand {
    pub yard: Arc<Yard>,
    /// That of `yard`. It is worked out beforehand, since it takes too long for the engine's task.
    pub version: String,
    /// The version that was live when this one was begun. It is refused if another is live now.
    pub based_on: Option<String>,
}

impl YardCommand {
    pub fn new(yard: Arc<Yard>, based_on: Option<String>) -> Self {
        Self {
            version: yard_version(&yard),
            yard,
            based_on,
        }
    }
}

/// The same for the same yard, however its file is laid out.
pub fn yard_version(yard: &Yard) -> String {
    let file = serde_json::to_vec(yard.file()).expect("a yard file has only plain keys");
    digest(file)[..16].into()
}

#[derive(Serialize, Deserialize)]
struct Stored {
    file: YardFile,
    based_on: Option<String>,
}

impl From<YardCommand> for Stored {
    fn from(YardCommand { yard, based_on, .. }: YardCommand) -> Self {
        let file = yard.file().clone();
        Self { file, based_on }
    }
}

impl TryFrom<Stored> for YardCommand {
    type Error = InvalidYard;

    fn try_from(Stored { file, based_on }: Stored) -> Result<Self, InvalidYard> {
        Ok(Self::new(Arc::new(Yard::new(file)?), based_on))
    }
}
