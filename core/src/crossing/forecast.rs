//! When a train that a neighbour has passed on is due at the start detector.
//!
//! Where no other detector stands between the start detector and the road, nothing would show
//! that it had stopped detecting until the train was over the road. So a train that is late closes the
//! road, until it turns up.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::line::Line;
use super::line_plan::{LinePlan, cells};
use crate::units::Timestamp;

/// A train is late once, at the speed it had, it would be this far from the detector to the road.
const LATE: f64 = 0.25;
const MAX_TRAINS: u16 = 16;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Forecast {
    /// When each train came into the last cell but one before the start detector.
    timed: VecDeque<Timestamp>,
    /// When each train in the last cell becomes late.
    late: VecDeque<Timestamp>,
}

impl Forecast {
    pub fn is_late(&self, now: Timestamp) -> bool {
        self.late.iter().any(|late| now >= *late)
    }

    pub fn follow(&mut self, plan: &LinePlan, line: &Line, now: Timestamp) {
        // In a yard, trains stop short of a crossing as a matter of course.
        let Some(first) = plan.start.checked_sub(2).filter(|_| !plan.is_both_ways) else {
            return;
        };
        let [timed, coming] = [first, first + 1].map(|cell| {
            let mut counts = plan.sections.iter().zip(&line.counts);
            let count = counts.find(|(section, _)| section.cells == cells(cell, cell + 1));
            let trains = count.and_then(|(_, count)| count.exact());
            usize::from(trains.unwrap_or(0).min(MAX_TRAINS))
        });
        let [from, here, start] = [0, 1, 2].map(|post| plan.posts[first + post].mark.distance);
        let to_run = start + (plan.road.distance - start) * LATE - here;
        let taken = now - self.timed.front().copied().unwrap_or(now);
        resize(
            &mut self.late,
            coming,
            now + taken * (to_run / (here - from)),
        );
        resize(&mut self.timed, timed, now);
    }
}

/// Trains leave in the order in which they came.
fn resize(queue: &mut VecDeque<Timestamp>, trains: usize, newcomer: Timestamp) {
    queue.drain(..queue.len().saturating_sub(trains));
    queue.resize(trains, newcomer);
}
