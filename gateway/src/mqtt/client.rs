//! Reads from the broker, and connects and subscribes again whenever it has to.

use std::sync::Arc;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::time::{Duration, Instant};

use rumqttc::{
    AsyncClient, Event, EventLoop, MqttOptions, Packet, Publish, QoS, Request, Subscribe,
    SubscribeFilter, SubscribeReasonCode,
};
use tokio::sync::{Notify, mpsc, watch};

use super::incoming::{Incoming, Origin};
use super::outbox::{Connection, Outbox, REQUEST_QUEUE};
use super::probe::Replies;
use crate::clock::wall_clock;
use crate::messages::{MAX_PAYLOAD_BYTES, Mapping, Message, ROOT, Topic};
use crate::rate::RateLimit;

/// The most that MQTT allows. The client would drop its connection at anything over its own limit,
/// and so at every attempt if that message were retained; the decoder refuses it without harm.
const MAX_PACKET_BYTES: usize = 256 * 1024 * 1024;
const KEEP_ALIVE: Duration = Duration::from_secs(5);
const FIRST_RETRY: Duration = Duration::from_millis(100);
const SLOWEST_RETRY: Duration = Duration::from_secs(1);

pub struct Client {
    events: EventLoop,
    connection: watch::Sender<Connection>,
    reconnect: Arc<Notify>,
    subscriptions: watch::Sender<u64>,
    limit: RateLimit,
    mappings: Vec<Mapping>,
    /// Where other gateways use the same broker, the alerts that are heard on it.
    shared_alerts: Option<SyncSender<Message>>,
}

impl Client {
    pub fn new(mut options: MqttOptions, messages_per_second: u32) -> (Outbox, Self) {
        options
            .set_keep_alive(KEEP_ALIVE)
            .set_max_packet_size(MAX_PACKET_BYTES, MAX_PACKET_BYTES);
        let (requests, mut events) = AsyncClient::new(options, REQUEST_QUEUE);
        events.network_options.set_tcp_nodelay(true);
        let (connection, seen) = watch::channel(Connection::Down("not connected yet".into()));
        let limit = RateLimit::per_second(messages_per_second);
        let outbox = Outbox::new(requests, seen);
        let client = Self {
            events,
            connection,
            reconnect: outbox.reconnect.clone(),
            subscriptions: watch::Sender::new(0),
            limit,
            mappings: Vec::new(),
            shared_alerts: None,
        };
        (outbox, client)
    }

    /// It also reads these devices' own topics.
    pub fn with_mappings(self, mappings: Vec<Mapping>) -> Self {
        Self { mappings, ..self }
    }

    /// For a broker that the other gateways of a cluster use too.
    pub fn share_broker(&mut self, outbox: &mut Outbox) {
        let (sender, alerts) = sync_channel(REQUEST_QUEUE);
        (self.shared_alerts, outbox.heard_alerts) = (Some(sender), Some(alerts));
    }

    fn filters(&self) -> Vec<String> {
        let own = self.mappings.iter().map(|it| it.topic.clone());
        [format!("{ROOT}#")].into_iter().chain(own).collect()
    }

    /// Changes each time that the broker takes the subscription.
    pub fn subscribed(&self) -> watch::Receiver<u64> {
        self.subscriptions.subscribe()
    }

    pub async fn run(mut self, messages: mpsc::Sender<Incoming>) {
        let mut retry = FIRST_RETRY;
        loop {
            let event = tokio::select! {
                event = self.events.poll() => event.map_err(|error| error.to_string()),
                () = self.reconnect.notified() => Err("it took nothing that the gateway sent".into()),
            };
            match event {
                Ok(Event::Incoming(packet)) => {
                    retry = if matches!(packet, Packet::SubAck(_)) {
                        FIRST_RETRY
                    } else {
                        retry
                    };
                    if let Some(message) = self.handle(packet) {
                        // While the gateway stops, the last alerts still have to be written.
                        messages.send(message).await.ok();
                    }
                }
                Ok(Event::Outgoing(_)) => {}
                Err(error) => {
                    self.events.clean();
                    // rumqttc keeps a clash of packet ids over a new connection, and then never sends again.
                    (
                        self.events.state.collision,
                        self.events.state.collision_ping_count,
                    ) = (None, 0);
                    self.connection.send_replace(Connection::Down(error));
                    tokio::time::sleep(retry).await;
                    retry = SLOWEST_RETRY.min(retry * 2);
                }
            }
        }
    }

    fn handle(&mut self, packet: Packet) -> Option<Incoming> {
        let arrived = Instant::now();
        self.connection.send_if_modified(|connection| {
            if let Connection::Subscribed { heard, replies, .. } = connection {
                *heard = arrived;
                replies.answers += u64::from(matches!(packet, Packet::UnsubAck(_)));
                replies.echoes += u64::from(
                    matches!(&packet, Packet::Publish(it) if it.topic.ends_with("/alert")),
                );
            }
            false
        });
        match packet {
            Packet::ConnAck(_) => {
                // With a clean session, a higher QoS would add round trips and save nothing.
                let filters = self.filters().into_iter();
                let everything = Subscribe::new_many(
                    filters.map(|it| SubscribeFilter::new(it, QoS::AtMostOnce)),
                );
                self.events
                    .pending
                    .push_front(Request::Subscribe(everything));
            }
            Packet::SubAck(answer)
                if answer.return_codes.first() == Some(&SubscribeReasonCode::Failure) =>
            {
                self.connection.send_replace(Connection::Down(format!(
                    "it refuses a subscription to {ROOT}#"
                )));
            }
            Packet::SubAck(answer) => {
                let answers = self.filters().into_iter().zip(answer.return_codes);
                for (topic, _) in answers.filter(|(_, code)| *code == SubscribeReasonCode::Failure)
                {
                    tracing::error!(topic, "the broker refuses a subscription to a mapped topic");
                }
                let count = *self.subscriptions.borrow() + 1;
                self.connection.send_replace(Connection::Subscribed {
                    count,
                    heard: arrived,
                    replies: Replies::default(),
                });
                self.subscriptions.send_replace(count);
            }
            Packet::Publish(publish) => return self.take(publish, arrived),
            _ => {}
        }
        None
    }

    fn take(
        &mut self,
        Publish {
            topic,
            mut payload,
            retain,
            ..
        }: Publish,
        arrived: Instant,
    ) -> Option<Incoming> {
        if let Some(alerts) = self
            .shared_alerts
            .as_ref()
            .filter(|_| topic.ends_with("/alert") && payload.len() <= MAX_PAYLOAD_BYTES)
        {
            alerts
                .try_send(Message {
                    topic,
                    payload: String::from_utf8_lossy(&payload).into(),
                    retained: retain,
                })
                .ok();
            return None;
        }
        let (topic, origin) = if Topic::parse(&topic).is_some() {
            (topic, None)
        } else {
            let (mapping, own_topic) = self
                .mappings
                .iter()
                .find_map(|it| Some((it, it.own_topic(&topic)?)))?;
            // A kept message with no time of its own would pass for a new one.
            if retain && mapping.fields.as_ref().is_some_and(|it| it.time.is_none()) {
                return None;
            }
            let origin = Origin::new(topic, &payload);
            payload = mapping
                .own_payload(&payload, wall_clock())
                .map_or(payload, Into::into);
            (own_topic, Some(origin))
        };
        let shed = self.limit.admit(&topic, arrived)?;
        Some(Incoming {
            topic,
            payload,
            retained: retain,
            arrived,
            shed,
            origin,
            is_shared: self.shared_alerts.is_some(),
        })
    }
}
