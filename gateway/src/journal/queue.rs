//! The way from the engine's task to the writer. Putting something on it never waits, and wakes
//! the writer only for what is urgent.
//!
//! It is bounded by the memory that its entries hold. Past [`TELEMETRY_BYTES`] new telemetry is
//! dropped, and past [`ALL_BYTES`] so is everything else.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::alarm;

use super::entry::Entry;

const TELEMETRY_BYTES: usize = 48 << 20;
const ALL_BYTES: usize = 64 << 20;
/// Telemetry waits at most this long for company.
const BATCH: Duration = Duration::from_millis(250);
/// A write that takes longer than this breaks the promise that a crash loses only a second.
const SLOW: Duration = Duration::from_secs(1);

#[derive(Clone, Default)]
pub struct Queue {
    state: Arc<Mutex<State>>,
    urgency: Arc<Condvar>,
}

/// Nobody holds its lock across any input or output.
#[derive(Default)]
struct State {
    waiting: Vec<Entry>,
    is_urgent: bool,
    /// Of all that is not yet on the disk, whether the writer has taken it or not.
    bytes: usize,
    writing_since: Option<Instant>,
    /// Why the last write failed.
    failure: Option<TypedReason>,
    /// Something was lost, so the inputs alone no longer lead to the engine's state.
    has_gap: bool,
    /// The journal has been replaced, and may lack the yard.
    is_new_journal: bool,
}

impl Queue {
    pub fn push(&self, entry: Entry) {
        let mut state = self.lock();
        let limit = if entry.is_telemetry() {
            TELEMETRY_BYTES
        } else {
            ALL_BYTES
        };
        if state.bytes >= limit && !matches!(entry, Entry::Close) {
            state.has_gap = true;
            return;
        }
        if entry.is_urgent() {
            state.is_urgent = true;
            self.urgency.notify_one();
        }
        state.bytes += entry.bytes();
        state.waiting.push(entry);
    }

    /// Waits for the next batch, which may be empty. The writer counts as busy until it asks again.
    pub fn take_batch(&self) -> Vec<Entry> {
        let mut state = self.lock();
        state.writing_since = None;
        let (mut state, _) = self
            .urgency
            .wait_timeout_while(state, BATCH, |state| !state.is_urgent)
            .unwrap_or_else(PoisonError::into_inner);
        (state.is_urgent, state.writing_since) = (false, Some(Instant::now()));
        std::mem::take(&mut state.waiting)
    }

    pub fn is_urgent(&self) -> bool {
        self.lock().is_urgent
    }

    /// Frees the room of entries that were written or given up.
    pub fn release(&self, entries: &[Entry]) {
        let bytes: usize = entries.iter().map(Entry::bytes).sum();
        self.lock().bytes -= bytes;
    }

    /// Notes how a write went.
    pub fn report(&self, outcome: Result<(), TypedReason>) {
        let mut state = self.lock();
        state.has_gap |= outcome.is_err();
        state.failure = outcome.err();
    }

    pub fn report_new_journal(&self) {
        self.lock().is_new_journal = true;
    }

    /// Whether the journal has been replaced since the last call.
    pub fn take_new_journal(&self) -> bool {
        std::mem::take(&mut self.lock().is_new_journal)
    }

    /// Whether anything was lost since the last call.
    pub fn take_gap(&self) -> bool {
        std::mem::take(&mut self.lock().has_gap)
    }

    /// What to tell the supervisor, if the journal is not being kept.
    pub fn complaint(&self) -> Option<TypedReason> {
        let state = self.lock();
        let is_slow = state
            .writing_since
            .is_some_and(|since| since.elapsed() > SLOW)
            || state.bytes >= TELEMETRY_BYTES;
        let slowness = is_slow.then(|| alarm::SLOW_DISK.into());
        state.failure.clone().or(slowness)
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
