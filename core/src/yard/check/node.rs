use std::collections::BTreeMap;

use super::{Finding, Object, Reason};
use crate::yard::YardFile;

pub(super) fn errors(file: &YardFile) -> Vec<Finding> {
    let zones: BTreeMap<_, _> = file.zones.iter().map(|zone| (&zone.id, zone)).collect();
    let mut findings = Vec::new();
    for (index, node) in file.nodes.iter().enumerate() {
        let mut report = |reason| {
            findings.push(Finding::new(
                Object::entry("node", index, &node.id),
                "passes",
                reason,
            ));
        };
        for [one, other] in &node.passes {
            if one == other {
                report(Reason::PairedWithItself(one.clone()));
            }
            for id in [one, other] {
                match zones.get(id) {
                    None => report(Reason::Missing {
                        table: "zone",
                        id: id.clone(),
                    }),
                    Some(zone) if zone.from != node.id && zone.to != node.id => {
                        report(Reason::PairElsewhere(id.clone()));
                    }
                    Some(_) => {}
                }
            }
        }
    }
    findings
}
