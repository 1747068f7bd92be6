//! Random timetables on the real clock, with one detector failing and being repaired.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::{Bench, START, detection, layouts};
use crate::crossing::Mode;

enum TimetableEvent {
    Detector(String),
    AtRoad(String),
}

/// Each train's time at each detector and road. Trains follow closely, and now and then one stands.
fn timetable(bench: &Bench, random: &mut Pcg64) -> Vec<(f64, TimetableEvent)> {
    let file = bench.yard.file();
    let detectors = file
        .detectors
        .iter()
        .map(|one| (one.offset_m, &one.id, false));
    let roads = file
        .crossings
        .iter()
        .map(|one| (one.at[0].offset_m, &one.id, true));
    let mut places: Vec<_> = detectors.chain(roads).collect();
    places.sort();
    let mut happenings = Vec::new();
    let (mut ahead, mut departure) = (vec![0.0; places.len()], 0.0);
    for _ in 0..8 {
        departure += [random.random_range(3.0..40.0), 400.0][random.random_range(0..2)];
        let (speed, mut time, mut here) = (random.random_range(5.0..25.0), departure, places[0].0);
        for ((offset, id, is_road), ahead) in places.iter().zip(&mut ahead) {
            let stand = if random.random_bool(0.05) { 70.0 } else { 0.0 };
            time = f64::max(time + (*offset - here).0 / speed + stand, *ahead + 3.0);
            (*ahead, here) = (time, *offset);
            let happening = if *is_road {
                TimetableEvent::AtRoad
            } else {
                TimetableEvent::Detector
            };
            happenings.push((time, happening(id.to_string())));
        }
    }
    happenings
}

#[test]
fn no_train_reaches_a_road_that_is_not_warning() {
    for seed in 0..400 {
        let mut random = Pcg64::seed_from_u64(seed);
        let mut bench = Bench::new(layouts::overlapping());
        let mut happenings = timetable(&bench, &mut random);
        let broken = bench.yard.file().detectors[random.random_range(0..6)]
            .id
            .clone();
        let fails = random.random_range(0.0..1000.0);
        let down = fails..fails + random.random_range(1.0..600.0);
        happenings.retain(|(time, happening)| {
            !(down.contains(time)
                && matches!(happening, TimetableEvent::Detector(id) if *id == broken))
        });
        if random.random_bool(0.5) {
            happenings.push((
                down.start,
                TimetableEvent::Detector(format!("{broken}:fault")),
            ));
        }
        happenings.push((down.end, TimetableEvent::Detector(format!("{broken}:ok"))));
        happenings.sort_by(|(one, _), (other, _)| one.total_cmp(other));
        for (time, happening) in happenings {
            bench.wait(time - (bench.now - START).0);
            match happening {
                TimetableEvent::Detector(word) => _ = bench.send(&detection(&word)),
                TimetableEvent::AtRoad(id) => {
                    assert!(bench.status(&id).warning, "seed {seed}, {id} at {time}")
                }
            }
        }
        let status = bench.wait(100.0).status("C");
        assert!(
            !status.warning && status.mode <= Mode::Local,
            "seed {seed}: {status:?}"
        );
    }
}
