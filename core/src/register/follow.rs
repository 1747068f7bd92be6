//! What a train's movements show of its cars, with no word from its crew.

use super::Shunting;
use super::rows::COUPLING_SLACK;
use super::shunting::DRAWN_AWAY;
use crate::locate::{CarPlace, Contact, End, NearbyCar, Parked, Relation, Train};
use crate::units::{Metres, Seconds, Timestamp};
use crate::yard::Position;

/// Within this run, the straight line from a stand shows which way a train has gone.
const DIRECTION_HOLDS: Metres = Metres(100.0);
/// A car can be placed beside a train that is standing already.
const SEARCH_EVERY: Seconds = Seconds(2.0);

/// Where a train is, from a place where it stood.
#[derive(Clone, Copy, PartialEq)]
enum Moved {
    No,
    /// Further the way that it faced, past what it stood against.
    Onward,
    /// Any other way.
    Away,
}

impl Shunting<'_> {
    /// Whether [`Self::follow`] has anything to do.
    pub fn is_to_be_followed(train: &Train, now: Timestamp) -> bool {
        let formation = train.formation();
        !formation.nearby.is_empty()
            || formation.cars.iter().any(|car| car.keyed_at.is_some())
            || is_search_due(train, now)
    }

    /// After news of the train's position.
    pub fn follow(&mut self) {
        for index in 0..self.cars().len() {
            let keyed_at = self.cars()[index].keyed_at;
            if keyed_at.is_some_and(|stand| self.has_run_from(stand, Metres::ZERO)) {
                self.formation().cars[index].keyed_at = None;
            }
        }
        // After a silence, the position takes some fixes to come to where the train has gone.
        if (self.train).was_badly_placed(self.yard, self.now - Contact::SILENT_AFTER, self.now) {
            // This only adds a place for a car, and the train may be about to leave.
            if self.train.is_well_placed(self.yard, self.now) && self.train.locator().is_standing()
            {
                self.note_delivery();
            }
            return;
        }
        for nearby in self.train.formation().nearby.clone() {
            self.follow_nearby(&nearby);
        }
        if is_search_due(self.train, self.now) {
            if self
                .train
                .formation_mut()
                .searched
                .replace(self.now)
                .is_none()
            {
                self.park_cars_that_may_be_here();
            }
            self.note_delivery();
            self.note_touched();
        }
    }

    fn follow_nearby(&mut self, nearby: &NearbyCar) {
        use Relation::*;
        let id = &nearby.id;
        if self.parked.get(id).is_none() {
            return self.end_relation(id);
        }
        let is_returning = || nearby.end.is_some() && self.train.locator().leading() == nearby.end;
        let has_come_to_it = || self.moved(nearby, nearby.further) == Moved::Onward;
        match (nearby.relation, self.moved(nearby, Metres::ZERO)) {
            (MaybePushed, _) if !nearby.is_surely_reached() && has_come_to_it() => {
                self.relate(NearbyCar {
                    further: Metres::ZERO,
                    ..nearby.clone()
                });
            }
            (_, Moved::No) | (MaybeLeft | MaybePushed, _) | (MaybeCoupled, Moved::Away) => {}
            (Touching | MaybeCoupled, Moved::Onward) => {
                self.set_relation(id, MaybePushed);
                // It may be passing the car on the next track.
                if self.train.locator().likely_candidates(self.yard).len() > 1 {
                    self.doubt_place(id, Metres::ZERO);
                }
            }
            (Touching, Moved::Away) => self.doubt_coupling(id),
            (Declined | Left, Moved::Onward) => self.end_relation(id),
            (Declined | Left, Moved::Away) => {
                if is_returning() || self.has_run_from(nearby.stand, COUPLING_SLACK * 3.0) {
                    self.end_relation(id);
                }
            }
            (LeftAtEitherEnd, _) => {
                self.settle_end(nearby);
                self.relate(NearbyCar {
                    relation: Left,
                    end: None,
                    ..nearby.clone()
                });
            }
            (DueToLeave, _) if nearby.end.is_none() => {
                self.settle_end(nearby);
                self.set_relation(id, MaybeLeft);
            }
            (DueToLeave, Moved::Away) => self.set_relation(id, MaybeLeft),
            (Coupled, _) | (DueToLeave, Moved::Onward) => {
                self.set_parked(id, None);
                self.end_relation(id);
            }
        }
    }

    /// A train cannot have more such cars than the yard allows, so the oldest doubt gives way.
    fn doubt_coupling(&mut self, id: &str) {
        self.set_relation(id, Relation::MaybeCoupled);
        let nearby = self.train.formation().nearby.iter();
        let mut doubts = nearby.filter(|it| it.relation.may_be_taken()).rev();
        let most = 2 * self.yard.file().fleet.max_cars as usize;
        if let Some(oldest) = doubts.nth(most).map(|it| it.id.clone()) {
            self.end_relation(&oldest);
        }
    }

    /// Whether it is surely more than `beyond` past [`DRAWN_AWAY`] from `stand`.
    fn has_run_from(&self, stand: Position, beyond: Metres) -> bool {
        let best = self.train.locator().candidates().first();
        best.is_some_and(|best| {
            let poses = self.yard.pose(best.position()).zip(self.yard.pose(stand));
            poses.is_none_or(|(here, there)| {
                Metres(here.point.distance_to(there.point)) > DRAWN_AWAY + beyond + best.error()
            })
        })
    }

    /// To count as onward, it must be `beyond` past the car.
    fn moved(&self, nearby: &NearbyCar, beyond: Metres) -> Moved {
        if !self.has_run_from(nearby.stand, Metres::ZERO) {
            return Moved::No;
        }
        let onward = self.yard.reach(nearby.stand, DIRECTION_HOLDS, |_| true);
        let likely = self.train.locator().likely_candidates(self.yard).iter();
        let runs = likely
            .filter_map(|it| Some((onward.to_place(self.yard, it.position())?.1, it.error())));
        let near = runs.filter(|(run, _)| (DRAWN_AWAY..DIRECTION_HOLDS).contains(run));
        match near.map(|(run, error)| run - error).max() {
            None => Moved::Away,
            Some(run) if run > DRAWN_AWAY + nearby.gap + beyond => Moved::Onward,
            Some(_) => Moved::No,
        }
    }

    /// The train has run over the places on one side of its stand, so the car is on the other.
    fn settle_end(&mut self, nearby: &NearbyCar) {
        let yard = self.yard;
        let best = self.train.locator().candidates().first();
        let poses = (best.and_then(|best| yard.pose(best.position()))).zip(yard.pose(nearby.stand));
        let (Some((here, stand)), Some(parked)) = (poses, self.parked.get(&nearby.id)) else {
            return;
        };
        let run = here.point - stand.point;
        let is_behind = |place: &Position| {
            let pose = yard.pose(*place);
            pose.is_none_or(|pose| (pose.point - stand.point).dot(run) < 0.0)
        };
        let is_seen = Metres(run.length()) < DIRECTION_HOLDS;
        let settled = parked.only(yard, &is_behind).filter(|_| is_seen);
        let entry = settled.unwrap_or_else(|| {
            let mut unsure = parked.clone();
            unsure.is_place_unsure = true;
            unsure
        });
        self.set_parked(&nearby.id, Some(entry));
    }

    /// A car that the train has pushed is now in front of it. One that it may have may be left
    /// where the job says.
    fn park_cars_that_may_be_here(&mut self) {
        let makeup = self.train.makeup(self.yard);
        let mut reached = End::BOTH.map(|end| self.train.reported_extent(&makeup, end).most);
        let mut is_sure = self.train.stands(self.yard).len() == 1;
        for nearby in self.train.formation().nearby.clone() {
            let Some(old) =
                (self.parked.get(&nearby.id)).filter(|_| nearby.relation.may_be_taken())
            else {
                continue;
            };
            let reached = &mut reached[nearby.end.unwrap_or(End::A) as usize];
            let near = std::mem::replace(reached, *reached + nearby.length);
            let place = CarPlace {
                end: nearby.end,
                near,
                far: *reached,
            };
            let (Some(entry), Some(stand)) =
                (self.entry_for(&old.details, place), self.stand(nearby.end))
            else {
                continue;
            };
            let is_pushed = nearby.relation == Relation::MaybePushed;
            // A car that is not where its entry is has pushed none of those behind it.
            is_sure &= !old.is_place_unsure;
            if is_pushed && is_sure && nearby.end.is_some() && nearby.is_surely_reached() {
                self.set_parked(&nearby.id, Some(entry));
            } else if is_pushed || self.is_at_delivery(&entry) {
                self.set_parked(&nearby.id, Some(entry.or(old)));
            } else {
                continue;
            }
            self.relate(NearbyCar {
                relation: Relation::MaybeCoupled,
                stand,
                gap: Metres::ZERO,
                ..nearby
            });
        }
    }

    fn is_at_delivery(&self, entry: &Parked) -> bool {
        let delivery = self.train.formation().delivery.as_ref();
        delivery.is_some_and(|it| entry.body.iter().any(|part| part.span.zone == it.zone))
    }

    /// Parks the job's torpedo, and the cars beyond it, in case the crew leaves them with no word.
    fn note_delivery(&mut self) {
        let Some(delivery) = &self.train.formation().delivery else {
            return;
        };
        let is_delivered =
            (self.parked.get(&delivery.torpedo)).is_some_and(|it| self.is_at_delivery(it));
        // The crew may have taken another car than the job names.
        let outermost = self.cars().len().checked_sub(1).filter(|_| !is_delivered);
        let Some(first) = self.index_of(&delivery.torpedo).or(outermost) else {
            return;
        };
        let (places, cars) = (self.train.car_places(self.yard), self.cars().to_vec());
        let mut is_due = false;
        for (car, place) in cars.iter().zip(places).skip(first) {
            let entry = self.entry_for(&car.details, place);
            let Some(entry) = entry.filter(|_| car.is_opposite == cars[first].is_opposite) else {
                continue;
            };
            is_due |= self.is_at_delivery(&entry);
            match self.train.formation().relation(&car.id) {
                _ if !is_due => return,
                None if car.keyed_at.is_none() && (car.came_from.is_some() || self.has_room()) => {
                    self.set_parked(&car.id, Some(entry));
                    self.relate_own(car, place.end, Relation::DueToLeave);
                }
                Some(Relation::MaybeLeft) => self.park_here_too(&car.id, place),
                _ => {}
            }
        }
    }

    /// A car that may have been left at an earlier stand may as well be left at this one.
    pub(super) fn park_here_too(&mut self, id: &str, place: CarPlace) {
        let formation = self.train.formation();
        if let (Some(nearby), Some(car)) = (formation.nearby_car(id), formation.car(id).cloned())
            && nearby.relation == Relation::MaybeLeft
            && !self.stood_at(nearby.stand)
            && let Some((entry, old)) = self.entry_for(&car.details, place).zip(self.parked.get(id))
        {
            self.set_parked(id, Some(entry.or(old)));
            self.relate_own(&car, place.end, Relation::MaybeLeft);
        }
    }
}

fn is_search_due(train: &Train, now: Timestamp) -> bool {
    let searched = train.formation().searched;
    train.locator().is_standing() && searched.is_none_or(|at| now - at >= SEARCH_EVERY)
}
