//! Planning the rest of a shift again. Running moves are kept, and drivers keep the jobs that they
//! were told of unless a change clearly pays.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::Dispatch;
use super::traffic::{MoveId, Turn};
use crate::language::messages::unmet;
use crate::plan::orders::Unmet;
use crate::plan::problem::{Problem, Solution};
use crate::plan::situation::Service;
use crate::plan::track::{Atlas, Reservations, Resource};
use crate::units::Seconds;

/// How long a replan may search. It leaves room within 2 s to route, check and store the result.
pub const REPLAN_SEARCH: Seconds = Seconds(0.7);
/// A move this far behind calls for a new plan. Less is absorbed by keeping each track's order.
const LATE: Seconds = Seconds(180.0);
/// Lateness alone replans no more often than this.
const SETTLE: Seconds = Seconds(180.0);
/// How long a failed locomotive, or a closure ahead of a running train, is expected to last.
const OUTAGE: Seconds = Seconds(1800.0);
const FORECAST_STEP: Seconds = Seconds(2.0);
const FORECAST_STEPS: u32 = 20_000;

/// What called for a new plan.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Cause {
    /// A move fell more than three minutes behind.
    Late,
    /// A locomotive went out of service or came back.
    Locomotive,
    /// A zone was closed or opened.
    Track,
    /// A tap was added.
    Tap,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Planning {
    wanted: Option<Cause>,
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
        let cause = planning.under_way.take().map(|(cause, _)| cause);
        planning.wanted = planning.wanted.or(cause);
        planning
    }

    pub fn is_under_way(&self) -> bool {
        self.under_way.is_some()
    }
}

/// How the running moves are expected to end.
#[derive(Debug, Clone)]
struct Forecast {
    turns: Vec<Turn>,
    arrivals: BTreeMap<MoveId, Seconds>,
}

/// The slow part of a replan, which needs nothing more from the [`Dispatch`].
#[derive(Debug)]
pub struct Replan(Dispatch, Forecast);

impl Dispatch {
    pub(super) fn ask(&mut self, cause: Cause) {
        self.planning.wanted = Some(cause);
        self.edition += 1;
    }

    /// Starts a replan if one is called for. Nobody sets off until [`Dispatch::adopt`] is called.
    pub fn replan(&mut self) -> Option<Replan> {
        let is_late = || (0..self.site.locos.len()).any(|loco| self.lateness(loco) > LATE);
        let has_settled = self.situation.now - self.planning.last_at >= SETTLE;
        let cause = self
            .planning
            .wanted
            .or_else(|| (has_settled && is_late()).then_some(Cause::Late));
        let cause = cause.filter(|_| !self.planning.is_under_way())?;
        let forecast = self.forecast();
        self.planning.wanted = None;
        self.planning.under_way = Some((cause, forecast.clone()));
        Some(Replan(self.clone(), forecast))
    }

    /// Ends a replan with what came of it.
    pub fn adopt(&mut self, outcome: Result<Solution, Unmet>) {
        let Some((cause, forecast)) = self.planning.under_way.take() else {
            return;
        };
        self.edition += 1;
        self.planning.last_at = self.situation.now;
        self.planning.trouble = outcome.as_ref().err().cloned();
        let Ok(solution) = outcome else { return };
        for (id, arrives) in forecast.arrivals {
            if let Some(passage) = self.traffic.passages.get_mut(&id) {
                passage.due = arrives;
            }
        }
        self.traffic.replace(&forecast.turns, solution.moves);
        self.schedule = solution.schedule;
        self.planning.revision += 1;
        self.planning.cause = Some(cause);
    }

    /// Plays the running moves through in their order.
    fn forecast(&self) -> Forecast {
        let mut traffic = self.traffic.running();
        let (mut turns, mut arrivals) = (traffic.open_turns().collect::<Vec<_>>(), BTreeMap::new());
        let clocks = traffic.passages.iter().map(|(id, passage)| {
            (
                *id,
                passage.it.clone(),
                passage
                    .it
                    .route
                    .time_at(passage.progress.unwrap_or_default()),
            )
        });
        let mut clocks: Vec<_> = clocks.collect();
        let (start, open) = (self.situation.now, BTreeSet::new());
        for step in 0..FORECAST_STEPS {
            let now = start + FORECAST_STEP * f64::from(step);
            let is_out = now - start < OUTAGE;
            for (id, it, clock) in &mut clocks {
                let closed = if is_out {
                    &self.situation.closed
                } else {
                    &open
                };
                let limit = traffic.limit(*id, closed).map(|(limit, _)| limit);
                let has_failed = is_out && self.situation.locos[it.loco].service == Service::Failed;
                if !has_failed && limit.is_none_or(|limit| it.route.odometer_at(*clock) <= limit) {
                    *clock += FORECAST_STEP;
                }
                let odometer = it
                    .route
                    .odometer_at(*clock)
                    .min(limit.unwrap_or(it.route.length));
                if step > 0 && traffic.passages[id].progress >= Some(odometer) {
                    continue;
                }
                for turn in turns
                    .iter_mut()
                    .filter(|turn| turn.id == *id && turn.ends > now)
                {
                    let claim = it
                        .route
                        .claims
                        .iter()
                        .find(|claim| claim.resource == turn.resource);
                    let is_first = traffic.ahead_of(*id, turn.resource).next().is_none();
                    if is_first && claim.is_some_and(|claim| claim.from <= odometer) {
                        turn.starts = turn.starts.min(now);
                    }
                    if claim.is_some_and(|claim| claim.until <= odometer) {
                        (turn.starts, turn.ends) = (turn.starts.min(now), now);
                    }
                }
                if traffic.advance(*id, odometer).is_some() {
                    arrivals.insert(*id, now + self.site.lag());
                }
            }
            clocks.retain(|(id, ..)| traffic.passages.contains_key(id));
            if clocks.is_empty() {
                break;
            }
        }
        Forecast { turns, arrivals }
    }
}

impl Replan {
    /// What is left to plan once the running moves have ended.
    pub fn into_problem(self) -> Result<Problem, Unmet> {
        let Self(dispatch, forecast) = self;
        let Dispatch {
            site,
            mut atlas,
            mut situation,
            traffic,
            ..
        } = dispatch;
        situation.now = Seconds(situation.now.0.ceil());
        for loco in situation
            .locos
            .iter_mut()
            .filter(|loco| loco.service == Service::Failed)
        {
            loco.free = situation.now + OUTAGE;
        }
        let mut blocked = BTreeSet::new();
        for (id, passage) in &traffic.passages {
            let (it, Some(progress)) = (&passage.it, passage.progress) else {
                continue;
            };
            let stuck = || Unmet::new(format!("loco {}", site.locos[it.loco]), unmet::STUCK);
            let arrives = Seconds(forecast.arrivals.get(id).ok_or_else(stuck)?.0.ceil());
            if arrives - situation.now >= OUTAGE {
                blocked.insert(it.route.position(&site.yard, progress).zone());
            }
            situation.arrive(&site, it.loco, it.route.to, it.job.as_ref(), arrives);
        }
        let mut reservations = Reservations::new(Resource::count(&site.yard));
        for turn in forecast.turns {
            reservations.hold(
                traffic.passages[&turn.id].it.loco,
                turn.resource,
                turn.starts,
                turn.ends,
            );
        }
        let promises = traffic.passages.values().filter_map(|passage| {
            let job = passage.it.job?;
            Some(((job.load, job.process), (job, passage.it.loco)))
        });
        if !(situation.closed.is_empty() && blocked.is_empty()) {
            atlas = Atlas::new(site, &situation.closed, &blocked).into();
        }
        Ok(Problem {
            atlas,
            situation,
            reservations,
            earlier: Some(dispatch.schedule),
            promises: promises.collect(),
        })
    }
}
