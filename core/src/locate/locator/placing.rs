//! Putting a train on the track: at first, after a gap, and when the fixes fit no candidate.

use super::Locator;
use super::screening::Screened;
use crate::locate::candidate::{Observation, weigh};
use crate::locate::filter::{Filter, State};
use crate::locate::noise::{offset_likelihood, wide_sigma};
use crate::locate::tuning::*;
use crate::locate::{Candidate, Contact, End, Motion, Surroundings};
use crate::units::{Metres, Seconds, Timestamp};
use crate::yard::{Point, Pose, Position, Snap, TrackEnd, Vector, Yard};

/// Each step gets the candidates round one more bend.
const SEARCH_STEPS: usize = 4;

impl Locator {
    /// For how long it may have moved unseen. A train that stood, and is still there, has not.
    pub(super) fn time_unseen(
        &self,
        around: &Surroundings,
        time: Timestamp,
        fix: Option<Point>,
    ) -> Seconds {
        let unseen = time - self.confirmed;
        let is_still_there = || {
            let pose = around.yard.pose(self.candidates.first()?.position())?;
            Some(!self.is_improbable(around, pose.point.distance_to(fix?), around.risks().likely))
        };
        if unseen <= LONG_GAP || (self.is_standing() && is_still_there() == Some(true)) {
            return Seconds::ZERO;
        }
        unseen
    }

    /// Brings the candidates to the fix, which after a gap may be round a bend or past a switch.
    pub(super) fn search(&mut self, around: &Surroundings, fix: &Observation, unseen: Seconds) {
        let Some(best) = self.candidates.first() else {
            self.receiver.is_off_yard = !self.place(around, fix.point);
            return;
        };
        let sigma = best.filter.sigma(State::Distance);
        if fix.dt > LONG_GAP.0 && (unseen > Seconds::ZERO || self.is_moving()) {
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
        screened: &Screened,
    ) {
        let (is_accepted, dt) = (!self.receiver.was_refused, screened.dt);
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
        let is_steady = screened.hop <= furthest;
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
                .tracks_near(fix.point, Metres(LARGEST_OFFSET.1 * MAX_USABLE_SIGMA))
                .is_empty();
            self.receiver.is_off_yard = is_far || Seconds(fix.dt) >= OFF_YARD_AFTER;
        }
    }

    fn is_improbable(&self, around: &Surroundings, offset: f64, chance: f64) -> bool {
        let map_error = around.yard.file().map_error().0;
        // A receiver that claims to be better than most is held to that, until it is shown to lie.
        let is_stated =
            self.noise.stated < UNSTATED_SIGMA && !self.receiver.accuracy.is_set_aside();
        let sigma = if is_stated {
            self.noise.stated
        } else {
            self.noise.sigma()
        };
        offset > SIGMAS * map_error
            && offset_likelihood(offset, sigma, map_error, 0.0) < libm::log(chance)
    }

    /// Adds a candidate on every track that a fix at `point` could be of. Returns whether there is one.
    fn place(&mut self, around: &Surroundings, point: Point) -> bool {
        let (yard, mut noise) = (around.yard, self.noise);
        let Some(nearest) = yard
            .nearest_track(point)
            .filter(|snap| snap.distance.0 <= noise.largest_offset())
        else {
            return false;
        };
        let Some(pose) = yard.pose(nearest.position).filter(|pose| {
            !is_past_edge(yard, &nearest, *pose, point, SIGMAS * noise.lasting_sigma())
        }) else {
            return false;
        };
        noise.see_nearest_track(nearest.distance.0);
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
        let width =
            (SIGMAS * wide_sigma(noise.sigma())).clamp(FOLLOWED_WIDTH[0], FOLLOWED_WIDTH[1]);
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
                candidate.weight.see_offset(
                    yard,
                    &noise,
                    snap.distance.0.copysign(filter.get(State::OffsetAcross)),
                    0.0,
                );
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
                Some(old) if old.weight.log() < newcomer.weight.log() => {
                    old.weight = newcomer.weight
                }
                Some(_) => {}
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
}

/// Whether `point` lies more than `error` past an open end of the map, at which `snap` is.
fn is_past_edge(yard: &Yard, snap: &Snap, pose: Pose, point: Point, error: f64) -> bool {
    let (along, zone) = (
        pose.direction.dot(point - pose.point),
        &yard[snap.position.zone()],
    );
    let node = if along > 0.0 { zone.to } else { zone.from };
    let is_at_node = yard
        .node_point(node)
        .is_some_and(|at| at.distance_to(pose.point) < 1.0);
    along.abs() > error.max(1.0) && is_at_node && yard[node].end == Some(TrackEnd::Open)
}

/// `position`, turned if need be to face along `direction`.
pub(super) fn aligned(yard: &Yard, position: Position, direction: Vector) -> Position {
    let pose = yard.pose(position);
    if pose.is_some_and(|pose| pose.direction.dot(direction) < 0.0) {
        yard.turned(position)
    } else {
        position
    }
}
