//! Track that trains ran on, and that the yard does not have.

use super::alignment::{Misfits, trimmed_mean};
use super::drive::Drives;
use super::matching::{Matched, Matcher, OFF_TRACK_M};
use super::{FEWEST_TRIPS, Proposal};
use crate::language::TypedReason;
use crate::language::messages::evidence;
use crate::units::{Metres, Timestamp};
use crate::yard::edit::{Edit, EditError};
use crate::yard::{Point, Vector, Yard, nearest_on};

/// A branch stays near its parent for about this many fixes, which belong to its line too.
const FIXES_TO_SWITCH: usize = 15;
const SHORTEST_M: f64 = 20.0;
const POINT_EVERY_M: f64 = 10.0;
/// No curve of a works railway is tighter.
const LEAST_RADIUS_M: f64 = 50.0;
/// A line that is this near to a track has joined it.
const JOINED_M: f64 = 0.5;
/// A line that comes no nearer than this to a track is not joined to it.
const FURTHEST_JOIN_M: f64 = 2.0;
/// No more than this many are proposed at once, and each from no more than so many trips.
const MAX_TRACKS: usize = 100;
const MAX_TRIPS: usize = 60;

/// Part of a trip, in one direction, that left the drawn track.
struct Excursion {
    time: Timestamp,
    points: Vec<Point>,
    /// Those of `points` that are off the track.
    off: Vec<Point>,
}

/// The steps of `trips` that ran on it are taken off the drawn track, so that they do not pull a
/// neighbouring track toward them.
pub(super) fn track(
    yard: &Yard,
    drives: &Drives,
    trips: &mut [Vec<Matched>],
) -> Result<Vec<Proposal>, EditError> {
    let mut proposals = rough_lines(yard, trips);
    if proposals.is_empty() {
        return Ok(proposals);
    }
    // The rough line is of the trips that kept furthest from the drawn track. With it in the yard, all of them count.
    let drawn = yard
        .edit(&Vec::from_iter(proposals.iter().map(|it| it.edit.clone())))?
        .yard;
    let on_drawn = Matcher::new(&drawn)?.follow(drives);
    let misfits = Misfits::of(&drawn, &on_drawn);
    for proposal in &mut proposals {
        if let Edit::Draw { shape, .. } = &mut proposal.edit {
            shape
                .iter_mut()
                .for_each(|place| *place = misfits.corrected(&drawn, *place));
        }
    }
    for (step, new) in trips.iter_mut().flatten().zip(on_drawn.iter().flatten()) {
        let place = new
            .position
            .and_then(|it| Some(drawn.projection().to_lat_lon(drawn.pose(it)?.point)));
        let gap = place.and_then(|it| yard.nearest_track(yard.projection().to_point(it)));
        if gap.is_some_and(|it| it.distance.0 > JOINED_M) {
            step.position = None;
            step.passes.clear();
        }
    }
    Ok(proposals)
}

fn rough_lines(yard: &Yard, trips: &[Vec<Matched>]) -> Vec<Proposal> {
    let mut left = Vec::from_iter(trips.iter().flat_map(|trip| excursions(yard, trip)));
    left.sort_by_key(|it| Metres(length(&it.off)));
    let (mut lines, mut proposals) = (Vec::<Vec<Point>>::new(), Vec::new());
    for _ in 0..MAX_TRACKS {
        let Some(mut guide) = left.pop() else { break };
        for _ in 0..2 {
            guide.points.reverse();
            while let Some(more) = continuation(yard, &guide.points, &left) {
                guide.points.extend(more);
            }
        }
        let follows = |it: &Excursion| {
            let near = it
                .off
                .iter()
                .filter(|point| distance(&guide.points, **point) < OFF_TRACK_M + 1.0);
            near.count() * 10 >= it.off.len() * 8
        };
        let mut group = Vec::from_iter(left.extract_if(.., |it| follows(it)));
        group.push(guide);
        let to_known = |point: Point| {
            let drawn = yard.nearest_track(point).map(|it| it.distance.0);
            lines
                .iter()
                .map(|line| distance(line, point))
                .chain(drawn)
                .fold(f64::INFINITY, f64::min)
        };
        let Some((line, joins)) =
            trimmed(mean_line(&group), to_known).filter(|_| group.len() >= FEWEST_TRIPS)
        else {
            continue;
        };
        let first = group.iter().map(|it| it.time).min().unwrap_or_default();
        let metres = length(&line).round();
        let evidence = TypedReason::new(
            evidence::UNDRAWN,
            &[
                ("metres", &metres),
                ("trips", &group.len()),
                ("time", &first),
            ],
        );
        let shape = line
            .iter()
            .map(|it| yard.projection().to_lat_lon(*it).rounded())
            .collect();
        proposals.push(Proposal::at(
            yard,
            Some(line[line.len() / 2]),
            evidence,
            Edit::Draw { shape, joins },
        ));
        lines.push(line);
    }
    proposals
}

/// No one trip need have run the whole of a track. This is the longest way on from the end of `line`.
fn continuation(yard: &Yard, line: &[Point], others: &[Excursion]) -> Option<Vec<Point>> {
    let (end, before) = (*line.last()?, line[line.len().saturating_sub(4)]);
    let has_joined = yard
        .nearest_track(end)
        .is_some_and(|it| it.distance.0 < FURTHEST_JOIN_M);
    let overlaps = |it: &&Excursion| {
        [end, before]
            .iter()
            .all(|point| distance(&it.points, *point) < OFF_TRACK_M)
    };
    let rests = others
        .iter()
        .filter(|_| !has_joined)
        .filter(overlaps)
        .filter_map(|it| {
            let nearest = |to: Point| {
                (0..it.points.len()).min_by_key(|index| Metres(it.points[*index].distance_to(to)))
            };
            let (at_end, at_before) = (nearest(end)?, nearest(before)?);
            let mut rest = it.points[at_end + 1..].to_vec();
            if at_end < at_before {
                rest = it.points[..at_end].iter().rev().copied().collect();
            }
            // A ring would otherwise be followed for ever.
            rest.last()
                .is_some_and(|last| distance(line, *last) > POINT_EVERY_M)
                .then_some(rest)
        });
    rests.max_by_key(|it| Metres(length(it)))
}

/// Without the points that stand further out from their neighbours than any curve could put them.
fn without_kinks(mut line: Vec<Point>) -> Vec<Point> {
    let kink = |line: &[Point], index: usize| {
        let ends = [line[index - 1], line[index + 1]];
        Metres(
            distance(&ends, line[index])
                - (ends[1] - ends[0]).square_length() / (8.0 * LEAST_RADIUS_M),
        )
    };
    while let Some(worst) = (1..line.len().saturating_sub(1))
        .max_by_key(|it| kink(&line, *it))
        .filter(|it| kink(&line, *it).0 > JOINED_M)
    {
        line.remove(worst);
    }
    line
}

/// Under a roof, fixes leave the track with no train doing so.
fn excursions(yard: &Yard, trip: &[Matched]) -> Vec<Excursion> {
    let turns = (1..trip.len().saturating_sub(1)).filter(|index| {
        let [before, here, after] = [index - 1, *index, index + 1].map(|it| trip[it].point);
        (here - before).dot(after - here) < 0.0
    });
    let ends = Vec::from_iter([0].into_iter().chain(turns).chain([trip.len() - 1]));
    let mut found = Vec::new();
    for run in ends.windows(2).map(|it| &trip[it[0]..=it[1]]) {
        let mut start = 0;
        for part in run.chunk_by(|a, b| a.position.is_some() == b.position.is_some()) {
            let end = start + part.len();
            let around =
                &run[start.saturating_sub(FIXES_TO_SWITCH)..(end + FIXES_TO_SWITCH).min(run.len())];
            let is_covered = |step: &Matched| {
                yard.nearest_track(step.point)
                    .is_some_and(|it| yard[it.position.zone()].covered)
            };
            let off = Vec::from_iter(
                part.iter()
                    .filter(|it| it.position.is_none() && !is_covered(it))
                    .map(|it| it.point),
            );
            if length(&off) >= SHORTEST_M {
                let points = around.iter().map(|it| it.point).collect();
                found.push(Excursion {
                    time: part[0].time,
                    points,
                    off,
                });
            }
            start = end;
        }
    }
    found
}

/// The last of `group` is the longest, and the others move its points sideways.
fn mean_line(group: &[Excursion]) -> Vec<Point> {
    let mut line: Vec<Point> = Vec::new();
    let guide = group.last().map_or(&[][..], |it| &it.points);
    for (index, point) in guide.iter().enumerate() {
        if line
            .last()
            .is_some_and(|last| last.distance_to(*point) < POINT_EVERY_M)
            && index + 1 < guide.len()
        {
            continue;
        }
        line.push(*point);
    }
    // A wild fix of the guide turns the line beside it, which the later rounds put right.
    (0..3).fold(line, |line, _| toward_trips(&without_kinks(line), group))
}

fn toward_trips(line: &[Point], group: &[Excursion]) -> Vec<Point> {
    let moved = line.iter().enumerate().map(|(index, point)| {
        let chord = line[(index + 1).min(line.len() - 1)] - line[index.saturating_sub(1)];
        let left = Vector::new(-chord.y, chord.x)
            .try_normalize()
            .unwrap_or_default();
        let misfits = group.iter().rev().take(MAX_TRIPS).filter_map(|it| {
            let aside = nearest_on(it.points.iter().copied(), *point)?.point - *point;
            (aside.cross(left).abs() < 2.0 && aside.length() < 2.0 * OFF_TRACK_M)
                .then(|| aside.dot(left))
        });
        *point + left * trimmed_mean(&mut Vec::from_iter(misfits))
    });
    moved.collect()
}

/// The part of `line` that lies off the known track, and whether each of its ends meets that track.
fn trimmed(line: Vec<Point>, to_known: impl Fn(Point) -> f64) -> Option<(Vec<Point>, [bool; 2])> {
    let gaps = Vec::from_iter(line.iter().map(|it| to_known(*it)));
    let first = gaps.iter().position(|gap| *gap > OFF_TRACK_M)?;
    let last = gaps.iter().rposition(|gap| *gap > OFF_TRACK_M)?;
    let junction = |outward: Vec<usize>| {
        let joined = outward.iter().find(|it| gaps[**it] < JOINED_M);
        let nearest = outward.iter().min_by_key(|it| Metres(gaps[**it]));
        joined
            .or(nearest.filter(|it| gaps[**it] < FURTHEST_JOIN_M))
            .copied()
    };
    let [start, end] = [
        junction((0..first).rev().collect()),
        junction((last + 1..line.len()).collect()),
    ];
    let part = line[start.unwrap_or(0)..=end.unwrap_or(line.len() - 1)].to_vec();
    (length(&line[first..=last]) >= SHORTEST_M / 2.0)
        .then_some((part, [start.is_some(), end.is_some()]))
}

fn length(line: &[Point]) -> f64 {
    line.windows(2).map(|it| it[0].distance_to(it[1])).sum()
}

fn distance(line: &[Point], point: Point) -> f64 {
    nearest_on(line.iter().copied(), point).map_or(f64::INFINITY, |it| it.distance.0)
}
