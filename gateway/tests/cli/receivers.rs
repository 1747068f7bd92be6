//! Faults of real receivers, each as a made-up recording.

use serde_json::Value;

use crate::support::{Scratch, read, yardwatch};

const SAMPLES: &str = "gateway/tests/samples/receivers";

fn run(command: &str, yard: &str, file: &str) -> crate::support::CommandOutput {
    let [yard, file] = [yard, file].map(|name| std::path::Path::new(SAMPLES).join(name));
    yardwatch(&[
        command,
        yard.to_str().unwrap(),
        file.to_str().unwrap(),
        "--json",
    ])
}

/// The time of day at which `loco` was first told of `kind` at `level`.
fn first<'a>(changes: &'a [Value], [loco, kind, level]: [&str; 3]) -> Option<&'a str> {
    let is_it = |change: &&Value| {
        change["loco"] == loco && change["kind"] == kind && change["level"] == level
    };
    Some(&changes.iter().find(is_it)?["time"].as_str()?[11..23])
}

/// A runs at 10 km/h into standing B. They touch at 08:01:30.
fn is_warned_in_time(log: &str, faulty_input: Option<&str>) {
    let run = run("replay", "line.toml", &format!("{log}.jsonl"));
    assert!(!run.stderr.contains("skipped"), "{}", run.stderr);
    match faulty_input {
        Some(input) => assert!(
            run.stderr.contains(&format!("A: faulty {input}")),
            "{}",
            run.stderr
        ),
        None => assert_eq!(run.stderr, ""),
    }
    let changes = run.json_lines();
    // The last word about B, so that a warning that is withdrawn again does not count.
    let last = changes
        .iter()
        .rfind(|it| it["loco"] == "A" && it["kind"] == "obstacle");
    let is_in_time = |it: &Value| it["time"].as_str() <= Some("2026-03-02T08:01:19.000Z");
    assert!(
        last.is_some_and(|it| it["level"] == "warning" && is_in_time(it)),
        "{changes:#?}"
    );
}

macro_rules! warned_in_time {
    ($($test:ident: $log:literal, $input:expr;)*) => {
        $(#[test] fn $test() { is_warned_in_time($log, $input) })*
    };
}

warned_in_time! {
    a_healthy_drive_is_warned: "control", None;
    a_speed_that_is_always_zero_hides_no_warning: "speed-zero-rtk", Some("speed");
    a_speed_that_drops_to_zero_hides_no_warning: "speed-zero-spell", Some("speed");
    a_speed_in_metres_per_second_hides_no_warning: "speed-in-ms", Some("speed");
    an_absurd_speed_hides_no_warning: "speed-absurd", Some("speed");
    a_backward_course_hides_no_warning: "course-backward", Some("course");
    a_frozen_fix_hides_no_warning: "frozen-fix", Some("position");
    a_fix_at_zero_degrees_hides_no_warning: "null-island", Some("position");
    a_steady_delay_hides_no_warning: "lag-steady", Some("time");
}

#[test]
fn a_coarse_frozen_position_counts_as_silence() {
    let name = "wifi-position-stands-still.jsonl";
    let (log, scratch) = (read(&format!("{SAMPLES}/{name}")), Scratch::new());
    let good: Vec<_> = log
        .lines()
        .filter(|line| !line.contains(r#""accuracy_m": 32.5"#))
        .collect();
    let silence = scratch.file("silence.jsonl", good.join("\n"));
    let [coarse, silent] =
        [name, &silence].map(|log| run("replay", "straight-2km.toml", log).json_lines());
    for alert in [
        ["A", "position_lost", "advisory"],
        ["B", "silent_train", "advisory"],
        ["A", "obstacle", "advisory"],
    ] {
        let due = first(&silent, alert).unwrap();
        assert!(
            first(&coarse, alert).is_some_and(|time| time <= due),
            "{alert:?} by {due}: {coarse:#?}"
        );
    }
}

fn raises_nothing(log: &str) {
    let run = run("replay", "straight-2km.toml", log);
    assert!(!run.stderr.contains("skipped"), "{}", run.stderr);
    assert_eq!(run.succeeds().stdout, "");
}

#[test]
fn a_speed_that_gpsd_guessed_raises_nothing() {
    raises_nothing("gpsd-dribbled-speed-standing.jsonl");
}

#[test]
fn a_sentence_cut_between_messages_raises_nothing() {
    raises_nothing("vtg-cut-magnetic-course-read-as-knots.jsonl");
}

#[test]
fn a_gns_with_no_mode_does_not_void_its_instant() {
    let fixes = run("locate", "straight-2km.toml", "trimble-gns-followups.nmea").json_lines();
    let zones: Vec<_> = fixes.iter().map(|fix| &fix["zone"]).collect();
    assert_eq!(zones, ["Z"; 3]);
}

#[test]
fn a_surveyed_position_is_no_fix() {
    let run = run("locate", "straight-2km.toml", "gpsd-status7-manual.gpsd");
    assert_eq!(run.succeeds().stdout, "");
}
