//! The cars of one train by name, and the parked cars that it may have or have left.

use serde::{Deserialize, Serialize};

use super::End;
use crate::train::{CarDetails, is_car_name};
use crate::units::{Metres, Timestamp};
use crate::yard::{Position, Yard, YardMapping, ZoneId};

/// No list of a formation is longer. It is the most cars that a consist can have.
pub(crate) const MAX_LISTED: usize = 100;

/// One car in a train.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Car {
    /// Its number, or a placeholder.
    pub id: String,
    /// Over its couplers.
    pub length: Metres,
    /// Its load, and any doubt about its number.
    pub details: CarDetails,
    /// Whether it is at the other end of the locomotive from the first car.
    pub(crate) is_opposite: bool,
    /// Where its middle was parked before the train took it.
    pub(crate) came_from: Option<Position>,
    /// Where the train stood when the car was first keyed in, until the train has left that place.
    pub(crate) keyed_at: Option<Position>,
}

/// Where a car lies in its train.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct CarPlace {
    /// `None` while that is unsure.
    pub end: Option<End>,
    /// From the antenna to the car's inner end.
    pub near: Metres,
    /// From the antenna to the car's outer end.
    pub far: Metres,
}

/// How a train stands to a parked car.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Relation {
    /// The train has stopped against it.
    Touching,
    /// The train has stopped against it, and the crew says that it is not coupled.
    Declined,
    /// The train has just left it.
    Left,
    /// The train has just left it, and the next movement will show at which end.
    LeftAtEitherEnd,
    /// It is in the train, and stays parked too until the train has drawn it away.
    Coupled,
    /// The train drew away with no word, so the car is parked and may be in the train.
    MaybeCoupled,
    /// As [`Self::MaybeCoupled`], and the train is pushing it along.
    MaybePushed,
    /// It is in the train, which stands where the job says to leave it.
    DueToLeave,
    /// The train drew away from there with no word, so the car is in the train and may be parked.
    MaybeLeft,
}

impl Relation {
    /// Whether the car is not in the consist, and yet may be with the train.
    pub fn may_be_taken(self) -> bool {
        matches!(self, Self::MaybeCoupled | Self::MaybePushed)
    }

    /// Whether somebody has to say where the car is.
    pub fn is_question(self) -> bool {
        self.may_be_taken() || self == Self::MaybeLeft
    }
}

/// A parked car that a train has to do with.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct NearbyCar {
    /// The name of the parked entry.
    pub id: String,
    /// How the train stands to it.
    pub relation: Relation,
    /// The end of the locomotive that it was at; `None` if that is unsure.
    pub end: Option<End>,
    pub(crate) length: Metres,
    /// The first car of the row that it stood in. It can be coupled only through those before it.
    pub(crate) row: String,
    /// Where the antenna stood, facing the car. Unlike `end`, it holds if the ends are renamed.
    pub(crate) stand: Position,
    /// How far the train had yet to go from there to touch the row.
    pub(crate) gap: Metres,
    /// How much further it had to go if its cars are at its other end. Zero once it has.
    #[serde(default)]
    pub(crate) further: Metres,
}

impl NearbyCar {
    /// Whether the parked entry lies under the train, which must not be warned of it.
    pub fn is_under_train(&self) -> bool {
        match self.relation {
            Relation::MaybePushed => self.is_surely_reached(),
            Relation::Coupled | Relation::DueToLeave | Relation::LeftAtEitherEnd => true,
            _ => false,
        }
    }

    /// Whether a train that has gone on has come to it, whichever end its own cars are at.
    pub(crate) fn is_surely_reached(&self) -> bool {
        self.further == Metres::ZERO
    }
}

/// Where the plan in force has a train leave a torpedo.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Delivery {
    /// The torpedo's number.
    pub torpedo: String,
    /// Whether the plan has it full.
    pub is_loaded: bool,
    /// The track of the plant or the siding.
    pub zone: ZoneId,
}

/// The cars of one train by name, and the parked cars that it may have or have left.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Formation {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) cars: Vec<Car>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) nearby: Vec<NearbyCar>,
    /// Cars that left the train and could not be parked, for lack of a position or of room.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) unplaced: Vec<Car>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) delivery: Option<Delivery>,
    /// When a person or a device last changed it.
    pub(crate) changed: Timestamp,
    /// When the train was last searched round for parked cars, during the present stand.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) searched: Option<Timestamp>,
}

impl Formation {
    /// At each end of the locomotive, they are in order from it outward.
    pub fn cars(&self) -> &[Car] {
        &self.cars
    }

    /// The parked cars that the train has to do with. Those of a row are in order, the nearest first.
    pub fn nearby(&self) -> &[NearbyCar] {
        &self.nearby
    }

    /// `None` if the train has no such car.
    pub fn car(&self, id: &str) -> Option<&Car> {
        self.cars.iter().find(|car| car.id == id)
    }

    /// `None` if the train has nothing to do with a parked car of that name.
    pub fn relation(&self, id: &str) -> Option<Relation> {
        self.nearby_car(id).map(|nearby| nearby.relation)
    }

    /// Whether the parked entry of that name [lies under the train](NearbyCar::is_under_train).
    pub fn stands_over(&self, id: &str) -> bool {
        self.nearby_car(id).is_some_and(NearbyCar::is_under_train)
    }

    pub(crate) fn nearby_car(&self, id: &str) -> Option<&NearbyCar> {
        self.nearby.iter().find(|nearby| nearby.id == id)
    }

    pub(crate) fn length(&self, is_counted: impl Fn(&Car) -> bool) -> Metres {
        let counted = self.cars.iter().filter(|car| is_counted(car));
        counted.fold(Metres::ZERO, |sum, car| sum + car.length)
    }

    /// Of the parked cars that may be at `end` and are in such a relation.
    pub(crate) fn nearby_length(&self, end: End, counts: impl Fn(Relation) -> bool) -> Metres {
        let nearby = self.nearby.iter();
        let counted = nearby.filter(|it| counts(it.relation) && it.end != Some(end.other()));
        counted.fold(Metres::ZERO, |sum, nearby| sum + nearby.length)
    }

    /// Returns whether it had anything of that name.
    pub(crate) fn rename(&mut self, old: &str, new: &str) -> bool {
        let cars = self.cars.iter_mut().chain(&mut self.unplaced);
        let nearby = (self.nearby.iter_mut()).flat_map(|it| [&mut it.id, &mut it.row]);
        let names = cars.map(|car| &mut car.id).chain(nearby);
        let renamed = names
            .filter(|name| *name == old)
            .map(|name| *name = new.into());
        renamed.count() > 0
    }

    pub(crate) fn rename_ends(&mut self, renamed: fn(End) -> Option<End>) {
        for nearby in &mut self.nearby {
            nearby.end = nearby.end.and_then(renamed);
        }
    }

    pub(super) fn is_sound(&self, yard: &Yard) -> bool {
        let is_sound = |id: &str, length: Metres| is_car_name(id) && length.is_within(0.0, 1e4);
        let is_on_yard = |place: &Option<Position>| place.is_none_or(|place| yard.holds(place));
        let longest = (self.cars.len()).max(self.nearby.len().max(self.unplaced.len()));
        longest <= MAX_LISTED
            && self.cars.iter().chain(&self.unplaced).all(|car| {
                is_sound(&car.id, car.length)
                    && car.details.may_be.as_deref().is_none_or(is_car_name)
                    && is_on_yard(&car.came_from)
                    && is_on_yard(&car.keyed_at)
            })
            && (self.nearby.iter()).all(|it| is_sound(&it.id, it.length) && yard.holds(it.stand))
            && (self.delivery.iter()).all(|it| it.zone.index() < yard.zones().len())
    }

    /// The dispatcher gives the delivery anew, since a new yard may end its plan.
    pub(super) fn redrawn(&self, mapping: YardMapping) -> Self {
        let moved = |place: Position| mapping.places(place).first().copied();
        let mut redrawn = self.clone();
        for car in redrawn.cars.iter_mut().chain(&mut redrawn.unplaced) {
            car.came_from = car.came_from.and_then(moved);
            car.keyed_at = car.keyed_at.and_then(moved);
        }
        redrawn.nearby.retain_mut(|nearby| {
            let stand = moved(nearby.stand);
            nearby.stand = stand.unwrap_or(nearby.stand);
            stand.is_some()
        });
        redrawn.delivery = None;
        redrawn
    }
}
