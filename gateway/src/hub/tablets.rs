//! Terminals: which are there, how they fare, and who their peers are.

use yardwatch_core::protocol::{Peer, TabletHealth, TabletStatus, ToBrowser};

use super::{Audience, Live};

const MAX_LISTED: usize = 1000;
const MAX_FAULTS: usize = 16;
const MAX_FAULT_BYTES: usize = 100;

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
        }
        self.introduce_peers();
    }

    pub(super) fn tablet_reported(&mut self, peer: &Peer, mut status: TabletStatus) {
        status.faults.retain(|fault| fault.len() <= MAX_FAULT_BYTES);
        status.faults.truncate(MAX_FAULTS);
        status.peers.truncate(MAX_LISTED);
        if let Some(tablet) = self.tablets.get_mut(&peer.tablet) {
            tablet.status = status;
        }
    }

    fn introduce_peers(&mut self) {
        let mut peers: Vec<Peer> = self.browsers.peers().cloned().collect();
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
