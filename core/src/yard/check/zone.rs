use super::inspection::Ids;
use super::settings::SPEEDS_KMH;
use super::{Inspection, MAX_ENTRIES, Object, Reason};
use crate::yard::YardFile;

const MAX_SHAPE_POINTS: usize = 100_000;

pub(super) fn inspect(file: &YardFile, inspection: &mut Inspection) {
    if file.zones.is_empty() && !file.is_blank() {
        let mut top = inspection.object(Object::top());
        top.count("zone", 0, 1..=MAX_ENTRIES);
    }
    let nodes = Ids::of("node", &file.nodes, |node| &node.id);
    inspection.table(
        "zone",
        &file.zones,
        |zone| &zone.id,
        |zone, subject| {
            subject.reference("from", &zone.from, &nodes);
            subject.reference("to", &zone.to, &nodes);
            if zone.from == zone.to {
                subject.report("to", Reason::SameEnds);
            }
            subject.range("length_m", zone.length_m.0, 0.001..=1e6);
            subject.range("gradient_pct", zone.gradient_pct, -15.0..=15.0);
            subject.range("speed_limit_kmh", zone.speed_limit_kmh, SPEEDS_KMH);
            if !zone.shape.is_empty() {
                subject.count("shape", zone.shape.len(), 2..=MAX_SHAPE_POINTS);
            }
            if let Some(index) = zone.shape.iter().position(|place| !place.is_on_earth()) {
                subject.report("shape", Reason::OffEarth(index + 1));
            }
        },
    );
}
