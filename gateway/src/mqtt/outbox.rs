//! Publishes without waiting, and makes good what a lost connection may have swallowed.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use rumqttc::{AsyncClient, QoS};
use tokio::sync::watch;

use super::client::{Connection, REQUEST_QUEUE};
use crate::messages::{Message, ROOT};

/// A broker that has said nothing for this long is asked something.
const QUIET: Duration = Duration::from_millis(500);
/// One that has said nothing for this long counts as lost, though its socket may still be open.
const SILENT: Duration = Duration::from_secs(2);
/// A broker that still answers this long after a message has had that message.
const IN_DOUBT: Duration = Duration::from_secs(5);
const MAX_STANDING: usize = REQUEST_QUEUE / 2;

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
    /// The latest message on each subject, which is sent again on each new connection.
    standing: BTreeMap<String, Standing>,
    /// The connection that has been given all of `standing`.
    caught_up: Option<u64>,
    /// Messages that found no connection, or no room in the queue.
    pub unsent: u64,
}

impl Outbox {
    pub(super) fn new(requests: AsyncClient, connection: watch::Receiver<Connection>) -> Self {
        Self {
            requests,
            connection,
            standing: BTreeMap::new(),
            caught_up: None,
            unsent: 0,
        }
    }

    /// For what is worth nothing later: it is dropped if it cannot go now.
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
    pub fn send_state(&mut self, subject: String, message: Message, is_final: bool) {
        self.send(message.clone());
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
        let (count, heard) = match &*self.connection.borrow() {
            Connection::Down(reason) => return Some(reason.clone()),
            Connection::Subscribed { count, heard } => (*count, *heard),
        };
        let quiet = heard.elapsed();
        if quiet > QUIET {
            // A keep-alive this short would have brokers drop us. Giving up a subscription that we
            // never had is always answered, and changes nothing.
            self.requests.try_unsubscribe(format!("{ROOT}ping")).ok();
        }
        if quiet > SILENT {
            return Some("it does not answer".into());
        }
        if self.caught_up.replace(count) != Some(count) {
            self.repeat();
        }
        self.standing.retain(|_, standing| {
            standing
                .final_since
                .is_none_or(|since| heard < since + IN_DOUBT)
        });
        None
    }

    fn repeat(&mut self) {
        let mut standing = std::mem::take(&mut self.standing);
        for Standing {
            message,
            final_since,
        } in standing.values_mut()
        {
            self.send(message.clone());
            *final_since = final_since.map(|_| Instant::now());
        }
        self.standing = standing;
    }
}
