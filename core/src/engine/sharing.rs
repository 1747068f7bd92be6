//! Giving state to other engines, and taking theirs.

use super::device_input::train_entry;
use super::{Engine, Refusal, Shared};
use crate::locate::{ParkedCars, Train};
use crate::units::{Seconds, Timestamp};
use crate::yard::SwitchReport;

/// State from further in the future than this would look fresh long after its sender fell silent.
pub(super) const CLOCKS_AGREE_WITHIN: Seconds = Seconds(5.0);

impl Engine {
    /// All that a new engine needs in order to judge as this one does.
    pub fn share(&self) -> Vec<Shared> {
        let switches = self
            .state
            .switches
            .iter()
            .map(|(node, report)| Shared::Switch {
                node,
                report: Some(*report),
            });
        let trains = self
            .trains()
            .map(|train| Shared::Train(Box::new(train.clone())));
        let crossings = self
            .crossings()
            .map(|(_, state)| Shared::Crossing(Box::new(state.clone())));
        std::iter::once(Shared::Conditions(Box::new(self.conditions().clone())))
            .chain(switches)
            .chain(crossings)
            .chain(trains)
            .chain(
                self.state
                    .people
                    .values()
                    .map(|it| Shared::Person(Box::new(it.clone()))),
            )
            .collect()
    }

    pub(crate) fn handle_shared(&mut self, shared: Shared) -> Result<(), Refusal> {
        if !self.can_judge(&shared) {
            return Err(Refusal::Foreign);
        }
        match shared {
            Shared::Train(train) => return self.adopt(*train),
            Shared::Person(person) => return self.adopt_person(*person),
            Shared::SignedOff(loco) => return self.sign_off(loco),
            Shared::Switch { node, report } => {
                self.set_switch(node, report);
                return Ok(());
            }
            Shared::Crossing(state) => {
                self.state.crossings.adopt(*state);
                return Ok(());
            }
            // A train's own cars can always be left, so the other engine may hold more than its limit.
            Shared::Parked { id, parked } => {
                let all = &mut self.state.conditions.parked;
                if parked.is_none() || all.iter().len() < 2 * ParkedCars::MAX {
                    all.put(&id, parked);
                }
            }
            Shared::Conditions(conditions) => self.state.conditions = *conditions,
        }
        self.place_parked();
        self.judge_all();
        Ok(())
    }

    fn can_judge(&self, shared: &Shared) -> bool {
        let is_past = |time: Timestamp| time - self.state.now <= CLOCKS_AGREE_WITHIN;
        match shared {
            Shared::Train(train) => {
                let locator = train.locator();
                train.is_sound(&self.yard)
                    && [train.heard(), locator.time(), locator.confirmed()]
                        .into_iter()
                        .all(is_past)
            }
            Shared::Person(person) => {
                let declaration = person.declaration();
                let times = [
                    person.latest().map(|it| it.time),
                    declaration.called,
                    Some(declaration.time),
                ];
                person.is_sound()
                    && is_past(person.heard())
                    && times.into_iter().flatten().all(is_past)
            }
            Shared::SignedOff(_) => true,
            Shared::Crossing(state) => is_past(state.time),
            Shared::Switch { node, report } => {
                let fits =
                    |SwitchReport {
                         set: [one, other],
                         at,
                     }| is_past(at) && self.yard[*node].is_passable(one, other);
                self.yard.has_node(*node) && report.is_none_or(fits)
            }
            Shared::Parked { parked, .. } => {
                parked.iter().all(|parked| parked.is_sound(&self.yard))
            }
            Shared::Conditions(conditions) => conditions.is_sound(&self.yard),
        }
    }

    /// Takes another engine's train, unless this one has later news of it.
    fn adopt(&mut self, train: Train) -> Result<(), Refusal> {
        let loco = train.loco().clone();
        self.state.admit(&loco, train.heard())?;
        let ours = train_entry(&mut self.state.trains, &loco)?;
        if train.heard() >= ours.heard() {
            *ours = train;
            self.judge_train(&loco);
        }
        Ok(())
    }
}
