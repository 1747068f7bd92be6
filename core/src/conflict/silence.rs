//! Who is told that a train has fallen silent.

use super::{Conflict, Kind};
use crate::locate::{Contact, Train};
use crate::units::{Metres, Timestamp};
use crate::yard::{Level, Yard};

/// A silent train is told to those within these distances, if it was moving and if it stood.
const NEAR_MOVING: Metres = Metres(400.0);
const NEAR_STANDING: Metres = Metres(100.0);

pub fn silence_notices<'a>(
    yard: &Yard,
    trains: impl Iterator<Item = &'a Train> + Clone,
    now: Timestamp,
    found: &mut Vec<Conflict>,
) {
    let placed = trains.filter(|train| !train.locator().candidates().is_empty());
    for silent in placed
        .clone()
        .filter(|train| train.contact(now) != Contact::Live)
    {
        found.push(Conflict::new(
            silent.loco().clone(),
            Kind::PositionLost,
            Level::Advisory,
        ));
        let (kind, range) = match (silent.locator().is_moving(), silent.contact(now)) {
            (true, Contact::Lost) => (Kind::LostTrain, Metres::INFINITY),
            (true, _) => (Kind::SilentTrain, NEAR_MOVING),
            (false, _) => (Kind::SilentTrain, NEAR_STANDING),
        };
        let listeners = placed
            .clone()
            .filter(|train| train.contact(now) == Contact::Live);
        for listener in listeners.filter(|listener| {
            listener
                .distance_to(yard, silent)
                .is_none_or(|apart| apart <= range)
        }) {
            let notice = Conflict::new(listener.loco().clone(), kind, Level::Advisory);
            found.push(Conflict {
                other: Some(silent.loco().clone()),
                ..notice
            });
        }
    }
}
