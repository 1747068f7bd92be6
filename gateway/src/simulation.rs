//! A simulated shift as real devices would show it: over MQTT in real time, or as a log.

use std::fmt::Write;
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use rumqttc::{AsyncClient, Event, EventLoop, MqttOptions, Packet, QoS};
use serde::Deserialize;
use tokio::sync::mpsc;
use yardwatch_core::conflict::Kind;
use yardwatch_core::sim::{InProcessEngine, Report, STEP, Shift, World};
use yardwatch_core::train::LocoId;
use yardwatch_core::units::Seconds;
use yardwatch_core::yard::Level;

use crate::files::text::{self, MAX_BULK_BYTES};
use crate::messages::log::Line;
use crate::messages::{ROOT, encode};

/// Each way. Messages past it are lost, as they would be from a radio.
const QUEUE: usize = 8192;
const RETRY: Duration = Duration::from_millis(500);

/// The part of an alert message that a driver acts on.
#[derive(Debug, Deserialize)]
struct Heard {
    loco: LocoId,
    other: Option<LocoId>,
    kind: Kind,
    level: Level,
}

/// A connection that the broker has accepted.
pub struct SimulatedDevices {
    client: AsyncClient,
    events: EventLoop,
}

impl SimulatedDevices {
    pub async fn connect(options: MqttOptions) -> Result<Self> {
        let (host, port) = options.broker_address();
        let (client, mut events) = AsyncClient::new(options, QUEUE);
        events.network_options.set_tcp_nodelay(true);
        let refused = || format!("cannot connect to the broker at {host}:{port}");
        events.poll().await.with_context(refused)?;
        subscribe(&client);
        Ok(Self { client, events })
    }

    /// Works `shift` for `length`. Its drivers brake on the warnings that come back. `direct`
    /// gives orders to any trains that the shift does not drive itself.
    pub async fn work(self, mut shift: Shift, length: Seconds, mut direct: impl FnMut(&mut World)) {
        let (alerts, mut heard) = mpsc::channel(QUEUE);
        let listener = tokio::spawn(listen(self.events, self.client.clone(), alerts));
        let mut steps = tokio::time::interval(Duration::from_secs_f64(STEP.0));
        let start = shift.world().now();
        while shift.world().now() - start < length {
            steps.tick().await;
            while let Ok(alert) = heard.try_recv() {
                let world = shift.world_mut();
                world.hear(&alert.loco, alert.kind, alert.other, alert.level);
            }
            direct(shift.world_mut());
            let reports = shift.step();
            for message in reports.iter().filter_map(|report| encode(&report.event)) {
                self.client
                    .try_publish(message.topic, QoS::AtMostOnce, false, message.payload)
                    .ok();
            }
        }
        steps.tick().await;
        listener.abort();
    }
}

fn subscribe(client: &AsyncClient) {
    let alerts = format!("{ROOT}loco/+/alert");
    client.try_subscribe(alerts, QoS::AtMostOnce).ok();
}

async fn listen(mut events: EventLoop, client: AsyncClient, alerts: mpsc::Sender<Heard>) {
    loop {
        match events.poll().await {
            Ok(Event::Incoming(Packet::ConnAck(_))) => subscribe(&client),
            Ok(Event::Incoming(Packet::Publish(publish))) if !publish.retain => {
                if let Ok(alert) = serde_json::from_slice(&publish.payload) {
                    alerts.try_send(alert).ok();
                }
            }
            Ok(_) => {}
            Err(error) => {
                tracing::warn!("the simulated locomotives lost the broker: {error}");
                tokio::time::sleep(RETRY).await;
            }
        }
    }
}

/// Works `shift` for `length` at full speed, under an engine of its own.
pub fn record(mut shift: Shift, length: Seconds) -> impl Iterator<Item = Report> {
    let mut engine = InProcessEngine::new(shift.world().yard().clone());
    let start = shift.world().now();
    let steps = std::iter::from_fn(move || {
        (shift.world().now() - start < length).then(|| {
            let reports = shift.step();
            engine.oversee(shift.world_mut(), reports.clone());
            reports
        })
    });
    steps.flatten()
}

/// Returns the number of lines. It refuses a log that `replay` would find too large.
pub fn write_log(path: &Path, reports: impl Iterator<Item = Report>) -> Result<usize> {
    let (mut log, mut lines) = (String::new(), 0);
    for report in reports {
        writeln!(log, "{}", Line::of_event(report.arrives, &report.event)?)?;
        lines += 1;
        ensure!(
            log.len() as u64 <= MAX_BULK_BYTES,
            "{}: the log would be over {} MiB; simulate fewer minutes or trains",
            path.display(),
            MAX_BULK_BYTES >> 20
        );
    }
    text::write(path, log)?;
    Ok(lines)
}
