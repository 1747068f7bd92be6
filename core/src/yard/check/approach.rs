//! What a crossing's detectors cannot see.

use super::LayoutDoubt;
use super::{Doubt, Finding, Object};
use crate::units::{Seconds, Speed};
use crate::yard::{Approach, ApproachEntry, CrossingEntry, Yard};

pub(in crate::yard) const LEAST_WARNING: Seconds = Seconds(20.0);

pub(super) fn doubts(yard: &Yard) -> Vec<Finding> {
    let mut findings = Vec::new();
    let crossings = yard.file().crossings.iter().zip(yard.approaches());
    for (index, (crossing, approaches)) in crossings.enumerate() {
        let mut found = bare_tracks(yard, crossing, &approaches);
        for (entry, approach) in crossing.approaches.iter().zip(&approaches) {
            match approach {
                Some(approach) => {
                    found.extend(too_short(yard, entry, approach));
                    found.extend(blind_spots(yard, entry, approach));
                    found.extend(neighbours(yard, crossing, entry, approach));
                }
                None => {
                    let (start, stop) = (entry.start.clone(), entry.stop.clone());
                    found.push(("approach.stop", LayoutDoubt::NoRoute { start, stop }));
                }
            }
        }
        let first = findings.len();
        for (field, doubt) in found {
            let object = Object::entry("crossing", index, &crossing.id);
            let finding = Finding::new(object, field, Doubt::from(doubt).into());
            if !findings[first..].contains(&finding) {
                findings.push(finding);
            }
        }
    }
    findings
}

type Found = (&'static str, LayoutDoubt);

/// A crossing with no approach at all is only a mark on the map.
fn bare_tracks(
    yard: &Yard,
    crossing: &CrossingEntry,
    approaches: &[Option<Approach>],
) -> Vec<Found> {
    let bare = yard.roads(crossing).filter(|road| {
        let mut laid = approaches.iter().flatten();
        !approaches.is_empty() && laid.all(|approach| approach.own.locate(yard, *road).is_none())
    });
    let doubts = bare.map(|road| LayoutDoubt::NoApproach(yard[road.zone()].id.clone()));
    doubts.map(|doubt| ("at", doubt)).collect()
}

fn too_short(yard: &Yard, entry: &ApproachEntry, approach: &Approach) -> Option<Found> {
    let top = Speed::from_kmh(yard.file().fleet.top_speed_kmh);
    let limits = approach
        .own
        .spans(yard)
        .map(|(_, span)| yard[span.zone].speed_limit);
    let speed = limits.flatten().fold(top, Speed::max);
    let time = approach.length / speed;
    let start = entry.start.clone();
    (time < LEAST_WARNING).then_some((
        "approach.start",
        LayoutDoubt::TooShort { start, speed, time },
    ))
}

fn blind_spots(yard: &Yard, entry: &ApproachEntry, approach: &Approach) -> Vec<Found> {
    let unguarded = approach.branches.iter().filter(|branch| !branch.is_guarded);
    let unguarded = unguarded.map(|branch| LayoutDoubt::UnguardedBranch {
        node: yard[branch.node].id.clone(),
        zone: yard[branch.zone].id.clone(),
    });
    let ends = [&entry.start, &entry.stop].map(|id| yard.detector_index(id));
    let guards = approach.branches.iter().flat_map(|branch| &branch.guards);
    let detectors = ends
        .into_iter()
        .flatten()
        .chain(guards.map(|(index, _)| *index));
    let plain = detectors
        .map(|index| &yard.file().detectors[index])
        .filter(|detector| approach.is_both_ways && !detector.directional)
        .map(|detector| LayoutDoubt::NotDirectional(detector.id.clone()));
    unguarded
        .chain(plain)
        .map(|doubt| ("approach", doubt))
        .collect()
}

fn neighbours(
    yard: &Yard,
    crossing: &CrossingEntry,
    entry: &ApproachEntry,
    approach: &Approach,
) -> impl Iterator<Item = Found> {
    let sides = [
        ("approach.before", &entry.before, approach.before),
        ("approach.after", &entry.after, approach.after),
    ];
    sides.into_iter().filter_map(move |(field, id, found)| {
        let id = id.clone()?;
        let Some(found) = found else {
            return Some((field, LayoutDoubt::NeighbourApart(id)));
        };
        let is_elsewhere = yard.file().crossings[found.crossing].standalone != crossing.standalone;
        is_elsewhere.then_some((field, LayoutDoubt::NeighbourElsewhere(id)))
    })
}
