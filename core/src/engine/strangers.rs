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
    /// Begins to follow `loco`, in the place of a stranger if there is no other room.
    pub(super) fn admit(&mut self, loco: &LocoId) -> Result<(), Refusal> {
        if self.state.trains.len() >= Self::MAX_TRAINS && self.train(loco).is_none() {
            self.drop_strangers(1, loco);
        }
        self.state.admit(loco, self.state.now)
    }

    /// After the first report of `newcomer`. One that has a place waits for no count of the others.
    pub(super) fn limit_strangers(&mut self, newcomer: &LocoId) {
        if self.train(newcomer).is_some_and(|it| self.is_stranger(it)) {
            let surplus = self.strangers().count().saturating_sub(MAX_STRANGERS);
            self.drop_strangers(surplus, newcomer);
        }
    }

    /// Those that matter least go first.
    fn drop_strangers(&mut self, count: usize, newcomer: &LocoId) {
        let now = self.state.now;
        let others = self.strangers().filter(|it| it.loco() != newcomer);
        let mut strangers = Vec::from_iter(others.map(|it| {
            (
                it.integrity(now) != Integrity::Absent,
                it.heard(),
                it.loco().clone(),
            )
        }));
        tiny_sort::stable::sort(&mut strangers);
        for (.., stranger) in strangers.into_iter().take(count) {
            self.state.trains.remove(&stranger);
            self.forget(stranger);
        }
        if count > 0 {
            self.place_trains();
        }
    }

    fn is_stranger(&self, train: &Train) -> bool {
        let mut listed = self.yard.file().locos.iter();
        train.locator().candidates().is_empty()
            && train.consist().is_none()
            && train.brake_correction().is_none()
            && listed.all(|it| it.id != train.loco().as_str())
    }

    fn strangers(&self) -> impl Iterator<Item = &Train> + Clone {
        self.trains().filter(|train| self.is_stranger(train))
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
