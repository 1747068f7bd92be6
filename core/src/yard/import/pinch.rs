//! Places beyond a junction where its tracks come too close again.
//!
//! Maps draw some neighbouring tracks nearer than they can be, and a long car swings out over a
//! bend. Either way two trains there must be kept apart, so the junction's clearance takes it in.

use crate::units::Metres;
use crate::yard::{Heading, NodeEntry, NodeId, Point, Position, Reach, Yard, ZoneId};

/// Cars touch when their own centre lines are nearer than this: their width, and a little for
/// what lies between two samples.
const TOUCHING: f64 = 3.3;
/// No car swings far enough to touch one on a track further off than this.
const NEAR: Metres = Metres(5.0);
const SAMPLE_EVERY: Metres = Metres(2.0);
/// Tracks that part further back than this are taken to cross by a bridge.
const FURTHEST: Metres = Metres(170.0);

/// The longest car, from bogie to bogie and from a bogie to its end.
const WHEELBASE: Metres = Metres(21.0);
const OVERHANG: Metres = Metres(4.5);

/// `entries` are the nodes that `yard` was made from, with their ordinary clearances.
pub(super) fn widen_clearances(yard: &Yard, entries: &mut [NodeEntry]) {
    let ordinary: Vec<Metres> = entries.iter().map(|entry| entry.clearance_m).collect();
    for place in samples(yard) {
        let Some(pose) = yard.pose(place) else {
            continue;
        };
        for other in yard.tracks_near(pose.point, NEAR) {
            if other.position.zone() <= place.zone() || !cars_touch(yard, place, other.position) {
                continue;
            }
            let partings = partings(yard, place, other.position);
            let is_covered =
                |(node, run): &(NodeId, Metres)| *run <= entries[node.index()].clearance_m;
            if partings.iter().any(is_covered) {
                continue;
            }
            if let Some((node, run)) = partings.into_iter().min_by_key(|(_, run)| *run) {
                entries[node.index()].clearance_m = Metres(run.0.ceil());
            }
        }
    }
    for (entry, ordinary) in entries.iter_mut().zip(ordinary) {
        if entry.clearance_m > ordinary + WHEELBASE {
            let reach = entry.clearance_m.0;
            entry.doubt.get_or_insert_with(|| {
                format!("two tracks from here are too close to pass again {reach} m out; check the drawing")
            });
        }
    }
}

/// Places on every zone, as far from its ends as a junction can matter.
fn samples(yard: &Yard) -> impl Iterator<Item = Position> {
    yard.zones().flat_map(move |(id, zone)| {
        let half = (zone.length / 2.0).min(FURTHEST);
        let runs = (0..).map(|index| SAMPLE_EVERY * f64::from(index));
        let runs = runs.take_while(move |run| *run <= half);
        runs.flat_map(move |run| [run, zone.length - run])
            .map(move |offset| yard.position(Heading::forward(id), offset))
    })
}

fn cars_touch(yard: &Yard, one: Position, other: Position) -> bool {
    let [ours, theirs] = [one, other].map(|place| swings(yard, place));
    ours.iter().any(|our| {
        theirs
            .iter()
            .any(|their| our.distance_to(*their) < TOUCHING)
    })
}

/// Where the middle or an end of a car may be when it is abreast of `place`.
fn swings(yard: &Yard, place: Position) -> Vec<Point> {
    let ways =
        [place, yard.turned(place)].map(|way| yard.reach(way, WHEELBASE + OVERHANG, |_| true));
    let mut points: Vec<Point> = points_at(yard, &ways[0], Metres::ZERO).collect();
    for front in points_at(yard, &ways[0], WHEELBASE / 2.0) {
        points.extend(points_at(yard, &ways[1], WHEELBASE / 2.0).map(|back| back.lerp(front, 0.5)));
    }
    for way in &ways {
        for near in points_at(yard, way, OVERHANG) {
            let far = points_at(yard, way, WHEELBASE + OVERHANG);
            points.extend(far.map(|far| near.lerp(far, -(OVERHANG / WHEELBASE))));
        }
    }
    points
}

/// Where a train may be after `run`.
pub(super) fn points_at(yard: &Yard, reach: &Reach, run: Metres) -> impl Iterator<Item = Point> {
    reach.legs.iter().filter_map(move |leg| {
        let along = run - leg.entry;
        let is_on = along.is_within(0.0, yard.length(leg.heading).0);
        Some(
            is_on
                .then(|| yard.pose(yard.position(leg.heading, along)))??
                .point,
        )
    })
}

/// The nodes that both places lead to by legs that foul, each with the longer of the two runs.
/// There are none for two places on one line.
fn partings(yard: &Yard, one: Position, other: Position) -> Vec<(NodeId, Metres)> {
    let [ours, theirs] = [one, other].map(|place| arrivals(yard, place));
    let mut partings = Vec::new();
    for &(node, our_leg, our_run) in &ours {
        for &(_, their_leg, their_run) in theirs.iter().filter(|(at, ..)| *at == node) {
            if yard[node].legs_foul(our_leg, their_leg) {
                partings.push((node, our_run.max(their_run)));
            } else if our_leg != their_leg && our_run + their_run < NEAR * 2.0 {
                return Vec::new();
            }
        }
    }
    partings
}

fn arrivals(yard: &Yard, place: Position) -> Vec<(NodeId, ZoneId, Metres)> {
    let ways = [place, yard.turned(place)].into_iter();
    let legs = ways.flat_map(|way| yard.reach(way, FURTHEST, |_| true).legs);
    let arrivals = legs.map(|leg| {
        let run = leg.entry + yard.length(leg.heading);
        (yard.toward(leg.heading), leg.heading.zone(), run)
    });
    arrivals.filter(|(.., run)| *run <= FURTHEST).collect()
}
