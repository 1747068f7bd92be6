//! What a survey finds on a small yard, from trips with errors that drift as a receiver's do.

use rand::SeedableRng;
use rand_distr::{Distribution, StandardNormal};
use yardwatch_core::locate::Fix;
use yardwatch_core::survey::{Drives, Survey};
use yardwatch_core::units::{Metres, Timestamp};
use yardwatch_core::yard::edit::Edit;
use yardwatch_core::yard::{Point, Sketch, Vector, Yard};

/// A main line with a bend, a loop 4.5 m beside it, and a spur.
fn truth() -> Yard {
    let nodes = [
        ("w", 0.0, 0.0),
        ("a", 200.0, 0.0),
        ("b", 600.0, 0.0),
        ("c", 700.0, 0.0),
        ("d", 850.0, 80.0),
        ("e", 950.0, 220.0),
        ("p", 245.0, 4.5),
        ("q", 555.0, 4.5),
        ("r", 745.0, -5.0),
        ("s", 900.0, -30.0),
    ];
    let zones = ["wa", "ab", "bc", "cd", "de", "ap", "pq", "qb", "cr", "rs"];
    let sketch = nodes
        .into_iter()
        .fold(Sketch::default(), |it, (id, east, north)| {
            it.node(id, east, north)
        });
    Yard::new(
        zones
            .into_iter()
            .fold(sketch, |it, id| it.zone(id, &id[..1], &id[1..]))
            .into_file(),
    )
    .unwrap()
}

fn drives(seed: u64) -> Drives {
    let (yard, mut drives, mut random) = (
        truth(),
        Drives::default(),
        rand_pcg::Pcg32::seed_from_u64(seed),
    );
    let (mut error, mut second) = (Vector::zero(), 0);
    for route in ["wabcdedcbaw", "wapqbcdedcbqpaw", "wabcrsrcbaw"]
        .into_iter()
        .cycle()
        .take(60)
    {
        let corners = route.chars().map(|it| {
            yard.node_point(yard.node_id(&it.to_string()).unwrap())
                .unwrap()
        });
        for leg in Vec::from_iter(corners).windows(2) {
            let steps = (leg[0].distance_to(leg[1]) / 2.5) as u32;
            for step in 0..steps {
                let noise = Vector::new(
                    StandardNormal.sample(&mut random),
                    StandardNormal.sample(&mut random),
                );
                (error, second) = (error * 0.98 + noise * 0.2, second + 1);
                let point = leg[0].lerp(leg[1], f64::from(step) / f64::from(steps)) + error;
                let fix = Fix::new(
                    Timestamp::from_millis(second * 1000),
                    yard.projection().to_lat_lon(point),
                );
                drives.add(
                    "210",
                    &Fix {
                        accuracy: Some(Metres(1.0)),
                        ..fix
                    },
                );
            }
        }
    }
    drives
}

/// How far the true track lies from that of `yard`, at the most.
fn worst_misfit(yard: &Yard, zones: &[&str]) -> f64 {
    let truth = truth();
    let points = zones.iter().flat_map(|id| {
        let shape = truth[truth.zone_id(id).unwrap()].shape.clone().unwrap();
        (1..20).map(move |step| shape.points()[0].lerp(shape.points()[1], f64::from(step) / 20.0))
    });
    let points = points.map(|it: Point| {
        yard.projection()
            .to_point(truth.projection().to_lat_lon(it))
    });
    points
        .map(|it| yard.nearest_track(it).unwrap().distance.0)
        .fold(0.0, f64::max)
}

#[test]
fn a_true_map_gets_no_correction_but_a_lower_error() {
    let survey = Survey::of(&truth(), &drives(1)).unwrap();
    let edits = Vec::from_iter(survey.proposals.into_iter().map(|it| it.edit));
    assert!(
        matches!(edits[..], [Edit::SetMapError(error)] if error.is_within(0.3, 0.5)),
        "{edits:?}"
    );
}

#[test]
fn a_shift_a_missing_spur_and_a_missing_pass_are_each_put_right() {
    let faults = [
        Edit::Shift {
            east: Metres(-1.0),
            north: Metres(-2.8),
        },
        Edit::Delete {
            zones: vec!["cr".into(), "rs".into()],
            is_off_map: false,
        },
        Edit::SetPass {
            node: "a".into(),
            zones: ["wa".into(), "ap".into()],
            is_allowed: false,
        },
    ];
    let drawn = truth().edit(&faults).unwrap().yard;
    let survey = Survey::of(&drawn, &drives(2)).unwrap();
    let corrected = survey.applied_to(&drawn).unwrap();
    assert!(
        worst_misfit(
            &corrected,
            &["wa", "ab", "bc", "cd", "de", "ap", "pq", "qb", "rs"]
        ) < 0.5,
        "{survey:#?}"
    );
    let start = corrected.find_position("wa", Metres::ZERO, "a").unwrap();
    let reach = corrected.reach(start, Metres(2000.0), |_| true);
    for zone in ["pq", "t1"] {
        assert!(
            reach
                .legs
                .iter()
                .any(|it| corrected[it.heading.zone()].id == zone),
            "{zone}: {survey:#?}"
        );
    }
    assert_eq!(
        survey
            .proposals
            .iter()
            .filter(|it| matches!(it.edit, Edit::Draw { .. } | Edit::SetPass { .. }))
            .count(),
        2
    );
}

#[test]
fn one_track_that_is_drawn_beside_its_place_is_moved_alone() {
    let place = |node, north| {
        let yard = truth();
        yard.projection().to_lat_lon(
            yard.node_point(yard.node_id(node).unwrap()).unwrap() + Vector::new(0.0, north),
        )
    };
    let drawn = truth()
        .edit(&[Edit::Reshape {
            zone: "pq".into(),
            shape: vec![place("p", 2.0), place("q", 2.0)],
        }])
        .unwrap()
        .yard;
    let corrected = Survey::of(&drawn, &drives(3))
        .unwrap()
        .applied_to(&drawn)
        .unwrap();
    assert!(worst_misfit(&corrected, &["wa", "ab", "pq", "cd"]) < 0.5);
}
