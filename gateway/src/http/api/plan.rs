//! Drafting a plan, and changing the one in force.

use aide::axum::routing::{get, post};
use axum::Json;
use axum::extract::rejection::JsonRejection;
use axum::extract::{Path, Query, State};
use axum::http::StatusCode;
use axum::response::NoContent;
use bytes::Bytes;
use schemars::JsonSchema;
use serde::Deserialize;
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::request;
use yardwatch_core::plan::api::{Command, JobAnswer, OrderTexts, Overview, Pasted};
use yardwatch_core::plan::{Change, Comparison, WhatIf};
use yardwatch_core::train::LocoId;

use crate::files::{orders, pasted, text};
use crate::http::routes::Routes;
use crate::http::{ApiError, ApiResult, Caller, Supervisor, Viewer, body};
use crate::works::{Works, WorksError};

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
        .route("/api/plan/paste", post(paste), "Reads rows that were copied from a spreadsheet, and gives the changes that they stand for.")
        .route("/api/plan/what-if", post(what_if), "Tries a change beside the plan in force, and says how many vehicles the orders need.")
        .route("/api/jobs/{loco}/answer", post(answer), "Takes a driver's word on the job card, from that locomotive's tablet or from a supervisor.")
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
) -> ApiResult<Json<Overview>> {
    if options.in_force {
        return Ok(Json(
            works.with_dispatcher(|it| Ok(it.overview(None))).await?,
        ));
    }
    read_overview(&works).await
}

async fn texts(State(works): State<Works>, _: Viewer) -> Json<OrderTexts> {
    Json(works.dispatcher.texts())
}

/// The plants and sidings of the plan in force, or else of the draft.
async fn places(State(works): State<Works>, _: Viewer) -> Json<Vec<(String, String, bool)>> {
    Json(works.dispatcher.places())
}

async fn draft(
    State(works): State<Works>,
    _: Supervisor,
    Json(texts): Json<OrderTexts>,
) -> ApiResult<Json<Overview>> {
    works.draft(texts).await?;
    read_overview(&works).await
}

async fn command(
    State(works): State<Works>,
    Supervisor(author): Supervisor,
    Json(request): Json<Command>,
) -> ApiResult<Json<Overview>> {
    works.request_plan(request, author.name).await?;
    read_overview(&works).await
}

/// A browser would read an uploaded file as UTF-8, whatever it was saved in.
async fn decode(_: Supervisor, file: Bytes) -> Json<String> {
    Json(text::decode(&file).into_owned())
}

async fn paste(
    _: Supervisor,
    State(works): State<Works>,
    rows: Result<Json<Pasted>, JsonRejection>,
) -> ApiResult<Json<Vec<Change>>> {
    let now = works.hub.run(|live| live.now()).await?;
    Ok(Json(
        pasted::read(&body::json(rows)?, now).map_err(WorksError::Plan)?,
    ))
}

async fn what_if(
    _: Supervisor,
    State(works): State<Works>,
    change: Result<Json<WhatIf>, JsonRejection>,
) -> ApiResult<Json<Comparison>> {
    let change = body::json(change)?;
    Ok(Json(
        works.with_dispatcher(move |it| it.what_if(&change)).await?,
    ))
}

async fn answer(
    Caller(driver): Caller,
    State(works): State<Works>,
    Path(loco): Path<LocoId>,
    said: Result<Json<JobAnswer>, JsonRejection>,
) -> ApiResult<NoContent> {
    let JobAnswer { errand, answer } = body::json(said)?;
    if !driver.may_acknowledge(&loco) {
        let reason = TypedReason::new(request::NOT_PERMITTED, &[("name", &driver.name)]);
        return Err(ApiError::new(StatusCode::FORBIDDEN, reason));
    }
    works
        .request_plan(
            Command::Answer {
                loco,
                errand,
                answer,
            },
            driver.name,
        )
        .await?;
    Ok(NoContent)
}

async fn read_overview(works: &Works) -> ApiResult<Json<Overview>> {
    let now = works.hub.run(|live| live.now()).await?;
    Ok(Json(
        works
            .with_dispatcher(move |it| Ok(it.overview(Some(now))))
            .await?,
    ))
}
