//! How soon alerts were acknowledged.

use serde::{Deserialize, Serialize};

use super::EpisodeRecord;
use crate::units::Seconds;

/// The upper ends of the classes of [`Response::classes`].
pub const ACKNOWLEDGED_WITHIN: [Seconds; 5] = [
    Seconds(2.0),
    Seconds(4.0),
    Seconds(8.0),
    Seconds(15.0),
    Seconds(30.0),
];

/// How soon alerts were acknowledged.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Response {
    /// One more than [`ACKNOWLEDGED_WITHIN`]: the last holds all that took longer.
    pub classes: Vec<usize>,
    /// How many alerts were never acknowledged.
    pub unacknowledged: usize,
    /// The median wait for an acknowledgement; `None` if there was none.
    pub median_s: Option<Seconds>,
    /// Nine in ten acknowledgements came within this; `None` if there was none.
    pub p90_s: Option<Seconds>,
}

impl Response {
    pub(super) fn of<'a>(episodes: impl IntoIterator<Item = &'a EpisodeRecord>) -> Self {
        let mut classes = vec![0; ACKNOWLEDGED_WITHIN.len() + 1];
        let mut unacknowledged = 0;
        let mut waits = Vec::new();
        for episode in episodes {
            let Some(wait) = episode.time_to_acknowledge() else {
                unacknowledged += 1;
                continue;
            };
            classes[ACKNOWLEDGED_WITHIN.partition_point(|end| *end < wait)] += 1;
            waits.push(wait);
        }
        waits.sort();
        let of_rank = |rank: usize| waits.get(rank.checked_sub(1)?).copied();
        let middle = of_rank(waits.len().div_ceil(2)).zip(of_rank(waits.len() / 2 + 1));
        Self {
            classes,
            unacknowledged,
            median_s: middle.map(|(low, high)| (low + high) / 2.0),
            p90_s: of_rank((waits.len() * 9).div_ceil(10)),
        }
    }
}
