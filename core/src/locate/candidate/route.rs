//! How a candidate moves over the graph, and what it remembers of the way that it came.

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::{Candidate, Surroundings};
use crate::locate::End;
use crate::locate::filter::State;
use crate::locate::tuning::{MAP_SHAPE_ERROR, SIGMAS, SLOWEST_MOVE};
use crate::units::{Metres, Speed};
use crate::yard::{Heading, NodeId, Pass, Position, Reach, SwitchReport, Switches, TrackEnd, Yard};

/// Bounds the work of one move, however far it is and however many switches it crosses.
const MAX_PASSES_PER_MOVE: usize = 256;

/// A zone that the locomotive came by, run away from it.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) struct TrailStep {
    pub heading: Heading,
    /// The train has surely covered the node before it ever since, so it can only go back this way.
    covered: bool,
}

impl Candidate {
    /// Where `end` can go.
    pub fn reach(&self, yard: &Yard, switches: &Switches, end: End, horizon: Metres) -> Reach {
        let start = self.facing(yard, end);
        yard.reach(start, horizon, |Pass { from, to, .. }| {
            self.may_pass(yard, switches, end, from, to)
        })
    }

    /// Where the train may lie toward `end`: on the way that it came, and past that wherever
    /// `switches` allow. With none, it may have trailed through them and lie on any leg.
    pub(in crate::locate) fn lie(
        &self,
        yard: &Yard,
        switches: Option<&Switches>,
        end: End,
        extent: Metres,
    ) -> Reach {
        yard.reach(
            self.facing(yard, end),
            extent,
            |Pass { from, to, .. }| match self.step_after(end, from) {
                Some(step) => step.heading == to,
                None => switches.is_none_or(|switches| switches.allow(yard, from, to)),
            },
        )
    }

    /// Whether `end` can go on from one heading to the other.
    pub fn may_pass(
        &self,
        yard: &Yard,
        switches: &Switches,
        end: End,
        from: Heading,
        to: Heading,
    ) -> bool {
        match self.step_after(end, from) {
            Some(step) if step.heading == to => true,
            Some(step) if step.covered => false,
            _ => switches.allow(yard, from, to),
        }
    }

    pub(super) fn step_after(&self, end: End, from: Heading) -> Option<&TrailStep> {
        let trail = &self.trails[end];
        if from == self.heading(end) {
            return trail.first();
        }
        trail.get(trail.iter().position(|step| step.heading == from)? + 1)
    }

    fn heading(&self, end: End) -> Heading {
        match end {
            End::A => self.position.heading(),
            End::B => self.position.heading().reversed(),
        }
    }

    /// Moves `distance` toward end A, and adds a copy to `branches` for every other way that it
    /// could have gone. It halts where the track ends.
    pub(in crate::locate) fn advance(
        &mut self,
        around: &Surroundings,
        distance: Metres,
        branches: &mut Vec<Self>,
    ) {
        self.turnout_left = (self.turnout_left - distance.abs()).max(Metres::ZERO);
        let distance = distance + std::mem::take(&mut self.off_map);
        let end = End::leading(distance.0);
        let mut forks = Vec::new();
        let mut passes_left = MAX_PASSES_PER_MOVE;
        self.run(around, end, distance.abs(), &mut forks, &mut passes_left);
        while let Some((mut fork, left)) = forks.pop() {
            fork.run(around, end, left, &mut forks, &mut passes_left);
            branches.push(fork);
        }
    }

    fn run(
        &mut self,
        around: &Surroundings,
        end: End,
        mut left: Metres,
        forks: &mut Vec<(Self, Metres)>,
        passes_left: &mut usize,
    ) {
        let yard = around.yard;
        loop {
            let here = self.facing(yard, end);
            let from = here.heading();
            let to_node = yard.length(from) - here.along();
            let mut ways = SmallVec::new();
            if left > to_node && *passes_left > 0 {
                ways = self.ways(around, end, from);
            }
            let Some((way, chance)) = ways.pop() else {
                if left > to_node {
                    self.overrun(yard, end, left - to_node);
                }
                return self.place(yard, end, yard.position(from, here.along() + left));
            };
            *passes_left -= 1;
            left -= to_node;
            if chance < 1.0 {
                self.turnout_left = Metres(MAP_SHAPE_ERROR.1);
            }
            for (other, chance) in ways {
                let mut fork = self.clone();
                fork.weight.scale(chance);
                fork.enter(yard, end, other);
                forks.push((fork, left));
            }
            self.weight.scale(chance);
            self.enter(yard, end, way);
        }
    }

    /// It has come to the end of the track with `left` still to run.
    fn overrun(&mut self, yard: &Yard, end: End, left: Metres) {
        if yard[yard.toward(self.heading(end))].end == Some(TrackEnd::Open) {
            self.off_map = left * end.sign();
        } else if self.filter.get(State::Velocity) * end.sign() > SLOWEST_MOVE {
            // No train runs through a buffer stop, so this one is short of it or on another track.
            self.weight
                .add(-SIGMAS * (left / self.error().max(Metres(1.0))));
        }
    }

    pub(super) fn is_at_buffer(&self, yard: &Yard, end: End) -> bool {
        let heading = self.heading(end);
        self.to_node(yard, end) < Metres(1.0)
            && yard.next(heading).next().is_none()
            && yard[yard.toward(heading)].end != Some(TrackEnd::Open)
    }

    /// Each way on from the far end of `from` with its chance, the likeliest last. A switch may lie
    /// otherwise than it is said to, so that way is followed too, as one that is ruled out.
    fn ways(
        &self,
        around: &Surroundings,
        end: End,
        from: Heading,
    ) -> SmallVec<[(Heading, f64); 4]> {
        let Surroundings { yard, switches, .. } = *around;
        if let Some(step) = self.step_after(end, from).filter(|step| step.covered) {
            return SmallVec::from_slice(&[(step.heading, 1.0)]);
        }
        let is_open = |to: &Heading| self.may_pass(yard, switches, end, from, *to);
        let open = yard.next(from).filter(is_open);
        let share = 1.0 / open.clone().count() as f64;
        let barred = yard.next(from).filter(|to| !is_open(to));
        let barred = barred.map(|to| (to, around.risks().overruled));
        barred.chain(open.map(|to| (to, share))).collect()
    }

    fn enter(&mut self, yard: &Yard, end: End, heading: Heading) {
        let left_behind = TrailStep {
            heading: self.heading(end.other()),
            covered: true,
        };
        self.trails[end.other()].insert(0, left_behind);
        let ahead = &mut self.trails[end];
        if ahead.first().is_some_and(|step| step.heading == heading) {
            ahead.remove(0);
        } else {
            ahead.clear();
        }
        self.place(yard, end, yard.position(heading, Metres::ZERO));
    }

    fn place(&mut self, yard: &Yard, end: End, facing: Position) {
        self.position = match end {
            End::A => facing,
            End::B => yard.turned(facing),
        };
    }

    /// Forgets the part of its trails that the train has left.
    pub(in crate::locate) fn trim_trails(&mut self, around: &Surroundings) {
        let error = self.error();
        for end in End::BOTH {
            let extent = around.extents[end];
            let mut to_node = self.to_node(around.yard, end);
            self.trails[end].retain(|step| {
                let distance = to_node;
                to_node += around.yard.length(step.heading);
                step.covered &= distance < extent.least - error || distance == Metres::ZERO;
                distance <= extent.most + error
            });
        }
    }

    pub(in crate::locate) fn to_node(&self, yard: &Yard, end: End) -> Metres {
        self.facing(yard, end.other()).along()
    }

    /// Adds the other places that it would be at had it run `distance` toward A and come back.
    pub(in crate::locate) fn add_detours(
        &self,
        around: &Surroundings,
        distance: Metres,
        chance: f64,
        detours: &mut Vec<Self>,
    ) {
        let mut turning_points = Vec::new();
        let mut first = self.clone();
        first.weight.scale(chance);
        first.advance(around, distance, &mut turning_points);
        turning_points.push(first);
        let mut returned = Vec::new();
        for mut point in turning_points {
            // One that met the end of the track ran less far, and would come back too far.
            let end = End::leading(distance.0);
            if point.to_node(around.yard, end) > Metres::ZERO {
                point.trails[end.other()]
                    .iter_mut()
                    .for_each(|step| step.covered = false);
                point.advance(around, -distance, &mut returned);
                returned.push(point);
            }
        }
        detours.extend(
            returned
                .into_iter()
                .filter(|detour| detour.position.zone() != self.position.zone()),
        );
    }

    /// A switch cannot move under a train. So if one on the trail moves, either the train has left
    /// it, or the report is late and the train may have taken the other leg.
    pub(in crate::locate) fn switch_moved(
        &mut self,
        around: &Surroundings,
        node: NodeId,
        others: &mut Vec<Self>,
    ) {
        for end in End::BOTH {
            let (mut from, mut distance) = (self.heading(end), self.to_node(around.yard, end));
            let Some(index) = self.trails[end].iter().position(|step| {
                let is_after_node = around.yard.toward(from) == node;
                if !is_after_node {
                    (from, distance) = (step.heading, distance + around.yard.length(step.heading));
                }
                is_after_node
            }) else {
                continue;
            };
            if distance >= around.extents[end].least {
                self.trails[end].truncate(index);
            } else if distance + around.extents[end.other()].least < self.run_unreported(around) {
                self.add_detours(around, (distance + Metres(0.01)) * end.sign(), 1.0, others);
            }
        }
    }

    /// The furthest that a train's leading end can be past a switch whose throw is only now heard of.
    fn run_unreported(&self, around: &Surroundings) -> Metres {
        let top_speed = Speed::from_kmh(around.yard.file().fleet.top_speed_kmh);
        top_speed.max(Speed(self.filter.get(State::Velocity).abs())) * SwitchReport::MAX_AGE
            + self.error()
    }

    /// Keeps only the history that it shares with a candidate at the same place.
    pub(super) fn share_trails(&mut self, other: &Self) {
        for end in End::BOTH {
            let pairs = self.trails[end].iter().zip(&other.trails[end]);
            let shared = pairs
                .take_while(|(ours, theirs)| ours.heading == theirs.heading)
                .count();
            self.trails[end].truncate(shared);
        }
    }
}
