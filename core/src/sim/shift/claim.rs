//! The track that the dispatcher keeps for one train.

use crate::sim::Path;
use crate::units::Metres;
use crate::yard::{Heading, NodeId, Span, Yard};

/// Kept between a vehicle and the fouling point of a junction that another train uses.
const STAND_BACK: Metres = Metres(15.0);

/// No junction fouls further out than this.
const LONGEST_CLEARANCE: Metres = Metres(200.0);

#[derive(Debug, Clone, Default)]
pub(super) struct Claim {
    spans: Vec<Span>,
    /// Those passed, and those that an end of the claim fouls.
    nodes: Vec<NodeId>,
}

impl Claim {
    pub fn of(yard: &Yard, path: &Path, low: Metres, high: Metres) -> Self {
        let passes = path.between(low, high).windows(2);
        let mut nodes: Vec<_> = passes.map(|pass| yard.toward(pass[0].heading)).collect();
        let back = yard.turned(path.position(yard, low));
        for end in [back, path.position(yard, high)] {
            let near = yard.reach(end, LONGEST_CLEARANCE, |_| true).nodes(yard);
            let near = near.into_iter();
            let fouled = near.filter(|(node, run)| *run < yard[*node].clearance + STAND_BACK);
            nodes.extend(fouled.map(|(node, _)| node));
        }
        let mut spans: Vec<_> = path.spans(yard, low, high).collect();
        for span in path.spans(yard, low - STAND_BACK, high + STAND_BACK) {
            let pinches = yard.pinches(span.zone).iter();
            let entered = pinches.filter(|pinch| pinch.here.overlap(span).is_some());
            spans.extend(entered.map(|pinch| pinch.opposite));
        }
        Self { spans, nodes }
    }

    pub fn add(&mut self, other: Self) {
        self.spans.extend(other.spans);
        self.nodes.extend(other.nodes);
    }

    pub fn meets(&self, other: &Self) -> bool {
        let overlaps = |span: &Span| other.spans.iter().any(|two| span.overlap(*two).is_some());
        self.spans.iter().any(overlaps) || self.nodes.iter().any(|node| other.nodes.contains(node))
    }

    /// Whether any of `heading`, or the node at its end, is claimed.
    pub fn bars(&self, yard: &Yard, heading: Heading) -> bool {
        self.nodes.contains(&yard.toward(heading))
            || self.spans.iter().any(|span| span.zone == heading.zone())
    }

    pub fn junctions(&self, yard: &Yard) -> usize {
        let nodes = self.nodes.iter();
        nodes.filter(|node| yard[**node].legs.len() > 2).count()
    }
}
