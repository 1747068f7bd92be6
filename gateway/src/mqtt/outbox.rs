//! Publishes without waiting, and makes good what a lost connection may have swallowed.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use rumqttc::{AsyncClient, QoS};
use serde_json::Value;
use tokio::sync::{Notify, watch};
use yardwatch_core::alert::AlertChange;
use yardwatch_core::engine::PersonAlertChange;
use yardwatch_core::yard::Level;

use super::probe::{Probe, Replies};
use crate::messages::{Message, ROOT, alert_message, person_alert_message};

/// A broker that has said nothing for this long counts as lost, though its socket may still be open.
const SILENT: Duration = Duration::from_secs(2);
/// A broker that still answers this long after a message has had that message.
const IN_DOUBT: Duration = Duration::from_secs(5);
/// A broker that has started anew gets its listeners back one by one, and keeps no alert for them.
/// So alerts are sent yet again, this long after the connection is back. The next is last.
const RESENDS: [Duration; 2] = [Duration::from_secs(10), Duration::from_secs(2)];
/// Room for every standing message at once, after a reconnection.
pub(super) const REQUEST_QUEUE: usize = 8192;
const MAX_STANDING: usize = REQUEST_QUEUE / 2;

/// The state of the connection, as the engine's task sees it.
#[derive(Debug, Clone)]
pub(super) enum Connection {
    Down(String),
    /// `count` tells one connection from the next.
    Subscribed {
        count: u64,
        heard: Instant,
        replies: Replies,
    },
}

#[derive(Debug)]
struct Standing {
    message: Message,
    /// When it was sent, if it is the last word on its subject.
    final_since: Option<Instant>,
}

#[derive(Debug)]
pub struct Outbox {
    requests: AsyncClient,
    connection: watch::Receiver<Connection>,
    probe: Probe,
    /// Present where other gateways publish alerts on the same broker.
    pub(super) heard_alerts: Option<Receiver<Message>>,
    /// Has the client drop its connection.
    pub(super) reconnect: Arc<Notify>,
    /// The latest message on each subject, which is sent again on each new connection.
    standing: BTreeMap<String, Standing>,
    /// The connection that has been given all of `standing`.
    caught_up: Option<u64>,
    /// The connection that was last seen, or 0 for one of an earlier run, and since when.
    known: Option<(u64, Instant)>,
    /// Those of [`RESENDS`] that this connection is still due.
    resends: Vec<Duration>,
    /// Messages that found no connection, or no room in the queue.
    pub unsent: u64,
}

impl Outbox {
    pub(super) fn new(requests: AsyncClient, connection: watch::Receiver<Connection>) -> Self {
        Self {
            requests,
            connection,
            probe: Probe::default(),
            heard_alerts: None,
            reconnect: Arc::default(),
            standing: BTreeMap::new(),
            caught_up: None,
            known: None,
            resends: Vec::new(),
            unsent: 0,
        }
    }

    /// Takes over from an earlier run, whose listeners may have missed what is sent next.
    pub fn resume(&mut self) {
        self.known = Some((0, Instant::now()));
    }

    /// A retained message is published again whenever the broker returns; any other is dropped if
    /// the broker is away.
    pub fn publish(&mut self, message: Message) {
        if message.retained {
            self.send_state(message.topic.clone(), message, false);
        } else {
            self.send(message);
        }
    }

    pub fn send_alert(&mut self, change: &AlertChange) {
        let message = alert_message(change);
        let subject = format!("{} {:?} {:?}", message.topic, change.kind, change.other);
        self.send_state(subject, message, change.level == Level::Clear);
    }

    pub fn send_person_alert(&mut self, alert: &PersonAlertChange) {
        let (message, change) = (person_alert_message(alert), &alert.change);
        let subject = format!("{} {:?} {}", message.topic, change.kind, change.loco);
        self.send_state(subject, message, change.level == Level::Clear);
    }

    /// For a heartbeat, which is worse than none if it comes late. It is never kept or sent again.
    pub fn send_heartbeat(&mut self, Message { topic, payload, .. }: Message) {
        if matches!(*self.connection.borrow(), Connection::Subscribed { heard, .. } if heard.elapsed() <= SILENT)
        {
            _ = self
                .requests
                .try_publish(topic, QoS::AtMostOnce, false, payload);
        }
    }

    /// It is dropped if the broker is away, and its sender publishes it again on the next connection.
    pub fn send(&mut self, message: Message) {
        let is_connected = matches!(*self.connection.borrow(), Connection::Subscribed { .. });
        let Message {
            topic,
            payload,
            retained,
        } = message;
        if !is_connected
            || self
                .requests
                .try_publish(topic, QoS::AtLeastOnce, retained, payload)
                .is_err()
        {
            self.unsent += 1;
            self.caught_up = None;
        }
    }

    /// For the state of `subject`, which listeners must end up knowing whatever the connection
    /// does. A final one is forgotten once the broker surely has it.
    fn send_state(&mut self, subject: String, message: Message, is_final: bool) {
        self.send(message.clone());
        if !message.retained {
            self.probe.note_alert();
        }
        if self.standing.len() < MAX_STANDING || self.standing.contains_key(&subject) {
            self.standing.insert(
                subject,
                Standing {
                    message,
                    final_since: is_final.then(Instant::now),
                },
            );
        }
    }

    /// Tells one connection from the next; `None` while there is none.
    pub fn connection(&self) -> Option<u64> {
        match *self.connection.borrow() {
            Connection::Subscribed { count, .. } => Some(count),
            Connection::Down(_) => None,
        }
    }

    /// Call it a few times a second. Says what is wrong with the broker, if anything is.
    pub fn check(&mut self) -> Option<String> {
        let (count, heard, replies) = match &*self.connection.borrow() {
            Connection::Down(reason) => {
                self.probe = Probe::default();
                return Some(reason.clone());
            }
            Connection::Subscribed {
                count,
                heard,
                replies,
            } => (*count, *heard, *replies),
        };
        if self.probe.update(replies, Instant::now()) {
            // A keep-alive this short would have brokers drop us. Giving up a subscription that we
            // never had is always answered, and changes nothing.
            self.requests.try_unsubscribe(format!("{ROOT}ping")).ok();
            if self.probe.needs_new_connection() {
                self.reconnect.notify_waiters();
            } else if self.probe.is_alert_dropped() {
                self.repeat(|message| !message.retained);
            }
        }
        if heard.elapsed() > SILENT {
            return Some("it does not answer".into());
        } else if self.probe.is_stalled() {
            return Some("it takes nothing that the gateway sends".into());
        }
        self.correct_lower_alerts();
        let is_resend_due = self.take_resend(count);
        if self.caught_up.replace(count) != Some(count) {
            self.repeat(|_| true);
        } else if is_resend_due {
            self.repeat(|message| !message.retained);
        }
        if self.resends.is_empty() {
            self.standing.retain(|_, standing| {
                standing
                    .final_since
                    .is_none_or(|since| heard < since + IN_DOUBT)
            });
        }
        None
    }

    /// Whether the broker takes alerts and does not pass them on, as when its rights forbid that.
    pub fn is_alert_dropped(&self) -> bool {
        self.probe.is_alert_dropped()
    }

    pub fn is_broker_shared(&self) -> bool {
        self.heard_alerts.is_some()
    }

    /// So that a gateway that no longer leads does not repeat its commands on its next connection.
    pub fn forget_retained(&mut self) {
        self.standing.retain(|_, it| !it.message.retained);
    }

    /// Where gateways disagree, listeners must end up with the higher level.
    fn correct_lower_alerts(&mut self) {
        let read = |message: &Message| {
            let it: Value = serde_json::from_str(&message.payload).ok()?;
            let level = [Level::Clear, Level::Advisory, Level::Warning]
                .iter()
                .position(|level| it["level"] == level.as_str())?;
            Some(([it["kind"].clone(), it["other"].clone()], level))
        };
        for heard in Vec::from_iter(self.heard_alerts.iter().flat_map(Receiver::try_iter)) {
            let theirs = read(&heard);
            let is_higher = |own: &&Message| {
                read(own)
                    .zip(theirs.as_ref())
                    .is_some_and(|(own, theirs)| own.0 == theirs.0 && own.1 > theirs.1)
            };
            let same_topic = self
                .standing
                .range(heard.topic.clone()..)
                .map(|(_, it)| &it.message)
                .take_while(|it| it.topic == heard.topic);
            if let Some(own) = { same_topic }.find(is_higher).cloned() {
                self.send(own);
            }
        }
    }

    fn take_resend(&mut self, connection: u64) -> bool {
        let (known, since) = self.known.get_or_insert((connection, Instant::now()));
        if *known != connection {
            (*known, *since, self.resends) = (connection, Instant::now(), RESENDS.into());
        }
        let due = self.resends.pop_if(|after| since.elapsed() >= *after);
        due.is_some()
    }

    fn repeat(&mut self, is_wanted: fn(&Message) -> bool) {
        let mut standing = std::mem::take(&mut self.standing);
        for Standing {
            message,
            final_since,
        } in standing.values_mut().filter(|it| is_wanted(&it.message))
        {
            self.send(message.clone());
            *final_since = final_since.map(|_| Instant::now());
        }
        self.standing = standing;
    }
}
