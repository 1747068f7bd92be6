//! A newer map changes a yard's track, and nothing else of it.

use yardwatch::files;
use yardwatch_core::units::Metres;
use yardwatch_core::yard::edit::{Edit, Fixture, remedies};
use yardwatch_core::yard::{LatLon, Point, Yard, check};

use crate::support::{Scratch, read, yardwatch};

const SIDING: &str = "gateway/tests/samples/siding.osm";

fn import(map: &str, yard: &str, flags: &[&str]) -> (Yard, String) {
    let output = yardwatch(&[&["import", map, "-o", yard], flags].concat()).succeeds();
    (files::yard::read(yard.as_ref()).unwrap(), output.stdout)
}

fn save(yard: &Yard, edits: &[Edit], path: &str) -> Yard {
    let edited = yard.edit(edits).unwrap().yard;
    std::fs::write(path, files::yard::to_toml(edited.file()).unwrap()).unwrap();
    edited
}

fn place(yard: &Yard, zone: &str, offset: Metres) -> LatLon {
    yard.projection().to_lat_lon(
        yard.pose(yard.find_place(zone, offset).unwrap())
            .unwrap()
            .point,
    )
}

fn apart(yard: &Yard, one: LatLon, other: LatLon) -> f64 {
    let [one, other]: [Point; 2] = [one, other].map(|it| yard.projection().to_point(it));
    one.distance_to(other)
}

/// Every id of `old` means the same track in `new`, and every mark is where it was.
#[track_caller]
fn check_unmoved(old: &Yard, new: &Yard) {
    for zone in &old.file().zones {
        let offset = zone.length_m.min(Metres(2.0));
        let moved = apart(
            old,
            place(old, &zone.id, offset),
            place(new, &zone.id, offset),
        );
        assert!(moved < 0.1, "{} has moved {moved} m", zone.id);
    }
    let marks = |yard: &Yard| {
        let file = yard.file();
        let stops = file.stops.iter().map(|it| (&it.zone, it.offset_m));
        let roads = file
            .crossings
            .iter()
            .flat_map(|it| &it.at)
            .map(|it| (&it.zone, it.offset_m));
        let all = stops
            .chain(roads)
            .chain(file.detectors.iter().map(|it| (&it.zone, it.offset_m)));
        Vec::from_iter(all.map(|(zone, offset)| place(yard, zone, offset)))
    };
    assert_eq!(marks(old).len(), marks(new).len());
    assert!(
        marks(old)
            .into_iter()
            .zip(marks(new))
            .all(|(was, is)| apart(old, was, is) < 0.1)
    );
}

/// A way that leaves the first one at a new node, 30 m from its start.
fn with_a_spur() -> String {
    let nodes =
        r#"<node id="90" lat="35" lon="135.0003"/><node id="91" lat="34.9999" lon="135.0009"/>"#;
    let way = r#"<way id="9"><nd ref="90"/><nd ref="91"/><tag k="railway" v="rail"/></way>"#;
    let map = read(SIDING).replacen("<way", &format!("{nodes}{way}<way"), 1);
    map.replacen(r#"<nd ref="1"/>"#, r#"<nd ref="1"/><nd ref="90"/>"#, 1)
}

#[test]
fn ids_additions_and_corrections_outlast_a_new_spur() {
    for shift in [0.0, 3.0] {
        let scratch = Scratch::new();
        let (path, map) = (
            scratch.path("yard.toml"),
            scratch.file("new.osm", with_a_spur()),
        );
        let (first, _) = import(SIDING, &path, &[]);
        let at = |zone, offset| place(&first, zone, Metres(offset));
        let own_track = vec![at("w10-2", 60.0), [135.0022, 34.9999].into()];
        let mut edits = vec![
            Edit::Add {
                kind: Fixture::Stop,
                at: at("w10", 70.0),
            },
            Edit::Draw {
                shape: own_track,
                joins: [true, false],
            },
            Edit::LayDetectors(first.file().crossings[0].id.clone()),
            Edit::Delete {
                zones: vec!["w11".into()],
                is_off_map: true,
            },
        ];
        edits.extend((shift > 0.0).then_some(Edit::Shift {
            east: Metres(0.0),
            north: Metres(shift),
        }));
        let old = save(&first, &edits, &path);
        assert_eq!(import(SIDING, &path, &[]).0.file(), old.file(), "{shift}");

        let (unchanged, preview) = import(&map, &path, &["--dry-run"]);
        assert_eq!(unchanged.file(), old.file());
        assert!(
            preview.contains("tracks added (1): w9") && preview.contains("cuts (1)"),
            "{preview}"
        );
        let (new, _) = import(&map, &path, &[]);
        check_unmoved(&old, &new);
        assert_eq!(new.zones().len(), old.zones().len() + 2);
        let start = new.find_position("w10", Metres::ZERO, "n90").unwrap();
        assert_eq!(
            new.reach(start, Metres(1000.0), |_| true).legs.len(),
            new.zones().len()
        );
        assert!(import(&map, &path, &["--fresh"]).0.file().stops.is_empty());
    }
}

#[test]
fn what_stood_on_track_that_has_gone_is_named() {
    let scratch = Scratch::new();
    let path = scratch.path("yard.toml");
    let (first, _) = import(SIDING, &path, &[]);
    save(
        &first,
        &[Edit::Add {
            kind: Fixture::Stop,
            at: place(&first, "w11", Metres(80.0)),
        }],
        &path,
    );
    let map = scratch.file(
        "new.osm",
        read(SIDING).replace(r#"<way id="11""#, r#"<way id="11" action="delete""#),
    );
    let (_, changes) = import(&map, &path, &[]);
    assert!(
        changes.contains("LOST, because their track has gone (1): stop \"S1\""),
        "{changes}"
    );
}

#[test]
fn a_round_trip_through_geojson_loses_nothing() {
    let scratch = Scratch::new();
    let (yard, map) = ("examples/steelworks/yard.toml", scratch.path("map.geojson"));
    yardwatch(&["export", yard, "-o", &map]).succeeds();
    let before = files::yard::parse(&read(yard)).unwrap();
    assert!(import(&map, &scratch.path("direct.toml"), &[]).0.file() == before.file());

    // A GIS saves only the features.
    let mut saved: serde_json::Value = serde_json::from_str(&read(&map)).unwrap();
    saved.as_object_mut().unwrap().remove("yardwatch").unwrap();
    let map = scratch.file("saved.geojson", saved.to_string());
    assert!(
        import(&map, &scratch.path("by-gis.toml"), &["--based-on", yard])
            .0
            .file()
            == before.file()
    );
}

#[test]
#[ignore = "needs ../shared/data"]
fn real_maps_import_again_unchanged_and_keep_their_ids_under_a_new_spur() {
    let scratch = Scratch::new();
    for name in [
        "knapsack-industrial.osm",
        "vilbel.json",
        "steelton-steelworks.osm",
    ] {
        let (map, path) = (
            format!("../shared/data/yards/{name}"),
            scratch.path(&format!("{name}.toml")),
        );
        let (first, _) = import(&map, &path, &[]);
        let (again, changes) = import(&map, &path, &[]);
        assert!(again.file() == first.file(), "{name}: {changes}");
    }
    let (text, path) = (
        read("../shared/data/yards/steelton-steelworks.osm"),
        scratch.path("steelton-steelworks.osm.toml"),
    );
    let old = files::yard::read(path.as_ref()).unwrap();
    let mut zones = old.file().zones.iter();
    let zone = zones
        .find(|it| it.shape.len() > 4 && old.zone_id(&format!("{}-3", it.id)).is_ok())
        .unwrap();
    let [from, to] = [
        zone.shape[zone.shape.len() / 2],
        zone.shape[zone.shape.len() - 1],
    ];
    let nodes = format!(
        r#"<node id="-1" lat="{}" lon="{}"/><node id="-2" lat="{}" lon="{}"/>"#,
        from.lat,
        from.lon,
        to.lat + 0.0002,
        to.lon
    );
    let way = r#"<way id="-3"><nd ref="-1"/><nd ref="-2"/><tag k="railway" v="rail"/></way>"#;
    let map = scratch.file(
        "spur.osm",
        text.replacen("<way", &format!("{nodes}{way}<way"), 1),
    );
    check_unmoved(&old, &import(&map, &path, &[]).0);
}

#[test]
fn a_junction_that_the_works_has_made_outlasts_the_map_that_lacks_it() {
    let scratch = Scratch::new();
    let (path, map) = (
        scratch.path("yard.toml"),
        "gateway/tests/samples/maps/overshoot.geojson",
    );
    let (first, _) = import(map, &path, &[]);
    let old = save(
        &first,
        &remedies(&first, &check::doubts(&first)[0])[0].edits,
        &path,
    );
    assert_eq!(old.zones().len(), 5);
    let (new, changes) = import(map, &path, &[]);
    assert!(
        new.file() == old.file() && changes.contains("junctions that stay"),
        "{changes}"
    );
}
