//! Orders in a cluster. Each goes into the log first, and every gateway carries it out from there.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use tokio::sync::oneshot;
use tokio::time::{Instant, sleep, timeout, timeout_at};
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::request;
use yardwatch_core::plan::api;
use yardwatch_core::units::Timestamp;

use super::{Works, WorksError};
use crate::command::{Command, PlanCommand};
use crate::gzip;
use crate::replication::{Log, Order, Standing};

/// Only the leader answers there.
pub const PLAN_REQUESTS: &str = "yardwatch-cluster.plan";
/// An order waits out an election, but no outage that has lasted longer than one.
const PATIENCE: Duration = Duration::from_secs(12);
const RETRY: Duration = Duration::from_millis(100);

type Outcome = Result<Timestamp, WorksError>;

pub(super) struct Replica {
    log: Log,
    started: Instant,
    /// Those that were given here, by id.
    waiting: Mutex<BTreeMap<u64, oneshot::Sender<Outcome>>>,
}

impl Replica {
    pub fn new(log: Log) -> Self {
        Self {
            log,
            started: Instant::now(),
            waiting: Mutex::default(),
        }
    }

    pub fn has_quorum(&self) -> bool {
        self.log.standing().borrow().has_quorum()
    }

    pub async fn submit(&self, works: &Works, order: Order) -> Outcome {
        let mut standing = self.log.standing().subscribe();
        let last_quorum = standing
            .borrow()
            .caught_up_at
            .map_or(self.started, Instant::from_std);
        if timeout_at(
            last_quorum + PATIENCE,
            standing.wait_for(Standing::has_quorum),
        )
        .await
        .is_err()
        {
            return Err(WorksError::Unavailable(request::NO_QUORUM.into()));
        }
        self.log.message(&order).map_err(WorksError::Plan)?;
        if let Command::Plan(plan) = &order.command {
            self.ask_leader(works, plan).await?;
        }
        let (reply, outcome) = oneshot::channel();
        self.waiting().insert(order.id, reply);
        let append = async {
            while self.log.append_order(&order).await.is_err() {
                sleep(RETRY).await;
            }
            self.log.announce_entry().await;
            outcome.await
        };
        let outcome = timeout(PATIENCE, append).await;
        self.waiting().remove(&order.id);
        outcome
            .ok()
            .and_then(Result::ok)
            .unwrap_or_else(|| Err(unconfirmed()))
    }

    async fn ask_leader(&self, works: &Works, plan: &PlanCommand) -> Result<(), WorksError> {
        let deadline = Instant::now() + PATIENCE;
        while !self.log.is_leader() {
            if works.hub.run(|live| live.others().has_leader).await? {
                let asked = self.log.client().request(
                    PLAN_REQUESTS,
                    gzip::pack(plan).map_err(WorksError::Plan)?.into(),
                );
                let answer = asked.await.ok().and_then(|it| {
                    serde_json::from_slice::<Result<(), TypedReason>>(&it.payload).ok()
                });
                answer
                    .ok_or_else(unconfirmed)?
                    .map_err(WorksError::WouldNotApply)?;
                return match plan {
                    PlanCommand::Release(_) => {
                        works
                            .change_plan(PlanCommand::Change(api::Command::Discard))
                            .await
                    }
                    PlanCommand::Change(_) => Ok(()),
                };
            } else if Instant::now() > deadline {
                return Err(WorksError::Unavailable(request::NO_QUORUM.into()));
            }
            sleep(RETRY).await;
        }
        works.change_plan_as_leader(&self.log, plan.clone()).await
    }

    fn waiting(&self) -> MutexGuard<'_, BTreeMap<u64, oneshot::Sender<Outcome>>> {
        self.waiting.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn unconfirmed() -> WorksError {
    WorksError::Unavailable(request::UNCONFIRMED.into())
}

impl Works {
    /// Takes the next order of the cluster's log.
    pub(crate) async fn follow_order(&self, order: Order) {
        let (id, outcome) = (order.id, self.carry_out(order).await);
        match self
            .replica
            .as_ref()
            .and_then(|it| it.waiting().remove(&id))
        {
            Some(reply) => drop(reply.send(outcome)),
            None => drop(
                outcome
                    .inspect_err(|error| tracing::info!(%error, "an order of the log was refused")),
            ),
        }
    }

    /// It returns once the log has the changed plan.
    pub(crate) async fn change_plan_as_leader(
        &self,
        log: &Log,
        plan: PlanCommand,
    ) -> Result<(), WorksError> {
        let turn = timeout(PATIENCE, self.dispatcher.turn())
            .await
            .ok()
            .filter(|_| log.is_leader());
        let _in_order = turn.ok_or(WorksError::Unavailable(request::NO_QUORUM.into()))?;
        self.change_plan(plan).await?;
        log.append_plan(self.dispatcher.stored())
            .await
            .map_err(|_| unconfirmed())
    }
}
