//! One route that a locomotive may be on, with its own filter and its likelihood.

mod measure;
mod route;
#[cfg(test)]
mod tests;
mod weight;

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

pub(super) use self::measure::{Alignment, Observation};
use self::route::TrailStep;
use self::weight::Weight;
pub(super) use self::weight::{Risks, weigh};
use super::filter::{Filter, State};
use super::noise::hypot;
use super::tuning::{SETTLED, SIGMAS};
use super::{End, Ends};
use crate::units::Metres;
use crate::yard::{Position, Switches, Vector, Yard};

/// How far a train stretches from its antenna toward one end.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Extent {
    /// The length that is there for certain.
    pub least: Metres,
    /// More than `least` while it is unsure which end the cars are on.
    pub most: Metres,
}

/// What a locator needs to know besides the fixes.
#[derive(Debug, Clone, Copy)]
pub struct Surroundings<'a> {
    /// The track and its settings.
    pub yard: &'a Yard,
    /// How the switches are reported to lie.
    pub switches: &'a Switches,
    /// How far the train stretches from its antenna toward each end.
    pub extents: Ends<Extent>,
}

impl Surroundings<'_> {
    pub(super) fn risks(&self) -> Risks {
        Risks::of(self.yard)
    }
}

/// A danger with a smaller chance than this is a quiet advisory, and never a siren.
pub fn least_likely_chance(yard: &Yard) -> f64 {
    Risks::of(yard).likely
}

/// One place where a locomotive may be, with the way that it came and its likelihood.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Candidate {
    /// Faces end A.
    position: Position,
    /// How far it has run past an open end of the map, toward end A.
    #[serde(default)]
    pub(super) off_map: Metres,
    /// How much further it must run to be through the last turnout at which it had a choice.
    #[serde(default)]
    turnout_left: Metres,
    pub(super) filter: Filter,
    /// The direction of end A that the filter's offset is counted along.
    #[serde(default)]
    frame: Vector,
    /// The receiver's own error, which no number of fixes averages away.
    #[serde(default)]
    least_sigma: f64,
    #[serde(default)]
    pub(super) weight: Weight,
    /// The way that it came, as far as the train may still lie on it; nearest first.
    trails: Ends<SmallVec<[TrailStep; 4]>>,
}

impl Candidate {
    pub(super) fn new(position: Position, filter: Filter, sigma: f64) -> Self {
        Self {
            position,
            off_map: Metres::ZERO,
            turnout_left: Metres::ZERO,
            filter,
            frame: Vector::zero(),
            least_sigma: sigma,
            weight: Weight::default(),
            trails: Ends::default(),
        }
    }

    /// The same filter and weight at another place, with no history.
    pub(super) fn moved_to(&self, position: Position) -> Self {
        Self {
            weight: self.weight,
            ..Self::new(position, self.filter, self.least_sigma)
        }
    }

    /// Faces end A.
    pub fn position(&self) -> Position {
        self.position
    }

    /// The antenna's place, facing toward `end`.
    pub fn facing(&self, yard: &Yard, end: End) -> Position {
        match end {
            End::A => self.position,
            End::B => yard.turned(self.position),
        }
    }

    /// The chance that the locomotive is here.
    pub fn chance(&self) -> f64 {
        self.weight.chance
    }

    /// Whether a danger that lies only here is worth a siren.
    pub fn is_likely(&self, yard: &Yard) -> bool {
        self.chance() >= Risks::of(yard).likely
    }

    /// Whether the locomotive can be taken to be here.
    pub fn is_settled(&self) -> bool {
        self.chance() >= SETTLED
    }

    /// Whether it has just taken one leg of an unreported switch, and the readings are yet to show which.
    pub fn is_choosing_leg(&self) -> bool {
        self.turnout_left > Metres::ZERO && !self.is_settled()
    }

    /// Whether the two are the same place, within their errors.
    pub(super) fn is_at(&self, other: &Self) -> bool {
        let (ours, theirs) = (self.position, other.position);
        ours.heading() == theirs.heading()
            && (ours.along() - theirs.along()).abs() <= self.error().min(other.error())
    }

    /// As the crow flies; `None` unless both are on track with a shape.
    pub(super) fn distance_to(&self, yard: &Yard, other: &Self) -> Option<Metres> {
        let [ours, theirs] = [self, other].map(|one| yard.pose(one.position));
        Some(Metres(ours?.point.distance_to(theirs?.point)))
    }

    /// How far along the track the truth may be. It always reaches as far as the fixes lie off, in
    /// case they are right and the speed is wrong.
    pub fn error(&self) -> Metres {
        let [along, across] =
            [State::OffsetAlong, State::OffsetAcross].map(|at| self.filter.get(at));
        let sigma = self.filter.sigma(State::Distance).max(self.least_sigma);
        Metres((SIGMAS * sigma).max(hypot(along, across)))
    }

    pub(super) fn is_sound(&self, yard: &Yard) -> bool {
        let mut steps = End::BOTH.iter().flat_map(|end| &self.trails[*end]);
        yard.holds(self.position)
            && self.filter.is_sound()
            && self.weight.is_sound()
            && self.off_map.is_within(-1e6, 1e6)
            && (0.0..1e6).contains(&self.least_sigma)
            && self.frame.square_length() < 2.0
            && steps.all(|step| yard.has_heading(step.heading))
    }
}
