//! A second copy of the works' present state, apart from the journal. It shows when the journal has
//! lost its end, and takes its place.
//!
//! The file is a snapshot followed by the orders since, each in gzip. An order is added before it is confirmed.

use std::fs::{self, File};
use std::io::{BufReader, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;
use serde::{Deserialize, Serialize};
use yardwatch_core::engine::{Engine, Event, Snapshot};
use yardwatch_core::units::Timestamp;
use yardwatch_core::yard::Yard;

use super::entry::Entry;
use crate::disk::{self, write_private};
use crate::gzip;

const STATE: &str = "state.json.gz";

#[derive(Serialize, Deserialize)]
struct Head<State> {
    /// The last time that the journal had on the disk when this was written.
    journal_end: Timestamp,
    yard_version: String,
    state: State,
}

#[derive(Serialize, Deserialize)]
struct Orders {
    journal_end: Timestamp,
    events: Vec<(Timestamp, Event)>,
}

pub struct LastGood(PathBuf);

impl LastGood {
    pub fn new(data: &Path) -> Self {
        Self(disk::last_good(data))
    }

    pub fn exists(&self) -> bool {
        self.0.join(STATE).exists()
    }

    /// The engine, and where the journal should end at the earliest.
    pub fn read(&self) -> Result<(Engine, Timestamp)> {
        let mut file = BufReader::new(File::open(self.0.join(STATE))?);
        let Head {
            mut journal_end,
            yard_version,
            state,
        } = gzip::unpack_next::<Head<Snapshot>>(&mut file)?;
        let yard = Yard::new(gzip::unpack(&fs::read(self.yard_path(&yard_version))?)?)?;
        let mut engine = Engine::new(Arc::new(yard));
        engine.restore(state)?;
        // A power cut may have left half of the last part.
        while let Ok(orders) = gzip::unpack_next::<Orders>(&mut file) {
            journal_end = orders.journal_end;
            orders
                .events
                .into_iter()
                .for_each(|(time, event)| _ = engine.handle(event, time));
        }
        while engine.poll_output().is_some() {}
        Ok((engine, journal_end))
    }

    /// Takes up what the journal has just committed.
    pub fn follow(
        &self,
        batch: &[Entry],
        journal_end: impl Fn() -> Result<Timestamp>,
    ) -> Result<()> {
        let latest = batch
            .iter()
            .rposition(|it| matches!(it, Entry::Snapshot { .. }));
        if let Some(Entry::Snapshot { yard, state, .. }) = latest.map(|index| &batch[index]) {
            let (yard_path, yard_version) = (self.yard_path(&yard.version), yard.version.clone());
            if !yard_path.exists() {
                disk::create_subfolder(&self.0)?;
                write_private(&yard_path, &gzip::pack(yard.yard.file())?)?;
            }
            write_private(
                &self.0.join(STATE),
                &gzip::pack(&Head {
                    journal_end: journal_end()?,
                    yard_version,
                    state,
                })?,
            )?;
            self.remove_yards(Some(&yard_path))?;
        }
        let events =
            Vec::from_iter(
                batch[latest.unwrap_or(0)..]
                    .iter()
                    .filter_map(|entry| match entry {
                        Entry::Command(time, command, author, _) => {
                            Some((*time, command.event(author.as_deref().unwrap_or_default())?))
                        }
                        _ => None,
                    }),
            );
        if !events.is_empty() {
            let mut file = File::options().append(true).open(self.0.join(STATE))?;
            file.write_all(&gzip::pack(&Orders {
                journal_end: journal_end()?,
                events,
            })?)?;
            file.sync_data()?;
        }
        Ok(())
    }

    /// So that a copy that cannot be read is written anew.
    pub fn remove_yards(&self, except: Option<&Path>) -> Result<()> {
        for entry in fs::read_dir(&self.0)?.flatten() {
            if entry.file_name().to_string_lossy().starts_with("yard-")
                && except != Some(&entry.path())
            {
                disk::remove(&entry.path())?;
            }
        }
        Ok(())
    }

    fn yard_path(&self, version: &str) -> PathBuf {
        self.0.join(format!("yard-{version}.json.gz"))
    }
}
