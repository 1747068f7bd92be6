use std::collections::BTreeMap;

use serde_json::Value;

use crate::support::{Scratch, read, root, yardwatch};

fn import(scratch: &Scratch, map: &str) -> String {
    let yard = scratch.path("yard.toml");
    yardwatch(&["import", map, "-o", &yard]).succeeds();
    yard
}

#[test]
fn fixes_are_followed_along_the_track_and_are_null_off_it() {
    let scratch = Scratch::new();
    let yard = import(&scratch, "gateway/tests/samples/siding.osm");
    let lines =
        yardwatch(&["locate", &yard, "gateway/tests/samples/run.csv", "--json"]).json_lines();
    let last = lines.last().unwrap();
    assert_eq!(
        [&last["zone"], &last["toward"], &last["candidates"][0]],
        ["w10", "n2", "w10"]
    );
    assert!(
        (last["offset_m"].as_f64().unwrap() - 27.4).abs() < 2.0,
        "{last}"
    );

    let far = scratch.file("far.csv", "time,lat,lon\n2026-03-02T08:00:00Z,36,135\n");
    let lines = yardwatch(&["locate", &yard, &far, "--json"]).json_lines();
    assert_eq!(
        (&lines[0]["zone"], &lines[0]["lat"]),
        (&Value::Null, &36.0.into())
    );
}

#[test]
#[ignore = "needs ../shared/data"]
fn receiver_logs_give_the_positions_that_gpsd_gives() {
    let places = |reports: &[Value]| {
        let place = |report: &Value| {
            ["lat", "lon"].map(|key| (report[key].as_f64().unwrap() * 1e7 + 0.123).round())
        };
        let mut places: Vec<_> = reports.iter().map(place).collect();
        places.dedup();
        places
    };
    let files = std::fs::read_dir(root().join("../shared/data/nmea")).unwrap();
    let logs = files.map(|file| file.unwrap().path().to_str().unwrap().to_owned());
    let logs: Vec<_> = logs.filter(|path| path.ends_with(".log")).collect();
    assert_eq!(logs.len(), 9);
    for log in logs {
        let decoded = read(&format!("{log}.chk"));
        let reports = decoded
            .lines()
            .filter_map(|line| serde_json::from_str::<Value>(line).ok());
        let gpsd: Vec<_> = reports
            .filter(|report| {
                report["mode"].as_u64() >= Some(2)
                    && report["lat"].is_number()
                    && report["status"] != 8
            })
            .collect();
        let ours =
            yardwatch(&["locate", "examples/three-lines/yard.toml", &log, "--json"]).json_lines();
        assert_eq!(places(&ours), places(&gpsd), "{log}");
        for time in gpsd.iter().filter_map(|report| report.get("time")) {
            assert!(ours.iter().any(|fix| fix["time"] == *time), "{log}: {time}");
        }
    }
}

/// Each log's path, from the table in the data's own notes.
fn paths() -> BTreeMap<String, Vec<String>> {
    let sources = read("../shared/data/SOURCES.md");
    let rows = sources
        .lines()
        .map(|line| line.split('|').map(str::trim).collect::<Vec<_>>());
    let rows = rows.filter(|row| row.len() == 5 && row[1].parse::<u32>().is_ok());
    let path = |ids: &str| ids.split(' ').map(|id| format!("88_L_{id}")).collect();
    rows.map(|row| (row[1].into(), path(row[2]))).collect()
}

/// With `--nocapture` it prints the scores.
#[test]
#[ignore = "needs ../shared/data"]
fn real_trains_are_on_one_of_a_few_candidates() {
    let scratch = Scratch::new();
    let yard = import(
        &scratch,
        "../shared/data/train-gnss/network_airport.geojson",
    );
    let scores = paths().into_iter().map(|(log, path)| {
        let file = format!("../shared/data/train-gnss/log_{log}.csv");
        let fixes = yardwatch(&["locate", &yard, &file, "--json"]).json_lines();
        let is_right = |zone: &Value| path.iter().any(|id| zone == id);
        let mean = |of: &dyn Fn(&Value, &[Value]) -> usize| {
            let values = fixes.iter().map(|fix| of(&fix["zone"], fix["candidates"].as_array().unwrap()));
            values.sum::<usize>() as f64 / fixes.len() as f64
        };
        let among = 100.0 * mean(&|_, candidates| candidates.iter().any(is_right).into());
        let first = 100.0 * mean(&|zone, _| is_right(zone).into());
        let candidates = mean(&|_, candidates| candidates.len());
        println!(
            "log {log}: {} fixes; right track among the candidates {among:.1}%, first {first:.1}%; {candidates:.2} candidates",
            fixes.len()
        );
        among >= 95.0 && candidates <= 4.0
    });
    assert_eq!(scores.collect::<Vec<_>>(), [true; 4]);
}
