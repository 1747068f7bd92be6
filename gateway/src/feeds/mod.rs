//! Receivers that do not speak MQTT: raw NMEA that a router forwards, and gpsd.
//!
//! They show no credentials, so each is named in the configuration and speaks for one locomotive.

mod gpsd;
mod nmea;

use std::collections::BTreeMap;
use std::net::SocketAddr;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use anyhow::Result;
use bytes::Bytes;
use tokio::task::JoinSet;
use yardwatch_core::train::LocoId;

use crate::config::Config;
use crate::hub::Hub;
use crate::messages::{Topic, source_of};
use crate::mqtt::{Incoming, Origin};
use crate::rate::RateLimit;

/// Returns where each locomotive's NMEA is taken.
pub async fn start(
    config: &Config,
    hub: &Hub,
    services: &mut JoinSet<()>,
) -> Result<BTreeMap<LocoId, SocketAddr>> {
    let feed = |loco: &LocoId| Feed {
        hub: hub.clone(),
        topic: Topic::Fix(loco.as_str()).to_string(),
        limit: Arc::new(RateLimit::per_second(config.mqtt.messages_per_second).into()),
    };
    let mut addresses = BTreeMap::new();
    for port in &config.nmea {
        addresses.insert(
            port.loco.clone(),
            nmea::start(port, feed(&port.loco), services).await?,
        );
    }
    for daemon in &config.gpsd {
        services.spawn(gpsd::follow(daemon.address.clone(), feed(&daemon.loco)));
    }
    Ok(addresses)
}

/// Gives the engine one locomotive's messages, as if they had come on its topic.
#[derive(Clone)]
struct Feed {
    hub: Hub,
    topic: String,
    limit: Arc<Mutex<RateLimit>>,
}

impl Feed {
    async fn send(&self, via: &str, text: String) {
        if let Some(shed) = self.admit("messages") {
            let origin = Origin::new(via.into(), text.as_bytes());
            let message = Incoming::by(origin, self.topic.clone(), Bytes::from(text));
            self.hub
                .messages()
                .send(Incoming { shed, ..message })
                .await
                .ok();
        }
    }

    /// The control room shows it beside the locomotive.
    fn complain(&self, reason: String) {
        if self.admit("complaints").is_some() {
            let source = source_of(&self.topic).to_owned();
            self.hub.post(move |live| live.reject(&source, &reason));
        }
    }

    fn admit(&self, kind: &str) -> Option<u64> {
        self.limit
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .admit(kind, Instant::now())
    }
}
