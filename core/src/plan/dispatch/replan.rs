//! Planning what is left again. Running moves are kept, and drivers keep the jobs that they were
//! told of unless a change clearly pays.

use std::collections::BTreeSet;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Dispatch;
use super::card::ERRANDS_TOLD;
use super::forecast::Forecast;
use super::traffic::{Bar, PassageTable, Turn};
use crate::plan::jobs::{Job, Promise, Promises};
use crate::plan::lane::Drive;
use crate::plan::orders::Orders;
use crate::plan::problem::{Problem, Schedule, Solution};
use crate::plan::search::Method;
use crate::plan::situation::{Service, Situation};
use crate::plan::track::{Atlas, Reservations, Resource};
use crate::plan::unmet::Unmet;
use crate::units::{Metres, Seconds};

/// How long a replan may search. It leaves room within 2 s to route, check and store the result.
pub const REPLAN_SEARCH: Seconds = Seconds(0.7);
/// A move this far behind calls for a new plan. Less is absorbed by keeping each track's order.
const LATE: Seconds = Seconds(180.0);
/// So does one this far behind that has not set off, and keeps a running train waiting.
const LATE_AND_IN_THE_WAY: Seconds = Seconds(45.0);
/// A plan that leaves something undone, or counts on an outage with no known end, is made again
/// this often.
const RETRY: Seconds = Seconds(15.0 * 60.0);

/// What called for a new plan.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(
    feature = "schema",
    derive(schemars::JsonSchema),
    schemars(rename = "ReplanCause")
)]
#[serde(rename_all = "snake_case")]
pub enum Cause {
    /// A move fell behind.
    Late,
    /// A locomotive went out of service or came back.
    Locomotive,
    /// A zone was closed or opened.
    Track,
    /// A tap was added.
    Tap,
    /// A tap was changed or cancelled, or a charge was.
    Orders,
    /// An outage was announced or ended.
    Outage,
    /// A treatment ended much sooner or later than expected.
    Plant,
    /// A torpedo was moved by hand, or went out of service or came back.
    Torpedo,
    /// A train stopped where its move did not end.
    Stopped,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Planning {
    wanted: Option<Cause>,
    /// Whether the next plan is to be searched as a whole.
    #[serde(default)]
    is_thorough: bool,
    #[serde(skip)]
    under_way: Option<(Cause, Forecast)>,
    last_at: Seconds,
    /// How many plans have replaced the first, and why the last one did.
    pub revision: u32,
    pub cause: Option<Cause>,
    pub trouble: Option<Unmet>,
}

impl Planning {
    /// As it would be if the replan that is under way had to start again.
    pub fn interrupted(&self) -> Self {
        let mut planning = self.clone();
        planning.outdate();
        planning.under_way = None;
        planning
    }

    /// Has any replan that is under way followed by another, since the works has changed meanwhile.
    pub fn outdate(&mut self) {
        self.wanted = self
            .wanted
            .or(self.under_way.as_ref().map(|(cause, _)| *cause));
    }

    pub fn holds_departures(&self) -> bool {
        self.under_way.is_some() || self.wanted.is_some()
    }
}

/// The slow part of a replan, which needs nothing more from the [`Dispatch`].
#[derive(Debug, Clone)]
pub struct Replan {
    atlas: Arc<Atlas>,
    pub(super) situation: Situation,
    traffic: PassageTable,
    schedule: Schedule,
    forecast: Forecast,
    is_thorough: bool,
}

impl Dispatch {
    pub(super) fn ask(&mut self, cause: Cause) {
        self.planning.wanted = Some(cause);
        self.planning.is_thorough |=
            matches!(cause, Cause::Tap | Cause::Outage | Cause::Locomotive);
        self.edition += 1;
    }

    /// Starts a replan if one is called for. Nobody sets off until [`Dispatch::adopt`] is called.
    pub fn replan(&mut self) -> Option<Replan> {
        self.planning.under_way.is_none().then_some(())?;
        let cause = self
            .planning
            .wanted
            .take()
            .or_else(|| self.is_behind().then_some(Cause::Late))?;
        let replan = self.what_is_left();
        self.planning.is_thorough = false;
        self.planning.under_way = Some((cause, replan.forecast.clone()));
        Some(replan)
    }

    pub(super) fn what_is_left(&self) -> Replan {
        let mut situation = self.situation.clone();
        for (loco, _) in situation
            .locos
            .iter_mut()
            .zip(&self.drivers)
            .filter(|(_, it)| it.has_declined)
        {
            // Nobody fetches its torpedoes until a supervisor has said that it has failed.
            (loco.service, loco.free) = (Service::Failed, situation.now + RETRY);
        }
        Replan {
            atlas: self.atlas.clone(),
            situation,
            traffic: self.traffic.clone(),
            schedule: self.schedule.clone(),
            forecast: self.forecast(),
            is_thorough: self.planning.is_thorough,
        }
    }

    fn is_behind(&self) -> bool {
        let age = self.situation.now - self.planning.last_at;
        let is_provisional = || {
            self.shortfalls.iter().any(|it| !it.is_surplus())
                || self.situation.outages.iter().any(|it| it.to.is_none())
        };
        let holds_up = |loco: usize| {
            let limit = self
                .running(loco)
                .and_then(|(id, _)| self.traffic.limit(id, &self.situation.closed));
            matches!(limit, Some((_, Bar::Loco(other))) if self.running(other).is_none() && self.lateness(other) > LATE_AND_IN_THE_WAY)
        };
        let mut locos = 0..self.site.locos.len();
        (age >= LATE
            && (self.trouble().is_some() || locos.clone().any(|loco| self.lateness(loco) > LATE)))
            || (age >= LATE_AND_IN_THE_WAY && locos.any(holds_up))
            || (age >= RETRY && is_provisional())
    }

    /// How far behind the plan in force the locomotive's present or next move is expected to end.
    pub(super) fn lateness(&self, loco: usize) -> Seconds {
        let Some((id, passage)) = self.traffic.of_loco(loco).next() else {
            return Seconds::ZERO;
        };
        let (route, now) = (&passage.it.route, self.situation.now);
        let arrives = match passage.progress {
            Some(progress) => now + route.duration - route.time_at(progress),
            None => now.max(self.ready_time(id)) + route.duration,
        };
        (arrives - passage.due).max(Seconds::ZERO)
    }

    /// Ends a replan with what came of it.
    pub fn adopt(&mut self, outcome: Result<Solution, Unmet>) {
        let Some((cause, forecast)) = self.planning.under_way.take() else {
            return;
        };
        self.edition += 1;
        self.planning.last_at = self.situation.now;
        self.planning.trouble = outcome.as_ref().err().cloned();
        let solution = match outcome {
            // The works has changed meanwhile, so it may not fit. Another is made at once.
            Ok(_) if self.planning.wanted.is_some() => return self.planning.is_thorough = true,
            Ok(solution) => solution,
            // The moves that have not set off may be wrong by now.
            Err(_) => return self.traffic.drop_waiting(),
        };
        for (id, arrives) in forecast.arrivals {
            if let Some(passage) = self.traffic.passages.get_mut(&id) {
                passage.due = arrives;
            }
        }
        self.take_up(&forecast.turns, solution);
        self.planning.revision += 1;
        self.planning.cause = Some(cause);
    }

    /// `kept` has the turns of the running moves.
    pub(super) fn take_up(&mut self, kept: &[Turn], solution: Solution) {
        for torpedo in solution.reopened {
            self.situation.reopen(torpedo);
        }
        let mut in_place = solution.in_place;
        in_place.retain(|job| self.situation.place_of(job.torpedo) == Some(job.to.place));
        self.situation = self.situation.with_treatments(&self.site, &in_place);
        let first = self.traffic.next_id;
        self.traffic.replace(kept, solution.moves);
        for id in (first..).take(solution.recoveries) {
            if self.traffic.passages[&id].progress.is_none() {
                self.clear(id);
            }
        }
        (self.schedule, self.shortfalls, self.atlas) =
            (solution.schedule, solution.shortfalls, solution.atlas);
    }
}

impl Replan {
    /// Plans what is left, and has the validator hold that against what is left of the `orders`.
    pub fn solve(self, orders: &Orders, method: Method, drive: Drive) -> Result<Solution, Unmet> {
        let problem = self.into_problem()?;
        let best = problem.solve(method, 0, drive)?.best;
        problem
            .brief(orders)?
            .check(&problem.atlas.site.yard, &problem.describe(&best))?;
        Ok(best)
    }

    /// What is left to plan once the running moves have ended. Its solutions may leave things undone.
    pub fn into_problem(self) -> Result<Problem, Unmet> {
        let Self {
            atlas,
            mut situation,
            traffic,
            forecast,
            ..
        } = self;
        let site = &*atlas.site;
        situation.now = Seconds(situation.now.0.ceil());
        situation.loads.retain(|_, it| !it.is_done);
        let hauled = traffic.hauled();
        let standing = (0..situation.torpedoes.len()).filter(|it| !hauled.contains(it));
        let reopened = Vec::from_iter(standing.filter(|it| situation.reopen(*it).is_some()));
        let busy = forecast.play_out(site, &traffic, &mut situation)?;
        let reservations = reservations(&atlas, &traffic, &forecast, situation.now);
        Ok(Problem {
            earlier: Some(self.schedule),
            promises: promises(&traffic),
            reopened,
            is_thorough: self.is_thorough,
            allows_shortfalls: true,
            ..Problem::of(&atlas, situation, reservations, &busy)
        })
    }
}

fn reservations(
    atlas: &Atlas,
    traffic: &PassageTable,
    forecast: &Forecast,
    now: Seconds,
) -> Reservations {
    let mut reservations = Reservations::new(Resource::count(&atlas.site.yard));
    for turn in &forecast.turns {
        let it = &traffic.passages[&turn.id].it;
        // A train that sets off from the line is on that track already, whoever is to pass it first.
        let is_under_train = it.route.from.is_none()
            && (it.route.claims.iter())
                .any(|claim| claim.resource == turn.resource && claim.from == Metres::ZERO);
        reservations.hold(
            it.loco,
            turn.resource,
            if is_under_train { now } else { turn.starts },
            turn.ends,
        );
    }
    reservations
}

fn promises(traffic: &PassageTable) -> Promises {
    let mut promises = Promises::new();
    let locos = BTreeSet::from_iter(traffic.passages.values().map(|it| it.it.loco));
    for loco in locos {
        for (turn, (_, passage)) in traffic.of_loco(loco).enumerate() {
            let promise = Some(Promise {
                loco,
                is_told: turn < ERRANDS_TOLD,
            });
            let jobs = passage.it.cargo.picked().iter();
            promises.extend(jobs.filter_map(|job| Some((job.purpose()?, Job { promise, ..*job }))));
        }
    }
    promises
}
