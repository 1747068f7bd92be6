//! The driver's own train as the cab draws it, and what the driver is asked about its cars.

use super::Terminal;
use crate::locate::{End, NearbyCar, Relation, Train};
use crate::register::CarsChange;
use crate::train::CarDetails;
use crate::units::Timestamp;
use crate::yard::{Yard, vector_to_course};

/// One car in the picture.
#[derive(Debug, Clone, PartialEq)]
pub struct PicturedCar {
    /// Its number, or a placeholder.
    pub id: String,
    /// Its load.
    pub details: CarDetails,
    /// False for a parked car that the train stands against, or may have.
    pub is_in_train: bool,
    /// Whether the driver has yet to say where it is.
    pub is_in_question: bool,
}

/// One end of the locomotive, with all that lies beyond it.
#[derive(Debug, Clone, PartialEq)]
pub struct PicturedEnd {
    /// Which end it is.
    pub end: End,
    /// The way that it faces, in degrees from north; `None` while the train has no position.
    pub course_deg: Option<f64>,
    /// Whether it leads, or last led.
    pub has_led: bool,
    /// From the locomotive outward.
    pub cars: Vec<PicturedCar>,
}

/// What the driver is asked.
#[derive(Debug, Clone, PartialEq)]
pub enum CarsQuestion {
    /// Whether the train has the first of these cars, and perhaps those behind it. It is only an
    /// offer until the train has moved off.
    Coupled {
        /// A row, the nearest first.
        cars: Vec<String>,
        /// Whether the train has moved off.
        is_urgent: bool,
    },
    /// Whether the train has left this car.
    Left(String),
}

/// The driver's own train.
#[derive(Debug, Clone, PartialEq)]
pub struct TrainPicture {
    /// The end that lies further west comes first, so that a reversal does not turn the picture.
    pub ends: [PicturedEnd; 2],
    /// False while there is no consist that can be believed.
    pub is_known: bool,
    /// False while the cars may be at either end. They are then drawn at the second.
    pub is_end_known: bool,
    /// Whether the yard allows it another car.
    pub has_room: bool,
    /// The most pressing.
    pub question: Option<CarsQuestion>,
    /// The driver's last change, for as long as it can be undone, and the cars that it left behind.
    pub undoable: Option<(CarsChange, Vec<String>)>,
}

impl Terminal {
    /// `None` until there is a yard.
    pub fn train_picture(&self, now: Timestamp) -> Option<TrainPicture> {
        let engine = self.engine()?;
        let (yard, unheard) = (engine.yard(), Train::new(self.loco.clone(), now));
        let train = engine.train(&self.loco).unwrap_or(&unheard);
        let formation = train.formation();
        let mut ends = End::BOTH.map(|end| bare_end(yard, train, end));
        if ends[0].course_deg.is_some_and(|course| course < 180.0) {
            ends.swap(0, 1);
        }
        let second = ends[1].end;
        let mut add = |end: Option<End>, car| {
            ends[usize::from(end.unwrap_or(second) == second)]
                .cars
                .push(car);
        };
        for (car, place) in formation.cars().iter().zip(train.car_places(yard)) {
            let relation = formation.relation(&car.id);
            add(
                place.end,
                PicturedCar {
                    id: car.id.clone(),
                    details: car.details.clone(),
                    is_in_train: true,
                    is_in_question: relation.is_some_and(Relation::is_question),
                },
            );
        }
        for nearby in formation.nearby() {
            let is_shown = nearby.relation.is_question() || !train.locator().is_moving();
            if let Some(parked) = engine.conditions().parked.get(&nearby.id)
                && is_shown
                && formation.car(&nearby.id).is_none()
            {
                add(
                    nearby.end,
                    PicturedCar {
                        id: nearby.id.clone(),
                        details: parked.details.clone(),
                        is_in_train: false,
                        is_in_question: nearby.relation.is_question(),
                    },
                );
            }
        }
        Some(TrainPicture {
            ends,
            is_known: train.believed_consist(yard).is_some(),
            is_end_known: train.cars_end().is_some() || formation.cars().is_empty(),
            has_room: formation.cars().len() < yard.file().fleet.max_cars as usize,
            question: question(train),
            undoable: self.undoable(now).map(|undo| {
                let had = undo.train.formation().cars().iter();
                let gone = had.filter(|car| formation.car(&car.id).is_none());
                (
                    undo.change.clone(),
                    gone.map(|car| car.id.clone()).collect(),
                )
            }),
        })
    }
}

fn bare_end(yard: &Yard, train: &Train, end: End) -> PicturedEnd {
    let best = train.locator().candidates().first();
    let facing = best.map(|best| best.facing(yard, end));
    let moved = (train.locator().estimate(yard)).filter(|it| it.has_direction);
    PicturedEnd {
        end,
        course_deg: (facing.and_then(|it| yard.pose(it))).map(|it| vector_to_course(it.direction)),
        has_led: moved.is_some_and(|moved| Some(moved.position) == facing),
        cars: Vec::new(),
    }
}

fn question(train: &Train) -> Option<CarsQuestion> {
    let nearby = train.formation().nearby();
    let is_offered =
        |it: &&NearbyCar| it.relation == Relation::Touching && !train.locator().is_moving();
    let asked = nearby.iter().find(|it| it.relation.is_question());
    let first = asked.or_else(|| nearby.iter().find(is_offered))?;
    if first.relation == Relation::MaybeLeft {
        return Some(CarsQuestion::Left(first.id.clone()));
    }
    let row = (nearby.iter()).filter(|it| it.row == first.row && it.relation == first.relation);
    Some(CarsQuestion::Coupled {
        cars: row.map(|it| it.id.clone()).collect(),
        is_urgent: asked.is_some(),
    })
}
