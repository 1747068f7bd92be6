use super::{Inspection, Reason};
use crate::yard::YardFile;

pub(super) fn inspect(file: &YardFile, inspection: &mut Inspection) {
    inspection.table(
        "pinch",
        &file.pinches,
        |pinch| &pinch.id,
        |pinch, subject| {
            for side in &pinch.sides {
                if let Some(zone) = subject.zone("sides", &side.zone) {
                    subject.range("sides", side.from_m.0, 0.0..=zone.length_m.0);
                    subject.range("sides", side.to_m.0, 0.0..=zone.length_m.0);
                }
            }
            if pinch.sides[0].zone == pinch.sides[1].zone {
                subject.report(
                    "sides",
                    Reason::PairedWithItself(pinch.sides[0].zone.clone()),
                );
            }
        },
    );
}
