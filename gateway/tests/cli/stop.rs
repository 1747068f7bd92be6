use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use image::{Rgb, RgbImage};
use serde_json::{Value, json};

use crate::support::{Scratch, command, read, yardwatch};

/// Closes the loop with a train whose brake acts after a second, and whose wheels read 1% slow.
/// Gives the distance left when it stands, and the last answer.
fn follow(sight: f64) -> (f64, Value) {
    let mut child = command(&["stop", "follow", "--distance", "400", "--signs", "0"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    let (mut to_go, mut speed, mut demands) = (400.0, 14.0, vec![0.0; 10]);
    let (mut tick, mut answer) = (0, Value::Null);
    while speed > 0.0 {
        let mut reading = json!({ "t_s": tick as f64 / 10.0, "speed_ms": speed * 0.99 });
        if (0.0..=sight).contains(&to_go) {
            (reading["sign_m"], reading["range_m"]) = (json!(0), json!(to_go));
        }
        writeln!(input, "{reading}").unwrap();
        answer = serde_json::from_str(&answers.next().unwrap().unwrap()).unwrap();
        demands.push(answer["brake_ms2"].as_f64().unwrap());
        speed -= (demands[tick] + 0.03) / 10.0;
        to_go -= speed / 10.0;
        tick += 1;
    }
    drop(input);
    assert!(child.wait().unwrap().success());
    (to_go, answer)
}

#[test]
fn follow_stops_a_train_on_the_mark() {
    let (to_go, answer) = follow(20.0);
    assert!(to_go.abs() < 0.1, "{to_go}");
    assert_eq!(answer.get("trouble"), None);
}

#[test]
fn follow_says_when_the_sign_never_came() {
    let (to_go, answer) = follow(-1.0);
    assert!(to_go.abs() < 5.0, "{to_go}");
    assert_eq!(answer["trouble"], "sign_not_seen");
}

#[test]
fn follow_names_the_line_that_it_cannot_use() {
    let scratch = Scratch::new();
    for (second, cause) in [
        (r#"{"t_s": 2}"#, "speed_ms"),
        (r#"{"t_s": 0, "speed_ms": 1}"#, "goes back"),
        (r#"{"t_s": 2, "speed_ms": 1, "range_m": 3}"#, "sign_m"),
    ] {
        let input = scratch.file(
            "in",
            format!("{{\"t_s\": 1, \"speed_ms\": 1}}\r\n{second}\n"),
        );
        let mut follow = command(&["stop", "follow", "--distance", "9"]);
        let output = follow
            .stdin(std::fs::File::open(input).unwrap())
            .output()
            .unwrap();
        let error = String::from_utf8(output.stderr).unwrap();
        assert!(error.contains("line 2") && error.contains(cause), "{error}");
        assert_eq!(output.status.code(), Some(1));
    }
    yardwatch(&["stop", "follow", "--distance", "NaN"]).fails_with(&["--distance"]);
}

fn picture(scratch: &Scratch, name: &str, colour: [f64; 3]) -> String {
    let picture = RgbImage::from_fn(200, 150, |x, y| {
        let share = (14.5 - (f64::from(x) - 120.3).hypot(f64::from(y) - 61.8)).clamp(0.0, 1.0);
        Rgb(colour.map(|level| (100.0 + (level - 100.0) * share) as u8))
    });
    picture.save(scratch.path(name)).unwrap();
    scratch.path(name)
}

#[test]
fn range_finds_the_centre_in_png_and_jpeg() {
    let scratch = Scratch::new();
    for name in ["sign.png", "sign.jpg"] {
        let path = picture(&scratch, name, [25.0, 160.0, 170.0]);
        let spot = yardwatch(&["stop", "range", &path, "--json"]).json();
        let [x, y] = ["x_px", "y_px"].map(|key| spot[key].as_f64().unwrap());
        assert!(
            spot["found"] == true && (x - 120.3).hypot(y - 61.8) < 0.5,
            "{spot}"
        );
    }
}

#[test]
fn range_takes_the_colour_from_the_yard() {
    let scratch = Scratch::new();
    let red = picture(&scratch, "red.png", [190.0, 30.0, 40.0]);
    let signs = "\n[signs]\npaint_deg = 355\nhue_deg = [330, 20]\n";
    let yard = scratch.file("yard.toml", read("examples/three-lines/yard.toml") + signs);
    assert_eq!(
        yardwatch(&["stop", "range", &red, "--json"]).json()["found"],
        false
    );
    let spot = yardwatch(&["stop", "range", &red, "--yard", &yard, "--json"]).json();
    assert_eq!(spot["found"], true);
}

#[test]
fn range_refuses_what_is_not_a_picture() {
    let scratch = Scratch::new();
    let text = scratch.file("notes.png", "hello");
    yardwatch(&["stop", "range", &text]).fails_with(&["notes.png", "not a PNG or JPEG"]);
    let whole = std::fs::read(picture(&scratch, "whole.png", [0.0; 3])).unwrap();
    let cut = scratch.file("cut.png", &whole[..whole.len() / 2]);
    yardwatch(&["stop", "range", &cut]).fails_with(&["cut.png", "damaged"]);
}

#[test]
fn tune_learns_from_a_spreadsheet_and_names_a_bad_cell() {
    let scratch = Scratch::new();
    let demand = |tenths: i32| {
        if (20..150).contains(&tenths) {
            0.5
        } else {
            0.0
        }
    };
    let rows = (0..200).map(|tenths| {
        let time = f64::from(tenths) / 10.0;
        format!("{time};{};{}\r\n", demand(tenths), demand(tenths - 7) * 0.8).replace('.', ",")
    });
    let text = format!(
        "\u{feff}T_s;Demand_ms2;Decel_ms2\r\n{}",
        rows.collect::<String>()
    );
    let tuning = yardwatch(&["stop", "tune", &scratch.file("run.csv", &text), "--json"]).json();
    assert!(
        (tuning["dead_time_s"].as_f64().unwrap() - 0.7).abs() < 0.05,
        "{tuning}"
    );
    assert!(
        (tuning["decel_offset_ms2"].as_f64().unwrap() + 0.1).abs() < 0.01,
        "{tuning}"
    );

    let bad = scratch.file("bad.csv", text + "20;0;hard\r\n");
    yardwatch(&["stop", "tune", &bad]).fails_with(&["bad.csv", "line 202", "Decel_ms2"]);
    let empty = scratch.file("empty.csv", "t_s,demand_ms2,decel_ms2\n");
    yardwatch(&["stop", "tune", &empty]).fails_with(&["empty.csv", "no stop"]);
}

#[test]
fn trial_reports_table_4_and_the_seeded_stops() {
    let report = yardwatch(&["stop", "trial", "--stops", "5", "--json"]).json();
    assert_eq!(report["table_4"].as_array().unwrap().len(), 20);
    assert_eq!(report["molten_iron"]["on_mark"], 5);
}

#[test]
fn check_finds_a_stop_that_faces_no_end_of_its_zone() {
    let scratch = Scratch::new();
    let stop = "\n[[stop]]\nid = \"pit\"\nzone = \"A\"\noffset_m = 1e4\ntoward = \"x\"\n";
    let yard = scratch.file("yard.toml", read("examples/three-lines/yard.toml") + stop);
    yardwatch(&["reach", &yard, "--zone", "A", "--toward", "a"])
        .fails_with(&["pit", "offset_m", "toward"]);
}
