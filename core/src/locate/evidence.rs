//! How well the fixes fit each candidate, and when that is reason enough to drop one.
//!
//! GNSS error drifts over minutes, so a hundred fixes 3 m to the left prove no more than one does.
//! The misfit is therefore an average and never a sum: a track is dropped for being far from the
//! fixes, not for having been a little off for long.

use serde::{Deserialize, Serialize};

use super::{Candidate, Fix};
use crate::units::{Seconds, Timestamp};
use crate::yard::{Point, Pose, Vector, Yard, course_to_vector};

/// One sigma for a fix that states no accuracy.
const DEFAULT_SIGMA: f64 = 2.5;
/// One sigma for the map's centre line, and for an antenna that is not quite over it.
const MAP_SIGMA: f64 = 0.8;
/// A fix further than this many sigma from a track is not on it.
pub(super) const GATE: f64 = 4.0;
/// Slower than this, a course is mostly noise.
const COURSE_SPEED: f64 = 0.8;
const MISFIT_MEMORY: Seconds = Seconds(2.0);
const PREFERENCE_MEMORY: Seconds = Seconds(8.0);
/// A candidate with a history gives way to one that sprang from a jump only after this long.
const PATIENCE: Seconds = Seconds(10.0);

/// A fix in the yard's own frame.
#[derive(Debug, Clone, Copy)]
pub(super) struct Sighting {
    pub point: Point,
    pub sigma: f64,
    pub speed: Option<f64>,
    pub course: Option<Vector>,
    /// How long before the locator's time it was taken.
    pub lag: f64,
}

impl Sighting {
    pub fn of(yard: &Yard, fix: &Fix, lag: Seconds) -> Self {
        Self {
            point: yard.projection().to_point(fix.place),
            // Receivers write an accuracy of zero when they have none.
            sigma: fix
                .accuracy
                .filter(|sigma| sigma.0 > 0.0)
                .map_or(DEFAULT_SIGMA, |sigma| sigma.0.max(0.05)),
            speed: fix.speed.map(|speed| speed.0),
            course: fix.course_deg.map(course_to_vector),
            lag: lag.0,
        }
    }

    /// One sigma for the distance between the fix and the right track.
    pub fn scatter(&self) -> f64 {
        (self.sigma * self.sigma + MAP_SIGMA * MAP_SIGMA).sqrt()
    }

    /// Whether its course is beyond doubt, and the opposite of the way that `candidate` moves.
    pub fn runs_against(&self, yard: &Yard, candidate: &Candidate) -> bool {
        let is_sure = self.speed.is_some_and(|speed| speed > COURSE_SPEED);
        let both = self
            .course
            .filter(|_| is_sure)
            .zip(yard.pose(candidate.position()));
        both.is_some_and(|(course, pose)| {
            course.dot(pose.direction) * candidate.filter.velocity < -0.5
        })
    }

    pub fn residual(&self, pose: Pose, velocity: f64) -> Residual {
        let offset = self.point - pose.point;
        let course = self
            .course
            .filter(|_| self.speed.is_some_and(|speed| speed > COURSE_SPEED));
        Residual {
            along: offset.dot(pose.direction) + velocity * self.lag,
            across: pose.direction.cross(offset),
            skew: course.map_or(0.0, |course| pose.direction.cross(course)),
        }
    }
}

/// Where a fix lies from a candidate.
#[derive(Debug, Clone, Copy)]
pub(super) struct Residual {
    pub along: f64,
    pub across: f64,
    /// The sine of the angle between the course and the track.
    pub skew: f64,
}

impl Residual {
    /// In squared sigmas. `overshoot` is the part of `along` that the filter cannot explain.
    pub fn misfit(&self, scatter: f64, overshoot: f64) -> f64 {
        // A map draws a turnout as a corner, so a course is good to no better than about 10°.
        const SKEW_SIGMA: f64 = 0.17;
        let skew = self.skew / SKEW_SIGMA;
        (self.across * self.across + overshoot * overshoot) / (scatter * scatter) + skew * skew
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) struct Fit {
    /// When its line of descent was planted on the track.
    pub born: Timestamp,
    /// How far to its left the last fix that it accepted lay.
    pub across: f64,
    /// Squared sigmas over the last few seconds; this decides whether it is dropped.
    pub misfit: f64,
    /// The same over a longer time; this decides the first choice.
    pub preference: f64,
    beaten_since: Option<Timestamp>,
}

impl Fit {
    pub fn new(born: Timestamp, across: f64, misfit: f64) -> Self {
        Self {
            born,
            across,
            misfit,
            preference: misfit,
            beaten_since: None,
        }
    }

    pub fn is_sound(&self) -> bool {
        self.across.abs() < 1e9 && self.misfit.is_finite() && self.preference.is_finite()
    }

    pub fn record(&mut self, misfit: f64, dt: Seconds) {
        // However long the gap, the first fix after it is only one fix.
        let dt = dt.min(Seconds(1.0));
        self.misfit += (misfit - self.misfit) * (dt / (dt + MISFIT_MEMORY));
        self.preference += (misfit - self.preference) * (dt / (dt + PREFERENCE_MEMORY));
    }

    pub fn absorb(&mut self, other: &Self) {
        self.born = self.born.min(other.born);
    }

    fn is_beaten_by(&self, misfit: f64) -> bool {
        // Doubling the rival's misfit widens the gate while the fixes fit no track well.
        self.misfit > 2.0 * misfit + GATE * GATE
    }
}

/// Drops the candidates that the fixes speak against, and puts the first choice first.
pub(super) fn weigh(candidates: &mut Vec<Candidate>, now: Timestamp) {
    if candidates.len() < 2 {
        return;
    }
    let rivals: smallvec::SmallVec<[Fit; 8]> =
        candidates.iter().map(|candidate| candidate.fit).collect();
    candidates.retain_mut(|Candidate { fit, .. }| {
        let mut winners = rivals
            .iter()
            .filter(|rival| fit.is_beaten_by(rival.misfit))
            .peekable();
        let is_beaten = winners.peek().is_some();
        let is_beaten_by_elder = winners.any(|rival| rival.born <= fit.born);
        fit.beaten_since = is_beaten.then(|| fit.beaten_since.unwrap_or(now));
        !is_beaten_by_elder && fit.beaten_since.is_none_or(|since| now - since < PATIENCE)
    });
    let is_upstart = |fit: &Fit| now - fit.born < PATIENCE / 3.0;
    tiny_sort::stable::sort_by(candidates, |one, other| {
        let by_age = is_upstart(&one.fit).cmp(&is_upstart(&other.fit));
        by_age.then(one.fit.preference.total_cmp(&other.fit.preference))
    });
}
