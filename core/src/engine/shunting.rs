//! Couplings, and what follows from each change to the register.

use std::collections::BTreeSet;

use super::device_input::in_range;
use super::{Engine, Output, Refusal, Shared};
use crate::locate::{MAX_LISTED, Parked, Train};
use crate::register::{CarsChange, CarsReport, ConsistMessage, Shunting, Verdict};
use crate::train::{Consist, LocoId, is_new_name, is_placeholder};

impl Engine {
    pub(super) fn handle_consist(
        &mut self,
        loco: &LocoId,
        message: ConsistMessage,
    ) -> Result<(), Refusal> {
        in_range(message.consist.implausible_field())?;
        let numbers = &message.torpedoes;
        let is_once = |index: usize| !numbers[..index].contains(&numbers[index]);
        let is_listed_well = numbers.len() <= MAX_LISTED.min(message.consist.cars as usize)
            && (0..numbers.len()).all(is_once)
            && numbers.iter().all(|number| is_new_name(number));
        in_range((!is_listed_well).then_some(
            "torpedoes (no more than cars, each once, of 1 to 64 printable characters)",
        ))?;
        let (now, state) = (self.state.now, &mut self.state);
        let signed_off = state.signed_off.iter_mut().find(|it| it.loco == *loco);
        if let Some(away) = signed_off.filter(|_| message.retained) {
            away.consist = Some(message.consist);
            return Ok(());
        }
        self.admit(loco)?;
        match self.state.consist_messages.hear(loco, message, now) {
            Verdict::Take(message) => self.take_consist(loco, message),
            Verdict::Repeat(message) => {
                // It may show the end of the cars once more, unless a person has changed them since.
                let shows_end = self.train(loco).is_some_and(|train| {
                    train.consist() == Some(&message.consist)
                        && train.is_news(&message.consist, message.retained)
                });
                if shows_end {
                    self.take_consist(loco, message);
                }
            }
            Verdict::Wait => {
                let train = self.state.trains.get_mut(loco);
                if train.is_some_and(|train| train.set_consist_unsteady(true, now)) {
                    self.train_changed(loco);
                }
            }
        }
        Ok(())
    }

    /// Takes the last consist of each device that has stopped changing it.
    pub(super) fn take_steady_consists(&mut self) {
        let now = self.state.now;
        while let Some((loco, mut message)) = self.state.consist_messages.next_steady(now) {
            if let Some(train) = self.state.trains.get_mut(&loco) {
                train.set_consist_unsteady(false, train.heard());
                // The train may have moved and reversed while the message waited.
                message.retained |= train.locator().is_moving();
                self.take_consist(&loco, message);
            }
        }
    }

    fn take_consist(&mut self, loco: &LocoId, mut message: ConsistMessage) {
        // A device cannot hand out placeholders, and may only repeat those that are in the register.
        let register = self.register();
        (message.torpedoes).retain(|id| !is_placeholder(id) || register.load(id).is_some());
        self.shunt(loco, |shunting| shunting.take_consist(&message));
        self.train_changed(loco);
    }

    /// A person's word on the count. With `is_correction`, no car is parked or picked up.
    pub(crate) fn set_consist(
        &mut self,
        loco: &LocoId,
        consist: Consist,
        is_correction: bool,
    ) -> Result<(), Refusal> {
        in_range(consist.implausible_field())?;
        self.admit(loco)?;
        self.shunt(loco, |shunting| {
            if is_correction {
                shunting.correct_consist(consist);
            } else {
                shunting.take_consist(&ConsistMessage::new(consist, Vec::new(), false));
            }
        });
        self.train_changed(loco);
        Ok(())
    }

    pub(crate) fn change_cars(
        &mut self,
        loco: &LocoId,
        change: &CarsChange,
    ) -> Result<(), Refusal> {
        self.admit(loco)?;
        let result = self.shunt(loco, |shunting| shunting.change(change));
        self.train_changed(loco);
        Ok(result.transpose().map(drop)?)
    }

    /// Undoes a driver's change on the tablet where it was made.
    pub(crate) fn restore_cars(&mut self, before: &Train, parked: Vec<(String, Option<Parked>)>) {
        self.shunt(before.loco(), |shunting| shunting.restore(before, parked));
        self.train_changed(before.loco());
    }

    /// The cars that have changed, on a tablet, which keeps no records.
    pub(crate) fn take_changed_cars(&mut self) -> BTreeSet<String> {
        std::mem::take(&mut self.changes.cars)
    }

    pub(super) fn merge_cars(&mut self, loco: &LocoId, report: &CarsReport) -> Result<(), Refusal> {
        if report.train.loco() != loco || !report.is_sound(&self.yard) {
            return Err(Refusal::Foreign);
        }
        self.admit(loco)?;
        self.shunt(loco, |shunting| shunting.merge(report));
        self.train_changed(loco);
        Ok(())
    }

    /// `None` if there is no such train. Its changes are told by [`Self::train_changed`].
    pub(super) fn shunt<T>(
        &mut self,
        loco: &LocoId,
        step: impl FnOnce(&mut Shunting) -> T,
    ) -> Option<T> {
        let state = &mut self.state;
        let (loco, mut train) = state.trains.remove_entry(loco)?;
        let result = step(&mut Shunting {
            yard: &self.yard,
            switches: &state.switches,
            now: state.now,
            parked: &mut state.conditions.parked,
            train: &mut train,
            others: &mut state.trains,
            changes: &mut self.changes,
        });
        state.trains.insert(loco, train);
        Some(result)
    }

    /// After news of one train, which may show what has become of its cars.
    pub(super) fn train_changed(&mut self, loco: &LocoId) {
        let train = self.train(loco);
        if train.is_some_and(|train| Shunting::is_to_be_followed(train, self.state.now)) {
            self.shunt(loco, |shunting| shunting.follow());
        }
        if self.changes.parked.is_empty() && self.changes.trains.is_empty() {
            self.share_train(loco);
            self.judge_train(loco);
        } else {
            self.changes.trains.push(loco.clone());
            self.register_changed();
        }
    }

    /// Tells other engines of the changes to the register, and judges them.
    pub(super) fn register_changed(&mut self) {
        // A car that is in neither place for a moment would end an alert, so new entries go first.
        let changed = std::mem::take(&mut self.changes.parked);
        let has_parked_changed = !changed.is_empty();
        let mut gone = Vec::new();
        for id in changed {
            let parked = self.state.conditions.parked.get(&id).cloned();
            let is_gone = parked.is_none();
            let shared = Output::Shared(Shared::Parked { id, parked });
            if is_gone {
                gone.push(shared);
            } else {
                self.outputs.push(shared);
            }
        }
        for loco in std::mem::take(&mut self.changes.trains) {
            self.share_train(&loco);
        }
        gone.into_iter().for_each(|it| self.outputs.push(it));
        if has_parked_changed {
            self.place_parked();
        }
        self.judge_all();
    }

    fn share_train(&mut self, loco: &LocoId) {
        if let Some(train) = self.state.trains.get(loco) {
            let shared = Shared::Train(Box::new(train.clone()));
            self.outputs.push(Output::Shared(shared));
        }
    }
}
