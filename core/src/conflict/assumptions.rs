//! When a danger that rests on an assumption sounds the siren.

use std::cmp::Reverse;

use super::{Cause, Causes, Conflict, Figures};
use crate::locate::least_likely_chance;
use crate::units::Metres;
use crate::yard::{Level, Reach, Yard};

/// What has to be so for vehicles to be at a place, or to get there.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Assumptions {
    pub causes: Causes,
    /// The chance that the trains are on these tracks, as a multiple of the least that is likely.
    /// An unknown switch does not lower it, since nothing says which way it usually lies.
    likelihood: f64,
    chance: f64,
    /// Whether there may well be no danger, so that the siren waits for the last chance to stop.
    may_wait: bool,
    is_exact: bool,
}

impl Assumptions {
    pub const NONE: Self = Self {
        causes: Causes::NONE,
        likelihood: f64::INFINITY,
        chance: 1.0,
        may_wait: false,
        is_exact: false,
    };

    /// That a train is somewhere with this chance.
    pub fn with_chance(yard: &Yard, chance: f64) -> Self {
        Self {
            likelihood: chance / least_likely_chance(yard),
            chance,
            ..Self::NONE
        }
    }

    /// Adds `cause` if it `holds`.
    pub fn noting(self, cause: Cause, holds: bool) -> Self {
        Self {
            causes: self.causes | cause.when(holds),
            ..self
        }
    }

    /// As [`Self::noting`], for a cause that lets the siren wait.
    pub fn doubting(self, cause: Cause, holds: bool) -> Self {
        Self {
            may_wait: self.may_wait || holds,
            ..self.noting(cause, holds)
        }
    }

    /// In a scene nothing is in doubt, so that it gets the published levels.
    pub const EXACT: Self = Self {
        is_exact: true,
        ..Self::NONE
    };

    /// Doubts the way to the leg at `index` if it takes one of several at a switch.
    pub fn on_way(self, reach: &Reach, index: usize, cause: Cause) -> Self {
        let ways = |previous| {
            reach
                .legs
                .iter()
                .filter(move |leg| leg.previous == previous)
        };
        let mut route = reach.route_back(index);
        self.doubting(
            cause,
            !self.is_exact && route.any(|leg| ways(leg.previous).count() > 1),
        )
    }

    /// Receivers that are near each other share some of their error, so that one being on an
    /// improbable track makes the other's more probable. The larger chance counts by its square root.
    pub fn and(self, other: Self) -> Self {
        let (rarer, commoner) = if self.chance < other.chance {
            (self, other)
        } else {
            (other, self)
        };
        Self {
            causes: self.causes | other.causes,
            likelihood: (rarer.likelihood * commoner.chance.sqrt()).min(commoner.likelihood),
            chance: self.chance * other.chance,
            may_wait: self.may_wait || other.may_wait,
            is_exact: self.is_exact && other.is_exact,
        }
    }

    /// Vehicles cannot pass through each other. So two that would already overlap on these tracks,
    /// by more than all their errors, are side by side on others.
    pub fn end_to_end(self, figures: &Figures) -> Self {
        let would_overlap = figures.distance - figures.pushed + figures.error < Metres::ZERO;
        let is_measured = [Cause::UnknownConsist, Cause::Silence]
            .iter()
            .all(|it| !self.causes.contains(*it));
        if would_overlap && is_measured && self.causes.contains(Cause::UnsureTrack) {
            return Self {
                likelihood: 0.0,
                ..self
            };
        }
        self
    }

    pub fn is_unlikely(self) -> bool {
        self.likelihood < 1.0
    }

    /// A danger that may well not be one sounds the siren only when the driver must act.
    /// One on an unlikely track does not sound it at all.
    pub fn temper(self, level: Level, must_act: bool) -> Level {
        if self.is_unlikely() || (self.may_wait && !must_act) {
            level.min(Level::Advisory)
        } else {
            level
        }
    }

    /// Sorts the most urgent first.
    pub fn rank(self, level: Level) -> impl Ord + Copy + use<> {
        (Reverse(level), self.is_unlikely())
    }

    pub fn behind(self, conflict: Conflict) -> Conflict {
        Conflict {
            causes: self.causes,
            is_unlikely: self.is_unlikely(),
            ..conflict
        }
    }
}
