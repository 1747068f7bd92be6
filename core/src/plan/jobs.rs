//! The unit of work that a locomotive is given.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::orders::Process;
use super::site::Stand;
use crate::units::Seconds;

/// One torpedo to be taken from one place to another. If the two are the same, it is only treated.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Job {
    /// The load that it holds, is to be filled with, or has been emptied of.
    pub load: Option<usize>,
    pub charge: Option<usize>,
    pub torpedo: usize,
    pub from: Stand,
    pub to: Stand,
    /// What is done at the end of it; nothing in a siding.
    pub process: Option<Process>,
    pub not_before: Seconds,
    pub duration: Seconds,
    /// The load's weight while it holds iron, and otherwise zero.
    pub heat: f64,
    /// It is not coupled before this time, whatever treatments the plan gives it.
    #[serde(default)]
    pub held_until: Seconds,
    /// Who had this job in the plan before.
    #[serde(skip)]
    pub promise: Option<Promise>,
}

impl Job {
    pub fn is_in_place(&self) -> bool {
        self.from.place == self.to.place
    }

    pub fn purpose(&self) -> Option<Purpose> {
        Some((self.load?, self.process, self.heat > 0.0))
    }
}

/// What tells a job from the others in any plan: its load, what it leads to, and whether it is hot.
pub type Purpose = (usize, Option<Process>, bool);

#[derive(Debug, Clone, Copy)]
pub struct Promise {
    pub loco: usize,
    /// Whether it is on the driver's card.
    pub is_told: bool,
}

/// The jobs of the plan before, each with its promise.
pub type Promises = BTreeMap<Purpose, Job>;

/// The torpedoes of one move.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Cargo {
    /// From the locomotive outward.
    pub jobs: SmallVec<[Job; 1]>,
    /// How many of the outermost are coupled at its start.
    pub picks: usize,
    /// How many of the outermost are left at its end.
    pub drops: usize,
}

impl Cargo {
    /// All are coupled at the start and left at the end.
    pub fn whole(jobs: impl IntoIterator<Item = Job>) -> Self {
        let jobs = SmallVec::from_iter(jobs);
        let (picks, drops) = (jobs.len(), jobs.len());
        Self { jobs, picks, drops }
    }

    pub fn picked(&self) -> &[Job] {
        &self.jobs[self.jobs.len() - self.picks..]
    }

    /// The innermost in the place first.
    pub fn dropped(&self) -> impl Iterator<Item = &Job> {
        self.jobs.iter().rev().take(self.drops)
    }

    /// Whether the locomotive has some of them from its move before.
    pub fn continues(&self) -> bool {
        self.picks < self.jobs.len()
    }
}
