//! What a valid yard may still have wrong, for someone who knows the ground to look at.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;

use super::{Doubt, Finding, Object};
use crate::units::Metres;
use crate::yard::{Heading, Node, NodeId, Pose, TrackEnd, Yard, Zone, ZoneId};

/// Closer than this, two centre lines cannot be different tracks.
const SAME_TRACK: Metres = Metres(1.5);
/// How far past a dead end to look for the track that it may be meant to join.
const LONGEST_GAP: Metres = Metres(10.0);
const SHARPEST_PASS_DEG: f64 = 75.0;
const LENGTH_TOLERANCE: f64 = 0.05;

/// In the order of the file: nodes, zones, then crossings.
pub fn doubts(yard: &Yard) -> Vec<Finding> {
    let mut findings = Vec::new();
    for (id, node) in yard.nodes() {
        let object = Object::entry("node", id.index(), &node.id);
        let found = node_doubts(yard, id).into_iter();
        findings
            .extend(found.map(|(field, doubt)| Finding::new(object.clone(), field, doubt.into())));
    }
    let is_drawn = yard.zones().any(|(_, zone)| zone.shape.is_some());
    let mut pieces = separate_pieces(yard);
    for (id, zone) in yard.zones() {
        let object = Object::entry("zone", id.index(), &zone.id);
        let mut found = shape_doubts(yard, zone);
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

/// A doubt on the first zone of every piece but the longest.
fn separate_pieces(yard: &Yard) -> BTreeMap<ZoneId, Doubt> {
    let mut joined = UnionFind::new(yard.nodes().len());
    for (_, zone) in yard.zones() {
        joined.union(zone.from.index(), zone.to.index());
    }
    let mut pieces = BTreeMap::new();
    for (id, zone) in yard.zones() {
        let piece = pieces.entry(joined.find_mut(zone.from.index()));
        let (length, zones, _) = piece.or_insert((Metres::ZERO, 0, id));
        *length += zone.length;
        *zones += 1;
    }
    let mut pieces: Vec<_> = pieces.into_values().collect();
    pieces.sort();
    pieces.pop();
    let doubt = |(length, zones, first)| (first, Doubt::SeparatePiece { zones, length });
    pieces.into_iter().map(doubt).collect()
}
