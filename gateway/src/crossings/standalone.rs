//! One crossing's controller as a process of its own.

use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, ensure};
use rumqttc::{
    AsyncClient, EventLoop, MqttOptions, Packet, Publish, QoS, SubscribeFilter, SubscribeReasonCode,
};
use tokio::sync::mpsc;
use yardwatch_core::crossing::{CrossingChange, CrossingEvent, Mode, Plan, Report, Station};
use yardwatch_core::engine::Event;
use yardwatch_core::units::{Seconds, Timestamp};

use super::will;
use crate::clock::wall_clock;
use crate::messages::{
    Decoder, Message, Topic, crossing_message, digest_topic, encode, read_digest, reset_topic,
    state_topic,
};

const TICK: Duration = Duration::from_millis(100);
/// Each way. When the inbound one is full the socket is not read; when the outbound one is, the
/// message is sent again later.
const QUEUE: usize = 1024;
/// An oversized message costs the connection, so the limit is far above any that is decoded.
const MAX_PACKET_BYTES: usize = 1024 * 1024;
const COMPLAIN_EVERY: Seconds = Seconds(10.0);

/// Runs until the broker refuses the subscriptions. `is_clear` is someone's word that no train is
/// between the detectors now. `show` is given each change. `digest` is that of the plan.
pub async fn stand_alone(
    (plan, digest): (Plan, u32),
    options: MqttOptions,
    is_clear: bool,
    show: impl Fn(&CrossingChange),
) -> Result<()> {
    let mut options = will::for_crossing(options, &plan.id);
    options.set_max_packet_size(MAX_PACKET_BYTES, MAX_PACKET_BYTES);
    let (client, events) = AsyncClient::new(options, QUEUE);
    let (sender, mut packets) = mpsc::channel(QUEUE);
    tokio::spawn(listen(events, sender));
    let (start, started) = (wall_clock(), Instant::now());
    let mut controller = StandaloneController {
        station: Station::new(plan, new_run()?, start),
        client,
        decoder: Decoder::default(),
        digest,
        is_outdated: false,
        is_clear,
        is_subscribed: false,
        published: None,
        complained: Timestamp::default(),
    };
    let mut ticks = tokio::time::interval(TICK);
    let mut shown = None;
    loop {
        let packet = tokio::select! {
            packet = packets.recv() => Some(packet.context("the MQTT client stopped")?),
            _ = ticks.tick() => None,
        };
        let now = start + Seconds(started.elapsed().as_secs_f64());
        if let Some(packet) = packet {
            controller.handle(packet, now)?;
        }
        let change = controller.work(now);
        if shown.replace((change.mode, change.warning)) != Some((change.mode, change.warning)) {
            show(&change);
        }
    }
}

async fn listen(mut events: EventLoop, packets: mpsc::Sender<Result<Packet>>) {
    events.network_options.set_tcp_nodelay(true);
    loop {
        let packet = match events.poll().await {
            Ok(rumqttc::Event::Incoming(packet)) => Ok(packet),
            Ok(rumqttc::Event::Outgoing(_)) => continue,
            Err(error) => Err(error.into()),
        };
        let is_lost = packet.is_err();
        if packets.send(packet).await.is_err() {
            return;
        }
        if is_lost {
            tokio::time::sleep(will::RETRY).await;
        }
    }
}

struct StandaloneController {
    station: Station,
    client: AsyncClient,
    decoder: Decoder,
    digest: u32,
    /// Whether the live yard describes the crossing otherwise, so that its counts may mean nothing.
    is_outdated: bool,
    /// It holds for the first connection only, and only if that is made at the first try.
    is_clear: bool,
    is_subscribed: bool,
    published: Option<CrossingChange>,
    complained: Timestamp,
}

impl StandaloneController {
    fn handle(&mut self, packet: Result<Packet>, now: Timestamp) -> Result<()> {
        match packet {
            Ok(Packet::ConnAck(_)) => self.client.try_subscribe_many(self.filters())?,
            Ok(Packet::SubAck(answer)) => {
                // An older list of rights may lack the last two topics, and the road is safe without them.
                let needed = &answer.return_codes[..answer.return_codes.len().saturating_sub(2)];
                ensure!(
                    !needed.contains(&SubscribeReasonCode::Failure),
                    "the broker does not let this controller read its detectors and its neighbours"
                );
                self.station.restart(new_run()?, now);
                if std::mem::take(&mut self.is_clear) {
                    self.station.reset(now);
                }
                (self.is_subscribed, self.published) = (true, None);
            }
            Ok(Packet::Publish(publish)) => {
                if let Err(error) = self.receive(&publish, now) {
                    self.complain(&error.context(publish.topic), now);
                }
            }
            Ok(_) => {}
            Err(error) => {
                // Its own detectors come by the broker too, so it is blind from here on.
                self.station.restart(new_run()?, now);
                (self.is_subscribed, self.is_clear) = (false, false);
                self.complain(&error.context("no broker"), now);
            }
        }
        Ok(())
    }

    fn filters(&self) -> Vec<SubscribeFilter> {
        let plan = self.station.plan();
        let peers = plan.peers.iter().map(|(_, id)| Topic::CrossingReport(id));
        let topics = plan.detectors().map(Topic::Detector).chain(peers);
        let topics = topics.map(|topic| topic.to_string()).chain([
            reset_topic(&plan.id),
            digest_topic(&plan.id),
            state_topic(&plan.id),
        ]);
        topics
            .map(|topic| SubscribeFilter::new(topic, QoS::AtMostOnce))
            .collect()
    }

    fn receive(&mut self, publish: &Publish, now: Timestamp) -> Result<()> {
        if publish.topic == digest_topic(&self.station.plan().id) {
            // An empty message is how someone takes a retained one away.
            self.is_outdated =
                !publish.payload.is_empty() && read_digest(&publish.payload)? != Some(self.digest);
            if self.is_outdated {
                tracing::error!(
                    "the live yard describes this crossing otherwise, so it warns until it is started with that yard's file"
                );
            }
        }
        if publish.topic == state_topic(&self.station.plan().id) {
            // The gateway has given this controller up, or its will has been sent.
            let says_failure = serde_json::from_slice::<serde_json::Value>(&publish.payload)
                .is_ok_and(|it| it["mode"] == Mode::Failure.as_str());
            self.published
                .take_if(|own| says_failure && own.mode != Mode::Failure);
        }
        if publish.topic == reset_topic(&self.station.plan().id) {
            ensure!(
                !publish.retain && !publish.payload.is_empty(),
                "a retained or empty reset is not obeyed"
            );
            tracing::info!("reset by a supervisor");
            self.station.reset(now);
        }
        for event in self
            .decoder
            .decode(&publish.topic, &publish.payload, publish.retain, now)?
        {
            match event {
                Event::Crossing(CrossingEvent::Detection(detection)) => {
                    self.station.handle_detection(&detection, now)
                }
                Event::Crossing(CrossingEvent::NumberedDetection(detection, serial)) => self
                    .station
                    .handle_numbered_detection(&detection, Some(serial), now),
                Event::Crossing(CrossingEvent::Report(report)) => {
                    self.station.handle_report(&report, now)?
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Sends whatever is due, and gives the present state.
    fn work(&mut self, now: Timestamp) -> CrossingChange {
        self.station.tick(now);
        let mut status = self.station.status(now);
        if self.is_outdated {
            (status.mode, status.warning) = (Mode::Failure, true);
        }
        let change = status.change(&self.station.plan().id, now);
        if !self.is_subscribed {
            return change;
        }
        let is_same =
            |last: &CrossingChange| (last.mode, last.warning) == (change.mode, change.warning);
        if !self.published.as_ref().is_some_and(is_same) && self.publish(crossing_message(&change))
        {
            self.published = Some(change.clone());
        }
        let report = self.station.poll_report(now).cloned();
        let report = report.map(|report| Box::new(Report { status, ..report }));
        let event = report.map(|report| Event::Crossing(CrossingEvent::Report(report)));
        if let Some(message) = event.as_ref().and_then(encode) {
            self.publish(message);
        }
        change
    }

    fn publish(
        &self,
        Message {
            topic,
            payload,
            retained,
        }: Message,
    ) -> bool {
        self.client
            .try_publish(topic, QoS::AtMostOnce, retained, payload)
            .is_ok()
    }

    fn complain(&mut self, error: &anyhow::Error, now: Timestamp) {
        if now - self.complained >= COMPLAIN_EVERY {
            self.complained = now;
            tracing::warn!("{error:#}");
        }
    }
}

fn new_run() -> Result<u32> {
    getrandom::u32().map_err(|error| anyhow!("no random numbers: {error}"))
}
