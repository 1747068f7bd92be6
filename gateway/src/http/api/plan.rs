//! Drafting a plan, and changing the one in force.

use aide::axum::routing::{get, post};
use axum::Json;
use axum::extract::{Query, State};
use bytes::Bytes;
use schemars::JsonSchema;
use serde::Deserialize;
use yardwatch_core::plan::api::{Command, OrderTexts, Overview};

use crate::files::{orders, text};
use crate::http::body::FreeForm;
use crate::http::routes::Routes;
use crate::http::{ApiResult, Supervisor, Viewer};
use crate::works::Works;

pub fn routes() -> Routes {
    Routes::new()
        .route(
            "/api/plan",
            get(overview),
            "Gives the draft plan, or else the plan in force.",
        )
        .route(
            "/api/plan/orders",
            get(texts),
            "Gives the texts of the orders.",
        )
        .route(
            "/api/plan/orders",
            post(draft),
            "Drafts a plan from the texts of orders.",
        )
        .route(
            "/api/plan/places",
            get(places),
            "Lists the plants and sidings of the plan in force, or else of the draft.",
        )
        .route(
            "/api/plan/commands",
            post(command),
            "Gives a command to the dispatcher.",
        )
        .route(
            "/api/plan/text",
            post(decode),
            "Gives the text of an uploaded file, whatever encoding it was saved in.",
        )
        .body_limit(orders::MAX_BYTES as usize)
}

#[derive(Deserialize, JsonSchema)]
struct Options {
    /// Gives the plan in force even while there is a draft.
    #[serde(default)]
    in_force: bool,
}

async fn overview(
    State(works): State<Works>,
    _: Viewer,
    Query(options): Query<Options>,
) -> ApiResult<Json<FreeForm<Overview>>> {
    if options.in_force {
        return Ok(Json(FreeForm(
            works.with_dispatcher(|it| Ok(it.overview(None))).await?,
        )));
    }
    read_overview(&works).await
}

async fn texts(State(works): State<Works>, _: Viewer) -> Json<FreeForm<OrderTexts>> {
    Json(FreeForm(works.dispatcher.texts()))
}

/// The plants and sidings of the plan in force, or else of the draft.
async fn places(State(works): State<Works>, _: Viewer) -> Json<Vec<(String, String, bool)>> {
    Json(works.dispatcher.places())
}

async fn draft(
    State(works): State<Works>,
    _: Supervisor,
    Json(FreeForm(texts)): Json<FreeForm<OrderTexts>>,
) -> ApiResult<Json<FreeForm<Overview>>> {
    works.draft(texts).await?;
    read_overview(&works).await
}

async fn command(
    State(works): State<Works>,
    Supervisor(author): Supervisor,
    Json(FreeForm(request)): Json<FreeForm<Command>>,
) -> ApiResult<Json<FreeForm<Overview>>> {
    works.request_plan(request, author.name).await?;
    read_overview(&works).await
}

/// A browser would read an uploaded file as UTF-8, whatever it was saved in.
async fn decode(_: Supervisor, file: Bytes) -> Json<String> {
    Json(text::decode(&file).into_owned())
}

async fn read_overview(works: &Works) -> ApiResult<Json<FreeForm<Overview>>> {
    let now = works.hub.run(|live| live.now()).await?;
    Ok(Json(FreeForm(
        works
            .with_dispatcher(move |it| Ok(it.overview(Some(now))))
            .await?,
    )))
}
