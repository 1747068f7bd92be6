//! Level crossings: the tracks that a road meets, and the detectors and approaches that they need.

use std::collections::BTreeSet;

use super::track::to_the_centimetre;
use super::{Result, free_id, refuse};
use crate::language::messages::edit;
use crate::units::{Metres, Speed};
use crate::yard::check::LEAST_WARNING;
use crate::yard::crossing::joined_legs;
use crate::yard::{
    ApproachEntry, CrossingEntry, DetectorEntry, Heading, PlaceEntry, Position, Yard, YardFile,
    ZoneId,
};

/// No lorry could wait between two tracks that lie closer than this.
const SAME_ROAD: Metres = Metres(15.0);
/// From the middle of the road to the detector that counts a train out.
const PAST_ROAD: Metres = Metres(10.0);
/// An approach is this much longer than the least, for a train that runs a little too fast.
const MARGIN: f64 = 1.25;
/// Speed limits within this distance of the road count.
const LIMITS_WITHIN: Metres = Metres(300.0);
/// A branch is followed over this many more switches, to give the road its warning time.
const MAX_SWITCHES: u32 = 2;

pub(super) fn add_crossing(yard: &Yard, at: Position, file: &mut YardFile) {
    let Some(first) = yard.pose(at) else { return };
    let mut roads: Vec<Position> = Vec::new();
    for place in yard
        .tracks_near(first.point, SAME_ROAD)
        .iter()
        .map(|it| it.position)
    {
        let along = yard
            .pose(place)
            .map(|it| (it.point - first.point).dot(first.direction));
        let is_met = |road: &Position| yard.track_between(*road, place, SAME_ROAD).is_some();
        if along.is_some_and(|it| it.abs() < PAST_ROAD.0 / 2.0) && !roads.iter().any(is_met) {
            roads.push(place);
        }
    }
    let id = free_id("x", |id| file.crossings.iter().any(|it| it.id == id));
    file.crossings.push(CrossingEntry {
        id,
        at: roads.into_iter().map(|it| yard.place_entry(it)).collect(),
        ..CrossingEntry::default()
    });
}

/// Every track is taken to be used both ways. Detectors from an earlier proposal are replaced.
pub(super) fn lay(yard: &Yard, id: &str) -> Result<YardFile> {
    let mut file = yard.file().clone();
    let Some(index) = file.crossings.iter().position(|it| it.id == id) else {
        return refuse(edit::NO_TRACK_THERE);
    };
    let stem = format!("{id:.80}-D");
    file.detectors.retain(|it| !it.id.starts_with(&stem));
    file.crossings[index].approaches.clear();
    file.drop_dangling_approaches();
    let roads = Vec::from_iter(yard.roads(&file.crossings[index]));
    let lengths = roads.iter().map(|road| approach_length(yard, *road));
    let length = lengths.max().unwrap_or_default();
    for (track, road) in roads.iter().enumerate() {
        let [ahead, behind] = [*road, yard.turned(*road)]
            .map(|way| [length, PAST_ROAD].map(|run| run_on(yard, way, run)));
        for (side, (start, stop)) in ["a", "b"]
            .into_iter()
            .zip([(behind[0], ahead[1]), (ahead[0], behind[1])])
        {
            let [start, stop] = [start, stop].map(|it| add_detector(yard, it, &stem, &mut file));
            let approach = ApproachEntry {
                line: format!("{id}-{}{side}", track + 1),
                start,
                stop,
                ..ApproachEntry::default()
            };
            if approach.start != approach.stop {
                file.crossings[index].approaches.push(approach);
            }
        }
    }
    let laid = Yard::new(file.clone())?;
    let approaches = laid.approaches().swap_remove(index);
    let routes = approaches
        .iter()
        .flatten()
        .flat_map(|it| it.own.spans(&laid));
    let on_routes = BTreeSet::from_iter(routes.map(|(way, _)| way.zone()));
    for approach in approaches.iter().flatten() {
        for branch in approach.branches.iter().filter(|it| !it.is_guarded) {
            let to_road = approach.length - branch.mark.distance;
            let leads_to_road = !branch.is_facing && to_road > Metres::ZERO;
            let warning = if leads_to_road {
                length - to_road
            } else {
                Metres::ZERO
            };
            let run = warning.max(laid[branch.node].clearance).max(PAST_ROAD);
            let mut legs = laid[branch.node].legs.iter();
            if let Some(leg) = legs.find(|leg| leg.zone() == branch.zone) {
                for place in guards(&laid, *leg, run, MAX_SWITCHES, &on_routes) {
                    add_detector(&laid, place, &stem, &mut file);
                }
            }
        }
    }
    Ok(file)
}

fn approach_length(yard: &Yard, road: Position) -> Metres {
    let ways = [road, yard.turned(road)].map(|way| yard.reach(way, LIMITS_WITHIN, |_| true));
    let legs = ways.iter().flat_map(|reach| &reach.legs);
    let limits = legs.filter_map(|leg| yard[leg.heading.zone()].speed_limit);
    let top = limits.fold(Speed::from_kmh(yard.file().fleet.top_speed_kmh), Speed::max);
    top * LEAST_WARNING * MARGIN
}

/// The place `run` ahead on the way that goes furthest, and of those the straightest.
fn run_on(yard: &Yard, start: Position, run: Metres) -> Position {
    let reach = yard.reach(start, run, |_| true);
    let origin = yard.pose(start).map(|it| it.point).unwrap_or_default();
    let ends = reach.legs.iter().map(|leg| {
        let place = yard.position(leg.heading, run - leg.entry);
        let away = yard
            .pose(place)
            .map_or(0.0, |it| it.point.distance_to(origin));
        (
            to_the_centimetre(leg.entry + place.along()),
            Metres(away),
            place,
        )
    });
    ends.max_by_key(|it| (it.0, it.1)).map_or(start, |it| it.2)
}

/// Places that no train can come or go by `leg` without passing, `run` out where the track allows.
fn guards(
    yard: &Yard,
    leg: Heading,
    run: Metres,
    switches: u32,
    on_routes: &BTreeSet<ZoneId>,
) -> Vec<Position> {
    let (length, next) = (yard.length(leg), Vec::from_iter(joined_legs(yard, leg)));
    let more = u32::from(next.len() > 1);
    let stops =
        next.is_empty() || more > switches || next.iter().any(|it| on_routes.contains(&it.zone()));
    if run < length || stops {
        return vec![yard.position(leg, run.min(length * 0.9))];
    }
    let beyond = |next| guards(yard, next, run - length, switches - more, on_routes);
    next.into_iter().flat_map(beyond).collect()
}

/// Returns its id. One that the proposal has at that place already serves again.
fn add_detector(yard: &Yard, place: Position, stem: &str, file: &mut YardFile) -> String {
    let PlaceEntry { zone, offset_m } = yard.place_entry(place);
    let is_there = |it: &&DetectorEntry| {
        it.id.starts_with(stem) && it.zone == zone && (it.offset_m - offset_m).abs() < Metres(1.0)
    };
    if let Some(known) = file.detectors.iter().find(is_there) {
        return known.id.clone();
    }
    let id = free_id(stem, |id| file.detectors.iter().any(|it| it.id == id));
    file.detectors.push(DetectorEntry {
        id: id.clone(),
        zone,
        offset_m,
        directional: true,
        ..DetectorEntry::default()
    });
    id
}
