//! What the gateway's own crossings need beyond the engine.

use anyhow::Result;
use rumqttc::MqttOptions;
use tokio::task::JoinSet;
use yardwatch_core::crossing::CrossingChange;
use yardwatch_core::engine::{Action, Engine};

use super::will;
use crate::hub::{Extension, Happening, Hub, Live};
use crate::messages::{crossing_message, reset_message};
use crate::mqtt::outside_broker;
use crate::server::MqttConfig;

const AUTHOR: &str = "gateway";

pub struct Keeper {
    hub: Hub,
    /// The embedded broker dies with the gateway, so only an outside one is left wills.
    outside: Option<MqttOptions>,
    /// `None` until the first tick, and after the yard has changed.
    wills: Option<JoinSet<()>>,
    /// The connection to the broker over which the detectors were last heard.
    connection: Option<u64>,
    /// The engine comes from an earlier run, and trains may have passed since.
    is_resumed: bool,
    /// Only a first start takes the track to be empty, however long its broker takes to come.
    has_counted: bool,
}

impl Keeper {
    pub fn new(engine: &Engine, config: &MqttConfig, hub: &Hub) -> Result<Self> {
        let outside = config
            .broker
            .as_ref()
            .map(|url| outside_broker(url, config));
        Ok(Self {
            hub: hub.clone(),
            outside: outside.transpose()?,
            wills: None,
            connection: None,
            has_counted: false,
            is_resumed: engine
                .crossings()
                .any(|(_, state)| state.counted_from < engine.now()),
        })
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

impl Extension for Keeper {
    fn observe(&mut self, happening: &Happening, live: &mut Live) {
        match happening {
            Happening::Action {
                action: Action::ResetCrossing { crossing },
                ..
            } => live.publish(reset_message(crossing, live.now())),
            Happening::Yard(_) => self.wills = None,
            _ => {}
        }
    }

    fn tick(&mut self, live: &mut Live) {
        let connection = live.broker_connection();
        let has_changed = std::mem::replace(&mut self.connection, connection) != connection;
        let has_gap = std::mem::take(&mut self.is_resumed) || has_changed && self.has_counted;
        self.has_counted |= has_gap || connection.is_some();
        if has_gap && !own_states(live).is_empty() {
            live.act(Action::RestartCrossings, AUTHOR).ok();
        }
        if self.wills.is_none() {
            self.wills = Some(self.leave_wills(live));
            publish_states(live);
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
