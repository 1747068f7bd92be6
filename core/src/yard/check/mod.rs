//! What is wrong with a yard file, one validator for each kind of object.

mod finding;
mod node;
mod zone;

use std::collections::BTreeSet;

pub use self::finding::{Finding, InvalidYard, Object, Reason, Severity};
use super::{FORMAT, YardFile};

/// Everything that keeps `file` from becoming a [`Yard`](super::Yard).
pub fn errors(file: &YardFile) -> Vec<Finding> {
    let mut findings = Vec::new();
    if file.format != FORMAT {
        findings.push(Finding::new(
            Object::top(),
            "format",
            Reason::UnknownFormat(file.format),
        ));
    }
    findings.extend(duplicate_ids(
        "node",
        file.nodes.iter().map(|node| &node.id),
    ));
    findings.extend(duplicate_ids(
        "zone",
        file.zones.iter().map(|zone| &zone.id),
    ));
    findings.extend(zone::errors(file));
    findings.extend(node::errors(file));
    findings
}

fn duplicate_ids<'a>(table: &'static str, ids: impl Iterator<Item = &'a String>) -> Vec<Finding> {
    let mut seen = BTreeSet::new();
    ids.enumerate()
        .filter(|(_, id)| !seen.insert(*id))
        .map(|(index, id)| Finding::new(Object::entry(table, index, id), "id", Reason::DuplicateId))
        .collect()
}
