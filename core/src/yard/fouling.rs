//! The track on which a train is in the way of trains on another leg of a node.

use std::collections::BTreeSet;

use super::{Heading, NodeId, Span, Yard, ZoneId};
use crate::units::Metres;

/// Part of one zone that lies within the clearance of `node`, counted out along `leg`. A clearance
/// can be longer than its leg, and then runs on into the zones beyond.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Fouling {
    /// The node whose clearance this is.
    pub node: NodeId,
    /// The node's own zone by which this track is reached.
    pub leg: ZoneId,
    /// The track that lies within the clearance.
    pub span: Span,
    /// Runs over `span` away from the node.
    pub outward: Heading,
}

impl Fouling {
    /// Whether vehicles on the two are in each other's way.
    pub fn is_opposite(&self, yard: &Yard, other: &Self) -> bool {
        self.node == other.node && yard[self.node].legs_foul(self.leg, other.leg)
    }
}

impl Yard {
    /// The parts of `zone` that lie within some node's clearance.
    pub fn foulings(&self, zone: ZoneId) -> &[Fouling] {
        &self.foulings[zone.index()]
    }

    /// The zones that a vehicle on `body` stands on, and those that it is foul of.
    pub fn zones_blocked_by(&self, body: impl Iterator<Item = Span>) -> BTreeSet<ZoneId> {
        let mut blocked = BTreeSet::new();
        for span in body {
            blocked.insert(span.zone);
            let foulings = self.foulings(span.zone).iter();
            for ours in foulings.filter(|it| it.span.overlap(span).is_some()) {
                let legs = self[ours.node].legs.iter().map(|leg| leg.zone());
                blocked.extend(legs.filter(|leg| self[ours.node].legs_foul(ours.leg, *leg)));
            }
            let pinches = self.pinches(span.zone).iter();
            let beside = pinches.filter(|it| it.here.overlap(span).is_some());
            blocked.extend(beside.map(|pinch| pinch.opposite.zone));
        }
        blocked
    }

    /// How far before the start of `heading` a train enters the clearance of a node that it leads to.
    pub fn overhang(&self, heading: Heading) -> Metres {
        self.ways[heading.index()].overhang
    }

    pub(super) fn lay_out_clearances(&mut self) {
        self.foulings = vec![Vec::new(); self.zones.len()];
        for node in (0..self.nodes.len()).map(NodeId::new) {
            let legs = self[node].legs.clone();
            for leg in &legs {
                let fouls = |other: &Heading| self[node].legs_foul(leg.zone(), other.zone());
                if legs.iter().any(fouls) {
                    self.lay_out_clearance(node, *leg);
                }
            }
        }
    }

    fn lay_out_clearance(&mut self, node: NodeId, leg: Heading) {
        let clearance = self[node].clearance;
        let reach = self.reach(self.position(leg, Metres::ZERO), clearance, |_| true);
        let leg = leg.zone();
        for (outward, span) in reach.spans(self, clearance).collect::<Vec<_>>() {
            self.foulings[span.zone.index()].push(Fouling {
                node,
                leg,
                span,
                outward,
            });
        }
        for outward in reach.legs {
            let inward = &mut self.ways[outward.heading.reversed().index()];
            let left_over = clearance - outward.entry - inward.length;
            inward.overhang = inward.overhang.max(left_over);
        }
    }
}
