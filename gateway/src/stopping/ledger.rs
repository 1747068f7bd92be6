//! Each locomotive's history of stops: in memory, and entry by entry in the journal.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::Result;
use serde::{Deserialize, Serialize};
use yardwatch_core::engine::Engine;
use yardwatch_core::stop::guide::Arrival;
use yardwatch_core::stop::{BrakeTest, History};
use yardwatch_core::train::LocoId;
use yardwatch_core::units::Timestamp;

use crate::journal::{self, Journal, Span};

const SUBJECT: &str = "stop";
/// The latest entries that are read back at a start.
const MOST_READ: usize = 50_000;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Entry {
    Arrival(Arrival),
    Test(BrakeTest),
    /// A supervisor took the brakes to be as learned.
    Accepted,
}

#[derive(Debug, Serialize, Deserialize)]
struct Line {
    loco: LocoId,
    entry: Entry,
}

/// Only the engine's task locks it once the gateway runs, so that never waits.
#[derive(Clone)]
pub struct Ledger {
    journal: Journal,
    histories: Arc<Mutex<BTreeMap<LocoId, History>>>,
}

impl Ledger {
    pub fn open(journal: Journal, folder: &Path) -> Result<Self> {
        let records =
            journal::History::open(folder)?.records::<Line>(SUBJECT, Span::ALL, MOST_READ)?;
        let ledger = Self {
            journal,
            histories: Arc::default(),
        };
        for record in records.into_iter().rev() {
            ledger.apply(record.body);
        }
        Ok(ledger)
    }

    pub fn histories(&self) -> MutexGuard<'_, BTreeMap<LocoId, History>> {
        self.histories
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    pub fn enter(&self, loco: LocoId, entry: Entry, author: Option<&str>, now: Timestamp) {
        let line = Line { loco, entry };
        self.journal.record(SUBJECT, now, author, &line);
        self.apply(line);
    }

    fn apply(&self, Line { loco, entry }: Line) {
        let mut histories = self.histories();
        if histories.len() >= Engine::MAX_TRAINS && !histories.contains_key(&loco) {
            return;
        }
        let history = histories.entry(loco).or_default();
        match entry {
            Entry::Arrival(arrival) => history.add_arrival(arrival),
            Entry::Test(test) => history.add_test(test),
            Entry::Accepted => history.accept(),
        }
    }
}
