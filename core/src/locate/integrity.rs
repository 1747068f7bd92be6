//! Whether a train's position can be relied on, and which of its inputs cannot.

use serde::{Deserialize, Serialize};

use super::tuning::LARGEST_ERROR;
use super::{Candidate, Contact, Train};
use crate::units::{Metres, Timestamp};
use crate::yard::FleetSettings;

/// The one judgement of a train's position that conflicts, crossings and screens all read.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Integrity {
    /// It is on the track, within a known error, by a recent reading.
    Tracked,
    /// No usable reading is recent. If it was moving, it is a growing stretch of track.
    Stale,
    /// It has a last known place, but that is too old or too vague to bound where it is now.
    Lost,
    /// It reports, but nothing that it has sent puts it on a track or off the yard.
    Unplaced,
    /// It was last seen off the yard, or has only just begun to report.
    Absent,
}

/// Something that a locomotive reports, and that may be wrong.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Input {
    /// The fixes are frozen, or lie far from where the train can be.
    Position,
    /// The stated accuracy is too coarse to use, or much better than the fixes are.
    Accuracy,
    /// The receiver's speed.
    Speed,
    /// The receiver's direction of travel.
    Course,
    /// The wheels' speed.
    Wheels,
    /// The rate of turn.
    Gyro,
    /// The readings arrive late, or the device's clock is wrong.
    Time,
    /// No train of this yard could be so long or brake so badly.
    Consist,
}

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
        let consist = is_absurd.then_some(Input::Consist);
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
