//! The engine on a tablet, and which source of positions it goes by.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::cars::UnsentCars;
use crate::alert::AlertChange;
use crate::engine::{EmergencyCall, Engine, Output, Shared};
use crate::locate::{Contact, Fix, Input, Integrity, Parked, ParkedCars, Train};
use crate::protocol::VersionedYard;
use crate::register::CarsReport;
use crate::train::{LocoId, PersonId, placeholder_loco};
use crate::units::{Metres, Seconds, Timestamp};
use crate::yard::Yard;

/// Beyond both errors, a tablet that is further than this from the antenna is not on the locomotive.
const ABOARD_WITHIN: Metres = Metres(15.0);
/// After a restart, locomotives take a while to find the broker again.
const RECONNECT_WITHIN: Seconds = Seconds(15.0);
/// A peer is believed only on names that begin with its locomotive's. This joins that to any other.
const OTHER_NAME: &str = "/=";
/// A peer repeats the cars that it has left well within this time.
const PEERS_WORD_HOLDS: Seconds = Seconds(2.0);
/// So many parked cars fit in one message, with room to spare.
const ENTRIES_AT_ONCE: usize = 30;
/// An answer comes long before so many states do, and the next state of a train replaces them all.
const MAX_HELD: usize = 200;

#[derive(Debug)]
pub(super) struct LocalEngine {
    pub engine: Engine,
    pub yard_version: String,
    loco: LocoId,
    person: Option<PersonId>,
    /// Whether the tablet was last seen too far from the locomotive to be aboard.
    pub is_apart: bool,
    /// The tablet's latest fix, held until the gateway's is overdue.
    pub spare_fix: Option<Fix>,
    gateway_fix: Option<Timestamp>,
    /// Trains that the gateway did not know on its return, and since when.
    unlisted: (BTreeSet<LocoId>, Timestamp),
    pub unsent: UnsentCars,
    /// The cars in the latest beacons, each with when it was heard of.
    left_by_peers: Vec<(Timestamp, String, Parked)>,
    alert_changes: Vec<AlertChange>,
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
            person: None,
            is_apart: false,
            spare_fix: None,
            gateway_fix: None,
            unlisted: Default::default(),
            unsent: UnsentCars::default(),
            left_by_peers: Vec::new(),
            alert_changes: Vec::new(),
        })
    }

    /// Begins again with these states and no alerts.
    pub fn start_from(&mut self, states: Vec<Shared>, now: Timestamp) {
        self.engine = Engine::for_loco(self.engine.yard().clone(), self.loco.clone());
        self.engine.alert_person(self.person.clone());
        for mut state in states {
            if let Shared::Conditions(conditions) = &mut state {
                let lasts =
                    |call: &EmergencyCall| (now - call.at).is_within(0.0, EmergencyCall::LASTS.0);
                conditions.emergency_calls.retain(lasts);
            }
            self.adopt(state, now);
        }
        self.engine.tick(now);
    }

    pub fn alert_person(&mut self, person: Option<PersonId>) {
        self.engine.alert_person(person.clone());
        self.person = person;
    }

    /// An engine cannot follow its clock backward: it would stand still, and nothing would age.
    pub fn follow_clock(&mut self, now: Timestamp) {
        if now < self.engine.now() {
            self.start_from(self.engine.share(), now);
        }
    }

    /// The engine, brought up to `now`. The tablet calls the few steps that it needs and never
    /// [`Engine::handle`], so that its download leaves out what only the gateway does.
    pub fn engine_at(&mut self, now: Timestamp) -> &mut Engine {
        self.engine.tick(now);
        &mut self.engine
    }

    /// Whatever the engine refuses changes nothing, and the train that it was about grows old.
    pub fn adopt(&mut self, state: Shared, now: Timestamp) {
        let _ = self.engine_at(now).handle_shared(state);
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
            let is_listed = |id: &PersonId| {
                states
                    .iter()
                    .any(|it| matches!(it, Shared::Person(it) if it.id() == id))
            };
            // The gateway may have forgotten someone whom a supervisor signed off in our absence.
            self.engine
                .forget_silent_people(|id| Some(id) == self.person.as_ref() || is_listed(id));
        }
        for mut state in states {
            let mut is_held = false;
            match &mut state {
                Shared::Train(train) => {
                    self.unlisted.0.remove(train.loco());
                    if *train.loco() == self.loco {
                        self.gateway_fix = Some(train.locator().confirmed());
                        if self.unsent.awaits_position && self.has_gateway_fix(now) {
                            self.unsent.awaits_position = false;
                            (self.unsent.is_owed, self.unsent.sent) = (true, None);
                        }
                        is_held = self.unsent.is_owed;
                    }
                    if self.has_fresher_fix(train) {
                        continue;
                    }
                }
                Shared::Parked { id, .. } => is_held = self.unsent.parked.contains(id),
                Shared::Conditions(conditions) => {
                    // Their tablets may not have reached the gateway yet.
                    for (heard, name, theirs) in &self.left_by_peers {
                        if now - *heard < PEERS_WORD_HOLDS
                            && let Some((id, parked)) = add_place(&conditions.parked, name, theirs)
                        {
                            conditions.parked.put(&id, parked);
                        }
                    }
                    for (id, parked) in self.unsent_entries() {
                        conditions.parked.put(&id, parked);
                    }
                }
                _ => {}
            }
            if !is_held {
                self.adopt(state, now);
            } else if self.unsent.held.len() < MAX_HELD {
                self.unsent.held.push(state);
            }
        }
    }

    /// The gateway has answered the order of that id.
    pub fn note_answer(&mut self, id: u32, now: Timestamp) {
        if self.unsent.sent == Some(id) {
            let answered = std::mem::take(&mut self.unsent);
            self.unsent.awaits_position = answered.awaits_position;
            let rest = answered.parked.into_iter().skip(ENTRIES_AT_ONCE);
            rest.for_each(|id| self.unsent.add(id, true));
            self.take_from_gateway(answered.held, false, now);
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
            self.adopt(Shared::Train(Box::new(train)), now);
        }
        let yard = self.engine.yard().clone();
        self.left_by_peers.retain(|(heard, id, _)| {
            now - *heard < PEERS_WORD_HOLDS && cars.iter().all(|(name, _)| name != id)
        });
        for (name, theirs) in cars.into_iter().filter(|(_, it)| it.is_sound(&yard)) {
            if let Some((id, parked)) = add_place(&self.engine.conditions().parked, &name, &theirs)
            {
                self.adopt(Shared::Parked { id, parked }, now);
            }
            self.left_by_peers.push((now, name, theirs));
        }
    }

    pub fn call_emergency_stop(&mut self, caller: &LocoId, now: Timestamp) {
        let _ = (self.engine_at(now)).call_emergency_stop(Some(caller.clone()));
    }

    /// Until the call runs out, or a supervisor ends it.
    pub fn is_calling_stop(&self) -> bool {
        let mut calls = self.engine.conditions().emergency_calls.iter();
        calls.any(|call| call.near.as_ref() == Some(&self.loco))
    }

    /// The cars that this locomotive has left, and that the gateway may not know of.
    pub fn left_behind(&self) -> Vec<(String, Parked)> {
        let for_peers = |(id, parked): (String, Option<Parked>)| {
            let parked = parked.filter(|it| it.left_by() == Some(&self.loco))?;
            if placeholder_loco(&id) == Some(self.loco.as_str()) {
                return Some((id, parked));
            }
            Some((format!("{}{OTHER_NAME}{id}", self.loco), parked))
        };
        let latest = self.unsent_entries().into_iter().rev();
        latest.filter_map(for_peers).take(ENTRIES_AT_ONCE).collect()
    }

    /// `None` if it knows nothing of its own train.
    pub fn cars_report(&self) -> Option<CarsReport> {
        let mut parked = self.unsent_entries();
        parked.truncate(ENTRIES_AT_ONCE);
        Some(CarsReport {
            train: self.own_train()?.clone(),
            parked,
            mentioned: self.unsent.mentioned.clone(),
        })
    }

    fn unsent_entries(&self) -> Vec<(String, Option<Parked>)> {
        let parked = &self.engine.conditions().parked;
        let entry = |id: &String| (id.clone(), parked.get(id).cloned());
        self.unsent.parked.iter().map(entry).collect()
    }

    /// After the driver's word on the cars, which is owed even if it names no car.
    pub fn note_cars_changed(&mut self) {
        self.unsent.is_owed = true;
        self.unsent.sent = None;
        self.take_outputs();
    }

    /// A tablet's engine tells only of the parked cars that it has changed itself.
    fn take_outputs(&mut self) {
        let changed = self.engine.take_changed_cars();
        while let Some(output) = self.engine.poll_output() {
            match output {
                Output::Alert(change) => self.alert_changes.push(change),
                Output::Shared(Shared::Parked { id, .. }) => self.unsent.add(id, true),
                _ => {}
            }
        }
        while self.engine.poll_person_alert().is_some() {}
        (changed.into_iter()).for_each(|id| self.unsent.add(id, false));
    }

    pub fn has_gateway_fix(&self, now: Timestamp) -> bool {
        self.gateway_fix
            .is_some_and(|taken| now - taken <= Train::OVERDUE)
    }

    pub fn step(&mut self, has_gateway: bool, now: Timestamp) -> Vec<AlertChange> {
        self.follow_clock(now);
        self.engine.tick(now);
        if !has_gateway || !self.has_gateway_fix(now) {
            self.use_spare_fix(now);
        } else {
            self.check_aboard(now);
        }
        if has_gateway {
            self.sign_off_unlisted(now);
        } else {
            self.unlisted.1 = now;
        }
        self.take_outputs();
        std::mem::take(&mut self.alert_changes)
    }

    /// A locomotive may go on reporting while its receiver is out, and its tablet's is not.
    fn has_fresher_fix(&self, theirs: &Train) -> bool {
        self.engine.train(theirs.loco()).is_some_and(|ours| {
            let lead = ours.locator().confirmed() - theirs.locator().confirmed();
            lead > Train::OVERDUE
                && ours.consist() == theirs.consist()
                && ours.formation().cars() == theirs.formation().cars()
        })
    }

    /// A driver may walk off with a tablet that was not set to be carried.
    fn check_aboard(&mut self, now: Timestamp) -> Option<()> {
        let fix = self
            .spare_fix
            .filter(|it| now - it.time <= Train::OVERDUE)?;
        let train = self.own_train().filter(|it| !it.is_located_by_tablet())?;
        let yard = self.engine.yard();
        let error =
            train.locator().candidates().first()?.error() + fix.accuracy.unwrap_or_default() * 3.0;
        let apart = train.distance_from(yard, yard.projection().to_point(fix.place))?;
        self.is_apart = apart > ABOARD_WITHIN + error + train.locator().speed() * Train::OVERDUE;
        Some(())
    }

    fn use_spare_fix(&mut self, now: Timestamp) {
        let is_usable = |fix: &Fix| now - fix.time <= Contact::SILENT_AFTER && !self.is_apart;
        if let Some(fix) = self.spare_fix.take().filter(is_usable) {
            let loco = self.loco.clone();
            let _ = self.engine_at(now).handle_tablet_fix(&loco, &fix);
        }
    }

    /// A train that the gateway does not know, and nobody hears, was signed off in our absence.
    fn sign_off_unlisted(&mut self, now: Timestamp) {
        if now - self.unlisted.1 > RECONNECT_WITHIN {
            for loco in std::mem::take(&mut self.unlisted.0) {
                if self.sees(&loco) {
                    self.unlisted.0.insert(loco);
                } else {
                    self.adopt(Shared::SignedOff(loco), now);
                }
            }
        }
    }
}

/// A peer may add a place for a car, and never take one away. `None` if it tells nothing new.
fn add_place(known: &ParkedCars, name: &str, theirs: &Parked) -> Option<(String, Option<Parked>)> {
    let id = name.split_once(OTHER_NAME).map_or(name, |(_, id)| id);
    let parked = match known.get(id) {
        None => theirs.clone(),
        Some(ours) if ours.since < theirs.since => theirs.clone().or(ours),
        Some(_) => return None,
    };
    Some((id.into(), Some(parked)))
}
