//! When the rules are run, and what becomes of what they find.

use super::{EmergencyCall, Engine, Output, Snapshot};
use crate::conflict::{self, Conflict, Ground, Kind, Party, Presence, Traffic};
use crate::locate::Train;
use crate::train::LocoId;
use crate::units::Timestamp;
use crate::yard::{Level, Yard};

impl Snapshot {
    pub(super) fn ground<'a>(&'a self, yard: &'a Yard) -> Ground<'a> {
        Ground {
            yard,
            switches: &self.switches,
            restrictions: &self.conditions.restrictions,
        }
    }

    fn presence(&self, yard: &Yard, train: &Train, now: Timestamp) -> Presence {
        Presence::of_train(&self.ground(yard), train, &train.makeup(yard), now)
    }
}

impl Engine {
    pub(super) fn on_tick(&mut self) {
        let now = self.state.now;
        self.state.switches.forget_stale(now);
        self.state
            .conditions
            .emergency_calls
            .retain(|call| now - call.at < EmergencyCall::LASTS);
        self.judge_all();
        self.decide_crossings();
        self.post(self.crossing_hazards());
        self.state
            .board
            .lower(now, |change| self.outputs.push(Output::Alert(change)));
    }

    /// After news of one train.
    pub(super) fn judge_train(&mut self, loco: &LocoId) {
        let Some(train) = self.state.trains.get(loco) else {
            return;
        };
        let presence = self.state.presence(&self.yard, train, self.state.now);
        self.traffic.place(&self.yard, presence);
        let mut found = Vec::new();
        let party = Party::Loco(self.own.as_ref().unwrap_or(loco).clone());
        self.traffic
            .judge(&self.state.ground(&self.yard), &party, &mut found);
        self.post(found);
    }

    /// After news that bears on every train.
    pub(super) fn judge_all(&mut self) {
        self.state.judged = self.state.now;
        self.rebuild_traffic();
        let (mut found, ground) = (Vec::new(), self.state.ground(&self.yard));
        match &self.own {
            Some(own) => self
                .traffic
                .judge(&ground, &Party::Loco(own.clone()), &mut found),
            None => self.traffic.judge_all(&ground, &mut found),
        }
        conflict::silence_notices(&self.yard, self.trains(), self.state.now, &mut found);
        self.emergency_stops(&mut found);
        self.post(found);
    }

    /// Places each train as it was when last judged, so that a restored engine carries on exactly.
    pub(super) fn rebuild_traffic(&mut self) {
        let state = &self.state;
        let trains = state.trains.values().map(|train| {
            let judged = state.judged.max(train.heard()).min(state.now);
            state.presence(&self.yard, train, judged)
        });
        let parked = state.conditions.parked.iter();
        let parked = parked.map(|(id, parked)| Presence::of_parked(id, parked));
        self.traffic = Traffic::of(&self.yard, trains.chain(parked).collect());
    }

    fn emergency_stops(&self, found: &mut Vec<Conflict>) {
        for call in &self.state.conditions.emergency_calls {
            let caller = call.near.as_ref().and_then(|loco| self.train(loco));
            let is_near = |train: &&Train| {
                let apart = caller.and_then(|caller| caller.distance_to(&self.yard, train));
                apart.is_none_or(|apart| apart <= EmergencyCall::RANGE)
            };
            let unplaced_own = self.own.iter().filter(|own| self.train(own).is_none());
            for loco in self
                .trains()
                .filter(is_near)
                .map(Train::loco)
                .chain(unplaced_own)
            {
                let stop = Conflict::new(loco.clone(), Kind::EmergencyStop, Level::Warning);
                found.push(Conflict {
                    other: call.near.clone().filter(|caller| caller != loco),
                    ..stop
                });
            }
        }
    }

    fn post(&mut self, found: Vec<Conflict>) {
        let wanted = found
            .into_iter()
            .filter(|conflict| self.own.as_ref().is_none_or(|own| *own == conflict.loco));
        self.state.board.post(wanted, self.state.now, |change| {
            self.outputs.push(Output::Alert(change))
        });
    }
}
