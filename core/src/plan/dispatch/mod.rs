//! Carries a plan out for as long as the works runs: takes in new orders, clears moves to set off,
//! follows them by telemetry, and says when to plan again. It only reads positions, and so can
//! neither raise a warning nor hold one back.

mod amend;
mod answers;
pub mod api;
mod board;
mod card;
mod clearance;
mod follow;
mod forecast;
mod halts;
mod history;
mod migration;
mod plants;
mod programme;
mod register;
mod released;
mod replan;
mod saved;
mod traffic;
mod what_if;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

pub use self::amend::{Change, ChargeOrder, OutageOrder, TapOrder};
pub use self::answers::Answer;
pub use self::board::{Board, BoardMove, Heat, LocoStatus};
pub use self::card::{Card, Errand, Hold, Leg, Reason, Wait};
pub use self::follow::LocoPosition;
use self::history::History;
pub use self::migration::Renames;
use self::plants::PlantLink;
pub use self::programme::{Arrival, ChargeStatus, PlantStatus, Programme, Progress, TapStatus};
pub use self::replan::{Cause, REPLAN_SEARCH, Replan};
pub use self::saved::Saved;
use self::traffic::{MoveId, PassageTable};
pub use self::what_if::{Comparison, Prospect, Trial, WhatIf};
use super::problem::{Problem, Schedule, Solution};
use super::site::Site;
use super::situation::{Service, Situation};
use super::torpedoes::{PlannedTorpedo, standing};
use super::track::Atlas;
use super::unmet::{Shortfall, Unmet};
use crate::language::messages::unmet;
use crate::train::LocoId;
use crate::units::{Metres, Seconds, Timestamp};
use crate::yard::ZoneId;

/// A train that stands this near the end of a run, or past it, has finished that run.
const NEAR_ENOUGH: Metres = Metres(10.0);

/// A plan in force, and how far each locomotive has got with it.
#[derive(Debug, Clone)]
pub struct Dispatch {
    site: Arc<Site>,
    /// That of the last plan, kept for the routes that it has worked out.
    atlas: Arc<Atlas>,
    start: Timestamp,
    /// As of the moves that have ended.
    situation: Situation,
    schedule: Schedule,
    shortfalls: Vec<Shortfall>,
    traffic: PassageTable,
    history: History,
    /// For each locomotive.
    drivers: Vec<Driver>,
    /// For each place.
    plants: Vec<PlantLink>,
    /// Since when the register has had each of these torpedoes elsewhere than the plan has.
    misplaced: BTreeMap<String, Seconds>,
    /// The plan's torpedoes that are in service and parked outside every place.
    strays: Vec<String>,
    /// The torpedoes that the register has been seen to have.
    registered: BTreeSet<usize>,
    planning: replan::Planning,
    edition: u64,
}

/// What is known of one locomotive besides its place.
#[derive(Debug, Clone, Copy, Default)]
struct Driver {
    /// When it was last seen where the plan has it.
    seen: Option<Seconds>,
    /// Since when it has been seen to stand somewhere else.
    astray: Option<Seconds>,
    /// Its driver has said that a job cannot be done. It stands until that is taken back.
    has_declined: bool,
}

impl Dispatch {
    /// Releases a plan, whose time 0 is `start`.
    pub fn new(problem: &Problem, solution: Solution, start: Timestamp) -> Self {
        let (situation, schedule) = (problem.found.clone(), solution.schedule.clone());
        let mut dispatch = Self::with_no_moves(problem.atlas.clone(), start, situation, schedule);
        dispatch.take_up(&[], solution);
        dispatch
    }

    fn with_no_moves(
        atlas: Arc<Atlas>,
        start: Timestamp,
        situation: Situation,
        schedule: Schedule,
    ) -> Self {
        let site = atlas.site.clone();
        Self {
            history: History::new(&site),
            drivers: vec![Driver::default(); site.locos.len()],
            plants: vec![PlantLink::default(); site.places.len()],
            site,
            atlas,
            start,
            situation,
            schedule,
            shortfalls: Vec::new(),
            traffic: PassageTable::default(),
            misplaced: BTreeMap::new(),
            strays: Vec::new(),
            registered: BTreeSet::new(),
            planning: replan::Planning::default(),
            edition: 0,
        }
    }

    /// Why the last replan failed, and so left the plan before it in force.
    pub fn trouble(&self) -> Option<&Unmet> {
        self.planning.trouble.as_ref()
    }

    /// What the plan in force leaves undone.
    pub fn shortfalls(&self) -> &[Shortfall] {
        &self.shortfalls
    }

    /// The torpedoes that no move under way is hauling.
    pub fn torpedoes(&self) -> Vec<PlannedTorpedo> {
        let hauled = self.traffic.hauled();
        standing(&self.site, &self.situation, |it| hauled.contains(&it))
    }

    /// The zone of the plant, siding or refuge with that id.
    pub fn zone_of(&self, place: &str) -> Option<ZoneId> {
        Some(self.site.zone(self.site.named(place)?))
    }

    /// Whether every torpedo has been emptied and put away, until further taps are ordered.
    pub fn is_finished(&self) -> bool {
        self.situation.loads.values().all(|load| load.is_done) && self.traffic.passages.is_empty()
    }

    /// Lets time pass: takes in where `sight` has each locomotive, and clears whoever may set off.
    pub fn tick(&mut self, now: Timestamp, sight: impl Fn(&LocoId) -> Option<LocoPosition>) {
        self.situation.now = self.situation.now.max(now - self.start);
        self.follow_treatments();
        self.forget_the_past();
        for loco in 0..self.site.locos.len() {
            if let Some(located) = sight(&self.site.locos[loco]) {
                self.follow(loco, &located);
            }
            self.strand_if_unseen(loco);
            self.clear_if_due(loco);
        }
    }

    /// Replaces the set of closed zones. A change calls for a new plan, and stops every move under
    /// way that has yet to enter one.
    pub fn set_closed(&mut self, closed: &BTreeSet<ZoneId>) {
        if self.situation.closed != *closed {
            self.situation.closed.clone_from(closed);
            self.halt_short_of(closed);
            self.ask(Cause::Track);
        }
    }

    /// A change calls for a new plan. Fails if the orders do not name the locomotive.
    pub fn set_service(&mut self, loco: &LocoId, service: Service) -> Result<(), Unmet> {
        let loco = self.index(loco)?;
        let had_declined = std::mem::take(&mut self.drivers[loco].has_declined);
        if std::mem::replace(&mut self.situation.locos[loco].service, service) == service
            && !had_declined
        {
            return Ok(());
        }
        match service {
            Service::Working => {}
            Service::Withdrawn => self.halt_unless_gone(loco),
            Service::Failed => self.halt(loco),
        }
        self.ask(Cause::Locomotive);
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

    /// Whether it may not move at all.
    fn is_immobile(&self, loco: usize) -> bool {
        self.situation.locos[loco].service == Service::Failed || self.drivers[loco].has_declined
    }
}
