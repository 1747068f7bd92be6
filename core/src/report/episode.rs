//! One alert about one subject, from its raising to its end.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Place;
use crate::alert::{Acknowledgement, AlertChange};
use crate::conflict::{Conflict, Kind, Subject};
use crate::engine::Engine;
use crate::train::LocoId;
use crate::units::{Metres, Seconds, Timestamp};
use crate::yard::Level;

/// One alert about one subject, from its raising to its end.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Episode {
    /// The locomotive whose driver is alerted.
    pub loco: LocoId,
    /// What the danger is.
    pub kind: Kind,
    /// The second locomotive, if it is about one.
    pub other: Option<LocoId>,
    /// The worst that it reached.
    pub level: Level,
    /// When the alert began, or first showed this subject.
    pub raised: Timestamp,
    /// `None` while the alert lasts.
    pub cleared: Option<Timestamp>,
    /// The first acknowledgement.
    pub acknowledged: Option<Acknowledgement>,
    /// The least clear track to other vehicles, or to the junction shared with them.
    pub least_gap_m: Option<Metres>,
    /// `None` if no distance decided it.
    pub least_margin_m: Option<Metres>,
    /// Where the locomotive was when it was raised; none for a notice.
    pub place: Option<Place>,
}

impl Episode {
    /// `None` if it was never acknowledged.
    pub fn time_to_acknowledge(&self) -> Option<Seconds> {
        Some(self.acknowledged.as_ref()?.at - self.raised)
    }

    /// Both drivers are alerted to one meeting, and its kind may change as they close.
    pub(super) fn is_same_meeting(&self, other: &Self) -> bool {
        let parties = |episode: &Self| {
            let mut parties = [Some(episode.loco.clone()), episode.other.clone()];
            parties.sort();
            parties
        };
        let lasts_until = |episode: &Self, time| episode.cleared.is_none_or(|end| time <= end);
        parties(self) == parties(other)
            && lasts_until(self, other.raised)
            && lasts_until(other, self.raised)
    }

    fn begin(engine: &Engine, conflict: &Conflict, raised: Timestamp) -> Self {
        let train = engine
            .train(&conflict.loco)
            .filter(|_| !conflict.kind.is_notice());
        Self {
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

    fn ended(self, time: Timestamp) -> Self {
        Self {
            cleared: Some(time),
            ..self
        }
    }

    fn see(&mut self, conflict: &Conflict) {
        let least = |so_far: Option<Metres>, now: Option<Metres>| {
            // A train that cannot stop has no margin that JSON or a spreadsheet could hold.
            so_far
                .into_iter()
                .chain(now.filter(|length| length.0.is_finite()))
                .min()
        };
        let gap = conflict
            .figures
            .filter(|_| self.kind.is_collision())
            .map(|figures| figures.gap());
        self.level = self.level.max(conflict.level);
        self.least_gap_m = least(self.least_gap_m, gap);
        self.least_margin_m = least(self.least_margin_m, conflict.margin());
    }
}

/// What tells one published alert from another: its `loco`, `kind` and `other`.
type AlertKey = (LocoId, Kind, Option<LocoId>);

fn key(conflict: &Conflict) -> AlertKey {
    (conflict.loco.clone(), conflict.kind, conflict.other.clone())
}

/// An episode for each subject that one alert has shown. They all end when the alert does.
#[derive(Debug, Default)]
struct BySubject(Vec<(Option<Subject>, Episode)>);

impl BySubject {
    /// Returns the episode of the conflict's subject, and whether it begins now.
    fn episode(
        &mut self,
        engine: &Engine,
        conflict: &Conflict,
        now: Timestamp,
    ) -> (&mut Episode, bool) {
        let subject = Some(conflict.subject());
        // A stored episode does not name its subject, so the latest one carries on.
        let known = self
            .0
            .iter()
            .rposition(|(known, _)| known.is_none() || *known == subject);
        let index = known.unwrap_or_else(|| {
            self.0.push((None, Episode::begin(engine, conflict, now)));
            self.0.len() - 1
        });
        self.0[index].0 = subject;
        (&mut self.0[index].1, known.is_none())
    }

    fn end(self, time: Timestamp) -> impl Iterator<Item = Episode> {
        self.0
            .into_iter()
            .map(move |(_, episode)| episode.ended(time))
    }
}

/// The episodes that have not ended. Each method gives back what it changed, for keeping.
#[derive(Debug, Default)]
pub struct Episodes {
    open: BTreeMap<AlertKey, BySubject>,
    /// Ended, and not yet given back.
    ended: Vec<Episode>,
}

impl Episodes {
    /// Carries on with those that an earlier run left open.
    pub fn resume(mut open: Vec<Episode>) -> Self {
        let mut episodes = Self::default();
        tiny_sort::stable::sort_by_key(&mut open, |episode| episode.raised);
        for episode in open {
            let key = (episode.loco.clone(), episode.kind, episode.other.clone());
            episodes
                .open
                .entry(key)
                .or_default()
                .0
                .push((None, episode));
        }
        episodes
    }

    /// If an alert that ends had several subjects, [`Self::observe`] gives back the other episodes.
    pub fn handle_change(&mut self, engine: &Engine, change: &AlertChange) -> Option<Episode> {
        let key = (change.loco.clone(), change.kind, change.other.clone());
        if change.level == Level::Clear {
            self.ended.extend(self.open.remove(&key)?.end(change.time));
            return self.ended.pop();
        }
        let subjects = self.open.entry(key).or_default();
        let (episode, _) = subjects.episode(engine, &change.conflict, change.time);
        episode.see(&change.conflict);
        Some(episode.clone())
    }

    /// Takes in the subjects, figures and acknowledgements, which change without an [`AlertChange`].
    pub fn observe(&mut self, engine: &Engine) -> Vec<Episode> {
        let mut unseen = std::mem::take(&mut self.open);
        let mut changed = std::mem::take(&mut self.ended);
        for alert in engine.alerts() {
            if let Some((key, mut subjects)) = unseen.remove_entry(&key(&alert.conflict)) {
                let (episode, is_new) = subjects.episode(engine, &alert.conflict, engine.now());
                let before = episode.clone();
                episode.see(&alert.conflict);
                if episode.acknowledged.is_none() {
                    episode.acknowledged.clone_from(&alert.acknowledged);
                }
                changed.extend((is_new || *episode != before).then(|| episode.clone()));
                self.open.insert(key, subjects);
            }
        }
        // Their ends were lost in a crash.
        changed.extend(unseen.into_values().flat_map(|it| it.end(engine.now())));
        changed
    }
}
