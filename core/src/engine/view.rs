//! Trains as a screen draws them.

use super::Engine;
use crate::conflict::{Presence, VehicleId};
use crate::locate::{Contact, End, Train};
use crate::train::{Consist, LocoId, Makeup, Mode};
use crate::units::{Metres, Seconds, Speed};
use crate::yard::{Position, Span};

/// One train, worked out for drawing.
#[derive(Debug, Clone, PartialEq)]
pub struct TrainView {
    /// The id of its locomotive.
    pub loco: LocoId,
    /// The first choice for the antenna, facing the way that it moves or last moved.
    pub position: Position,
    /// Whether it has been seen to move that way.
    pub has_direction: bool,
    /// The other places where the antenna may be.
    pub alternatives: Vec<Position>,
    /// How far the true position may be from `position`.
    pub error: Metres,
    /// Never negative; `position` gives the direction.
    pub speed: Speed,
    /// Whether it is known to be moving.
    pub is_moving: bool,
    /// The track under the whole train.
    pub body: Vec<Span>,
    /// The track under the locomotive alone.
    pub loco_body: Vec<Span>,
    /// From the antenna to the end that `position` faces.
    pub ahead: Metres,
    /// From the antenna to the end that `position` faces away from.
    pub behind: Metres,
    /// The track that it can take, as far as the rules look.
    pub road_ahead: Vec<Span>,
    /// The track that it may have run onto since it fell silent.
    pub growth: Vec<Span>,
    /// The run from a warning to a stand, the driver's reaction included.
    pub braking: Metres,
    /// As last reported; `None` if it never was.
    pub consist: Option<Consist>,
    /// Where the cars are for the present or last movement; `None` while that is unsure, and with
    /// cars at both ends.
    pub mode: Option<Mode>,
    /// Its lengths and brakes, as the rules take them.
    pub makeup: Makeup,
    /// Since a fix or the wheels last confirmed the position.
    pub age: Seconds,
    /// Whether its position is fresh, silent or lost.
    pub contact: Contact,
}

impl Engine {
    /// `None` until the train has been placed on the track.
    pub fn train_view(&self, loco: &LocoId) -> Option<TrainView> {
        self.view(self.train(loco)?)
    }

    /// Every train that has been placed on the track, in the order of their ids.
    pub fn train_views(&self) -> impl Iterator<Item = TrainView> {
        self.trains().filter_map(|train| self.view(train))
    }

    /// The train as the rules last saw it.
    pub fn presence(&self, loco: &LocoId) -> Option<&Presence> {
        self.traffic.get(&VehicleId::Loco(loco.clone()))
    }

    fn view(&self, train: &Train) -> Option<TrainView> {
        let (yard, now, locator) = (&*self.yard, self.state.now, train.locator());
        let estimate = locator.estimate(yard)?;
        let (best, others) = locator.candidates().split_first()?;
        let front = if estimate.position.heading() == best.position().heading() {
            End::A
        } else {
            End::B
        };
        let makeup = train.makeup(yard);
        let extents = train.extents(&makeup);
        let under = |extent: &dyn Fn(End) -> Metres| {
            let side = |end| {
                train
                    .lie(yard, self.switches(), best, end, extent(end))
                    .spans(yard, extent(end))
                    .map(|(_, span)| span)
                    .collect::<Vec<_>>()
            };
            End::BOTH.into_iter().flat_map(side).collect()
        };
        let noses = self
            .presence(train.loco())
            .map_or(&[][..], |presence| &presence.noses);
        let grown = noses.iter().filter(|_| train.contact(now) != Contact::Live);
        let growth = grown.flat_map(|nose| {
            nose.reach
                .spans(yard, nose.pushed + nose.advance + nose.error)
        });
        let ahead = noses
            .iter()
            .take(1)
            .flat_map(|nose| nose.reach.spans(yard, Metres::INFINITY));
        let is_at_one_end = train.formation().cars.iter().all(|car| !car.is_opposite);
        Some(TrainView {
            loco: train.loco().clone(),
            position: estimate.position,
            has_direction: estimate.has_direction,
            alternatives: others
                .iter()
                .map(|other| other.facing(yard, front))
                .collect(),
            error: estimate.error,
            speed: locator.speed(),
            is_moving: locator.is_moving(),
            body: under(&|end| extents[end].most),
            loco_body: under(&|_| makeup.extent(false)),
            ahead: extents[front].most,
            behind: extents[front.other()].most,
            road_ahead: ahead.map(|(_, span)| span).collect(),
            growth: growth.map(|(_, span)| span).collect(),
            braking: noses
                .iter()
                .map(|nose| nose.braking)
                .max()
                .unwrap_or_default(),
            consist: train.consist().copied(),
            mode: train.cars_end().filter(|_| is_at_one_end).map(|end| {
                if end == front {
                    Mode::Pushing
                } else {
                    Mode::Towing
                }
            }),
            makeup,
            age: train.age(now),
            contact: train.contact(now),
        })
    }
}
