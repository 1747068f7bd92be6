//! The draft and the plan in force.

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
use yardwatch_core::plan::{Card, Method, Renames};
use yardwatch_core::register::Obstacles;
use yardwatch_core::train::LocoId;
use yardwatch_core::units::Timestamp;
use yardwatch_core::yard::Yard;

use self::torpedoes::Told;
pub use self::torpedoes::enter as enter_torpedoes;
use super::active::{ActivePlan, PlanInputs};
use super::solve::{Proposal, Settings, propose};
use super::store::PlanStore;
use crate::command::{PlanCommand, PlanOrigin, StoredPlan, yard_version};
use crate::files::orders;
use crate::reason;

const DRAFTING: Settings = Settings {
    method: Method::Optimise,
    seed: 0,
    limit: Duration::from_secs(20),
};

/// Its methods may block, and so are never called on the engine's task.
#[derive(Clone)]
pub struct Dispatcher(Arc<Shared>);

struct Shared {
    state: Mutex<State>,
    /// Taken before `state`, and held while the disk works, so that no reader waits for that.
    store: Mutex<PlanStore>,
    /// Held from a change until it is logged, so that the log has changes in their order.
    turn: tokio::sync::Mutex<()>,
    /// Brings the next round forward.
    changed: Notify,
}

#[derive(Default)]
struct State {
    texts: OrderTexts,
    progress: Option<f64>,
    draft: Option<(Arc<PlanInputs>, Proposal)>,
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
        let Some(inputs) = released.or(state.draft.as_ref().map(|(inputs, _)| inputs)) else {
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

    /// It shows the draft as if released at `draft_start`. With `None` it passes over any draft.
    pub fn overview(&self, draft_start: Option<Timestamp>) -> Overview {
        let state = self.state();
        let draft = draft_start.and_then(|start| state.draft_starting(start));
        Overview {
            sheet: draft
                .as_ref()
                .or(state.released.as_ref())
                .map(ActivePlan::sheet),
            is_draft: draft.is_some(),
            has_released: state.released.is_some(),
            progress: state.progress,
        }
    }

    /// Whether a plan that is not finished would have to end on `yard`.
    pub fn would_end_on(&self, yard: Arc<Yard>) -> bool {
        let plan = self.state().released.clone();
        plan.is_some_and(|plan| !plan.dispatch.is_finished() && plan.migrated(yard).is_err())
    }

    /// Orders that are refused leave any earlier draft as it was.
    pub fn draft(&self, yard: Arc<Yard>, texts: OrderTexts, obstacles: &Obstacles) -> Result<()> {
        let orders = orders::parse_texts(&texts)?;
        if let Some(torpedo) = torpedoes::out_of_service(&orders, obstacles) {
            bail!(TypedReason::new(
                request::OUT_OF_SERVICE,
                &[("torpedo", torpedo)]
            ));
        }
        let blocked = torpedoes::blocked_zones(&yard, &orders, obstacles);
        let is_free = self.state().progress.replace(0.0).is_none();
        ensure!(is_free, TypedReason::from(request::PLANNER_BUSY));
        let proposal = propose(&yard, &orders, &blocked, DRAFTING, &|done| {
            self.state().progress = Some(done)
        });
        let mut state = self.state();
        state.progress = None;
        let proposal = proposal
            .map_err(|error| torpedoes::name_obstacles(error, &yard, &orders, obstacles))?;
        let origin = PlanOrigin {
            yard_version: yard_version(&yard),
            texts: texts.clone(),
            renames: Renames::default(),
            totals: proposal.report.plan.totals,
            greedy: proposal.report.greedy,
            lower_bound: proposal.report.lower_bound,
        };
        let inputs = Arc::new(PlanInputs {
            yard,
            orders,
            origin,
        });
        (state.texts, state.draft) = (texts, Some((inputs, proposal)));
        Ok(())
    }

    /// The command that carries out `request`, if it is made at `now`.
    pub fn command_for(&self, request: Request, now: Timestamp) -> Result<PlanCommand> {
        if request != Request::Release {
            return Ok(PlanCommand::Change(request));
        }
        let draft = self.state().draft_starting(now);
        let draft = draft.context(TypedReason::from(request::NO_DRAFT))?;
        Ok(PlanCommand::Release(Box::new(draft.stored())))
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

    fn draft_starting(&self, now: Timestamp) -> Option<ActivePlan> {
        let (inputs, proposal) = self.draft.as_ref()?;
        Some(ActivePlan {
            inputs: inputs.clone(),
            dispatch: proposal.dispatch(now),
        })
    }

    fn apply(&mut self, command: &PlanCommand, yard: Arc<Yard>) -> Result<()> {
        use PlanCommand::{Change, Release};
        match (
            command,
            self.released.as_mut().map(|plan| &mut plan.dispatch),
        ) {
            (Release(_), Some(dispatch)) if !dispatch.is_finished() => {
                bail!(TypedReason::from(request::PLAN_IN_FORCE))
            }
            (Release(stored), _) => {
                let is_for_yard = stored.origin.yard_version == yard_version(&yard);
                ensure!(is_for_yard, TypedReason::from(request::DRAFT_OF_OLD_YARD));
                (self.released, self.draft) =
                    (Some(ActivePlan::restore((**stored).clone(), yard)?), None);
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
        }
        self.lost = None;
        Ok(())
    }

    /// Moves the plan in force to `yard`, if it is on another version.
    fn follow_yard(&mut self, yard: &Arc<Yard>) {
        let is_outdated = |inputs: &PlanInputs| !Arc::ptr_eq(&inputs.yard, yard);
        self.draft.take_if(|(inputs, _)| is_outdated(inputs));
        if let Some(plan) = self.released.take_if(|plan| is_outdated(&plan.inputs)) {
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
