use std::collections::BTreeSet;

use super::{Finding, Object, Reason};
use crate::yard::YardFile;

const SHORTEST_M: f64 = 0.001;
const LONGEST_M: f64 = 1e6;

pub(super) fn errors(file: &YardFile) -> Vec<Finding> {
    let nodes: BTreeSet<&String> = file.nodes.iter().map(|node| &node.id).collect();
    let mut findings = Vec::new();
    for (index, zone) in file.zones.iter().enumerate() {
        let mut report = |field, reason| {
            findings.push(Finding::new(
                Object::entry("zone", index, &zone.id),
                field,
                reason,
            ));
        };
        for (field, id) in [("from", &zone.from), ("to", &zone.to)] {
            if !nodes.contains(id) {
                report(
                    field,
                    Reason::Missing {
                        table: "node",
                        id: id.clone(),
                    },
                );
            }
        }
        if zone.from == zone.to {
            report("to", Reason::SameEnds);
        }
        if !zone.length_m.is_within(SHORTEST_M, LONGEST_M) {
            report(
                "length_m",
                Reason::OutOfRange {
                    value: zone.length_m.0,
                    low: SHORTEST_M,
                    high: LONGEST_M,
                },
            );
        }
    }
    findings
}
