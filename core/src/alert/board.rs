use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::slot::Slot;
use super::{Acknowledgement, Alert, AlertChange, AlertId};
use crate::conflict::{Conflict, Kind};
use crate::train::LocoId;
use crate::units::Timestamp;
use crate::yard::Level;

/// Every driver's alerts.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Board(BTreeMap<LocoId, Vec<Slot>>);

impl Board {
    /// Those that are raised now, by locomotive.
    pub fn alerts(&self) -> impl Iterator<Item = &Alert> {
        self.0
            .values()
            .flatten()
            .filter_map(|slot| slot.alert.as_ref())
    }

    /// Those that are raised now for one driver.
    pub fn alerts_for(&self, loco: &LocoId) -> impl Iterator<Item = &Alert> {
        let slots = self.0.get(loco).into_iter().flatten();
        slots.filter_map(|slot| slot.alert.as_ref())
    }

    /// Whether it holds nothing at all, not even what keeps an alert from chattering.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Raises what `conflicts` call for.
    pub fn post(
        &mut self,
        conflicts: impl Iterator<Item = Conflict>,
        now: Timestamp,
        mut changed: impl FnMut(AlertChange),
    ) {
        let mut touched = Vec::new();
        for conflict in conflicts {
            debug_assert!(conflict.level > Level::Clear, "no danger: {conflict:?}");
            debug_assert!(
                conflict.margin().is_none_or(|it| !it.0.is_nan()),
                "a margin is not a number: {conflict:?}"
            );
            let slots = self.0.entry(conflict.loco.clone()).or_default();
            let index = slots
                .iter()
                .position(|slot| slot.is_about(conflict.kind, conflict.other.as_ref()));
            let index = index.unwrap_or_else(|| {
                slots.push(Slot::for_conflict(&conflict));
                slots.len() - 1
            });
            touched.push((conflict.loco.clone(), index));
            slots[index].see(conflict, now);
        }
        tiny_sort::stable::sort(&mut touched);
        touched.dedup();
        for (loco, index) in touched {
            if let Some(slots) = self.0.get_mut(&loco) {
                slots[index].update(now, &mut changed);
                debug_assert!(
                    has_no_repeats(slots),
                    "{loco} is alerted twice to one subject"
                );
            }
        }
    }

    /// Lowers what has not been posted lately.
    pub fn lower(&mut self, now: Timestamp, mut changed: impl FnMut(AlertChange)) {
        self.retain(|_, slot| {
            slot.update(now, &mut changed);
            !slot.is_spent()
        });
    }

    /// Takes the distances out of alerts that are only held, since they are no longer the present
    /// ones. They stay where `is_at_rest` says that nothing has moved.
    pub fn drop_old_figures(&mut self, now: Timestamp, is_at_rest: impl Fn(&Conflict) -> bool) {
        for slot in self.0.values_mut().flatten() {
            slot.drop_old_figures(now, &is_at_rest);
        }
    }

    /// Ends every alert for or about `loco` at once.
    pub fn forget(&mut self, loco: &LocoId, now: Timestamp, mut changed: impl FnMut(AlertChange)) {
        self.retain(|owner, slot| {
            let is_gone = owner == loco || slot.other() == Some(loco);
            if is_gone {
                slot.end(now, &mut changed);
            }
            !is_gone
        });
    }

    /// Ends every alert at once.
    pub fn clear(&mut self, now: Timestamp, mut changed: impl FnMut(AlertChange)) {
        self.retain(|_, slot| {
            slot.end(now, &mut changed);
            false
        });
    }

    /// Acknowledges the matching alert for the subject that it shows at this moment. Returns
    /// whether there is such an alert.
    pub fn acknowledge(
        &mut self,
        loco: &LocoId,
        kind: Kind,
        other: Option<&LocoId>,
        acknowledgement: Acknowledgement,
    ) -> bool {
        self.slot(loco, kind, other).is_some_and(|slot| {
            let shown = slot.alert.as_ref().map(|alert| alert.conflict.subject());
            shown.is_some_and(|subject| slot.acknowledge(subject, acknowledgement))
        })
    }

    /// Returns whether there is such an alert. The first acknowledgement of a subject stands.
    pub fn acknowledge_subject(&mut self, id: AlertId, acknowledgement: Acknowledgement) -> bool {
        self.slot(&id.loco, id.kind, id.subject.loco())
            .is_some_and(|slot| slot.acknowledge(id.subject, acknowledgement))
    }

    fn slot(&mut self, loco: &LocoId, kind: Kind, other: Option<&LocoId>) -> Option<&mut Slot> {
        let mut slots = self.0.get_mut(loco)?.iter_mut();
        slots.find(|slot| slot.is_about(kind, other))
    }

    fn retain(&mut self, mut keep: impl FnMut(&LocoId, &mut Slot) -> bool) {
        self.0.retain(|loco, slots| {
            slots.retain_mut(|slot| keep(loco, slot));
            !slots.is_empty()
        });
    }
}

/// Whether each of one driver's alerts belongs in its own slot and in no other.
fn has_no_repeats(slots: &[Slot]) -> bool {
    slots
        .iter()
        .filter_map(|slot| slot.alert.as_ref())
        .all(|Alert { conflict, .. }| {
            let subject = conflict.subject();
            slots
                .iter()
                .filter(|slot| slot.is_about(conflict.kind, subject.loco()))
                .count()
                == 1
        })
}
