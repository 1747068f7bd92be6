//! What a supervisor learns from a shift or a week of alerts and positions.

mod drivers;
mod episode;
mod episode_log;
mod hotspots;
pub mod incident;
mod inputs;
mod load;
mod place;
mod reception;
mod response;
mod shift_hours;
mod siren;
mod siren_summary;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

pub use self::drivers::{DriverTotals, DutyLog, TimeOnDuty};
pub use self::episode::{Episode, EpisodeRecord};
pub use self::episode_log::{Acknowledger, EpisodeLog, Episodes};
pub use self::hotspots::{Hotspot, Signal};
pub use self::inputs::{FaultyInput, FaultyInputs};
pub use self::load::{AIM_PER_TEN_MINUTES, Burst, DriverLoad, Interval};
pub use self::place::Place;
pub use self::reception::{Reception, Sampler};
pub use self::response::{ACKNOWLEDGED_WITHIN, Response};
pub use self::shift_hours::shift_starts;
pub use self::siren::{Siren, SirenCause};
pub use self::siren_summary::{Equipment, Rate, Saving, SirenSummary, Tally};
use crate::conflict::Kind;
use crate::units::{Seconds, Timestamp};

/// The span in which alarm practice counts a person's alerts.
pub const TEN_MINUTES: Seconds = Seconds(600.0);

/// The most rows in each of a report's lists of events; the counts for each driver are complete.
pub const MAX_LISTED: usize = 200;

/// The alerts and the quality of positions over a span of time.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Report {
    /// The start of the span.
    pub from: Timestamp,
    /// The end of the span.
    pub to: Timestamp,
    /// The busiest first.
    pub drivers: Vec<DriverLoad>,
    /// The span in equal intervals, the earliest first.
    pub timeline: Vec<Interval>,
    /// More than ten alerts to one driver within ten minutes.
    pub floods: Vec<Burst>,
    /// One alert raised three times within a minute.
    pub chatter: Vec<Burst>,
    /// How soon alerts were acknowledged.
    pub response: Response,
    /// The closest first, one for each meeting.
    pub closest: Vec<Episode>,
    /// The worst first.
    pub hotspots: Vec<Hotspot>,
    /// The worst first; only places where the position was ever poor.
    pub gnss: Vec<Signal>,
}

impl Report {
    /// `episodes` are those raised from `from` up to `to`, in order of raising. Coupling countdowns
    /// and emergency stops are left out.
    pub fn new(
        from: Timestamp,
        to: Timestamp,
        episodes: Vec<Episode>,
        reception: &[Reception],
    ) -> Self {
        let records = episodes.into_iter().map(Into::into).collect();
        FullReport::new(from, to, records, reception, &[]).report
    }
}

/// A [`Report`] with what only the journal knows. In JSON it is a report with more fields.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct FullReport {
    /// Its `drivers` go by locomotive.
    #[serde(flatten)]
    pub report: Report,
    /// By the driver who was signed on, the busiest first.
    pub by_driver: Vec<DriverTotals>,
    /// The report's `closest`, each with its subject and its driver.
    pub near_misses: Vec<EpisodeRecord>,
    /// The emergency stops and the alerts from restarts, which no figure counts.
    pub left_out: usize,
}

impl FullReport {
    /// `records` are those raised from `from` up to `to`, in order of raising, with their drivers.
    pub fn new(
        from: Timestamp,
        to: Timestamp,
        mut records: Vec<EpisodeRecord>,
        reception: &[Reception],
        on_duty: &[TimeOnDuty],
    ) -> Self {
        let is_left_out = |it: &&EpisodeRecord| !it.is_counted() && it.kind != Kind::Coupling;
        let left_out = records.iter().filter(is_left_out).count();
        records.retain(EpisodeRecord::is_counted);
        let episodes = records.as_slice();
        let mut floods = load::floods(episodes);
        let mut chatter = load::chatter(episodes);
        let drivers = load::drivers(episodes, reception, &floods, &chatter);
        floods.truncate(MAX_LISTED);
        chatter.truncate(MAX_LISTED);
        let near_misses = hotspots::closest(episodes);
        let report = Report {
            from,
            to,
            drivers,
            timeline: load::timeline(from, to, episodes),
            floods,
            chatter,
            response: Response::of(episodes),
            closest: near_misses.iter().map(|it| it.episode.clone()).collect(),
            hotspots: hotspots::hotspots(episodes),
            gnss: hotspots::gnss(reception),
        };
        Self {
            report,
            by_driver: drivers::totals(episodes, on_duty),
            near_misses,
            left_out,
        }
    }
}
