//! The engine, as a campaign tries it.

use std::sync::Arc;

use super::drive::Watcher;
use crate::alert::AlertChange;
use crate::conflict::Kind;
use crate::sim::{Overseer, Report, Train, World};
use crate::units::{Seconds, Timestamp};
use crate::yard::{Level, Yard};

/// A countdown that has run for less than this at the contact was no notice of it.
const SHORTEST_COUNTDOWN: Seconds = Seconds(10.0);

pub(super) struct Yardwatch {
    pub overseer: Overseer,
    counts_since: Option<Timestamp>,
    /// `None` until every train has been placed.
    warned_at_once: Option<bool>,
}

impl Yardwatch {
    pub fn new(yard: Arc<Yard>) -> Self {
        Self {
            overseer: Overseer::new(yard),
            counts_since: None,
            warned_at_once: None,
        }
    }

    /// The drivers hear each warning and never its end, as with the baselines. One who is told of a
    /// train closing from behind drives on.
    pub fn judge(&mut self, world: &mut World, reports: Vec<Report>) -> Vec<AlertChange> {
        let now = world.now();
        let changes = self.overseer.judge(reports, now);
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
        for alert in self.overseer.engine().alerts() {
            let conflict = &alert.conflict;
            if conflict.level == Level::Warning
                && !conflict.is_from_behind
                && let Some(train) = world.train_mut(&conflict.loco)
            {
                train.warn(now);
            }
        }
        self.warned_at_once = self.warned_at_once.or_else(|| self.warns_everyone(world));
        changes
    }

    /// `None` while some train has not been placed.
    fn warns_everyone(&self, world: &World) -> Option<bool> {
        let (engine, mut trains) = (self.overseer.engine(), world.trains().iter());
        let is_placed = |train: &Train| {
            let known = engine.train(train.id());
            known.is_some_and(|known| !known.locator().candidates().is_empty())
        };
        let is_warned = |train: &Train| {
            let mut conflicts = engine.alerts().into_iter().map(|alert| &alert.conflict);
            conflicts.any(|it| it.loco == *train.id() && it.level == Level::Warning)
        };
        (trains.clone().all(is_placed)).then(|| trains.all(|it| it.is_idle() || is_warned(it)))
    }
}

impl Watcher for Yardwatch {
    fn watch(&mut self, world: &mut World, reports: Vec<Report>) {
        self.judge(world, reports);
    }

    fn has_counted_down(&self, contact: Timestamp) -> bool {
        self.counts_since
            .is_some_and(|since| contact - since >= SHORTEST_COUNTDOWN)
    }

    fn has_warned_at_once(&self) -> bool {
        self.warned_at_once == Some(true)
    }
}
