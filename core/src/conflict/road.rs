//! A road ahead that a train should not simply run over.

use super::obstacle::is_creeping_up;
use super::thresholds::Thresholds;
use super::{Conflict, Kind, Presence};
use crate::units::{Metres, Speed};
use crate::yard::{Level, Position, Yard};

/// How far beyond its braking distance a train at this speed is told of such a road.
pub fn road_allowance(speed: Speed) -> Metres {
    Thresholds::for_fixed_hazard(speed).advisory
}

/// The worst conflict with the crossing `name`, whose road meets the track at `roads`.
pub fn road_ahead(
    yard: &Yard,
    presence: &Presence,
    kind: Kind,
    name: &str,
    roads: &[Position],
) -> Option<Conflict> {
    // A road is closed for every track that a train may be on, so the unlikely ones need no alert.
    let likely = presence
        .noses
        .iter()
        .filter(|nose| !nose.assumptions.is_unlikely());
    let ways = likely.flat_map(|nose| {
        let places = roads
            .iter()
            .filter_map(|road| nose.reach.to_place(yard, *road));
        places.map(move |(index, distance)| (nose, index, distance, nose.figures(distance)))
    });
    // Once the train is over the road, there is nothing left for its driver to do.
    let ahead = ways.filter(|(.., figures)| figures.gap() > Metres::ZERO);
    let (nose, index, distance, figures) = ahead.min_by_key(|(.., figures)| figures.margin())?;
    let level = Thresholds::for_fixed_hazard(presence.speed).level(figures.margin());
    // A failed crossing still warns the road, and one that is not heard of must be passable.
    let is_caution_enough = kind == Kind::CrossingFailed
        || kind == Kind::CrossingUnknown && is_creeping_up(presence, nose, &figures);
    let level = if is_caution_enough {
        level.min(Level::Advisory)
    } else {
        level
    };
    Some(Conflict {
        object: Some(name.into()),
        figures: Some(figures),
        causes: nose.ahead(index).assumptions().causes,
        stretch: nose.ahead(index).stretch(yard, distance),
        ..Conflict::new(
            presence.loco().filter(|_| level > Level::Clear)?.clone(),
            kind,
            level,
        )
    })
}
