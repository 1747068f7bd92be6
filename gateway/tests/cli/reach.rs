use std::collections::{BTreeMap, BTreeSet};

use serde::Deserialize;
use serde_json::Value;

use crate::support::{read, yardwatch};

const YARD: &str = "examples/three-lines/yard.toml";

#[derive(Debug, PartialEq, Deserialize)]
struct Reach {
    nodes: BTreeMap<String, f64>,
    zones: BTreeSet<String>,
}

#[test]
fn reach_gives_the_published_table() {
    let expected: Value =
        serde_json::from_str(&read("examples/three-lines/expected.json")).unwrap();
    let rows = expected["reach"].as_array().unwrap();
    assert_eq!(rows.len(), 3);
    for row in rows {
        let [zone, toward] = ["zone", "toward"].map(|key| row[key].as_str().unwrap());
        let offset = row["offset_m"].to_string();
        let found = yardwatch(&[
            "reach", YARD, "--json", "--zone", zone, "--offset", &offset, "--toward", toward,
        ]);
        assert_eq!(
            Reach::deserialize(found.json()).unwrap(),
            Reach::deserialize(row).unwrap()
        );
    }
}

#[test]
fn a_place_that_is_not_on_the_yard_is_named() {
    yardwatch(&["reach", YARD, "--zone", "Z", "--toward", "b"])
        .fails_with(&[YARD, "no zone \"Z\""]);
    yardwatch(&["reach", YARD, "--zone", "C", "--toward", "a"]).fails_with(&["not an end"]);
    yardwatch(&[
        "reach", YARD, "--zone", "C", "--offset", "-1", "--toward", "b",
    ])
    .fails_with(&["off zone"]);
}
