//! Turning an engine's alerts into episodes.

use std::collections::BTreeMap;

use super::{Episode, EpisodeRecord, Place};
use crate::alert::{Acknowledgement, Alert, AlertChange};
use crate::conflict::{Cause, Conflict, Kind, Subject};
use crate::engine::Engine;
use crate::train::LocoId;
use crate::units::{Metres, Seconds, Timestamp};
use crate::yard::Level;

/// After a restart, devices have this long to find the broker again.
const RECONNECT_WITHIN: Seconds = Seconds(15.0);

/// Who has acknowledged an alert.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Acknowledger {
    /// The driver who was alerted.
    Driver,
    /// Someone in the control room.
    Supervisor,
}

/// What tells one published alert from another: its `loco`, `kind` and `other`.
type AlertKey = (LocoId, Kind, Option<LocoId>);

fn key(conflict: &Conflict) -> AlertKey {
    (conflict.loco.clone(), conflict.kind, conflict.other.clone())
}

/// The episodes that have not ended. An alert has one for each subject that it has shown, and they
/// all end when it does.
#[derive(Debug, Default)]
pub struct EpisodeLog {
    open: BTreeMap<AlertKey, Vec<EpisodeRecord>>,
    /// Changed or ended, and not yet given back.
    changed: Vec<EpisodeRecord>,
    restarted: Option<Timestamp>,
}

impl EpisodeLog {
    /// Carries on with those that an earlier run left open. `restarted` is when this run began.
    pub fn resume(mut open: Vec<EpisodeRecord>, restarted: Option<Timestamp>) -> Self {
        let mut log = Self {
            restarted,
            ..Self::default()
        };
        tiny_sort::stable::sort_by_key(&mut open, |record| record.raised);
        for record in open {
            let key = (record.loco.clone(), record.kind, record.other.clone());
            log.open.entry(key).or_default().push(record);
        }
        log
    }

    /// Whether a conflict at `time` comes only of the silence while the gateway restarted.
    pub fn is_from_restart(&self, conflict: &Conflict, time: Timestamp) -> bool {
        rests_on_silence(conflict)
            && self
                .restarted
                .is_some_and(|at| time - at <= RECONNECT_WITHIN)
    }

    /// Takes in an alert's beginning, end or change of level.
    pub fn handle_change(&mut self, engine: &Engine, change: &AlertChange) {
        let key = (change.loco.clone(), change.kind, change.other.clone());
        if change.level == Level::Clear {
            self.end(&key, change.time);
        } else {
            self.update(engine, &change.conflict, change.time);
        }
    }

    /// Takes in an acknowledgement of `alert`, or of one of its subjects that is not shown now.
    pub fn acknowledge(
        &mut self,
        alert: &Alert,
        subject: &Subject,
        who: Acknowledger,
        seen: Acknowledgement,
    ) {
        let records = self
            .open
            .get_mut(&key(&alert.conflict))
            .into_iter()
            .flatten();
        let is_meant = |record: &&mut EpisodeRecord| {
            record.level == alert.conflict.level && record.subject.iter().all(|it| it == subject)
        };
        for record in records.filter(is_meant) {
            let first = match who {
                Acknowledger::Driver => &mut record.episode.acknowledged,
                Acknowledger::Supervisor => &mut record.supervisor,
            };
            if first.is_none() {
                *first = Some(seen.clone());
                self.changed.push(record.clone());
            }
        }
    }

    /// Takes in the subjects and figures, which change without an [`AlertChange`].
    pub fn observe(&mut self, engine: &Engine) {
        let mut unseen: Vec<AlertKey> = self.open.keys().cloned().collect();
        for Alert { conflict, .. } in engine.alerts() {
            if let Ok(index) = unseen.binary_search(&key(conflict)) {
                unseen.remove(index);
                self.update(engine, conflict, engine.now());
            }
        }
        // Their ends were lost in a crash.
        unseen.iter().for_each(|key| self.end(key, engine.now()));
    }

    /// What has changed since the last call, for keeping. A later record replaces an earlier one.
    pub fn take_changed(&mut self) -> Vec<EpisodeRecord> {
        std::mem::take(&mut self.changed)
    }

    fn update(&mut self, engine: &Engine, conflict: &Conflict, now: Timestamp) {
        let is_from_restart = self.is_from_restart(conflict, now);
        let (records, subject) = (
            self.open.entry(key(conflict)).or_default(),
            conflict.subject(),
        );
        // A record of release 12f6b64 names no subject, so the latest one carries on.
        let known = records
            .iter()
            .rposition(|it| it.subject.iter().all(|it| *it == subject));
        let before = known.map(|index| records[index].clone());
        let index = known.unwrap_or_else(|| {
            records.push(EpisodeRecord {
                is_from_restart,
                ..begin(engine, conflict, now).into()
            });
            records.len() - 1
        });
        let record = &mut records[index];
        record.subject = Some(subject);
        see(record, conflict, now);
        if before.as_ref() != Some(record) {
            self.changed.push(record.clone());
        }
    }

    fn end(&mut self, key: &AlertKey, time: Timestamp) {
        for mut record in self.open.remove(key).unwrap_or_default() {
            record.episode.cleared = Some(time);
            self.changed.push(record);
        }
    }
}

fn rests_on_silence(conflict: &Conflict) -> bool {
    conflict.kind.is_notice()
        || conflict.kind == Kind::CrossingUnknown
        || conflict.causes.contains(Cause::Silence)
}

fn begin(engine: &Engine, conflict: &Conflict, raised: Timestamp) -> Episode {
    let train = engine
        .train(&conflict.loco)
        .filter(|_| !conflict.kind.is_notice());
    Episode {
        loco: conflict.loco.clone(),
        kind: conflict.kind,
        other: conflict.other.clone(),
        level: conflict.level,
        raised,
        cleared: None,
        acknowledged: None,
        least_gap_m: None,
        least_margin_m: None,
        place: train.and_then(|train| Place::of(engine.yard(), train)),
    }
}

fn see(record: &mut EpisodeRecord, conflict: &Conflict, now: Timestamp) {
    let least = |so_far: Option<Metres>, now: Option<Metres>| {
        // A train that cannot stop has no margin that JSON or a spreadsheet could hold.
        let finite = now.filter(|length| length.0.is_finite());
        so_far.into_iter().chain(finite).min()
    };
    let episode = &mut record.episode;
    if conflict.level > episode.level {
        (episode.level, record.worst_since) = (conflict.level, Some(now));
        (episode.acknowledged, record.supervisor) = (None, None);
    }
    let gap = conflict.figures.filter(|_| episode.kind.is_collision());
    episode.least_gap_m = least(episode.least_gap_m, gap.map(|figures| figures.gap()));
    episode.least_margin_m = least(episode.least_margin_m, conflict.margin());
    // A danger that is still found once the trains are heard again was real.
    record.is_from_restart &= rests_on_silence(conflict);
}

/// An [`EpisodeLog`] that is told of nothing but the engine, and so takes every acknowledgement to
/// be the driver's. Each method gives back what it changed, for keeping.
#[derive(Debug, Default)]
pub struct Episodes(EpisodeLog);

impl Episodes {
    /// Carries on with those that an earlier run left open.
    pub fn resume(open: Vec<Episode>) -> Self {
        Self(EpisodeLog::resume(
            open.into_iter().map(Into::into).collect(),
            None,
        ))
    }

    /// If an alert that ends had several subjects, [`Self::observe`] gives back the other episodes.
    pub fn handle_change(&mut self, engine: &Engine, change: &AlertChange) -> Option<Episode> {
        let before = self.0.changed.len();
        self.0.handle_change(engine, change);
        let changed = (self.0.changed.len() > before).then(|| self.0.changed.pop())?;
        changed.map(|record| record.episode)
    }

    /// Takes in the subjects, figures and acknowledgements, which change without an [`AlertChange`].
    pub fn observe(&mut self, engine: &Engine) -> Vec<Episode> {
        self.0.observe(engine);
        for alert in engine.alerts() {
            if let Some(seen) = alert.acknowledged.clone() {
                (self.0).acknowledge(alert, &alert.conflict.subject(), Acknowledger::Driver, seen);
            }
        }
        self.0
            .take_changed()
            .into_iter()
            .map(|it| it.episode)
            .collect()
    }
}
