//! Maps as works and converters really make them. Nothing in one is misread in silence.

use serde_json::json;
use yardwatch::files;
use yardwatch::files::bundle::{Bundle, NamedFile};
use yardwatch_core::yard::{Projection, Yard, YardFile, check};

use crate::import::import;
use crate::support::{Scratch, read, root, yardwatch};

fn sample(name: &str) -> String {
    format!("gateway/tests/samples/maps/{name}")
}

fn doubts(file: &YardFile) -> String {
    let doubts = check::doubts(&Yard::new(file.clone()).unwrap());
    Vec::from_iter(doubts.iter().map(ToString::to_string)).join("\n")
}

/// How far the first point of the yard lies from this longitude and latitude.
fn miss(file: &YardFile, place: [f64; 2]) -> f64 {
    Projection::around(place.into())
        .to_point(file.zones[0].shape[0])
        .to_vector()
        .length()
}

#[test]
fn what_cannot_be_known_is_doubted() {
    for (name, words) in [
        ("overshoot.geojson", "with neither a node nor a bridge"),
        (
            "slip-as-diamond.osm",
            "at an angle at which slips are built",
        ),
        ("incline-degrees.osm", "its gradient as \"down\""),
        ("tracks-2.osm", "draws 2 tracks as this one line"),
        (
            "gis-untagged-spur.geojson",
            "does not mark this line as track",
        ),
        ("tokyo-datum.geojson", "converted from EPSG:4301"),
    ] {
        let doubts = doubts(&import(&sample(name), &[]));
        assert!(doubts.contains(words), "{name}: {doubts}");
    }
}

#[test]
fn what_can_be_known_is_read() {
    let zones = |name| import(&sample(name), &[]).zones;
    let facts = |name| {
        Vec::from_iter(
            zones(name)
                .iter()
                .map(|it| (it.speed_limit_kmh, it.gradient_pct, it.covered)),
        )
    };
    assert_eq!(
        facts("ogr-other-tags.geojson"),
        [
            (Some(10.0), 0.0, false),
            (Some(10.0), 0.0, false),
            (Some(5.0), 1.5, true)
        ]
    );
    assert_eq!(
        facts("tunnel-f.geojson"),
        [(None, 0.0, false), (None, 0.0, false), (None, 0.0, true)]
    );
    assert_eq!(facts("incline-degrees.osm")[0].1, -2.62);
    assert_eq!(zones("narrow-gauge.osm").len(), 3);
    assert_eq!(zones("gis-untagged-spur.geojson").len(), 3);
    assert_eq!(doubts(&import(&sample("gap-2mm.geojson"), &[])), "");
    assert!(
        import(&sample("josm-past-bounds.osm"), &[])
            .nodes
            .iter()
            .all(|it| it.end.is_none())
    );
    assert!(miss(&import(&sample("tokyo-datum.geojson"), &[]), [134.8, 34.72]) < 1.0);
}

#[test]
fn crossing_tracks_are_protected_unless_the_map_has_a_bridge() {
    let scratch = Scratch::new();
    let bridge = import(&sample("bridge-near.osm"), &[]);
    assert_eq!(
        (
            bridge.bridges.len(),
            bridge.pinches.len(),
            &*doubts(&bridge)
        ),
        (1, 0, "")
    );
    let untagged = read(&sample("bridge-near.osm"))
        .replace("\"bridge\"", "\"x\"")
        .replace("\"layer\"", "\"y\"");
    assert!(
        !import(&scratch.file("level.osm", untagged), &[])
            .pinches
            .is_empty()
    );

    let yard = scratch.path("yard.toml");
    yardwatch(&["import", &sample("overshoot.geojson"), "-o", &yard]).succeeds();
    let file = files::yard::read(yard.as_ref()).unwrap().file().clone();
    let train = |loco, zone: usize, offset_m| {
        let zone = &file.zones[zone];
        json!({"loco": loco, "zone": zone.id, "offset_m": offset_m, "toward": zone.to, "speed_kmh": 10, "ahead_m": 8, "behind_m": 8, "braking_m": 10})
    };
    let scene = json!({"trains": [train("A", 1, 350), train("B", 2, 350)]});
    let verdict = yardwatch(&[
        "assess",
        &yard,
        &scratch.file("scene.json", scene.to_string()),
        "--json",
    ])
    .json();
    assert_eq!(verdict["conflicts"][0]["level"], "warning", "{verdict}");
}

/// GDAL made these from siding.geojson.
#[test]
fn drawings_in_a_local_grid_give_the_same_track() {
    let expected = import("gateway/tests/samples/siding.geojson", &[]);
    for name in [
        "plane-5-sjis.zip",
        "plane-5/siding.shp",
        "utm-53.gpkg",
        "utm-53.geojson",
    ] {
        let file = import(&sample(name), &[]);
        assert!(
            miss(&file, expected.zones[0].shape[0].into()) < 0.03,
            "{name}"
        );
        let facts = |file: &YardFile| {
            Vec::from_iter(
                file.zones
                    .iter()
                    .map(|it| (it.name.clone(), it.length_m.0.round())),
            )
        };
        assert_eq!(facts(&file), facts(&expected), "{name}");
    }
}

#[test]
fn a_coordinate_system_that_is_not_known_is_refused_by_name() {
    let scratch = Scratch::new();
    let (map, yard) = (read(&sample("utm-53.geojson")), scratch.path("yard.toml"));
    for (code, words) in [
        ("99999", ["EPSG:99999", "is not known"]),
        ("26718", ["EPSG:26718", "cannot be converted"]),
    ] {
        let map = scratch.file("map.geojson", map.replace("32653", code));
        yardwatch(&["import", &map, "-o", &yard]).fails_with(&words);
        yardwatch(&["import", &map, "-o", &yard, "--crs", "EPSG:32653"]).succeeds();
    }
    let bytes =
        |ending| std::fs::read(root().join(sample(&format!("plane-5/siding.{ending}")))).unwrap();
    let shapes = scratch.file("alone.shp", bytes("shp"));
    yardwatch(&["import", &shapes, "-o", &yard]).fails_with(&["names no coordinate system"]);
    scratch.file("alone.prj", "LOCAL_CS[\"Works grid\",UNIT[\"Meter\",1.0]]");
    yardwatch(&["import", &shapes, "-o", &yard]).fails_with(&["Works grid", "is not known"]);
    scratch.file("alone.prj", bytes("prj"));
    yardwatch(&["import", &shapes, "-o", &yard]).fails_with(&[".dbf file is missing"]);
}

#[test]
fn an_import_lists_all_that_it_left_out() {
    let left_out = |map: &str| {
        let answer = yardwatch(&[
            "import",
            map,
            "-o",
            &Scratch::new().path("yard.toml"),
            "--json",
        ])
        .json();
        let listed = answer["left_out"].as_array().unwrap().iter();
        Vec::from_iter(listed.map(|it| format!("{} {}", it["reason"].as_str().unwrap(), it["ids"])))
    };
    assert_eq!(
        left_out(&sample("ogr-other-tags.geojson")),
        [r#"lines that are not marked as track ["way/12","way/13"]"#]
    );
    let listed = left_out("gateway/tests/samples/siding.osm").join("\n");
    assert!(
        listed.contains("railway=disused") && listed.contains("not marked as track"),
        "{listed}"
    );
}

#[test]
fn tracks_with_no_name_get_numbers_that_can_be_spoken() {
    let file = import(&sample("narrow-gauge.osm"), &[]);
    let mut names = Vec::from_iter(file.zones.iter().map(|it| it.name.clone().unwrap()));
    names.sort();
    assert_eq!(names, ["1", "2", "3"]);
}

/// GDAL made both, 200 m wide and 100 m high, with their top left corner at 135° E, 35.001° N.
#[test]
fn a_picture_lies_where_its_world_file_or_its_own_tags_put_it() {
    let file =
        |name: &&str| NamedFile::new(name, std::fs::read(root().join(sample(name))).unwrap());
    for names in [
        &["aerial.tif"][..],
        &["aerial.wld", "aerial.png", "aerial.prj"],
    ] {
        let (underlay, jpeg) =
            files::underlay::read(Bundle(names.iter().map(file).collect()), None).unwrap();
        let corners = underlay
            .corners
            .map(|it| Projection::around([135.0, 35.001].into()).to_point(it));
        for (corner, expected) in corners
            .into_iter()
            .zip([(0.0, 0.0), (200.0, 0.0), (0.0, -100.0)])
        {
            assert!(
                corner.distance_to(expected.into()) < 0.2,
                "{names:?}: {corner:?}"
            );
        }
        assert!(jpeg.starts_with(b"\xff\xd8"));
    }
    for (names, words) in [
        (&["aerial.png"][..], "does not say where it lies"),
        (&["aerial.png", "aerial.wld"], "names no coordinate system"),
    ] {
        let error =
            files::underlay::read(Bundle(names.iter().map(file).collect()), None).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn the_types_in_a_json_map_are_read_in_any_letter_case() {
    let scratch = Scratch::new();
    for (name, types) in [
        ("siding.geojson", ["\"Feature\"", "\"LineString\""]),
        ("siding.json", ["\"way\"", "\"node\""]),
    ] {
        let path = format!("gateway/tests/samples/{name}");
        let shouted = types.iter().fold(read(&path), |text, it| {
            assert!(text.contains(it));
            text.replace(it, &it.to_uppercase())
        });
        assert_eq!(
            import(&scratch.file(name, shouted), &[]),
            import(&path, &[])
        );
    }
}
