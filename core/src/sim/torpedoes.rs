//! Which car is which, as trains take and leave them.

use super::{Body, Cars, Train};
use crate::train::LocoId;
use crate::units::Metres;
use crate::yard::{Position, Yard};

/// A parked car that overlaps a train's cars by more than this is one of them. The next in a row
/// overlaps by no more than a driver misses a stop by.
const OVERLAP: Metres = Metres(2.0);

/// A car with a number, where it really is.
#[derive(Debug, Clone)]
pub struct TrueTorpedo {
    /// Its number.
    pub id: String,
    /// The track under it.
    pub car: Cars,
    /// `None` when it is parked.
    pub loco: Option<LocoId>,
}

impl TrueTorpedo {
    /// Its middle.
    pub fn middle(&self, yard: &Yard) -> Position {
        (self.car.path).position(yard, (self.car.low + self.car.high) / 2.0)
    }
}

#[derive(Debug, Clone, Default)]
pub(super) struct Torpedoes {
    pub parked: Vec<Cars>,
    /// One for each of `parked`. Only a single car has a number.
    numbers: Vec<Option<String>>,
    /// Each with its train's index, from the locomotive outward.
    hauled: Vec<(usize, String)>,
}

impl Torpedoes {
    pub fn park(&mut self, number: Option<String>, cars: Cars) {
        self.numbers.push(number.filter(|_| cars.count == 1));
        self.parked.push(cars);
    }

    /// Empty unless every car of the train has one.
    pub fn numbers_of(&self, index: usize, train: &Train) -> Vec<String> {
        let own = self.hauled.iter().filter(|(train, _)| *train == index);
        let numbers = Vec::from_iter(own.map(|(_, number)| number.clone()));
        if numbers.len() == train.consist().cars as usize {
            numbers
        } else {
            Vec::new()
        }
    }

    /// The train now has whatever was parked where its cars are.
    pub fn couple(&mut self, yard: &Yard, index: usize, train: &Train) {
        let mut taken = Vec::new();
        for car in singly(&train.cars(), train.is_pushing()) {
            let body = Body::of_cars(yard, &car);
            let is_under = |cars: &Cars| {
                let gap = body.gap(&Body::of_cars(yard, cars));
                gap.is_some_and(|gap| gap.width < -OVERLAP)
            };
            while let Some(found) = self.parked.iter().position(is_under) {
                self.parked.remove(found);
                taken.extend(self.numbers.remove(found));
            }
        }
        (self.hauled).extend(taken.into_iter().map(|number| (index, number)));
    }

    /// `cars` were the outermost of the train.
    pub fn uncouple(&mut self, index: usize, train: &Train, cars: Cars, were_pushed: bool) {
        let own = |(train, _): &(usize, String)| *train == index;
        let had = self.hauled.iter().filter(|it| own(it)).count();
        if had != (train.consist().cars + cars.count) as usize {
            self.hauled.retain(|it| !own(it));
            return self.park(None, cars);
        }
        for car in singly(&cars, were_pushed).into_iter().rev() {
            let outermost = self.hauled.iter().rposition(own);
            let number = outermost.map(|found| self.hauled.remove(found).1);
            self.park(number, car);
        }
    }

    pub fn all(&self, trains: &[Train]) -> Vec<TrueTorpedo> {
        let parked = self.numbers.iter().zip(&self.parked);
        let mut all = Vec::from_iter(parked.filter_map(|(number, car)| {
            Some(TrueTorpedo {
                id: number.clone()?,
                car: car.clone(),
                loco: None,
            })
        }));
        for (index, train) in trains.iter().enumerate() {
            let cars = singly(&train.cars(), train.is_pushing());
            let numbered = self.numbers_of(index, train).into_iter().zip(cars);
            all.extend(numbered.map(|(id, car)| TrueTorpedo {
                id,
                car,
                loco: Some(train.id().clone()),
            }));
        }
        all
    }
}

/// Each of a train's `cars`, from the locomotive outward.
fn singly(cars: &Cars, is_pushing: bool) -> Vec<Cars> {
    let length = (cars.high - cars.low) / f64::from(cars.count.max(1));
    let car = |index: u32| {
        let from_low = if is_pushing {
            index
        } else {
            cars.count - 1 - index
        };
        let low = cars.low + length * f64::from(from_low);
        Cars {
            path: cars.path.clone(),
            low,
            high: low + length,
            count: 1,
        }
    };
    (0..cars.count).map(car).collect()
}
