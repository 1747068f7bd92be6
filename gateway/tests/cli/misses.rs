//! Encounters that a campaign has found late, and that the rules now save. Each is a file in
//! `tests/scenarios`, as `campaign --trace N --save` writes it, with `map` set as below.

use std::path::Path;
use std::sync::Arc;

use yardwatch_core::sim::campaign::{Outcome, Scenario, Verdict};

use crate::support::{Scratch, root, yardwatch};

const EXAMPLE: &str = "examples/steelworks/yard.toml";

/// Each with its file's name, sorted by map.
fn scenarios() -> Vec<(String, Scenario)> {
    let files = root().join("gateway/tests/scenarios").read_dir().unwrap();
    let mut all = Vec::from_iter(files.map(Result::unwrap).map(|file| {
        let text = std::fs::read_to_string(file.path()).unwrap();
        let scenario: Scenario = serde_json::from_str(&text).unwrap();
        (file.file_name().into_string().unwrap(), scenario)
    }));
    all.sort_by_key(|(name, scenario)| (scenario.map.clone(), name.clone()));
    all
}

/// Those that do not end in a warning and no contact.
fn failures(yard: &Path, scenarios: &[(String, Scenario)]) -> Vec<(String, Verdict)> {
    let yard = Arc::new(yardwatch::files::yard::read(yard).unwrap());
    let verdicts = scenarios.iter().map(|(name, scenario)| {
        let encounter = scenario.encounter(&yard).expect(name);
        (name.clone(), Outcome::of(&encounter, 0).yardwatch)
    });
    verdicts
        .filter(|(_, verdict)| *verdict != Verdict::Warned)
        .collect()
}

#[test]
fn encounters_on_the_example_that_were_once_late_are_in_time() {
    let mut scenarios = scenarios();
    scenarios.retain(|(_, scenario)| scenario.map == EXAMPLE);
    assert!(scenarios.len() >= 6);
    assert_eq!(failures(&root().join(EXAMPLE), &scenarios), []);
}

#[test]
#[ignore = "needs ../shared/data"]
fn encounters_on_real_maps_that_were_once_late_are_in_time() {
    let (scratch, mut scenarios) = (Scratch::new(), scenarios());
    scenarios.retain(|(_, scenario)| scenario.map != EXAMPLE);
    assert!(scenarios.len() >= 44);
    let by_map = scenarios.chunk_by(|(_, one), (_, other)| one.map == other.map);
    let failed = by_map.flat_map(|scenarios| {
        let map = format!("../shared/data/yards/{}", scenarios[0].1.map);
        let yard = scratch.path(&scenarios[0].1.map) + ".toml";
        yardwatch(&["import", &map, "-o", &yard]).succeeds();
        failures(Path::new(&yard), scenarios)
    });
    assert_eq!(Vec::from_iter(failed), []);
}
