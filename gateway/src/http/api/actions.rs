//! Orders to the engine.

use axum::Json;
use axum::extract::State;
use axum::extract::rejection::JsonRejection;
use axum::http::StatusCode;
use yardwatch_core::engine::Action;
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::refusal;

use super::body;
use crate::command::Command;
use crate::http::{ApiError, ApiResult, Caller};
use crate::works::Works;

/// The action takes effect at once, and is confirmed once it is on the disk.
pub async fn act(
    Caller(caller): Caller,
    State(works): State<Works>,
    action: Result<Json<Action>, JsonRejection>,
) -> ApiResult<StatusCode> {
    let action = body::json(action)?;
    if !caller.may_order(&action) {
        let reason = TypedReason::new(refusal::MAY_NOT_ORDER, &[("name", &caller.name)]);
        return Err(ApiError::new(StatusCode::FORBIDDEN, reason));
    }
    works
        .execute(Command::Action(action), Some(caller.name))
        .await?;
    works.confirm().await?;
    Ok(StatusCode::NO_CONTENT)
}
