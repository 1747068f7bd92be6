//! What lies ahead of a train that has no alert: the next switch, the limit and the next hazard.

use super::{Engine, TrainView};
use crate::locate::Train;
use crate::train::LocoId;
use crate::units::{Metres, Speed};
use crate::yard::{Heading, Leg, NodeId, Position, Reach, Span, Yard};

/// How far beyond the train's leading end it looks.
const SIGHT: Metres = Metres(300.0);
/// The legs of a switch are compared this far from it, where they have parted.
const LEGS_PART: Metres = Metres(30.0);

/// What a driver wants to know of the way ahead. Distances are from the train's leading end.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Outlook {
    /// The limit where the locomotive is.
    pub limit: Option<Speed>,
    /// The first switch that the train has yet to reach.
    pub switch: Option<SwitchAhead>,
    /// The nearest hazard, with its distance.
    pub hazard: Option<(Metres, Hazard)>,
    /// The run from a warning to a stand, the driver's reaction included; `None` while it stands.
    pub stopping_distance: Option<Metres>,
    /// Where the leading end would then stand, on each way that it may go.
    pub stops_at: Vec<Position>,
}

/// A switch on the way.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SwitchAhead {
    /// Which switch it is.
    pub node: NodeId,
    /// How far it is.
    pub distance: Metres,
    /// How it lies for this train.
    pub lie: SwitchLie,
}

/// How a switch lies, as its driver sees it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SwitchLie {
    /// It faces the train, and leads to the left.
    Left,
    /// It faces the train, and leads to the right.
    Right,
    /// It is set for this train, and has no left or right to tell.
    Set,
    /// It is set for another leg than the train's.
    Against,
    /// It does not report.
    Unknown,
}

/// Something ahead that a driver may have to slow down for.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Hazard {
    /// Another train.
    Train(LocoId),
    /// Parked cars, by name.
    Cars(String),
    /// A zone that a supervisor has closed.
    ClosedTrack,
    /// A buffer stop.
    EndOfTrack,
    /// A level crossing.
    Crossing,
    /// A lower speed limit.
    Limit(Speed),
}

impl Engine {
    /// Only the limit is known until the train has been seen to move.
    pub fn outlook(&self, own: &TrainView) -> Outlook {
        let (yard, restrictions) = (&*self.yard, &self.conditions().restrictions);
        let limit = restrictions.speed_limit(yard, own.position.zone());
        if !own.has_direction {
            return Outlook {
                limit,
                ..Outlook::default()
            };
        }
        let road = yard.reach(own.position, own.ahead + SIGHT.max(own.braking), |pass| {
            self.switches().allow(yard, pass.from, pass.to)
        });
        let stop = own.ahead + own.braking;
        let holds_stop = |leg: &&Leg| own.is_moving && leg.entry <= stop && stop < exit(yard, leg);
        let stops_at = road.legs.iter().filter(holds_stop);
        let hazard = self.nearest_hazard(own, &road, limit);
        Outlook {
            limit,
            switch: road
                .legs
                .iter()
                .find_map(|leg| self.switch_ending(leg, own.ahead)),
            hazard: hazard.filter(|(distance, _)| *distance <= SIGHT),
            stopping_distance: own.is_moving.then_some(own.braking),
            stops_at: stops_at
                .map(|leg| yard.position(leg.heading, stop - leg.entry))
                .collect(),
        }
    }

    fn switch_ending(&self, leg: &Leg, pushed: Metres) -> Option<SwitchAhead> {
        let (yard, arrival) = (&*self.yard, leg.heading);
        let (node, distance) = (yard.toward(arrival), exit(yard, leg) - pushed);
        if !yard[node].is_switch() || !(Metres::ZERO..=SIGHT).contains(&distance) {
            return None;
        }
        let lie = match self.switches().setting(yard, node) {
            None => SwitchLie::Unknown,
            Some(set) if !set.contains(&arrival.zone()) => SwitchLie::Against,
            Some(set) => {
                let leg = |is_set| {
                    yard.next(arrival)
                        .find(|it| set.contains(&it.zone()) == is_set)
                };
                let legs = leg(true).zip(leg(false));
                legs.and_then(|legs| side(yard, legs))
                    .unwrap_or(SwitchLie::Set)
            }
        };
        Some(SwitchAhead {
            node,
            distance,
            lie,
        })
    }

    /// Vehicles count on every way that the train may go. What is fixed counts only up to the first
    /// switch that may lie either way, or every spur would be told as an end of track.
    fn nearest_hazard(
        &self,
        own: &TrainView,
        road: &Reach,
        limit: Option<Speed>,
    ) -> Option<(Metres, Hazard)> {
        let (yard, conditions) = (&*self.yard, self.conditions());
        let mut nearest: Option<(Metres, Hazard)> = None;
        let mut offer = |run: Option<Metres>, hazard: Hazard| {
            let distance = run.map(|run| (run - own.ahead).max(Metres::ZERO));
            if let Some(distance) = distance.filter(|new| nearest.iter().all(|(old, _)| new < old))
            {
                nearest = Some((distance, hazard));
            }
        };
        let run_to = |body: &[Span]| {
            let on = |span: &Span| {
                let legs = road
                    .legs
                    .iter()
                    .filter(|leg| leg.heading.zone() == span.zone);
                legs.filter_map(|leg| leg.run_to(yard, *span)).min()
            };
            body.iter().filter_map(on).min()
        };
        for train in self.trains().filter(|train| *train.loco() != own.loco) {
            // Working out a whole train is dear, and few are near.
            let own_train = self.train(&own.loco);
            let apart = own_train.and_then(|own| own.distance_to(yard, train));
            if apart.is_some_and(|apart| apart < own.ahead + SIGHT * 2.0)
                && let Some(view) = self.train_view(train.loco())
            {
                offer(run_to(&view.body), Hazard::Train(view.loco));
            }
        }
        let formation = self.train(&own.loco).map(Train::formation);
        let is_own = |name: &str| formation.is_some_and(|it| it.stands_over(name));
        for (name, cars) in conditions.parked.iter().filter(|(name, _)| !is_own(name)) {
            offer(run_to(&cars.outline(yard)), Hazard::Cars(name.clone()));
        }
        for (index, leg) in road.legs.iter().enumerate() {
            let zone = leg.heading.zone();
            if conditions.restrictions.closed.contains(&zone) {
                offer(Some(leg.entry), Hazard::ClosedTrack);
            }
            let next_limit = conditions.restrictions.speed_limit(yard, zone);
            if let Some(lower) = next_limit.filter(|next| limit.is_none_or(|here| *next < here)) {
                offer(Some(leg.entry), Hazard::Limit(lower));
            }
            let roads = yard.file().crossings.iter().flat_map(|it| yard.roads(it));
            for place in roads.filter(|place| place.zone() == zone) {
                let run = road.to_place(yard, place).map(|(_, run)| run);
                offer(run.filter(|run| *run > own.ahead), Hazard::Crossing);
            }
            if yard.ends_at_buffer(leg.heading) {
                offer(Some(exit(yard, leg)), Hazard::EndOfTrack);
            }
            let ways_on = road
                .legs
                .iter()
                .filter(|it| it.previous == Some(index as u32));
            if ways_on.count() > 1 {
                break;
            }
        }
        nearest
    }
}

fn exit(yard: &Yard, leg: &Leg) -> Metres {
    leg.entry + yard.length(leg.heading)
}

/// `None` in a yard without shapes.
fn side(yard: &Yard, (taken, other): (Heading, Heading)) -> Option<SwitchLie> {
    let toe = yard.pose(yard.position(taken, Metres::ZERO))?.point;
    let along = |leg| Some(yard.pose(yard.position(leg, LEGS_PART))?.point - toe);
    let is_left = along(other)?.cross(along(taken)?) > 0.0;
    Some(if is_left {
        SwitchLie::Left
    } else {
        SwitchLie::Right
    })
}
