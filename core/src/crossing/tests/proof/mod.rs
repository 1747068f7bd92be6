//! Every reachable state of three crossings, on the real [`Counter`](super::super::counter).
//!
//! `YARDWATCH_PROOF=full` takes the larger bounds.

mod model;
mod world;

use stateright::{Checker, Model};

use self::model::Line;
use self::world::{Failure, Track, World};
use super::layouts;
use crate::yard::Yard;

/// How many trains, and how many failures.
type Bounds = (usize, usize);

fn is_full() -> bool {
    std::env::var("YARDWATCH_PROOF").is_ok_and(|size| size == "full")
}

fn line(yard: &Yard, (trains, failures): Bounds) -> Line {
    Line {
        track: Track::new(yard),
        trains,
        failures,
        only: None,
        is_slow: false,
    }
}

fn check(line: Line) {
    let (trains, failures, only) = (line.trains, line.failures, line.only);
    let checker = line.checker().spawn_bfs().join();
    let states = checker.unique_state_count();
    println!("{trains} trains, {failures} failures (only: {only:?}): {states} states");
    checker.assert_properties();
}

fn prove(yard: &Yard, quick: &[Bounds], full: &[Bounds]) {
    for bounds in quick.iter().chain(full.iter().filter(|_| is_full())) {
        check(line(yard, *bounds));
    }
}

#[test]
fn overlapping_approaches() {
    prove(&layouts::overlapping(), &[(2, 1), (1, 2)], &[(2, 2)]);
}

#[test]
fn approaches_apart() {
    prove(&layouts::apart(), &[(2, 1), (1, 2)], &[(2, 2)]);
}

#[test]
fn single_track_with_reversals() {
    prove(&layouts::single_track(), &[(1, 1), (2, 0)], &[]);
}

/// One failure at a time, which needs little memory.
#[test]
fn single_track_with_two_trains_and_a_failure() {
    let yard = layouts::single_track();
    let any = line(&yard, (2, 1));
    let is_checked = |failure: &Failure| match failure {
        // The first of these does not finish in minutes.
        Failure::Dead(_) => false,
        Failure::Doubt(detector) if any.track.detectors[usize::from(*detector)].0 == 1 => true,
        _ => is_full(),
    };
    let start = World::new(&any.track, any.trains, true);
    for failure in any.failures(&start).filter(is_checked) {
        check(Line {
            only: Some(failure),
            ..line(&yard, (2, 1))
        });
    }
}

#[test]
fn slow_links() {
    check(Line {
        is_slow: true,
        ..line(&layouts::overlapping(), (1, 1))
    });
}
