//! What the driver does. Each order takes effect on the tablet at once, and is kept for the gateway
//! until it answers.

use serde::{Deserialize, Serialize};

use super::emergency::Call;
use super::track::Stand;
use super::{Command, Cue, Terminal};
use crate::alert::{Alert, AlertId};
use crate::conflict::{Conflict, Subject};
use crate::engine::{Action, EmergencyCall};
use crate::protocol::{Acknowledgement, OfflineEntry, ToGateway};
use crate::train::{Consist, Mode};
use crate::units::{Seconds, Timestamp};

const REFUSAL_SHOWN: Seconds = Seconds(15.0);

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Orders {
    last_id: u32,
    /// One that release 12f6b64 had not been able to send.
    consist: Option<(u32, Consist)>,
    /// The id of the last order about the train's cars.
    #[serde(skip)]
    pub cars: Option<u32>,
    /// The id of the last order about a work site.
    #[serde(skip)]
    pub site: Option<u32>,
    /// With the id that the gateway will answer.
    pub emergency: Option<(u32, Timestamp)>,
    pub stand: Option<Stand>,
    /// The gateway got a consist late, and can only guess where its cars were moved.
    pub is_consist_in_doubt: bool,
    pub call: Option<Call>,
    #[serde(skip)]
    refusal: Option<(Timestamp, String)>,
}

impl Orders {
    pub fn answered(&mut self, id: u32, refusal: Option<String>, now: Timestamp) {
        let was_call = self.emergency.take_if(|(owed, _)| *owed == id).is_some();
        if let Some(call) = self.call.as_mut().filter(|_| was_call) {
            call.by_gateway = refusal.is_none();
        }
        let stand = self.stand.as_mut().filter(|stand| stand.sent == Some(id));
        let was_ours = stand
            .map(|stand| stand.answered(refusal.is_some()))
            .is_some()
            || self.cars.take_if(|owed| *owed == id).is_some()
            || self.site.take_if(|owed| *owed == id).is_some()
            || was_call;
        if was_ours {
            self.refusal = refusal.map(|reason| (now, reason));
        }
    }

    pub fn refusal(&self, now: Timestamp) -> Option<&String> {
        let (at, reason) = self.refusal.as_ref()?;
        ((now - *at).abs() < REFUSAL_SHOWN).then_some(reason)
    }

    pub fn next_id(&mut self) -> u32 {
        self.last_id = self.last_id.wrapping_add(1);
        self.last_id
    }
}

impl Terminal {
    /// Only on a shift does the terminal sound, and report what could keep it from doing so.
    pub fn set_shift(&mut self, is_on: bool) {
        self.is_on_shift = is_on;
        if !is_on {
            (self.faults, self.scheduler) = Default::default();
            self.commands.push(Command::Hush);
            self.end_carried_shift();
        }
    }

    /// Plays the test sound on the next step.
    pub fn test_sound(&mut self) {
        self.commands.push(Command::Ring(Cue::Test));
    }

    /// The driver has seen that the page slept or was hidden.
    pub fn dismiss_fault(&mut self) {
        self.faults.dismiss();
    }

    /// Acknowledges the alert that the driver saw, unless its subject, kind or level has changed.
    pub fn acknowledge(&mut self, seen: &Conflict, now: Timestamp) {
        let id = AlertId::of(seen);
        let is_as_seen = |alert: &Alert| {
            AlertId::of(&alert.conflict) == id && alert.conflict.level == seen.level
        };
        let is_raised = self.alerts().into_iter().any(is_as_seen);
        let Some(local) = self.local.as_mut().filter(|_| is_raised) else {
            return;
        };
        if let Some(carrier) = self.carrier.as_ref().filter(|_| seen.is_for_person) {
            return local
                .engine_at(now)
                .acknowledge_for_person(&carrier.person, id);
        }
        let (alert, by) = (Acknowledgement::from(&id), self.loco.to_string());
        if self.gateway.is_live(now) {
            self.commands.push(Command::Send(match id.subject {
                Subject::OwnTrain | Subject::Loco(_) => ToGateway::Acknowledge(alert.clone()),
                _ => ToGateway::AcknowledgeSubject(id.clone()),
            }));
        }
        let _ = local.engine_at(now).acknowledge_subject(id, by);
        self.outbox
            .note(OfflineEntry::Acknowledged { time: now, alert });
    }

    /// On the gateway's return, and before its states replace ours.
    pub(super) fn repeat_orders(&mut self, now: Timestamp) {
        let lasts = |(_, called): &(u32, Timestamp)| now - *called < EmergencyCall::LASTS;
        if let Some((_, called)) = self.orders.emergency.take().filter(lasts) {
            self.send_emergency(called);
        }
        if let Some(stand) = &mut self.orders.stand {
            stand.sent = None;
        }
        if let Some(local) = &mut self.local {
            local.unsent.sent = None;
        }
        // The train may have reversed since the driver gave its mode. Pushing is the safe guess.
        if let Some((_, consist)) = self.orders.consist.take() {
            let (loco, mode) = (self.loco.clone(), Mode::Pushing);
            let consist = Consist { mode, ..consist };
            self.send_cars_order(Action::SetConsist { loco, consist });
            self.orders.is_consist_in_doubt = true;
        }
    }

    pub(super) fn send_order(&mut self, id: u32, action: Action) {
        (self.commands).push(Command::Send(ToGateway::Act { id, action }));
        self.stored = None;
    }
}
