//! Placing stop marks, signs, beacons, detectors and derailers on the track.

use serde::{Deserialize, Serialize};

use super::track::to_the_centimetre;
use super::{Result, detectors, free_id, refuse};
use crate::language::messages::edit;
use crate::units::Metres;
use crate::yard::{
    BeaconEntry, DerailerEntry, DetectorEntry, LatLon, PlaceEntry, Position, StopEntry, Yard,
    YardFile,
};

const ON_TRACK_WITHIN: Metres = Metres(15.0);
const FURTHEST_SIGN: Metres = Metres(1000.0);

/// Something that stands at one place on the track.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Fixture {
    /// A stop mark.
    Stop,
    /// A sign of the nearest stop mark.
    Sign,
    /// A tag that corrects a position.
    Beacon,
    /// A train detector.
    Detector,
    /// A derailer.
    Derailer,
    /// A level crossing, over all the tracks that lie side by side there.
    Crossing,
}

/// It becomes the last of its kind in `file`.
pub(super) fn add(yard: &Yard, kind: Fixture, at: LatLon, file: &mut YardFile) -> Result<()> {
    let snap = yard.nearest_track(yard.projection().to_point(at));
    let Some(place) = snap
        .filter(|it| it.distance <= ON_TRACK_WITHIN)
        .map(|it| it.position)
    else {
        return refuse(edit::NO_TRACK_THERE);
    };
    let PlaceEntry { zone, offset_m } = yard.place_entry(place);
    match kind {
        Fixture::Stop => {
            // Trains arrive at a mark toward the dead end, if there is one.
            let leads_on = yard.next(place.heading().reversed()).next().is_some();
            let way = if leads_on { place } else { yard.turned(place) };
            file.stops.push(StopEntry {
                id: free_id("S", |id| file.stops.iter().any(|it| it.id == id)),
                name: None,
                zone,
                offset_m,
                toward: yard[yard.toward(way.heading())].id.clone(),
                car: 1,
                tolerance_m: StopEntry::usual_tolerance(),
                signs_m: Vec::new(),
            });
        }
        Fixture::Sign => {
            let runs = file
                .stops
                .iter_mut()
                .filter_map(|it| Some((run_to_mark(yard, place, it)?, it)));
            let Some((run, stop)) = runs.min_by_key(|(run, _)| run.abs()) else {
                return refuse(edit::NO_STOP_NEAR);
            };
            stop.signs_m.push(to_the_centimetre(run));
        }
        Fixture::Beacon => {
            let id = free_id("B", |id| file.beacons.iter().any(|it| it.id == id));
            file.beacons.push(BeaconEntry { id, zone, offset_m });
        }
        Fixture::Detector => {
            let id = free_id("D", |id| file.detectors.iter().any(|it| it.id == id));
            file.detectors.push(DetectorEntry {
                id,
                zone,
                offset_m,
                ..DetectorEntry::default()
            });
        }
        Fixture::Derailer => {
            let id = free_id("R", |id| file.derailers.iter().any(|it| it.id == id));
            file.derailers.push(DerailerEntry {
                id,
                zone,
                offset_m,
                toward: None,
            });
        }
        Fixture::Crossing => detectors::add_crossing(yard, place, file),
    }
    Ok(())
}

/// Negative for a place beyond the mark.
fn run_to_mark(yard: &Yard, place: Position, stop: &StopEntry) -> Option<Metres> {
    let mark = yard
        .find_position(&stop.zone, stop.offset_m, &stop.toward)
        .ok()?;
    let runs = [(yard.turned(mark), 1.0), (mark, -1.0)]
        .into_iter()
        .filter_map(|(way, sign)| {
            let (_, run) = yard
                .reach(way, FURTHEST_SIGN, |_| true)
                .to_place(yard, place)?;
            (run <= FURTHEST_SIGN).then_some(run * sign)
        });
    runs.min_by_key(|run| run.abs())
}

impl Yard {
    /// Where each sign of a stop mark stands. Behind a switch, a sign is on every branch.
    pub fn sign_places(&self, stop: &StopEntry) -> Vec<Position> {
        let mark = self
            .find_position(&stop.zone, stop.offset_m, &stop.toward)
            .ok();
        let places = mark.into_iter().flat_map(|mark| {
            stop.signs_m.iter().flat_map(move |before| {
                let (way, run) = (
                    if before.0 < 0.0 {
                        mark
                    } else {
                        self.turned(mark)
                    },
                    before.abs(),
                );
                let legs = self.reach(way, run, |_| true).legs.into_iter();
                let over = legs.filter(move |leg| run - leg.entry <= self.length(leg.heading));
                over.map(move |leg| self.position(leg.heading, run - leg.entry))
            })
        });
        places.collect()
    }
}
