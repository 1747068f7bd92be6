//! Messages from locomotives and switches.

use std::collections::BTreeMap;

use super::judge::as_met;
use super::{Engine, Output, Refusal, Shared};
use crate::locate::{Fix, Motion, Train, YawRate};
use crate::train::LocoId;
use crate::units::Timestamp;
use crate::yard::{NodeId, SwitchReport, Switches, Yard};

impl Engine {
    pub(super) fn handle_fix(
        &mut self,
        loco: &LocoId,
        fix: &Fix,
        retained: bool,
    ) -> Result<(), Refusal> {
        // The locator sets any other bad field aside, and keeps the good ones.
        in_range(fix.implausible_field().filter(|_| !fix.place.is_on_earth()))?;
        self.follow(loco, retained, |train, yard, switches, now| {
            train.handle_fix(yard, switches, fix, now, retained)
        })
    }

    /// Whether `loco` has no better source of positions than its tablet.
    pub fn needs_tablet(&self, loco: &LocoId) -> bool {
        self.train(loco)
            .is_none_or(|train| train.needs_tablet(self.now()))
    }

    pub(crate) fn handle_tablet_fix(&mut self, loco: &LocoId, fix: &Fix) -> Result<(), Refusal> {
        in_range(fix.implausible_field().filter(|_| !fix.place.is_on_earth()))?;
        self.follow(loco, false, |train, yard, switches, now| {
            train.handle_tablet_fix(yard, switches, fix, now)
        })
    }

    pub(super) fn handle_motion(
        &mut self,
        loco: &LocoId,
        motion: &Motion,
        retained: bool,
    ) -> Result<(), Refusal> {
        self.follow(loco, retained, |train, yard, switches, now| {
            train.handle_motion(yard, switches, motion, now, retained)
        })
    }

    /// A turn that the broker kept is of some earlier place.
    pub(super) fn handle_yaw_rate(
        &mut self,
        loco: &LocoId,
        reading: &YawRate,
        retained: bool,
    ) -> Result<(), Refusal> {
        if retained {
            return Ok(());
        }
        self.follow(loco, retained, |train, yard, switches, now| {
            train.handle_yaw_rate(yard, switches, reading, now)
        })
    }

    fn follow(
        &mut self,
        loco: &LocoId,
        retained: bool,
        read: impl FnOnce(&mut Train, &Yard, &Switches, Timestamp),
    ) -> Result<(), Refusal> {
        let state = &mut self.state;
        // What the broker has kept is no sign that a locomotive is back.
        if retained && state.signed_off.iter().any(|it| it.loco == *loco) {
            return Ok(());
        }
        let is_new = !state.trains.contains_key(loco);
        self.admit(loco)?;
        let state = &mut self.state;
        let train = train_entry(&mut state.trains, loco)?;
        let switches = as_met(&state.switches, &state.thrown, train, state.now);
        read(train, &self.yard, &switches, state.now);
        if is_new {
            self.limit_strangers(loco);
        }
        self.train_changed(loco);
        Ok(())
    }

    pub(super) fn handle_switch(
        &mut self,
        name: &str,
        set: Option<[String; 2]>,
        retained: bool,
    ) -> Result<(), Refusal> {
        let node = self.yard.node_id(name)?;
        let mut report = None;
        if let Some(set) = set {
            let zones = [self.yard.zone_id(&set[0])?, self.yard.zone_id(&set[1])?];
            if !self.yard[node].is_passable(zones[0], zones[1]) {
                return Err(Refusal::NotPassable {
                    node: name.into(),
                    set,
                });
            }
            report = Some(SwitchReport {
                set: zones,
                at: self.state.now,
            });
        }
        // A kept report bears no time, so it could be of any age.
        if !retained {
            self.outputs
                .push(Output::Shared(Shared::Switch { node, report }));
            self.set_switch(node, report);
            self.note_switch(node, report.is_some());
        }
        Ok(())
    }

    pub(super) fn set_switch(&mut self, node: NodeId, report: Option<SwitchReport>) {
        let state = &mut self.state;
        let was_known = state.switches.get(node).is_some();
        if !state.switches.report(node, report, state.now) {
            return;
        }
        // A first report counts too, since it says nothing of how the switch lay before.
        state.thrown.insert(node, state.now);
        let near = self.traffic.locos_at(&self.yard, node);
        for loco in &near {
            let state = &mut self.state;
            if let Some(train) = state
                .trains
                .get_mut(loco)
                .filter(|_| was_known && report.is_some())
            {
                train.switch_moved(&self.yard, &state.switches, node);
            }
            self.place_train(loco);
        }
        near.iter().for_each(|loco| self.judge_placed(loco));
    }
}

pub(super) fn in_range(implausible_field: Option<&'static str>) -> Result<(), Refusal> {
    implausible_field.map_or(Ok(()), |field| Err(Refusal::OutOfRange(field)))
}

/// A train that [`Snapshot::admit`](super::Snapshot::admit) has let in.
pub(super) fn train_entry<'a>(
    trains: &'a mut BTreeMap<LocoId, Train>,
    loco: &LocoId,
) -> Result<&'a mut Train, Refusal> {
    trains
        .get_mut(loco)
        .ok_or_else(|| Refusal::UnknownLoco(loco.clone()))
}
