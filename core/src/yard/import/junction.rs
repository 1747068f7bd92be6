//! Which legs of a junction a train can pass between, judged by the way that they point.

use std::collections::{BTreeMap, BTreeSet};

use super::MarkKind;
use super::network::{Network, Vertex};
use crate::language::ReasonCode;
use crate::language::messages::check;
use crate::units::Metres;
use crate::yard::{Heading, NodeId, Vector, Yard, vector_to_course};

/// A leg's direction is taken over this much track, which smooths the kinks of a drawing.
const SIGHT_M: f64 = 10.0;
/// A line shorter than this points anywhere.
const SHORTEST_SIGHT_M: f64 = 1.0;
/// No real switch turns a train by this much, but a coarse drawing of one may.
const SHARPEST_SWITCH_DEG: f64 = 60.0;
const USUAL_SWITCH_DEG: f64 = 35.0;
/// Slips are built only on crossings that are shallower than this.
const WIDEST_SLIP_DEG: f64 = 15.0;
/// Track that doubles back by this much is the two branches of a switch whose toe is not drawn.
const DOUBLES_BACK_DEG: f64 = 135.0;

/// The pairs of legs that a train can pass between.
pub(in crate::yard) struct Passes {
    pub pairs: Vec<[usize; 2]>,
    pub doubt: Option<ReasonCode>,
}

/// By how many degrees a train turns between two legs, each of which points away from their node.
fn turn(one: Vector, other: Vector) -> f64 {
    libm::atan2(one.cross(other).abs(), -one.dot(other)).to_degrees()
}

/// The vertices of plain track at which it doubles back.
pub(super) fn reversals(network: &Network) -> BTreeSet<Vertex> {
    let mut found = BTreeSet::new();
    for run in network.runs(&BTreeSet::new()) {
        let turn_at = |index: usize| {
            let behind = network.chord(run.0[..=index].iter().rev(), SIGHT_M);
            let ahead = network.chord(run.0[index..].iter(), SIGHT_M);
            let is_sure = behind.length().min(ahead.length()) > SHORTEST_SIGHT_M;
            if is_sure { turn(behind, ahead) } else { 0.0 }
        };
        let turns: Vec<f64> = (0..run.0.len()).map(turn_at).collect();
        for (around, vertex) in turns.windows(3).zip(&run.0[1..]) {
            if around[1] > DOUBLES_BACK_DEG.max(around[0]) && around[1] >= around[2] {
                found.insert(*vertex);
            }
        }
    }
    found
}

/// The unit vector of every leg of every junction, by the junction and the leg's next vertex.
pub(super) fn directions(
    network: &Network,
    reversals: &BTreeSet<Vertex>,
) -> BTreeMap<(Vertex, Vertex), Vector> {
    let runs = network.runs(reversals);
    let mut drawn = BTreeMap::new();
    for run in &runs {
        let chords = [
            network.chord(run.0.iter(), SIGHT_M),
            network.chord(run.0.iter().rev(), SIGHT_M),
        ];
        let units = chords.map(|chord| chord.try_normalize().unwrap_or_default());
        drawn.extend(run.legs().into_iter().zip(units));
    }
    // A link too short to point anywhere goes the way of the fork at one of its ends.
    let fork = |(junction, link): (Vertex, Vertex)| {
        let others = network.neighbours(junction).filter(|next| *next != link);
        let sum: Vector = others.filter_map(|next| drawn.get(&(junction, next))).sum();
        (sum.length() > 1.0).then(|| sum.normalize())
    };
    let mut directions = drawn.clone();
    for run in runs
        .iter()
        .filter(|run| network.length(run) < SHORTEST_SIGHT_M)
    {
        let [start, end] = run.legs();
        if let Some(onward) = fork(end).or(fork(start).map(|back| -back)) {
            directions.extend([(start, onward), (end, -onward)]);
        }
    }
    directions
}

/// For a node of a yard, by its legs in order. A leg with no shape may point anywhere.
pub(in crate::yard) fn guess_passes(yard: &Yard, node: NodeId) -> Passes {
    let direction = |leg: &Heading| {
        let [start, end] =
            [0.0, SIGHT_M].map(|along| yard.pose(yard.position(*leg, Metres(along))));
        (end?.point - start?.point).try_normalize()
    };
    let legs = yard[node].legs.iter();
    let legs = Vec::from_iter(legs.map(|leg| direction(leg).unwrap_or_default()));
    let (pairs, doubt) = match legs[..] {
        [] | [_] => (Vec::new(), None),
        [one, other] if turn(one, other) > DOUBLES_BACK_DEG => {
            (Vec::new(), Some(check::GUESS_DOUBLES_BACK))
        }
        [_, _] => (vec![[0, 1]], None),
        _ => return passes(&legs, None),
    };
    Passes { pairs, doubt }
}

/// For three legs or more. Where the map leaves it open, a pass is allowed: a move wrongly
/// allowed costs a needless alert, and one wrongly ruled out hides a collision.
pub(super) fn passes(legs: &[Vector], kind: Option<MarkKind>) -> Passes {
    let Some(straight) = straight_across(legs) else {
        return switch(legs, kind);
    };
    let turning = switch(legs, None).pairs;
    let sharpest = turning
        .iter()
        .map(|[one, other]| turn(legs[*one], legs[*other]));
    let is_shallow =
        turning.len() > straight.len() && sharpest.fold(0.0, f64::max) < WIDEST_SLIP_DEG;
    let (pairs, doubt) = match kind {
        Some(MarkKind::Diamond) => (straight, is_shallow.then_some(check::GUESS_SHALLOW_DIAMOND)),
        Some(MarkKind::DoubleSlip) => (turning, None),
        Some(MarkKind::SingleSlip) => (turning, Some(check::GUESS_SINGLE_SLIP)),
        Some(MarkKind::Switch) => (turning, Some(check::GUESS_SWITCH_AT_CROSSING)),
        _ if is_shallow => (turning, Some(check::GUESS_SHALLOW_CROSSING)),
        _ => (straight, Some(check::GUESS_WIDE_CROSSING)),
    };
    Passes { pairs, doubt }
}

/// Each leg with the one opposite, if the legs are those of tracks that cross.
fn straight_across(legs: &[Vector]) -> Option<Vec<[usize; 2]>> {
    let mut clockwise: Vec<usize> = (0..legs.len()).collect();
    clockwise.sort_by(|one, other| {
        vector_to_course(legs[*one]).total_cmp(&vector_to_course(legs[*other]))
    });
    let (near, far) = clockwise.split_at(legs.len() / 2);
    let mut pairs: Vec<_> = near
        .iter()
        .zip(far)
        .map(|(one, other)| [*one.min(other), *one.max(other)])
        .collect();
    pairs.sort();
    let is_straight =
        |[one, other]: &[usize; 2]| turn(legs[*one], legs[*other]) < SHARPEST_SWITCH_DEG;
    (near.len() == far.len() && pairs.iter().all(is_straight)).then_some(pairs)
}

fn switch(legs: &[Vector], kind: Option<MarkKind>) -> Passes {
    let all = (0..legs.len()).flat_map(|one| (one + 1..legs.len()).map(move |other| [one, other]));
    let turn_of = |[one, other]: &[usize; 2]| turn(legs[*one], legs[*other]);
    let is_easy = |pair: &[usize; 2]| turn_of(pair) < SHARPEST_SWITCH_DEG;
    let easy: BTreeSet<usize> = all.clone().filter(is_easy).flatten().collect();
    // A leg that comes in square, as in a schematic, is still there to be used.
    let is_only_way =
        |pair: &[usize; 2]| turn_of(pair) < 95.0 && !pair.iter().all(|leg| easy.contains(leg));
    let pairs: Vec<_> = all
        .filter(|pair| is_easy(pair) || is_only_way(pair))
        .collect();
    let doubt = if pairs.iter().any(|pair| turn_of(pair) > USUAL_SWITCH_DEG) {
        Some(check::GUESS_SHARP_LEG)
    } else if kind > Some(MarkKind::Switch) || kind == Some(MarkKind::Diamond) {
        Some(check::GUESS_LEGS_DO_NOT_CROSS)
    } else if legs.len() > 4 {
        Some(check::GUESS_MANY_LEGS)
    } else {
        None
    };
    Passes { pairs, doubt }
}
