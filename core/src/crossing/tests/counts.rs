//! What is still known of a count after each kind of loss.

use super::layouts;
use crate::crossing::Plan;
use crate::crossing::detector::{Tally, Way};
use crate::crossing::line::Count::{self, AtLeast, AtMost, Exact};
use crate::crossing::line::Line;
use crate::crossing::line_plan::LinePlan;
use crate::yard::Yard;

const START: usize = 0;
const STOP: usize = 1;

/// The eastbound approach of crossing C.
struct Approach {
    plan: LinePlan,
    line: Line,
    tallies: Vec<Tally>,
}

impl Approach {
    fn on(yard: Yard, count: Count) -> Self {
        let mut crossing = Plan::all(&yard).remove(1);
        let plan = crossing.lines.remove(0).unwrap();
        Self {
            line: Line::new(Some(&plan), count),
            tallies: vec![Tally::sound(); crossing.sensors.len()],
            plan,
        }
    }

    fn sensor(&self, gate: usize) -> usize {
        self.plan.sections[self.plan.own].gates[gate].sensor
    }

    fn pass(&mut self, sensor: usize, way: Way) {
        let old = self.tallies[sensor];
        self.tallies[sensor] = old.nose(way).tail(way);
        self.line.count(&self.plan, sensor, old, &self.tallies);
    }

    fn run_over(&mut self, gate: usize) -> &mut Self {
        self.pass(self.sensor(gate), Way::Forward);
        self
    }

    fn lose(&mut self, gate: usize) -> &mut Self {
        let sensor = self.sensor(gate);
        self.line.lose(&self.plan, sensor);
        self
    }

    fn own(&self) -> Count {
        self.line.counts[self.plan.own]
    }
}

fn one_way(count: Count) -> Approach {
    Approach::on(layouts::apart(), count)
}

fn both_ways(count: Count) -> Approach {
    Approach::on(layouts::single_track(), count)
}

#[test]
fn a_lost_detector_leaves_the_bound_that_the_other_one_gives() {
    for (before, gate, after) in [
        (Exact(2), START, AtLeast(2)),
        (Exact(2), STOP, AtMost(2)),
        (Exact(-1), STOP, Count::UNKNOWN),
        (AtMost(2), START, Count::UNKNOWN),
        (AtLeast(2), STOP, Count::UNKNOWN),
    ] {
        assert_eq!(one_way(before).lose(gate).own(), after, "{before:?} {gate}");
    }
    for gate in [START, STOP] {
        assert_eq!(both_ways(Exact(2)).lose(gate).own(), Count::UNKNOWN);
    }
}

#[test]
fn a_bound_follows_the_trains_for_as_long_as_it_can_be_true() {
    assert_eq!(one_way(AtMost(1)).run_over(STOP).own(), AtMost(0));
    assert_eq!(one_way(AtMost(0)).run_over(STOP).own(), Count::UNKNOWN);
    assert_eq!(one_way(AtLeast(1)).run_over(START).own(), AtLeast(2));
    for (blind, gate, after) in [(STOP, START, Count::UNKNOWN), (START, STOP, AtLeast(1))] {
        let mut approach = one_way(AtLeast(2));
        let blind = approach.sensor(blind);
        approach.tallies[blind].is_sound = false;
        assert_eq!(approach.run_over(gate).own(), after);
    }
}

#[test]
fn only_a_train_that_runs_right_through_plain_track_sweeps_it() {
    let swept = |mut approach: Approach, gates: &[usize]| {
        gates.iter().for_each(|gate| _ = approach.run_over(*gate));
        approach.line.sweeping
    };
    assert_eq!(swept(one_way(Count::UNKNOWN), &[START]), Some(1));
    assert_eq!(swept(one_way(Count::UNKNOWN), &[START, STOP]), Some(0));
    assert_eq!(swept(one_way(Count::UNKNOWN), &[STOP]), None);
    assert_eq!(swept(one_way(Exact(0)), &[START, STOP]), None);
    assert_eq!(swept(both_ways(Count::UNKNOWN), &[START, STOP]), None);
    let mut broken_off = one_way(Count::UNKNOWN);
    assert_eq!(broken_off.run_over(START).lose(STOP).line.sweeping, None);
}

#[test]
fn a_leaving_train_stops_counting_as_one_when_it_is_out_or_its_detector_is_lost() {
    let leaving_west = || {
        let mut approach = both_ways(Exact(2));
        let inner = approach.plan.inner.unwrap().sensor;
        approach.pass(inner, Way::Backward);
        assert_eq!(approach.line.leaving, 1);
        (approach, inner)
    };
    let (mut approach, _) = leaving_west();
    assert_eq!(approach.run_over(START).run_over(STOP).line.leaving, 1);
    approach.pass(approach.sensor(START), Way::Backward);
    assert_eq!(approach.line.leaving, 0);

    let (mut approach, inner) = leaving_west();
    let far_off = approach.plan.posts[0].sensor;
    for (sensor, leaving) in [(far_off, 1), (inner, 0)] {
        approach.line.lose(&approach.plan, sensor);
        assert_eq!(approach.line.leaving, leaving);
    }
}
