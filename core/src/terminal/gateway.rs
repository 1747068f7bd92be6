//! What the gateway says, whether it is still there, and when its newer app may be started.

use super::local_engine::LocalEngine;
use super::{Command, Terminal, is_due};
use crate::protocol::api::Session;
use crate::protocol::{Dismissal, TabletStatus, ToBrowser, VersionedYard, Welcome};
use crate::train::LocoId;
use crate::units::{Seconds, Timestamp};

/// A link is lost once its newest heartbeat was sent this long ago, however lately it arrived.
const LOST_AFTER: Seconds = Seconds(2.0);
const ASK_FOR_UPDATE_EVERY: Seconds = Seconds(3.0);
/// A shorter stand may be a reversal.
const QUIET_BEFORE_RELOAD: Seconds = Seconds(10.0);
/// An update that does not take must not keep the terminal reloading.
const BETWEEN_RELOADS: Seconds = Seconds(60.0);

/// Whether the gateway lets this browser in, as far as is known.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub enum Access {
    /// It is let in, or nothing has said otherwise.
    #[default]
    Granted,
    /// It needs an enrolment code.
    NotEnrolled,
    /// It is enrolled for this other locomotive.
    EnrolledFor(LocoId),
}

#[derive(Debug, Default)]
pub(super) struct Gateway {
    pub access: Access,
    /// Someone from the control room, who is not on this locomotive and cannot give orders for it.
    pub is_onlooker: bool,
    pub is_outdated: bool,
    pub reloaded: Option<Timestamp>,
    /// The last heartbeat that had positions behind it.
    pub last_live: Option<Timestamp>,
    build: String,
    /// The last heartbeat on the open socket, and whether it had positions behind it.
    heartbeat: Option<(Timestamp, bool)>,
    reported: Option<TabletStatus>,
    asked_for_update: Option<Timestamp>,
    /// When the train last moved or was alerted.
    last_busy: Option<Timestamp>,
}

impl Gateway {
    pub fn new(build: String, is_onlooker: bool, reloaded: Option<Timestamp>) -> Self {
        Self {
            build,
            is_onlooker,
            reloaded,
            ..Self::default()
        }
    }

    pub fn is_reachable(&self, now: Timestamp) -> bool {
        self.heartbeat
            .is_some_and(|(sent, _)| now - sent <= LOST_AFTER)
    }

    pub fn is_live(&self, now: Timestamp) -> bool {
        self.is_reachable(now) && self.heartbeat.is_some_and(|(_, has_broker)| has_broker)
    }

    pub fn was_ever_live(&self) -> bool {
        self.last_live.is_some()
    }

    /// Whether the gateway has yet to be told this. It then counts as told.
    pub fn is_news(&mut self, status: &TabletStatus) -> bool {
        self.heartbeat.is_some() && self.reported.replace(status.clone()).as_ref() != Some(status)
    }
}

impl Terminal {
    /// Takes one message from the socket.
    pub fn handle_gateway(&mut self, message: ToBrowser, now: Timestamp) {
        match message {
            ToBrowser::Welcome(welcome) => self.handle_welcome(welcome, now),
            ToBrowser::Dismissed(Dismissal::Outdated) => self.gateway.is_outdated = true,
            ToBrowser::Dismissed(Dismissal::Revoked) => self.peers.hang_up_all(),
            ToBrowser::Yard(yard) => self.handle_yard(*yard, now),
            ToBrowser::States {
                complete, shared, ..
            } => {
                let is_starting = self.is_starting(now);
                self.note_gateway_states(&shared, complete);
                if let Some(local) = &mut self.local {
                    local.take_from_gateway(shared, complete, now);
                    // What the stored states raised in the moment before this was never real.
                    if complete && is_starting {
                        local.start_from(local.engine.share(), now);
                    }
                }
            }
            ToBrowser::Heartbeat { now: sent, broker } => {
                self.gateway.heartbeat = Some((sent, broker));
                if self.gateway.is_live(now) {
                    self.gateway.last_live = Some(sent);
                    self.outbox.forget_noted();
                }
            }
            ToBrowser::Acted { id, refusal } => {
                self.orders.answered(id, refusal, now);
                if let Some(local) = &mut self.local {
                    local.note_answer(id, now);
                }
                // Or a reload would send the order again.
                self.stored = None;
            }
            ToBrowser::Recorded(ids) => {
                self.outbox.recorded(&ids);
                self.stored = None;
            }
            ToBrowser::Motion { motion, tuning } => self.handle_motion(&motion, tuning, now),
            ToBrowser::CallReceived(by) => self.note_call_received(by),
            ToBrowser::Peers(peers) => self.peers.introduce(peers),
            ToBrowser::Revoked(tablets) => self.peers.revoke(tablets),
            ToBrowser::Signal { from, signal } if self.peers.knows(&from) => {
                self.commands.push(Command::Signal(from, signal));
            }
            _ => {}
        }
    }

    /// The gateway counts as away at once, without waiting for a missed heartbeat.
    pub fn handle_socket_lost(&mut self) {
        (self.gateway.heartbeat, self.gateway.reported) = (None, None);
    }

    /// The engine runs on whatever the answer: a tablet that is shut out still warns, alone.
    pub fn handle_session(&mut self, session: &Session) {
        let enrolled = session
            .tablet
            .as_ref()
            .and_then(|tablet| tablet.loco.clone());
        let carriers = self.carrier.iter().zip(&session.tablet);
        let is_own_person = carriers
            .into_iter()
            .all(|(it, tablet)| tablet.may_be(&it.person));
        self.gateway.access = match enrolled {
            _ if session.sees_any_terminal() => Access::Granted,
            Some(loco) if loco == self.loco && is_own_person => Access::Granted,
            Some(loco) if loco.real().is_none() => Access::NotEnrolled,
            Some(loco) => Access::EnrolledFor(loco),
            None => Access::NotEnrolled,
        };
        if self.gateway.access != Access::Granted {
            self.peers.hang_up_all();
        }
        self.gateway.is_outdated = session.build != self.gateway.build;
    }

    /// Says which locomotive the tablet was last enrolled for. At any other's address it then does
    /// not pass its own position off as that one's, even with no gateway to refuse it.
    pub fn recall_enrolment(&mut self, loco: LocoId) {
        if loco != self.loco {
            self.gateway.access = Access::EnrolledFor(loco);
        }
    }

    /// Whether to reload the page now, for an update. If so, store [`Terminal::memory`] first.
    pub fn may_reload(&mut self, now: Timestamp) -> bool {
        let gateway = &mut self.gateway;
        let is_recent = |busy: Timestamp| now - busy < QUIET_BEFORE_RELOAD;
        gateway.is_outdated
            && !gateway.last_busy.is_some_and(is_recent)
            && is_due(&mut gateway.reloaded, BETWEEN_RELOADS, now)
    }

    pub(super) fn step_update(&mut self, now: Timestamp) {
        let is_on_track = self
            .own_person()
            .zip(self.engine())
            .is_some_and(|(it, engine)| engine.is_on_track(it.id()));
        if is_on_track || self.local.as_ref().is_some_and(is_busy) {
            self.gateway.last_busy = Some(now);
        }
        let gateway = &mut self.gateway;
        if gateway.is_outdated && is_due(&mut gateway.asked_for_update, ASK_FOR_UPDATE_EVERY, now) {
            self.commands.push(Command::Update);
        }
    }

    fn handle_welcome(&mut self, welcome: Welcome, now: Timestamp) {
        self.gateway.access = Access::Granted;
        self.gateway.is_outdated = welcome.build != self.gateway.build;
        self.gateway.is_onlooker = welcome.peer.is_none();
        self.peers.me = welcome.peer;
        if let Some(local) = &mut self.local {
            local.follow_clock(now);
        }
        self.repeat_orders(now);
        self.send_duties();
    }

    fn handle_yard(&mut self, yard: VersionedYard, now: Timestamp) {
        let old = self.local.take();
        self.local = LocalEngine::new(yard, self.loco.clone(), now);
        // Carrying the trains over leaves no gap before the gateway's states arrive.
        if let (Some(mut old), Some(new)) = (old, &mut self.local)
            && old.engine.change_yard(new.engine.yard().clone()).is_ok()
        {
            (new.engine, new.unsent) = (old.engine, old.unsent);
            new.unsent.held.clear();
        }
        if let Some(local) = &mut self.local {
            local.alert_person(self.carrier.as_ref().map(|it| it.person.clone()));
        }
        self.undo = None;
        self.stored = None;
    }
}

fn is_busy(local: &LocalEngine) -> bool {
    let may_be_moving = local.own_train().is_some_and(|train| {
        let locator = train.locator();
        locator.is_moving() || (local.sees(train.loco()) && !locator.is_standing())
    });
    let alerts = local.engine.alerts();
    may_be_moving || alerts.iter().any(|alert| !alert.conflict.kind.is_notice())
}
