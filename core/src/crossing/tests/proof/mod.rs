//! Every reachable state of three crossings, on the real [`Counter`](super::super::counter).
//!
//! `YARDWATCH_PROOF=full` takes the larger bounds.

mod model;
mod world;

use stateright::{Checker, Model};

use self::model::Line;
use self::world::Track;
use super::layouts;
use crate::yard::Yard;

/// How many trains, and how many failures.
type Bounds = (usize, usize);

fn prove(yard: &Yard, is_slow: bool, quick: &[Bounds], full: &[Bounds]) {
    let is_full = std::env::var("YARDWATCH_PROOF").is_ok_and(|size| size == "full");
    for &(trains, failures) in quick.iter().chain(full.iter().filter(|_| is_full)) {
        let line = Line {
            track: Track::new(yard),
            trains,
            failures,
            is_slow,
        };
        let checker = line.checker().spawn_bfs().join();
        let states = checker.unique_state_count();
        println!("{trains} trains, {failures} failures: {states} states");
        checker.assert_properties();
    }
}

#[test]
fn overlapping_approaches() {
    prove(&layouts::overlapping(), false, &[(2, 1), (1, 2)], &[(2, 2)]);
}

#[test]
fn approaches_apart() {
    prove(&layouts::apart(), false, &[(2, 1), (1, 2)], &[(2, 2)]);
}

#[test]
fn single_track_with_reversals() {
    prove(
        &layouts::single_track(),
        false,
        &[(1, 1), (2, 0)],
        &[(2, 1)],
    );
}

#[test]
fn slow_links() {
    prove(&layouts::overlapping(), true, &[(1, 1)], &[]);
}
