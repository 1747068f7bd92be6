use std::ops::RangeInclusive;

use super::inspection::Subject;
use super::{Inspection, Object, Reason};
use crate::yard::{AlertSettings, FleetSettings, YardFile};

pub(super) const SPEEDS_KMH: RangeInclusive<f64> = 1.0..=400.0;
const MARGINS_M: RangeInclusive<f64> = 0.0..=5000.0;
const LENGTHS_M: RangeInclusive<f64> = 1.0..=200.0;
const MASSES_T: RangeInclusive<f64> = 1.0..=5000.0;
const MAX_LOCO_ID_CHARS: usize = 32;

pub(super) fn inspect(file: &YardFile, inspection: &mut Inspection) {
    let mut top = inspection.object(Object::top());
    top.range("speed_limit_kmh", file.speed_limit_kmh, SPEEDS_KMH);
    top.range("map_error_m", file.map_error().0, 0.1..=10.0);
    inspect_alerts(
        &file.alerts,
        &mut inspection.object(Object::table("alerts")),
    );
    inspect_fleet(&file.fleet, &mut inspection.object(Object::table("fleet")));
    inspection.table(
        "loco",
        &file.locos,
        |loco| &loco.id,
        |loco, subject| {
            subject.topic_level(&loco.id);
            if loco.id.chars().count() > MAX_LOCO_ID_CHARS {
                subject.report("id", Reason::BadId(MAX_LOCO_ID_CHARS));
            }
            subject.range("length_m", loco.length_m.map(|length| length.0), LENGTHS_M);
            subject.range("mass_t", loco.mass_t.map(|mass| mass.0), MASSES_T);
        },
    );
}

fn inspect_alerts(alerts: &AlertSettings, subject: &mut Subject) {
    subject.range("warning_m", alerts.warning_m.0, MARGINS_M);
    subject.range("advisory_m", alerts.advisory_m.0, MARGINS_M);
    if alerts.advisory_m < alerts.warning_m {
        subject.report("advisory_m", Reason::LessThan("warning_m"));
    }
    subject.range("throw_s", alerts.throw_s.0, 1.0..=120.0);
    for margin in alerts.junction_m {
        subject.range("junction_m", margin.0, MARGINS_M);
    }
    if !alerts.junction_m.is_sorted() {
        subject.report("junction_m", Reason::LessThan("the margin before it"));
    }
    subject.range("reaction_s", alerts.reaction_s.0, 0.0..=60.0);
    subject.range("risk", alerts.risk, 1e-12..=1e-3);
}

fn inspect_fleet(fleet: &FleetSettings, subject: &mut Subject) {
    subject.range("loco_length_m", fleet.loco_length_m.0, LENGTHS_M);
    subject.range("loco_mass_t", fleet.loco_mass_t.0, MASSES_T);
    subject.range("car_length_m", fleet.car_length_m.0, LENGTHS_M);
    subject.range("car_loaded_t", fleet.car_loaded_t.0, MASSES_T);
    subject.range("car_empty_t", fleet.car_empty_t.0, MASSES_T);
    if fleet.car_loaded_t < fleet.car_empty_t {
        subject.report("car_loaded_t", Reason::LessThan("car_empty_t"));
    }
    subject.range("car_braked_share", fleet.car_braked_share, 0.0..=1.0);
    subject.range("max_cars", f64::from(fleet.max_cars), 0.0..=100.0);
    subject.range("max_decel_ms2", fleet.max_decel_ms2.0, 0.001..=5.0);
    subject.range("brake_delay_s", fleet.brake_delay_s.0, 0.0..=60.0);
    subject.range("accel_ms2", fleet.accel_ms2.0, 0.001..=5.0);
    subject.range("top_speed_kmh", fleet.top_speed_kmh, SPEEDS_KMH);
    subject.count("gear_speeds_kmh", fleet.gear_speeds_kmh.len(), 0..=32);
    for speed in &fleet.gear_speeds_kmh {
        subject.range("gear_speeds_kmh", *speed, SPEEDS_KMH);
    }
}
