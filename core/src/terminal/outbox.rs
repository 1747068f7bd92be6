//! What happened while the gateway was away, kept until the gateway has it on its disk.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use crate::protocol::{MAX_OFFLINE_BATCH, OfflineEntry, OfflineRecord};
use crate::units::{Seconds, Timestamp};

/// When it is full the oldest record goes.
const MAX_RECORDS: usize = 2000;
const SEND_AGAIN_AFTER: Seconds = Seconds(5.0);

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Outbox {
    records: VecDeque<OfflineRecord>,
    last_id: u64,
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
