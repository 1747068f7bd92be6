//! From west to east, C's detectors are C1, C4, the road, C2 and C3.

use super::layouts::{self, crossing, detector};
use super::{Bench, Fault};
use crate::crossing::Mode::{Degraded, Failure, Local, Network};
use crate::yard::{ApproachEntry, Sketch, Yard};

/// A whole train, nose then tail, over each detector in turn.
fn over(detectors: &str, toward: &str) -> String {
    let ends = |id| format!("{id}:occupied>{toward} {id}:cleared>{toward} ");
    detectors.split_whitespace().map(ends).collect()
}

fn with_a_train_past_c1() -> Bench {
    let mut bench = Bench::new(layouts::single_track());
    bench.run(&over("B1 B4 B2 B3 C1", "e")).warns("C", Network);
    bench
}

#[test]
fn the_road_stays_shut_until_the_tail_has_cleared_it() {
    let mut bench = with_a_train_past_c1();
    bench
        .run("C4:occupied>e C2:occupied>e C4:cleared>e")
        .warns("C", Network);
    bench.run("C2:cleared>e").is_open("C", Network);
    bench
        .run(&over("C3", "e"))
        .wait(600.0)
        .is_open("C", Network);
}

#[test]
fn a_train_that_backs_out_reopens_the_road() {
    with_a_train_past_c1()
        .run(&over("C1", "w"))
        .is_open("C", Network);
    let mut bench = Bench::new(layouts::single_track());
    bench
        .run("B1:occupied>e")
        .warns("B", Network)
        .run("B1:cleared>w")
        .is_open("B", Network);
}

#[test]
fn a_train_that_lingers_beyond_the_road_closes_it_again() {
    let mut bench = with_a_train_past_c1();
    bench
        .run(&over("C4 C2", "e"))
        .wait(90.0)
        .is_open("C", Network);
    bench.wait(20.0).warns("C", Network);
    bench.run(&over("C2 C4", "w")).is_open("C", Network);
}

#[test]
fn a_train_that_sets_back_at_once_closes_it_at_the_stop_detector() {
    let mut bench = with_a_train_past_c1();
    bench
        .run(&over("C4 C2", "e"))
        .run("C2:occupied>w")
        .warns("C", Network);
}

#[test]
fn where_trains_reverse_the_road_stays_shut_until_they_have_left_every_detector() {
    let mut file = layouts::line(300.0, 100.0, true);
    file.crossings[0].reversing = true;
    let mut bench = Bench::new(Yard::new(file).unwrap());
    bench.run(&over("B1 B4 B2", "e")).warns("B", Network);
    bench.run(&over("B3", "e")).is_open("B", Network);
}

#[test]
fn a_following_train_is_not_taken_for_the_one_that_is_leaving() {
    let mut bench = with_a_train_past_c1();
    bench
        .run(&over("B1 B4 B2 B3 C4 C2 C1 C3", "e"))
        .warns("C", Network);
}

#[test]
fn a_blind_detector_is_found_by_the_next_one() {
    let mut bench = Bench::new(layouts::single_track());
    bench
        .run(&over("B1 B4 B2 B3", "e"))
        .run("C4:occupied>e")
        .warns("C", Degraded);
}

#[test]
fn a_report_without_a_direction_is_a_fault() {
    let mut bench = Bench::new(layouts::single_track());
    bench
        .run("B1")
        .warns("B", Failure)
        .blames("B1", Fault::NoDirection);
}

/// A siding leaves the approach between the start detector and the road.
pub fn with_a_siding(is_guarded: bool) -> Yard {
    let nodes = Sketch::default().node("w", 0.0, 0.0).node("s", 200.0, 0.0);
    let nodes = nodes.node("e", 500.0, 0.0).node("end", 300.0, 20.0);
    let zones = nodes
        .zone("W", "w", "s")
        .zone("E", "s", "e")
        .zone("S", "s", "end");
    let mut file = zones.into_file();
    file.detectors = vec![detector("C1", "W", 100.0), detector("C2", "E", 110.0)];
    file.detectors
        .extend(is_guarded.then(|| detector("C5", "S", 30.0)));
    file.crossings = vec![crossing("C", "E", 100.0)];
    file.crossings[0].approaches.push(ApproachEntry {
        line: "east".into(),
        start: "C1".into(),
        stop: "C2".into(),
        ..ApproachEntry::default()
    });
    Yard::new(file).unwrap()
}

#[test]
fn a_train_that_leaves_by_a_switch_is_counted_out_there() {
    let mut bench = Bench::new(with_a_siding(true));
    bench
        .run(&over("C1", "s"))
        .run("C5:occupied>end")
        .warns("C", Local);
    bench.run("C5:cleared>end").is_open("C", Local);
    bench.run("C5:occupied>s").warns("C", Local);
}
