//! A mounted tablet's fixes, which stand in for a locomotive's receiver while that gives nothing usable.
//!
//! The locator hears only one of the two at a time. Their errors and clocks differ, and a frozen
//! receiver between good fixes would look like a train that jumps.

use serde::{Deserialize, Serialize};

use super::Train;
use crate::locate::tuning::{COARSE_SIGMA, FURTHEST_FIX, LONGEST_DELAY, SLOWEST_MOVE};
use crate::locate::{Contact, Fix};
use crate::units::{Seconds, Timestamp};
use crate::yard::{LatLon, Switches, Yard};

/// It is there from a tablet's first fix until the receiver's next usable one.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) struct StandIn {
    /// When the tablet's latest fix arrived.
    heard: Timestamp,
    /// The receiver's latest position, by which a frozen one is known.
    receiver: Option<LatLon>,
}

impl Train {
    /// Once the position from a locomotive's receiver is this old, its tablet's is the better one.
    pub const OVERDUE: Seconds = Seconds(2.5);

    /// Whether its position comes from its tablet, and not from a receiver of its own.
    pub fn is_located_by_tablet(&self) -> bool {
        self.stand_in.is_some()
    }

    /// Whether it has no better source than its tablet.
    pub fn needs_tablet(&self, now: Timestamp) -> bool {
        let heard = self
            .locator
            .confirmed()
            .min(self.locator.last_fix_arrived());
        self.is_located_by_tablet() || now - heard > Self::OVERDUE
    }

    /// Takes a position from the locomotive's tablet, timed by our own clock.
    pub fn handle_tablet_fix(
        &mut self,
        yard: &Yard,
        switches: &Switches,
        fix: &Fix,
        now: Timestamp,
    ) {
        let receiver = match self.stand_in {
            Some(stand_in) => stand_in.receiver,
            None => {
                self.locator.change_receiver();
                self.locator.last_fix().map(|it| it.place)
            }
        };
        self.stand_in = Some(StandIn {
            heard: now,
            receiver,
        });
        self.take_fix(yard, switches, fix, now, false);
    }

    /// Whether the locator is to have a fix from the receiver. If so, the tablet no longer stands in.
    pub(super) fn returns_to_receiver(
        &mut self,
        yard: &Yard,
        fix: &Fix,
        now: Timestamp,
        retained: bool,
    ) -> bool {
        let Some(stand_in) = &mut self.stand_in else {
            return true;
        };
        let is_repeat = stand_in.receiver.replace(fix.place) == Some(fix.place);
        let is_faulty = retained
            || (is_repeat && fix.speed.is_none_or(|speed| speed.0 > SLOWEST_MOVE))
            || fix.accuracy.is_some_and(|sigma| sigma.0 > COARSE_SIGMA)
            || yard.projection().to_point(fix.place).to_vector().length() > FURTHEST_FIX.0
            || (Self::OVERDUE..LONGEST_DELAY).contains(&(now - fix.time));
        if is_faulty && now - stand_in.heard <= Contact::SILENT_AFTER {
            return false;
        }
        self.stand_in = None;
        self.locator.change_receiver();
        true
    }
}
