//! Uncoupled cars. They have no GNSS, so they stay where they were left until someone takes them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{BodyPart, Candidate, CarPlace, End, Train};
use crate::collect::CollectByInsertion;
use crate::train::{CarDetails, LocoId, is_car_name};
use crate::units::{Metres, Timestamp};
use crate::yard::{Position, Reach, Span, Switches, Yard, YardMapping};

/// A car is kept at no more places than this. Past it, the oldest gives way.
const MAX_PLACES: usize = 16;
/// More than a car that stands across several switches has.
const PARTS_PER_PLACE: usize = 8;

/// A car that stands with no locomotive.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Parked {
    /// One. Release 12f6b64 kept the cars that were uncoupled together as one entry.
    pub cars: u32,
    /// From end to end, without the error.
    pub length: Metres,
    /// How far along the track they may be from where they are thought to be.
    pub error: Metres,
    /// Where their middle may be, the first choice first.
    pub places: Vec<Position>,
    /// The track that they may stand on, error included.
    pub body: Vec<BodyPart>,
    /// Its load, and any doubt about its number.
    #[serde(default)]
    pub details: CarDetails,
    /// When it was left or placed here.
    #[serde(default)]
    pub since: Timestamp,
    /// Whether the supervisor has yet to confirm where it is.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_place_unsure: bool,
    /// From release 12f6b64, which made one entry for each end that cars may have been left at.
    pub(crate) guessed_at: Option<(LocoId, End)>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) left_by: Option<LocoId>,
}

impl Parked {
    /// Cars whose middle a person has pointed out.
    pub fn at(yard: &Yard, middle: Position, length: Metres) -> Self {
        Self::around(yard, vec![middle], 1, length, Metres::ZERO)
    }

    /// A car whose middle may be at any of `places`, the first choice first.
    pub(crate) fn near(
        yard: &Yard,
        mut places: Vec<Position>,
        length: Metres,
        error: Metres,
    ) -> Self {
        places.truncate(MAX_PLACES);
        let is_place_unsure = places.len() > 1;
        Self {
            is_place_unsure,
            ..Self::around(yard, places, 1, length, error)
        }
    }

    fn around(
        yard: &Yard,
        places: Vec<Position>,
        cars: u32,
        length: Metres,
        error: Metres,
    ) -> Self {
        let extent = length / 2.0 + error;
        let mut body = Vec::new();
        for outward in places
            .iter()
            .flat_map(|middle| [*middle, yard.turned(*middle)])
        {
            body.extend(BodyPart::along(
                yard,
                &yard.reach(outward, extent, |_| true),
                extent,
            ));
        }
        Self {
            cars,
            length,
            error,
            places,
            body,
            details: CarDetails::default(),
            since: Timestamp::default(),
            is_place_unsure: false,
            guessed_at: None,
            left_by: None,
        }
    }

    /// A car that `train` leaves at its last stand; `None` if the train has no position.
    pub(crate) fn beside(
        yard: &Yard,
        switches: &Switches,
        train: &Train,
        place: CarPlace,
    ) -> Option<Self> {
        let CarPlace { near, far, .. } = place;
        let (middle, stands) = ((near + far) / 2.0, train.stands(yard));
        let error = stands.iter().map(Candidate::error).max()?;
        let mut parked = Self::around(yard, Vec::new(), 1, far - near, error);
        parked.left_by = Some(train.loco().clone());
        for end in End::BOTH {
            for stand in stands.iter().filter(|_| place.end != Some(end.other())) {
                let lie = train.lie(yard, switches, stand, end, far + error);
                parked.places.extend(places_at(yard, &lie, middle));
                let inner = parts_between(yard, &lie, near - error, middle);
                parked.body.extend(inner.map(|part| BodyPart {
                    outward: part.outward.reversed(),
                    ..part
                }));
                (parked.body).extend(parts_between(yard, &lie, middle, far + error));
            }
        }
        Some(parked)
    }

    /// The first choice for the middle of a car at `place` along `lie`.
    pub(crate) fn middle_on(yard: &Yard, lie: &Reach, place: CarPlace) -> Option<Position> {
        places_at(yard, lie, (place.near + place.far) / 2.0).next()
    }

    /// The same car, which may be at the places of `other` too.
    pub(crate) fn or(mut self, other: &Self) -> Self {
        self.places.extend(&other.places);
        self.body.extend(&other.body);
        self.places.truncate(MAX_PLACES);
        self.body.truncate(MAX_PLACES * PARTS_PER_PLACE);
        self.error = self.error.max(other.error);
        self.is_place_unsure = true;
        self
    }

    /// The same car at those of its places that are kept; `None` if none is.
    pub(crate) fn only(&self, yard: &Yard, is_kept: &dyn Fn(&Position) -> bool) -> Option<Self> {
        let places = Vec::from_iter(self.places.iter().copied().filter(is_kept));
        let mut kept = self.moved_to(yard, places, self.error);
        let is_possible = |zone| self.body.iter().any(|part| part.span.zone == zone);
        kept.body.retain(|part| is_possible(part.span.zone));
        (!kept.places.is_empty()).then_some(kept)
    }

    /// The same car, with a larger error.
    pub(crate) fn widened(&self, yard: &Yard, more: Metres) -> Self {
        if more == Metres::ZERO {
            return self.clone();
        }
        self.moved_to(yard, self.places.clone(), self.error + more)
    }

    /// One entry for each car of a group.
    pub(crate) fn split(&self, yard: &Yard) -> Vec<Self> {
        let length = self.length / f64::from(self.cars);
        let car = |index: u32| {
            let run = length * (f64::from(index) + 0.5) - self.length / 2.0;
            let mut places = Vec::new();
            for middle in &self.places {
                let is_outward = run >= Metres::ZERO;
                let start = if is_outward {
                    *middle
                } else {
                    yard.turned(*middle)
                };
                let is_under = |zone| self.body.iter().any(|part| part.span.zone == zone);
                let lie = yard.reach(start, run.abs(), |pass| is_under(pass.to.zone()));
                let found = Vec::from_iter(places_at(yard, &lie, run.abs()));
                places.extend(if found.is_empty() {
                    vec![*middle]
                } else {
                    found
                });
            }
            let single = Self {
                cars: 1,
                length,
                places,
                ..self.clone()
            };
            single.only(yard, &|_| true)
        };
        (0..self.cars.min(100)).filter_map(car).collect()
    }

    fn moved_to(&self, yard: &Yard, places: Vec<Position>, error: Metres) -> Self {
        let Self { places, body, .. } = Self::around(yard, places, self.cars, self.length, error);
        Self {
            places,
            body,
            error,
            ..self.clone()
        }
    }

    /// The locomotive that uncoupled them. `None` for cars that a person has placed, and for
    /// those from release 12f6b64, which did not record it.
    pub fn left_by(&self) -> Option<&LocoId> {
        self.left_by.as_ref()
    }

    /// The track under the first choice, at the cars' true length.
    pub fn outline(&self, yard: &Yard) -> Vec<Span> {
        let exact = Self::around(
            yard,
            self.places.iter().take(1).copied().collect(),
            self.cars,
            self.length,
            Metres::ZERO,
        );
        let is_possible = |span: &Span| self.body.iter().any(|part| part.span.zone == span.zone);
        exact
            .body
            .iter()
            .map(|part| part.span)
            .filter(is_possible)
            .collect()
    }

    /// Whether cars that came from outside, such as from another tablet, are safe to judge.
    pub fn is_sound(&self, yard: &Yard) -> bool {
        self.places.iter().all(|place| yard.holds(*place))
            && self
                .body
                .iter()
                .all(|part| yard.has_heading(part.outward) && part.outward.zone() == part.span.zone)
            && self.details.may_be.as_deref().is_none_or(is_car_name)
            && self.length.is_within(0.0, 1e4)
            && self.error.is_within(0.0, 1e6)
    }

    /// The run from the start of `reach` to the near end, and the index of the leg that it is on.
    pub(crate) fn first_along(&self, yard: &Yard, reach: &Reach) -> Option<(Metres, usize)> {
        let mut first = None;
        for part in &self.body {
            for (index, leg) in reach.legs.iter().enumerate() {
                if part.outward == leg.heading.reversed()
                    && let Some(run) = leg.run_to(yard, part.span)
                    && first.is_none_or(|(nearest, _)| run < nearest)
                {
                    first = Some((run, index));
                }
            }
        }
        first
    }
}

fn parts_between<'a>(
    yard: &'a Yard,
    lie: &'a Reach,
    near: Metres,
    far: Metres,
) -> impl Iterator<Item = BodyPart> {
    let legs = lie
        .legs
        .iter()
        .filter(move |leg| leg.entry < far && leg.entry + yard.length(leg.heading) > near);
    legs.map(move |leg| BodyPart {
        outward: leg.heading,
        span: yard.span(leg.heading, near - leg.entry, far - leg.entry),
    })
}

/// The places `distance` along `lie`, or the end of the track if that comes first.
fn places_at<'a>(
    yard: &'a Yard,
    lie: &'a Reach,
    distance: Metres,
) -> impl Iterator<Item = Position> {
    let goes_on = move |leg: &crate::yard::Leg| {
        yard.next(leg.heading).next().is_some() && leg.entry + yard.length(leg.heading) < distance
    };
    let legs = lie
        .legs
        .iter()
        .filter(move |leg| leg.entry <= distance && !goes_on(leg));
    legs.map(move |leg| yard.position(leg.heading, distance - leg.entry))
}

/// Every parked car in the yard, by name.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct ParkedCars(BTreeMap<String, Parked>);

impl ParkedCars {
    /// With so many parked, no new car is. One that a train has taken can always be left again.
    pub const MAX: usize = 2000;

    /// The car of that name, if it still stands in the yard.
    pub fn get(&self, id: &str) -> Option<&Parked> {
        self.0.get(id)
    }

    /// Each car with its name, in the order of the names.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&String, &Parked)> {
        self.0.iter()
    }

    /// `None` takes them away. Returns false if the yard already holds [`Self::MAX`].
    pub fn set(&mut self, id: &str, parked: Option<Parked>) -> bool {
        let fits = parked.is_none() || self.0.len() < Self::MAX || self.0.contains_key(id);
        if fits {
            self.put(id, parked);
        }
        fits
    }

    /// As [`Self::set`] with no limit, since a car that a train has taken must be able to return.
    pub(crate) fn put(&mut self, id: &str, parked: Option<Parked>) {
        match parked {
            Some(parked) => self.0.insert(id.into(), parked),
            None => self.0.remove(id),
        };
    }

    /// A locomotive draws away from the cars that it has left, which settles the end that they
    /// were at. Returns the names of the guesses that are settled.
    #[deprecated(note = "give the fixes to an `Engine`, which allows for easing back")]
    pub fn draw_away(&mut self, train: &Train) -> Vec<String> {
        let locator = train.locator();
        let Some(leading) = locator.leading().filter(|_| !locator.may_be_reversed()) else {
            return Vec::new();
        };
        let mut settled = Vec::new();
        self.0.retain(|id, parked| {
            let Some((_, end)) = parked.guessed_at.take_if(|(loco, _)| loco == train.loco()) else {
                return true;
            };
            settled.push(id.clone());
            end != leading
        });
        settled
    }

    /// The same cars on another version of the yard.
    pub fn redrawn(&self, old: &Yard, new: &Yard) -> Self {
        let moved = self.0.iter().map(|(id, parked)| {
            let places = parked
                .places
                .iter()
                .flat_map(|place| YardMapping { old, new }.places(*place))
                .collect();
            (id.clone(), parked.moved_to(new, places, parked.error))
        });
        Self(moved.collect_by_insertion())
    }
}
