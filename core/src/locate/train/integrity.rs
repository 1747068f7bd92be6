//! Judges a train's position and its inputs.

use super::Train;
use crate::locate::tuning::LARGEST_ERROR;
use crate::locate::{Candidate, Contact, Input, Integrity};
use crate::units::{Metres, Timestamp};
use crate::yard::FleetSettings;

impl Train {
    /// How far its position can be relied on at `now`.
    pub fn integrity(&self, now: Timestamp) -> Integrity {
        let locator = self.locator();
        let Some(best) = locator.candidates().first() else {
            // Its first fix may be a moment behind its first reading of the wheels.
            let is_overdue = |since| now - since > Contact::SILENT_AFTER;
            return if locator.unplaced_since().is_some_and(is_overdue) {
                Integrity::Unplaced
            } else {
                Integrity::Absent
            };
        };
        match self.contact(now) {
            Contact::Lost => Integrity::Lost,
            Contact::Silent => Integrity::Stale,
            Contact::Live if locator.is_off_yard() || best.error() > LARGEST_ERROR => {
                Integrity::Lost
            }
            Contact::Live => Integrity::Tracked,
        }
    }

    /// Those that are set aside at present, or that the supervisor should have repaired.
    pub fn faulty_inputs(&self, fleet: &FleetSettings) -> Vec<Input> {
        let is_absurd = self
            .consist()
            .is_some_and(|consist| consist.is_absurd(fleet));
        let consist = (is_absurd || self.is_consist_unsteady).then_some(Input::Consist);
        self.locator().faulty_inputs().chain(consist).collect()
    }
}
impl Candidate {
    /// The error that margins allow for. It has a limit, so that one vague train cannot sound the
    /// siren in every cab. Past that limit the train is [`Integrity::Lost`].
    pub fn allowance(&self) -> Metres {
        self.error().min(LARGEST_ERROR)
    }
}
