//! What a locator does with fixes that fit none of its candidates.

use super::{LONG_SILENCE, LONGEST_REFLECTION, WIDEST_DRIFT, WIDEST_JUMP, measure_speed, residual};
use crate::locate::evidence::{Fit, GATE, Residual, Sighting};
use crate::locate::filter::Filter;
use crate::locate::locator::{Locator, aligned};
use crate::locate::{Candidate, End, Surroundings};
use crate::units::{Metres, Seconds};
use crate::yard::{Position, Snap, TrackEnd, Yard};

/// A jump is believed once it has lasted for this many fixes.
const JUMP_FIXES: u32 = 3;
/// Fixes that lie on no track for this long are off the yard. Until then they count as an outage.
const OFF_YARD_AFTER: Seconds = Seconds(30.0);
/// When even the best candidate is this many sigma off, nearer tracks are tried as well.
const SUSPECT: f64 = 3.0;
/// One fix in 30,000 lies beyond the gate, so a cold start follows tracks from this many sigma,
/// even if they are ruled out at once.
const FOLLOWED_FROM: f64 = 5.5;
/// Fixes that stray no further than this, and not for long, are taken for a reflection off a
/// building, if the train can be followed by its speed meanwhile.
const WIDEST_REFLECTION: f64 = 30.0;
/// A candidate that has fitted for this long did not spring from a reflection itself.
const ESTABLISHED_AFTER: Seconds = Seconds(3.0);

impl Locator {
    /// Tries the nearer tracks if even the best candidate has been well off for a while.
    pub(super) fn question_candidates(&mut self, yard: &Yard, sighting: &Sighting) {
        let is_off = |misfit: f64| misfit > SUSPECT * SUSPECT;
        let mut residuals = self
            .candidates
            .iter()
            .filter_map(|one| residual(yard, one, sighting));
        if !residuals.all(|residual| is_off(residual.misfit(sighting.scatter, 0.0))) {
            self.receiver.astray_since = None;
        } else if !self.may_be_reflection(yard, sighting)
            && self.candidates.iter().all(|one| is_off(one.fit.misfit))
        {
            self.plant(yard, sighting);
        }
    }

    /// Notes a fix that fits badly, and tells whether to wait for better ones.
    fn may_be_reflection(&mut self, yard: &Yard, sighting: &Sighting) -> bool {
        let since = *self.receiver.astray_since.get_or_insert(self.time);
        let has_speed = sighting.speed.is_some() || self.wheels.speed(self.time).is_some();
        let is_beside = |candidate: &Candidate| {
            let pose = yard.pose(candidate.position());
            since - candidate.fit.born >= ESTABLISHED_AFTER
                && pose
                    .is_some_and(|pose| pose.point.distance_to(sighting.point) < WIDEST_REFLECTION)
        };
        has_speed && self.time - since < LONGEST_REFLECTION && self.candidates.iter().any(is_beside)
    }

    /// Returns whether the fix, which no candidate accepts, is believed all the same.
    pub(super) fn handle_jump(&mut self, around: &Surroundings, sighting: &Sighting) -> bool {
        let yard = around.yard;
        let left = self
            .candidates
            .first()
            .and_then(|best| beyond_open_end(yard, best.position(), sighting));
        if let Some((end, beyond)) = left {
            // Until its tail is off the map too, it is held at the edge.
            if beyond <= around.extents[end.other()].most {
                return true;
            }
        }
        let (since, refused) = self.receiver.jump.map_or((self.time, 1), |(since, count)| {
            (since, count.saturating_add(1))
        });
        self.receiver.jump = Some((since, refused));
        let was_silent = since - self.confirmed > LONG_SILENCE;
        if !was_silent && left.is_none() && self.may_be_reflection(yard, sighting) {
            self.confirmed = self.time;
            return false;
        }
        if refused < JUMP_FIXES && !self.candidates.is_empty() && !was_silent {
            return false;
        }
        if left.is_some() {
            self.candidates.clear();
            self.lose_bearing();
        }
        if self.plant(yard, sighting) {
            return true;
        }
        let mut nearest = f64::INFINITY;
        for candidate in &mut self.candidates {
            let Some(Residual { along, across, .. }) = residual(yard, candidate, sighting) else {
                continue;
            };
            let distance = (along * along + across * across).sqrt();
            if distance < WIDEST_JUMP {
                candidate.fit.across = across;
                candidate.filter.doubt_position(along.abs());
            }
            nearest = nearest.min(distance);
        }
        self.receiver.is_off_yard = nearest > WIDEST_DRIFT || self.time - since >= OFF_YARD_AFTER;
        false
    }

    /// Adds a candidate on every track that the fix could be on. Returns whether there is one.
    fn plant(&mut self, yard: &Yard, sighting: &Sighting) -> bool {
        const KEEPS_BEARING_WITHIN: f64 = 100.0;
        let scatter = sighting.scatter;
        let within = |sigmas: f64| Metres((sigmas * scatter).min(WIDEST_DRIFT));
        let is_cold = self.candidates.is_empty();
        let reach = within(if is_cold { FOLLOWED_FROM } else { GATE });
        let mut snaps = yard.tracks_near(sighting.point, reach);
        if snaps.first().is_some_and(|it| it.distance > within(GATE)) {
            snaps.clear();
        }
        if snaps.is_empty() && is_cold {
            // A receiver that is worse than it says is still better than no train at all.
            let nearest = yard
                .nearest_track(sighting.point)
                .filter(|snap| snap.distance.0 < WIDEST_JUMP);
            snaps.extend(nearest.into_iter().flat_map(|snap| {
                yard.tracks_near(sighting.point, snap.distance + Metres(GATE * scatter))
            }));
        }
        let is_on_map = |snap: &&Snap| beyond_open_end(yard, snap.position, sighting).is_none();
        let Some(nearest) = snaps
            .first()
            .filter(is_on_map)
            .and_then(|snap| yard.pose(snap.position))
        else {
            return false;
        };
        let known = self
            .candidates
            .first()
            .and_then(|best| yard.pose(best.position()));
        let known = known.filter(|pose| {
            pose.point.distance_to(nearest.point) < KEEPS_BEARING_WITHIN
                && pose.direction.dot(nearest.direction).abs() > 0.7
        });
        if known.is_none() && !self.candidates.is_empty() {
            self.lose_bearing();
        }
        let mut filter = Filter::new(sighting.sigma, self.receiver.jitter(sighting));
        if let (Some(_), Some(best)) = (known, self.candidates.first()) {
            filter.measure_velocity(best.filter.velocity, best.filter.velocity_sigma() + 1.0);
        }
        let mut planted = Vec::new();
        for snap in &snaps {
            let position = aligned(yard, snap.position, known.unwrap_or(nearest).direction);
            let Some(pose) = yard.pose(position) else {
                continue;
            };
            let residual = sighting.residual(pose, 0.0);
            // A zone that ends short of the fix is stood for by the one that carries it on.
            let toward_fix = if residual.along > 0.0 {
                position
            } else {
                yard.turned(position)
            };
            if residual.along.abs() > 1.0
                && yard.next(toward_fix.heading()).next().is_some()
                && snap != &snaps[0]
            {
                continue;
            }
            let fit = Fit::new(
                self.time,
                residual.across,
                residual.misfit(scatter, residual.along),
            );
            let mut candidate = Candidate::new(position, filter, fit);
            measure_speed(yard, &mut candidate, sighting);
            planted.push(candidate);
        }
        self.admit(planted);
        true
    }

    fn lose_bearing(&mut self) {
        self.bearing_epoch = self.bearing_epoch.wrapping_add(1);
        self.receiver.last_leading = None;
        self.wheels.forward = None;
    }
}

/// If `position` is at the edge of the map and the fix lies past it: the end that leads there,
/// and how far past.
fn beyond_open_end(yard: &Yard, position: Position, sighting: &Sighting) -> Option<(End, Metres)> {
    let along = sighting.residual(yard.pose(position)?, 0.0).along;
    let end = End::leading(along);
    let facing = if end == End::A {
        position
    } else {
        yard.turned(position)
    };
    let is_at_edge = yard[yard.toward(facing.heading())].end == Some(TrackEnd::Open)
        && yard.length(facing.heading()) - facing.along() < Metres(1.0);
    (is_at_edge && along.abs() > 1.0).then_some((end, Metres(along.abs())))
}
