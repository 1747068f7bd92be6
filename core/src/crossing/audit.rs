//! Finding a faulty detector, by the trains that come out of a section but never went in.

use super::Plan;
use super::counter::Counter;
use super::detector::Fault;
use super::line::{Count, Line};
use super::line_plan::{Gate, LinePlan, Section};

/// If more posts than this missed a train, the one that saw it is the likelier to be wrong.
const MAX_MISSES: usize = 2;

impl Counter {
    /// Looks over the counts after the `moved` sensors have reported trains.
    pub(super) fn audit(&mut self, plan: &Plan, moved: &[usize], may_be_repeat: bool) {
        for (index, laid) in plan.laid_lines() {
            let counts = laid
                .sections
                .iter()
                .zip(&self.lines[index].counts)
                .enumerate();
            let short: Vec<usize> = counts
                .filter(|(_, (section, count))| self.is_short(plan, section, **count))
                .map(|(section, _)| section)
                .collect();
            let sections = || short.iter().map(|section| &laid.sections[*section]);
            let in_all =
                |sensor: &&usize| sections().all(|section| section.gates[1].sensor == **sensor);
            match moved.iter().find(in_all) {
                Some(seer) if short.len() > MAX_MISSES && !laid.is_both_ways => {
                    self.doubt_sighting(plan, (index, laid), *seer);
                }
                _ => self.doubt_entrances(plan, (index, laid), &short, moved),
            }
            // A neighbour has not seen the train that was counted out, so that may have been a repeat,
            // with the real train still to come.
            let is_unseen = |exit: &usize| {
                moved.contains(exit) && sections().any(|it| it.gates[1].sensor == *exit)
            };
            if let Some(exit) = laid.only_exit().filter(|it| may_be_repeat && is_unseen(it)) {
                self.lines[index].discard(laid, exit);
            }
        }
    }

    fn is_short(&self, plan: &Plan, section: &Section, count: Count) -> bool {
        let Count::Exact(trains) = count else {
            return false;
        };
        let is_own = |sensor: usize| plan.sensors[sensor].owner.is_none();
        let mut gates = section.gates.iter();
        // A nose is evidence already: a long train may be on the road before its tail is seen.
        let seen = i16::from(gates.any(|gate| self.tallies[gate.sensor].is_occupied));
        trains < seen
            && (section.is_ordered || section.gates.iter().all(|gate| is_own(gate.sensor)))
            && self.is_heard(plan, section)
    }

    fn doubt_entrances(
        &mut self,
        plan: &Plan,
        (index, laid): (usize, &LinePlan),
        short: &[usize],
        moved: &[usize],
    ) {
        for section in short {
            let fault = if *section == laid.own {
                Fault::BelowZero
            } else {
                Fault::MissedTrain
            };
            let entrances = laid.sections[*section]
                .gates
                .iter()
                .filter(|gate| gate.admits);
            // The one that has just seen the train out is cleared, if another can be to blame.
            let is_idle = |gate: &Gate| !moved.contains(&gate.sensor);
            let any_idle = laid.is_both_ways && entrances.clone().any(is_idle);
            for gate in entrances.filter(|gate| !any_idle || is_idle(gate)) {
                self.doubt(plan, gate.sensor, fault);
            }
            self.lines[index].counts[*section] = Count::UNKNOWN;
        }
        // With too few other detectors to tell, the train may as well have been one that was not there.
        if short.contains(&laid.own) {
            for gate in &laid.sections[laid.own].gates {
                self.doubt(plan, gate.sensor, Fault::BelowZero);
                self.lines[index].discard(laid, gate.sensor);
            }
        }
    }

    fn doubt_sighting(&mut self, plan: &Plan, (index, laid): (usize, &LinePlan), seer: usize) {
        self.doubt(plan, seer, Fault::NeverCountedIn);
        self.lines[index].discard(laid, seer);
        // Yet a vehicle may have been put on the track there, and be coming.
        let mut before_road = laid.posts.iter().filter(|post| post.mark < laid.road);
        if before_road.any(|post| post.sensor == seer) {
            self.lines[index] = Line::new(Some(laid), Count::UNKNOWN);
        }
    }

    /// A neighbour's detector is for the neighbour to condemn; here only its counts are given up.
    fn doubt(&mut self, plan: &Plan, sensor: usize, fault: Fault) {
        if plan.sensors[sensor].owner.is_none() {
            self.fail(plan, sensor, fault);
        } else {
            self.lose(plan, sensor);
        }
    }
}
