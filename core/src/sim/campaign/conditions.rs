use std::fmt;

use serde::{Deserialize, Serialize};

use crate::units::Metres;

/// How well the yard is equipped.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Conditions {
    /// Zero where the errors come from traces.
    pub accuracy_m: Metres,
    /// Whether the switches tell the engine how they lie.
    pub switches_report: bool,
}

impl Conditions {
    /// Two accuracies, each with and without switches that report.
    pub const ALL: [Self; 4] = [
        Self::new(0.3, true),
        Self::new(0.3, false),
        Self::new(2.5, true),
        Self::new(2.5, false),
    ];

    pub(super) const fn new(accuracy: f64, switches_report: bool) -> Self {
        Self {
            accuracy_m: Metres(accuracy),
            switches_report,
        }
    }

    pub(super) fn fixes(self) -> String {
        if self.accuracy_m == Metres::ZERO {
            "recorded".into()
        } else {
            format!("{} m", self.accuracy_m.0)
        }
    }

    pub(super) fn switches(self) -> &'static str {
        if self.switches_report {
            "reported"
        } else {
            "unknown"
        }
    }
}

impl fmt::Display for Conditions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} fixes, switches {}", self.fixes(), self.switches())
    }
}
