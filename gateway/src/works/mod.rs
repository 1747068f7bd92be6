//! The state of the works, and the one way to change it from outside the engine's task.

mod access;
mod replica;

use std::sync::Arc;
use std::time::Duration;

use anyhow::Context;
use tokio::sync::Mutex;
use yardwatch_core::engine::{Action, Engine, YardChange, YardChangeKind};
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::request;
use yardwatch_core::plan::api;
use yardwatch_core::protocol::journal::YardPreview;
use yardwatch_core::units::Timestamp;
use yardwatch_core::yard::Yard;

pub(crate) use self::replica::PLAN_REQUESTS;
use self::replica::Replica;
use crate::access::{Authenticator, Denied, Register};
use crate::command::{Command, PlanCommand};
use crate::hub::{CommandRefusal, Hub, Live, Stopped};
use crate::journal::Journal;
use crate::planning::Dispatcher;
use crate::reason;
use crate::replication::{Log, Order};

const DISK_PATIENCE: Duration = Duration::from_secs(4);

#[derive(Clone)]
pub struct Works {
    pub hub: Hub,
    pub journal: Journal,
    pub dispatcher: Dispatcher,
    pub authenticator: Arc<Authenticator>,
    /// Who is let in by the log. It is held until a change is logged, to keep the log in order.
    logged_access: Arc<Mutex<Register>>,
    /// `None` for a gateway that runs alone.
    replica: Option<Arc<Replica>>,
}

#[derive(Debug, thiserror::Error)]
pub enum WorksError {
    #[error(transparent)]
    Refused(#[from] CommandRefusal),
    #[error(transparent)]
    Access(#[from] Denied),
    #[error("{0:#}")]
    Plan(anyhow::Error),
    #[error(transparent)]
    NotRecorded(TypedReason),
    #[error(transparent)]
    WouldNotApply(TypedReason),
    /// The cluster cannot take an order now.
    #[error(transparent)]
    Unavailable(TypedReason),
    #[error(transparent)]
    Stopped(#[from] Stopped),
}

impl WorksError {
    pub fn reason(&self) -> TypedReason {
        match self {
            Self::Refused(refusal) => refusal.into(),
            Self::Access(denied) => denied.into(),
            Self::Plan(error) => reason::of(error),
            Self::NotRecorded(reason) | Self::WouldNotApply(reason) | Self::Unavailable(reason) => {
                reason.clone()
            }
            Self::Stopped(_) => request::STOPPING.into(),
        }
    }
}

impl Works {
    /// `logged_access` is what the access commands in `journal` add up to.
    pub(crate) fn new(
        hub: Hub,
        journal: Journal,
        dispatcher: Dispatcher,
        authenticator: Arc<Authenticator>,
        logged_access: Register,
        log: Option<Log>,
    ) -> Self {
        let logged_access = Arc::new(Mutex::new(logged_access));
        Self {
            hub,
            journal,
            dispatcher,
            authenticator,
            logged_access,
            replica: log.map(|log| Replica::new(log).into()),
        }
    }

    /// Carries out `command` and logs it. Whether `author` may give it is for the caller to check.
    /// Returns when it took effect.
    pub async fn execute(
        &self,
        command: Command,
        author: Option<String>,
    ) -> Result<Timestamp, WorksError> {
        let (works, order) = (
            self.clone(),
            Order::new(command, author, self.hub.run(|live| live.now()).await?),
        );
        // The log must get a command that has taken effect, even if its caller hangs up meanwhile.
        let done = tokio::spawn(async move { works.submit(order).await });
        done.await.map_err(|_| Stopped)?
    }

    pub(crate) async fn submit(&self, order: Order) -> Result<Timestamp, WorksError> {
        // A held incident is a part of one gateway's journal, and a draft is kept where it was made.
        let is_local = matches!(
            order.command,
            Command::Hold(_)
                | Command::EndHold(_)
                | Command::Plan(PlanCommand::Change(api::Command::Discard))
        );
        match (&self.replica, &order.command) {
            _ if order.is_urgent() => Ok(self
                .hub
                .run(|live| live.carry_out_first(order, None).map(|()| live.now()))
                .await??),
            (Some(replica), _) if !is_local => replica.submit(self, order).await,
            (_, Command::Plan(plan)) => {
                let _in_order = self.dispatcher.turn().await;
                self.change_plan(plan.clone()).await?;
                self.carry_out(order).await
            }
            _ => self.carry_out(order).await,
        }
    }

    /// What may wait for the disk is done first, since the engine's task waits for nothing. A change
    /// to the plan has been made already.
    async fn carry_out(&self, order: Order) -> Result<Timestamp, WorksError> {
        let admit = |live: &mut Live| (live.admit(&order), order, live.now());
        let (is_admitted, order, now) = self.hub.run(admit).await?;
        if !is_admitted {
            // It may have come as part of another gateway's state, which has no history.
            if order.is_done {
                self.journal.record_missed(&order);
            }
            return Ok(now);
        }
        let _in_order = match &order.command {
            Command::Access(access) => Some(self.change_access(access).await?),
            _ => None,
        };
        Ok(self
            .hub
            .run(|live| live.carry_out_admitted(order).map(|()| live.now()))
            .await??)
    }

    async fn change_plan(&self, plan: PlanCommand) -> Result<(), WorksError> {
        let yard = self.hub.run(|live| live.engine().yard().clone()).await?;
        self.with_dispatcher(move |it| it.apply(&plan, yard)).await
    }

    /// Refuses an order that would not do what it says. Whether a locomotive still reports shows
    /// only with time, so a sign-off waits to see.
    pub async fn check_order(&self, action: &Action) -> Result<(), WorksError> {
        let check = || {
            let action = action.clone();
            self.hub.run(move |live| live.engine().check_order(&action))
        };
        if matches!(action, Action::SignOff { .. }) && check().await?.is_err() {
            tokio::time::sleep(Duration::from_secs_f64(Engine::SIGN_OFF_AFTER.0)).await;
        }
        check().await?.map_err(WorksError::WouldNotApply)
    }

    /// Carries out `command`, and returns once it is on the disk.
    pub async fn record(&self, command: Command, author: String) -> Result<(), WorksError> {
        self.execute(command, Some(author)).await?;
        self.confirm().await
    }

    /// Waits for the disk to have every command so far.
    pub async fn confirm(&self) -> Result<(), WorksError> {
        // By the time that another job runs, the recorder has seen the last one.
        self.hub.run(|_| ()).await?;
        let settled = self.journal.settle(DISK_PATIENCE).await;
        settled.map_err(|cause| {
            WorksError::NotRecorded(TypedReason::new(
                request::NOT_RECORDED,
                &[("cause", &cause)],
            ))
        })
    }

    /// Plans `texts` on the live yard, from the works as it is.
    pub async fn draft(&self, texts: api::OrderTexts) -> Result<(), WorksError> {
        let read = |live: &mut Live| (live.engine().yard().clone(), live.engine().observed());
        let (yard, observed) = self.hub.run(read).await?;
        self.with_dispatcher(move |it| it.draft(yard, texts, &observed))
            .await
    }

    /// Carries out a request about the plan. Whether `author` may make it is for the caller to check.
    pub async fn request_plan(
        &self,
        request: api::Command,
        author: String,
    ) -> Result<(), WorksError> {
        let command = if request == api::Command::Release {
            let (now, observed) = self
                .hub
                .run(|live| (live.now(), live.engine().observed()))
                .await?;
            self.with_dispatcher(move |it| it.release_command(now, &observed))
                .await?
        } else {
            PlanCommand::Change(request)
        };
        self.execute(Command::Plan(command), Some(author)).await?;
        Ok(())
    }

    /// What making `yard` live would change or lose.
    pub async fn preview(&self, yard: Arc<Yard>) -> Result<YardPreview, WorksError> {
        let copy = self
            .hub
            .run(|live| (live.engine().clone(), live.yard_version().into()));
        let (engine, live_version) = copy.await?;
        self.with_dispatcher(move |dispatcher| {
            let mut changes = engine.yard_changes(&yard);
            let (kind, ids) = (YardChangeKind::PlanEnded, Vec::new());
            changes.extend(
                dispatcher
                    .would_end_on(yard)
                    .then_some(YardChange { kind, ids }),
            );
            changes.sort_by_key(|change| change.kind);
            Ok(YardPreview {
                live_version,
                changes,
            })
        })
        .await
    }

    /// Runs `work` where it may block.
    pub async fn with_dispatcher<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Dispatcher) -> anyhow::Result<T> + Send + 'static,
    ) -> Result<T, WorksError> {
        let dispatcher = self.dispatcher.clone();
        let done = tokio::task::spawn_blocking(move || work(&dispatcher)).await;
        done.context("the planner stopped")
            .flatten()
            .map_err(WorksError::Plan)
    }
}
