//! Cars that have been left where they are a danger: foul of other track or of a road, or on a fall.

use super::{Conflict, Kind};
use crate::locate::{Parked, Relation, Train};
use crate::units::{Metres, Seconds, Timestamp};
use crate::yard::{Level, NodeId, Span, Yard};

/// Cars on roller bearings can start by themselves on a fall of one in 400.
const STEEP: f64 = 0.0025;
/// From the middle of a road to its edge.
const HALF_ROAD: Metres = Metres(3.0);
/// How long the driver who left a car is told of it. The supervisor is told until it is moved.
const FOUL_TOLD_FOR: Seconds = Seconds(120.0);
const REMINDED_FOR: Seconds = Seconds(15.0);

/// What a car is in the way of.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Foul {
    /// It stands inside this node's clearance.
    Node(NodeId),
    /// It stands on the crossing with this id.
    Crossing(String),
}

/// A parked car that is foul, or stands on a gradient.
#[derive(Debug, Clone, PartialEq)]
pub struct LeftCar {
    /// Its name.
    pub id: String,
    /// `None` if it only stands on a gradient.
    pub foul: Option<Foul>,
    is_on_gradient: bool,
}

impl LeftCar {
    /// `None` if the car is no danger where it most likely stands.
    pub fn of(yard: &Yard, id: &str, car: &Parked) -> Option<Self> {
        let spans = || car.body.iter().map(|part| part.span);
        let is_on_gradient =
            (car.places.first()).is_some_and(|it| yard[it.zone()].gradient.abs() >= STEEP);
        // The outline is dear, and the body holds it.
        let foul = foul_of(yard, spans(), Metres::ZERO)
            .and_then(|_| foul_of(yard, car.outline(yard).into_iter(), car.error / 3.0));
        (foul.is_some() || is_on_gradient).then(|| Self {
            id: id.into(),
            foul,
            is_on_gradient,
        })
    }

    /// Whether no train has it, as far as any driver has said.
    pub fn is_left<'a>(&self, mut trains: impl Iterator<Item = &'a Train>) -> bool {
        !trains.any(|train| {
            let formation = train.formation();
            formation.car(&self.id).is_some()
                || formation.relation(&self.id) == Some(Relation::MaybePushed)
        })
    }

    /// What the driver who left it is told.
    pub fn conflicts(&self, car: &Parked, now: Timestamp) -> impl Iterator<Item = Conflict> {
        let age = now - car.since;
        let kinds = [
            (self.foul.is_some() && age < FOUL_TOLD_FOR).then_some(Kind::LeftFoul),
            (self.is_on_gradient && age < REMINDED_FOR).then_some(Kind::SecureCars),
        ];
        kinds.into_iter().filter_map(|kind| {
            Some(Conflict {
                object: Some(self.id.clone()),
                ..Conflict::new(car.left_by()?.clone(), kind?, Level::Advisory)
            })
        })
    }
}

/// What `spans` reach into by more than `doubt`.
fn foul_of(yard: &Yard, mut spans: impl Iterator<Item = Span>, doubt: Metres) -> Option<Foul> {
    spans.find_map(|span| {
        let enters = |other: Span| {
            span.overlap(other)
                .is_some_and(|both| both.high - both.low > doubt)
        };
        let fouling = yard.foulings(span.zone).iter().find(|it| enters(it.span));
        let crossing = || {
            let zone = &yard[span.zone].id;
            yard.file().crossings.iter().find(|crossing| {
                crossing.at.iter().any(|at| {
                    let (low, high) = (at.offset_m - HALF_ROAD, at.offset_m + HALF_ROAD);
                    at.zone == *zone && enters(Span { low, high, ..span })
                })
            })
        };
        (fouling.map(|it| Foul::Node(it.node)))
            .or_else(|| Some(Foul::Crossing(crossing()?.id.clone())))
    })
}
