//! What happened while the gateway was away, kept until the gateway has it on its disk.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use crate::alert::{Alert, AlertChange};
use crate::protocol::{MAX_OFFLINE_BATCH, OfflineEntry, OfflineRecord};
use crate::units::{Seconds, Timestamp};
use crate::yard::Level;

/// When it is full the oldest record goes.
const MAX_RECORDS: usize = 2000;
const SEND_AGAIN_AFTER: Seconds = Seconds(5.0);

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Outbox {
    records: VecDeque<OfflineRecord>,
    last_id: u64,
    /// The last change of each alert that is raised, so that a reload records none of them again.
    #[serde(default)]
    raised: Vec<AlertChange>,
    /// What happened since the last heartbeat. The gateway may already have stopped by then.
    #[serde(skip)]
    in_doubt: Vec<OfflineEntry>,
    #[serde(skip)]
    sent: Option<Timestamp>,
}

impl Outbox {
    pub fn note(&mut self, entry: OfflineEntry) {
        self.in_doubt.push(entry);
    }

    pub fn note_alert(&mut self, change: AlertChange) {
        let is_same = |old: &AlertChange| (old.kind, &old.other) == (change.kind, &change.other);
        let before = self.raised.iter().position(is_same);
        let before = before.map_or(Level::Clear, |index| self.raised.remove(index).level);
        if change.level > Level::Clear {
            self.raised.push(change.clone());
        }
        if change.level != before {
            self.note(OfflineEntry::Alert(change));
        }
    }

    /// An alert that did not rise again after a reload has ended, though no change told of it.
    pub fn note_ended_alerts(&mut self, alerts: &[&Alert], time: Timestamp) {
        let lasts = |old: &AlertChange| {
            (alerts.iter())
                .any(|it| (it.conflict.kind, &it.conflict.other) == (old.kind, &old.other))
        };
        while let Some(last) = self.raised.iter().find(|old| !lasts(old)) {
            let level = Level::Clear;
            self.note_alert(AlertChange {
                time,
                level,
                ..last.clone()
            });
        }
    }

    /// The gateway was there all along, and has its own record.
    pub fn forget_noted(&mut self) {
        self.in_doubt.clear();
    }

    /// Returns whether there was anything to keep.
    pub fn keep_noted(&mut self, now: Timestamp) -> bool {
        let has_news = !self.in_doubt.is_empty();
        for entry in self.in_doubt.drain(..) {
            // Starting from the time keeps ids apart even if the tablet's storage was wiped.
            self.last_id = (self.last_id.saturating_add(1)).max(now.millis().unsigned_abs());
            if self.records.len() >= MAX_RECORDS {
                self.records.pop_front();
            }
            self.records.push_back(OfflineRecord {
                id: self.last_id,
                entry,
            });
        }
        has_news
    }

    pub fn batch_to_send(&mut self, now: Timestamp) -> Option<Vec<OfflineRecord>> {
        let is_awaited = |sent: Timestamp| (now - sent).abs() < SEND_AGAIN_AFTER;
        if self.records.is_empty() || self.sent.is_some_and(is_awaited) {
            return None;
        }
        self.sent = Some(now);
        Some(
            self.records
                .iter()
                .take(MAX_OFFLINE_BATCH)
                .cloned()
                .collect(),
        )
    }

    pub fn recorded(&mut self, ids: &[u64]) {
        self.records.retain(|record| !ids.contains(&record.id));
        self.sent = None;
    }
}
