//! The engine on a tablet, and which source of positions it goes by.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::alert::AlertChange;
use crate::engine::{Action, EmergencyCall, Engine, Event, Output, Shared};
use crate::locate::{Contact, Fix, Input, Integrity, Parked, ParkedCars, Train};
use crate::protocol::VersionedYard;
use crate::train::LocoId;
use crate::units::{Seconds, Timestamp};
use crate::yard::Yard;

/// Once the gateway's position for a train is this old, a tablet's own is the better one.
const OVERDUE: Seconds = Seconds(2.5);
/// After a restart, locomotives take a while to find the broker again.
const RECONNECT_WITHIN: Seconds = Seconds(15.0);

#[derive(Debug)]
pub(super) struct LocalEngine {
    pub engine: Engine,
    pub yard_version: String,
    loco: LocoId,
    /// The tablet's latest fix, held until the gateway's is overdue.
    pub spare_fix: Option<Fix>,
    gateway_fix: Option<Timestamp>,
    /// Trains that the gateway did not know on its return, and since when.
    unlisted: (BTreeSet<LocoId>, Timestamp),
    /// The names of the cars uncoupled since the gateway last spoke of parked cars.
    dropped: BTreeSet<String>,
}

impl LocalEngine {
    /// `None` if the yard does not pass this release's checks.
    pub fn new(yard: VersionedYard, loco: LocoId, now: Timestamp) -> Option<Self> {
        let mut engine = Engine::for_loco(Arc::new(Yard::new(yard.file).ok()?), loco.clone());
        engine.tick(now);
        Some(Self {
            engine,
            yard_version: yard.version,
            loco,
            spare_fix: None,
            gateway_fix: None,
            unlisted: Default::default(),
            dropped: BTreeSet::new(),
        })
    }

    /// Begins again with these states and no alerts.
    pub fn start_from(&mut self, states: Vec<Shared>, now: Timestamp) {
        self.engine = Engine::for_loco(self.engine.yard().clone(), self.loco.clone());
        for mut state in states {
            if let Shared::Conditions(conditions) = &mut state {
                let lasts =
                    |call: &EmergencyCall| (now - call.at).is_within(0.0, EmergencyCall::LASTS.0);
                conditions.emergency_calls.retain(lasts);
            }
            self.feed(Event::Shared(state), now);
        }
        self.engine.tick(now);
    }

    /// An engine cannot follow its clock backward: it would stand still, and nothing would age.
    pub fn follow_clock(&mut self, now: Timestamp) {
        if now < self.engine.now() {
            self.start_from(self.engine.share(), now);
        }
    }

    /// Whatever the engine refuses changes nothing, and the train that it was about grows old.
    pub fn feed(&mut self, event: Event, now: Timestamp) {
        let _ = self.engine.handle(event, now);
    }

    pub fn own_train(&self) -> Option<&Train> {
        self.engine.train(&self.loco)
    }

    pub fn sees(&self, loco: &LocoId) -> bool {
        let train = self.engine.train(loco);
        train.is_some_and(|train| train.integrity(self.engine.now()) == Integrity::Tracked)
    }

    pub fn has_faulty_consist(&self) -> bool {
        let fleet = &self.engine.yard().file().fleet;
        self.own_train()
            .is_some_and(|train| train.faulty_inputs(fleet).contains(&Input::Consist))
    }

    pub fn take_from_gateway(&mut self, states: Vec<Shared>, complete: bool, now: Timestamp) {
        if complete {
            let others = self.engine.trains().map(Train::loco);
            self.unlisted = (BTreeSet::new(), now);
            self.unlisted.0.extend(others.cloned());
            self.dropped.clear();
        }
        for state in states {
            match &state {
                Shared::Train(train) => {
                    self.unlisted.0.remove(train.loco());
                    if *train.loco() == self.loco {
                        self.gateway_fix = Some(train.locator().confirmed());
                    }
                    if self.has_fresher_fix(train) {
                        continue;
                    }
                }
                Shared::Parked { id, .. } => _ = self.dropped.remove(id),
                _ => {}
            }
            self.feed(Event::Shared(state), now);
        }
    }

    pub fn take_from_peer(
        &mut self,
        train: Option<Train>,
        cars: Vec<(String, Parked)>,
        now: Timestamp,
    ) {
        let is_news = |train: &Train| {
            let ours = self.engine.train(train.loco());
            ours.is_none_or(|ours| ours.heard() < train.heard()) && !self.has_fresher_fix(train)
        };
        if let Some(train) = train.filter(is_news) {
            self.feed(Event::Shared(Shared::Train(Box::new(train))), now);
        }
        for (id, parked) in cars {
            // A peer may add cars, and never move any.
            if self.engine.conditions().parked.get(&id).is_none() {
                let parked = Some(parked);
                self.feed(Event::Shared(Shared::Parked { id, parked }), now);
            }
        }
    }

    pub fn call_emergency_stop(&mut self, caller: &LocoId, now: Timestamp) {
        let near = Some(caller.clone());
        self.feed(Event::Action(Action::EmergencyStop { near }), now);
    }

    /// Until the call runs out, or a supervisor ends it.
    pub fn is_calling_stop(&self) -> bool {
        let mut calls = self.engine.conditions().emergency_calls.iter();
        calls.any(|call| call.near.as_ref() == Some(&self.loco))
    }

    /// The cars that this locomotive has uncoupled, and that the gateway may not know of.
    pub fn left_behind(&self) -> Vec<(String, Parked)> {
        let parked = &self.engine.conditions().parked;
        let find = |id: &String| Some((id.clone(), parked.get(id)?.clone()));
        self.dropped.iter().filter_map(find).collect()
    }

    pub fn step(&mut self, has_gateway: bool, now: Timestamp) -> Vec<AlertChange> {
        self.follow_clock(now);
        self.engine.tick(now);
        if !has_gateway || self.gateway_fix.is_none_or(|taken| now - taken > OVERDUE) {
            self.use_spare_fix(now);
        }
        if has_gateway {
            self.sign_off_unlisted(now);
        } else {
            self.unlisted.1 = now;
        }
        let mut changes = Vec::new();
        while let Some(output) = self.engine.poll_output() {
            match output {
                Output::Alert(change) => changes.push(change),
                Output::Shared(Shared::Parked {
                    id,
                    parked: Some(parked),
                }) if self.has_left(&id, &parked) => {
                    self.dropped.insert(id);
                }
                _ => {}
            }
        }
        changes
    }

    /// Cars from an older gateway or store have only their name to tell who left them.
    fn has_left(&self, name: &str, cars: &Parked) -> bool {
        match cars.left_by() {
            Some(loco) => *loco == self.loco,
            None => ParkedCars::is_named_after(name, &self.loco),
        }
    }

    /// A locomotive may go on reporting while its receiver is out, and its tablet's is not.
    fn has_fresher_fix(&self, theirs: &Train) -> bool {
        self.engine.train(theirs.loco()).is_some_and(|ours| {
            let lead = ours.locator().confirmed() - theirs.locator().confirmed();
            lead > OVERDUE && ours.consist() == theirs.consist()
        })
    }

    fn use_spare_fix(&mut self, now: Timestamp) {
        let Some(mut fix) = self.spare_fix.take() else {
            return;
        };
        if now - fix.time > Contact::SILENT_AFTER {
            return;
        }
        if let Some(train) = self.own_train() {
            fix.time = train.locator().by_receiver_clock(fix.time);
        }
        let (loco, retained) = (self.loco.clone(), false);
        self.feed(
            Event::Fix {
                loco,
                fix,
                retained,
            },
            now,
        );
    }

    /// A train that the gateway does not know, and nobody hears, was signed off in our absence.
    fn sign_off_unlisted(&mut self, now: Timestamp) {
        if now - self.unlisted.1 > RECONNECT_WITHIN {
            for loco in std::mem::take(&mut self.unlisted.0) {
                if self.sees(&loco) {
                    self.unlisted.0.insert(loco);
                } else {
                    self.feed(Event::Shared(Shared::SignedOff(loco)), now);
                }
            }
        }
    }
}
