//! The track on which a train is in the way of trains on another leg of a node.

use super::{NodeId, Span, Yard, ZoneId};
use crate::units::Metres;

/// Part of one zone that lies within the clearance of `node`, counted out along `leg`. A clearance
/// can be longer than its leg, and then runs on into the zones beyond.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Fouling {
    pub node: NodeId,
    pub leg: ZoneId,
    pub span: Span,
}

/// The foulings on each zone, by the zone's index.
pub(super) fn by_zone(yard: &Yard) -> Vec<Vec<Fouling>> {
    let mut foulings = vec![Vec::new(); yard.zones().len()];
    for (id, node) in yard.nodes() {
        for leg in &node.legs {
            if !node
                .legs
                .iter()
                .any(|other| node.legs_foul(leg.zone(), other.zone()))
            {
                continue;
            }
            let reach = yard.reach(yard.position(*leg, Metres::ZERO), node.clearance, |_| true);
            for (_, span) in reach.spans(yard, node.clearance) {
                foulings[span.zone.index()].push(Fouling {
                    node: id,
                    leg: leg.zone(),
                    span,
                });
            }
        }
    }
    foulings
}

impl Yard {
    pub fn foulings(&self, zone: ZoneId) -> &[Fouling] {
        &self.foulings[zone.index()]
    }
}
