use anyhow::Context;
use axum::extract::{DefaultBodyLimit, State};
use axum::routing::{get, post};
use axum::{Extension, Json, Router};
use bytes::Bytes;
use tokio::task::spawn_blocking;
use yardwatch_core::plan::api::{Command, OrderTexts, Overview};
use yardwatch_core::units::Timestamp;

use super::Desk;
use crate::files::{orders, text};
use crate::http::{ApiError, ApiResult, Supervisor, Viewer};
use crate::hub::Hub;

pub fn routes(desk: Desk) -> Router {
    Router::new()
        .route("/api/plan", get(overview))
        .route("/api/plan/orders", get(texts).post(draft))
        .route("/api/plan/commands", post(command))
        .route("/api/plan/text", post(decode))
        .layer(DefaultBodyLimit::max(orders::MAX_BYTES as usize))
        .with_state(desk)
}

/// Does `work` where it may block, and answers with what the desk then holds.
async fn at_desk(
    desk: Desk,
    hub: &Hub,
    work: impl FnOnce(&Desk, Timestamp) -> anyhow::Result<()> + Send + 'static,
) -> ApiResult<Json<Overview>> {
    let now = hub.run(|live| live.now()).await?;
    let done = spawn_blocking(move || work(&desk, now).map(|()| Json(desk.overview(now))));
    let done = done.await.context("the planner stopped")?;
    done.map_err(|refusal| ApiError::invalid(format!("{refusal:#}")))
}

async fn overview(
    State(desk): State<Desk>,
    Extension(hub): Extension<Hub>,
    _: Viewer,
) -> ApiResult<Json<Overview>> {
    at_desk(desk, &hub, |_, _| Ok(())).await
}

async fn texts(State(desk): State<Desk>, _: Viewer) -> Json<OrderTexts> {
    Json(desk.texts())
}

async fn draft(
    State(desk): State<Desk>,
    Extension(hub): Extension<Hub>,
    _: Supervisor,
    Json(texts): Json<OrderTexts>,
) -> ApiResult<Json<Overview>> {
    let yard = hub.run(|live| live.engine().yard().clone()).await?;
    at_desk(desk, &hub, |desk, _| desk.draft(yard, texts)).await
}

async fn command(
    State(desk): State<Desk>,
    Extension(hub): Extension<Hub>,
    Supervisor(author): Supervisor,
    Json(command): Json<Command>,
) -> ApiResult<Json<Overview>> {
    let work = move |desk: &Desk, now| {
        desk.command(&command, now)?;
        tracing::info!(author = author.name, ?command, "plan changed");
        Ok(())
    };
    at_desk(desk, &hub, work).await
}

/// A browser would read an uploaded file as UTF-8, whatever it was saved in.
async fn decode(_: Supervisor, file: Bytes) -> Json<String> {
    Json(text::decode(&file).into_owned())
}
