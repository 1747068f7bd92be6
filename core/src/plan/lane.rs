//! The search comes in lanes of small deterministic steps. The caller decides on which threads they
//! run and for how long.

use std::ops::Range;

/// A part of the search. They run in this order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Phase {
    /// Chooses the charge and the plants for each load.
    Schedule,
    /// Chooses the locomotive and the route for each job.
    AssignAndRoute,
}

impl Phase {
    /// Its part of the time limit, and of the progress shown.
    pub fn share(self) -> Range<f64> {
        match self {
            Self::Schedule => 0.0..0.3,
            Self::AssignAndRoute => 0.3..1.0,
        }
    }
}

/// Work that can stop after any step, and still has a result.
pub trait Lane: Send {
    /// Does some milliseconds of work, and returns the share that is done. 1 means all.
    fn step(&mut self) -> f64;
}

/// Steps the lanes of one phase, side by side if it likes, until they are done or time is up.
pub type Drive<'a> = &'a mut dyn FnMut(Phase, Vec<&mut dyn Lane>);

/// Runs every lane to its end, one after the other.
pub fn to_the_end(_: Phase, lanes: Vec<&mut dyn Lane>) {
    for lane in lanes {
        while lane.step() < 1.0 {}
    }
}
