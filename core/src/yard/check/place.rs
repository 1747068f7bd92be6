use std::collections::BTreeSet;

use super::{Inspection, Reason};
use crate::yard::YardFile;

pub(super) fn inspect(file: &YardFile, inspection: &mut Inspection) {
    let mut taken = BTreeSet::new();
    inspection.table(
        "place",
        &file.places,
        |place| &place.id,
        |place, subject| {
            subject.topic_level(&place.id);
            let Some(zone) = subject.zone("zone", &place.zone) else {
                return;
            };
            if !taken.insert(zone.id.clone()) {
                subject.report("zone", Reason::DuplicateId);
            }
            if (place.mouth.iter()).any(|mouth| *mouth != zone.from && *mouth != zone.to) {
                subject.report("mouth", Reason::NotAnEndOf(place.zone.clone()));
            }
        },
    );
}
