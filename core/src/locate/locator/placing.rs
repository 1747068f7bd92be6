//! Putting a train on the track: at first, after a gap, when the fixes fit no candidate, and on
//! the word of a person or a beacon.

use super::Locator;
use crate::locate::candidate::{Observation, weigh};
use crate::locate::filter::{Filter, State};
use crate::locate::tuning::*;
use crate::locate::{Candidate, Contact, End, Motion, Surroundings};
use crate::units::{Metres, Seconds, Timestamp};
use crate::yard::{Point, Pose, Position, Snap, TrackEnd, Vector, Yard, ZoneId};

/// Each step gets the candidates round one more bend.
const SEARCH_STEPS: usize = 4;

impl Locator {
    /// For how long it may have moved unseen. A train that stood, and is still there, has not.
    pub(super) fn time_unseen(
        &self,
        time: Timestamp,
        fix: Option<&Observation>,
        around: &Surroundings,
    ) -> Seconds {
        let is_still_there = |(best, fix): (&Candidate, &Observation)| {
            let distance = around
                .yard
                .pose(best.position())
                .map(|pose| pose.point.distance_to(fix.point));
            distance.is_some_and(|distance| {
                !self.is_improbable(around, distance, around.risks().likely)
            })
        };
        let stayed =
            self.is_standing() && self.candidates.first().zip(fix).is_some_and(is_still_there);
        (time - self.confirmed) * f64::from(!stayed)
    }

    /// Brings the candidates to the fix, which after a gap may be round a bend or past a switch.
    pub(super) fn search(&mut self, around: &Surroundings, fix: &Observation, unseen: Seconds) {
        let Some(best) = self.candidates.first() else {
            self.receiver.is_off_yard = !self.place(around, fix.point);
            return;
        };
        let sigma = best.filter.sigma(State::Distance);
        if fix.dt > LONG_GAP.0 && unseen > Seconds::ZERO {
            self.candidates
                .iter_mut()
                .for_each(|one| one.weight.forget_offset());
        }
        if fix.dt <= Motion::MAX_AGE.0 || sigma < CORNER_HALF_LENGTH[0] {
            return;
        }
        for _ in 0..SEARCH_STEPS {
            self.branch(|candidate, others| {
                let Some(track) = candidate.alignment(around, fix.lag) else {
                    return;
                };
                let (expected, reach) =
                    (candidate.filter.get(State::Distance), 1.5 * SIGMAS * sigma);
                let along = track.direction.dot(fix.point - track.point);
                let step = along.clamp(expected - reach, expected + reach);
                candidate.filter.add(State::Distance, -step, 0.0);
                candidate.advance(around, Metres(step), others);
            });
        }
        if unseen > LONG_GAP {
            let (chance, run) = (DETOUR.0, DETOUR.1.min(Metres(sigma)));
            self.branch(|candidate, others| {
                candidate.add_detours(around, run, chance, others);
                candidate.add_detours(around, -run, chance, others);
            });
        }
        if unseen > Contact::LOST_AFTER {
            self.receiver.misfit_s = MISFIT_LASTS;
        }
    }

    /// Tries the tracks near the fix too, once the fixes have fitted no candidate for long enough.
    pub(super) fn question(
        &mut self,
        around: &Surroundings,
        fix: &Observation,
        is_accepted: bool,
        previous: Option<Point>,
        dt: f64,
    ) {
        if self.candidates.is_empty() {
            return;
        }
        let offsets = self
            .candidates
            .iter()
            .filter(|one| one.is_likely(around.yard));
        let offset = offsets
            .map(|one| one.filter.get(State::OffsetAcross).abs())
            .fold(f64::INFINITY, f64::min);
        let fits = is_accepted && !self.is_improbable(around, offset, MISFIT_CHANCE);
        // Fixes that hop about show no new place, however far they are from the old one.
        let furthest =
            (self.speed().0 + LARGEST_SPEED_STEP[1]) * dt + self.noise.largest_offset() / 2.0;
        let is_steady = previous.is_some_and(|before| before.distance_to(fix.point) <= furthest);
        let receiver = &mut self.receiver;
        receiver.position.record(fits, dt / 2.0);
        let is_due =
            receiver.misfit_s >= MISFIT_LASTS || !fits && fix.dt > LONG_GAP.0 && dt > LONG_GAP.0;
        receiver.misfit_s = match (fits, is_accepted) {
            (true, _) => (receiver.misfit_s - dt).max(0.0),
            (false, true) => receiver.misfit_s + dt.min(1.0),
            (false, false) if is_steady => receiver.misfit_s + MISFIT_LASTS / 2.0,
            (false, false) => 0.0,
        };
        receiver.is_off_yard &= !is_accepted;
        if !is_due && receiver.misfit_s < MISFIT_LASTS {
            return;
        }
        receiver.misfit_s = 0.0;
        if self.place(around, fix.point) {
            self.receiver.is_off_yard = false;
        } else if !is_accepted {
            let is_far = around
                .yard
                .tracks_near(fix.point, Metres(LARGEST_OFFSET.1 * USELESS_SIGMA))
                .is_empty();
            self.receiver.is_off_yard = is_far || Seconds(fix.dt) >= OFF_YARD_AFTER;
        }
    }

    fn is_improbable(&self, around: &Surroundings, offset: f64, chance: f64) -> bool {
        let map_error = around.yard.file().map_error().0;
        offset > SIGMAS * map_error
            && self.noise.offset_likelihood(offset, map_error) < libm::log(chance)
    }

    /// Adds a candidate on every track that a fix at `point` could be of. Returns whether there is one.
    fn place(&mut self, around: &Surroundings, point: Point) -> bool {
        let (yard, noise) = (around.yard, self.noise);
        let Some(nearest) = yard
            .nearest_track(point)
            .filter(|snap| snap.distance.0 <= noise.largest_offset())
        else {
            return false;
        };
        let Some(pose) = yard
            .pose(nearest.position)
            .filter(|pose| !is_past_edge(yard, &nearest, *pose, point))
        else {
            return false;
        };
        let best = self.candidates.first().cloned();
        let known = best
            .as_ref()
            .and_then(|best| yard.pose(best.position()))
            .filter(|known| {
                known.point.distance_to(pose.point) < FURTHEST_CORRECTION.0
                    && known.direction.dot(pose.direction).abs() > std::f64::consts::FRAC_1_SQRT_2
            });
        if best.is_some() && known.is_none() {
            self.lose_bearing();
        }
        let width = (SIGMAS * noise.wide_sigma()).clamp(FOLLOWED_WIDTH[0], FOLLOWED_WIDTH[1]);
        let mut newcomers = Vec::new();
        for snap in yard.tracks_near(point, nearest.distance + Metres(width)) {
            let position = aligned(yard, snap.position, known.unwrap_or(pose).direction);
            let Some(there) = yard.pose(position) else {
                continue;
            };
            let along = there.direction.dot(point - there.point);
            let mut filter = Filter::at_fix(
                there.direction.cross(point - there.point),
                noise.sigma(),
                noise.jitter(),
            );
            if let Some(Candidate { filter: old, .. }) = known.and(best.as_ref()) {
                filter.restart(
                    State::Velocity,
                    old.get(State::Velocity),
                    old.sigma(State::Velocity),
                );
            }
            let mut candidate = Candidate::new(position, filter, noise.sigma());
            // A zone that ends short of the fix is stood for by the one that carries it on.
            let heading = candidate.facing(yard, End::leading(along)).heading();
            if along.abs() <= 1.0
                || yard.next(heading).next().is_none()
                || snap.position.zone() == nearest.position.zone()
            {
                candidate
                    .weight
                    .see_offset(yard, &noise, snap.distance.0, 0.0);
                newcomers.push(candidate);
            }
        }
        // The old places have a history, so they stay ahead until the evidence says otherwise.
        let rival = best.map_or(0.0, |best| best.weight.log() + libm::log(1.0 - SETTLED));
        let lead = newcomers
            .first()
            .map_or(0.0, |nearest| nearest.weight.log());
        for mut newcomer in newcomers {
            newcomer.weight.add(rival - lead);
            match self.candidates.iter_mut().find(|old| old.is_at(&newcomer)) {
                Some(old) => old
                    .weight
                    .add((newcomer.weight.log() - old.weight.log()).max(0.0)),
                None => self.candidates.push(newcomer),
            }
        }
        weigh(&mut self.candidates, around.risks());
        true
    }

    /// Until its tail is off the map too, a train is held at the edge.
    pub(super) fn leave_by_open_end(&mut self, around: &Surroundings) {
        let has_left = |candidate: &Candidate| {
            let tail = around.extents[End::leading(-candidate.off_map.0)].most;
            candidate.off_map.abs() > tail + candidate.error()
        };
        let mut likely = self
            .candidates
            .iter()
            .filter(|one| one.is_likely(around.yard));
        if self.candidates.first().is_some_and(has_left) && likely.all(has_left) {
            self.candidates.clear();
            self.receiver.is_off_yard = true;
            self.lose_bearing();
        }
    }

    fn lose_bearing(&mut self) {
        self.bearing_epoch = self.bearing_epoch.wrapping_add(1);
        self.receiver.last_leading = None;
        self.direction.lose_bearing();
    }

    /// Puts it on `zone`, on a person's word. Returns false if that zone is nowhere near.
    pub(in crate::locate) fn confine_to(&mut self, yard: &Yard, zone: ZoneId) -> bool {
        self.confine(yard, zone, |candidate| candidate.position().zone() == zone)
    }

    pub(super) fn pass_beacon(&mut self, around: &Surroundings, id: &str) {
        let Surroundings { yard, switches, .. } = *around;
        let beacon = yard.file().beacons.iter().find(|beacon| beacon.id == id);
        let Some(place) = beacon.and_then(|it| yard.find_place(&it.zone, it.offset_m).ok()) else {
            return;
        };
        let run = self.speed() * Motion::MAX_AGE;
        self.confine(yard, place.zone(), |candidate| {
            let near = run + candidate.error() + around.extents[End::A].least;
            End::BOTH.into_iter().any(|end| {
                let track = candidate.lie(yard, Some(switches), end, near);
                track
                    .to_place(yard, place)
                    .is_some_and(|(_, run)| run <= near)
            })
        });
    }

    /// Rules out every candidate but those that are right, or else a new one on `zone`. The others
    /// are still followed, so that a later turnout can put a mistake right.
    fn confine(
        &mut self,
        yard: &Yard,
        zone: ZoneId,
        is_right: impl Fn(&Candidate) -> bool,
    ) -> bool {
        let risks = crate::locate::candidate::Risks::of(yard);
        let mut right: Vec<bool> = self.candidates.iter().map(is_right).collect();
        if !right.contains(&true) {
            let newcomer = self.candidates.first().and_then(|best| {
                let pose = yard.pose(best.position())?;
                let near = yard.tracks_near(pose.point, FURTHEST_CORRECTION);
                let snap = near.iter().find(|snap| snap.position.zone() == zone)?;
                Some(best.moved_to(aligned(yard, snap.position, pose.direction)))
            });
            let Some(newcomer) = newcomer else {
                return false;
            };
            self.candidates.push(newcomer);
            right.push(true);
        }
        let chosen = self
            .candidates
            .iter()
            .zip(&right)
            .find(|(_, is_right)| **is_right);
        let most =
            chosen.map_or(0.0, |(chosen, _)| chosen.weight.log()) + libm::log(risks.overruled);
        for (Candidate { weight, .. }, _) in self
            .candidates
            .iter_mut()
            .zip(right)
            .filter(|(_, is_right)| !is_right)
        {
            weight.add((most - weight.log()).min(0.0));
        }
        self.receiver.misfit_s = 0.0;
        weigh(&mut self.candidates, risks);
        true
    }

    /// The same locomotive on another version of the yard, found again by where it is on the globe.
    pub(in crate::locate) fn redrawn(&self, old: &Yard, new: &Yard) -> Self {
        let moved = self.candidates().iter();
        let moved = moved.filter_map(|one| Some(one.moved_to(redraw(old, new, one.position())?)));
        let mut candidates = moved.collect();
        weigh(&mut candidates, crate::locate::candidate::Risks::of(new));
        let is_lost = candidates.is_empty() && !self.candidates.is_empty();
        Self {
            unplaced_since: self.unplaced_since.or(is_lost.then_some(self.time)),
            candidates,
            ..self.clone()
        }
    }
}

/// Whether `point` lies past an open end of the map, at which `snap` is.
fn is_past_edge(yard: &Yard, snap: &Snap, pose: Pose, point: Point) -> bool {
    let (along, zone) = (
        pose.direction.dot(point - pose.point),
        &yard[snap.position.zone()],
    );
    let node = if along > 0.0 { zone.to } else { zone.from };
    let is_at_node = yard
        .node_point(node)
        .is_some_and(|at| at.distance_to(pose.point) < 1.0);
    along.abs() > 1.0 && is_at_node && yard[node].end == Some(TrackEnd::Open)
}

/// `position`, turned if need be to face along `direction`.
fn aligned(yard: &Yard, position: Position, direction: Vector) -> Position {
    let pose = yard.pose(position);
    if pose.is_some_and(|pose| pose.direction.dot(direction) < 0.0) {
        yard.turned(position)
    } else {
        position
    }
}

/// The same place on another version of the yard: by the globe, or by name in a schematic.
pub(in crate::locate) fn redraw(old: &Yard, new: &Yard, position: Position) -> Option<Position> {
    const FURTHEST: Metres = Metres(30.0);
    let Some(pose) = old.pose(position) else {
        let toward = &old[old.toward(position.heading())].id;
        return new
            .find_position(&old[position.zone()].id, old.offset(position), toward)
            .ok();
    };
    let place = old.projection().to_lat_lon(pose.point);
    let snap = new.nearest_track(new.projection().to_point(place))?;
    (snap.distance <= FURTHEST).then(|| aligned(new, snap.position, pose.direction))
}
