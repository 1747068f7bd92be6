//! Follows one locomotive along the graph, from past fixes only.

mod fixes;
mod wheels;

use serde::{Deserialize, Serialize};

use super::clock::DeviceClock;
use super::movement::{Movement, State};
use super::{Candidate, End, Fix, Surroundings};
use crate::units::{Metres, Seconds, Speed, Timestamp};
use crate::yard::{LatLon, NodeId, Position, Switches, Yard, ZoneId};

/// More than any real ladder gives. Past it, the worst fits go.
const MAX_CANDIDATES: usize = 32;
/// Prediction means nothing past this, and would only scatter candidates over the whole yard.
const LONGEST_PREDICTION: Seconds = Seconds(60.0);

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Locator {
    /// The first choice first, and those that are ruled out last. Empty until a fix lands on the yard.
    candidates: Vec<Candidate>,
    /// The instant that the candidates describe.
    time: Timestamp,
    /// When a fix or the wheels last confirmed them.
    confirmed: Timestamp,
    movement: Movement,
    /// Counts the times that it lost track of which end is which.
    bearing_epoch: u32,
    receiver: fixes::Receiver,
    wheels: wheels::Wheels,
    fix_clock: DeviceClock,
    motion_clock: DeviceClock,
}

/// The first choice among the candidates.
#[derive(Debug, Clone, PartialEq)]
pub struct Estimate {
    /// Faces the way that the locomotive moves, or last moved.
    pub position: Position,
    /// Whether it has been seen to move that way.
    pub has_direction: bool,
    pub error: Metres,
    /// Every zone that it may be on, its own first.
    pub zones: Vec<ZoneId>,
}

impl Locator {
    /// Every place where it may be, the first choice first.
    pub fn candidates(&self) -> &[Candidate] {
        let all = self.candidates.iter();
        &self.candidates[..all.take_while(|one| !one.fit.is_ruled_out()).count()]
    }

    pub fn estimate(&self, yard: &Yard) -> Option<Estimate> {
        let best = self.candidates.first()?;
        let leading = self.receiver.last_leading;
        let mut zones = vec![best.position().zone()];
        for candidate in self.candidates() {
            // One that is within its error of a node may as well be on the far side.
            let near_ends = End::BOTH
                .into_iter()
                .filter(|end| candidate.to_node(yard, *end) < candidate.error() / 2.0);
            let beyond = near_ends.flat_map(|end| {
                candidate
                    .lie(yard, &Switches::default(), end, candidate.error() / 2.0)
                    .legs
            });
            for zone in std::iter::once(candidate.position().zone())
                .chain(beyond.map(|leg| leg.heading.zone()))
            {
                if !zones.contains(&zone) {
                    zones.push(zone);
                }
            }
        }
        Some(Estimate {
            position: best.facing(yard, leading.unwrap_or(End::A)),
            has_direction: leading.is_some(),
            error: best.error(),
            zones,
        })
    }

    /// The instant that the candidates describe.
    pub fn time(&self) -> Timestamp {
        self.time
    }

    /// When a fix or the wheels last confirmed the candidates.
    pub fn confirmed(&self) -> Timestamp {
        self.confirmed
    }

    /// What the receiver's clock read at `time`. Another receiver stands in for it by that clock.
    pub fn by_receiver_clock(&self, time: Timestamp) -> Timestamp {
        self.fix_clock.theirs(time)
    }

    /// Whether the fixes lie on no track. The candidates then stay where it was last on one.
    pub fn is_off_yard(&self) -> bool {
        self.receiver.is_off_yard
    }

    pub fn last_fix(&self) -> Option<&Fix> {
        self.receiver.last.as_ref()
    }

    pub fn speed(&self) -> Speed {
        self.movement.speed
    }

    /// The speed to brake from: more than `speed` where that comes from positions alone.
    pub fn speed_bound(&self) -> Speed {
        self.movement.speed + self.movement.doubt
    }

    pub fn is_moving(&self) -> bool {
        self.movement.state == State::Moving
    }

    /// Not the opposite of moving: at first neither is known.
    pub fn is_standing(&self) -> bool {
        self.movement.state == State::Standing
    }

    /// Whether it stands, and is not creeping too slowly to be followed.
    pub fn is_surely_standing(&self) -> bool {
        self.is_standing() && !self.movement.is_inching()
    }

    /// Whether it counts as standing, but its last fix may have been the start of a movement.
    pub(super) fn is_stirring(&self) -> bool {
        self.movement.is_stirring()
    }

    /// `None` while it stands, or moves and could be going either way.
    pub fn leading(&self) -> Option<End> {
        self.movement.leading
    }

    pub(super) fn bearing_epoch(&self) -> u32 {
        self.bearing_epoch
    }

    pub(super) fn is_sound(&self, yard: &Yard) -> bool {
        self.candidates.len() <= MAX_CANDIDATES
            && self
                .candidates
                .iter()
                .all(|candidate| candidate.is_sound(yard))
            && self.movement.is_sound()
            && self.receiver.is_sound()
    }

    pub(super) fn switch_moved(&mut self, around: &Surroundings, node: NodeId) {
        self.branch(|candidate, others| candidate.switch_moved(around, node, others));
    }

    /// Puts it on `zone` alone, on a person's word. Returns false if that zone is nowhere near.
    pub(super) fn confine_to(&mut self, yard: &Yard, zone: ZoneId) -> bool {
        const FURTHEST: Metres = Metres(100.0);
        let Some(best) = self.candidates.first() else {
            return false;
        };
        let kept = self
            .candidates()
            .iter()
            .find(|candidate| candidate.position().zone() == zone)
            .cloned();
        let planted = || {
            let pose = yard.pose(best.position())?;
            let snap = yard
                .tracks_near(pose.point, FURTHEST)
                .into_iter()
                .find(|snap| snap.position.zone() == zone)?;
            Some(Candidate::new(
                aligned(yard, snap.position, pose.direction),
                best.filter,
                best.fit,
            ))
        };
        let Some(candidate) = kept.or_else(planted) else {
            return false;
        };
        self.candidates = vec![candidate];
        true
    }

    /// The same locomotive on another version of the yard, found again by where it is on the globe.
    pub(super) fn redrawn(&self, old: &Yard, new: &Yard) -> Self {
        let moved = self.candidates().iter().filter_map(|candidate| {
            Some(Candidate::new(
                redraw(old, new, candidate.position())?,
                candidate.filter,
                candidate.fit,
            ))
        });
        Self {
            candidates: moved.collect(),
            ..self.clone()
        }
    }

    fn predict(&mut self, around: &Surroundings, time: Timestamp) -> Seconds {
        let dt = (time - self.time).clamp(Seconds::ZERO, LONGEST_PREDICTION);
        self.time = self.time.max(time);
        let wander = self.receiver.wander();
        for candidate in &mut self.candidates {
            candidate.filter.predict(dt.0, wander);
        }
        self.settle(around);
        dt
    }

    /// Moves each candidate to where its filter now puts it.
    fn settle(&mut self, around: &Surroundings) {
        self.branch(|candidate, others| {
            let shift = Metres(std::mem::take(&mut candidate.filter.shift));
            candidate.advance(around, shift, others);
        });
    }

    /// Lets each candidate add others.
    fn branch(&mut self, mut step: impl FnMut(&mut Candidate, &mut Vec<Candidate>)) {
        let mut others = Vec::new();
        for candidate in &mut self.candidates {
            step(candidate, &mut others);
        }
        self.admit(others);
    }

    /// Adds candidates, and joins those that have come to the same place.
    fn admit(&mut self, newcomers: Vec<Candidate>) {
        for newcomer in newcomers {
            let index = if newcomer.fit.is_ruled_out() {
                self.candidates.len()
            } else {
                self.candidates().len()
            };
            self.candidates.insert(index, newcomer);
        }
        let mut index = 1;
        while index < self.candidates.len() {
            let (earlier, [candidate, ..]) = self.candidates.split_at_mut(index) else {
                break;
            };
            let twin = earlier.iter_mut().find(|twin| {
                let (ours, theirs) = (candidate.position(), twin.position());
                let apart = (ours.along() - theirs.along()).abs();
                ours.heading() == theirs.heading()
                    && apart <= twin.error().min(candidate.error()) / 3.0
            });
            match twin {
                // The way that a ruled-out candidate came is no part of its twin's history.
                Some(_) if candidate.fit.is_ruled_out() => {}
                Some(twin) => twin.absorb(candidate),
                None if index < MAX_CANDIDATES => {
                    index += 1;
                    continue;
                }
                None => {}
            }
            self.candidates.remove(index);
        }
    }

    fn conclude(
        &mut self,
        around: &Surroundings,
        measured: super::movement::Measured,
        dt: Seconds,
    ) {
        self.settle(around);
        for candidate in &mut self.candidates {
            candidate.trim_trails(around);
        }
        if let Some(best) = self.candidates.first() {
            self.movement.update(&best.filter, measured, dt);
        }
        self.receiver.last_leading = self.movement.leading.or(self.receiver.last_leading);
    }
}

/// `position`, turned if need be to face along `direction`.
fn aligned(yard: &Yard, position: Position, direction: crate::yard::Vector) -> Position {
    let faces_away = yard
        .pose(position)
        .is_some_and(|pose| pose.direction.dot(direction) < 0.0);
    if faces_away {
        yard.turned(position)
    } else {
        position
    }
}

/// The same place on another version of the yard: by the globe, or by name in a schematic.
pub(super) fn redraw(old: &Yard, new: &Yard, position: Position) -> Option<Position> {
    const FURTHEST: Metres = Metres(30.0);
    let Some(pose) = old.pose(position) else {
        let toward = &old[old.toward(position.heading())].id;
        return new
            .find_position(&old[position.zone()].id, old.offset(position), toward)
            .ok();
    };
    let place: LatLon = old.projection().to_lat_lon(pose.point);
    let snap = new.nearest_track(new.projection().to_point(place))?;
    (snap.distance <= FURTHEST).then(|| aligned(new, snap.position, pose.direction))
}
