//! A change of yard goes by ids, goes by place only where an id is gone, and loses nothing.

use std::sync::Arc;

use yardwatch_core::crossing::{CrossingEvent, Detection, DetectorState, Mode};
use yardwatch_core::engine::YardChangeKind::{self, *};
use yardwatch_core::engine::{Action, Engine, Event, Output};
use yardwatch_core::units::{Metres, Seconds, Timestamp};
use yardwatch_core::yard::Level::Warning;
use yardwatch_core::yard::{NodeEntry, Point, Sketch, Vector, Yard, YardFile, ZoneEntry};

use crate::rig::Track::Main;
use crate::rig::{Rig, passing_loop};

fn yard(file: YardFile) -> Arc<Yard> {
    Arc::new(Yard::new(file).unwrap())
}

fn shifted(mut file: YardFile, east: f64, north: f64) -> YardFile {
    let projection = Sketch::projection();
    for place in file.zones.iter_mut().flat_map(|zone| &mut zone.shape) {
        *place = projection.to_lat_lon(projection.to_point(*place) + Vector::new(east, north));
    }
    file
}

/// With `new` in place of each of the `old` ids.
fn renamed(file: YardFile, ids: &[(&str, &str)]) -> YardFile {
    let json = serde_json::to_string(&file).unwrap();
    let rename = |json: String, (old, new): &(&str, &str)| {
        json.replace(&format!("{old:?}"), &format!("{new:?}"))
    };
    serde_json::from_str(&ids.iter().fold(json, rename)).unwrap()
}

fn without_side() -> YardFile {
    let mut file = passing_loop();
    file.zones.retain(|zone| zone.id != "SIDE");
    file.nodes.retain(|node| !["s", "t"].contains(&&*node.id));
    file
}

/// Each place of the torpedo, to the metre.
fn torpedo(rig: &Rig) -> Vec<(&str, f64)> {
    let (yard, cars) = (rig.engine.yard(), rig.engine.conditions().parked.get("T1"));
    let places = cars.unwrap().places.iter();
    places
        .map(|it| (&*yard[it.zone()].id, yard.offset(*it).0.round()))
        .collect()
}

fn changes(engine: &Engine, file: YardFile) -> Vec<(YardChangeKind, String)> {
    let changes = engine.yard_changes(&yard(file)).into_iter();
    changes
        .map(|change| (change.kind, change.ids.join(" ")))
        .collect()
}

#[test]
fn a_car_stays_on_its_track_however_far_the_map_is_shifted() {
    for (east, north) in [(0.0, 4.5), (0.0, -4.5), (40.0, 60.0)] {
        for (ids, zone) in [
            (&[][..], "SIDE"),
            (&[("SIDE", "S1")], "S1"),
            (&[("SIDE", "S1"), ("s", "s1"), ("t", "t1")], "S1"),
        ] {
            let mut rig = Rig::new();
            rig.park("SIDE", 1500.0);
            let file = renamed(shifted(passing_loop(), east, north), ids);
            rig.engine.change_yard(yard(file)).unwrap();
            assert_eq!(torpedo(&rig), [(zone, 1500.0)], "{east} {north} {ids:?}");
        }
    }
}

#[test]
fn where_no_id_is_left_it_counts_on_every_track_that_it_may_be_on() {
    let mut rig = Rig::new();
    rig.park("SIDE", 1500.0);
    let lines = Sketch::default()
        .node("1", 0.0, -2.0)
        .node("2", 3000.0, -2.0)
        .node("3", 0.0, -6.5)
        .node("4", 3000.0, -6.5);
    let file = lines.zone("N", "1", "2").zone("S", "3", "4").into_file();
    assert_eq!(
        changes(&rig.engine, file.clone())[0],
        (VehiclesUnsure, "T1".into())
    );
    rig.engine.change_yard(yard(file)).unwrap();
    assert_eq!(torpedo(&rig), [("S", 1500.0), ("N", 1500.0)]);
}

#[test]
fn a_car_whose_track_is_gone_is_neither_dropped_nor_put_on_the_next_one() {
    let mut rig = Rig::new();
    rig.park("SIDE", 1500.0);
    let expected = [(VehiclesLost, "T1".into()), (TracksRemoved, "SIDE".into())];
    assert_eq!(changes(&rig.engine, without_side()), expected);
    assert!(rig.engine.change_yard(yard(without_side())).is_err());
    assert_eq!(torpedo(&rig), [("SIDE", 1500.0)]);
}

#[test]
fn a_closed_track_that_is_cut_in_two_stays_closed_and_keeps_its_car() {
    let mut rig = Rig::new();
    rig.park("SIDE", 2500.0);
    rig.act(Action::CloseTrack {
        zone: "SIDE".into(),
    });
    let mut file = without_side();
    let point = |east| Sketch::projection().to_lat_lon(Point::new(east, -4.5));
    for (id, from, to, start, end) in [
        ("SIDE", "s", "m", 0.0, 2000.0),
        ("S2", "m", "t", 2000.0, 3000.0),
    ] {
        file.zones.push(ZoneEntry {
            id: id.into(),
            from: from.into(),
            to: to.into(),
            length_m: Metres(end - start),
            shape: vec![point(start), point(end)],
            ..ZoneEntry::default()
        });
    }
    file.nodes.extend(["s", "m", "t"].map(|id| NodeEntry {
        id: id.into(),
        passes: Vec::from_iter((id == "m").then(|| ["SIDE".into(), "S2".into()])),
        ..NodeEntry::default()
    }));
    rig.engine.change_yard(yard(file)).unwrap();
    let closed = rig.engine.conditions().restrictions.closed.iter();
    let closed = Vec::from_iter(closed.map(|zone| &*rig.engine.yard()[*zone].id));
    assert_eq!(
        (closed, torpedo(&rig)),
        (vec!["SIDE", "S2"], vec![("S2", 500.0)])
    );
}

#[test]
fn a_new_name_disturbs_no_alert_and_a_new_order_no_switch() {
    let mut rig = Rig::new();
    rig.throw("a", ["WEST", "MAIN"]);
    rig.park("WEST", 600.0);
    rig.add("210", Main, 400.0, 9.0);
    rig.run_until("210", Warning);
    let (told, mut file) = (rig.told("210"), renamed(passing_loop(), &[("WEST", "W1")]));
    assert_eq!(
        changes(&rig.engine, file.clone()),
        [(TracksRenamed, "WEST".into())]
    );
    rig.switches.clear();
    rig.engine.change_yard(yard(file.clone())).unwrap();
    rig.run(1);
    assert_eq!(rig.told("210"), told);

    file.zones.reverse();
    rig.engine.change_yard(yard(file)).unwrap();
    let yard = rig.engine.yard();
    let set = rig
        .engine
        .switches()
        .setting(yard, yard.node_id("a").unwrap());
    assert_eq!(set.unwrap().map(|zone| &*yard[zone].id), ["W1", "MAIN"]);
}

fn works() -> YardFile {
    toml::from_str(include_str!("../../../examples/steelworks/yard.toml")).unwrap()
}

#[test]
fn lost_crossings_stop_marks_and_the_speed_limit_are_named_and_the_roads_are_left_warning() {
    let mut rig = Rig::on(works());
    rig.run(5);
    let mut file = works();
    let crossings = std::mem::take(&mut file.crossings);
    (file.stops, file.speed_limit_kmh) = (Vec::new(), Some(33.0));
    let kinds = changes(&rig.engine, file.clone())
        .into_iter()
        .map(|(kind, _)| kind);
    assert_eq!(
        Vec::from_iter(kinds),
        [CrossingsRemoved, StopMarksRemoved, YardSpeedLimitChanged]
    );

    rig.engine.change_yard(yard(file)).unwrap();
    let outputs = std::iter::from_fn(|| rig.engine.poll_output());
    let warning = outputs.filter_map(|output| match output {
        Output::Crossing(change) if change.warning => Some(change.crossing),
        _ => None,
    });
    let controlled = crossings.into_iter().filter(|it| !it.approaches.is_empty());
    assert_eq!(
        Vec::from_iter(warning),
        Vec::from_iter(controlled.map(|it| it.id))
    );
}

#[test]
fn only_the_crossings_that_count_otherwise_lose_their_counts() {
    let mut file: YardFile =
        toml::from_str(include_str!("../../../examples/crossing-hour/yard.toml")).unwrap();
    for approach in file.crossings.iter_mut().flat_map(|it| &mut it.approaches) {
        (approach.before, approach.after) = (None, None);
    }
    let mut engine = Engine::new(yard(file.clone()));
    let now: Timestamp = "2026-03-02T08:00:00Z".parse().unwrap();
    let pass = |engine: &mut Engine, detector: &str, second| {
        let detection = Detection {
            detector: detector.into(),
            state: DetectorState::Passed,
            toward: None,
            retained: false,
        };
        let event = Event::Crossing(CrossingEvent::Detection(detection));
        engine.handle(event, now + Seconds(second)).unwrap();
    };
    pass(&mut engine, "B1", 0.0);
    pass(&mut engine, "C1", 20.0);
    file.zones.reverse();
    let moved = file.detectors.iter_mut().find(|it| it.id == "D3").unwrap();
    moved.offset_m += Metres(20.0);
    assert_eq!(
        changes(&engine, file.clone()),
        [(CrossingsRestarted, "D".into())]
    );
    engine.change_yard(yard(file)).unwrap();

    let warnings =
        |engine: &Engine| Vec::from_iter(engine.crossings().map(|(_, it)| it.status.warning));
    assert_eq!(warnings(&engine), [true, true, true]);
    for (detector, second) in [("D1", 40.0), ("B2", 60.0), ("C2", 80.0)] {
        pass(&mut engine, detector, second);
    }
    assert_eq!(warnings(&engine), [false, false, true]);
    assert_eq!(
        engine.crossings().last().unwrap().1.status.mode,
        Mode::Failure
    );
}
