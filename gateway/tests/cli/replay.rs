use serde_json::{Value, json};
use yardwatch::files;
use yardwatch::messages::Decoder;
use yardwatch::messages::log::{Entry, Line};
use yardwatch_core::engine::Engine;
use yardwatch_core::yard::Yard;

use crate::support::{Scratch, read, yardwatch};

/// Two locomotives that close at 18 km/h on the sample's main line, as Mosquitto would log them.
fn approach(payload: fn(Value) -> Value) -> Vec<String> {
    let mut lines = Vec::new();
    for second in 0..30 {
        let time = format!("2026-03-02T08:00:{second:02}Z");
        let run = f64::from(second) * 2.5 / 91_288.0;
        for (loco, lon, course) in [("210", 135.0001 + run, 90), ("217", 135.0029 - run, 270)] {
            let fix = json!({ "time": time, "lat": 35.0, "lon": lon, "speed_kmh": 9, "course_deg": course, "accuracy_m": 0.3 });
            let consist = json!({ "cars": 0, "mode": "towing" });
            for (topic, body) in [("consist", consist), ("fix", fix)] {
                let tst = format!("2026-03-02T17:00:{second:02}.050000Z+0900");
                let topic = format!("yardwatch/loco/{loco}/{topic}");
                lines.push(
                    json!({ "tst": tst, "topic": topic, "retain": 0, "payload": payload(body) })
                        .to_string(),
                );
            }
        }
    }
    lines
}

fn replay(lines: &[String]) -> crate::support::CommandOutput {
    let scratch = Scratch::new();
    let (yard, log) = (
        scratch.path("yard.toml"),
        scratch.file("day.jsonl", lines.join("\n")),
    );
    yardwatch(&["import", "gateway/tests/samples/siding.osm", "-o", &yard]).succeeds();
    yardwatch(&["replay", &yard, &log, "--json"])
}

#[test]
fn each_driver_is_warned_whichever_way_the_log_was_written() {
    let changes = replay(&approach(|body| body)).json_lines();
    let head_on = changes
        .iter()
        .filter(|change| change["kind"] == "head_on" && change["level"] == "advisory");
    let mut pairs: Vec<_> = head_on
        .map(|change| json!([change["loco"], change["other"]]).to_string())
        .collect();
    pairs.sort();
    assert_eq!(pairs, [r#"["210","217"]"#, r#"["217","210"]"#]);
    assert_eq!(
        replay(&approach(|body| body.to_string().into())).json_lines(),
        changes
    );
}

#[test]
fn bad_lines_are_named_and_disturb_nothing() {
    let clean = approach(|body| body);
    let mut lines = clean.clone();
    lines.insert(2, "{\"tst\": \"2026-03".into());
    lines.insert(4, clean[1].replace("35.0", "\"north\""));
    let run = replay(&lines);
    for line in ["day.jsonl: skipped line 3", "day.jsonl: skipped line 5"] {
        assert!(run.stderr.contains(line), "{}", run.stderr);
    }
    assert_eq!(run.json_lines(), replay(&clean).json_lines());
}

#[test]
fn a_file_that_is_no_log_is_an_error() {
    replay(&["time,lat,lon".into()]).fails_with(&["day.jsonl", "line 1", "JSON"]);
}

#[test]
fn a_log_that_starts_with_a_snapshot_goes_on_as_the_whole_one_did() {
    let whole = approach(|body| body);
    let (before, after) = whole.split_at(40);
    let map = read("gateway/tests/samples/siding.osm");
    let yard = Yard::new(files::map::import(map.as_bytes(), "siding", None).unwrap()).unwrap();
    let (mut engine, mut decoder) = (Engine::new(yard.into()), Decoder::default());
    for line in before.iter().map(|line| Line::parse(line).unwrap()) {
        let Entry::Events(events) = line.decode(&mut decoder).unwrap() else {
            panic!("{line}")
        };
        for event in events {
            engine.handle(event, line.time).unwrap();
        }
    }
    let snapshot = Line::of_snapshot(engine.now(), &engine.snapshot()).unwrap();
    let rest = replay(&[&[snapshot.to_string()], after].concat()).json_lines();
    let mut expected = replay(&whole).json_lines();
    expected.retain(|change| change["time"].as_str().unwrap() > engine.now().to_string().as_str());
    assert!(!expected.is_empty());
    assert_eq!(rest, expected);
}

#[test]
fn a_summary_counts_the_warnings_that_the_replay_prints() {
    let [yard, log] = ["line.toml", "control.jsonl"]
        .map(|name| format!("gateway/tests/samples/receivers/{name}"));
    let changes = yardwatch(&["replay", &yard, &log, "--json"]).json_lines();
    let warnings = changes.iter().filter(|change| change["level"] == "warning");
    let summary = yardwatch(&["replay", &yard, &log, "--summary", "--json"]).json();
    assert_eq!((warnings.count(), &summary["sirens"]), (2, &json!(2)));
    // Two drivers for 90 s each.
    assert_eq!(summary["driver_hours"], 0.05);
    for (list, name) in [
        ("by_kind", "obstacle"),
        ("by_place", "line1"),
        ("by_cause", "none"),
    ] {
        assert_eq!(
            summary[list],
            json!([{"name": name, "sirens": 2, "per_driver_hour": 40.0}])
        );
    }
    let text = yardwatch(&["replay", &yard, &log, "--summary"])
        .succeeds()
        .stdout;
    assert!(
        text.contains("40.0 per driver-hour") && text.contains("main (line1)"),
        "{text}"
    );
}

#[test]
fn a_faulty_input_is_told_once_on_standard_error() {
    let mut lines = approach(|body| body);
    for line in lines.iter_mut().filter(|line| line.contains("217/consist")) {
        *line = line.replace(r#""cars":0"#, r#""cars":100"#);
    }
    let run = replay(&lines);
    assert_eq!(
        run.stderr.matches("217: faulty consist").count(),
        1,
        "{}",
        run.stderr
    );
    assert!(
        run.json_lines()
            .iter()
            .all(|change| change["level"].is_string())
    );
}
