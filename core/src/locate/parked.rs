//! Uncoupled cars. They have no GNSS, so they stay where they were left until someone takes them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{BodyPart, End, Train};
use crate::train::{Consist, LocoId, Makeup};
use crate::units::Metres;
use crate::yard::{Position, Reach, Span, Switches, Yard, YardMapping};

/// How much further than the errors allow a locomotive may stand from cars that it says it took.
const COUPLING_SLACK: Metres = Metres(10.0);

/// A group of cars that stand together with no locomotive.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Parked {
    /// How many there are. A group that a person has placed counts as one.
    pub cars: u32,
    /// From end to end, without the error.
    pub length: Metres,
    /// How far along the track they may be from where they are thought to be.
    pub error: Metres,
    /// Where their middle may be, the first choice first.
    pub places: Vec<Position>,
    /// The track that they may stand on, error included.
    pub body: Vec<BodyPart>,
    /// Set while it is unsure which end of this locomotive they were left at.
    guessed_at: Option<(LocoId, End)>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    left_by: Option<LocoId>,
}

impl Parked {
    /// Cars whose middle a person has pointed out.
    pub fn at(yard: &Yard, middle: Position, length: Metres) -> Self {
        Self::around(yard, vec![middle], 1, length, Metres::ZERO)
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
            guessed_at: None,
            left_by: None,
        }
    }

    /// The cars that `train` leaves at `end`, from `near` to `far` off its antenna.
    fn dropped(
        yard: &Yard,
        switches: &Switches,
        train: &Train,
        end: End,
        cars: u32,
        [near, far]: [Metres; 2],
    ) -> Self {
        let middle = (near + far) / 2.0;
        let error = train
            .stands(yard)
            .iter()
            .map(|stand| stand.error())
            .max()
            .unwrap_or_default();
        let mut parked = Self {
            cars,
            length: far - near,
            error,
            places: Vec::new(),
            body: Vec::new(),
            guessed_at: None,
            left_by: Some(train.loco().clone()),
        };
        for stand in train.stands(yard) {
            let lie = train.lie(yard, switches, stand, end, far + error);
            parked.places.extend(places_at(yard, &lie, middle));
            let inner = parts_between(yard, &lie, near - error, middle);
            parked.body.extend(inner.map(|part| BodyPart {
                outward: part.outward.reversed(),
                ..part
            }));
            parked
                .body
                .extend(parts_between(yard, &lie, middle, far + error));
        }
        parked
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
            && self.length.is_within(0.0, 1e4)
            && self.error.is_within(0.0, 1e6)
    }

    /// The run from the start of `reach` to the nearest of them.
    fn distance_along(&self, yard: &Yard, reach: &Reach) -> Option<Metres> {
        let runs = reach.legs.iter().flat_map(|leg| {
            let facing = self
                .body
                .iter()
                .filter(move |part| part.outward == leg.heading.reversed());
            let spans = facing.map(|part| yard.span_along(leg.heading, part.span));
            spans
                .filter(|(_, exit)| *exit > leg.joins_at())
                .map(|(entry, _)| leg.entry + entry)
        });
        runs.min()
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
    /// The most groups that a yard holds.
    pub const MAX: usize = 2000;

    /// The group of that name, if it still stands in the yard.
    pub fn get(&self, id: &str) -> Option<&Parked> {
        self.0.get(id)
    }

    /// Each group with its name, in the order of the names.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&String, &Parked)> {
        self.0.iter()
    }

    /// `None` takes them away. Returns false if the yard already holds [`Self::MAX`].
    pub fn set(&mut self, id: &str, parked: Option<Parked>) -> bool {
        match parked {
            Some(_) if self.0.len() >= Self::MAX && !self.0.contains_key(id) => return false,
            Some(parked) => self.0.insert(id.into(), parked),
            None => self.0.remove(id),
        };
        true
    }

    /// How the name of each group that `loco` uncouples begins. A number follows, as in `210/1`.
    fn name_prefix(loco: &LocoId) -> String {
        format!("{loco}/")
    }

    /// Whether `name` is among those kept for the cars that `loco` uncouples.
    pub(crate) fn is_named_after(name: &str, loco: &LocoId) -> bool {
        name.starts_with(&Self::name_prefix(loco))
    }

    /// Leaves behind the cars that `train` has and `next` lacks. Returns their names.
    pub fn uncouple(
        &mut self,
        yard: &Yard,
        switches: &Switches,
        train: &Train,
        next: &Consist,
    ) -> Vec<String> {
        let cars = train
            .consist()
            .map_or(0, |consist| consist.cars.saturating_sub(next.cars));
        if cars == 0 || train.stands(yard).is_empty() {
            return Vec::new();
        }
        let far = train.makeup(yard).extent(true);
        let kept = Makeup::of(yard.file(), train.loco(), Some(next)).extent(true);
        let near = kept.min(far - Metres(1.0));
        let mut names = Vec::new();
        for end in End::BOTH
            .into_iter()
            .filter(|end| train.cars_end() != Some(end.other()))
        {
            let mut parked = Parked::dropped(yard, switches, train, end, cars, [near, far]);
            parked.guessed_at = train
                .cars_end()
                .is_none()
                .then(|| (train.loco().clone(), end));
            let name = (1..=Self::MAX + 1)
                .map(|number| format!("{}{number}", Self::name_prefix(train.loco())))
                .find(|name| !self.0.contains_key(name));
            names.extend(name.filter(|name| self.set(name, Some(parked))));
        }
        names
    }

    /// Takes the cars that `next` has and `train` lacks from beside it. Returns the end that they
    /// stood at, and their names.
    pub fn couple(
        &mut self,
        yard: &Yard,
        switches: &Switches,
        train: &Train,
        next: &Consist,
    ) -> (Option<End>, Vec<String>) {
        let mut wanted = next
            .cars
            .saturating_sub(train.consist().map_or(0, |consist| consist.cars));
        let extent = Makeup::of(yard.file(), train.loco(), Some(next)).extent(true);
        let mut found = Vec::new();
        for stand in train.stands(yard).iter().filter(|_| wanted > 0) {
            let reached = extent - yard.file().fleet.car_length_m.min(extent)
                + stand.error()
                + COUPLING_SLACK;
            for end in End::BOTH {
                let reach = stand.reach(yard, switches, end, reached);
                let runs = self.0.iter().filter_map(|(id, parked)| {
                    Some((parked.distance_along(yard, &reach)?, id.clone(), end))
                });
                found.extend(runs.filter(|(run, ..)| *run <= reached));
            }
        }
        tiny_sort::stable::sort_by(&mut found, |one, other| {
            (one.0, &one.1).cmp(&(other.0, &other.1))
        });
        let end = found.first().map(|(.., end)| *end);
        // With cars at both ends, or on two tracks that it may be on, taking the wrong ones would
        // hide those that stay. They all stay then, until a supervisor removes them.
        let mut names: Vec<String> = Vec::new();
        for (_, id, _) in &found {
            if !names.contains(id) {
                names.push(id.clone());
            }
        }
        let standing: u32 = names
            .iter()
            .filter_map(|id| self.0.get(id))
            .map(|parked| parked.cars)
            .sum();
        if found.iter().any(|(.., at)| Some(*at) != end)
            || (names.len() > 1 && standing > wanted && train.stands(yard).len() > 1)
        {
            return (None, Vec::new());
        }
        for id in &names {
            let Some(parked) = self.0.get_mut(id) else {
                continue;
            };
            let taken = wanted.min(parked.cars);
            (wanted, parked.cars) = (wanted - taken, parked.cars - taken);
        }
        self.0.retain(|_, parked| parked.cars > 0);
        (end, names)
    }

    /// A locomotive draws away from the cars that it has left, which settles the end that they
    /// were at. Returns the names of the guesses that are settled.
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
            let mut moved = Parked::around(new, places, parked.cars, parked.length, parked.error);
            moved.guessed_at.clone_from(&parked.guessed_at);
            moved.left_by.clone_from(&parked.left_by);
            (id.clone(), moved)
        });
        Self(moved.collect())
    }
}
