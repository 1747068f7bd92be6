//! All the crossings of a yard: those that are controlled here, and those that are only heard of.

use serde::{Deserialize, Serialize};

use super::controller::Controller;
use super::link::Stamp;
use super::{Detection, Mode, NearbyVehicles, Novelty, Plan, Report, ReportError, Status};
use crate::units::{Seconds, Timestamp};
use crate::yard::Yard;

/// An unchanged state is told again this often, so that silence can be noticed.
const REFRESH: Seconds = Seconds(2.0);
/// After a start, the time in which every locomotive that is switched on will have reported.
const ALL_REPORT_WITHIN: Seconds = Seconds(10.0);
/// News passes from controller to controller for at most this many rounds at a time.
const MAX_ROUNDS: usize = 16;

/// Something that the crossings are told.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum CrossingEvent {
    /// From a train detector or an obstacle detector.
    Detection(Detection),
    /// From a controller that stands alone.
    Report(Box<Report>),
    /// With a serial that rises with each of the detector's messages, by which a repeat is known.
    NumberedDetection(Detection, u64),
}

impl CrossingEvent {
    /// That of a [`Self::NumberedDetection`].
    pub fn serial(&self) -> Option<u64> {
        match self {
            Self::NumberedDetection(_, serial) => Some(*serial),
            _ => None,
        }
    }
}

/// One crossing, as screens and other engines know it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct CrossingState {
    /// The crossing's id in the yard file.
    pub crossing: String,
    /// Its mode, its warning and its counts.
    pub status: Status,
    /// When its controller last confirmed `status`.
    pub time: Timestamp,
    /// From `counted_from` to `time`, how long the road was closed.
    pub closed: Seconds,
    /// How many times the road has been closed since `counted_from`.
    pub closures: u32,
    /// When `closed` and `closures` were zero.
    pub counted_from: Timestamp,
}

impl CrossingState {
    /// An older state is stale, and the road then counts as unprotected.
    pub const MAX_AGE: Seconds = Seconds(5.0);

    /// A crossing whose state is stale counts as unprotected.
    pub fn is_stale(&self, now: Timestamp) -> bool {
        self.status.approaches.is_empty() || now - self.time > Self::MAX_AGE
    }

    fn update(&mut self, status: Status, now: Timestamp) {
        if self.status.warning && !self.status.approaches.is_empty() {
            self.closed += now - self.time;
        }
        self.closures =
            (self.closures).saturating_add((status.warning && !self.status.warning).into());
        (self.status, self.time) = (status, now);
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct Entry {
    state: CrossingState,
    /// `None` where it runs elsewhere.
    controller: Option<Controller>,
    /// Of the last report from a controller that stands alone.
    stamp: Option<Stamp>,
}

/// One entry for each of the yard's [`Plan`]s, which every method is given.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Crossings(Vec<Entry>);

impl Crossings {
    /// Linked and clear. Unless `is_in_charge`, it controls none, and waits to be told of each.
    pub fn new(plans: &[Plan], is_in_charge: bool, now: Timestamp) -> Self {
        let entries = plans.iter().map(|plan| Entry {
            state: CrossingState {
                crossing: plan.id.clone(),
                status: Status::unheard(),
                time: now,
                closed: Seconds::ZERO,
                closures: 0,
                counted_from: now,
            },
            controller: (is_in_charge && !plan.is_standalone).then(|| Controller::clear(plan, now)),
            stamp: None,
        });
        let mut crossings = Self(entries.collect());
        crossings.exchange(plans, now);
        for (plan, entry) in plans.iter().zip(&mut crossings.0) {
            if let Some(controller) = &entry.controller {
                entry.state.status = controller.status(plan, now);
            }
        }
        crossings
    }

    /// Moves from the first yard and its plans to the second. A crossing keeps its counts if it
    /// counts in the same way on both, and otherwise starts without any.
    pub fn migrate(
        &mut self,
        [(old_yard, old_plans), (yard, plans)]: [(&Yard, &[Plan]); 2],
        is_in_charge: bool,
        now: Timestamp,
    ) {
        let old = std::mem::replace(self, Self::new(plans, is_in_charge, now));
        let mut restarted = Vec::new();
        for (plan, entry) in plans.iter().zip(&mut self.0) {
            let before = old_plans
                .iter()
                .zip(&old.0)
                .find(|(it, _)| it.id == plan.id);
            match before.filter(|(it, _)| it.digest(old_yard) == plan.digest(yard)) {
                Some((_, kept)) => entry.clone_from(kept),
                None => {
                    entry
                        .controller
                        .iter_mut()
                        .for_each(|it| it.restart(plan, now));
                    restarted.push(plan.index);
                }
            }
        }
        for (plan, controller) in self.controllers(plans) {
            let peers = plan.peers.iter().enumerate();
            for (peer, _) in peers.filter(|(_, (index, _))| restarted.contains(index)) {
                controller.forget(plan, peer, now);
            }
        }
        self.exchange(plans, now);
    }

    /// Whether crossings that were stored belong to these plans, or had not been started.
    pub fn fits(&self, plans: &[Plan]) -> bool {
        (self.0.is_empty() || self.0.len() == plans.len())
            && plans.iter().zip(&self.0).all(|(plan, entry)| {
                entry.state.crossing == plan.id
                    && entry
                        .controller
                        .iter()
                        .all(|controller| controller.fits(plan))
            })
    }

    /// In the order of their plans.
    pub fn states(&self) -> impl Iterator<Item = &CrossingState> {
        self.0.iter().map(|entry| &entry.state)
    }

    /// Whether any controller runs here, rather than in another process.
    pub fn controls_any(&self) -> bool {
        self.0.iter().any(|entry| entry.controller.is_some())
    }

    /// Passes a detector's message, which is known to be new, to every controller that runs here.
    pub fn detect(&mut self, plans: &[Plan], detection: &Detection, now: Timestamp) {
        self.take(plans, detection, Novelty::New, now);
    }

    pub(crate) fn take(
        &mut self,
        plans: &[Plan],
        detection: &Detection,
        novelty: Novelty,
        now: Timestamp,
    ) {
        for (plan, controller) in self.controllers(plans) {
            controller.take(plan, detection, novelty, now);
        }
        self.exchange(plans, now);
    }

    /// For when detectors' messages may have been lost, so that no count can be trusted.
    pub fn interrupt(&mut self, plans: &[Plan], now: Timestamp) {
        for (plan, controller) in self.controllers(plans) {
            controller.restart(plan, now);
        }
        self.exchange(plans, now);
    }

    /// A supervisor's statement that the track of the crossing at `index` is empty.
    pub fn reset(&mut self, plans: &[Plan], index: usize, now: Timestamp) {
        if let Some(controller) = &mut self.0[index].controller {
            controller.reset(&plans[index], now);
            self.exchange(plans, now);
        }
    }

    /// Gives the new state, unless the report is old or not from a crossing that stands alone.
    pub fn hear(
        &mut self,
        plans: &[Plan],
        report: Report,
        now: Timestamp,
    ) -> Result<Option<&CrossingState>, ReportError> {
        let is_sender = |plan: &Plan| plan.id == report.crossing && plan.is_standalone;
        let Some((plan, entry)) = plans
            .iter()
            .zip(&mut self.0)
            .find(|(plan, _)| is_sender(plan))
        else {
            return Ok(None);
        };
        report.check(plan)?;
        if entry
            .stamp
            .is_some_and(|last| !report.stamp.supersedes(last))
        {
            return Ok(None);
        }
        entry.stamp = Some(report.stamp);
        entry.state.update(report.status, now);
        Ok(Some(&entry.state))
    }

    /// Takes another engine's state of a crossing, and leaves its control to that engine.
    pub fn adopt(&mut self, state: CrossingState) {
        let mut entries = self.0.iter_mut();
        if let Some(entry) = entries.find(|entry| entry.state.crossing == state.crossing) {
            let is_unheard =
                entry.controller.take().is_some() || entry.state.status.approaches.is_empty();
            if is_unheard || state.time >= entry.state.time {
                entry.state = state;
            }
        }
    }

    /// Decides every road that is controlled here. `tell` gets each state that has changed or is
    /// due to be told again, with the mode and warning that it had before.
    pub fn decide(
        &mut self,
        (yard, plans): (&Yard, &[Plan]),
        traffic: &NearbyVehicles,
        now: Timestamp,
        mut tell: impl FnMut(&CrossingState, (Mode, bool)),
    ) {
        for _ in 0..MAX_ROUNDS {
            let changed = self.controllers(plans).map(|(plan, controller)| {
                controller.tick(plan, traffic, now) | recount(plan, controller, traffic, now)
            });
            if changed.filter(|has_changed| *has_changed).count() == 0 {
                break;
            }
            self.exchange(plans, now);
        }
        for (
            plan,
            Entry {
                state, controller, ..
            },
        ) in plans.iter().zip(&mut self.0)
        {
            let Some(controller) = controller else {
                continue;
            };
            let was = (state.status.mode, state.status.warning);
            let mut status = controller.status(plan, now);
            status.warning = status.warning && !is_accounted_for(plan, controller, traffic, now)
                || traffic.threatens(yard, plan, state.status.warning);
            if status != state.status || now - state.time >= REFRESH {
                state.update(status, now);
                tell(state, was);
            }
        }
    }

    fn controllers<'a>(
        &'a mut self,
        plans: &'a [Plan],
    ) -> impl Iterator<Item = (&'a Plan, &'a mut Controller)> {
        let entries = plans.iter().zip(&mut self.0);
        entries.filter_map(|(plan, entry)| Some((plan, entry.controller.as_mut()?)))
    }

    fn exchange(&mut self, plans: &[Plan], now: Timestamp) {
        for _ in 0..MAX_ROUNDS {
            let accounts = self
                .controllers(plans)
                .map(|(plan, one)| (plan.index, one.account(plan)));
            let accounts: Vec<_> = accounts.collect();
            let mut is_news = false;
            for (plan, controller) in self.controllers(plans) {
                for (peer, (crossing, _)) in plan.peers.iter().enumerate() {
                    if let Ok(found) = accounts.binary_search_by_key(crossing, |(index, _)| *index)
                    {
                        is_news |= controller.hear(plan, peer, &accounts[found].1, now);
                    }
                }
            }
            if !is_news {
                break;
            }
        }
    }
}

/// Finds lost counts again where the positions show the track to be empty.
fn recount(
    plan: &Plan,
    controller: &mut Controller,
    traffic: &NearbyVehicles,
    now: Timestamp,
) -> bool {
    let lines = plan.laid_lines().filter(|(line, laid)| {
        controller.age(now) >= ALL_REPORT_WITHIN
            && traffic.shows_empty(&laid.wide_spans)
            && controller.assume_empty(plan, *line)
    });
    lines.count() > 0
}

/// Whether every train that the detectors warn of has a sure position, which may then decide.
fn is_accounted_for(
    plan: &Plan,
    controller: &Controller,
    traffic: &NearbyVehicles,
    now: Timestamp,
) -> bool {
    !controller.is_precautionary(now)
        && plan.lines.iter().enumerate().all(|(line, laid)| {
            let demand = controller.demand(plan, line);
            match (laid, demand.mode, demand.own, demand.second) {
                _ if !demand.warning => true,
                (Some(laid), _, Some(own), _) => traffic.accounts_for(own, &laid.own_spans),
                (Some(laid), Mode::Degraded, _, Some(second)) => {
                    traffic.accounts_for(second, &laid.wide_spans)
                }
                _ => false,
            }
        })
}
