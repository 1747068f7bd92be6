//! Terminals: which are there, how they fare, and who their peers are.

use yardwatch_core::protocol::journal::{DutyRecord, TabletRecord};
use yardwatch_core::protocol::{CallReceipt, Duty, Peer, TabletHealth, TabletStatus, ToBrowser};
use yardwatch_core::units::Seconds;

use super::{Audience, HubEvent, Live};
use crate::command::Command;

const MAX_LISTED: usize = 1000;
const MAX_FAULTS: usize = 16;
const MAX_FAULT_BYTES: usize = 100;
const CLOCKS_AGREE_WITHIN: Seconds = Seconds(5.0);

impl Live {
    /// Tells every terminal, now and on joining, which tablets not to believe.
    pub fn set_revoked(&mut self, revoked: Vec<String>) {
        self.tablets.retain(|name, _| !revoked.contains(name));
        self.announce("revoked", Audience::Terminals, &ToBrowser::Revoked(revoked));
    }

    pub(super) fn tablet_joined(&mut self, peer: &Peer, outdated: bool) {
        if self.tablets.len() >= MAX_LISTED {
            self.tablets.retain(|_, tablet| tablet.connected);
        }
        let health = TabletHealth {
            tablet: peer.tablet.clone(),
            loco: peer.loco.clone(),
            person: peer.person.clone(),
            connected: true,
            since: self.now(),
            outdated,
            status: TabletStatus::default(),
        };
        self.tablets.insert(peer.tablet.clone(), health);
        self.introduce_peers();
    }

    pub(super) fn tablet_left(&mut self, peer: &Peer) {
        let has_another_page = self
            .browsers
            .peers()
            .any(|other| other.tablet == peer.tablet);
        let now = self.now();
        if !has_another_page && let Some(tablet) = self.tablets.get_mut(&peer.tablet) {
            tablet.connected = false;
            tablet.since = now;
            let record = record(tablet);
            self.tell(record);
        }
        self.introduce_peers();
    }

    pub(super) fn tablet_reported(&mut self, peer: &Peer, mut status: TabletStatus) {
        status.faults.retain(|fault| fault.len() <= MAX_FAULT_BYTES);
        status.faults.truncate(MAX_FAULTS);
        status.peers.truncate(MAX_LISTED);
        if let Some(tablet) = self.tablets.get_mut(&peer.tablet) {
            let is_news =
                (tablet.status.link, &tablet.status.faults) != (status.link, &status.faults);
            tablet.status = status;
            if is_news {
                let record = record(tablet);
                self.tell(record);
            }
        }
    }

    /// A tablet sends its latest duties at every connection, so most are known already.
    pub(super) fn take_duties(&mut self, peer: &Peer, duties: Vec<Duty>) {
        for Duty { driver, since } in duties {
            let duty = Duty::new(driver.as_deref().unwrap_or_default(), since);
            let is_new = match self.duties.get(&peer.loco) {
                Some(last) => last.since < since && last.driver != duty.driver,
                None => duty.driver.is_some() && self.duties.len() < MAX_LISTED,
            };
            if is_new && since - self.now() < CLOCKS_AGREE_WITHIN {
                let loco = peer.loco.clone();
                self.give(Command::Duty(DutyRecord { loco, duty }), Some(&peer.tablet));
            }
        }
    }

    /// An older app would hang up on the message.
    pub(super) fn pass_on_receipt(
        &mut self,
        from: &Peer,
        CallReceipt { caller, person }: CallReceipt,
    ) {
        let is_outdated =
            |it: &TabletHealth| caller.real() == Some(&it.loco) && it.connected && it.outdated;
        if !self.tablets.values().any(is_outdated) {
            self.send(
                &person.map_or(Audience::Loco(caller), Audience::Person),
                &ToBrowser::CallReceived(from.loco.clone()),
            );
        }
    }

    pub(super) fn introduce_peers(&mut self) {
        let mut peers: Vec<Peer> = self.browsers.peers().cloned().collect();
        peers.extend(
            self.cluster
                .iter()
                .flat_map(|it| it.terminals())
                .flat_map(|it| it.peers.clone()),
        );
        // A terminal that has reconnected is here twice until its old socket times out.
        peers.sort();
        peers.dedup();
        for peer in &peers {
            let others = peers
                .iter()
                .filter(|other| *other != peer)
                .cloned()
                .collect();
            self.send(&Audience::Peer(peer.clone()), &ToBrowser::Peers(others));
        }
    }
}

fn record(tablet: &TabletHealth) -> HubEvent {
    HubEvent::Tablet(TabletRecord {
        tablet: tablet.tablet.clone(),
        loco: tablet.loco.clone(),
        connected: tablet.connected,
        faults: tablet.status.faults.clone(),
    })
}
