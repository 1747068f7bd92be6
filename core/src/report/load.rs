//! How many alerts each driver had, by the measures of control-room practice (ISA-18.2, EEMUA 191).

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::{EpisodeRecord, Reception, Response, TEN_MINUTES};
use crate::conflict::Kind;
use crate::train::LocoId;
use crate::units::{Seconds, Timestamp};
use crate::yard::Level;

/// The most alerts that a driver should have in ten minutes, on average.
pub const AIM_PER_TEN_MINUTES: f64 = 1.0;
/// More than ten alerts in ten minutes.
const FLOOD: (usize, Seconds) = (11, TEN_MINUTES);
/// The same alert three times in a minute.
const CHATTER: (usize, Seconds) = (3, Seconds(60.0));
const MAX_INTERVALS: f64 = 72.0;

/// How many alerts one driver had.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct DriverLoad {
    /// The driver's locomotive.
    pub loco: LocoId,
    /// How long the locomotive was signed on.
    pub duty_s: Seconds,
    /// Of every kind and level.
    pub alerts: usize,
    /// Those of `alerts` that reached a warning.
    pub warnings: usize,
    /// Over the duty, or over ten minutes if that was shorter.
    pub per_ten_minutes: f64,
    /// The times that more than ten alerts came within ten minutes.
    pub floods: usize,
    /// The times that one alert was raised three times within a minute.
    pub chatter: usize,
    /// The median wait for an acknowledgement; `None` if there was none.
    pub median_acknowledge_s: Option<Seconds>,
}

/// A flood, or a spell of chatter.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Burst {
    /// The driver's locomotive.
    pub loco: LocoId,
    /// What chattered; none for a flood.
    pub kind: Option<Kind>,
    /// The second locomotive of the alert that chattered, if it had one.
    pub other: Option<LocoId>,
    /// When its first alert was raised.
    pub first: Timestamp,
    /// When its last alert was raised.
    pub last: Timestamp,
    /// How many were raised from `first` to `last`.
    pub alerts: usize,
}

/// The alerts raised from `start` up to the next interval, by the worst level that they reached.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Interval {
    /// All intervals of a report are equally long.
    pub start: Timestamp,
    /// Those that never became a warning.
    pub advisories: usize,
    /// Those that began as, or became, a warning.
    pub warnings: usize,
}

pub(super) fn drivers(
    episodes: &[EpisodeRecord],
    reception: &[Reception],
    floods: &[Burst],
    chatter: &[Burst],
) -> Vec<DriverLoad> {
    let mut by_loco: BTreeMap<&LocoId, (Seconds, Vec<&EpisodeRecord>)> = BTreeMap::new();
    for sample in reception {
        by_loco.entry(&sample.loco).or_default().0 += Seconds(sample.seconds.into());
    }
    for episode in episodes {
        by_loco.entry(&episode.loco).or_default().1.push(episode);
    }
    let loads = by_loco.into_iter().map(|(loco, (duty_s, own))| {
        let count = |bursts: &[Burst]| bursts.iter().filter(|burst| burst.loco == *loco).count();
        DriverLoad {
            loco: loco.clone(),
            duty_s,
            alerts: own.len(),
            warnings: own
                .iter()
                .filter(|episode| episode.level == Level::Warning)
                .count(),
            per_ten_minutes: own.len() as f64 / (duty_s / TEN_MINUTES).max(1.0),
            floods: count(floods),
            chatter: count(chatter),
            median_acknowledge_s: Response::of(own).median_s,
        }
    });
    let mut loads: Vec<_> = loads.collect();
    loads.sort_by(|one, other| other.per_ten_minutes.total_cmp(&one.per_ten_minutes));
    loads
}

pub(super) fn floods(episodes: &[EpisodeRecord]) -> Vec<Burst> {
    bursts(episodes, FLOOD, |_| (None, None))
}

pub(super) fn chatter(episodes: &[EpisodeRecord]) -> Vec<Burst> {
    // Episodes that end together are the subjects of one alert, which was raised only once.
    let mut ends = BTreeSet::new();
    let raises = episodes
        .iter()
        .filter(|it| ends.insert((&it.loco, it.kind, &it.other, it.cleared)));
    bursts(raises, CHATTER, |episode| {
        (Some(episode.kind), episode.other.clone())
    })
}

/// Every run of `count` alerts on one subject inside `window`, with runs that share alerts joined.
fn bursts<'a>(
    episodes: impl IntoIterator<Item = &'a EpisodeRecord>,
    (count, window): (usize, Seconds),
    subject: fn(&EpisodeRecord) -> (Option<Kind>, Option<LocoId>),
) -> Vec<Burst> {
    let mut raises: BTreeMap<_, Vec<Timestamp>> = BTreeMap::new();
    for episode in episodes {
        raises
            .entry((&episode.loco, subject(episode)))
            .or_default()
            .push(episode.raised);
    }
    let mut bursts = Vec::new();
    for ((loco, (kind, other)), times) in raises {
        let mut runs: Vec<(usize, usize)> = Vec::new();
        for (first, last) in (0..).zip(count - 1..times.len()) {
            match runs.last_mut() {
                _ if times[last] - times[first] > window => {}
                Some(run) if first <= run.1 => run.1 = last,
                _ => runs.push((first, last)),
            }
        }
        bursts.extend(runs.into_iter().map(|(first, last)| Burst {
            loco: loco.clone(),
            kind,
            other: other.clone(),
            first: times[first],
            last: times[last],
            alerts: last - first + 1,
        }));
    }
    bursts.sort_by_key(|burst| burst.first);
    bursts
}

pub(super) fn timeline(
    from: Timestamp,
    to: Timestamp,
    episodes: &[EpisodeRecord],
) -> Vec<Interval> {
    let span = to - from;
    let round_steps = [1.0, 3.0, 6.0, 18.0, 36.0, 144.0].map(|tens| TEN_MINUTES * tens);
    let step = round_steps
        .into_iter()
        .find(|step| span / *step <= MAX_INTERVALS);
    let step = step.unwrap_or(span / MAX_INTERVALS);
    let intervals = (0..(span / step).ceil() as u32).map(|index| Interval {
        start: from + step * index.into(),
        advisories: 0,
        warnings: 0,
    });
    let mut intervals: Vec<_> = intervals.collect();
    for episode in episodes {
        if let Some(interval) = intervals.get_mut(((episode.raised - from) / step) as usize) {
            match episode.level {
                Level::Warning => interval.warnings += 1,
                _ => interval.advisories += 1,
            }
        }
    }
    intervals
}
