//! One alert, from its raising to its end.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Place;
use crate::alert::{Acknowledgement, AlertChange};
use crate::conflict::{Conflict, Kind};
use crate::engine::Engine;
use crate::train::LocoId;
use crate::units::{Metres, Seconds, Timestamp};
use crate::yard::Level;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Episode {
    pub loco: LocoId,
    pub kind: Kind,
    pub other: Option<LocoId>,
    /// The worst that it reached.
    pub level: Level,
    pub raised: Timestamp,
    pub cleared: Option<Timestamp>,
    /// The first acknowledgement.
    pub acknowledged: Option<Acknowledgement>,
    /// The least clear track to other vehicles, or to the junction shared with them.
    pub least_gap_m: Option<Metres>,
    pub least_margin_m: Option<Metres>,
    /// Where the locomotive was when it was raised; none for a notice.
    pub place: Option<Place>,
}

impl Episode {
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

    fn subject(&self) -> Subject {
        (self.loco.clone(), self.kind, self.other.clone())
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

type Subject = (LocoId, Kind, Option<LocoId>);

/// The episodes that have not ended. Each method gives back what it changed, for keeping.
#[derive(Debug, Default)]
pub struct Episodes(BTreeMap<Subject, Episode>);

impl Episodes {
    /// Carries on with those that an earlier run left open.
    pub fn resume(open: Vec<Episode>) -> Self {
        Self(
            open.into_iter()
                .map(|episode| (episode.subject(), episode))
                .collect(),
        )
    }

    pub fn handle_change(&mut self, engine: &Engine, change: &AlertChange) -> Option<Episode> {
        let subject = (change.loco.clone(), change.kind, change.other.clone());
        if change.level == Level::Clear {
            let episode = self.0.remove(&subject)?;
            return Some(Episode {
                cleared: Some(change.time),
                ..episode
            });
        }
        let train = engine
            .train(&change.loco)
            .filter(|_| !change.kind.is_notice());
        let episode = self.0.entry(subject).or_insert_with(|| Episode {
            loco: change.loco.clone(),
            kind: change.kind,
            other: change.other.clone(),
            level: change.level,
            raised: change.time,
            cleared: None,
            acknowledged: None,
            least_gap_m: None,
            least_margin_m: None,
            place: train.and_then(|train| Place::of(engine.yard(), train)),
        });
        episode.see(&change.conflict);
        Some(episode.clone())
    }

    /// Takes in the figures and acknowledgements, which change without an [`AlertChange`].
    pub fn observe(&mut self, engine: &Engine) -> Vec<Episode> {
        let mut unseen = std::mem::take(&mut self.0);
        let mut changed = Vec::new();
        for alert in engine.alerts() {
            let Conflict {
                loco, kind, other, ..
            } = &alert.conflict;
            if let Some((subject, before)) =
                unseen.remove_entry(&(loco.clone(), *kind, other.clone()))
            {
                let mut episode = before.clone();
                episode.see(&alert.conflict);
                episode.acknowledged = episode.acknowledged.or_else(|| alert.acknowledged.clone());
                changed.extend((episode != before).then(|| episode.clone()));
                self.0.insert(subject, episode);
            }
        }
        // Their ends were lost in a crash.
        changed.extend(unseen.into_values().map(|episode| Episode {
            cleared: Some(engine.now()),
            ..episode
        }));
        changed
    }
}
