//! One alert about one subject, from its raising to its end.

use std::ops::Deref;

use serde::{Deserialize, Serialize};

use super::Place;
use crate::alert::Acknowledgement;
use crate::conflict::{Kind, Subject};
use crate::train::LocoId;
use crate::units::{Metres, Seconds, Timestamp};
use crate::yard::Level;

/// One alert about one subject, from its raising to its end.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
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
    /// The first acknowledgement of its worst level.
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
}

/// An [`Episode`] with all that the journal keeps of it. In JSON it is an episode with more fields.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct EpisodeRecord {
    /// Its `acknowledged` is the driver's own, of the worst level.
    #[serde(flatten)]
    pub episode: Episode,
    /// `None` in the records of release 12f6b64.
    pub subject: Option<Subject>,
    /// When it rose to its worst level, if that was after it was raised.
    pub worst_since: Option<Timestamp>,
    /// The first acknowledgement in the control room, of the worst level.
    pub supervisor: Option<Acknowledgement>,
    /// It came only of the silence while the gateway restarted.
    #[serde(default)]
    pub is_from_restart: bool,
    /// Who was signed on. It is looked up on reading, since a tablet may tell of it late.
    pub driver: Option<String>,
}

impl EpisodeRecord {
    /// From its worst level to the driver's acknowledgement; `None` if there was none.
    pub fn time_to_acknowledge(&self) -> Option<Seconds> {
        Some(self.acknowledged.as_ref()?.at - self.worst_since.unwrap_or(self.raised))
    }

    /// What it is about, as far as the record says.
    pub fn subject(&self) -> Subject {
        let other = || self.other.clone().map(Subject::Loco);
        (self.subject.clone().or_else(other)).unwrap_or(Subject::OwnTrain)
    }

    /// Whether it counts in the figures. A countdown is ordinary work, an emergency stop is an
    /// order, and a restart is the gateway's doing.
    pub fn is_counted(&self) -> bool {
        !self.is_from_restart && !matches!(self.kind, Kind::Coupling | Kind::EmergencyStop)
    }
}

impl From<Episode> for EpisodeRecord {
    fn from(episode: Episode) -> Self {
        Self {
            episode,
            subject: None,
            worst_since: None,
            supervisor: None,
            is_from_restart: false,
            driver: None,
        }
    }
}

impl Deref for EpisodeRecord {
    type Target = Episode;

    fn deref(&self) -> &Episode {
        &self.episode
    }
}
