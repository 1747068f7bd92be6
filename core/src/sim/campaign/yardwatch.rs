//! The engine, as a campaign tries it.

use std::sync::Arc;

use super::drive::{FirstAlert, Watcher};
use crate::alert::AlertChange;
use crate::conflict::Kind;
use crate::sim::{InProcessEngine, Report, Train, World};
use crate::units::{Seconds, Timestamp};
use crate::yard::{Level, Yard};

/// A countdown that began late, and has run for less than this at the contact, was no notice of it.
const SHORTEST_COUNTDOWN: Seconds = Seconds(10.0);

pub(super) struct Yardwatch {
    pub in_process: InProcessEngine,
    counts_since: Option<Timestamp>,
    /// `None` until a usable position of every train has arrived.
    first_alert: Option<FirstAlert>,
    counts_from_the_first: bool,
}

impl Yardwatch {
    pub fn new(yard: Arc<Yard>) -> Self {
        Self {
            in_process: InProcessEngine::new(yard),
            counts_since: None,
            first_alert: None,
            counts_from_the_first: false,
        }
    }

    /// The drivers hear each warning and never its end, as with the baselines. One who is told of a
    /// train closing from behind drives on.
    pub fn judge(&mut self, world: &mut World, reports: Vec<Report>) -> Vec<AlertChange> {
        let now = world.now();
        let changes = self.in_process.judge(reports, now);
        let has_warning = changes.iter().any(|change| change.level == Level::Warning);
        for change in &changes {
            // A countdown that gives way to a warning has still been given.
            match (change.kind, change.level) {
                (Kind::Coupling, Level::Advisory) => {
                    _ = self.counts_since.get_or_insert(change.time)
                }
                (Kind::Coupling, _) if !has_warning => self.counts_since = None,
                _ => {}
            }
        }
        for alert in self.in_process.engine().alerts() {
            let conflict = &alert.conflict;
            if conflict.level == Level::Warning
                && !conflict.is_from_behind
                && let Some(train) = world.train_mut(&conflict.loco)
            {
                train.warn(now);
            }
        }
        if self.first_alert.is_none() && has_heard_all(world) {
            let moving = world.trains().iter().filter(|train| !train.is_idle());
            self.first_alert = moving.map(|train| self.alert_to(train)).min();
            self.counts_from_the_first = self.counts_since.is_some();
        }
        self.counts_from_the_first &= self.counts_since.is_some();
        changes
    }

    fn alert_to(&self, train: &Train) -> FirstAlert {
        let alerts = self.in_process.engine().alerts();
        let mut conflicts = alerts.iter().map(|alert| &alert.conflict);
        if train.is_warned() {
            FirstAlert::Stop
        } else if conflicts.any(|it| it.loco == *train.id() && it.level == Level::Warning) {
            FirstAlert::KeepMoving
        } else {
            FirstAlert::Nothing
        }
    }
}

/// By the reports, so that an engine gains nothing by being slow to place a train.
fn has_heard_all(world: &World) -> bool {
    let mut placed = world.sensors.iter().map(|sensors| sensors.placed_at);
    placed.all(|time| time.is_some_and(|time| time <= world.now()))
}

impl Watcher for Yardwatch {
    fn watch(&mut self, world: &mut World, reports: Vec<Report>) {
        self.judge(world, reports);
    }

    fn has_counted_down(&self, contact: Timestamp) -> bool {
        let is_long_enough = |since| contact - since >= SHORTEST_COUNTDOWN;
        self.counts_from_the_first || self.counts_since.is_some_and(is_long_enough)
    }

    fn first_alert(&self) -> FirstAlert {
        self.first_alert.unwrap_or(FirstAlert::Nothing)
    }
}
