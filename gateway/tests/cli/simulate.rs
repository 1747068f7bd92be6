//! `simulate` to a log, and `campaign`.

use std::collections::BTreeSet;
use std::fs::{File, read_to_string};
use std::path::Path;
use std::process::Command;

use serde_json::Value;
use yardwatch::messages::Decoder;
use yardwatch::messages::log::{Entry, Line};
use yardwatch_core::sim::Fault;
use yardwatch_core::units::Timestamp;

use crate::support::{Scratch, root, yardwatch};

#[path = "../../../app/examples/judge/alerts.rs"]
mod judge;

const WORKS: &str = "examples/steelworks/yard.toml";
const ERRORS: &str = "gateway/tests/made-up-errors.csv";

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

/// What a brief campaign prints, whether or not a warning is late in it.
fn campaign(flags: &[&str]) -> Value {
    let run = yardwatch(&[&["campaign", WORKS, "--json"], flags].concat());
    serde_json::from_str(&run.stdout).expect(&run.stderr)
}

#[test]
fn a_shift_can_have_a_fault_a_gyro_and_recorded_errors() {
    let scratch = Scratch::new();
    let log = |flags: &[&str]| {
        let flags = [&["--minutes", "6", "--trains", "2"], flags].concat();
        read_to_string(simulate(&scratch, "log", &flags)).unwrap()
    };
    let plain = log(&[]);
    let at_null_island = |line: &&str| line.contains(r#""lat":0.0,"#);
    let faulty = log(&["--fault", "null-island"]);
    let lost: Vec<_> = faulty.lines().filter(at_null_island).collect();
    assert!(lost.len() >= 10 && lost.iter().all(|line| line.contains("/210/fix")));
    assert!(log(&["--gyro"]).contains("yaw_rate") && !plain.contains("yaw_rate"));
    assert!(log(&["--poor-velocity"]) != plain);
    let traced = log(&["--errors", ERRORS]);
    let states = |sigma| traced.contains(&format!(r#""accuracy_m":{sigma}"#));
    assert!(states("1.25") && states("3.5") && !states("1.0"));
}

#[test]
fn each_fault_and_each_risk_gets_a_run_of_its_own() {
    let brief = ["--encounters", "3", "--shift-minutes", "0"];
    let faults = campaign(&[&brief[..], &["--fault", "all"]].concat());
    let runs = faults["runs"].as_array().unwrap();
    let names = runs.iter().map(|run| run["fault"].as_str().unwrap());
    assert!(names.eq(Fault::ALL.map(Fault::name)));
    assert!(runs.iter().all(|run| run["summary"]["encounters"] == 3));

    let risks = campaign(&[&brief[..], &["--risk", "1e-3,1e-7"]].concat());
    assert_eq!([0, 1].map(|run| &risks["runs"][run]["risk"]), [1e-3, 1e-7]);
}

#[test]
fn conditions_can_be_narrowed_and_shifts_scored_alone() {
    let columns = |flags: &[&str]| {
        let summary = campaign(&[&["--encounters", "0", "--shift-minutes", "1"], flags].concat());
        let rows = summary["rows"].as_array().unwrap().iter();
        Vec::from_iter(rows.map(|row| {
            assert_eq!(row["shifts"]["driver_minutes"], 8.0);
            format!("{} {}", row["accuracy_m"], row["switches_report"])
        }))
    };
    assert_eq!(columns(&["--errors", ERRORS]), ["0.0 true", "0.0 false"]);
    assert_eq!(
        columns(&["--switches", "unknown"]),
        ["0.3 false", "2.5 false"]
    );
    assert_eq!(
        columns(&["--accuracy", "1", "--switches", "reported"]),
        ["1.0 true"]
    );
}

#[test]
fn a_saved_encounter_is_driven_again_with_its_fault() {
    let scratch = Scratch::new();
    let file = scratch.path("scenario.json");
    let told = campaign(&["--trace", "0", "--fault", "reflection", "--save", &file]);
    let retold = campaign(&["--scenario", &file]);
    assert!(
        told["story"][1]
            .as_str()
            .unwrap()
            .contains("reflection from")
    );
    assert_eq!(
        [0, 1].map(|line| &told["story"][line]),
        [0, 1].map(|line| &retold["story"][line])
    );
    assert_eq!(told["verdict"], retold["verdict"]);
}

#[test]
fn a_campaign_that_cannot_be_run_says_why() {
    let scratch = Scratch::new();
    let trace = scratch.file("trace.csv", "t_s,east_error_m,north_error_m\n0,1,far\n");
    let elsewhere = "gateway/tests/scenarios/cologne-converging-10-5754.json";
    let refused = |args: &[&str], words: &[&str]| {
        yardwatch(&[&["campaign", WORKS], args].concat()).fails_with(words);
    };
    refused(&["--fault", "rust"], &["frozen-fix"]);
    refused(&["--errors", &trace], &[&trace, "line 2", "north_error_m"]);
    refused(&["--risk", "0.5"], &["--risk", "0.001"]);
    refused(&["--map-error", "50"], &["map_error_m"]);
    refused(
        &["--encounters", "0", "--shift-minutes", "0"],
        &["nothing to score"],
    );
    refused(&["--trace", "0", "--fault", "all"], &["one --fault"]);
    refused(&["--scenario", &trace], &[&trace, "not a scenario"]);
    refused(
        &["--scenario", elsewhere],
        &["another yard", "cologne-gremberg.osm"],
    );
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

#[test]
fn a_campaign_with_people_warns_all_who_are_in_the_way_and_few_who_are_clear() {
    let summary = campaign(&["--people", "400", "--shift-minutes", "3"]);
    for row in summary["approaches"].as_array().unwrap() {
        let expected = if row["stance"] == "clear" {
            0..5
        } else {
            100..101
        };
        assert_eq!([&row["count"], &row["late"]], [100, 0], "{row}");
        assert!(
            expected.contains(&row["with_siren"].as_u64().unwrap()),
            "{row}"
        );
    }
    for row in summary["runaways"].as_array().unwrap() {
        assert_eq!(
            [&row["count"], &row["missed"], &row["false_alarms"]],
            [20, 0, 0],
            "{row}"
        );
    }
    assert_eq!(summary["with_tags"]["runaways"], 0);
    let shift = &summary["with_people"];
    assert_eq!(shift["sirens"], summary["without_people"]["sirens"]);
    assert_eq!([&shift["for_people"], &shift["runaways"]], [0, 0]);
}
