//! What browsers ask of the engine's task, and whether they may.

use axum::extract::ws::Utf8Bytes;
use tokio::sync::mpsc;
use yardwatch_core::engine::{Action, Event};
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::refusal::{MAY_NOT_ORDER, MOVING};
use yardwatch_core::language::messages::request;
use yardwatch_core::locate::{Fix, Train};
use yardwatch_core::protocol::{
    Dismissal, Duty, Hello, Identity, MAX_OFFLINE_BATCH, Peer, Role, ToBrowser, ToGateway, VERSION,
    Welcome,
};
use yardwatch_core::train::LocoId;

use super::{Audience, BrowserId, HubEvent, Live, Receipt, Submission};
use crate::command::Command;
use crate::messages;
use crate::mqtt::{Incoming, Origin};
use crate::replication::Order;

impl Live {
    /// Lets a browser in, and queues everything that it needs to start. `build` is that of the app
    /// that the gateway serves.
    pub(crate) fn join(
        &mut self,
        identity: Identity,
        hello: Hello,
        build: &str,
    ) -> Result<(BrowserId, mpsc::Receiver<Utf8Bytes>), Dismissal> {
        // A terminal with no locomotive is a phone, and has to be somebody's.
        let is_own = |loco: &LocoId| match &hello.person {
            Some(person) => identity.speaks_for(loco) && identity.may_be(person),
            None => identity.speaks_for(loco) && loco.real().is_some(),
        };
        let own_loco = hello.loco.clone().filter(is_own);
        if own_loco.is_none() && !identity.sees_control_room() {
            return Err(Dismissal::Forbidden);
        }
        let peer = own_loco.map(|loco| Peer {
            tablet: match identity.role {
                Role::Demo => format!(
                    "demo-{}",
                    hello
                        .person
                        .as_ref()
                        .map_or(loco.as_str(), |it| it.as_str())
                ),
                _ => identity.name.clone(),
            },
            page: hello.page,
            loco,
            person: hello.person,
        });
        // States that are still waiting are older than the whole that the newcomer is given.
        self.send_batch();
        let opened = self.browsers.open(
            identity.clone(),
            hello.loco,
            peer.clone(),
            hello.build != build,
        );
        let (id, frames) = opened.ok_or(Dismissal::Busy)?;
        tracing::debug!(browser = identity.name, "a browser joined");

        let newcomer = Audience::Browser(id);
        let welcome = Welcome {
            protocol: VERSION,
            build: build.into(),
            yard_version: self.yard_version().into(),
            now: self.now(),
            identity,
            peer: peer.clone(),
        };
        self.send(&newcomer, &ToBrowser::Welcome(welcome));
        self.send_everything(&newcomer, hello.yard_version.as_deref());
        self.repeat_announcements(id);
        if let Some(peer) = &peer {
            self.tablet_joined(peer, hello.build != build);
        }
        Ok((id, frames))
    }

    pub(crate) fn leave(&mut self, id: BrowserId) {
        if let Some(peer) = self.browsers.close(id).and_then(|browser| browser.peer) {
            self.tablet_left(&peer);
        }
    }

    pub(crate) fn request(&mut self, id: BrowserId, request: serde_json::Result<ToGateway>) {
        let Some(browser) = self.browsers.get(id) else {
            return;
        };
        let (identity, peer) = (browser.identity.clone(), browser.peer.clone());
        let source = format!("browser/{}", identity.name);
        let request = match request {
            Ok(request) => request,
            Err(error) => return self.reject(&source, &format!("bad JSON: {error}")),
        };
        let acknowledge = |live: &mut Self, command, peer: Option<Peer>| {
            let order = Order::new(command, Some(identity.name.clone()), live.now());
            // A tablet judges for itself, so it may have an alert a moment longer than we do.
            live.carry_out_first(
                Order {
                    is_from_terminal: peer.is_some(),
                    ..order
                },
                None,
            )
            .ok();
        };
        match (request, peer) {
            (ToGateway::Act { id: asked, action }, _) => self.order(id, &identity, asked, action),
            (ToGateway::Acknowledge(alert), peer) if identity.may_acknowledge(&alert.loco) => {
                acknowledge(self, Command::Acknowledgement(alert), peer)
            }
            (ToGateway::AcknowledgeSubject(alert), peer)
                if identity.may_acknowledge(&alert.loco) =>
            {
                acknowledge(self, Command::SubjectAcknowledgement(alert), peer)
            }
            (ToGateway::Duties(duties), Some(peer))
                if duties.len() <= Duty::MAX_KEPT && peer.loco.real().is_some() =>
            {
                self.take_duties(&peer, duties)
            }
            (ToGateway::Fix(fix), Some(peer)) => self.take_fix(peer, fix),
            (ToGateway::CallReceipt(receipt), Some(peer)) => self.pass_on_receipt(&peer, receipt),
            (ToGateway::Status(status), Some(peer)) => self.tablet_reported(&peer, status),
            (ToGateway::Signal { to, signal }, Some(from)) => self.send_signal(from, to, signal),
            (ToGateway::Offline(records), Some(from))
                if records.len() <= MAX_OFFLINE_BATCH
                    && records
                        .iter()
                        .all(|record| *record.entry.loco() == from.loco) =>
            {
                let ids = records.iter().map(|record| record.id).collect();
                self.tell(HubEvent::Offline { from, records });
                self.reply_when_recorded(id, ToBrowser::Recorded(ids));
            }
            _ => self.reject(&source, "it has no right to make that request"),
        }
    }

    /// It goes the way of a device's message, so that the journal and its exports have it too.
    fn take_fix(&mut self, peer: Peer, fix: Fix) {
        let event = match peer.person {
            Some(person) => Event::PersonFix {
                person,
                fix,
                retained: false,
            },
            None if self.may_stand_in(&peer) => Event::TabletFix {
                loco: peer.loco,
                fix,
            },
            None => return,
        };
        if let Some(message) = messages::encode(&event) {
            let origin = Origin::new(peer.tablet, message.payload.as_bytes());
            self.receive(Incoming::by(origin, message.topic, message.payload.into()));
        }
    }

    /// Two tablets in one cab have different errors, so the first is heard for as long as it reports.
    fn may_stand_in(&mut self, peer: &Peer) -> bool {
        let (now, last) = (self.now(), self.stand_ins.get(&peer.loco));
        let is_free = last
            .is_none_or(|(tablet, heard)| *tablet == peer.tablet || now - *heard > Train::OVERDUE);
        let may = is_free && self.engine().needs_tablet(&peer.loco);
        if may {
            self.stand_ins
                .insert(peer.loco.clone(), (peer.tablet.clone(), now));
        }
        may
    }

    /// An order takes effect at once, but is answered only when it is on the disk: a tablet gives
    /// it again to a gateway that restarts before then.
    fn order(&mut self, browser: BrowserId, identity: &Identity, id: u32, action: Action) {
        let is_moving = |loco| {
            self.engine()
                .train(loco)
                .is_some_and(|train| train.locator().is_moving())
        };
        let reason = match &action {
            _ if !identity.may_order(&action) => {
                Some(TypedReason::new(MAY_NOT_ORDER, &[("name", &identity.name)]))
            }
            // A driver's answer is about a stand, and the network may have held it up.
            Action::SetTrack { loco, .. } if identity.speaks_for(loco) && is_moving(loco) => {
                Some(TypedReason::new(MOVING, &[("loco", loco)]))
            }
            _ => self.engine().check_order(&action).err(),
        };
        if reason.is_some() {
            return self.answer(browser, id, reason);
        }
        // What a driver has seen holds whether or not the log can be reached.
        let is_report = matches!(action, Action::ReportCars { .. } | Action::SetTrack { .. });
        let (order, asker) = (
            Order::new(
                Command::Action(action),
                Some(identity.name.clone()),
                self.now(),
            ),
            Some((browser, id)),
        );
        let waits_for_log = self.is_in_cluster() && !order.is_urgent();
        match &self.cluster {
            Some(cluster) if waits_for_log && !is_report => {
                if cluster
                    .orders
                    .try_send(Submission { order, asker })
                    .is_err()
                {
                    self.answer(browser, id, Some(request::NO_QUORUM.into()));
                }
            }
            _ => match self.carry_out_first(order, asker.filter(|_| waits_for_log)) {
                Ok(()) if waits_for_log => {}
                outcome => self.answer(browser, id, outcome.err().map(|refusal| (&refusal).into())),
            },
        }
    }

    /// Answers an order of a browser's, with the reason if it was refused.
    pub fn answer(&mut self, browser: BrowserId, id: u32, reason: Option<TypedReason>) {
        let refusal = reason.as_ref().map(ToString::to_string);
        let answer = ToBrowser::Acted { id, refusal };
        match reason {
            Some(reason) => self.send_explained(&Audience::Browser(browser), &answer, &[reason]),
            None => self.reply_when_recorded(browser, answer),
        }
    }

    fn reply_when_recorded(&mut self, browser: BrowserId, message: ToBrowser) {
        self.tell(HubEvent::PendingReply(Receipt { browser, message }));
    }
}
