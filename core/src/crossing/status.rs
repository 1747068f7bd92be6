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
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Network => "network",
            Self::Local => "local",
            Self::Degraded => "degraded",
            Self::Failure => "failure",
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Status {
    /// The worst among the approaches.
    pub mode: Mode,
    pub warning: bool,
    pub obstructed: bool,
    pub self_test: bool,
    pub approaches: Vec<ApproachStatus>,
    /// Each of its own detectors that is not trusted.
    pub faults: Vec<(String, Fault)>,
}

impl Status {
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

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct ApproachStatus {
    pub line: String,
    pub mode: Mode,
    /// `None` where the count cannot be trusted.
    pub own: Option<u16>,
    pub second: Option<u16>,
}

/// A crossing's new mode or warning.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct CrossingChange {
    pub time: Timestamp,
    pub crossing: String,
    pub mode: Mode,
    pub warning: bool,
}
