//! How a lost count is found again: it restarts from zero once its track is known to be empty.

use super::Plan;
use super::counter::Counter;
use super::detector::Fault;
use super::line::{Count, Line};
use super::line_plan::{Cells, LinePlan, cells};

/// What is known of an approach's track, beyond the counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Evidence {
    /// Every train that any detector has seen has been heard of.
    Settled,
    /// No detector has seen anything for longer than a moving train takes from one to the next.
    Quiet,
    /// Someone has looked, or every train's position is known: the own section is empty.
    Empty,
}

impl Counter {
    pub(super) fn has_lost_counts(&self, line: usize) -> bool {
        let mut counts = self.lines[line].counts.iter();
        counts.any(|count| !matches!(count, Count::Exact(_)))
    }

    /// Tells whether any count was found again.
    pub(super) fn recover(&mut self, plan: &Plan, index: usize, evidence: Evidence) -> bool {
        let Some(laid) = plan.lines[index]
            .as_ref()
            .filter(|_| self.has_lost_counts(index))
        else {
            return false;
        };
        let own = laid.sections[laid.own].cells;
        let (proven, held) = self.survey(plan, laid, &self.lines[index]);
        // A neighbour answers for its own cells, which leaves only those between two crossings.
        let gaps = !(laid.neighbours.iter()).fold(own, |all, (_, cells)| all | cells);
        let presumed = match evidence {
            Evidence::Settled => 0,
            Evidence::Quiet if self.lines[index].sweeping == Some(0) => !held & (gaps | own),
            Evidence::Quiet => !held & (gaps | own & self.watched_cells(plan, laid)),
            Evidence::Empty => !held & gaps | own,
        };
        let is_ready: Vec<bool> = (self.tallies.iter().enumerate())
            .map(|(sensor, tally)| {
                tally.is_sound && !tally.is_occupied && self.is_current(plan, sensor)
            })
            .collect();
        self.lines[index].restart(laid, proven | presumed, |section| {
            section.gates.iter().all(|gate| is_ready[gate.sensor])
        })
    }

    /// The cells that the counts show to be empty, and those in which any says that a train may be.
    /// One count at zero is no proof against another, for its first post may have stopped detecting.
    fn survey(&self, plan: &Plan, laid: &LinePlan, line: &Line) -> (Cells, Cells) {
        let (mut empty, mut held, mut hinted) = (0, 0, 0);
        let counts = laid.sections.iter().zip(&line.counts);
        for (section, count) in counts.filter(|(section, _)| self.is_heard(plan, section)) {
            match count {
                Count::Exact(0) | Count::AtMost(0) => empty |= section.cells,
                Count::Exact(_) => held |= section.cells,
                Count::AtLeast(1..) => hinted |= section.cells,
                _ => {}
            }
        }
        for ((_, cells), count) in laid
            .neighbours
            .iter()
            .zip(self.neighbours_counts(plan, laid))
        {
            match count {
                Some(0) => empty |= cells,
                Some(_) => held |= cells,
                None => {}
            }
        }
        (empty & !held, held | hinted)
    }

    /// The cells from which even an unknown train would show itself before it reached the road.
    fn watched_cells(&self, plan: &Plan, laid: &LinePlan) -> Cells {
        let witness = laid.posts.iter().rposition(|post| {
            post.mark < laid.road
                && self.tallies[post.sensor].is_sound
                && self.is_current(plan, post.sensor)
        });
        let witness = witness.filter(|_| !laid.is_both_ways);
        witness.map_or(0, |post| cells(0, post))
    }

    /// A supervisor's statement that the crossing's own track is empty. It withdraws every fault that
    /// the controller found by itself.
    pub(super) fn reset(&mut self, plan: &Plan) {
        for (sensor, _) in plan.own() {
            if !matches!(self.faults[sensor], Some(Fault::Reported | Fault::Silent)) {
                self.mend(sensor);
            }
            // The neighbours' counts may rest on whatever made this reset necessary.
            let tally = &mut self.tallies[sensor];
            tally.spell = tally.spell.wrapping_add(1);
            tally.is_occupied &= plan.obstacle == Some(sensor);
        }
        for (index, laid) in plan.laid_lines() {
            self.lines[index] = Line::new(Some(laid), Count::UNKNOWN);
            self.recover(plan, index, Evidence::Empty);
        }
    }
}
