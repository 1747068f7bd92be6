//! Edits keep a yard valid, and keep what stands on its track in place.

use rand::{RngExt, SeedableRng};
use yardwatch_core::units::Metres;
use yardwatch_core::yard::edit::{Edit, EditError, Fixture, remedies};
use yardwatch_core::yard::{LatLon, Point, Sketch, TrackEnd, Yard, YardFile, check};

use crate::rig::passing_loop;

fn at(east: f64, north: f64) -> LatLon {
    Sketch::projection().to_lat_lon(Point::new(east, north))
}

#[track_caller]
fn edited(yard: &Yard, edits: &[Edit]) -> Yard {
    yard.edit(edits).unwrap().yard
}

fn add(kind: Fixture, east: f64, north: f64) -> Edit {
    Edit::Add {
        kind,
        at: at(east, north),
    }
}

fn draw(points: &[(f64, f64)], joins: [bool; 2]) -> Edit {
    let shape = points
        .iter()
        .map(|(east, north)| at(*east, *north))
        .collect();
    Edit::Draw { shape, joins }
}

fn example() -> Yard {
    Yard::new(toml::from_str(include_str!("../../../examples/steelworks/yard.toml")).unwrap())
        .unwrap()
}

/// Each stop mark, with a point a metre on in the way that trains arrive, and each detector.
fn places(yard: &Yard) -> Vec<Point> {
    let file = yard.file();
    let stops = file
        .stops
        .iter()
        .map(|it| yard.find_position(&it.zone, it.offset_m, &it.toward));
    let poses = stops.map(|it| yard.pose(it.unwrap()).unwrap());
    let detectors = (0..file.detectors.len())
        .map(|it| yard.pose(yard.detector_place(it).unwrap()).unwrap().point);
    let points = poses
        .flat_map(|it| [it.point, it.point + it.direction])
        .chain(detectors);
    points
        .map(|it| Sketch::projection().to_point(yard.projection().to_lat_lon(it)))
        .collect()
}

#[test]
fn a_drawn_spur_gets_a_switch_with_its_passes_and_clearance() {
    let yard = edited(
        &Yard::new(passing_loop()).unwrap(),
        &[
            add(Fixture::Stop, 700.0, 0.0),
            add(Fixture::Sign, 680.0, 0.0),
        ],
    );
    let spur = edited(
        &yard,
        &[draw(
            &[(500.0, 0.3), (550.0, 5.0), (800.0, 5.0)],
            [true, false],
        )],
    );
    let switch = &spur.file().nodes[spur.node_id("j1").unwrap().index()];
    assert_eq!(switch.passes, [["WEST", "WEST.1"], ["WEST", "t1"]]);
    assert!(switch.clearance_m.is_within(33.0, 38.0), "{switch:?}");
    let stop = &spur.file().stops[0];
    assert_eq!((&*stop.zone, &*stop.toward), ("WEST.1", "j1"));
    assert!(
        stop.offset_m.is_within(199.9, 200.1) && stop.signs_m[0].is_within(-20.1, -19.9),
        "{stop:?}"
    );
    assert_eq!(spur.track_name(spur.zone_id("t1").unwrap()), "1");
}

#[test]
fn splitting_and_merging_at_random_moves_nothing_and_loses_nothing() {
    let (start, mut random) = (example(), rand_pcg::Pcg32::seed_from_u64(20));
    let (mut yard, mut done) = (start.clone(), 0);
    let on_track = |yard: &Yard, index: usize| {
        let zones = yard.file().stops.iter().map(|it| &it.zone);
        zones
            .chain(yard.file().detectors.iter().map(|it| &it.zone))
            .cycle()
            .nth(index)
            .unwrap()
            .clone()
    };
    for _ in 0..80 {
        let zone = &yard.file().zones[yard
            .zone_id(&on_track(&yard, random.random_range(0..1000)))
            .unwrap()
            .index()];
        let edit = match random.random_range(0..3) {
            0 => Edit::Merge(zone.from.clone()),
            1 => Edit::Merge(zone.to.clone()),
            _ => Edit::Split {
                zone: zone.id.clone(),
                offset: zone.length_m * random.random_range(0.0..1.0),
            },
        };
        match yard.edit(std::slice::from_ref(&edit)) {
            Ok(next) => {
                assert_eq!(next.lost, [""; 0], "{edit:?}");
                (yard, done) = (next.yard, done + 1);
            }
            Err(error) => assert!(matches!(error, EditError::Refused(_)), "{edit:?}: {error}"),
        }
        let moves = places(&start)
            .into_iter()
            .zip(places(&yard))
            .map(|(was, is)| was.distance_to(is));
        assert!(moves.fold(0.0, f64::max) < 0.15, "{edit:?}");
    }
    assert!(done > 30, "{done}");
    assert_eq!(check::doubts(&yard), []);
}

#[test]
fn deleting_track_says_what_stood_on_it_and_doubts_the_end_that_it_leaves() {
    let yard = edited(
        &Yard::new(passing_loop()).unwrap(),
        &[add(Fixture::Beacon, 1500.0, 4.5)],
    );
    let delete = |is_off_map| {
        yard.edit(&[Edit::Delete {
            zones: vec!["LOOP".into()],
            is_off_map,
        }])
        .unwrap()
    };
    let end = |yard: &Yard| yard.file().nodes[yard.node_id("p").unwrap().index()].clone();
    assert_eq!(delete(false).lost, ["beacon \"B1\""]);
    assert!(end(&delete(false).yard).doubt.is_some());
    assert_eq!(
        (end(&delete(true).yard).end, end(&delete(true).yard).doubt),
        (Some(TrackEnd::Open), None)
    );
}

#[test]
fn a_moved_end_leaves_a_stop_mark_where_it_was() {
    let yard = edited(
        &Yard::new(passing_loop()).unwrap(),
        &[add(Fixture::Stop, 40.0, 0.0)],
    );
    let longer = edited(
        &yard,
        &[Edit::MoveNode {
            node: "w".into(),
            to: at(-60.0, 0.0),
        }],
    );
    assert!(longer.file().stops[0].offset_m.is_within(99.9, 100.1));
    assert!(longer.file().zones[0].length_m.is_within(1059.9, 1060.1));
}

#[test]
fn proposed_detectors_leave_no_doubt_on_plain_track_or_beside_a_switch() {
    for east in [500.0, 960.0, 1015.0, 1080.0] {
        let yard = edited(
            &Yard::new(passing_loop()).unwrap(),
            &[
                add(Fixture::Crossing, east, 0.0),
                Edit::LayDetectors("x1".into()),
            ],
        );
        let doubts = check::doubts(&yard)
            .into_iter()
            .filter(|it| it.object.table == "crossing");
        assert_eq!(
            Vec::from_iter(doubts.map(|it| it.to_string())),
            [""; 0],
            "{east}"
        );
        let crossing = &yard.file().crossings[0];
        assert_eq!(crossing.approaches.len(), 2 * crossing.at.len());
        assert_eq!(
            edited(&yard, &[Edit::LayDetectors("x1".into())]).file(),
            yard.file()
        );
    }
}

fn with_every_kind_of_doubt() -> YardFile {
    let edits = [
        draw(&[(200.0, 40.0), (300.0, -40.0)], [false; 2]),
        draw(&[(3001.0, 0.0), (3100.0, 0.0)], [false; 2]),
        Edit::SetPass {
            node: "a".into(),
            zones: ["WEST".into(), "IN".into()],
            is_allowed: false,
        },
        Edit::SetPass {
            node: "b".into(),
            zones: ["MAIN".into(), "OUT".into()],
            is_allowed: true,
        },
        Edit::SetEnd {
            node: "p".into(),
            end: Some(TrackEnd::Open),
        },
        add(Fixture::Crossing, 2500.0, 0.0),
        Edit::LayDetectors("x1".into()),
    ];
    let mut file = edited(&Yard::new(passing_loop()).unwrap(), &edits)
        .file()
        .clone();
    file.nodes.push(toml::from_str("id = 'spare'").unwrap());
    file.nodes[0].doubt = Some("somebody's note".into());
    file.zones[1].length_m = Metres(800.0);
    file.zones[1].doubts.push("another note".into());
    file.zones[4].shape.clear();
    file.zones[5].shape[1] = at(1997.0, 0.0);
    file.detectors[0].directional = false;
    file.crossings[0].approaches.truncate(2);
    file
}

#[test]
fn every_doubt_has_remedies_and_each_of_them_settles_it() {
    let yard = Yard::new(with_every_kind_of_doubt()).unwrap();
    let doubts = check::doubts(&yard);
    assert!(doubts.len() >= 14, "{doubts:#?}");
    for doubt in &doubts {
        let remedies = remedies(&yard, doubt);
        assert!(remedies.len() > 1 || doubt.field == "doubts", "{doubt}");
        for remedy in remedies {
            let after = edited(&yard, &remedy.edits);
            assert!(
                !check::doubts(&after).contains(doubt),
                "{doubt}: {:?}",
                remedy.edits
            );
        }
    }
}

#[test]
fn tracks_that_cross_are_pinched_until_they_are_called_a_bridge() {
    let yard = edited(
        &Yard::new(passing_loop()).unwrap(),
        &[
            draw(&[(1500.0, 2.0), (1600.0, 40.0)], [false; 2]),
            draw(&[(500.0, 40.0), (500.0, -2.0)], [false; 2]),
        ],
    );
    let is_pinched = |yard: &Yard, zone| !yard.pinches(yard.zone_id(zone).unwrap()).is_empty();
    assert!(is_pinched(&yard, "t1") && is_pinched(&yard, "t2"));
    let bridged = edited(&yard, &[Edit::Bridge(at(1506.6, 4.5))]);
    assert!(!is_pinched(&bridged, "t1") && is_pinched(&bridged, "t2"));
}
