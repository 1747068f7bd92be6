//! One place where a locomotive may be, and how it moves over the graph.

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::evidence::Fit;
use super::filter::Filter;
use super::{End, Ends};
use crate::units::{Metres, Speed};
use crate::yard::{Heading, NodeId, Pass, Position, Reach, SwitchReport, Switches, Yard};

/// Errors are stated, and added to margins, at this many sigma.
const ERROR_SIGMAS: f64 = 3.0;
/// Bounds the work of one move, however far it is and however many switches it crosses.
const MAX_PASSES_PER_MOVE: usize = 256;

/// How far a train stretches from its antenna toward one end.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Extent {
    pub least: Metres,
    /// More than `least` while it is unsure which end the cars are on.
    pub most: Metres,
}

/// What a locator needs to know besides the fixes.
#[derive(Debug, Clone, Copy)]
pub struct Surroundings<'a> {
    pub yard: &'a Yard,
    pub switches: &'a Switches,
    pub extents: Ends<Extent>,
}

/// A zone that the locomotive came by, run away from it.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
struct Trodden {
    heading: Heading,
    /// The train has surely covered the node before it ever since, so it can only go back this way.
    covered: bool,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Candidate {
    /// Faces end A.
    position: Position,
    pub(super) filter: Filter,
    pub(super) fit: Fit,
    /// The way that it came, as far as the train may still lie on it; nearest first.
    trails: Ends<SmallVec<[Trodden; 4]>>,
}

impl Candidate {
    pub(super) fn new(position: Position, filter: Filter, fit: Fit) -> Self {
        Self {
            position,
            filter,
            fit,
            trails: Ends::default(),
        }
    }

    /// Faces end A.
    pub fn position(&self) -> Position {
        self.position
    }

    pub fn facing(&self, yard: &Yard, end: End) -> Position {
        match end {
            End::A => self.position,
            End::B => yard.turned(self.position),
        }
    }

    /// As the crow flies; `None` unless both are on track with a shape.
    pub(super) fn distance_to(&self, yard: &Yard, other: &Self) -> Option<Metres> {
        let [ours, theirs] = [self, other].map(|one| yard.pose(one.position));
        Some(Metres(ours?.point.distance_to(theirs?.point)))
    }

    /// How far along the track the truth may be. A fix that is far off to the side is taken to be
    /// as far out along the track.
    pub fn error(&self) -> Metres {
        Metres((ERROR_SIGMAS * self.filter.position_sigma()).max(self.fit.across.abs()))
    }

    pub(super) fn is_sound(&self, yard: &Yard) -> bool {
        let is_on_yard = |end: &End| {
            self.trails[*end]
                .iter()
                .all(|step| yard.has_heading(step.heading))
        };
        yard.holds(self.position)
            && self.filter.is_sound()
            && self.fit.is_sound()
            && End::BOTH.iter().all(is_on_yard)
    }

    /// Where `end` can go.
    pub fn reach(&self, yard: &Yard, switches: &Switches, end: End, horizon: Metres) -> Reach {
        let start = self.facing(yard, end);
        yard.reach(start, horizon, |Pass { from, to, .. }| {
            self.may_pass(yard, switches, end, from, to)
        })
    }

    /// Where the train may lie toward `end`: on the way that it came, and past that wherever
    /// `switches` allow.
    pub(super) fn lie(&self, yard: &Yard, switches: &Switches, end: End, extent: Metres) -> Reach {
        yard.reach(
            self.facing(yard, end),
            extent,
            |Pass { from, to, .. }| match self.trodden_after(end, from) {
                Some(step) => step.heading == to,
                None => switches.allow(yard, from, to),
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
        match self.trodden_after(end, from) {
            Some(step) if step.heading == to => true,
            Some(step) if step.covered => false,
            _ => switches.allow(yard, from, to),
        }
    }

    fn trodden_after(&self, end: End, from: Heading) -> Option<&Trodden> {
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
    pub(super) fn advance(
        &mut self,
        around: &Surroundings,
        distance: Metres,
        branches: &mut Vec<Self>,
    ) {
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
        let Surroundings { yard, switches, .. } = *around;
        loop {
            let here = self.facing(yard, end);
            let from = here.heading();
            let to_node = yard.length(from) - here.along();
            let mut ways = SmallVec::<[Heading; 4]>::new();
            if left > to_node && *passes_left > 0 {
                ways.extend(
                    yard.next(from)
                        .filter(|to| self.may_pass(yard, switches, end, from, *to)),
                );
            }
            let Some(way) = ways.pop() else {
                return self.place(yard, end, yard.position(from, here.along() + left));
            };
            *passes_left -= 1;
            left -= to_node;
            for other in ways {
                let mut fork = self.clone();
                fork.enter(yard, end, other);
                forks.push((fork, left));
            }
            self.enter(yard, end, way);
        }
    }

    fn enter(&mut self, yard: &Yard, end: End, heading: Heading) {
        let left_behind = Trodden {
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
    pub(super) fn trim_trails(&mut self, around: &Surroundings) {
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

    pub(super) fn to_node(&self, yard: &Yard, end: End) -> Metres {
        self.facing(yard, end.other()).along()
    }

    /// Adds the other places that it would be at had it run `distance` toward A and come back.
    pub(super) fn add_detours(
        &self,
        around: &Surroundings,
        distance: Metres,
        detours: &mut Vec<Self>,
    ) {
        let mut turning_points = Vec::new();
        let mut first = self.clone();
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
    pub(super) fn switch_moved(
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
                self.add_detours(around, (distance + Metres(0.01)) * end.sign(), others);
            }
        }
    }

    /// The furthest that a train's leading end can be past a switch whose throw is only now heard of.
    fn run_unreported(&self, around: &Surroundings) -> Metres {
        let top_speed = Speed::from_kmh(around.yard.file().fleet.top_speed_kmh);
        top_speed.max(Speed(self.filter.velocity.abs())) * SwitchReport::MAX_AGE + self.error()
    }

    /// Takes in a candidate at the same place, and keeps only the history that they share.
    pub(super) fn absorb(&mut self, other: &Self) {
        self.fit.absorb(&other.fit);
        if other.fit.born > self.fit.born {
            return;
        }
        for end in End::BOTH {
            let pairs = self.trails[end].iter().zip(&other.trails[end]);
            let shared = pairs
                .take_while(|(ours, theirs)| ours.heading == theirs.heading)
                .count();
            self.trails[end].truncate(shared);
        }
    }
}

#[cfg(test)]
mod tests;
