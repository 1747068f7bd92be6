//! What the engine's task keeps about the cluster, and its queues to it.

use std::collections::{BTreeMap, VecDeque};
use std::time::{Duration, Instant};

use tokio::sync::{mpsc, watch};
use yardwatch_core::engine::Event;
use yardwatch_core::units::Timestamp;

use super::browsers::BrowserId;
use crate::replication::{AdmittedOrders, Gossip, Order, Presence, Standing, Terminals};

pub(super) const SILENT: Duration = Duration::from_millis(1500);
/// An election is over by then, and so is a start.
pub(super) const ALARM_AFTER: Duration = Duration::from_secs(12);

/// An order for the log, and the browser and number to answer.
pub struct Submission {
    pub order: Order,
    pub asker: Option<(BrowserId, u32)>,
}

pub struct Membership {
    pub(super) address: String,
    pub(super) standing: watch::Receiver<Standing>,
    /// What does not fit in one of these three is dropped.
    gossip: mpsc::Sender<Gossip>,
    /// Those that have been carried out already.
    pub(super) unlogged: mpsc::Sender<Submission>,
    /// Those that wait for the log.
    pub(super) orders: mpsc::Sender<Submission>,
    pub(super) others: BTreeMap<String, Other>,
    pub(super) passed_on: u64,
    pub(super) last_leader: Instant,
    pub(super) admitted: AdmittedOrders,
    /// The last seconds' events, to be given again to an engine that is taken from another gateway.
    pub(super) recent: VecDeque<(Timestamp, Event)>,
}

pub(super) struct Other {
    pub(super) heard: Instant,
    pub(super) presence: Presence,
    pub(super) terminals: Terminals,
    /// Whether its silence has been acted on.
    pub(super) is_missed: bool,
}

impl Membership {
    pub fn new(
        address: String,
        standing: watch::Receiver<Standing>,
        gossip: mpsc::Sender<Gossip>,
        [unlogged, orders]: [mpsc::Sender<Submission>; 2],
    ) -> Self {
        Self {
            address,
            standing,
            gossip,
            unlogged,
            orders,
            others: BTreeMap::new(),
            passed_on: 0,
            last_leader: Instant::now(),
            admitted: AdmittedOrders::default(),
            recent: VecDeque::new(),
        }
    }

    pub(super) fn say(&self, gossip: Gossip) {
        self.gossip.try_send(gossip).ok();
    }

    pub(super) fn pass_on(&mut self, topic: &str, payload: &[u8], retained: bool) {
        self.passed_on += 1;
        let (from, payload) = (
            self.address.clone(),
            String::from_utf8_lossy(payload).into(),
        );
        self.say(Gossip::Heard {
            from,
            count: self.passed_on,
            topic: topic.into(),
            payload,
            retained,
        });
    }

    /// A gateway's terminals outlast it for a while, since they are moving to another.
    pub(super) fn terminals(&self) -> impl Iterator<Item = &Terminals> {
        self.others
            .values()
            .filter(|it| it.heard.elapsed() < ALARM_AFTER)
            .map(|it| &it.terminals)
    }

    pub(super) fn heard(&self) -> impl Iterator<Item = &Presence> {
        self.others
            .values()
            .filter(|it| it.heard.elapsed() < SILENT)
            .map(|it| &it.presence)
    }
}
