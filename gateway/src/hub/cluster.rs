//! What the engine's task makes of the other gateways, and tells them.

use std::time::Instant;

use yardwatch_core::crossing::CrossingChange;
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::alarm;
use yardwatch_core::protocol::cluster::GatewayHealth;
use yardwatch_core::protocol::{Peer, Signal, ToBrowser};
use yardwatch_core::units::Seconds;

use super::browsers::Audience;
use super::event::HubEvent;
use super::live::Live;
use super::membership::{ALARM_AFTER, Membership, Other, SILENT};
use crate::replication::{Gossip, Presence, Terminals};

/// Clocks that are nearer than the first need no setting, and one beyond the second is taken to be wrong.
const CLOCK_LEAD: std::ops::Range<Seconds> = Seconds(0.25)..Seconds(60.0);
const MAX_GATEWAYS: usize = 16;

/// Of those that are heard now.
pub struct Others {
    pub has_leader: bool,
    pub needs_state: bool,
    /// One of them could lead, and hears the devices.
    pub has_candidate: bool,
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
