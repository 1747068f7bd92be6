use std::collections::BTreeMap;

use super::{Inspection, Reason};
use crate::yard::YardFile;

/// The most zones at one node: enough for a turntable with a full roundhouse.
pub const MAX_LEGS: usize = 64;

pub(super) fn inspect(file: &YardFile, inspection: &mut Inspection) {
    let mut legs: BTreeMap<&str, usize> = BTreeMap::new();
    for end in file.zones.iter().flat_map(|zone| [&zone.from, &zone.to]) {
        *legs.entry(end).or_default() += 1;
    }
    inspection.table(
        "node",
        &file.nodes,
        |node| &node.id,
        |node, subject| {
            subject.range("clearance_m", node.clearance_m.0, 0.0..=1000.0);
            subject.count(
                "zones",
                legs.get(&*node.id).map_or(0, |legs| *legs),
                0..=MAX_LEGS,
            );
            subject.count("passes", node.passes.len(), 0..=MAX_LEGS * MAX_LEGS / 2);
            for (field, pair) in [("locked", &node.locked), ("sprung", &node.sprung)] {
                let is_pass = |[one, other]: &[String; 2]| {
                    let mut passes = node.passes.iter();
                    one != other && passes.any(|pass| pass.contains(one) && pass.contains(other))
                };
                if !pair.as_ref().is_none_or(is_pass) {
                    subject.report(field, Reason::NotAPass);
                }
            }
            if node.locked.is_some() && node.sprung.is_some() {
                subject.report("sprung", Reason::LockedAndSprung);
            }
            for [one, other] in &node.passes {
                if one == other {
                    subject.report("passes", Reason::PairedWithItself(one.clone()));
                }
                for id in [one, other] {
                    let zone = subject.zone("passes", id);
                    if zone.is_some_and(|zone| zone.from != node.id && zone.to != node.id) {
                        subject.report("passes", Reason::PairElsewhere(id.clone()));
                    }
                }
            }
        },
    );
}
