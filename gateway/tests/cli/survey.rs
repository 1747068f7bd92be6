//! A survey of a spoiled map, from a simulated shift on the true one.

use std::collections::BTreeMap;

use yardwatch::files;
use yardwatch_core::survey::Drives;
use yardwatch_core::units::Metres;
use yardwatch_core::yard::edit::Edit;
use yardwatch_core::yard::{Heading, Position, Yard, ZoneId};

use crate::support::{Scratch, root, yardwatch};

/// A 10 m stretch counts as driven with this many fixes, which is about six trips.
const DRIVEN_FROM_FIXES: usize = 15;

/// The middle of each 10 m of track that was driven, with its fixes.
fn driven(yard: &Yard, log: &str) -> Vec<(Position, usize)> {
    let (mut drives, mut counts) = (Drives::default(), BTreeMap::<_, usize>::new());
    files::drives::add_path(&mut drives, log.as_ref()).unwrap();
    for place in drives.places(usize::MAX) {
        let position = yard
            .nearest_track(yard.projection().to_point(place))
            .unwrap()
            .position;
        *counts
            .entry((position.zone(), (position.along().0 / 10.0) as u32))
            .or_default() += 1;
    }
    counts.retain(|(zone, _), count| *count >= DRIVEN_FROM_FIXES && !yard[*zone].covered);
    let middle =
        |zone, step| yard.position(Heading::forward(zone), Metres(f64::from(step) * 10.0 + 5.0));
    counts
        .into_iter()
        .map(|((zone, step), count)| (middle(zone, step), count))
        .collect()
}

/// Shifts the map by 3 m, removes the most driven spur and a pass of the most driven switch, and surveys it.
fn check(yard: &str, minutes: &str, seed: &str) {
    let (scratch, truth) = (
        Scratch::new(),
        files::yard::read(&root().join(yard)).unwrap(),
    );
    let (log, output) = (scratch.path("day.jsonl"), scratch.path("corrected.toml"));
    let exact = scratch.path("exact.jsonl");
    for (accuracy, log) in [("1", &log), ("0.02", &exact)] {
        yardwatch(&[
            "simulate",
            yard,
            "--ordinary",
            "--minutes",
            minutes,
            "--seed",
            seed,
            "--accuracy",
            accuracy,
            "-o",
            log,
        ])
        .succeeds();
    }
    // Drivers answer their alerts, so the two runs differ. Only the exact one tells neighbouring tracks apart.
    let (mut driven, seen) = (driven(&truth, &exact), driven(&truth, &log));
    driven.retain(|(place, _)| seen.iter().any(|(other, _)| other == place));
    let traffic = |zone: ZoneId| {
        driven
            .iter()
            .filter(|it| it.0.zone() == zone)
            .map(|it| it.1)
            .sum::<usize>()
    };
    let is_spur = |zone: &ZoneId| {
        [truth[*zone].from, truth[*zone].to]
            .map(|it| truth[it].legs.len())
            .iter()
            .product::<usize>()
            == 3
    };
    let spur = truth
        .zones()
        .map(|it| it.0)
        .filter(is_spur)
        .max_by_key(|it| traffic(*it))
        .unwrap();
    let switches = truth
        .nodes()
        .filter(|(_, it)| it.legs.len() == 3 && it.legs.iter().all(|leg| leg.zone() != spur));
    let (_, switch) = switches
        .max_by_key(|(_, it)| it.legs.iter().map(|leg| traffic(leg.zone())).min())
        .unwrap();
    let pass = switch.passes[1].map(|it| truth[it].id.clone());
    let faults = [
        Edit::Delete {
            zones: vec![truth[spur].id.clone()],
            is_off_map: false,
        },
        Edit::SetPass {
            node: switch.id.clone(),
            zones: pass.clone(),
            is_allowed: false,
        },
        Edit::Shift {
            east: Metres(1.8),
            north: Metres(2.4),
        },
    ];
    let spoiled = scratch.file(
        "spoiled.toml",
        files::yard::to_toml(truth.edit(&faults).unwrap().yard.file()).unwrap(),
    );

    let report = yardwatch(&["survey", &spoiled, &log, "-o", &output])
        .succeeds()
        .stdout;
    let corrected = files::yard::read(output.as_ref()).unwrap();
    let misfit = |place: &Position| {
        let place = truth
            .projection()
            .to_lat_lon(truth.pose(*place).unwrap().point);
        corrected
            .nearest_track(corrected.projection().to_point(place))
            .unwrap()
            .distance
    };
    let (on_spur, others): (Vec<_>, Vec<_>) = driven
        .iter()
        .map(|it| it.0)
        .partition(|it| it.zone() == spur);
    let [worst_on_spur, worst] =
        [&on_spur, &others].map(|all| all.iter().map(misfit).max().unwrap().0);
    println!(
        "{report}Driven: {} m. Worst misfit: {worst:.2} m, and {worst_on_spur:.2} m on the spur.",
        driven.len() * 10
    );
    assert!(worst <= 0.5 && worst_on_spur <= 1.0);
    let passes = &corrected.file().nodes[corrected.node_id(&switch.id).unwrap().index()].passes;
    assert!(
        passes
            .iter()
            .any(|it| pass.iter().all(|zone| it.contains(zone)))
    );
    assert_eq!(
        (
            report.matches("Draw ").count(),
            report.matches("Let trains pass").count()
        ),
        (1, 1)
    );
}

#[test]
#[ignore = "needs ../shared/data"]
fn a_shift_on_steelton_puts_a_spoiled_map_right() {
    let seed = std::env::var("YARDWATCH_SURVEY_SEED").unwrap_or("1".into());
    check(
        "../shared/data/steelton/yard.toml",
        &std::env::var("YARDWATCH_SURVEY_MINUTES").unwrap_or("240".into()),
        &seed,
    );
}

#[test]
fn a_recording_with_no_movement_is_refused() {
    let scratch = Scratch::new();
    let fixes = scratch.file(
        "fixes.csv",
        "time,lat,lon,speed_kmh\n2026-03-02T08:00:00Z,34.72,134.801,0\n",
    );
    yardwatch(&[
        "survey",
        "gateway/tests/samples/receivers/line.toml",
        &fixes,
    ])
    .fails_with(&["no fix of a moving train"]);
}
