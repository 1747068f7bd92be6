//! What the gateway's own crossings need beyond the engine.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;
use rumqttc::MqttOptions;
use tokio::task::JoinSet;
use yardwatch_core::crossing::{CrossingChange, DetectorLink, Status};
use yardwatch_core::engine::{Action, Engine};
use yardwatch_core::units::Seconds;

use super::will;
use crate::command::Command;
use crate::config::MqttConfig;
use crate::hub::{Extension, Hub, HubEvent, Live};
use crate::messages::{crossing_message, digest_message, reset_message};
use crate::mqtt::outside_broker;

const AUTHOR: &str = "gateway";
/// A stand-alone controller reports every second. A broker takes up to 5 s to send its will.
const SILENT: Seconds = Seconds(2.5);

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
        for change in own_states(live) {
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
        let HubEvent::Command { command, .. } = event else {
            return;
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
        if self.link.has_lost_counts(live.broker_connection()) && !own_states(live).is_empty() {
            live.execute(Command::Action(Action::RestartCrossings), Some(AUTHOR))
                .ok();
        }
        self.close_roads_of_silent_controllers(live);
        if self.wills.is_none() {
            self.wills = Some(self.leave_wills(live));
            publish_states(live);
            self.tell_controllers(live);
        }
    }
}

fn own_states(live: &Live) -> Vec<CrossingChange> {
    let own = live
        .engine()
        .crossings()
        .filter(|(plan, _)| !plan.is_standalone);
    own.map(|(plan, state)| state.status.change(&plan.id, live.now()))
        .collect()
}

fn publish_states(live: &mut Live) {
    for change in own_states(live) {
        live.publish(crossing_message(&change));
    }
}
