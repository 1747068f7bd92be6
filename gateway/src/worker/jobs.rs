//! What a worker can be asked to do. A yard comes as JSON, since even reading that may take much memory.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use yardwatch_core::language::messages::{edit, file};
use yardwatch_core::language::{TypedReason, is_hidden, quoted};
use yardwatch_core::protocol::commissioning::{ImportedYard, SurveyedYard};
use yardwatch_core::survey::{Drives, Survey};
use yardwatch_core::units::Timestamp;
use yardwatch_core::yard::import::Listing;
use yardwatch_core::yard::{Yard, YardFile, check};

use crate::disk;
use crate::files::bundle::{Bundle, NamedFile};
use crate::files::crs::Crs;
use crate::files::{self, map};
use crate::journal::{History, Span};

/// A works of 25 km comes to 0.1 MiB.
pub const MAX_YARD_BYTES: usize = 4 << 20;
/// A line of JSON and then the picture, in one file so that neither is ever without the other.
pub const UNDERLAY_FILE: &str = "underlay";
const MAX_DRAWN_FIXES: usize = 30_000;

#[derive(Serialize, Deserialize)]
pub enum Job {
    /// Gives an [`ImportedYard`].
    Import {
        earlier: String,
        crs: Option<String>,
    },
    /// Gives a [`SurveyedYard`]. With no files, it reads that span of the journal.
    Survey {
        yard: String,
        data: PathBuf,
        span: [Timestamp; 2],
    },
    /// Stores the picture, and gives where it lies.
    Underlay { data: PathBuf, crs: Option<String> },
    /// Gives nothing if the yard may be made live.
    Check { yard: String },
    /// Gives the table, the id and the reason of each.
    Doubts { yard: String },
}

impl Job {
    pub(super) fn run(self, files: Bundle) -> Result<Value> {
        let name = files
            .0
            .first()
            .map(|it| it.name.clone())
            .unwrap_or_default();
        Ok(match self {
            Self::Import { earlier, crs } => {
                json!(import(files, &read_yard(&earlier)?, read_crs(crs)?).context(name)?)
            }
            Self::Survey {
                yard,
                data,
                span: [from, to],
            } => {
                let mut drives = Drives::default();
                if files.0.is_empty() {
                    History::open(&data)?.add_drives(Span { from, to }, &mut drives)?;
                }
                json!(survey(&read_yard(&yard)?, files, drives)?)
            }
            Self::Underlay { data, crs } => {
                let (underlay, jpeg) =
                    files::underlay::read(files, read_crs(crs)?.as_ref()).context(name)?;
                disk::write_private(
                    &data.join(UNDERLAY_FILE),
                    &[serde_json::to_vec(&underlay)?, b"\n".into(), jpeg].concat(),
                )?;
                json!(underlay)
            }
            Self::Check { yard } => json!(check_names(read_whole_yard(&yard)?.file())?),
            Self::Doubts { yard } => {
                let doubts = check::doubts(&read_whole_yard(&yard)?).into_iter();
                doubts
                    .map(|it| {
                        json!((
                            it.object.table,
                            it.object.entry.map(|(_, id)| id),
                            TypedReason::from(&it.reason)
                        ))
                    })
                    .collect()
            }
        })
    }
}

fn read_yard(json: &str) -> Result<Yard> {
    Ok(Yard::new(serde_json::from_str(json)?)?)
}

fn read_whole_yard(json: &str) -> Result<Yard> {
    let yard = read_yard(json)?;
    ensure!(!yard.file().is_blank(), TypedReason::from(edit::LAST_TRACK));
    Ok(yard)
}

fn read_crs(name: Option<String>) -> Result<Option<Crs>> {
    name.filter(|it| !it.trim().is_empty())
        .map(|it| it.parse())
        .transpose()
}

fn check_size(bytes: usize) -> Result<()> {
    ensure!(
        bytes <= MAX_YARD_BYTES,
        TypedReason::new(file::YARD_TOO_LARGE, &[("most", &(MAX_YARD_BYTES >> 20))])
    );
    Ok(())
}

/// A yard file on the disk may still have such a name, since older releases took it.
fn check_names(yard: &YardFile) -> Result<()> {
    let names = yard
        .zones
        .iter()
        .map(|it| &it.name)
        .chain(yard.nodes.iter().map(|it| &it.name));
    for name in names.flatten().chain([&yard.name]) {
        ensure!(
            !name.contains(is_hidden),
            TypedReason::new(file::HIDDEN_CHARACTER, &[("name", &quoted(name))])
        );
    }
    Ok(())
}

/// A map says nothing of the works' thresholds and vehicles, so even a map of other ground takes those over.
fn import(files: Bundle, earlier: &Yard, crs: Option<Crs>) -> Result<ImportedYard> {
    if let [only] = &files.0[..]
        && only.ending() == "toml"
    {
        check_size(only.bytes.len())?;
        let file = files::yard::parse(&files::text::decode(&only.bytes))?
            .file()
            .clone();
        return Ok(ImportedYard {
            file,
            left_out: Listing::default(),
            changes: None,
        });
    }
    let mut imported = map::import_all(
        files,
        map::Options {
            area: None,
            crs: crs.as_ref(),
            earlier: Some(earlier),
        },
    )?;
    if imported.changes.is_none() {
        let (new, old) = (&mut imported.file, earlier.file().clone());
        (new.alerts, new.fleet, new.locos) = (old.alerts, old.fleet, old.locos);
    }
    check_size(serde_json::to_vec(&imported.file)?.len())?;
    Ok(imported)
}

fn survey(yard: &Yard, files: Bundle, mut drives: Drives) -> Result<SurveyedYard> {
    for NamedFile { name, bytes } in files.unpacked()?.0 {
        files::drives::add_file(&mut drives, &name, &bytes).context(name)?;
    }
    ensure!(drives.fixes() > 0, TypedReason::from(file::NO_FIXES));
    Ok(SurveyedYard {
        survey: Survey::of(yard, &drives)?,
        places: drives.places(MAX_DRAWN_FIXES),
    })
}
