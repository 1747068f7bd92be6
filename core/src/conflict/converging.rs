//! Two trains that can reach one node by legs that foul each other.

use std::cmp::Reverse;

use super::thresholds::{junction_level, junction_risk};
use super::{Conflict, Figures, Kind, Nose, Presence};
use crate::units::Metres;
use crate::yard::{Level, NodeId, Yard, ZoneId};

/// A way for a train to get to a node, near enough to bear a risk.
#[derive(Clone, Copy)]
struct Arrival<'a> {
    node: NodeId,
    by: ZoneId,
    /// From 1 to 3.
    risk: usize,
    figures: Figures,
    nose: &'a Nose,
    leg: usize,
}

pub(super) fn judge(yard: &Yard, one: &Presence, other: &Presence, found: &mut Vec<Conflict>) {
    let theirs: smallvec::SmallVec<[Arrival; 8]> = arrivals(yard, other).collect();
    let meetings = arrivals(yard, one).flat_map(|ours| {
        let fouls = move |theirs: &&Arrival| {
            theirs.node == ours.node && yard[ours.node].legs_foul(ours.by, theirs.by)
        };
        theirs.iter().filter(fouls).map(move |theirs| {
            (
                junction_level(yard, [ours.risk, theirs.risk]),
                ours,
                *theirs,
            )
        })
    });
    // Among nodes of one level, the worst is the one that both are nearest to.
    let worst = meetings.min_by_key(|(level, ours, theirs): &(Level, Arrival, Arrival)| {
        let margins = [ours.figures.margin(), theirs.figures.margin()];
        (Reverse(*level), margins[0].max(margins[1]), ours.node)
    });
    let Some((level, ours, theirs)) = worst else {
        return;
    };
    for (own, opposite, arrival) in [(one, other, ours), (other, one, theirs)] {
        let Some(conflict) = own.conflict_with(opposite, Kind::Converging, level, arrival.figures)
        else {
            continue;
        };
        let stretch = [ours, theirs]
            .iter()
            .flat_map(|side| side.nose.stretch(yard, side.leg, Metres::INFINITY))
            .collect();
        found.push(Conflict {
            node: Some(arrival.node),
            stretch,
            ..conflict
        });
    }
}

fn arrivals<'a>(yard: &'a Yard, presence: &'a Presence) -> impl Iterator<Item = Arrival<'a>> {
    presence.legs().filter_map(move |(nose, index, leg)| {
        let node = yard.toward(leg.heading);
        let figures = nose.figures(leg.entry + yard.length(leg.heading) - yard[node].clearance);
        let risk = junction_risk(yard, figures.margin());
        (risk > 0).then_some(Arrival {
            node,
            by: leg.heading.zone(),
            risk,
            figures,
            nose,
            leg: index,
        })
    })
}
