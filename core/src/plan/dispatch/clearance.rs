//! When a move may set off.

use super::card::{Hold, Reason};
use super::traffic::{Bar, MoveId, Passage};
use super::{Dispatch, NEAR_ENOUGH};
use crate::plan::track::Resource;
use crate::units::{Metres, Seconds};

impl Dispatch {
    /// Clears the locomotive's next move, and those that are joined to it, if nothing holds them.
    pub(super) fn clear_if_due(&mut self, loco: usize) {
        let next = self.traffic.of_loco(loco).next();
        let next = next.filter(|(_, passage)| passage.progress.is_none());
        if let Some((id, _)) = next.filter(|(id, _)| self.reason_to_stay(*id).is_none()) {
            self.clear(id);
        }
    }

    pub(super) fn clear(&mut self, first: MoveId) {
        self.edition += 1;
        let delay = self.situation.now - self.traffic.passages[&first].it.departs;
        for id in Vec::from_iter(self.traffic.joined(first).map(|(id, _)| id)) {
            self.traffic.advance(id, Metres::ZERO);
            if let Some(passage) = self.traffic.passages.get_mut(&id) {
                passage.it.departs += delay;
            }
        }
    }

    /// When the locomotive and the torpedoes of a move that has not been cleared should be ready.
    pub(super) fn ready_time(&self, id: MoveId) -> Seconds {
        let it = &self.traffic.passages[&id].it;
        let jobs = self
            .traffic
            .joined(id)
            .flat_map(|(_, passage)| passage.it.cargo.picked());
        let ready = jobs
            .map(|job| self.situation.torpedoes[job.torpedo].ready)
            .max();
        let free = self.situation.locos[it.loco].free;
        ready.map_or(free, |ready| ready.max(free) + self.site.running.couple_s)
    }

    /// Whether a plant has yet to release a torpedo of this move, or of one that is joined to it.
    pub(super) fn awaits_release(&self, id: MoveId) -> bool {
        let mut jobs = self
            .traffic
            .joined(id)
            .flat_map(|(_, passage)| passage.it.cargo.picked());
        jobs.any(|job| self.is_held_by_plant(job.torpedo, job.from.place))
    }

    pub(super) fn reason_to_stay(&self, id: MoveId) -> Option<(Reason, Option<Hold>)> {
        let (it, now) = (&self.traffic.passages[&id].it, self.situation.now);
        let plainly = |reason| Some((reason, None));
        if self.is_immobile(it.loco) {
            return plainly(Reason::Failure);
        } else if self.drivers[it.loco].seen.is_none() {
            return plainly(Reason::Position);
        } else if self.awaits_release(id) {
            return Some((Reason::Time, Some(Hold::Release)));
        }
        let held = it.cargo.picked().iter().map(|job| job.held_until).max();
        if now < self.ready_time(id).max(held.unwrap_or_default())
            || self.planning.holds_departures()
        {
            return plainly(Reason::Time);
        }
        // So that a running move never depends on one that a new plan may drop.
        let in_the_way = self
            .traffic
            .joined(id)
            .find_map(|(own, Passage { it, .. })| {
                let mut there = self
                    .traffic
                    .ahead_of(own, Resource::zone(self.site.zone(it.route.to?.place)));
                there.find(|other| other.progress.is_none() && other.it.loco != it.loco)
            });
        let limit = self.traffic.limit(id, &self.situation.closed);
        let bar = match (in_the_way, limit) {
            (Some(other), _) => Bar::Loco(other.it.loco),
            (None, Some((_, bar @ Bar::Closure(_)))) => bar,
            // It may leave early only if it can run right through.
            (None, Some(_)) if now < it.departs => return plainly(Reason::Time),
            (None, limit) => limit.filter(|(limit, _)| *limit < NEAR_ENOUGH * 2.0)?.1,
        };
        plainly(self.reason(bar))
    }

    pub(super) fn reason(&self, bar: Bar) -> Reason {
        match bar {
            Bar::Loco(other) => Reason::Loco(self.site.locos[other].clone()),
            Bar::Closure(zone) => Reason::Closure(self.site.yard[zone].id.clone()),
        }
    }
}
