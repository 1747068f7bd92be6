//! Which end leads. The course and the reverser say so at once, and the positions check them.

use serde::{Deserialize, Serialize};

use super::crosscheck::Trust;
use super::tuning::{CRAWL, DIRECTION_ODDS};
use super::{End, Ends};

/// What the inputs of one moment say leads.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Claims {
    pub course: Option<End>,
    /// `true` if the reverser is forward, and `false` if it is in reverse.
    pub is_forward: Option<bool>,
    /// The log odds that the last step of the positions gives for end A.
    pub odds: f64,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Direction {
    pub leading: Option<End>,
    /// Whether `leading` rests on an input that has not proved itself, so the other end may lead.
    pub is_doubtful: bool,
    /// Whether `leading` rests on an input that has been right before, or that the positions agree with.
    #[serde(default)]
    pub is_trusted: bool,
    /// The log odds that the positions give for end A in this movement.
    odds: f64,
    /// Whether the inputs contradict each other, so that only the positions can decide.
    is_disputed: bool,
    pub course: Trust,
    /// A course that is really the cab's heading is right for one end only.
    course_was_right: Ends<Option<bool>>,
    /// The end that leads with the reverser forward.
    forward: Option<End>,
}

impl Direction {
    /// The train has stood, or has been unheard for long enough to reverse.
    pub fn forget(&mut self) {
        (self.leading, self.odds) = (None, 0.0);
        (self.is_doubtful, self.is_trusted, self.is_disputed) = (false, false, false);
    }

    /// The ends have been named anew.
    pub fn lose_bearing(&mut self) {
        *self = Self {
            course: self.course,
            ..Self::default()
        };
    }

    pub fn is_confirmed(&self) -> bool {
        (self.leading).is_some_and(|end| self.odds * end.sign() >= DIRECTION_ODDS[1])
    }

    /// Returns whether the positions have shown that the other end was leading all along.
    pub fn update(&mut self, claims: Claims, speed: f64, dt: f64) -> bool {
        let [one_step, sure] = DIRECTION_ODDS;
        let course = claims.course.filter(|_| !self.course.is_set_aside());
        let through = |end: End, is_forward| if is_forward { end } else { end.other() };
        let reverser = self.forward.zip(claims.is_forward);
        let reverser = reverser.map(|(end, is_forward)| through(end, is_forward));
        // A train rolls on the way that it was, wherever the reverser has been put meanwhile.
        let rolling = self.leading.filter(|_| speed > CRAWL).or(reverser);
        let is_disputed = rolling.zip(course).is_some_and(|(one, other)| one != other);
        let claimed = rolling.or(course).or(self.leading);
        if is_disputed && !self.is_disputed {
            self.forget();
            self.is_disputed = true;
        } else if !self.is_disputed && claimed != self.leading {
            let was_right = End::BOTH.map(|end| self.course_was_right[end]);
            self.is_trusted = reverser.is_some() || was_right == [Some(true); 2];
            // At speed the positions contradict a wrong course within a step or two.
            self.is_doubtful = !self.is_trusted && speed < 2.0 * CRAWL;
            self.odds *= f64::from(self.leading.is_none());
            self.leading = claimed;
        }

        self.odds = (self.odds + claims.odds.clamp(-one_step, one_step)).clamp(-sure, sure);
        let shown = End::leading(self.odds);
        let is_contradicted = self.leading == Some(shown.other()) && self.odds != 0.0;
        self.is_doubtful |= is_contradicted && !self.is_trusted;
        let was_wrong = is_contradicted && self.odds.abs() >= sure;
        if was_wrong || (self.leading.is_none() && self.odds.abs() >= one_step) {
            (self.leading, self.is_doubtful, self.is_disputed) = (Some(shown), true, false);
            self.is_trusted = false;
            self.forward.take_if(|_| reverser == Some(shown.other()));
            if course == Some(shown.other()) {
                self.course.set_aside();
            }
        }
        let is_agreed = course == Some(shown) && self.leading == Some(shown);
        self.is_trusted |= is_agreed && self.odds.abs() >= one_step;
        if self.is_confirmed() {
            self.is_doubtful = false;
            if let Some(course) = claims.course {
                self.course_was_right[shown] = Some(course == shown);
                // Being right for one end does not clear a course that was wrong for the other.
                if course != shown || self.course_was_right[shown.other()] != Some(false) {
                    self.course.record(course == shown, dt);
                }
            }
        }
        if self.forward.is_none() && !self.is_doubtful && speed > CRAWL {
            let both = self.leading.zip(claims.is_forward);
            self.forward = both.map(|(end, is_forward)| through(end, is_forward));
        }
        was_wrong
    }
}
