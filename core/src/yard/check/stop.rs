use super::inspection::Subject;
use super::{Inspection, Object, Reason};
use crate::yard::{SignSettings, StopEntry, YardFile};

const MAX_SIGNS: usize = 16;

pub(super) fn inspect(file: &YardFile, inspection: &mut Inspection) {
    inspection.table("stop", &file.stops, |stop| &stop.id, inspect_stop);
    inspection.table(
        "beacon",
        &file.beacons,
        |beacon| &beacon.id,
        |beacon, subject| subject.place(("zone", &beacon.zone), ("offset_m", beacon.offset_m)),
    );
    inspect_signs(&file.signs, &mut inspection.object(Object::table("signs")));
}

fn inspect_stop(stop: &StopEntry, subject: &mut Subject) {
    if let Some(zone) = subject.zone("zone", &stop.zone) {
        subject.range("offset_m", stop.offset_m.0, 0.0..=zone.length_m.0);
        if stop.toward != zone.from && stop.toward != zone.to {
            subject.report("toward", Reason::NotAnEndOf(stop.zone.clone()));
        }
    }
    subject.range("car", f64::from(stop.car), 0.0..=100.0);
    subject.range("tolerance_m", stop.tolerance_m.0, 0.01..=10.0);
    subject.count("signs_m", stop.signs_m.len(), 0..=MAX_SIGNS);
    for sign in &stop.signs_m {
        subject.range("signs_m", sign.0, -1000.0..=1000.0);
    }
}

fn inspect_signs(signs: &SignSettings, subject: &mut Subject) {
    subject.range("size_m", signs.size_m.0, 0.01..=5.0);
    subject.range("sight_m", signs.sight_m.0, 1.0..=500.0);
    subject.range("paint_deg", f64::from(signs.paint_deg), 0.0..=360.0);
    for hue in signs.hue_deg {
        subject.range("hue_deg", f64::from(hue), 0.0..=360.0);
    }
    let span = signs.hue_above_first(signs.hue_deg[1]);
    if !(1..180).contains(&span) || signs.hue_above_first(signs.paint_deg) > span {
        subject.report("hue_deg", Reason::BadHues);
    }
    for (field, [low, high]) in [
        ("saturation_pct", signs.saturation_pct),
        ("value_pct", signs.value_pct),
    ] {
        subject.range(field, f64::from(low), 0.0..=100.0);
        subject.range(field, f64::from(high), f64::from(low.min(100))..=100.0);
    }
}
