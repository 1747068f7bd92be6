use super::inspection::Subject;
use super::{Inspection, Reason};
use crate::yard::{CloseClearanceEntry, DerailerEntry, SafePlaceEntry, YardFile};

const MAX_CORNERS: usize = 200;

pub(super) fn inspect(file: &YardFile, inspection: &mut Inspection) {
    inspection.table(
        "safe_place",
        &file.safe_places,
        |it| &it.id,
        inspect_safe_place,
    );
    inspection.table("derailer", &file.derailers, |it| &it.id, inspect_derailer);
    inspection.table(
        "close_clearance",
        &file.close_clearances,
        |it| &it.id,
        inspect_clearance,
    );
}

fn inspect_safe_place(place: &SafePlaceEntry, subject: &mut Subject) {
    let fewest = if place.width_m.is_some() { 2 } else { 3 };
    subject.count("shape", place.shape.len(), fewest..=MAX_CORNERS);
    if let Some(index) = place.shape.iter().position(|it| !it.is_on_earth()) {
        subject.report("shape", Reason::OffEarth(index + 1));
    }
    if let Some(width) = place.width_m {
        subject.range("width_m", width.0, 0.5..=50.0);
    }
}

fn inspect_derailer(derailer: &DerailerEntry, subject: &mut Subject) {
    if let Some(zone) = subject.zone("zone", &derailer.zone) {
        subject.range("offset_m", derailer.offset_m.0, 0.0..=zone.length_m.0);
        if (derailer.toward.iter()).any(|node| *node != zone.from && *node != zone.to) {
            subject.report("toward", Reason::NotAnEndOf(derailer.zone.clone()));
        }
    }
}

fn inspect_clearance(clearance: &CloseClearanceEntry, subject: &mut Subject) {
    if let Some(zone) = subject.zone("zone", &clearance.zone) {
        subject.range("from_m", clearance.from_m.0, 0.0..=zone.length_m.0);
        subject.range("to_m", clearance.to_m.0, 0.0..=zone.length_m.0);
    }
}
