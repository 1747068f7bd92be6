//! The state of the works, and the one way to change it from outside the engine's task.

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

use crate::access::{AccessCommand, Authenticator, Denied, Register};
use crate::command::{Command, PlanCommand};
use crate::hub::{CommandRefusal, Hub, Live, Stopped};
use crate::journal::Journal;
use crate::planning::Dispatcher;

const DISK_PATIENCE: Duration = Duration::from_secs(4);
/// How soon a change that `yardwatch access` has made takes hold.
const RELOAD: Duration = Duration::from_millis(500);

#[derive(Clone)]
pub struct Works {
    pub hub: Hub,
    pub journal: Journal,
    pub dispatcher: Dispatcher,
    pub authenticator: Arc<Authenticator>,
    /// Who is let in by the log. It is held until a change is logged, to keep the log in order.
    logged_access: Arc<Mutex<Register>>,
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
    #[error(transparent)]
    Stopped(#[from] Stopped),
}

impl Works {
    /// `logged_access` is what the access commands in `journal` add up to.
    pub fn new(
        hub: Hub,
        journal: Journal,
        dispatcher: Dispatcher,
        authenticator: Arc<Authenticator>,
        logged_access: Register,
    ) -> Self {
        let logged_access = Arc::new(Mutex::new(logged_access));
        Self {
            hub,
            journal,
            dispatcher,
            authenticator,
            logged_access,
        }
    }

    /// Carries out `command` and logs it. Whether `author` may give it is for the caller to check.
    /// Returns when it took effect.
    pub async fn execute(
        &self,
        command: Command,
        author: Option<String>,
    ) -> Result<Timestamp, WorksError> {
        // The log must get a command that has taken effect, even if its caller hangs up meanwhile.
        let works = self.clone();
        let done = tokio::spawn(async move { works.apply(command, author).await });
        done.await.map_err(|_| Stopped)?
    }

    async fn apply(
        &self,
        command: Command,
        author: Option<String>,
    ) -> Result<Timestamp, WorksError> {
        // What may wait for the disk is done first, since the engine's task waits for nothing.
        match command {
            Command::Plan(plan) => {
                let _in_order = self.dispatcher.turn().await;
                let yard = self.hub.run(|live| live.engine().yard().clone()).await?;
                let apply = |it: &Dispatcher| it.apply(&plan, yard).map(|()| plan);
                let plan = self.with_dispatcher(apply).await?;
                self.finish(Command::Plan(plan), author).await
            }
            Command::Access(access) => {
                let (mut logged, saved) = (self.logged_access.lock().await, access.clone());
                self.authenticator
                    .blocking(|it| it.store.apply(saved))
                    .await?;
                // It may rest on a change to the file that is not logged yet. That is logged next.
                logged.apply(access.clone()).ok();
                self.finish(Command::Access(access), author).await
            }
            _ => self.finish(command, author).await,
        }
    }

    async fn finish(
        &self,
        command: Command,
        author: Option<String>,
    ) -> Result<Timestamp, WorksError> {
        let executed = self.hub.run(move |live| {
            live.execute(command, author.as_deref())
                .map(|()| live.now())
        });
        Ok(executed.await??)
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

    /// Logs what `yardwatch access` changes, and tells the terminals of revoked tablets.
    pub async fn follow_access(self) {
        let store = &self.authenticator.store;
        let (mut changes, mut told, mut was_readable) = (store.changes(), None, true);
        loop {
            self.log_outside_change().await;
            let revoked = store.current().revoked_tablets();
            if told.replace(revoked.clone()).as_ref() != Some(&revoked) {
                self.hub.run(|live| live.set_revoked(revoked)).await.ok();
            }
            tokio::time::timeout(RELOAD, changes.changed()).await.ok();
            let reloaded = self
                .authenticator
                .blocking(|it| Ok(it.store.reload()?))
                .await;
            if was_readable && let Err(error) = &reloaded {
                tracing::error!("keeping the last list of who is let in: {error}");
            }
            was_readable = reloaded.is_ok();
        }
    }

    async fn log_outside_change(&self) {
        let mut logged = self.logged_access.lock().await;
        let current = self.authenticator.store.current();
        if *logged != *current {
            logged.clone_from(&current);
            let command = Command::Access(AccessCommand::Replace(logged.clone()));
            self.finish(command, None).await.ok();
        }
    }
}
