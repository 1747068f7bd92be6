//! What a crossing shows the world.

use serde::{Deserialize, Serialize};

use super::Fault;
use crate::units::Timestamp;

/// From best to worst.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Mode {
    /// On its own count, with the second count ready behind it.
    Network,
    /// On its own count, with nothing to fall back on.
    Local,
    /// On the second count.
    Degraded,
    /// With no count that can be trusted, so always warning.
    Failure,
}

impl Mode {
    /// The word that stands for it in messages and files.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Network => "network",
            Self::Local => "local",
            Self::Degraded => "degraded",
            Self::Failure => "failure",
        }
    }
}

/// What a crossing shows the road, and how well it knows its track.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Status {
    /// The worst among the approaches.
    pub mode: Mode,
    /// Whether road users are being warned.
    pub warning: bool,
    /// Its obstacle detector reports a road vehicle on the track.
    pub obstructed: bool,
    /// It is running its test at start-up.
    pub self_test: bool,
    /// In the order of the yard file.
    pub approaches: Vec<ApproachStatus>,
    /// Each of its own detectors that is not trusted.
    pub faults: Vec<(String, Fault)>,
}

impl Status {
    /// Its mode and warning as a line of output.
    pub fn change(&self, crossing: &str, time: Timestamp) -> CrossingChange {
        CrossingChange {
            time,
            crossing: crossing.into(),
            mode: self.mode,
            warning: self.warning,
        }
    }

    /// How a controller that is not heard is to be read.
    pub fn unheard() -> Self {
        Self {
            mode: Mode::Failure,
            warning: true,
            obstructed: false,
            self_test: false,
            approaches: Vec::new(),
            faults: Vec::new(),
        }
    }
}

/// The counts of one track in one direction.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct ApproachStatus {
    /// The name of the approach's line.
    pub line: String,
    /// Which of its two counts can be trusted.
    pub mode: Mode,
    /// `None` where the count cannot be trusted.
    pub own: Option<u16>,
    /// The trains between its neighbours' detectors; `None` where that count cannot be trusted.
    pub second: Option<u16>,
}

/// A crossing's new mode or warning.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct CrossingChange {
    /// When it changed.
    pub time: Timestamp,
    /// The crossing's id in the yard file.
    pub crossing: String,
    /// The worst mode among its approaches.
    pub mode: Mode,
    /// Whether road users are being warned.
    pub warning: bool,
}
