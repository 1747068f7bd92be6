//! The unit of work that a locomotive is given.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::orders::Process;
use super::site::Stand;
use crate::units::Seconds;

/// One torpedo to be taken from one place to another.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Job {
    pub load: usize,
    /// The load before, if its torpedo goes straight from the converter to be filled again.
    pub ends: Option<usize>,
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
    /// Who had this job in the plan before.
    pub promised_to: Option<usize>,
}

impl Job {
    /// When the treatment starts, if the torpedo is uncoupled at `dropped`.
    #[inline]
    pub fn starts(&self, dropped: Seconds) -> Seconds {
        dropped.max(self.not_before)
    }
}

/// The jobs of the plan before and their locomotives, by load and by the process that they lead to.
pub type Promises = BTreeMap<(usize, Option<Process>), (Job, usize)>;
