//! What the engine's task knows of the other gateways, and tells them.

use std::collections::{BTreeMap, VecDeque};
use std::time::{Duration, Instant};

use tokio::sync::{mpsc, watch};
use yardwatch_core::crossing::CrossingChange;
use yardwatch_core::engine::Event;
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::alarm;
use yardwatch_core::protocol::cluster::GatewayHealth;
use yardwatch_core::protocol::{Peer, Signal, ToBrowser};
use yardwatch_core::units::{Seconds, Timestamp};

use super::browsers::{Audience, BrowserId};
use super::event::HubEvent;
use super::live::Live;
use crate::replication::{Gossip, Order, Presence, Standing, Terminals};

const SILENT: Duration = Duration::from_millis(1500);
/// An election is over by then, and so is a start.
const ALARM_AFTER: Duration = Duration::from_secs(12);
/// Clocks that are nearer than the first need no setting, and one beyond the second is taken to be wrong.
const CLOCK_LEAD: std::ops::Range<Seconds> = Seconds(0.25)..Seconds(60.0);
const MAX_GATEWAYS: usize = 16;

/// An order for the log, and the browser and number to answer.
pub struct Submission {
    pub order: Order,
    pub asker: Option<(BrowserId, u32)>,
}

pub struct Membership {
    address: String,
    standing: watch::Receiver<Standing>,
    /// What does not fit in one of these three is dropped.
    gossip: mpsc::Sender<Gossip>,
    /// Those that have been carried out already.
    pub(super) unlogged: mpsc::Sender<Submission>,
    /// Those that wait for the log.
    pub(super) orders: mpsc::Sender<Submission>,
    others: BTreeMap<String, Other>,
    passed_on: u64,
    last_leader: Instant,
    /// The ids of the latest orders that were carried out.
    pub(super) applied: VecDeque<u64>,
    /// The last seconds' events, to be given again to an engine that is taken from another gateway.
    pub(super) recent: VecDeque<(Timestamp, Event)>,
}

struct Other {
    heard: Instant,
    presence: Presence,
    terminals: Terminals,
    /// Whether its silence has been acted on.
    is_missed: bool,
}

/// Of those that are heard now.
pub struct Others {
    pub has_leader: bool,
    pub needs_state: bool,
    /// One of them could lead, and hears the devices.
    pub has_candidate: bool,
}

impl Membership {
    pub fn new(
        address: String,
        standing: watch::Receiver<Standing>,
        gossip: mpsc::Sender<Gossip>,
        [unlogged, orders]: [mpsc::Sender<Submission>; 2],
    ) -> Self {
        Self {
            address,
            standing,
            gossip,
            unlogged,
            orders,
            others: BTreeMap::new(),
            passed_on: 0,
            last_leader: Instant::now(),
            applied: VecDeque::new(),
            recent: VecDeque::new(),
        }
    }

    pub(super) fn say(&self, gossip: Gossip) {
        self.gossip.try_send(gossip).ok();
    }

    pub(super) fn pass_on(&mut self, topic: &str, payload: &[u8], retained: bool) {
        self.passed_on += 1;
        let (from, payload) = (
            self.address.clone(),
            String::from_utf8_lossy(payload).into(),
        );
        self.say(Gossip::Heard {
            from,
            count: self.passed_on,
            topic: topic.into(),
            payload,
            retained,
        });
    }

    /// A gateway's terminals outlast it for a while, since they are moving to another.
    pub(super) fn terminals(&self) -> impl Iterator<Item = &Terminals> {
        self.others
            .values()
            .filter(|it| it.heard.elapsed() < ALARM_AFTER)
            .map(|it| &it.terminals)
    }

    fn heard(&self) -> impl Iterator<Item = &Presence> {
        self.others
            .values()
            .filter(|it| it.heard.elapsed() < SILENT)
            .map(|it| &it.presence)
    }
}

impl Live {
    pub fn join_cluster(&mut self, membership: Membership) {
        self.cluster = Some(membership);
    }

    pub fn is_in_cluster(&self) -> bool {
        self.cluster.is_some()
    }

    /// Whether it dispatches and commands the crossings, as a gateway that runs alone always does.
    pub fn is_leader(&self) -> bool {
        self.cluster
            .as_ref()
            .is_none_or(|it| it.standing.borrow().is_leader())
    }

    /// Whether it may publish states and commands. On a broker that gateways share, only the leader does.
    pub fn speaks_for_works(&self) -> bool {
        !self.outbox.is_broker_shared() || self.is_leader()
    }

    pub fn others(&self) -> Others {
        let heard = || self.cluster.iter().flat_map(Membership::heard);
        Others {
            has_leader: heard().any(|it| it.health.is_leader),
            needs_state: heard().any(|it| it.needs_state),
            has_candidate: heard().any(|it| it.health.has_broker && it.health.has_quorum),
        }
    }

    pub fn own_crossings(&self) -> Vec<CrossingChange> {
        let own = self
            .engine
            .crossings()
            .filter(|(plan, _)| !plan.is_standalone);
        own.map(|(plan, state)| state.status.change(&plan.id, self.now()))
            .collect()
    }

    /// As the leader commands them. Empty if no leader is heard.
    pub fn leaders_crossings(&self) -> Vec<CrossingChange> {
        self.cluster
            .iter()
            .flat_map(Membership::heard)
            .flat_map(|it| it.crossings.clone())
            .collect()
    }

    /// This one first.
    pub fn gateways(&self) -> Vec<GatewayHealth> {
        let Some(cluster) = &self.cluster else {
            return Vec::new();
        };
        let own = GatewayHealth {
            address: cluster.address.clone(),
            release: env!("CARGO_PKG_VERSION").into(),
            is_heard: true,
            is_leader: self.is_leader(),
            has_quorum: cluster.standing.borrow().has_quorum(),
            has_broker: self.broker_connection().is_some()
                && !self.broadcasts.alarms.contains_key("broker"),
            alarms: self.broadcasts.alarms.keys().cloned().collect(),
        };
        let others = cluster.others.values().map(|it| {
            let (is_heard, health) = (it.heard.elapsed() < SILENT, it.presence.health.clone());
            GatewayHealth {
                is_heard,
                is_leader: is_heard && health.is_leader,
                ..health
            }
        });
        [own].into_iter().chain(others).collect()
    }

    pub(super) fn send_presence(&mut self) {
        if let Some(cluster) = &self.cluster {
            let health = self.gateways().swap_remove(0);
            let crossings = if health.is_leader {
                self.own_crossings()
            } else {
                Vec::new()
            };
            let needs_state = cluster.standing.borrow().needs_state;
            cluster.say(Gossip::Presence(Presence {
                health,
                now: self.now(),
                needs_state,
                passed_on: cluster.passed_on,
                crossings,
            }));
        }
    }

    /// Call it once a second.
    pub(super) fn review_cluster(&mut self) {
        let gateways = self.gateways();
        let Some(cluster) = &mut self.cluster else {
            return;
        };
        let (address, peers) = (
            cluster.address.clone(),
            self.browsers.peers().cloned().collect(),
        );
        let tablets = self
            .tablets
            .values()
            .filter(|it| it.connected)
            .cloned()
            .collect();
        cluster.say(Gossip::Terminals(Terminals {
            address,
            peers,
            tablets,
        }));
        if gateways.iter().any(|it| it.is_leader) && gateways[0].has_quorum {
            cluster.last_leader = Instant::now();
        }
        let trouble = cluster.standing.borrow().trouble.clone();
        let no_quorum = (cluster.last_leader.elapsed() > ALARM_AFTER)
            .then(|| TypedReason::from(alarm::NO_QUORUM).with_details(trouble));
        let newly_silent = cluster
            .others
            .values_mut()
            .filter(|it| it.heard.elapsed() >= SILENT);
        if newly_silent
            .map(|it| std::mem::replace(&mut it.is_missed, true))
            .any(|was_missed| !was_missed)
        {
            self.note_lost_messages();
        }
        let absent = Vec::from_iter(
            gateways
                .iter()
                .filter(|it| !it.is_heard)
                .map(|it| it.address.as_str()),
        );
        let no_standby = match gateways.len() {
            1 => self
                .clock
                .has_run(Seconds(ALARM_AFTER.as_secs_f64()))
                .then(|| alarm::NO_STANDBY.into()),
            _ => (!absent.is_empty())
                .then(|| TypedReason::new(alarm::GATEWAY_SILENT, &[("name", &absent.join(", "))])),
        };
        self.set_alarm("quorum", no_quorum);
        self.set_alarm("standby", no_standby);
    }

    pub fn hear_presence(&mut self, presence: Presence) {
        let lead = presence.now - self.now();
        // One that has waited in a queue says nothing of the present.
        if lead.0 < -SILENT.as_secs_f64() || lead >= CLOCK_LEAD.end {
            return;
        } else if CLOCK_LEAD.contains(&lead) {
            self.clock.advance_to(presence.now);
        }
        let (address, count) = (presence.health.address.clone(), presence.passed_on);
        let Some(others) = self.cluster.as_mut().map(|it| &mut it.others) else {
            return;
        };
        let known = others.remove(&address);
        let is_whole = known
            .as_ref()
            .map_or(count == 0, |it| it.presence.passed_on == count);
        if others.len() < MAX_GATEWAYS {
            let terminals = known.map(|it| it.terminals).unwrap_or_default();
            others.insert(
                address,
                Other {
                    heard: Instant::now(),
                    presence,
                    terminals,
                    is_missed: false,
                },
            );
        }
        if !is_whole {
            self.note_lost_messages();
        }
    }

    /// Notes that the gateway at `from` has passed on its message number `count`.
    pub fn count_passed_on(&mut self, from: &str, count: u64) {
        let other = self.cluster.as_mut().and_then(|it| it.others.get_mut(from));
        if other.is_some_and(|it| std::mem::replace(&mut it.presence.passed_on, count) + 1 != count)
        {
            self.note_lost_messages();
        }
    }

    /// On a shared broker every gateway hears the detectors by itself.
    fn note_lost_messages(&mut self) {
        if !self.outbox.is_broker_shared() {
            self.tell(HubEvent::MessagesLost);
        }
    }

    pub fn hear_terminals(&mut self, terminals: Terminals) {
        if let Some(other) = self
            .cluster
            .as_mut()
            .and_then(|it| it.others.get_mut(&terminals.address))
            && std::mem::replace(&mut other.terminals, terminals).peers != other.terminals.peers
        {
            self.introduce_peers();
        }
    }

    /// To a terminal at any gateway.
    pub(super) fn send_signal(&mut self, from: Peer, to: Peer, signal: Signal) {
        match &self.cluster {
            Some(cluster) if !self.browsers.peers().any(|it| *it == to) => {
                cluster.say(Gossip::Signal { from, to, signal })
            }
            _ => self.send(&Audience::Peer(to), &ToBrowser::Signal { from, signal }),
        }
    }
}
