//! The four modes, and each fault that a crossing finds by itself.

use super::layouts::{self, apart, overlapping};
use super::{Bench, Detection, Fault, detection};
use crate::crossing::Mode::{Degraded, Failure, Local, Network};
use crate::units::Seconds;
use crate::yard::Yard;

const TRAIN: &str = "B1 C1 D1 B2 C2 D2";

fn bench() -> Bench {
    Bench::new(overlapping())
}

#[test]
fn a_healthy_crossing_warns_between_its_own_detectors() {
    let mut bench = bench();
    bench
        .run("B1")
        .is_open("C", Network)
        .run("C1")
        .warns("C", Network);
    bench
        .run("D1 B2")
        .warns("C", Network)
        .run("C2")
        .is_open("C", Network);
}

#[test]
fn every_change_of_mode() {
    let mut bench = bench();
    bench
        .run("B1:fault")
        .is_open("C", Local)
        .warns("B", Failure);
    bench.run("C1:fault").warns("C", Failure);
    bench
        .run("B1:ok")
        .wait(90.0)
        .is_open("B", Local)
        .is_open("C", Degraded);
    bench.run("D2:fault").warns("C", Failure);
    bench.run("C1:ok").is_open("C", Local);
    bench.run("D2:ok").is_open("C", Network);
    bench
        .run("C2:fault")
        .is_open("C", Degraded)
        .blames("C2", Fault::Reported);
    bench.run("C2:ok").is_open("C", Network);
}

#[test]
fn a_degraded_crossing_warns_between_its_neighbours() {
    let mut bench = bench();
    bench.run("B1 C1 C2:fault").warns("C", Degraded);
    bench
        .run("D1 B2")
        .warns("C", Degraded)
        .run("D2")
        .is_open("C", Degraded);
}

#[test]
fn a_repaired_crossing_waits_for_an_empty_line() {
    let mut bench = bench();
    bench.run("C1:fault B1 C1:ok").warns("C", Degraded);
    bench
        .run("D1 B2 C2")
        .warns("C", Degraded)
        .run("D2")
        .is_open("C", Network);
}

#[test]
fn a_neighbour_sees_the_train_that_a_blind_detector_missed() {
    let mut bench = bench();
    bench
        .run("B1 D1")
        .warns("C", Degraded)
        .blames("C1", Fault::MissedTrain);
    bench.run("B2 C2 D2").is_open("C", Degraded);
    bench.run(TRAIN).is_open("C", Network);
    bench
        .run("B1 C1 D1 B2 D2")
        .is_open("C", Degraded)
        .blames("C2", Fault::MissedTrain);
}

#[test]
fn two_blind_detectors_are_both_found() {
    bench().run("D1").warns("B", Failure).warns("C", Failure);
}

#[test]
fn a_late_train_closes_the_road_where_no_neighbour_could_see_it() {
    let mut bench = Bench::new(apart());
    // 710 m in 35.5 s, so a quarter of the way from C1 to the road 23 s later.
    bench
        .run("B1")
        .wait(30.5)
        .run("B2")
        .wait(22.0)
        .is_open("C", Network);
    bench.wait(2.0).warns("C", Network);
    bench.run("C2").warns("C", Degraded);
    bench.run("D1 D2").is_open("C", Degraded);
}

#[test]
fn a_train_that_was_never_counted_in() {
    bench()
        .run("C2")
        .blames("C2", Fault::NeverCountedIn)
        .is_open("B", Local);
}

#[test]
fn a_count_below_zero() {
    let mut file = layouts::line(240.0, 700.0, false);
    file.crossings.truncate(1);
    file.crossings[0].approaches[0].after = None;
    let mut bench = Bench::new(Yard::new(file).unwrap());
    bench.is_open("B", Local).run("B2").warns("B", Failure);
    assert_eq!(bench.status("B").faults[0], ("B1".into(), Fault::BelowZero));
    bench
        .wait(3600.0)
        .warns("B", Failure)
        .reset("B")
        .is_open("B", Local);
}

#[test]
fn a_missed_heartbeat() {
    let mut file = layouts::line(240.0, 700.0, false);
    file.detectors[2].heartbeat_s = Some(Seconds(10.0));
    let mut bench = Bench::new(Yard::new(file).unwrap());
    bench.run("C1:ok").wait(14.0).is_open("C", Network);
    bench
        .wait(2.0)
        .is_open("C", Degraded)
        .blames("C1", Fault::Silent);
    bench.run("C1:ok").is_open("C", Network);
    // A heartbeat does not clear a detector that has been caught missing a train.
    bench
        .run("B1 C1:ok D1 C1:ok")
        .blames("C1", Fault::MissedTrain);
}

#[test]
fn a_stuck_detector() {
    let mut bench = bench();
    bench.run("B1 C1:occupied").wait(590.0).warns("C", Network);
    bench
        .wait(20.0)
        .warns("C", Degraded)
        .blames("C1", Fault::Stuck);
}

#[test]
fn a_lost_tail_is_a_fault_and_a_repeated_nose_is_not() {
    let mut bench = bench();
    bench
        .run("B1 C1:occupied")
        .send(&detection("C1:occupied"))
        .warns("C", Network);
    bench
        .run("C1:occupied")
        .warns("C", Degraded)
        .blames("C1", Fault::OutOfOrder);
}

#[test]
fn a_retained_train_is_old_news_and_a_retained_fault_is_not() {
    let retained = |word| Detection {
        retained: true,
        ..detection(word)
    };
    let mut bench = bench();
    bench.send(&retained("C1")).is_open("C", Network);
    bench.send(&retained("C1:fault")).is_open("C", Degraded);
}

#[test]
fn the_last_crossing_reopens_once_a_train_has_swept_it() {
    let mut bench = bench();
    bench
        .run("D2:fault B1 C1 D1 B2 C2 D2:ok")
        .wait(3600.0)
        .warns("D", Failure);
    bench
        .run(TRAIN)
        .wait(90.0)
        .is_open("D", Network)
        .is_open("C", Network);
}

#[test]
fn a_reset_does_not_mend_a_detector_that_says_it_is_broken() {
    bench().run("B1:fault").reset("B").warns("B", Failure);
}

#[test]
fn after_an_interruption_nothing_is_taken_to_be_clear() {
    let mut bench = bench();
    bench.crossings.interrupt(&bench.plans, bench.now);
    assert!(bench.wait(0.0).status("C").self_test);
    bench.wait(3600.0).warns("C", Failure);
    bench.reset("B").reset("D").is_open("C", Network);
}

#[test]
fn a_road_vehicle_that_stays_on_the_track_is_an_obstruction() {
    let mut file = layouts::line(240.0, 700.0, false);
    file.detectors.push(layouts::detector("C0", "Z", 2000.0));
    file.crossings[1].obstacle = Some("C0".into());
    let mut bench = Bench::new(Yard::new(file).unwrap());
    assert!(!bench.run("C0:occupied").wait(3.0).status("C").obstructed);
    assert!(bench.wait(3.0).status("C").obstructed);
    assert!(
        !bench
            .run("C0:cleared")
            .is_open("C", Network)
            .status("C")
            .obstructed
    );
}

#[test]
fn a_detectors_own_word_replaces_a_fault_that_was_found_and_nothing_else_does() {
    let mut bench = bench();
    bench.run("B1 D1").blames("C1", Fault::MissedTrain);
    bench
        .run("C1:occupied C1:occupied")
        .blames("C1", Fault::MissedTrain);
    bench.run("C1:fault").blames("C1", Fault::Reported);
}

#[test]
fn a_reset_frees_a_stuck_detector_and_leaves_an_obstruction() {
    let mut file = layouts::line(240.0, 700.0, false);
    file.detectors.push(layouts::detector("C0", "Z", 2000.0));
    file.crossings[1].obstacle = Some("C0".into());
    let mut bench = Bench::new(Yard::new(file).unwrap());
    bench.run("C0:occupied B1 C1:occupied").reset("C").wait(6.0);
    assert!(bench.status("C").obstructed);
    assert_eq!(bench.run("C1:occupied").status("C").faults, []);
}

#[test]
fn a_line_is_quiet_only_a_minute_after_any_of_its_detectors_last_saw_a_train() {
    let mut bench = bench();
    bench.run("D2:fault B1 C1 D1 B2 C2 D2:ok").wait(3600.0);
    bench.run(TRAIN).wait(55.0).warns("D", Failure);
    bench.wait(35.0).is_open("D", Network);
}
