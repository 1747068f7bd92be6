//! `simulate` to a log, and `campaign`.

use std::collections::BTreeSet;
use std::fs::{File, read_to_string};
use std::path::Path;
use std::process::Command;

use serde_json::Value;
use yardwatch::messages::Decoder;
use yardwatch::messages::log::{Entry, Line};
use yardwatch_core::units::Timestamp;

use crate::support::{Scratch, root, yardwatch};

#[path = "../../../app/examples/judge/alerts.rs"]
mod judge;

const WORKS: &str = "examples/steelworks/yard.toml";

fn simulate(scratch: &Scratch, name: &str, flags: &[&str]) -> String {
    let log = scratch.path(name);
    yardwatch(&[&["simulate", WORKS, "-o", &log], flags].concat()).succeeds();
    log
}

#[test]
fn the_staged_pair_is_warned_within_half_a_minute_and_then_every_minute_or_two() {
    let scratch = Scratch::new();
    let log = simulate(&scratch, "log", &[]);
    let changes = yardwatch(&["replay", WORKS, &log, "--json"]).json_lines();
    let is_staged = |change: &&Value| change["loco"] == "210" && change["level"] == "warning";
    let seconds = changes.iter().filter(is_staged).map(|change| {
        assert_eq!(
            (&change["kind"], &change["other"]),
            (&"head_on".into(), &"217".into())
        );
        let time: Timestamp = change["time"].as_str().unwrap().parse().unwrap();
        (time - yardwatch_core::sim::EPOCH).0
    });
    let seconds: Vec<f64> = seconds.collect();
    assert!(seconds[0] < 30.0 && seconds.len() >= 5, "{seconds:?}");
    let is_spaced = |pair: &[f64]| (60.0..120.0).contains(&(pair[1] - pair[0]));
    assert!(seconds.windows(2).all(is_spaced), "{seconds:?}");
}

#[test]
fn a_seed_gives_one_log() {
    let scratch = Scratch::new();
    let log = |seed| {
        let flags = ["--minutes", "0.5", "--trains", "20", "--seed", seed];
        read_to_string(simulate(&scratch, "log", &flags)).unwrap()
    };
    assert!(log("7") == log("7") && log("7") != log("8"));
}

#[test]
fn what_cannot_be_simulated_is_refused_and_the_old_log_is_kept() {
    let scratch = Scratch::new();
    let log = scratch.file("log", "old");
    let schematic = "examples/three-lines/yard.toml";
    let refused = |args: &[&str], words: &[&str]| {
        yardwatch(&[&["simulate", "-o", &log], args].concat()).fails_with(words);
    };
    refused(&[schematic], &[schematic, "shape"]);
    refused(&[WORKS, "--trains", "1000"], &[WORKS, "room for only"]);
    refused(&[WORKS, "--minutes", "nan"], &["--minutes"]);
    assert_eq!(read_to_string(log).unwrap(), "old");
    yardwatch(&["campaign", schematic]).fails_with(&[schematic, "shape"]);
}

#[test]
fn a_campaign_accounts_for_every_encounter_and_traces_one_to_a_log() {
    let args = [
        "campaign",
        WORKS,
        "--encounters",
        "40",
        "--shift-minutes",
        "1",
        "--json",
    ];
    let summary = yardwatch(&args).json();
    let classes = summary["classes"].as_object().unwrap().values();
    assert_eq!(classes.filter_map(Value::as_u64).sum::<u64>(), 40);
    assert_eq!(summary["rows"][0]["shifts"]["driver_minutes"], 8.0);

    let scratch = Scratch::new();
    let log = scratch.path("log");
    let story = yardwatch(&["campaign", WORKS, "--trace", "0", "-o", &log]).succeeds();
    let replayed = yardwatch(&["replay", WORKS, &log, "--json"]).json_lines();
    let is_warning = |line: &&str| line.contains("ALERT") && line.contains(" warning");
    let told = story.stdout.lines().filter(is_warning).count();
    let warnings = replayed
        .iter()
        .filter(|change| change["level"] == "warning");
    assert!(told > 0 && warnings.count() == told, "{}", story.stdout);
}

#[test]
#[ignore = "needs ../shared/data"]
fn no_warning_is_late_in_a_brief_campaign_on_real_yards() {
    let scratch = Scratch::new();
    let yards = ["steelton-steelworks.osm", "knapsack-industrial.osm"].map(|map| {
        let (map, yard) = (
            format!("../shared/data/yards/{map}"),
            scratch.path(map) + ".toml",
        );
        yardwatch(&["import", &map, "-o", &yard]).succeeds();
        yard
    });
    let flags = ["--encounters", "600", "--shift-minutes", "0", "--json"];
    let summary = yardwatch(&[&["campaign", &yards[0], &yards[1]], &flags[..]].concat()).json();
    assert!(summary["classes"]["collision"].as_u64() > Some(300));
    assert_eq!(summary["misses"], serde_json::json!([]));
}

#[test]
fn a_log_gives_the_same_alerts_natively_and_in_wasm() {
    let scratch = Scratch::new();
    let flags = [
        "--trains",
        "16",
        "--minutes",
        "5",
        "--accuracy",
        "2.5",
        "--no-switches",
    ];
    let log = read_to_string(simulate(&scratch, "log", &flags)).unwrap();
    let (mut decoder, mut events) = (Decoder::default(), Vec::new());
    for line in log.lines().map(|line| Line::parse(line).unwrap()) {
        if let Entry::Events(decoded) = line.decode(&mut decoder).unwrap() {
            events.extend(decoded.into_iter().map(|event| (line.time, event)));
        }
    }
    let yard = yardwatch::files::yard::read(&root().join(WORKS)).unwrap();
    let input = serde_json::to_vec(&(yard.file(), events)).unwrap();

    let native = judge::alerts(&input).unwrap();
    let kind = |line| serde_json::from_str::<Value>(line).unwrap()["kind"].to_string();
    assert!(native.lines().map(kind).collect::<BTreeSet<_>>().len() >= 3);
    assert_eq!(judge_in_wasm(&scratch.file("input", &input)), native);
}

fn judge_in_wasm(input: &str) -> String {
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap();
    let mut build = Command::new("bash");
    build.args([
        "-c",
        "source .ci/setup.sh && cargo_for_app build --example judge",
    ]);
    build.current_dir(root()).env("CARGO_TARGET_DIR", target);
    assert!(build.status().unwrap().success());

    let mut node = Command::new("node");
    node.arg(root().join("app/examples/judge/run.mjs"))
        .arg(target.join("app/wasm32-unknown-unknown/debug/examples/judge.wasm"))
        .stdin(File::open(input).unwrap());
    let output = node.output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}
