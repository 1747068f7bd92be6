//! Made-up logs of the mechanisms of published accidents. Each ends at the harm.

use serde_json::{Value, json};
use yardwatch_core::yard::{Point, Sketch};

use crate::support::{Scratch, read, yardwatch};

const FOLDER: &str = "gateway/tests/samples/accidents";

/// The time of day at which X is first told of `kind` at `level`, and the supervisor's alarms.
fn replay(case: &str, kind: &str, level: &str) -> (String, String) {
    let [yard, log] = ["toml", "jsonl"].map(|ending| format!("{FOLDER}/{case}.{ending}"));
    let run = yardwatch(&["replay", &yard, &log, "--json"]);
    let alarms = run.stderr.clone();
    let is_it = |it: &Value| it["loco"] == "X" && it["kind"] == kind && it["level"] == level;
    let first = run.json_lines().into_iter().find(is_it).expect(kind);
    (first["time"].as_str().unwrap()[11..19].into(), alarms)
}

#[test]
fn a_train_that_rolls_back_is_a_runaway_before_3_kmh() {
    let (time, alarms) = replay("rollback", "runaway", "warning");
    assert!(("08:01:40".."08:01:50").contains(&&*time), "{time}");
    assert!(alarms.contains("X has started to move by itself"));
}

#[test]
fn a_switch_with_no_position_is_a_warning_in_time_to_stop_short() {
    let (time, alarms) = replay("switch-without-position", "switch_unsure", "warning");
    assert!(("08:01:08".."08:02:26").contains(&&*time), "{time}");
    assert!(alarms.contains("switch S has lost its position"));
}

#[test]
fn a_parted_car_at_a_detector_is_a_runaway_at_once() {
    let (time, alarms) = replay("parted-car", "runaway", "warning");
    assert_eq!(time, "08:04:30");
    assert!(alarms.contains("detector D3 has seen a vehicle where no train is"));
}

#[test]
fn cars_left_foul_are_told_at_once() {
    let (time, alarms) = replay("left-foul", "left_foul", "advisory");
    assert_eq!(time, "08:02:25");
    assert!(alarms.contains("stands inside the clearance of S"));
}

#[test]
fn replay_names_a_person_beside_other_and_prints_their_own_alerts() {
    let scratch = Scratch::new();
    let mut lines = Vec::new();
    for second in 0..50 {
        let time = format!("2026-03-02T08:00:{second:02}Z");
        for (source, east, kmh) in [
            ("loco/X", -500.0 + 2.5 * f64::from(second), 9),
            ("person/ann", -250.0, 0),
        ] {
            let place = Sketch::projection().to_lat_lon(Point::new(east, 0.0));
            let fix = json!({"time": time, "lat": place.lat, "lon": place.lon, "speed_kmh": kmh, "course_deg": 90, "accuracy_m": 1});
            lines.push(
                json!({"tst": time, "topic": format!("yardwatch/{source}/fix"), "payload": fix})
                    .to_string(),
            );
        }
    }
    let log = scratch.file("gang.jsonl", lines.join("\n"));
    let changes =
        yardwatch(&["replay", &format!("{FOLDER}/rollback.toml"), &log, "--json"]).json_lines();
    let warnings = changes.iter().filter(|it| it["level"] == "warning");
    let told: Vec<_> = warnings
        .map(|it| json!([it["loco"], it["person"], it["other"], it["kind"]]))
        .collect();
    assert!(
        told.contains(&json!([null, "ann", "X", "person"])),
        "{told:?}"
    );
    assert!(
        told.contains(&json!(["X", "ann", null, "person"])),
        "{told:?}"
    );
}

#[test]
fn a_faulty_mark_beside_the_track_is_refused_by_its_name() {
    let scratch = Scratch::new();
    for (table, cause) in [
        ("[[derailer]]\nid = 'Shop'\nzone = 'Z'\noffset_m = 5", "Z"),
        (
            "[[derailer]]\nid = 'Shop'\nzone = 'A'\noffset_m = 5\ntoward = 'W'",
            "two ends",
        ),
        (
            "[[close_clearance]]\nid = 'Shop'\nzone = 'A'\nfrom_m = 5\nto_m = 900",
            "900",
        ),
        (
            "[[safe_place]]\nid = 'Shop'\nshape = [[135.0, 35.0]]",
            "shape",
        ),
    ] {
        let yard = scratch.file(
            "yard.toml",
            format!("{}\n{table}\n", read(&format!("{FOLDER}/rollback.toml"))),
        );
        yardwatch(&["check", &yard]).fails_with(&["Shop", cause]);
    }
}
