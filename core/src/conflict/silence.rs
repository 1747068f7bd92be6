//! Who is told that a train's position cannot be relied on.

use super::{Cause, Conflict, Kind};
use crate::locate::{Integrity, Train};
use crate::units::{Metres, Speed, Timestamp};
use crate::yard::{Level, Point, Yard};

/// A stale train is told to those within these distances, if it was moving and if it stood.
const NEAR_MOVING: Metres = Metres(400.0);
const NEAR_STANDING: Metres = Metres(100.0);

/// Adds a notice for each train whose position is stale or lost, and for the drivers near it.
pub fn silence_notices<'a>(
    yard: &Yard,
    trains: impl Iterator<Item = &'a Train> + Clone,
    now: Timestamp,
    found: &mut Vec<Conflict>,
) {
    let notice = |train: &Train, kind| Conflict {
        causes: Cause::Silence.when(true),
        ..Conflict::new(train.loco().clone(), kind, Level::Advisory)
    };
    for train in trains.clone() {
        let Some((kind, range)) = notice_of(yard, train, now) else {
            continue;
        };
        // Its stretch grows no further, and that holds only if its driver stops.
        let must_stop = train.is_moving_blind(now);
        found.push(Conflict {
            level: if must_stop {
                Level::Warning
            } else {
                Level::Advisory
            },
            ..notice(train, Kind::PositionLost)
        });
        let is_told = |listener: &&Train| {
            listener.integrity(now) == Integrity::Tracked
                && (listener.distance_to(yard, train)).is_none_or(|apart| apart <= range)
        };
        found.extend(trains.clone().filter(is_told).map(|listener| Conflict {
            other: Some(train.loco().clone()),
            ..notice(listener, kind)
        }));
    }
}

/// Whether someone at `point` has to be told that the train's position cannot be relied on.
pub fn is_unaccounted_for(yard: &Yard, train: &Train, point: Point, now: Timestamp) -> bool {
    notice_of(yard, train, now).is_some_and(|(_, range)| {
        train
            .distance_from(yard, point)
            .is_none_or(|apart| apart <= range)
    })
}

/// What other drivers are told of `train`, and within what distance of it.
fn notice_of(yard: &Yard, train: &Train, now: Timestamp) -> Option<(Kind, Metres)> {
    let top_speed = Speed::from_kmh(yard.file().fleet.top_speed_kmh);
    match (train.integrity(now), train.locator().is_moving()) {
        (Integrity::Tracked | Integrity::Absent, _) => None,
        (Integrity::Stale, true) => Some((Kind::SilentTrain, NEAR_MOVING)),
        (Integrity::Stale, false) => Some((Kind::SilentTrain, NEAR_STANDING)),
        // It may have set off as soon as it fell silent.
        (Integrity::Lost, false) => {
            Some((Kind::SilentTrain, NEAR_MOVING + top_speed * train.age(now)))
        }
        (Integrity::Lost, true) | (Integrity::Unplaced, _) => {
            Some((Kind::LostTrain, Metres::INFINITY))
        }
    }
}
