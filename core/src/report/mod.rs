//! What a supervisor learns from a shift or a week of alerts and positions.

mod episode;
mod hotspots;
mod inputs;
mod load;
mod place;
mod reception;
mod response;
mod siren;
mod siren_summary;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

pub use self::episode::{Episode, Episodes};
pub use self::hotspots::{Hotspot, Signal};
pub use self::inputs::{FaultyInput, FaultyInputs};
pub use self::load::{AIM_PER_TEN_MINUTES, Burst, DriverLoad, Interval};
pub use self::place::Place;
pub use self::reception::{Reception, Sampler};
pub use self::response::{ACKNOWLEDGED_WITHIN, Response};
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
    /// `episodes` are those raised from `from` up to `to`, in order of raising. A coupling
    /// countdown is ordinary work, and is left out.
    pub fn new(
        from: Timestamp,
        to: Timestamp,
        mut episodes: Vec<Episode>,
        reception: &[Reception],
    ) -> Self {
        episodes.retain(|episode| episode.kind != Kind::Coupling);
        let episodes = episodes.as_slice();
        let mut floods = load::floods(episodes);
        let mut chatter = load::chatter(episodes);
        let drivers = load::drivers(episodes, reception, &floods, &chatter);
        floods.truncate(MAX_LISTED);
        chatter.truncate(MAX_LISTED);
        Self {
            from,
            to,
            drivers,
            timeline: load::timeline(from, to, episodes),
            floods,
            chatter,
            response: Response::of(episodes),
            closest: hotspots::closest(episodes),
            hotspots: hotspots::hotspots(episodes),
            gnss: hotspots::gnss(reception),
        }
    }
}
