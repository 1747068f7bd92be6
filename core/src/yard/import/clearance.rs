//! How far from each node its legs still foul each other.

use super::pinch::points_at;
use crate::language::TypedReason;
use crate::language::messages::check::GUESS_LONG_CLEARANCE;
use crate::units::Metres;
use crate::yard::{Heading, Node, NodeEntry, Point, Yard};

/// Two vehicles pass when the centre lines of their tracks are this far apart.
const PASSING_WIDTH: Metres = Metres(3.5);
const LONGEST_M: usize = 100;

/// Where a train may be after each whole metre from a node.
type Fan = Vec<Vec<Point>>;

/// `entries` are the nodes that `yard` was made from.
pub(super) fn measure(yard: &Yard, entries: &mut [NodeEntry]) {
    for ((_, node), entry) in yard.nodes().zip(entries) {
        let (metres, doubt) = clearance(yard, node);
        (entry.clearance_m, entry.doubt) = (metres, entry.doubt.take().or(doubt));
    }
}

/// With a doubt if the legs have not parted by the end of the measurement.
pub(in crate::yard) fn clearance(yard: &Yard, node: &Node) -> (Metres, Option<String>) {
    let Some(metres) = fouled_metres(yard, node) else {
        return (Metres::ZERO, None);
    };
    let doubt = || TypedReason::new(GUESS_LONG_CLEARANCE, &[("metres", &LONGEST_M)]).to_string();
    (
        Metres(metres as f64).max(PASSING_WIDTH),
        (metres == LONGEST_M).then(doubt),
    )
}

/// `None` where no two legs foul.
fn fouled_metres(yard: &Yard, node: &Node) -> Option<usize> {
    let fans: Vec<Fan> = node.legs.iter().map(|leg| fan(yard, *leg)).collect();
    let legs = || node.legs.iter().map(|leg| leg.zone()).zip(&fans);
    let pairs = legs().flat_map(|one| legs().map(move |other| (one, other)));
    pairs
        .filter(|((one, _), (other, _))| one < other && node.legs_foul(*one, *other))
        .map(|((_, one), (_, other))| metres_too_close(one, other))
        .max()
}

/// Counts until the first two branches part. Those that stay close for longer become a pinch, which
/// spares the vehicles on the others a warning.
fn metres_too_close(one: &Fan, other: &Fan) -> usize {
    let are_close = |(these, those): &(&Vec<Point>, &Vec<Point>)| {
        let gaps = these
            .iter()
            .flat_map(|this| those.iter().map(|that| this.distance_to(*that)));
        let widest = gaps.reduce(f64::max);
        widest.is_some_and(|gap| gap < PASSING_WIDTH.0)
    };
    one.iter().zip(other).take_while(are_close).count()
}

/// The fouling may run on past a short zone, and then down every branch.
fn fan(yard: &Yard, leg: Heading) -> Fan {
    let start = yard.position(leg, Metres::ZERO);
    let reach = yard.reach(start, Metres(LONGEST_M as f64), |_| true);
    let points_at = |metres| points_at(yard, &reach, Metres(metres as f64)).collect();
    (0..LONGEST_M).map(points_at).collect()
}
