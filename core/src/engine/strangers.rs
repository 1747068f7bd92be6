//! Ids that have reported, and of which nothing else is known: no place on the yard, no cars, and no
//! entry in the yard file. A wrongly set up feed can send any number of them.

use super::{Engine, Refusal};
use crate::language::TypedReason;
use crate::language::messages::alarm;
use crate::locate::{Integrity, Train};
use crate::train::LocoId;
use crate::units::Seconds;

const MAX_STRANGERS: usize = 100;
const ALARM_LASTS: Seconds = Seconds(600.0);

impl Engine {
    /// Begins to follow `loco`, in the place of the stranger that matters least if there are too many.
    pub(super) fn admit(&mut self, loco: &LocoId) -> Result<(), Refusal> {
        if self.train(loco).is_some() {
            return Ok(());
        }
        let now = self.state.now;
        let mut strangers = Vec::from_iter(self.strangers().map(|it| {
            (
                it.integrity(now) != Integrity::Absent,
                it.heard(),
                it.loco().clone(),
            )
        }));
        let is_full = self.state.trains.len() >= Self::MAX_TRAINS;
        let surplus = (strangers.len() + 1)
            .saturating_sub(MAX_STRANGERS)
            .max(is_full.into());
        tiny_sort::stable::sort(&mut strangers);
        for (.., stranger) in strangers.into_iter().take(surplus) {
            self.state.trains.remove(&stranger);
            self.forget(stranger);
        }
        if surplus > 0 {
            self.place_trains();
        }
        self.state.admit(loco, now)
    }

    fn strangers(&self) -> impl Iterator<Item = &Train> + Clone {
        self.trains().filter(|train| {
            train.locator().candidates().is_empty()
                && train.consist().is_none()
                && train.brake_correction().is_none()
                && self
                    .yard
                    .file()
                    .locos
                    .iter()
                    .all(|it| it.id != train.loco().as_str())
        })
    }

    pub(super) fn crowding_alarm(&self) -> Option<TypedReason> {
        let mut strangers = self.strangers();
        if self.state.trains.len() >= Self::MAX_TRAINS {
            return Some(TypedReason::new(
                alarm::TOO_MANY_TRAINS,
                &[("count", &Self::MAX_TRAINS)],
            ));
        }
        let is_crowded = strangers.clone().count() >= MAX_STRANGERS
            && strangers.any(|it| self.now() - it.heard() < ALARM_LASTS);
        is_crowded.then(|| TypedReason::new(alarm::MANY_STRANGERS, &[("count", &MAX_STRANGERS)]))
    }
}
