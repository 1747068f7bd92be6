//! Additions to a locomotive's history of stops.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use yardwatch_core::engine::Engine;
use yardwatch_core::stop::guide::Arrival;
use yardwatch_core::stop::{BrakeTest, History};
use yardwatch_core::train::LocoId;

pub type StopHistories = BTreeMap<LocoId, History>;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct StopCommand {
    pub loco: LocoId,
    pub entry: StopEntry,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum StopEntry {
    Arrival(Arrival),
    Test(BrakeTest),
    /// A supervisor took the brakes to be as learned.
    Accepted,
}

impl StopCommand {
    pub fn apply(self, histories: &mut StopHistories) {
        if histories.len() >= Engine::MAX_TRAINS && !histories.contains_key(&self.loco) {
            return;
        }
        let history = histories.entry(self.loco).or_default();
        match self.entry {
            StopEntry::Arrival(arrival) => history.add_arrival(arrival),
            StopEntry::Test(test) => history.add_test(test),
            StopEntry::Accepted => history.accept(),
        }
    }
}
