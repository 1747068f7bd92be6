//! The other terminals: whom to call, and what each may be believed about.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::is_due;
use crate::locate::{Parked, Person, Train};
use crate::protocol::Peer;
use crate::train::LocoId;
use crate::units::{Seconds, Timestamp};

/// Past this many, a terminal is known only through the gateway.
const MAX_PEERS: usize = 64;
/// A beacon that is further than this from the present is not believed, nor a peer that is silent
/// for longer.
const MAX_AGE: Seconds = Seconds(2.0);
/// Beacons go out this often, and sooner when there is news of the train.
const BEACON_EVERY: Seconds = Seconds(0.5);
const MIN_BEACON_INTERVAL: Seconds = Seconds(0.1);
/// The waits before calling a silent peer again. Some networks let no call through at all.
const FIRST_WAIT: Seconds = Seconds(5.0);
const LONGEST_WAIT: Seconds = Seconds(60.0);

/// All that a terminal tells its peers. Each one says everything, so losing one costs nothing.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Beacon {
    /// Positions mean nothing on any other yard.
    pub yard_version: String,
    /// By the gateway's clock, as the sender knows it.
    pub sent: Timestamp,
    /// The sender's own train; `None` until it knows of it.
    pub train: Option<Train>,
    /// Cars that it has uncoupled with no gateway to tell, by name.
    pub left_behind: Vec<(String, Parked)>,
    /// When its driver called an emergency stop, for as long as the call stands.
    pub emergency: Option<Timestamp>,
    /// Whoever carries the sender.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub person: Option<Person>,
}

impl Beacon {
    /// The longest beacon that a terminal reads.
    pub const MAX_BYTES: usize = 64 * 1024;
}

/// What to do with the data channel to one peer.
#[derive(Debug, Clone, PartialEq)]
pub enum Dial {
    /// Offer a data channel, in place of any that there is.
    Call(Peer),
    /// Close the channel.
    HangUp(Peer),
}

#[derive(Debug, Default)]
pub(super) struct Peers {
    /// None until the gateway has identified this terminal.
    pub me: Option<Peer>,
    lines: BTreeMap<Peer, PeerConnection>,
    revoked: Vec<String>,
    hung_up: Vec<Peer>,
    beacon_sent: Option<Timestamp>,
    /// When the train in the last beacon had been heard.
    beacon_news: Option<Timestamp>,
}

#[derive(Debug, Default)]
struct PeerConnection {
    /// Whether the gateway can reach it, and so pass on a call.
    is_listed: bool,
    /// The time on its newest beacon.
    heard: Option<Timestamp>,
    /// When it was last called or heard, and how long to leave it after that.
    patience: Option<(Timestamp, Seconds)>,
    emergency: Option<Timestamp>,
}

impl PeerConnection {
    fn is_live(&self, now: Timestamp) -> bool {
        self.heard.is_some_and(|sent| (now - sent).abs() <= MAX_AGE)
    }

    fn is_overdue(&self, now: Timestamp) -> bool {
        self.patience
            .is_none_or(|(since, wait)| (now - since).abs() >= wait)
    }
}

impl Peers {
    /// Only the gateway makes a terminal a peer, and only it says which locomotive that is.
    pub fn introduce(&mut self, listed: Vec<Peer>) {
        for line in self.lines.values_mut() {
            line.is_listed = false;
        }
        for peer in listed {
            let fits = self.lines.len() < MAX_PEERS || self.lines.contains_key(&peer);
            if fits && !self.revoked.contains(&peer.tablet) {
                self.lines.entry(peer).or_default().is_listed = true;
            }
        }
    }

    pub fn revoke(&mut self, tablets: Vec<String>) {
        self.hang_up(|peer, _| tablets.contains(&peer.tablet));
        self.revoked = tablets;
    }

    pub fn hang_up_all(&mut self) {
        self.hang_up(|_, _| true);
    }

    pub fn knows(&self, peer: &Peer) -> bool {
        self.lines.contains_key(peer)
    }

    /// Whether to believe a beacon: it is fresh, new, and about its sender's own locomotive and person.
    pub fn hear(&mut self, peer: &Peer, beacon: &Beacon, now: Timestamp) -> bool {
        let Some(line) = self.lines.get_mut(peer) else {
            return false;
        };
        let is_fresh = (now - beacon.sent).abs() <= MAX_AGE;
        let is_new = !line.is_live(now) || line.heard < Some(beacon.sent);
        // The name counts too: cars are stored under it, and older beacons have no `left_by`.
        let is_own_group = |(name, cars): &(String, Parked)| {
            name.split_once('/')
                .is_some_and(|(loco, _)| loco == peer.loco.as_str())
                && cars.left_by().is_none_or(|loco| *loco == peer.loco)
        };
        let is_own = beacon.train.iter().all(|train| *train.loco() == peer.loco)
            && beacon.left_behind.iter().all(is_own_group)
            && beacon
                .person
                .iter()
                .all(|it| Some(it.id()) == peer.person.as_ref());
        let is_believed = is_fresh && is_new && is_own;
        if is_believed {
            line.heard = Some(beacon.sent);
            line.patience = Some((now, FIRST_WAIT));
        }
        is_believed
    }

    /// `news` is when its train or its person was last heard.
    pub fn is_beacon_due(&mut self, news: Option<Timestamp>, now: Timestamp) -> bool {
        let period = if news == self.beacon_news {
            BEACON_EVERY
        } else {
            MIN_BEACON_INTERVAL
        };
        let is_due = !self.lines.is_empty() && is_due(&mut self.beacon_sent, period, now);
        if is_due {
            self.beacon_news = news;
        }
        is_due
    }

    pub fn hurry_beacon(&mut self) {
        self.beacon_sent = None;
    }

    /// True only the first time, since beacons repeat a call.
    pub fn is_new_call(&mut self, peer: &Peer, called: Timestamp) -> bool {
        let line = self.lines.get_mut(peer);
        line.is_some_and(|line| line.emergency.replace(called) != Some(called))
    }

    /// The locomotives whose terminals are being heard.
    pub fn live(&self, now: Timestamp) -> impl Iterator<Item = &LocoId> {
        let live = self.lines.iter().filter(move |(_, line)| line.is_live(now));
        live.map(|(peer, _)| &peer.loco)
    }

    /// A silent channel is kept while the gateway is away: it may come back, and no new one can.
    pub fn dial(&mut self, has_gateway: bool, now: Timestamp) -> Vec<Dial> {
        let mut calls = Vec::new();
        if has_gateway {
            self.hang_up(|_, line| !line.is_listed && line.is_overdue(now));
            // Of any two, the lesser calls, so that calls never cross.
            let is_ours = |peer: &Peer| self.me.as_ref().is_some_and(|me| me < peer);
            for (peer, line) in &mut self.lines {
                if is_ours(peer) && line.is_overdue(now) {
                    let wait = line.patience.map_or(FIRST_WAIT, |(_, wait)| wait * 2.0);
                    line.patience = Some((now, wait.min(LONGEST_WAIT)));
                    calls.push(Dial::Call(peer.clone()));
                }
            }
        }
        self.hung_up
            .drain(..)
            .map(Dial::HangUp)
            .chain(calls)
            .collect()
    }

    fn hang_up(&mut self, is_over: impl Fn(&Peer, &PeerConnection) -> bool) {
        let ended = self.lines.extract_if(.., |peer, line| is_over(peer, line));
        self.hung_up.extend(ended.map(|(peer, _)| peer));
    }
}
