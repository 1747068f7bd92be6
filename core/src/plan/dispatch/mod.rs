//! Carries a plan out: clears moves to set off, follows them by telemetry, and says when to plan
//! again. It only reads positions, and so can neither raise a warning nor hold one back.

pub mod api;
mod board;
mod card;
mod migration;
mod replan;
mod saved;
mod traffic;

use std::collections::BTreeSet;
use std::sync::Arc;

pub use self::board::{Board, BoardMove, Heat, LocoStatus};
pub use self::card::{Card, Errand, Leg, Reason, Wait};
pub use self::migration::Renames;
pub use self::replan::{Cause, REPLAN_SEARCH, Replan};
pub use self::saved::Saved;
use self::traffic::{Bar, MoveId, Passage, PassageTable};
use super::orders::{Charge, Tap, Unmet};
use super::problem::{Problem, Schedule, Solution};
use super::site::Site;
use super::situation::{Service, Situation, Stage};
use super::torpedoes::{PlannedTorpedo, standing};
use super::track::{Atlas, Resource, TOLERANCE};
use crate::language::messages::unmet;
use crate::train::LocoId;
use crate::units::{Metres, Seconds, Timestamp};
use crate::yard::{Position, ZoneId};

/// A train that stands this near the end of a run, or past it, has finished that run.
const NEAR_ENOUGH: Metres = Metres(10.0);

/// Where telemetry has a locomotive.
#[derive(Debug, Clone)]
pub struct LocoPosition {
    /// The likeliest first.
    pub candidates: Vec<Position>,
    /// How far along the track it may be from the likeliest candidate.
    pub error: Metres,
    /// A run counts as finished only once this is false.
    pub is_moving: bool,
}

/// A plan in force, and how far each locomotive has got with it.
#[derive(Debug, Clone)]
pub struct Dispatch {
    site: Arc<Site>,
    /// Of the yard with every track open, kept for the routes that it has worked out.
    atlas: Arc<Atlas>,
    start: Timestamp,
    /// As of the moves that have ended.
    situation: Situation,
    schedule: Schedule,
    traffic: PassageTable,
    /// With the times at which they really set off and arrived.
    past: Vec<Passage>,
    /// When each locomotive was last seen where the plan has it.
    seen: Vec<Option<Seconds>>,
    planning: replan::Planning,
    edition: u64,
}

impl Dispatch {
    /// Releases a plan, whose time 0 is `start`.
    pub fn new(problem: &Problem, solution: Solution, start: Timestamp) -> Self {
        let mut traffic = PassageTable::default();
        traffic.replace(&[], solution.moves);
        let (site, open) = (problem.atlas.site.clone(), BTreeSet::new());
        let atlas = if problem.situation.closed.is_empty() {
            problem.atlas.clone()
        } else {
            Atlas::new(site.clone(), &open, &open).into()
        };
        Self {
            site,
            atlas,
            start,
            situation: problem.situation.clone(),
            schedule: solution.schedule,
            traffic,
            past: Vec::new(),
            seen: vec![None; problem.situation.locos.len()],
            planning: replan::Planning::default(),
            edition: 0,
        }
    }

    /// Why the last replan failed, and so left the plan before it in force.
    pub fn trouble(&self) -> Option<&Unmet> {
        self.planning.trouble.as_ref()
    }

    /// The torpedoes that no move under way is hauling.
    pub fn torpedoes(&self) -> Vec<PlannedTorpedo> {
        let running = (self.traffic.passages.values()).filter(|it| it.progress.is_some());
        let hauled = Vec::from_iter(running.filter_map(|it| Some(it.it.job.as_ref()?.torpedo)));
        standing(&self.site, &self.situation, |torpedo| {
            hauled.contains(&torpedo)
        })
    }

    /// The zone of the plant, siding or refuge with that id.
    pub fn zone_of(&self, place: &str) -> Option<ZoneId> {
        let place = self.site.places.iter().find(|it| it.id == place)?;
        Some(place.inward.zone())
    }

    /// Whether every torpedo has been emptied and put away.
    pub fn is_finished(&self) -> bool {
        self.situation
            .loads
            .iter()
            .all(|load| load.stage == Stage::Done)
    }

    /// Lets time pass: takes in where `sight` has each locomotive, and clears whoever may set off.
    pub fn tick(&mut self, now: Timestamp, sight: impl Fn(&LocoId) -> Option<LocoPosition>) {
        self.situation.now = self.situation.now.max(now - self.start);
        for loco in 0..self.site.locos.len() {
            if let Some(located) = sight(&self.site.locos[loco]) {
                self.follow(loco, &located);
            }
            let next = self.traffic.of_loco(loco).next();
            let Some((id, _)) = next.filter(|(_, passage)| passage.progress.is_none()) else {
                continue;
            };
            if self.reason_to_stay(id).is_none() {
                self.edition += 1;
                self.traffic.advance(id, Metres::ZERO);
                if let Some(passage) = self.traffic.passages.get_mut(&id) {
                    passage.it.departs = self.situation.now;
                }
            }
        }
    }

    /// Replaces the set of closed zones. A change calls for a new plan.
    pub fn set_closed(&mut self, closed: &BTreeSet<ZoneId>) {
        if self.situation.closed != *closed {
            self.situation.closed.clone_from(closed);
            self.ask(Cause::Track);
        }
    }

    /// A change calls for a new plan. Fails if the orders do not name the locomotive.
    pub fn set_service(&mut self, loco: &LocoId, service: Service) -> Result<(), Unmet> {
        let loco = self.index(loco)?;
        if std::mem::replace(&mut self.situation.locos[loco].service, service) != service {
            self.ask(Cause::Locomotive);
        }
        Ok(())
    }

    /// The tap's time counts from the start of the plan, like the others.
    pub fn add_tap(&mut self, tap: &Tap, charge: &Charge) -> Result<(), Unmet> {
        self.situation.add(&self.site, tap, charge)?;
        self.ask(Cause::Tap);
        Ok(())
    }

    /// For where telemetry cannot tell: the locomotive is at the end of its move, or else at the
    /// start of its first.
    pub fn confirm_arrival(&mut self, loco: &LocoId) -> Result<(), Unmet> {
        let loco = self.index(loco)?;
        self.seen[loco] = Some(self.situation.now);
        if let Some((id, _)) = self.running(loco) {
            self.edition += 1;
            self.advance(id, Metres::INFINITY);
        }
        Ok(())
    }

    fn index(&self, loco: &LocoId) -> Result<usize, Unmet> {
        let index = self.site.locos.iter().position(|known| known == loco);
        index.ok_or_else(|| Unmet::new(format!("loco {loco}"), unmet::UNKNOWN_LOCO))
    }

    pub(crate) fn running(&self, loco: usize) -> Option<(MoveId, Metres)> {
        let (id, passage) = self.traffic.of_loco(loco).next()?;
        Some((id, passage.progress?))
    }

    fn reason_to_stay(&self, id: MoveId) -> Option<Reason> {
        let it = &self.traffic.passages[&id].it;
        let (now, standing) = (self.situation.now, self.situation.locos[it.loco]);
        let mut ready = standing.free;
        if let Some(job) = it.job {
            let held = &self.situation.loads[job.ends.unwrap_or(job.load)];
            if let Stage::At { ready: treated, .. } = held.stage {
                ready = ready.max(treated);
            }
            ready += self.site.running.couple_s;
        }
        if standing.service == Service::Failed {
            return Some(Reason::Failure);
        } else if self.seen[it.loco].is_none() {
            return Some(Reason::Position);
        } else if now < ready.max(it.departs) || self.planning.is_under_way() {
            return Some(Reason::Time);
        }
        // So that a running move never depends on one that a new plan may drop.
        let destination = Resource::zone(self.site.places[it.route.to.place].inward.zone());
        let mut there = self.traffic.ahead_of(id, destination);
        let in_the_way = there
            .find(|other| other.progress.is_none())
            .map(|other| Bar::Loco(other.it.loco));
        let limit = self.traffic.limit(id, &self.situation.closed);
        let at_the_mouth = limit
            .filter(|(limit, _)| *limit < NEAR_ENOUGH * 2.0)
            .map(|(_, bar)| bar);
        Some(self.reason(in_the_way.or(at_the_mouth)?))
    }

    fn follow(&mut self, loco: usize, located: &LocoPosition) {
        let now = self.situation.now;
        let Some((id, progress)) = self.running(loco) else {
            let zone = self.site.places[self.situation.locos[loco].stand.place]
                .inward
                .zone();
            if located
                .candidates
                .iter()
                .any(|position| position.zone() == zone)
            {
                self.seen[loco] = Some(now);
            }
            return;
        };
        let (yard, route) = (&self.site.yard, &self.traffic.passages[&id].it.route);
        // Tracks lie side by side, so a position far along the route may well be a wrong one.
        let unseen = now - self.seen[loco].unwrap_or(now);
        let furthest = progress + self.site.top_speed() * unseen * 1.5 + TOLERANCE * 6.0;
        let runs = route.runs.iter().skip_while(|run| run.end <= progress);
        let mut readings = runs.enumerate().flat_map(|(later, run)| {
            let trusted = located
                .candidates
                .iter()
                .filter(move |it| later == 0 || !yard[it.zone()].covered);
            trusted.filter_map(move |position| Some((run, run.odometer_of(yard, *position)?)))
        });
        let Some((run, reading)) = readings.find(|(_, reading)| *reading <= furthest) else {
            return;
        };
        let doubt = located.error.min(TOLERANCE);
        let may_finish = self
            .traffic
            .limit(id, &self.situation.closed)
            .is_none_or(|(limit, _)| limit >= run.end);
        let has_finished =
            may_finish && !located.is_moving && reading + doubt + NEAR_ENOUGH >= run.end;
        let odometer = if has_finished {
            run.end
        } else {
            (reading - doubt).min(run.end - Metres(1.0))
        };
        let has_turned = (route.runs.iter()).any(|run| progress < run.end && run.end <= odometer);
        self.edition += u64::from(has_turned);
        self.seen[loco] = Some(now);
        self.advance(id, odometer);
    }

    fn advance(&mut self, id: MoveId, odometer: Metres) {
        if let Some(passage) = self.traffic.advance(id, odometer) {
            let (it, now) = (&passage.it, self.situation.now);
            self.situation
                .arrive(&self.site, it.loco, it.route.to, it.job.as_ref(), now);
            self.past.push(Passage {
                due: now,
                ..passage
            });
        }
    }

    /// How far behind the plan in force the locomotive's present or next move is.
    fn lateness(&self, loco: usize) -> Seconds {
        let Some((_, passage)) = self.traffic.of_loco(loco).next() else {
            return Seconds::ZERO;
        };
        let left = passage.it.route.duration
            - passage
                .it
                .route
                .time_at(passage.progress.unwrap_or_default());
        (self.situation.now + left - passage.due).max(Seconds::ZERO)
    }
}
