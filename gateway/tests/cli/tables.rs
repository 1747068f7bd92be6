//! Tables as loggers and spreadsheets really save them.

use serde_json::Value;
use yardwatch::files::orders;

use crate::support::{Scratch, read, yardwatch};

const LINE: &str = "gateway/tests/samples/receivers/line.toml";

fn locate(name: &str) -> Vec<Value> {
    yardwatch(&[
        "locate",
        LINE,
        &format!("gateway/tests/samples/tables/{name}"),
        "--json",
    ])
    .json_lines()
}

#[test]
fn fixes_are_read_in_order_of_time_and_by_all_their_columns() {
    let fixes = locate("newest-first.csv");
    assert!(fixes.is_sorted_by_key(|it| it["time"].as_str()));
    assert_eq!(fixes.last().unwrap()["toward"], "n2");
    assert!(
        locate("hemisphere-west.csv")
            .iter()
            .all(|it| it["zone"].is_null() && it["lon"].as_f64() < Some(-134.0))
    );
    assert_eq!(locate("date-time-header.csv")[5]["zone"], "line1");
    let fixes = yardwatch::files::gnss::parse(&read(
        "gateway/tests/samples/tables/csv-gga-quality-6-7-8.csv",
    ))
    .unwrap()
    .fixes;
    assert!(matches!(fixes[..], [only] if only.accuracy.unwrap().0 == 50.0));
}

#[test]
fn a_time_zone_in_a_header_is_not_taken_for_utc() {
    let scratch = Scratch::new();
    let table = scratch.file(
        "local.csv",
        "Time [JST],lat,lon\n2026-03-02 17:00:00,34.72,134.801\n",
    );
    yardwatch(&["locate", LINE, &table]).fails_with(&["a column for time"]);
}

#[test]
fn a_file_with_nothing_in_it_is_an_error() {
    let scratch = Scratch::new();
    yardwatch(&["locate", LINE, &scratch.file("fixes.csv", "time,lat,lon\n")])
        .fails_with(&["fixes.csv", "no rows"]);
    yardwatch(&["replay", LINE, &scratch.file("log.jsonl", "\n")])
        .fails_with(&["log.jsonl", "empty"]);
}

#[test]
fn thousands_are_refused_and_totals_are_not_taps() {
    let error =
        orders::parse_taps(&read("gateway/tests/samples/tables/taps-thousands.csv")).unwrap_err();
    assert!(
        error
            .to_string()
            .contains("line 3, column start_min: \"1,005\""),
        "{error}"
    );
    for total in ["Total,90", "TOTAL (2 taps):,", "合計,90"] {
        assert_eq!(
            orders::parse_taps(&format!("plant,start_min\nBF1A,30\nBF2A,60\n{total}\n"))
                .unwrap()
                .0
                .len(),
            2
        );
    }
}

#[test]
fn a_comment_in_json_is_called_bad_json() {
    assert!(format!("{:#}", orders::parse("// today\n{}").unwrap_err()).starts_with("bad JSON"));
}
