//! What a valid yard may still have wrong, for someone who knows the ground to look at.

use std::collections::{BTreeMap, BTreeSet};

use super::{Doubt, Finding, Object};
use crate::units::Metres;
use crate::yard::{Heading, Node, NodeId, Pose, TrackEnd, Yard, Zone, ZoneId};

/// Closer than this, two centre lines cannot be different tracks.
const SAME_TRACK: Metres = Metres(1.5);
/// How far past a dead end to look for the track that it may be meant to join.
const LONGEST_GAP: Metres = Metres(10.0);
const SHARPEST_PASS_DEG: f64 = 75.0;
const LENGTH_TOLERANCE: f64 = 0.05;

/// Those that nobody has accepted, in the order of the file: nodes, zones, then crossings.
pub fn doubts(yard: &Yard) -> Vec<Finding> {
    let mut findings = all_doubts(yard);
    let accepted = BTreeSet::from_iter(&yard.file().accepted_doubts);
    findings.retain(|it| accepted.is_empty() || !accepted.contains(&it.to_string()));
    findings
}

pub(in crate::yard) fn all_doubts(yard: &Yard) -> Vec<Finding> {
    let mut findings = Vec::new();
    for (id, node) in yard.nodes() {
        let object = Object::entry("node", id.index(), &node.id);
        let found = node_doubts(yard, id).into_iter();
        findings
            .extend(found.map(|(field, doubt)| Finding::new(object.clone(), field, doubt.into())));
    }
    let is_drawn = yard.zones().any(|(_, zone)| zone.shape.is_some());
    let (mut pieces, mut crossed) = (separate_pieces(yard), crossed_zones(yard));
    for (id, zone) in yard.zones() {
        let object = Object::entry("zone", id.index(), &zone.id);
        let mut found = shape_doubts(yard, zone);
        let notes = yard.file().zones[id.index()].doubts.iter().cloned();
        found.extend(notes.map(|note| ("doubts", Doubt::Guessed(note))));
        let crossings = crossed.remove(&id).into_iter().flatten();
        found.extend(crossings.map(|doubt| ("shape", doubt)));
        if is_drawn && zone.shape.is_none() {
            found.push(("shape", Doubt::NoShape));
        }
        found.extend(pieces.remove(&id).map(|doubt| ("from", doubt)));
        let found = found.into_iter();
        findings
            .extend(found.map(|(field, doubt)| Finding::new(object.clone(), field, doubt.into())));
    }
    findings.extend(super::approach::doubts(yard));
    findings
}

fn node_doubts(yard: &Yard, id: NodeId) -> Vec<(&'static str, Doubt)> {
    let node = &yard[id];
    let guess = yard.file().nodes[id.index()].doubt.clone();
    let mut found = Vec::from_iter(guess.map(|guess| ("doubt", Doubt::Guessed(guess))));
    match node.legs[..] {
        [] => found.push(("id", Doubt::Unused)),
        [_] if node.end == Some(TrackEnd::BufferStop) => {}
        [leg] => found.extend(nearly_meets(yard, leg).map(|doubt| ("end", doubt))),
        _ => {
            found.extend(node.end.map(|_| ("end", Doubt::NotAnEnd(node.legs.len()))));
            let passes = legs_with_no_pass(yard, node).chain(sharp_passes(yard, node));
            found.extend(passes.map(|doubt| ("passes", doubt)));
        }
    }
    found
}

fn start_of(yard: &Yard, leg: Heading) -> Option<Pose> {
    yard.pose(yard.position(leg, Metres::ZERO))
}

fn nearly_meets(yard: &Yard, leg: Heading) -> Option<Doubt> {
    let end = start_of(yard, leg)?;
    let joined = &yard[yard.toward(leg)].legs;
    // A short stub is close to the tracks that it leaves, and that is no mistake.
    let is_joined = |zone| {
        zone == leg.zone()
            || yard.length(leg) < LONGEST_GAP * 3.0 && joined.iter().any(|leg| leg.zone() == zone)
    };
    let near = yard.tracks_near(end.point, LONGEST_GAP).into_iter();
    near.filter(|snap| !is_joined(snap.position.zone()))
        .find_map(|snap| {
            let gap = yard.pose(snap.position)?.point - end.point;
            let is_ahead =
                gap.dot(end.direction) < 0.0 && gap.cross(end.direction).abs() < SAME_TRACK.0;
            (snap.distance < SAME_TRACK || is_ahead).then(|| Doubt::NearlyMeets {
                zone: yard[snap.position.zone()].id.clone(),
                gap: snap.distance,
            })
        })
}

fn legs_with_no_pass(yard: &Yard, node: &Node) -> impl Iterator<Item = Doubt> {
    let zones = node.legs.iter().map(|leg| leg.zone());
    zones
        .filter(|zone| !node.passes.iter().any(|pair| pair.contains(zone)))
        .map(|zone| Doubt::NoPass(yard[zone].id.clone()))
}

fn sharp_passes(yard: &Yard, node: &Node) -> impl Iterator<Item = Doubt> {
    let direction = |zone| {
        let leg = *node.legs.iter().find(|leg| leg.zone() == zone)?;
        // A drawing often has a kink in its last metre.
        let ahead = yard.pose(yard.position(leg, Metres(10.0)))?;
        let chord = ahead.point - start_of(yard, leg)?.point;
        (chord.length() > SAME_TRACK.0).then(|| chord.normalize())
    };
    node.passes.iter().filter_map(move |pair| {
        let cosine = -direction(pair[0])?.dot(direction(pair[1])?);
        let degrees = libm::acos(cosine.clamp(-1.0, 1.0)).to_degrees();
        (degrees > SHARPEST_PASS_DEG).then(|| Doubt::SharpPass {
            zones: pair.map(|zone| yard[zone].id.clone()),
            degrees,
        })
    })
}

fn shape_doubts(yard: &Yard, zone: &Zone) -> Vec<(&'static str, Doubt)> {
    let mut found = Vec::new();
    let Some(points) = zone.shape.as_ref().map(|shape| shape.points()) else {
        return found;
    };
    for (node, end) in [(zone.from, points.first()), (zone.to, points.last())] {
        let gap = yard.node_point(node).zip(end);
        let gap = gap.map_or(Metres::ZERO, |(at, end)| Metres(at.distance_to(*end)));
        if gap > SAME_TRACK {
            let node = yard[node].id.clone();
            found.push(("shape", Doubt::ShapeMissesNode { node, gap }));
        }
    }
    let steps = points.windows(2);
    let drawn: Metres = steps.map(|step| Metres(step[0].distance_to(step[1]))).sum();
    if (drawn - zone.length).abs() > SAME_TRACK.max(zone.length * LENGTH_TOLERANCE) {
        found.push(("length_m", Doubt::ShapeLength(drawn)));
    }
    found
}

fn crossed_zones(yard: &Yard) -> BTreeMap<ZoneId, Vec<Doubt>> {
    let mut doubts = BTreeMap::<_, Vec<_>>::new();
    for overlap in yard.overlaps().iter().filter(|it| !it.is_bridged(yard)) {
        let [ours, theirs] = overlap.places.map(|place| place.zone());
        doubts.entry(ours).or_default().push(Doubt::Crosses {
            zone: yard[theirs].id.clone(),
            at: yard.projection().to_lat_lon(overlap.point),
        });
    }
    doubts
}

/// A doubt on the first zone of every piece but the longest.
fn separate_pieces(yard: &Yard) -> BTreeMap<ZoneId, Doubt> {
    let measure = |zones: Vec<ZoneId>| {
        let length: Metres = zones.iter().map(|zone| yard[*zone].length).sum();
        (length, zones.len(), zones[0])
    };
    let mut pieces = Vec::from_iter(yard.pieces().into_iter().map(measure));
    pieces.sort();
    pieces.pop();
    let doubt = |(length, zones, first)| (first, Doubt::SeparatePiece { zones, length });
    pieces.into_iter().map(doubt).collect()
}
