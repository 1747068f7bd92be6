//! The published peak hour through `replay`, and the `crossing` command.

use serde_json::Value;
use yardwatch_core::units::Timestamp;

use crate::support::{Scratch, read, yardwatch};

const YARD: &str = "examples/crossing-hour/yard.toml";

fn changes_at_c(log: &str) -> Vec<Value> {
    let mut lines = yardwatch(&["replay", YARD, log, "--json"]).json_lines();
    lines.retain(|line| line["crossing"] == "C");
    lines
}

fn minutes_of_warning(changes: &[Value]) -> f64 {
    let time = |line: &Value| line["time"].as_str().unwrap().parse::<Timestamp>().unwrap();
    assert_eq!(changes.last().unwrap()["warning"], false);
    let closures = changes.windows(2).filter(|pair| pair[0]["warning"] == true);
    closures
        .map(|pair| (time(&pair[1]) - time(&pair[0])).0)
        .sum::<f64>()
        / 60.0
}

#[test]
fn a_healthy_crossing_warns_for_the_published_time() {
    let changes = changes_at_c("examples/crossing-hour/healthy.jsonl");
    assert_eq!(minutes_of_warning(&changes), 8.4);
    assert!(changes.iter().all(|line| line["mode"] == "network"));
}

#[test]
fn with_a_failed_detector_it_warns_for_the_published_time() {
    let changes = changes_at_c("examples/crossing-hour/failed.jsonl");
    assert_eq!(minutes_of_warning(&changes), 11.2);
    assert!(changes.iter().all(|line| line["mode"] == "degraded"));
}

#[test]
fn a_bad_message_from_a_detector_is_named_and_skipped() {
    let line = |detector: &str, state: &str| {
        let topic = format!("yardwatch/detector/{detector}");
        let (tst, payload) = (
            "2026-03-02T08:00:00Z",
            serde_json::json!({ "state": state }),
        );
        serde_json::json!({ "tst": tst, "topic": topic, "payload": payload }).to_string() + "\n"
    };
    let scratch = Scratch::new();
    let log = line("X9", "passed") + &line("C1", "gone") + &line("C1", "fault");
    let run = yardwatch(&["replay", YARD, &scratch.file("log", log)]).succeeds();
    assert!(run.stderr.contains(r#"no detector "X9""#), "{}", run.stderr);
    assert!(run.stderr.contains("gone"), "{}", run.stderr);
    assert!(run.stdout.contains("degraded"), "{}", run.stdout);
}

#[test]
fn positions_close_the_example_works_roads_for_less_time_and_still_warn_for_twenty_seconds() {
    let works = "examples/steelworks/yard.toml";
    let result = yardwatch(&["crossing", "measure", works, "--hours", "1", "--json"]).json();
    let rows = result["closures"].as_array().unwrap();
    let closed = |positions: bool| -> f64 {
        let rows = rows.iter().filter(|row| row["positions"] == positions);
        rows.map(|row| row["closed_s"].as_f64().unwrap()).sum()
    };
    assert!(closed(true) < closed(false), "{result}");
    let least = rows
        .iter()
        .filter_map(|row| row["least_warning_s"].as_f64());
    assert!(least.reduce(f64::min).unwrap() >= 20.0, "{result}");
}

#[test]
fn only_a_crossing_that_is_marked_standalone_is_run_alone() {
    yardwatch(&["crossing", "run", YARD, "C"]).fails_with(&[YARD, "standalone = true"]);
    yardwatch(&["crossing", "run", YARD, "X"]).fails_with(&[YARD, r#"no crossing "X""#]);
}

/// When C is open after the first train has reached it, in the case's log as `edit` leaves it.
fn openings(edit: impl Fn(&mut Vec<Value>)) -> Vec<String> {
    let mut lines = Vec::from_iter(
        read("gateway/tests/samples/crossing-hour.repeated.jsonl")
            .lines()
            .map(|it| serde_json::from_str(it).unwrap()),
    );
    edit(&mut lines);
    let scratch = Scratch::new();
    let changes = changes_at_c(&scratch.file(
        "log.jsonl",
        String::from_iter(lines.iter().map(|it| format!("{it}\n"))),
    ));
    let times = changes
        .iter()
        .filter(|it| it["warning"] == false)
        .map(|it| it["time"].as_str().unwrap()[14..19].to_owned());
    Vec::from_iter(times.filter(|it| it.as_str() > "00:22"))
}

#[test]
fn a_repeated_message_never_opens_the_road_in_front_of_a_train() {
    const REPEAT: usize = 8;
    assert_eq!(openings(|_| {}), ["01:28"]);
    // A bridge delivers it again much later. B2 has not seen the second train, so C2 cannot have.
    let late = |lines: &mut Vec<Value>| lines[REPEAT]["tst"] = "2026-03-22T08:01:12Z".into();
    assert!(openings(late).iter().all(|it| it.as_str() >= "01:28"));
    // With serials it is known even when the train is past every other detector.
    let numbered = |lines: &mut Vec<Value>| {
        for (serial, line) in lines.iter_mut().enumerate() {
            line["payload"]["serial"] = (if serial == REPEAT { REPEAT - 1 } else { serial }).into();
        }
        lines[REPEAT]["tst"] = "2026-03-22T08:01:20Z".into();
    };
    assert_eq!(openings(numbered), ["01:28"]);
}

#[test]
fn two_trains_that_arrive_together_or_after_a_detectors_restart_are_both_waited_for() {
    let together = |lines: &mut Vec<Value>| {
        lines.remove(8);
        lines[2]["tst"] = "2026-03-22T08:00:51.900Z".into();
    };
    assert!(
        openings(together)
            .iter()
            .all(|it| it.as_str() >= "01:28" || it.as_str() < "00:52")
    );
    let restarted = |lines: &mut Vec<Value>| {
        lines.remove(8);
        (lines[2]["payload"]["serial"], lines[6]["payload"]["serial"]) = (500.into(), 1.into());
    };
    assert_eq!(openings(restarted), ["01:28"]);
}
