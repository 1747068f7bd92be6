use super::inspection::{Ids, Subject};
use super::{Inspection, Reason};
use crate::yard::{ApproachEntry, YardFile};

/// The most tracks that one crossing may span. It may have twice as many approaches.
pub const MAX_CROSSING_TRACKS: usize = 64;

pub(super) fn inspect(file: &YardFile, inspection: &mut Inspection) {
    inspection.table(
        "detector",
        &file.detectors,
        |detector| &detector.id,
        |detector, subject| {
            subject.topic_level(&detector.id);
            subject.place(("zone", &detector.zone), ("offset_m", detector.offset_m));
            subject.range(
                "heartbeat_s",
                detector.heartbeat_s.map(|beat| beat.0),
                0.1..=86_400.0,
            );
        },
    );
    let detectors = Ids::of("detector", &file.detectors, |detector| &detector.id);
    let crossings = Ids::of("crossing", &file.crossings, |crossing| &crossing.id);
    inspection.table(
        "crossing",
        &file.crossings,
        |crossing| &crossing.id,
        |crossing, subject| {
            subject.topic_level(&crossing.id);
            subject.count("at", crossing.at.len(), 1..=MAX_CROSSING_TRACKS);
            for place in &crossing.at {
                subject.place(("at", &place.zone), ("at", place.offset_m));
            }
            if let Some(obstacle) = &crossing.obstacle {
                subject.reference("obstacle", obstacle, &detectors);
            }
            subject.count(
                "approach",
                crossing.approaches.len(),
                0..=2 * MAX_CROSSING_TRACKS,
            );
            for approach in &crossing.approaches {
                inspect_detectors(approach, &detectors, subject);
                inspect_neighbours(approach, &crossing.id, &crossings, subject);
            }
        },
    );
}

fn inspect_detectors(approach: &ApproachEntry, detectors: &Ids, subject: &mut Subject) {
    subject.reference("approach.start", &approach.start, detectors);
    subject.reference("approach.stop", &approach.stop, detectors);
    if approach.start == approach.stop {
        subject.report("approach.stop", Reason::SameAs("start"));
    }
}

fn inspect_neighbours(approach: &ApproachEntry, id: &str, crossings: &Ids, subject: &mut Subject) {
    for (field, neighbour) in [
        ("approach.before", &approach.before),
        ("approach.after", &approach.after),
    ] {
        match neighbour {
            Some(neighbour) if neighbour == id => {
                subject.report(field, Reason::SameAs("the crossing's own id"));
            }
            Some(neighbour) => subject.reference(field, neighbour, crossings),
            None => {}
        }
    }
}
