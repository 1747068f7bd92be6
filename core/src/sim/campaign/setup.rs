//! What a campaign's encounters are run under.

use super::Conditions;
use crate::sim::Receivers;
use crate::units::Metres;

/// The default is harsh equipment with modelled errors, under all four conditions.
#[derive(Debug, Clone, Default)]
pub struct Setup {
    /// The errors and faults of the locomotives' receivers.
    pub receivers: Receivers,
    /// Fixes of this one sigma only. Traces bring their own.
    pub accuracy: Option<Metres>,
    /// Only switches that report, or only switches that do not.
    pub switches_report: Option<bool>,
}

impl Setup {
    /// Those that its encounters are shared between.
    pub fn conditions(&self) -> Vec<Conditions> {
        let mut all = Vec::new();
        for conditions in Conditions::ALL.map(|drawn| self.in_place_of(drawn)) {
            if !all.contains(&conditions) {
                all.push(conditions);
            }
        }
        all
    }

    pub(super) fn in_place_of(&self, drawn: Conditions) -> Conditions {
        let recorded = (!self.receivers.traces.is_empty()).then_some(Metres::ZERO);
        Conditions {
            accuracy_m: recorded.or(self.accuracy).unwrap_or(drawn.accuracy_m),
            switches_report: self.switches_report.unwrap_or(drawn.switches_report),
        }
    }
}
