//! Places where two tracks are too close, and no junction's clearance keeps trains apart.
//!
//! Maps draw some neighbouring tracks nearer than they can be, and a long car swings out over a
//! bend. Either way two trains must not be there at once.

use std::collections::BTreeMap;

use crate::language::TypedReason;
use crate::language::messages::check::GUESS_CLOSE_AGAIN;
use crate::units::Metres;
use crate::yard::overlap::{NEAR, Overlap};
use crate::yard::{
    Heading, NodeEntry, NodeId, PinchEntry, Point, Position, Reach, Span, SpanEntry, Yard, ZoneId,
};

/// Cars touch when their own centre lines are nearer than this: their width, and a little for
/// what lies between two samples.
const TOUCHING: f64 = 3.3;
const SAMPLE_EVERY: Metres = Metres(2.0);
/// Tracks that are close, and part further back than this, are only drawn badly.
const FURTHEST: Metres = Metres(170.0);

/// The longest car, from bogie to bogie and from a bogie to its end.
const WHEELBASE: Metres = Metres(21.0);
const OVERHANG: Metres = Metres(4.5);

/// Touches that are no further apart than this belong to one pinch.
const MAX_GAP_IN_PINCH: Metres = Metres(10.0);

/// A way from a place to a node.
#[derive(Clone, Copy)]
struct Arrival {
    node: NodeId,
    by: ZoneId,
    run: Metres,
    /// Whether every train that runs this way from the place gets there.
    is_direct: bool,
}

/// A node that two places both lead to, by legs that foul.
struct Parting {
    node: NodeId,
    /// The longer of the two.
    run: Metres,
    is_direct: bool,
}

/// Those with a side on a zone that `is_wanted`. `entries` are the nodes of `yard`, and one gets a
/// doubt if its tracks pinch far beyond its clearance.
pub(in crate::yard) fn find(
    yard: &Yard,
    entries: &mut [NodeEntry],
    is_wanted: &dyn Fn(ZoneId) -> bool,
) -> Vec<PinchEntry> {
    let mut pinches: BTreeMap<[ZoneId; 2], Vec<[Span; 2]>> = BTreeMap::new();
    let overlaps = yard.overlaps();
    for places in touches(yard, &overlaps, is_wanted) {
        let is_pinch = match overlaps.iter().find(|it| it.includes(yard, places)) {
            Some(overlap) => !overlap.is_bridged(yard),
            None => is_beyond_clearance(yard, places, entries),
        };
        if !is_pinch {
            continue;
        }
        let spans = places.map(|place| around(yard, place));
        take_in(
            pinches.entry(places.map(Position::zone)).or_default(),
            spans,
        );
    }
    let entry = |(index, sides): (usize, [Span; 2])| PinchEntry {
        id: format!("p{}", index + 1),
        sides: sides.map(|side| SpanEntry {
            zone: yard[side.zone].id.clone(),
            from_m: Metres(side.low.0.floor()),
            to_m: Metres(side.high.0.ceil()).min(yard[side.zone].length),
        }),
    };
    pinches
        .into_values()
        .flatten()
        .enumerate()
        .map(entry)
        .collect()
}

fn is_beyond_clearance(yard: &Yard, places: [Position; 2], entries: &mut [NodeEntry]) -> bool {
    let partings = partings(yard, places);
    let excess = |parting: &Parting| parting.run - yard[parting.node].clearance;
    let is_covered = |parting: &Parting| parting.is_direct && excess(parting) <= Metres::ZERO;
    let nearest = partings.iter().min_by_key(|parting| excess(parting));
    let Some(nearest) = nearest.filter(|_| !partings.iter().any(is_covered)) else {
        return false;
    };
    if excess(nearest) > WHEELBASE {
        let run = nearest.run.0.ceil();
        entries[nearest.node.index()].doubt.get_or_insert_with(|| {
            TypedReason::new(GUESS_CLOSE_AGAIN, &[("metres", &run)]).to_string()
        });
    }
    true
}

/// Pairs of places on which cars would touch, each pair once.
fn touches(
    yard: &Yard,
    overlaps: &[Overlap],
    is_wanted: &dyn Fn(ZoneId) -> bool,
) -> impl Iterator<Item = [Position; 2]> {
    let zones = yard.zones().map(|(id, _)| id).filter(|id| is_wanted(*id));
    let samples = zones.flat_map(|zone| samples(yard, zone, overlaps));
    let placed = samples.filter_map(|place| Some((place, yard.pose(place)?)));
    placed.flat_map(move |(place, pose)| {
        let near = yard.tracks_near(pose.point, NEAR).into_iter();
        near.map(|snap| snap.position)
            .filter(move |other| other.zone() > place.zone() || !is_wanted(other.zone()))
            .filter(move |other| cars_touch(yard, place, *other))
            .map(move |other| [place, other])
    })
}

/// The track that a sample stands for.
fn around(yard: &Yard, place: Position) -> Span {
    let along = place.along();
    yard.span(place.heading(), along - SAMPLE_EVERY, along + SAMPLE_EVERY)
}

/// Lengthens the pinch that `spans` adjoin, or else begins one.
fn take_in(pinches: &mut Vec<[Span; 2]>, spans: [Span; 2]) {
    let adjoins = |side: &Span, span: &Span| {
        side.low.max(span.low) - side.high.min(span.high) <= MAX_GAP_IN_PINCH
    };
    let pinch = pinches
        .iter_mut()
        .find(|sides| adjoins(&sides[0], &spans[0]) && adjoins(&sides[1], &spans[1]));
    let Some(sides) = pinch else {
        return pinches.push(spans);
    };
    for (side, span) in sides.iter_mut().zip(spans) {
        (side.low, side.high) = (side.low.min(span.low), side.high.max(span.high));
    }
}

/// Places in order along a zone, wherever a junction or an overlap can matter.
fn samples(yard: &Yard, zone: ZoneId, overlaps: &[Overlap]) -> impl Iterator<Item = Position> {
    let length = yard[zone].length;
    let steps = (length / SAMPLE_EVERY).ceil() as u32;
    let offsets = (0..=steps).map(|step| SAMPLE_EVERY * f64::from(step));
    let places = offsets.map(move |offset| yard.position(Heading::forward(zone), offset));
    places.filter(move |place| {
        place.along().min(length - place.along()) <= FURTHEST
            || overlaps.iter().any(|it| it.is_near(yard, *place))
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

/// There are none for two places on one line.
fn partings(yard: &Yard, places: [Position; 2]) -> Vec<Parting> {
    let [ours, theirs] = places.map(|place| arrivals(yard, place));
    let mut partings = Vec::new();
    for our in &ours {
        for their in theirs.iter().filter(|their| their.node == our.node) {
            if yard[our.node].legs_foul(our.by, their.by) {
                partings.push(Parting {
                    node: our.node,
                    run: our.run.max(their.run),
                    is_direct: our.is_direct && their.is_direct,
                });
            } else if our.by != their.by && our.run + their.run < NEAR * 2.0 {
                return Vec::new();
            }
        }
    }
    partings
}

fn arrivals(yard: &Yard, place: Position) -> Vec<Arrival> {
    let mut arrivals = Vec::new();
    for way in [place, yard.turned(place)] {
        let reach = yard.reach(way, FURTHEST, |_| true);
        arrivals.extend(reach.legs.iter().enumerate().map(|(index, leg)| {
            let mut earlier = reach.route_back(index).skip(1);
            Arrival {
                node: yard.toward(leg.heading),
                by: leg.heading.zone(),
                run: leg.entry + yard.length(leg.heading),
                is_direct: earlier.all(|leg| yard.next(leg.heading).count() == 1),
            }
        }));
    }
    arrivals.retain(|arrival| arrival.run <= FURTHEST);
    arrivals
}
