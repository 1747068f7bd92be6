//! The published head-on and converging rules: on the paper's yard, and against a slow, obvious
//! version on random ones.

use std::collections::{BTreeMap, BTreeSet};

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use serde_json::Value;
use yardwatch_core::conflict::{Kind, Scene, SceneConflict, SceneTrain};
use yardwatch_core::units::Metres;
use yardwatch_core::yard::{Level, NodeEntry, Yard, YardFile, ZoneEntry};

fn published_only(scene: &Scene, yard: &Yard) -> Vec<SceneConflict> {
    let mut conflicts = scene.assess(yard).unwrap();
    conflicts.retain(|conflict| matches!(conflict.kind, Kind::HeadOn | Kind::Converging));
    conflicts
}

#[test]
fn every_scene_of_the_three_lines_is_judged_as_expected() {
    let yard =
        Yard::new(toml::from_str(include_str!("../../../examples/three-lines/yard.toml")).unwrap())
            .unwrap();
    let expected: Value =
        serde_json::from_str(include_str!("../../../examples/three-lines/expected.json")).unwrap();
    for case in expected["scenes"].as_array().unwrap() {
        let found = published_only(&serde_json::from_value(case.clone()).unwrap(), &yard);
        let wanted = case["conflicts"].as_array().unwrap();
        assert_eq!(found.len(), wanted.len(), "{}: {found:?}", case["name"]);
        for (found, wanted) in found.iter().zip(wanted) {
            let found = serde_json::to_value(found).unwrap();
            for (key, value) in wanted.as_object().unwrap() {
                assert_eq!(&found[key], value, "{}: {key}", case["name"]);
            }
        }
    }
}

/// Any graph at all: loops, triangles, slips and diamonds arise by chance. Whole metres keep the
/// arithmetic exact, so that the two versions can be compared at the very thresholds.
fn random_yard(random: &mut Pcg64Mcg) -> YardFile {
    let mut file = YardFile::named("Random");
    let nodes = random.random_range(2..10);
    for index in 0..random.random_range(2..16) {
        let from = random.random_range(0..nodes);
        let to = (from + random.random_range(1..nodes)) % nodes;
        let length_m = Metres(random.random_range(2..160).into());
        file.zones.push(ZoneEntry {
            id: format!("Z{index}"),
            from: format!("n{from}"),
            to: format!("n{to}"),
            length_m,
            ..ZoneEntry::default()
        });
    }
    for id in (0..nodes).map(|index| format!("n{index}")) {
        let legs: Vec<_> = file
            .zones
            .iter()
            .filter(|zone| zone.from == id || zone.to == id)
            .map(|zone| &zone.id)
            .collect();
        let pairs = legs.iter().enumerate().flat_map(|(index, one)| {
            legs[..index]
                .iter()
                .map(move |other| [(*one).clone(), (*other).clone()])
        });
        let passes = pairs.filter(|_| random.random_bool(0.5)).collect();
        let clearance_m = Metres(random.random_range(-30..40).max(0).into());
        file.nodes.push(NodeEntry {
            id,
            passes,
            clearance_m,
            ..NodeEntry::default()
        });
    }
    file
}

fn random_train(random: &mut Pcg64Mcg, file: &YardFile, loco: &str) -> SceneTrain {
    let zone = &file.zones[random.random_range(0..file.zones.len())];
    let toward = if random.random() {
        &zone.from
    } else {
        &zone.to
    };
    let mut metres = |most: u32| Metres(random.random_range(0..=most).into());
    SceneTrain {
        loco: loco.parse().unwrap(),
        zone: zone.id.clone(),
        offset_m: metres(zone.length_m.0 as u32),
        toward: toward.clone(),
        speed_kmh: 8.0,
        ahead_m: metres(50),
        behind_m: metres(50),
        braking_m: metres(40),
    }
}

fn zone_of<'a>(file: &'a YardFile, id: &str) -> &'a ZoneEntry {
    file.zones.iter().find(|zone| zone.id == id).unwrap()
}

fn is_passable(file: &YardFile, node: &str, one: &str, other: &str) -> bool {
    let node = file.nodes.iter().find(|entry| entry.id == node).unwrap();
    node.passes
        .iter()
        .any(|[a, b]| (a == one && b == other) || (a == other && b == one))
}

fn to_node(file: &YardFile, train: &SceneTrain) -> Metres {
    let zone = zone_of(file, &train.zone);
    if train.toward == zone.to {
        zone.length_m - train.offset_m
    } else {
        train.offset_m
    }
}

/// The shortest run to each (node, zone that it arrives by): relax every pass until nothing changes.
fn slow_arrivals(file: &YardFile, train: &SceneTrain) -> BTreeMap<(String, String), Metres> {
    let mut arrivals = BTreeMap::from([(
        (train.toward.clone(), train.zone.clone()),
        to_node(file, train),
    )]);
    loop {
        let before = arrivals.clone();
        for ((node, by), run) in &before {
            for zone in file
                .zones
                .iter()
                .filter(|zone| is_passable(file, node, by, &zone.id))
            {
                let far = if zone.from == *node {
                    &zone.to
                } else {
                    &zone.from
                };
                let shortest = arrivals
                    .entry((far.clone(), zone.id.clone()))
                    .or_insert(Metres::INFINITY);
                *shortest = (*run + zone.length_m).min(*shortest);
            }
        }
        if arrivals == before {
            return arrivals;
        }
    }
}

fn slow_head_on(file: &YardFile, x: &SceneTrain, y: &SceneTrain) -> Option<(Level, Metres)> {
    let arrivals = slow_arrivals(file, x).into_iter();
    let onto_y = arrivals
        .filter(|((node, by), _)| *node == y.toward && is_passable(file, node, by, &y.zone));
    let direct = to_node(file, x) + to_node(file, y) - zone_of(file, &x.zone).length_m;
    let direct =
        (x.zone == y.zone && x.toward != y.toward && direct >= Metres::ZERO).then_some(direct);
    let distance = onto_y
        .map(|(_, run)| run + to_node(file, y))
        .chain(direct)
        .min()?;
    let margin = distance - x.ahead_m - x.braking_m - y.ahead_m - y.braking_m;
    match margin.0 {
        ..30.0 => Some((Level::Warning, margin)),
        30.0..80.0 => Some((Level::Advisory, margin)),
        _ => None,
    }
}

/// The worst level, and the nodes that have it.
fn slow_converging(
    file: &YardFile,
    x: &SceneTrain,
    y: &SceneTrain,
) -> Option<(Level, BTreeSet<String>)> {
    let mut levels: BTreeMap<Level, BTreeSet<String>> = BTreeMap::new();
    let y_arrivals = slow_arrivals(file, y);
    for ((node, x_by), x_run) in slow_arrivals(file, x) {
        for ((_, y_by), y_run) in y_arrivals.iter().filter(|((at, _), _)| *at == node) {
            let clearance = file
                .nodes
                .iter()
                .find(|entry| entry.id == node)
                .unwrap()
                .clearance_m;
            let margins = [
                x_run - x.ahead_m - x.braking_m,
                *y_run - y.ahead_m - y.braking_m,
            ];
            let further = (margins[0].max(margins[1]) - clearance).0;
            if x_by != *y_by && !is_passable(file, &node, &x_by, y_by) && further < 90.0 {
                levels
                    .entry(if further < 50.0 {
                        Level::Warning
                    } else {
                        Level::Advisory
                    })
                    .or_default()
                    .insert(node.clone());
            }
        }
    }
    levels.pop_last()
}

#[test]
fn the_fast_rules_agree_with_the_slow_ones_on_random_yards() {
    let mut seen = BTreeMap::new();
    for seed in 0..1500 {
        let random = &mut Pcg64Mcg::seed_from_u64(seed);
        let file = random_yard(random);
        let (x, y) = (
            random_train(random, &file, "x"),
            random_train(random, &file, "y"),
        );
        let yard = Yard::new(file.clone()).unwrap();

        let start = yard.find_position(&x.zone, x.offset_m, &x.toward).unwrap();
        let reached = yard.reach(start, Metres::INFINITY, |_| true).nodes(&yard);
        let mut slow_nodes = BTreeMap::new();
        for ((node, _), run) in slow_arrivals(&file, &x) {
            let shortest = slow_nodes
                .entry(yard.node_id(&node).unwrap())
                .or_insert(run);
            *shortest = run.min(*shortest);
        }
        assert_eq!(reached, slow_nodes, "seed {seed}");

        let found = published_only(
            &Scene {
                trains: vec![x.clone(), y.clone()],
            },
            &yard,
        );
        let of_kind = |kind| found.iter().find(|conflict| conflict.kind == kind);
        let head_on =
            of_kind(Kind::HeadOn).map(|conflict| (conflict.level, conflict.margin_m.unwrap()));
        assert_eq!(head_on, slow_head_on(&file, &x, &y), "seed {seed}");
        let (fast, slow) = (of_kind(Kind::Converging), slow_converging(&file, &x, &y));
        assert_eq!(
            fast.map(|conflict| conflict.level),
            slow.as_ref().map(|(level, _)| *level),
            "seed {seed}"
        );
        if let (Some(fast), Some((_, nodes))) = (fast, slow) {
            assert!(nodes.contains(fast.node.as_ref().unwrap()), "seed {seed}");
        }
        found
            .iter()
            .for_each(|conflict| *seen.entry((conflict.kind, conflict.level)).or_insert(0) += 1);
    }
    assert!(
        seen.len() == 4 && seen.values().all(|count| *count > 50),
        "too few conflicts to prove much: {seen:?}"
    );
}
