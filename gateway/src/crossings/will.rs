//! A controller that dies must read as warning, so each has a connection with a last will.

use std::time::Duration;

use rumqttc::{AsyncClient, Event, LastWill, MqttOptions, Packet, QoS};
use yardwatch_core::crossing::{CrossingChange, Mode};

use crate::clock::wall_clock;
use crate::messages::crossing_message;

/// A broker gives a silent client up after one and a half of these.
const KEEP_ALIVE: Duration = Duration::from_secs(2);
pub(super) const RETRY: Duration = Duration::from_millis(500);

/// The client id is the crossing's, so that a broker sends a dead controller's will before it
/// lets the next one in, and not on top of that one's state.
pub(super) fn for_crossing(mut options: MqttOptions, crossing: &str) -> MqttOptions {
    let last = crossing_message(&CrossingChange {
        time: wall_clock(),
        crossing: crossing.into(),
        mode: Mode::Failure,
        warning: true,
    });
    options
        .set_client_id(format!("yardwatch-crossing-{crossing}"))
        .set_keep_alive(KEEP_ALIVE)
        .set_last_will(LastWill::new(
            last.topic,
            last.payload,
            QoS::AtLeastOnce,
            true,
        ));
    options
}

/// Keeps a will with the broker for ever. Each new connection may follow the will's having been
/// sent, so it calls `connected`.
pub(super) async fn hold(options: MqttOptions, connected: impl Fn()) {
    let (_client, mut events) = AsyncClient::new(options, 1);
    loop {
        match events.poll().await {
            Ok(Event::Incoming(Packet::ConnAck(_))) => connected(),
            Ok(_) => {}
            Err(_) => tokio::time::sleep(RETRY).await,
        }
    }
}
