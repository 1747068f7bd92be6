//! Orders to the engine.

use aide::axum::routing::post;
use axum::Json;
use axum::extract::rejection::JsonRejection;
use axum::extract::{Query, State};
use axum::http::StatusCode;
use axum::response::NoContent;
use schemars::JsonSchema;
use serde::Deserialize;
use yardwatch_core::alert::AlertId;
use yardwatch_core::engine::Action;
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::refusal;

use crate::command::Command;
use crate::http::body;
use crate::http::routes::Routes;
use crate::http::{ApiError, ApiResult, Caller, Supervisor};
use crate::works::Works;

const MAX_ACTION_BYTES: usize = 16 * 1024;

pub fn routes() -> Routes {
    Routes::new()
        .route(
            "/api/actions",
            post(act),
            "Carries out any order from a supervisor, or one from a tablet for its own locomotive.",
        )
        .body_limit(MAX_ACTION_BYTES)
        .route(
            "/api/acknowledgements",
            post(acknowledge),
            "Records that a supervisor has seen an alert.",
        )
}

#[derive(Deserialize, JsonSchema)]
struct Options {
    /// Takes the action even if it would not do what it says.
    #[serde(default)]
    force: bool,
}

/// The action takes effect at once, and is confirmed once it is on the disk.
async fn act(
    Caller(caller): Caller,
    State(works): State<Works>,
    Query(options): Query<Options>,
    action: Result<Json<Action>, JsonRejection>,
) -> ApiResult<NoContent> {
    let action = body::json(action)?;
    if !caller.may_order(&action) {
        let reason = TypedReason::new(refusal::MAY_NOT_ORDER, &[("name", &caller.name)]);
        return Err(ApiError::new(StatusCode::FORBIDDEN, reason));
    }
    if !options.force {
        works.check_order(&action).await?;
    }
    works.record(Command::Action(action), caller.name).await?;
    Ok(NoContent)
}

/// A supervisor has seen an alert. It is recorded apart from the driver's acknowledgement.
async fn acknowledge(
    Supervisor(by): Supervisor,
    State(works): State<Works>,
    alert: Result<Json<AlertId>, JsonRejection>,
) -> ApiResult<NoContent> {
    let command = Command::SubjectAcknowledgement(body::json(alert)?);
    works.record(command, by.name).await?;
    Ok(NoContent)
}
