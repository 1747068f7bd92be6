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
/// A fix further than this many sigma from a track is not on it.
pub(super) const GATE: f64 = 4.0;
/// Slower than this, a course is mostly noise.
const COURSE_SPEED: f64 = 0.8;
const MISFIT_MEMORY: Seconds = Seconds(2.0);
const PREFERENCE_MEMORY: Seconds = Seconds(8.0);
/// A candidate with a history gives way to one that sprang from a jump only after this long.
const PATIENCE: Seconds = Seconds(10.0);
/// A track that was ruled out by its distance from the fixes is followed for this long, in which a
/// drift or a reflection passes, unless they lie this many sigma from it.
const SECOND_CHANCE: Seconds = Seconds(30.0);
const HOPELESS: f64 = 12.0;
/// It counts again if its misfit is this much less than that of every track that was kept. A new
/// one, which a fix or two ruled out, need only be beaten no longer.
const VINDICATED_BY: f64 = 2.0;

/// A fix in the yard's own frame.
#[derive(Debug, Clone, Copy)]
pub(super) struct Sighting {
    pub point: Point,
    pub sigma: f64,
    /// One sigma for the distance between the fix and the right track.
    pub scatter: f64,
    pub speed: Option<f64>,
    pub course: Option<Vector>,
    /// How long before the locator's time it was taken.
    pub lag: f64,
}

impl Sighting {
    pub fn of(yard: &Yard, fix: &Fix, lag: Seconds) -> Self {
        // Receivers write an accuracy of zero when they have none.
        let stated = fix.accuracy.filter(|sigma| sigma.0 > 0.0);
        let sigma = stated.map_or(DEFAULT_SIGMA, |sigma| sigma.0.max(0.05));
        let map_sigma = yard.file().map_error().0;
        Self {
            point: yard.projection().to_point(fix.place),
            sigma,
            scatter: (sigma * sigma + map_sigma * map_sigma).sqrt(),
            speed: fix.speed.map(|speed| speed.0),
            course: fix.course_deg.map(course_to_vector),
            lag: lag.0,
        }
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
    /// When it was ruled out. It is then followed a little longer, but judged by no rule.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    ruled_out: Option<Timestamp>,
}

impl Fit {
    pub fn new(born: Timestamp, across: f64, misfit: f64) -> Self {
        Self {
            born,
            across,
            misfit,
            preference: misfit,
            beaten_since: None,
            ruled_out: None,
        }
    }

    pub fn is_sound(&self) -> bool {
        self.across.abs() < 1e9 && self.misfit.is_finite() && self.preference.is_finite()
    }

    pub fn is_ruled_out(&self) -> bool {
        self.ruled_out.is_some()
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

    /// Rules it out or in again, beside the fits of the candidates that count.
    fn compare(&mut self, rivals: &[Self], now: Timestamp) {
        if self.is_ruled_out() {
            let outdoes = |rival: &Self| self.misfit + VINDICATED_BY < rival.misfit;
            let is_new = now - self.born < PATIENCE;
            let holds_its_own = |rival: &Self| is_new && !self.is_beaten_by(rival.misfit);
            if rivals.iter().all(|it| outdoes(it) || holds_its_own(it)) {
                (self.beaten_since, self.ruled_out) = (None, None);
            }
            return;
        }
        let winners = || rivals.iter().filter(|it| self.is_beaten_by(it.misfit));
        let is_beaten = winners().next().is_some();
        let is_beaten_by_elder = winners().any(|rival| rival.born <= self.born);
        self.beaten_since = is_beaten.then(|| self.beaten_since.unwrap_or(now));
        let has_lost = |since| is_beaten_by_elder || now - since >= PATIENCE;
        self.ruled_out = self.beaten_since.is_some_and(has_lost).then_some(now);
    }

    fn is_worth_following(&self, now: Timestamp) -> bool {
        self.ruled_out
            .is_none_or(|at| now - at < SECOND_CHANCE && self.misfit < HOPELESS * HOPELESS)
    }
}

/// Rules out the candidates that the fixes speak against, and puts those last and the first choice
/// first.
pub(super) fn weigh(candidates: &mut Vec<Candidate>, now: Timestamp) {
    if candidates.len() < 2 {
        return;
    }
    let fits = candidates.iter().map(|candidate| candidate.fit);
    let rivals: smallvec::SmallVec<[Fit; 8]> = fits.filter(|fit| !fit.is_ruled_out()).collect();
    candidates.retain_mut(|Candidate { fit, .. }| {
        fit.compare(&rivals, now);
        fit.is_worth_following(now)
    });
    let standing = |fit: &Fit| (fit.is_ruled_out(), now - fit.born < PATIENCE / 3.0);
    tiny_sort::stable::sort_by(candidates, |one, other| {
        let by_standing = standing(&one.fit).cmp(&standing(&other.fit));
        by_standing.then(one.fit.preference.total_cmp(&other.fit.preference))
    });
}
