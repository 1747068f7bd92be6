//! How a candidate is updated by a fix, a speed and a gyro's reading.

use super::{Candidate, Surroundings};
use crate::locate::End;
use crate::locate::filter::{Fit, Measurement, State};
use crate::locate::noise::{Noise, fade, hypot};
use crate::locate::tuning::*;
use crate::units::Metres;
use crate::yard::{Heading, Point, Vector};

/// Bounds the work of one look along the track.
const MAX_PASSES_PER_LOOK: u32 = 4;

/// A usable fix, in the yard's own frame.
#[derive(Debug, Clone, Copy)]
pub(in crate::locate) struct Observation {
    pub point: Point,
    /// Its speed along its course, if the train moves and both can be used. It may point backward.
    pub velocity: Option<Vector>,
    /// How long before the candidates' time it was taken.
    pub lag: f64,
    /// Since the usable fix before it.
    pub dt: f64,
    /// Whether its error has nothing to do with that of the fix before.
    pub is_other_kind: bool,
}

/// The track around a candidate, smoothed over the stretch that the antenna may be on.
#[derive(Debug, Clone, Copy)]
pub(in crate::locate) struct Alignment {
    pub point: Point,
    /// Toward end A.
    pub direction: Vector,
    /// To the left, in radians a metre.
    pub curvature: f64,
    /// One sigma for the direction, from corners and from the legs of a switch ahead.
    pub angle_error: f64,
    half_length: f64,
}

impl Candidate {
    /// As it was `lag` ago. `None` on track without a shape.
    pub(in crate::locate) fn alignment(
        &self,
        around: &Surroundings,
        lag: f64,
    ) -> Option<Alignment> {
        let [shortest, longest] = CORNER_HALF_LENGTH;
        let half_length = (2.0 * self.filter.sigma(State::Distance)).clamp(shortest, longest);
        let centre = self.off_map.0 - self.filter.get(State::Velocity) * lag;
        let [behind, here, ahead] = [-half_length, 0.0, half_length].map(|step| {
            let end = End::leading(centre + step);
            let start = self.facing(around.yard, end);
            let along = start.along() + Metres((centre + step).abs());
            self.point_on(around, end, start.heading(), along, MAX_PASSES_PER_LOOK)
        });
        let ((behind, spread_behind), (point, _), (ahead, spread_ahead)) = (behind?, here?, ahead?);
        let bend = (point - behind).cross(ahead - point) / (half_length * half_length);
        let spread = (spread_behind + spread_ahead) / half_length;
        Some(Alignment {
            point,
            direction: (ahead - behind).try_normalize()?,
            curvature: bend / half_length,
            angle_error: hypot(CORNER_ERROR * bend, spread),
            half_length,
        })
    }

    /// The mean of the points `along` from the start of `from` by each way on, and their spread.
    fn point_on(
        &self,
        around: &Surroundings,
        end: End,
        from: Heading,
        along: Metres,
        passes: u32,
    ) -> Option<(Point, f64)> {
        let Surroundings { yard, switches, .. } = *around;
        let beyond = (along - yard.length(from)).max(Metres::ZERO);
        let mut found: Option<(Point, f64)> = None;
        if beyond > Metres::ZERO && passes > 0 {
            let is_way = |to: &Heading| match self.step_after(end, from) {
                Some(step) => step.heading == *to,
                None => switches.allow(yard, from, *to),
            };
            let ways = yard.next(from).filter(is_way);
            for (point, spread) in
                ways.filter_map(|to| self.point_on(around, end, to, beyond, passes - 1))
            {
                found = Some(found.map_or((point, spread), |(other, wider)| {
                    let apart = point.distance_to(other) / 2.0;
                    (point.lerp(other, 0.5), apart + spread.max(wider))
                }));
            }
        }
        found.or_else(|| {
            let pose = yard.pose(yard.position(from, along))?;
            Some((pose.point + pose.direction * beyond.0, 0.0))
        })
    }

    /// `None` if the fix lies too far off to be a fix of this place.
    pub(in crate::locate) fn measure_fix(
        &mut self,
        around: &Surroundings,
        noise: &Noise,
        track: &Alignment,
        fix: &Observation,
    ) -> Option<Fit> {
        let offset = fix.point - track.point;
        let (along, across) = (offset.dot(track.direction), track.direction.cross(offset));
        let surprise = (along - self.filter.get(State::Distance)).abs();
        let unexplained = (surprise - SIGMAS * self.filter.sigma(State::Distance)).max(0.0);
        if hypot(unexplained, across) > noise.largest_offset() {
            return None;
        }
        self.turn_to(track);
        self.drift(around, noise, fix);
        // At a buffer stop it cannot follow the fixes, so they are off by what they lie beyond it too.
        let is_held = self.is_at_buffer(around.yard, End::leading(along));
        let off = hypot(along * f64::from(is_held), across).copysign(across);
        self.weight.see_offset(around.yard, noise, off, fix.dt);
        // Fixes within one second share their errors, so together they count as one.
        let repeats = 1.0 / fix.dt.clamp(0.1, 1.0);
        let jitter = noise.jitter() * noise.jitter() * repeats;
        let unseen = ACCELERATION.0 * fix.lag * fix.lag / 2.0;
        let corner = track.angle_error * track.half_length / 2.0;
        // Every track would explain this one alike, so it is no evidence.
        self.filter.measure(Measurement {
            value: along,
            terms: &[(State::Distance, 1.0), (State::OffsetAlong, 1.0)],
            variance: jitter + unseen * unseen,
            jumps: Some(State::OffsetAlong),
        });
        let fit = self.filter.measure(Measurement {
            value: across,
            terms: &[(State::OffsetAcross, 1.0)],
            variance: jitter + corner * corner,
            jumps: Some(State::OffsetAcross),
        });
        let velocity = self.filter.get(State::Velocity);
        let sideways = fix.velocity.map(|reading| {
            let sigma = hypot(noise.velocity_jitter(), velocity * track.angle_error);
            self.filter.measure(Measurement {
                value: track.side_velocity(reading, velocity),
                terms: &[
                    (State::SideDrift, 1.0),
                    (State::Distance, velocity * track.curvature),
                ],
                variance: sigma * sigma * repeats,
                jumps: None,
            })
        });
        Some(fit.and(sideways.unwrap_or(Fit::NONE)))
    }

    /// Lets the receiver's errors and the map's change as they may have since the fix before.
    fn drift(&mut self, around: &Surroundings, noise: &Noise, fix: &Observation) {
        let (filter, map_error) = (&mut self.filter, around.yard.file().map_error().0);
        let (sigma, rate) = (noise.sigma(), noise.drift_rate());
        let speed = filter.get(State::Velocity).abs();
        let kept = fade(fix.dt, 2.0 * sigma * sigma / rate) * f64::from(!fix.is_other_kind);
        filter.decay(State::OffsetAlong, kept, sigma * sigma);
        // The offset across is never drawn back to zero, or its size would count again with each fix.
        let (share, length) = MAP_SHAPE_ERROR;
        let map_angle = std::f64::consts::SQRT_2 * share * map_error / length;
        let change = (rate + map_angle * map_angle * length * speed) * fix.dt;
        let renewed = 2.0 * (sigma * sigma + map_error * map_error);
        let change = if fix.is_other_kind {
            renewed + filter.get(State::OffsetAcross) * filter.get(State::OffsetAcross)
        } else {
            change.min(renewed)
        };
        filter.add(State::OffsetAcross, 0.0, change);
        let side = hypot(noise.velocity_drift(), speed * map_angle);
        filter.decay(
            State::SideDrift,
            fade(fix.dt, VELOCITY_DRIFT_TIME),
            side * side,
        );
        self.least_sigma = noise.lasting_sigma();
    }

    /// The gyro has turned `angle` to the left in `dt`. With no `dt`, it has only just been heard.
    pub(in crate::locate) fn measure_turn(
        &mut self,
        track: &Alignment,
        angle: f64,
        dt: Option<f64>,
    ) -> Fit {
        self.turn_to(track);
        match dt {
            Some(dt) => self
                .filter
                .add(State::Heading, angle, GYRO_DRIFT * GYRO_DRIFT * dt),
            None => self.filter.restart(State::Heading, 0.0, 1.0),
        }
        let sigma = hypot(PLAIN_TRACK / 2.0, track.angle_error);
        self.filter.measure(Measurement {
            value: 0.0,
            terms: &[(State::Heading, 1.0), (State::Distance, -track.curvature)],
            variance: sigma * sigma / dt.unwrap_or(1.0).clamp(0.1, 1.0),
            jumps: None,
        })
    }

    fn turn_to(&mut self, track: &Alignment) {
        let before = std::mem::replace(&mut self.frame, track.direction);
        if before != Vector::zero() {
            self.filter
                .turn(before.cross(self.frame), before.dot(self.frame));
        }
    }
}

impl Alignment {
    /// The part of a receiver's velocity that is to the left, even if its course points backward.
    pub fn side_velocity(&self, reading: Vector, velocity: f64) -> f64 {
        self.direction.cross(reading) * (self.direction.dot(reading) * velocity).signum()
    }
}
