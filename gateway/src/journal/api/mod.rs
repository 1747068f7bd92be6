//! The HTTP routes for actions, history, reports and versions of the yard.

mod history;
mod reports;
mod span;
mod table;
mod yards;

use std::time::Duration;

use axum::extract::rejection::JsonRejection;
use axum::extract::{DefaultBodyLimit, State};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Extension, Json, Router};
use yardwatch_core::engine::Action;

pub use self::span::Span;
use super::Journal;
use crate::http::{ApiError, ApiResult, Caller};
use crate::hub::Hub;

const MAX_ACTION_BYTES: usize = 16 * 1024;
const MAX_MAP_BYTES: usize = 64 << 20;
const DISK_PATIENCE: Duration = Duration::from_secs(4);

pub fn routes(journal: Journal) -> Router {
    Router::new()
        .route("/api/yards", get(yards::list).post(yards::make_live))
        .route("/api/yards/import", post(yards::import))
        .route("/api/yards/check", post(yards::check))
        .layer(DefaultBodyLimit::max(MAX_MAP_BYTES))
        .route("/api/yards/{version}", get(yards::as_json))
        .route("/api/yards/{version}/yard.toml", get(yards::as_toml))
        .route(
            "/api/actions",
            post(act).layer(DefaultBodyLimit::max(MAX_ACTION_BYTES)),
        )
        .route("/api/journal", get(history::extent))
        .route("/api/journal/alerts", get(history::alerts))
        .route("/api/journal/records/{subject}", get(history::records))
        .route("/api/journal/replay", get(history::excerpt))
        .route("/api/journal/log", get(history::log))
        .route("/api/reports", get(reports::whole))
        .route("/api/reports/sirens", get(reports::sirens))
        .route("/api/reports/{table}", get(reports::csv))
        .with_state(journal)
}

/// The action takes effect at once, and is confirmed once it is on the disk.
async fn act(
    Caller(caller): Caller,
    State(journal): State<Journal>,
    Extension(hub): Extension<Hub>,
    action: Result<Json<Action>, JsonRejection>,
) -> ApiResult<StatusCode> {
    let action = body(action)?;
    if !caller.may_order(&action) {
        return Err(ApiError::new(
            StatusCode::FORBIDDEN,
            format!("{} may not order that", caller.name),
        ));
    }
    hub.act(action, caller.name)
        .await?
        .map_err(ApiError::invalid)?;
    confirm(&journal, &hub).await?;
    Ok(StatusCode::NO_CONTENT)
}

/// Waits for the disk to have all that the engine's task has done so far.
async fn confirm(journal: &Journal, hub: &Hub) -> ApiResult<()> {
    // By the time that another job runs, the recorder has seen the last one.
    hub.run(|_| ()).await?;
    journal.settle(DISK_PATIENCE).await.map_err(|cause| {
        let message =
            format!("it is in force, but not yet recorded, and a restart may undo it: {cause}");
        ApiError::new(StatusCode::INSUFFICIENT_STORAGE, message)
    })
}

fn body<T>(parsed: Result<Json<T>, JsonRejection>) -> ApiResult<T> {
    parsed
        .map(|Json(value)| value)
        .map_err(|refusal| ApiError::new(refusal.status(), refusal.body_text()))
}

fn download(content_type: &str, file_name: &str, contents: impl IntoResponse) -> Response {
    let headers = [
        (header::CONTENT_TYPE, content_type.into()),
        (
            header::CONTENT_DISPOSITION,
            format!("attachment; filename=\"{file_name}\""),
        ),
    ];
    (headers, contents).into_response()
}
