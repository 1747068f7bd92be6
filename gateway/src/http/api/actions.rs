//! Orders to the engine.

use axum::Json;
use axum::extract::rejection::JsonRejection;
use axum::extract::{Query, State};
use axum::http::StatusCode;
use serde::Deserialize;
use yardwatch_core::alert::AlertId;
use yardwatch_core::engine::Action;
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::refusal;
use yardwatch_core::report::Acknowledger;

use super::body;
use crate::command::Command;
use crate::http::{ApiError, ApiResult, Caller, Supervisor};
use crate::works::{Works, WorksError};

#[derive(Deserialize)]
pub struct Options {
    /// Takes the action even if it would not do what it says.
    #[serde(default)]
    force: bool,
}

/// The action takes effect at once, and is confirmed once it is on the disk.
pub async fn act(
    Caller(caller): Caller,
    State(works): State<Works>,
    Query(options): Query<Options>,
    action: Result<Json<Action>, JsonRejection>,
) -> ApiResult<StatusCode> {
    let action = body::json(action)?;
    if !caller.may_order(&action) {
        let reason = TypedReason::new(refusal::MAY_NOT_ORDER, &[("name", &caller.name)]);
        return Err(ApiError::new(StatusCode::FORBIDDEN, reason));
    }
    if !options.force {
        works.check_order(&action).await?;
    }
    works.record(Command::Action(action), caller.name).await?;
    Ok(StatusCode::NO_CONTENT)
}

/// A supervisor has seen an alert. It is recorded apart from the driver's acknowledgement.
pub async fn acknowledge(
    Supervisor(by): Supervisor,
    State(works): State<Works>,
    alert: Result<Json<AlertId>, JsonRejection>,
) -> ApiResult<StatusCode> {
    let command = Command::SubjectAcknowledgement(body::json(alert)?);
    let acknowledge = works
        .hub
        .run(move |live| live.acknowledge(command, Acknowledger::Supervisor, &by.name));
    acknowledge.await?.map_err(WorksError::from)?;
    works.confirm().await?;
    Ok(StatusCode::NO_CONTENT)
}
