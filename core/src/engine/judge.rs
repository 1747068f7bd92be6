//! When the rules are run, and what becomes of what they find.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::{EmergencyCall, Engine, Output, Snapshot};
use crate::conflict::{self, Cause, Conflict, Kind, Presence, TrackState, VehicleId};
use crate::locate::{Integrity, Train};
use crate::train::LocoId;
use crate::units::Timestamp;
use crate::yard::{Level, NodeId, Switches, Yard};

impl Snapshot {
    pub(super) fn track_state<'a>(&'a self, yard: &'a Yard) -> TrackState<'a> {
        TrackState {
            yard,
            switches: &self.switches,
            restrictions: &self.conditions.restrictions,
        }
    }

    /// As it was when last judged, so that a restored engine carries on exactly.
    fn presence(&self, yard: &Yard, train: &Train) -> Presence {
        let judged = self.judged.max(train.heard()).min(self.now);
        let track_state = TrackState {
            switches: &as_met(&self.switches, &self.thrown, train, judged),
            ..self.track_state(yard)
        };
        Presence::of_train(&track_state, train, &train.makeup(yard), judged)
    }
}

/// The switches as `train` may have met them. One that was thrown after a stale train's last known
/// place may have been thrown behind it, and so may be set any way.
pub(super) fn as_met<'a>(
    switches: &'a Switches,
    thrown: &BTreeMap<NodeId, Timestamp>,
    train: &Train,
    now: Timestamp,
) -> Cow<'a, Switches> {
    let mut met = Cow::Borrowed(switches);
    if train.integrity(now) == Integrity::Stale {
        let since = train.locator().confirmed();
        for (node, _) in thrown.iter().filter(|(_, at)| **at > since) {
            met.to_mut().report(*node, None, now);
        }
    }
    met
}

impl Engine {
    pub(super) fn on_tick(&mut self) {
        let now = self.state.now;
        self.state.switches.forget_stale(now);
        self.state
            .conditions
            .emergency_calls
            .retain(|call| now - call.at < EmergencyCall::LASTS);
        self.age_people();
        self.find_lost_switches();
        self.judge_all();
        self.lower_alerts_of_people();
        self.decide_crossings();
        self.post(self.crossing_hazards());
        self.post(self.warnings_to_wait());
        let Snapshot { board, trains, .. } = &mut self.state;
        board.lower(now, |change| self.outputs.push(Output::Alert(change)));
        let stands = |loco: &LocoId| {
            trains
                .get(loco)
                .is_some_and(|it| it.locator().is_standing())
        };
        board.drop_old_figures(now, |held| {
            stands(&held.loco) && held.other.iter().all(stands)
        });
    }

    /// After news of one train.
    pub(super) fn judge_train(&mut self, loco: &LocoId) {
        self.place_train(loco);
        self.judge_placed(loco);
    }

    pub(super) fn place_train(&mut self, loco: &LocoId) {
        if let Some(train) = self.state.trains.get(loco) {
            let presence = self.state.presence(&self.yard, train);
            self.traffic.place(&self.yard, presence);
        }
    }

    pub(super) fn judge_placed(&mut self, loco: &LocoId) {
        let mut found = Vec::new();
        let party = VehicleId::Loco(self.own.as_ref().unwrap_or(loco).clone());
        self.traffic
            .judge(&self.state.track_state(&self.yard), &party, &mut found);
        self.judge_train_on_ground(loco, &mut found);
        self.post(found);
    }

    /// After news that bears on every train.
    pub(super) fn judge_all(&mut self) {
        self.state.judged = self.state.now;
        self.place_trains();
        let (mut found, track_state) = (Vec::new(), self.state.track_state(&self.yard));
        match &self.own {
            Some(own) => {
                self.traffic
                    .judge(&track_state, &VehicleId::Loco(own.clone()), &mut found)
            }
            None => self.traffic.judge_all(&track_state, &mut found),
        }
        conflict::silence_notices(&self.yard, self.trains(), self.state.now, &mut found);
        self.emergency_stops(&mut found);
        self.judge_ground(&mut found);
        self.post(found);
    }

    /// A tablet judges a moment later than the gateway did, so its alert can rise before the
    /// gateway's next tick. A rise after the acknowledgement would cancel it.
    pub(super) fn judge_before_acknowledging(&mut self, is_meant: impl Fn(&Conflict) -> bool) {
        let is_raised = self.state.board.alerts().any(|it| is_meant(&it.conflict));
        if is_raised && self.own.is_none() {
            self.judge_all();
        }
    }

    pub(super) fn place_trains(&mut self) {
        let state = &self.state;
        let trains = (state.trains.values()).map(|train| state.presence(&self.yard, train));
        self.traffic.set_trains(&self.yard, trains.collect());
    }

    /// After any change to the parked cars.
    pub(super) fn place_parked(&mut self) {
        let parked = self.state.conditions.parked.iter();
        let parked = parked.map(|(id, parked)| Presence::of_parked(id, parked));
        self.traffic.set_parked(&self.yard, parked.collect());
        self.place_left_cars();
    }

    /// A driver who has stopped short of a switch that may lead to a passing train is kept waiting
    /// until it has passed. To clear the screen would invite a start, and the same siren again.
    fn warnings_to_wait(&self) -> Vec<Conflict> {
        let must_wait = |conflict: &&Conflict| {
            let passing = conflict
                .other
                .as_ref()
                .and_then(|other| self.presence(other));
            conflict.level == Level::Warning
                && conflict.causes.contains(Cause::UnreportedSwitch)
                && self
                    .train(&conflict.loco)
                    .is_some_and(|own| own.locator().is_standing())
                && (passing.zip(conflict.node)).is_some_and(|(other, node)| {
                    other.is_live && other.is_passing(&self.yard, node)
                })
        };
        let conflicts = self.state.board.alerts().map(|alert| &alert.conflict);
        let again = |conflict: &Conflict| Conflict {
            // The run to a junction is as it was, but the other train has moved on.
            figures: conflict
                .figures
                .filter(|_| conflict.kind == Kind::Converging),
            ..conflict.clone()
        };
        conflicts.filter(must_wait).map(again).collect()
    }

    fn emergency_stops(&self, found: &mut Vec<Conflict>) {
        for call in &self.state.conditions.emergency_calls {
            let caller = call.near.as_ref().and_then(|loco| self.train(loco));
            let is_near = |train: &&Train| {
                let apart = caller.and_then(|caller| caller.distance_to(&self.yard, train));
                apart.is_none_or(|apart| apart <= EmergencyCall::RANGE)
            };
            for loco in self.locos_to_stop(is_near) {
                let stop = Conflict::new(loco.clone(), Kind::EmergencyStop, Level::Warning);
                found.push(Conflict {
                    other: call.near.clone().filter(|caller| caller != loco),
                    ..stop
                });
            }
        }
    }

    /// A tablet that has no position for its own train cannot say that a call is far away.
    pub(super) fn locos_to_stop(
        &self,
        is_near: impl Fn(&&Train) -> bool,
    ) -> impl Iterator<Item = &LocoId> {
        let own = self.own.as_ref().and_then(LocoId::real);
        let unplaced = own.filter(|own| self.train(own).is_none());
        self.trains()
            .filter(is_near)
            .map(Train::loco)
            .chain(unplaced)
    }

    pub(super) fn post(&mut self, mut found: Vec<Conflict>) {
        found.retain(|conflict| {
            self.own.as_ref().is_none_or(|own| *own == conflict.loco)
                && !self.is_left_to_guidance(conflict)
        });
        self.state
            .board
            .post(found.into_iter(), self.state.now, |change| {
                self.outputs.push(Output::Alert(change))
            });
    }
}
