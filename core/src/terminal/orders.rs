//! What the driver does. Each order takes effect on the tablet at once, and is kept for the gateway
//! until it answers.

use serde::{Deserialize, Serialize};

use super::emergency::Call;
use super::track::Stand;
use super::{Command, Cue, Terminal};
use crate::alert::{Alert, AlertId};
use crate::conflict::{Conflict, Subject};
use crate::engine::{Action, EmergencyCall, Event, TrainView};
use crate::protocol::{Acknowledgement, OfflineEntry, ToGateway};
use crate::train::{Consist, Mode};
use crate::units::{Seconds, Timestamp};

const REFUSAL_SHOWN: Seconds = Seconds(15.0);

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Orders {
    last_id: u32,
    /// Each with the id that the gateway will answer.
    consist: Option<(u32, Consist)>,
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
            || self.consist.take_if(|(owed, _)| *owed == id).is_some()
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
        let Some(local) = &mut self.local else { return };
        let id = AlertId::of(seen);
        let is_as_seen = |alert: &Alert| {
            AlertId::of(&alert.conflict) == id && alert.conflict.level == seen.level
        };
        if !local.engine.alerts().into_iter().any(is_as_seen) {
            return;
        }
        let (alert, by) = (Acknowledgement::from(&id), self.loco.to_string());
        if self.gateway.is_live(now) {
            self.commands.push(Command::Send(match id.subject {
                Subject::OwnTrain | Subject::Loco(_) => ToGateway::Acknowledge(alert.clone()),
                _ => ToGateway::AcknowledgeSubject(id.clone()),
            }));
        }
        local.feed(Event::AcknowledgeSubject { alert: id, by }, now);
        self.outbox
            .note(OfflineEntry::Acknowledged { time: now, alert });
    }

    /// Takes effect here at once, and is sent to the gateway until it answers.
    pub fn set_consist(&mut self, consist: Consist, now: Timestamp) {
        let action = self.send_consist(consist);
        self.orders.is_consist_in_doubt = false;
        self.carry_out(action, now);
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
        if let Some((_, consist)) = self.orders.consist {
            let mode = self.mode_by_now(consist.mode);
            self.send_consist(Consist { mode, ..consist });
            self.orders.is_consist_in_doubt = true;
        }
    }

    /// The train may have reversed since the driver gave its mode. Pushing is the safe guess.
    fn mode_by_now(&self, given: Mode) -> Mode {
        let local = self.local.as_ref().filter(|local| local.sees(&self.loco));
        match local.and_then(|local| local.engine.train_view(&self.loco)) {
            Some(TrainView { mode: None, .. }) => given,
            Some(TrainView {
                mode: Some(mode),
                is_moving: true,
                ..
            }) => mode,
            _ => Mode::Pushing,
        }
    }

    fn send_consist(&mut self, consist: Consist) -> Action {
        let loco = self.loco.clone();
        let (id, action) = (self.orders.next_id(), Action::SetConsist { loco, consist });
        self.orders.consist = Some((id, consist));
        self.send_order(id, action)
    }

    pub(super) fn send_order(&mut self, id: u32, action: Action) -> Action {
        self.commands.push(Command::Send(ToGateway::Act {
            id,
            action: action.clone(),
        }));
        self.stored = None;
        action
    }

    /// An onlooker may be refused, and so waits for the gateway's answer.
    pub(super) fn carry_out(&mut self, action: Action, now: Timestamp) {
        if let Some(local) = self.local.as_mut().filter(|_| !self.gateway.is_onlooker) {
            local.feed(Event::Action(action), now);
        }
    }
}
