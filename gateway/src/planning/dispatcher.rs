//! The draft and the plan in force.

mod alarms;
mod announcements;
mod rounds;
mod torpedoes;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use tokio::sync::Notify;
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::{alarm, request};
use yardwatch_core::plan::api::{Command as Request, OrderTexts, Overview};
use yardwatch_core::plan::{Card, Comparison, Observed, PlantStatus, Programme, WhatIf};
use yardwatch_core::register::PlantReport;
use yardwatch_core::train::LocoId;
use yardwatch_core::units::Timestamp;
use yardwatch_core::yard::Yard;

use self::announcements::Announced;
use self::torpedoes::Told;
pub use self::torpedoes::enter as enter_torpedoes;
use super::active::ActivePlan;
use super::draft::Draft;
use super::solve::TimedSearch;
use super::store::PlanStore;
use crate::command::{PlanCommand, StoredPlan, yard_version};
use crate::reason;

/// The most for each phase of the two searches of a comparison.
const TRIAL_SEARCH: Duration = Duration::from_secs(1);

/// Its methods may block, and so are never called on the engine's task.
#[derive(Clone)]
pub struct Dispatcher(Arc<Shared>);

struct Shared {
    state: Mutex<State>,
    /// Taken before `state`, and held while the disk works, so that no reader waits for that.
    store: Mutex<PlanStore>,
    /// Held from a change until it is logged, so that the log has changes in their order.
    turn: tokio::sync::Mutex<()>,
    /// Held while a change is tried, since that takes both cores.
    trial: Mutex<()>,
    /// Brings the next round forward.
    changed: Notify,
}

#[derive(Default)]
struct State {
    texts: OrderTexts,
    progress: Option<f64>,
    draft: Option<Draft>,
    released: Option<ActivePlan>,
    /// How many plans have been released in this run.
    releases: u64,
    /// The release and the edition that are in the store, or why none is.
    saved: Option<Result<(u64, u64), TypedReason>>,
    /// The release and the edition that the log has.
    logged: Option<(u64, u64)>,
    /// What happened to the plan without an order. A supervisor's next command clears it.
    lost: Option<TypedReason>,
    /// As the drivers have them.
    cards: BTreeMap<LocoId, Card>,
    told: Told,
    announced: Announced,
    /// The last report of each plant, for a plan that is released later.
    reports: BTreeMap<String, PlantReport>,
}

impl Dispatcher {
    /// Restores the plan that was in force when the gateway last ran from `folder`. `logged` is
    /// the plan as the log has it, and `find_yard` gives a version of the yard.
    pub fn open(
        folder: &Path,
        logged: Option<StoredPlan>,
        find_yard: impl Fn(&str) -> Result<Arc<Yard>>,
    ) -> Self {
        let (store, mut state) = (PlanStore::new(folder), State::default());
        let restore = |stored: StoredPlan| {
            let yard = find_yard(&stored.origin.yard_version)?;
            ActivePlan::restore(stored, yard)
        };
        // No plan has this edition, so the first round logs whatever is in force.
        state.logged = logged.is_some().then_some((u64::MAX, 0));
        match (store.load(restore), logged) {
            (Ok(None), Some(_)) => {
                state.lose_plan(&TypedReason::from(alarm::PLAN_FILE_MISSING).into())
            }
            (Ok(plan), _) => {
                state.released = plan;
                state.saved = state.edition().map(Ok);
            }
            (Err(error), logged) => match logged.map(restore) {
                Some(Ok(plan)) => {
                    state.released = Some(plan);
                    state.lost = Some(reason::because(alarm::PLAN_FROM_JOURNAL, &error));
                }
                _ => state.lose_plan(&error),
            },
        }
        if let Some(plan) = &state.released {
            state.texts = plan.inputs.origin.texts.clone();
        }
        Self(Arc::new(Shared {
            state: state.into(),
            store: store.into(),
            turn: Default::default(),
            trial: Default::default(),
            changed: Notify::new(),
        }))
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Hold it from [`Self::apply`] until the command is logged.
    pub async fn turn(&self) -> tokio::sync::MutexGuard<'_, ()> {
        self.0.turn.lock().await
    }

    pub fn texts(&self) -> OrderTexts {
        self.state().texts.clone()
    }

    /// Each plant and siding: its name, its zone's id, and whether it is a plant.
    pub fn places(&self) -> Vec<(String, String, bool)> {
        let state = self.state();
        let released = state.released.as_ref().map(|plan| &plan.inputs);
        let Some(inputs) = released.or(state.draft.as_ref().map(|it| &it.inputs)) else {
            return Vec::new();
        };
        let plants = inputs
            .orders
            .plants
            .iter()
            .map(|it| (it.id.clone(), it.zone.clone(), true));
        let sidings = inputs
            .orders
            .sidings
            .iter()
            .map(|it| (it.zone.clone(), it.zone.clone(), false));
        plants.chain(sidings).collect()
    }

    pub fn card(&self, loco: &LocoId) -> Option<Card> {
        self.state().cards.get(loco).cloned()
    }

    /// Each driver's, as the cluster's leader has them.
    pub fn cards(&self) -> BTreeMap<LocoId, Card> {
        self.state().cards.clone()
    }

    pub fn set_cards(&self, cards: BTreeMap<LocoId, Card>) {
        self.state().cards = cards;
    }

    pub fn stored(&self) -> Option<Box<StoredPlan>> {
        self.state().released.as_ref().map(|it| it.stored().into())
    }

    /// Takes the plan that the cluster's log has in place of this one. `yard` is the live one.
    pub fn follow(&self, logged: Option<Box<StoredPlan>>, yard: Arc<Yard>) {
        let version = yard_version(&yard);
        let mut state = self.state();
        // The leader is about to move its plan to a new yard, and this one is moved in the same way.
        if logged
            .as_ref()
            .is_some_and(|it| it.origin.yard_version != version)
            && state.released.is_some()
        {
            return;
        }
        (state.released, state.lost, state.releases) = (None, None, state.releases + 1);
        match logged.map(|it| state.restore(*it, yard)) {
            Some(Ok(plan)) => {
                if state.draft.is_none() {
                    state.texts = plan.inputs.origin.texts.clone();
                }
                state.released = Some(plan);
            }
            Some(Err(error)) => state.lose_plan(&error),
            None => {}
        }
    }

    /// It shows the draft as if released at `draft_start`. With `None` it passes over any draft.
    pub fn overview(&self, draft_start: Option<Timestamp>) -> Overview {
        let state = self.state();
        let draft = draft_start
            .zip(state.draft.as_ref())
            .map(|(start, it)| it.starting(start).sheet());
        let mut sheets = draft
            .into_iter()
            .chain(state.released.as_ref().map(ActivePlan::sheet));
        Overview {
            sheet: sheets.next(),
            in_force: sheets.next(),
            is_draft: draft_start.is_some() && state.draft.is_some(),
            has_released: state.released.is_some(),
            progress: state.progress,
        }
    }

    /// Of the plan in force. It is empty while there is none.
    pub fn programme(&self) -> Programme {
        let state = self.state();
        state
            .released
            .as_ref()
            .map(|it| it.dispatch.programme())
            .unwrap_or_default()
    }

    pub fn plants(&self) -> Vec<PlantStatus> {
        let state = self.state();
        state
            .released
            .as_ref()
            .map(|it| it.dispatch.plants())
            .unwrap_or_default()
    }

    /// Plans the orders that are left with `change` and without, beside the plan in force.
    pub fn what_if(&self, change: &WhatIf) -> Result<Comparison> {
        let _alone = self
            .0
            .trial
            .try_lock()
            .ok()
            .context(TypedReason::from(request::PLANNER_BUSY))?;
        let trial = self
            .state()
            .released
            .as_ref()
            .map(|it| it.dispatch.what_if(change));
        let trial = trial.context(TypedReason::from(request::NO_PLAN))??;
        Ok(trial.compare(&mut |phase, lanes| {
            TimedSearch::new(TRIAL_SEARCH, &|_| {}).drive(phase, lanes)
        })?)
    }

    /// Whether a plan that is not finished would have to end on `yard`.
    pub fn would_end_on(&self, yard: Arc<Yard>) -> bool {
        let plan = self.state().released.clone();
        plan.is_some_and(|plan| !plan.dispatch.is_finished() && plan.migrated(yard).is_err())
    }

    /// Orders that are refused leave any earlier draft as it was.
    pub fn draft(&self, yard: Arc<Yard>, texts: OrderTexts, observed: &Observed) -> Result<()> {
        let is_free = self.state().progress.replace(0.0).is_none();
        ensure!(is_free, TypedReason::from(request::PLANNER_BUSY));
        let draft = Draft::new(yard, texts.clone(), observed, &|done| {
            self.state().progress = Some(done)
        });
        let mut state = self.state();
        state.progress = None;
        (state.draft, state.texts) = (Some(draft?), texts);
        Ok(())
    }

    /// The command that puts the draft in force at `now`, if the works is still as it was drafted for.
    pub fn release_command(&self, now: Timestamp, observed: &Observed) -> Result<PlanCommand> {
        let state = self.state();
        let draft = state
            .draft
            .as_ref()
            .context(TypedReason::from(request::NO_DRAFT))?;
        state.check_no_plan_runs()?;
        draft.check_is_current(observed)?;
        Ok(PlanCommand::Release(Box::new(draft.starting(now).stored())))
    }

    /// `yard` is the live one. It returns when the change is on the disk.
    pub fn apply(&self, command: &PlanCommand, yard: Arc<Yard>) -> Result<()> {
        self.state().apply(command, yard)?;
        self.0.changed.notify_one();
        self.save();
        Ok(())
    }

    /// Brings the store up to date. If the disk refuses, dispatch goes on and an alarm says so.
    fn save(&self) {
        let store = self.0.store.lock().unwrap_or_else(PoisonError::into_inner);
        let state = self.state();
        let edition = state.edition().map(Ok);
        if edition == state.saved {
            return;
        }
        let stored = state.released.as_ref().map(ActivePlan::stored);
        drop(state);
        let outcome = store.save(stored.as_ref());
        self.state().saved = match outcome {
            Ok(()) => edition,
            Err(error) => Some(Err(reason::because(alarm::PLAN_NOT_SAVED, &error))),
        };
    }
}

impl State {
    fn edition(&self) -> Option<(u64, u64)> {
        Some((self.releases, self.released.as_ref()?.dispatch.edition()))
    }

    fn check_no_plan_runs(&self) -> Result<()> {
        let is_over = self
            .released
            .as_ref()
            .is_none_or(|it| it.dispatch.is_finished());
        ensure!(is_over, TypedReason::from(request::PLAN_IN_FORCE));
        Ok(())
    }

    fn apply(&mut self, command: &PlanCommand, yard: Arc<Yard>) -> Result<()> {
        use PlanCommand::{Change, Release};
        match (
            command,
            self.released.as_mut().map(|plan| &mut plan.dispatch),
        ) {
            (Release(stored), _) => {
                self.check_no_plan_runs()?;
                (self.released, self.draft) = (Some(self.restore((**stored).clone(), yard)?), None);
                self.releases += 1;
            }
            (Change(Request::Release), _) => bail!("a release must carry its plan"),
            (Change(Request::Discard), _) => self.draft = None,
            (_, None) => bail!(TypedReason::from(request::NO_PLAN)),
            (Change(Request::End), _) => self.released = None,
            (Change(Request::SetService { loco, service }), Some(it)) => {
                it.set_service(loco, *service)?
            }
            (Change(Request::ConfirmArrival { loco }), Some(it)) => it.confirm_arrival(loco)?,
            (Change(Request::AddTap { tap, charge }), Some(it)) => it.add_tap(tap, charge)?,
            // An MES or a driver has not seen what happened to the plan, so neither clears that alarm.
            (Change(Request::Amend(changes)), Some(it)) => return Ok(it.amend(changes)?),
            (
                Change(Request::Answer {
                    loco,
                    errand,
                    answer,
                }),
                Some(it),
            ) => return Ok(it.answer(loco, *errand, *answer)?),
            (Change(Request::ReleaseTorpedo { plant, torpedo }), Some(it)) => {
                it.release_torpedo(plant, torpedo)?
            }
        }
        self.lost = None;
        Ok(())
    }

    fn restore(&self, stored: StoredPlan, yard: Arc<Yard>) -> Result<ActivePlan> {
        let is_for_yard = stored.origin.yard_version == yard_version(&yard);
        ensure!(is_for_yard, TypedReason::from(request::DRAFT_OF_OLD_YARD));
        let mut plan = ActivePlan::restore(stored, yard)?;
        for (plant, report) in &self.reports {
            plan.dispatch.hear_plant(plant, report, true);
        }
        Ok(plan)
    }

    /// Moves the plan in force to `yard`, if it is on another version.
    fn follow_yard(&mut self, yard: &Arc<Yard>) {
        let is_outdated = |own: &Arc<Yard>| !Arc::ptr_eq(own, yard);
        self.draft.take_if(|draft| is_outdated(&draft.inputs.yard));
        if let Some(plan) = self.released.take_if(|plan| is_outdated(&plan.inputs.yard)) {
            match plan.migrated(yard.clone()) {
                Ok(migrated) => self.released = Some(migrated),
                Err(_) if plan.dispatch.is_finished() => {}
                Err(error) => self.lose_plan(&error.context(TypedReason::from(alarm::PLAN_MISFIT))),
            }
        }
    }

    fn lose_plan(&mut self, cause: &anyhow::Error) {
        self.lost = Some(reason::because(alarm::PLAN_LOST, cause));
    }
}
