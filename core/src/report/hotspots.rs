//! Where trains came close, and where they lost their position.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{EpisodeRecord, Place, Reception};
use crate::yard::Level;

const MAX_CLOSEST: usize = 20;

/// A place where alerts were raised.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Hotspot {
    /// The stretch of track that was counted.
    pub place: Place,
    /// How many were raised there, at any level.
    pub alerts: usize,
    /// Those of `alerts` that reached a warning.
    pub warnings: usize,
}

/// How well locomotives knew their position at one place.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Signal {
    /// The stretch of track that was counted.
    pub place: Place,
    /// The time that locomotives spent there.
    pub seconds: u32,
    /// The part of `seconds` in which the position was poor.
    pub poor_seconds: u32,
}

impl Signal {
    /// From 0 to 1.
    pub fn poor_share(&self) -> f64 {
        f64::from(self.poor_seconds) / f64::from(self.seconds.max(1))
    }
}

pub(super) fn closest(episodes: &[EpisodeRecord]) -> Vec<EpisodeRecord> {
    let mut by_gap: Vec<_> = episodes
        .iter()
        .filter(|episode| episode.least_gap_m.is_some())
        .collect();
    by_gap.sort_by_key(|episode| episode.least_gap_m);
    let mut meetings: Vec<EpisodeRecord> = Vec::new();
    for episode in by_gap {
        if meetings.len() < MAX_CLOSEST
            && !meetings
                .iter()
                .any(|listed| listed.is_same_meeting(episode))
        {
            meetings.push(episode.clone());
        }
    }
    meetings
}

pub(super) fn hotspots(episodes: &[EpisodeRecord]) -> Vec<Hotspot> {
    let mut counts: BTreeMap<&Place, (usize, usize)> = BTreeMap::new();
    for episode in episodes {
        if let Some(place) = &episode.place {
            let (alerts, warnings) = counts.entry(place).or_default();
            *alerts += 1;
            *warnings += usize::from(episode.level == Level::Warning);
        }
    }
    let spots = counts
        .into_iter()
        .map(|(place, (alerts, warnings))| Hotspot {
            place: place.clone(),
            alerts,
            warnings,
        });
    let mut spots: Vec<_> = spots.collect();
    spots.sort_by_key(|spot| Reverse((spot.alerts, spot.warnings)));
    spots
}

pub(super) fn gnss(reception: &[Reception]) -> Vec<Signal> {
    let mut totals: BTreeMap<&Place, (u32, u32)> = BTreeMap::new();
    for sample in reception {
        if let Some(place) = &sample.place {
            let (seconds, poor) = totals.entry(place).or_default();
            *seconds = seconds.saturating_add(sample.seconds);
            *poor = poor.saturating_add(sample.poor_seconds);
        }
    }
    let ever_poor = totals.into_iter().filter(|(_, (_, poor))| *poor > 0);
    let signals = ever_poor.map(|(place, (seconds, poor_seconds))| Signal {
        place: place.clone(),
        seconds,
        poor_seconds,
    });
    let mut signals: Vec<_> = signals.collect();
    signals.sort_by_key(|signal| Reverse(signal.poor_seconds));
    signals
}
