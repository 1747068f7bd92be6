use std::net::SocketAddr;

use rumqttc::{
    AsyncClient, ConnectionError, Event, MqttOptions, Packet, Publish, QoS, SubscribeReasonCode,
};
use serde_json::Value;
use tokio::sync::mpsc;
use tokio::task::JoinSet;

use super::{fix, soon};

/// A device. It does not reconnect.
pub struct Mqtt {
    client: AsyncClient,
    messages: mpsc::UnboundedReceiver<Publish>,
    grants: mpsc::UnboundedReceiver<bool>,
    _polling: JoinSet<()>,
}

impl Mqtt {
    pub fn options(broker: SocketAddr, name: &str, password: &str) -> MqttOptions {
        let mut options = MqttOptions::new(name, broker.ip().to_string(), broker.port());
        options
            .set_credentials(name, password)
            .set_max_packet_size(1 << 24, 1 << 24);
        options
    }

    pub async fn connect(options: MqttOptions) -> Result<Self, ConnectionError> {
        let (client, mut events) = AsyncClient::new(options, 1000);
        events
            .network_options
            .set_connection_timeout(60)
            .set_tcp_nodelay(true);
        events.poll().await?;
        let (message, messages) = mpsc::unbounded_channel();
        let (grant, grants) = mpsc::unbounded_channel();
        let mut polling = JoinSet::new();
        polling.spawn(async move {
            while let Ok(event) = events.poll().await {
                match event {
                    Event::Incoming(Packet::Publish(publish)) => _ = message.send(publish),
                    Event::Incoming(Packet::SubAck(answer)) => {
                        _ = grant.send(answer.return_codes != [SubscribeReasonCode::Failure]);
                    }
                    _ => {}
                }
            }
        });
        Ok(Self {
            client,
            messages,
            grants,
            _polling: polling,
        })
    }

    pub fn is_connected(&self) -> bool {
        !self.messages.is_closed()
    }

    /// Whether the broker granted it.
    pub async fn subscribe(&mut self, filter: &str) -> bool {
        self.client
            .subscribe(filter, QoS::AtMostOnce)
            .await
            .unwrap();
        soon("a SUBACK", self.grants.recv()).await.unwrap()
    }

    /// The topic is under `yardwatch/`.
    pub async fn publish(&self, topic: &str, payload: impl Into<Vec<u8>>) {
        self.send(topic, QoS::AtMostOnce, false, payload).await;
    }

    pub async fn send(&self, topic: &str, qos: QoS, retain: bool, payload: impl Into<Vec<u8>>) {
        self.client
            .publish(format!("yardwatch/{topic}"), qos, retain, payload)
            .await
            .ok();
    }

    /// On a device's own topic.
    pub async fn publish_on(&self, topic: &str, payload: impl Into<Vec<u8>>) {
        self.client
            .publish(topic, QoS::AtMostOnce, false, payload)
            .await
            .unwrap();
    }

    pub fn has_nothing_waiting(&self) -> bool {
        self.messages.is_empty()
    }

    /// `None` once the connection has ended.
    pub async fn receive(&mut self) -> Option<Publish> {
        soon("a message", self.messages.recv()).await
    }

    pub async fn warning(&mut self, loco: &str) -> Value {
        let warning = async {
            loop {
                let alert: Value =
                    serde_json::from_slice(&self.receive().await.unwrap().payload).unwrap();
                if alert["loco"] == loco
                    && alert["level"] == "warning"
                    && alert["kind"] == "head_on"
                {
                    return alert;
                }
            }
        };
        soon(&format!("a warning for {loco}"), warning).await
    }

    /// Waits for an alert of this kind.
    pub async fn hears_of(&mut self, kind: &str) {
        while !String::from_utf8_lossy(&self.receive().await.unwrap().payload).contains(kind) {}
    }

    /// Sets locomotives `a<line>` and `b<line>` running at each other, too close to stop.
    pub async fn endanger(&self, line: usize) {
        for (loco, east_m, speed_kmh) in [("a", 2000.0, 10.0), ("b", 2040.0, -10.0)] {
            self.publish(
                &format!("loco/{loco}{line}/consist"),
                r#"{"cars": 0, "mode": "towing"}"#,
            )
            .await;
            self.publish(
                &format!("loco/{loco}{line}/fix"),
                fix(line, east_m, speed_kmh),
            )
            .await;
        }
    }

    /// Shows that a new danger on `line` is still warned of.
    pub async fn provoke_warning(&mut self, line: usize) -> Value {
        self.endanger(line).await;
        self.warning(&format!("a{line}")).await
    }
}
