use super::{Area, ImportError, Line, Map, Mark, MarkKind};
use crate::units::Metres;
use crate::yard::{LatLon, NodeEntry, Point, Sketch, TrackEnd, Yard, YardFile};

fn at(east: f64, north: f64) -> LatLon {
    Sketch::projection().to_lat_lon(Point::new(east, north))
}

/// Lines in metres, and what is marked at the origin.
fn map(lines: &[(&str, &[[f64; 2]])], kind: Option<MarkKind>) -> Map {
    let line = |(source, points): &(&str, &[[f64; 2]])| Line {
        source: (*source).into(),
        places: points
            .iter()
            .map(|[east, north]| at(*east, *north))
            .collect(),
        ..Line::default()
    };
    let origin = Mark {
        kind,
        id: Some("origin".into()),
        ..Mark::at(at(0.0, 0.0))
    };
    Map {
        lines: lines.iter().map(line).collect(),
        marks: vec![origin],
        ..Map::default()
    }
}

/// A line from the origin for each letter, by its course.
fn star(courses: &[f64], kind: Option<MarkKind>) -> YardFile {
    let ends = courses.iter().map(|course| {
        [
            [0.0; 2],
            (crate::yard::course_to_vector(*course) * 200.0).to_array(),
        ]
    });
    let ends: Vec<_> = ends.collect();
    let lines: Vec<_> = ["A", "B", "C", "D"]
        .into_iter()
        .zip(ends.iter().map(|ends| &ends[..]))
        .collect();
    import(map(&lines, kind))
}

fn import(map: Map) -> YardFile {
    map.into_yard_file(None).unwrap()
}

fn origin(file: &YardFile) -> &NodeEntry {
    file.nodes.iter().find(|node| node.id == "origin").unwrap()
}

fn passes(file: &YardFile) -> String {
    let pairs: Vec<_> = origin(file)
        .passes
        .iter()
        .map(|pair| pair.concat())
        .collect();
    pairs.join(" ")
}

fn reachable(file: &YardFile, zone: &str) -> Vec<String> {
    let yard = Yard::new(file.clone()).unwrap();
    let start = yard.find_place(zone, Metres::ZERO).unwrap();
    let legs = yard.reach(start, Metres::INFINITY, |_| true).legs;
    let mut zones: Vec<_> = legs
        .iter()
        .map(|leg| yard[leg.heading.zone()].id.clone())
        .collect();
    zones.sort();
    zones
}

#[test]
fn passes_follow_the_geometry_and_guesses_are_doubted() {
    use MarkKind::{Diamond, DoubleSlip, SingleSlip};
    let shallow = &[270.0, 278.0, 90.0, 98.0][..];
    for (courses, kind, expected, is_doubted) in [
        (&[270.0, 90.0, 98.0][..], None, "AB AC", false),
        (&[270.0, 82.0, 90.0, 98.0], None, "AB AC AD", false),
        (&[270.0, 90.0, 0.0], None, "AB AC BC", true),
        (&[270.0, 310.0, 90.0, 130.0], None, "AC BD", true),
        (&[270.0, 0.0, 90.0, 180.0], None, "AC BD", true),
        (&[270.0, 310.0, 90.0, 130.0], Some(Diamond), "AC BD", false),
        // Slips are often tagged as diamonds.
        (shallow, Some(Diamond), "AC BD", true),
        (shallow, Some(DoubleSlip), "AC AD BC BD", false),
        (shallow, Some(SingleSlip), "AC AD BC BD", true),
        (shallow, None, "AC AD BC BD", true),
        (&[90.0, 98.0], None, "", true),
    ] {
        let file = star(courses, kind);
        let found = (passes(&file), origin(&file).doubt.is_some());
        assert_eq!(found, (expected.into(), is_doubted), "{courses:?} {kind:?}");
    }
}

#[test]
fn clearance_reaches_to_where_the_legs_are_far_enough_apart() {
    // Legs 8° apart are 3.5 m apart after 25.09 m.
    assert_eq!(
        origin(&star(&[270.0, 90.0, 98.0], None)).clearance_m,
        Metres(26.0)
    );
    assert_eq!(
        origin(&star(&[270.0, 0.0, 90.0, 180.0], None)).clearance_m,
        Metres(3.5)
    );
}

#[test]
fn clearance_runs_on_past_a_short_zone() {
    let mut map = map(
        &[
            ("A", &[[-99.0, 0.0], [0.0, 0.0], [99.0, 0.0]]),
            ("B", &[[0.0, 0.0], [10.0, 1.0]]),
            ("C", &[[10.0, 1.0], [90.0, 9.0]]),
        ],
        None,
    );
    map.lines[2].track.covered = true;
    assert_eq!(origin(&import(map)).clearance_m, Metres(36.0));
}

#[test]
fn a_branch_that_turns_back_toward_the_other_leg_is_a_pinch_and_does_not_lengthen_the_clearance() {
    let file = import(map(
        &[
            ("A", &[[-99.0, 0.0], [0.0, 0.0], [200.0, 0.0]]),
            ("B", &[[0.0, 0.0], [20.0, 2.0], [200.0, 20.0]]),
            ("C", &[[20.0, 2.0], [80.0, 3.0], [95.0, 4.5], [200.0, 4.5]]),
        ],
        None,
    ));
    assert_eq!(origin(&file).clearance_m, Metres(36.0));
    let on_branch = |pinch: &crate::yard::PinchEntry| {
        let [main, branch] = &pinch.sides;
        main.zone.starts_with('A') && branch.zone == "C" && main.to_m > Metres(80.0)
    };
    assert!(file.pinches.iter().any(on_branch), "{:?}", file.pinches);
}

#[test]
fn a_place_where_the_legs_come_too_close_again_is_a_pinch_and_a_doubt() {
    let siding_within = |nearest: f64| {
        let siding = [
            [0.0, 0.0],
            [45.0, 4.5],
            [70.0, 4.5],
            [100.0, nearest],
            [130.0, 4.5],
            [300.0, 4.5],
        ];
        let main = [[-99.0, 0.0], [0.0, 0.0], [300.0, 0.0]];
        import(map(&[("A", &main), ("B", &siding)], None))
    };
    let (wide, narrow) = (siding_within(4.5), siding_within(2.8));
    assert!(wide.pinches.is_empty() && origin(&wide).doubt.is_none());
    assert!(origin(&narrow).clearance_m.is_within(35.0, 40.0));
    assert!(origin(&narrow).doubt.is_some());
    let [pinch] = &narrow.pinches[..] else {
        panic!("{:?}", narrow.pinches);
    };
    for side in &pinch.sides {
        assert!(side.from_m.is_within(80.0, 92.0) && side.to_m.is_within(108.0, 120.0));
    }
}

#[test]
fn plain_track_is_one_zone_however_it_is_drawn() {
    let file = import(map(
        &[
            ("A", &[[-50.0, 0.0], [0.0, 0.0], [0.0, 0.0]]),
            ("tiny", &[[0.0, 0.0], [-0.03, 0.02]]),
            ("B", &[[50.0, 0.0], [-0.03, 0.02]]),
            ("twin", &[[-0.03, 0.02], [50.0, 0.0]]),
            ("stub", &[[0.0, 0.0], [0.0, -0.05]]),
        ],
        None,
    ));
    assert_eq!(file.zones.len(), 1);
    assert_eq!(file.zones[0].source, ["A", "tiny", "B", "twin"]);
    assert!(file.zones[0].length_m.is_within(100.0, 100.1));
}

#[test]
fn switches_centimetres_apart_keep_their_routes() {
    let file = import(map(
        &[
            ("A", &[[-99.0, 0.0], [0.0, 0.0]]),
            ("B", &[[-99.0, 9.0], [0.0, 0.0]]),
            ("L", &[[0.0, 0.0], [0.0, 0.04]]),
            ("X", &[[0.0, 0.04], [99.0, 0.0]]),
            ("Y", &[[0.0, 0.04], [99.0, 9.0]]),
        ],
        None,
    ));
    assert_eq!(reachable(&file, "A"), ["A", "L", "X", "Y"]);
}

#[test]
fn a_ring_can_be_run_round_and_a_balloon_turns_a_train() {
    let ring = [
        [0.0, 0.0],
        [90.0, -9.0],
        [140.0, -40.0],
        [180.0, 0.0],
        [140.0, 40.0],
        [90.0, 9.0],
        [0.0, 0.0],
    ];
    let square = [
        [0.0, 0.0],
        [90.0, 0.0],
        [90.0, 90.0],
        [0.0, 90.0],
        [0.0, 0.0],
    ];
    assert_eq!(
        reachable(&import(map(&[("R", &square)], None)), "R"),
        ["R", "R", "R-2"]
    );
    let balloon = import(map(
        &[("A", &[[-99.0, 0.0], [0.0, 0.0]]), ("R", &ring)],
        None,
    ));
    assert_eq!(reachable(&balloon, "A"), ["A", "A", "R", "R", "R-2", "R-2"]);
}

#[test]
fn stated_passes_overrule_the_geometry() {
    let mut map = map(
        &[
            ("A", &[[-99.0, 0.0], [0.0, 0.0]]),
            ("B", &[[0.0, 0.0], [99.0, 0.0]]),
            ("C", &[[0.0, 0.0], [99.0, 9.0]]),
        ],
        None,
    );
    map.marks[0].passes = Some(vec![["C".into(), "A".into()]]);
    assert_eq!(passes(&import(map)), "AC");
}

#[test]
fn a_gradient_follows_its_zone() {
    let mut map = map(
        &[
            ("A", &[[-99.0, 0.0], [0.0, 0.0]]),
            ("B", &[[99.0, 0.0], [0.0, 0.0]]),
        ],
        None,
    );
    (
        map.lines[0].track.gradient_pct,
        map.lines[1].track.gradient_pct,
    ) = (1.0, -1.0);
    let gradients: Vec<_> = import(map)
        .zones
        .iter()
        .map(|zone| zone.gradient_pct)
        .collect();
    assert_eq!(gradients, [1.0]);
}

#[test]
fn a_box_cuts_the_track_and_leaves_the_cut_open() {
    let map = map(
        &[("A", &[[0.0, 0.0], [30.0, 0.0], [500.0, 0.0]])],
        Some(MarkKind::BufferStop),
    );
    let file = map
        .clone()
        .into_yard_file(Area::new(at(-10.0, -10.0), at(100.0, 10.0)))
        .unwrap();
    assert!(file.zones[0].length_m.is_within(99.9, 100.1));
    let ends: Vec<_> = file.nodes.iter().map(|node| node.end).collect();
    assert_eq!(ends, [Some(TrackEnd::BufferStop), Some(TrackEnd::Open)]);
    let elsewhere = map.into_yard_file(Area::new(at(0.0, 5.0), at(100.0, 10.0)));
    assert_eq!(elsewhere, Err(ImportError::NoTrackInArea));
}

#[test]
fn a_road_over_two_tracks_is_one_crossing() {
    let lines = [
        ("A", &[[-50.0, 0.0], [99.0, 0.0]][..]),
        ("B", &[[-20.0, 4.5], [99.0, 4.5]]),
    ];
    let mut map = map(&lines, Some(MarkKind::LevelCrossing));
    for place in [at(0.0, 4.5), at(60.0, 0.0), at(0.0, 30.0)] {
        map.marks.push(Mark {
            place,
            ..map.marks[0].clone()
        });
    }
    let file = import(map);
    let crossings = file.crossings.iter().map(|crossing| {
        let places = crossing.at.iter();
        places
            .map(|at| (&*at.zone, at.offset_m.0.round()))
            .collect::<Vec<_>>()
    });
    assert_eq!(
        crossings.collect::<Vec<_>>(),
        [vec![("A", 50.0), ("B", 20.0)], vec![("A", 110.0)]]
    );
}

#[test]
fn the_track_ends_at_its_buffer_stop() {
    let line = [[-99.0, 0.0], [0.0, 0.0], [6.0, 0.0]];
    let file = import(map(&[("A", &line)], Some(MarkKind::BufferStop)));
    assert_eq!(
        (file.zones.len(), origin(&file).end),
        (1, Some(TrackEnd::BufferStop))
    );
}
