//! What the gateway's own crossings need beyond the engine.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;
use rumqttc::MqttOptions;
use tokio::task::JoinSet;
use yardwatch_core::crossing::{CrossingChange, DetectorLink, Mode, Status};
use yardwatch_core::engine::{Action, Engine};
use yardwatch_core::units::{Seconds, Timestamp};

use super::will;
use crate::command::Command;
use crate::config::MqttConfig;
use crate::hub::{Extension, Hub, HubEvent, Live};
use crate::messages::{crossing_message, digest_message, reset_message};
use crate::mqtt::outside_broker;

const AUTHOR: &str = "gateway";
/// A stand-alone controller reports every second. A broker takes up to 5 s to send its will.
const SILENT: Seconds = Seconds(2.5);
/// The will of an earlier leader may come after the present leader's command.
const REFRESH: Seconds = Seconds(2.0);

pub struct CrossingPublisher {
    hub: Hub,
    /// The embedded broker dies with the gateway, so only an outside one is left wills.
    outside: Option<MqttOptions>,
    /// `None` until the first tick, and after the yard has changed.
    wills: Option<JoinSet<()>>,
    link: DetectorLink,
    /// The stand-alone controllers that have been told of their crossings.
    told: Vec<String>,
    /// Those whose reports were current at the last tick.
    heard: BTreeSet<String>,
    /// In a cluster, what was last published here and when.
    published: (Vec<(Mode, bool)>, Timestamp),
}

impl CrossingPublisher {
    pub fn new(engine: &Engine, config: &MqttConfig, hub: &Hub) -> Result<Self> {
        let outside = config
            .broker
            .as_ref()
            .map(|url| outside_broker(url, config));
        Ok(Self {
            hub: hub.clone(),
            outside: outside.transpose()?,
            wills: None,
            link: DetectorLink::new(engine.crossings().map(|(_, state)| state), engine.now()),
            told: Vec::new(),
            heard: BTreeSet::new(),
            published: Default::default(),
        })
    }

    /// Each runs on a yard file of its own, which may no longer be the live one.
    fn tell_controllers(&mut self, live: &mut Live) {
        let mut digests: BTreeMap<_, _> = self.told.drain(..).map(|id| (id, None)).collect();
        for (plan, _) in live
            .engine()
            .crossings()
            .filter(|(plan, _)| plan.is_standalone)
        {
            digests.insert(plan.id.clone(), Some(plan.digest(live.engine().yard())));
            self.told.push(plan.id.clone());
        }
        for (crossing, digest) in digests {
            live.publish(digest_message(&crossing, digest));
        }
    }

    /// A controller that sees this said of it, and is alive, publishes its own state again.
    fn close_roads_of_silent_controllers(&mut self, live: &mut Live) {
        let (now, crossings) = (live.now(), live.engine().crossings());
        let current = crossings.filter(|(plan, state)| {
            plan.is_standalone && !state.is_stale(now) && now - state.time <= SILENT
        });
        let before = std::mem::replace(
            &mut self.heard,
            current.map(|(plan, _)| plan.id.clone()).collect(),
        );
        for crossing in before.difference(&self.heard) {
            live.publish_once(crossing_message(&Status::unheard().change(crossing, now)));
        }
    }

    fn leave_wills(&self, live: &Live) -> JoinSet<()> {
        let mut wills = JoinSet::new();
        for change in live.own_crossings() {
            if let Some(options) = self.outside.clone() {
                let (options, hub) = (
                    will::for_crossing(options, &change.crossing),
                    self.hub.clone(),
                );
                wills.spawn(will::hold(options, move || _ = hub.post(publish_states)));
            }
        }
        wills
    }
}

impl Extension for CrossingPublisher {
    fn observe(&mut self, event: &HubEvent, live: &mut Live) {
        let command = match event {
            HubEvent::Command { command, .. } => command,
            HubEvent::Adopted(_) => {
                self.wills = None;
                return restart_counts(live);
            }
            HubEvent::MessagesLost => return restart_counts(live),
            _ => return,
        };
        match &**command {
            Command::Action(Action::ResetCrossing { crossing }) => {
                live.publish(reset_message(crossing, live.now()));
            }
            Command::Yard(_) => self.wills = None,
            _ => {}
        }
    }

    fn tick(&mut self, live: &mut Live) {
        if self.link.has_lost_counts(live.broker_connection()) {
            restart_counts(live);
        }
        self.close_roads_of_silent_controllers(live);
        if !live.is_leader() {
            // The broker sends the wills as their connections end.
            self.wills = None;
        } else if self.wills.is_none() {
            self.wills = Some(self.leave_wills(live));
            publish_states(live);
            self.tell_controllers(live);
        }
        if live.is_in_cluster() {
            let states = Vec::from_iter(commanded(live).iter().map(|it| (it.mode, it.warning)));
            if states != self.published.0 || live.now() - self.published.1 >= REFRESH {
                self.published = (states, live.now());
                publish_states(live);
            }
        }
    }
}

fn restart_counts(live: &mut Live) {
    if !live.own_crossings().is_empty() {
        live.execute(Command::Action(Action::RestartCrossings), Some(AUTHOR))
            .ok();
    }
}

/// A gateway that does not lead passes the leader's commands on to its own broker, and with no leader warns.
fn commanded(live: &Live) -> Vec<CrossingChange> {
    let leaders = if live.is_leader() {
        live.own_crossings()
    } else {
        live.leaders_crossings()
    };
    let command = |own: CrossingChange| {
        let theirs = leaders
            .iter()
            .find(|it| it.crossing == own.crossing)
            .cloned();
        theirs.unwrap_or_else(|| Status::unheard().change(&own.crossing, own.time))
    };
    live.own_crossings().into_iter().map(command).collect()
}

fn publish_states(live: &mut Live) {
    for change in commanded(live) {
        live.publish(crossing_message(&change));
    }
}
