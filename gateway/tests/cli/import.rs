use serde_json::{Value, json};
use yardwatch::files;
use yardwatch_core::yard::{TrackEnd, YardFile};

use crate::support::{Scratch, read, yardwatch};

/// A switch, a buffer stop, a crossing, a way that runs off the map, a road and disused track.
const OSM: &str = include_str!("../samples/siding.osm");

/// Imports a map, checks the yard, and gives it.
pub fn import(map: &str, extra: &[&str]) -> YardFile {
    let scratch = Scratch::new();
    let path = scratch.path("yard.toml");
    yardwatch(&[&["import", map, "-o", &path], extra].concat()).succeeds();
    yardwatch(&["check", &path]).succeeds();
    files::yard::read(path.as_ref()).unwrap().file().clone()
}

fn length_km(file: &YardFile) -> f64 {
    file.zones.iter().map(|zone| zone.length_m.0 / 1000.0).sum()
}

#[test]
fn osm_xml_brings_in_all_that_it_says_of_the_track() {
    let file = import("gateway/tests/samples/siding.osm", &[]);
    let zones: Vec<_> = file
        .zones
        .iter()
        .map(|zone| {
            (
                &*zone.id,
                zone.name.as_deref(),
                zone.speed_limit_kmh,
                zone.covered,
            )
        })
        .collect();
    assert_eq!(
        zones,
        [
            ("w10", Some("Main & shed"), Some(16.1), false),
            ("w10-2", Some("Main & shed"), Some(16.1), false),
            ("w11", Some("高炉線"), None, true),
        ]
    );
    let node = |id| file.nodes.iter().find(|node| node.id == id).unwrap();
    assert_eq!(node("n2").passes, [["w10", "w10-2"], ["w10", "w11"]]);
    assert!(node("n2").clearance_m.is_within(25.0, 35.0));
    let ends = ["n1", "n4", "n5"].map(|id| node(id).end);
    assert_eq!(
        ends,
        [None, Some(TrackEnd::Open), Some(TrackEnd::BufferStop)]
    );
    assert_eq!(file.crossings[0].at[0].zone, "w10-2");
    assert!(file.attribution.unwrap().contains("OpenStreetMap"));
}

#[test]
fn the_other_formats_give_the_same_track_as_xml() {
    let lengths = |file: YardFile| {
        file.zones
            .iter()
            .map(|zone| zone.length_m)
            .collect::<Vec<_>>()
    };
    let expected = lengths(import("gateway/tests/samples/siding.osm", &[]));
    for format in ["json", "geojson", "osm.pbf"] {
        let map = format!("gateway/tests/samples/siding.{format}");
        assert_eq!(lengths(import(&map, &[])), expected, "{format}");
    }
}

#[test]
fn a_box_may_start_with_a_minus_sign() {
    let file = import(
        "gateway/tests/samples/siding.osm",
        &["--bbox", "-1,34,135.0005,36"],
    );
    assert!((length_km(&file) - 0.0456).abs() < 0.001);
}

#[test]
fn an_exported_yard_imports_with_the_same_zones_and_passes() {
    let scratch = Scratch::new();
    let (yard, map) = ("examples/steelworks/yard.toml", scratch.path("map.geojson"));
    yardwatch(&["export", yard, "-o", &map]).succeeds();
    let passes = |file: &YardFile| {
        let passes = file
            .nodes
            .iter()
            .flat_map(|node| node.passes.iter().map(move |pair| (node, pair)));
        let mut passes: Vec<_> = passes
            .map(|(node, [one, other])| {
                json!([node.id, one.min(other), one.max(other)]).to_string()
            })
            .collect();
        passes.sort();
        passes
    };
    let (before, after) = (files::yard::parse(&read(yard)).unwrap(), import(&map, &[]));
    assert_eq!(passes(&after), passes(before.file()));
    assert!((length_km(&after) / length_km(before.file()) - 1.0).abs() < 0.001);
    yardwatch(&["export", "examples/three-lines/yard.toml"]).fails_with(&["schematic"]);
}

/// The branch leaves at a right angle, which the importer would never allow by itself.
#[test]
fn netrelations_overrule_the_angles() {
    let line = |id: &str, lon: f64, lat: f64| {
        let geometry = json!({"type": "LineString", "coordinates": [[135.0, 35.0], [lon, lat]]});
        json!({"type": "Feature", "properties": {"id": id}, "geometry": geometry})
    };
    let relation = |a: &str, b: &str, navigability: &str| {
        let properties = json!({
            "type": "netrelation", "navigability": navigability,
            "netelementA": a, "positionOnA": 0, "netelementB": b, "positionOnB": 0,
        });
        let geometry = json!({"type": "Point", "coordinates": [135.0, 35.0]});
        json!({"type": "Feature", "properties": properties, "geometry": geometry})
    };
    let features = [
        line("west", 134.998, 35.0),
        line("east", 135.002, 35.0),
        line("north", 135.0, 35.002),
        relation("west", "east", "none"),
        relation("west", "north", "both"),
        relation("east", "north", "AB"),
    ];
    let (scratch, map) = (
        Scratch::new(),
        json!({"type": "FeatureCollection", "features": features}),
    );
    let file = import(&scratch.file("network.geojson", map.to_string()), &[]);
    let mut passes = Vec::from_iter(file.nodes.iter().flat_map(|node| node.passes.clone()));
    passes.iter_mut().for_each(|pair| pair.sort());
    passes.sort();
    assert_eq!(passes, [["east", "north"], ["north", "west"]]);
}

#[test]
fn a_bad_map_is_explained_and_the_old_yard_is_kept() {
    let scratch = Scratch::new();
    let yard = scratch.file("yard.toml", "as it was");
    let in_metres =
        json!({ "type": "LineString", "coordinates": [[156759, 175134], [156770, 175131]] });
    for (map, words) in [
        (OSM.replace("135.002", "east"), ["line 5", "lon=\"east\""]),
        (OSM.replace("</osm>", ""), ["line", "cut short"]),
        (
            OSM.replace("\"rail\"", "\"tram\""),
            ["no track", "railway=rail"],
        ),
        (in_metres.to_string(), ["line1", "WGS 84"]),
        ("{\n\"elements\": [".into(), ["line 2", "JSON"]),
        (
            read("gateway/tests/samples/siding.json").replacen("\"lat\"", "\"y\"", 1),
            ["element 1", "only one of lat and lon"],
        ),
        (String::new(), ["empty", "empty"]),
    ] {
        let map = scratch.file("map", map);
        yardwatch(&["import", &map, "-o", &yard])
            .fails_with(&[&map])
            .fails_with(&words);
    }
    yardwatch(&["import", &yard, "-o", &yard]).fails_with(&["would replace the input"]);
    assert_eq!(std::fs::read_to_string(yard).unwrap(), "as it was");
}

#[test]
#[ignore = "needs ../shared/data"]
fn real_maps_import_at_their_published_length() {
    let sources = read("../shared/data/SOURCES.md");
    let rows = sources
        .lines()
        .map(|line| line.split('|').map(str::trim).collect::<Vec<_>>());
    let rows: Vec<_> = rows
        .filter(|row| row.len() == 8 && row[1].contains('.'))
        .collect();
    assert_eq!(rows.len(), 7);
    for row in rows {
        let km = length_km(&import(&format!("../shared/data/yards/{}", row[1]), &[]));
        assert!(
            (km / row[3].parse::<f64>().unwrap() - 1.0).abs() < 0.01,
            "{}: {km}",
            row[1]
        );
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn a_network_keeps_the_passes_that_it_states() {
    let path = "../shared/data/train-gnss/network_airport.geojson";
    let network: Value = serde_json::from_str(&read(path)).unwrap();
    let features = network["features"].as_array().unwrap().iter();
    let stated = features.filter(|feature| feature["properties"]["navigability"] == "both");
    let file = import(path, &[]);
    assert_eq!(
        file.nodes
            .iter()
            .map(|node| node.passes.len())
            .sum::<usize>(),
        stated.count()
    );
    assert!(
        file.zones
            .iter()
            .all(|zone| zone.source == [zone.id.clone()])
    );
}
