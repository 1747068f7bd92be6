//! Drafting a plan, and changing the one in force.

use axum::Json;
use axum::extract::{Query, State};
use bytes::Bytes;
use serde::Deserialize;
use yardwatch_core::plan::api::{Command, OrderTexts, Overview};

use crate::files::text;
use crate::http::{ApiResult, Supervisor, Viewer};
use crate::works::Works;

#[derive(Deserialize)]
pub struct Options {
    /// Gives the plan in force even while there is a draft.
    #[serde(default)]
    in_force: bool,
}

pub async fn overview(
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

pub async fn texts(State(works): State<Works>, _: Viewer) -> Json<OrderTexts> {
    Json(works.dispatcher.texts())
}

/// The plants and sidings of the plan in force, or else of the draft.
pub async fn places(State(works): State<Works>, _: Viewer) -> Json<Vec<(String, String, bool)>> {
    Json(works.dispatcher.places())
}

pub async fn draft(
    State(works): State<Works>,
    _: Supervisor,
    Json(texts): Json<OrderTexts>,
) -> ApiResult<Json<Overview>> {
    works.draft(texts).await?;
    read_overview(&works).await
}

pub async fn command(
    State(works): State<Works>,
    Supervisor(author): Supervisor,
    Json(request): Json<Command>,
) -> ApiResult<Json<Overview>> {
    works.request_plan(request, author.name).await?;
    read_overview(&works).await
}

/// A browser would read an uploaded file as UTF-8, whatever it was saved in.
pub async fn decode(_: Supervisor, file: Bytes) -> Json<String> {
    Json(text::decode(&file).into_owned())
}

async fn read_overview(works: &Works) -> ApiResult<Json<Overview>> {
    let now = works.hub.run(|live| live.now()).await?;
    Ok(Json(
        works
            .with_dispatcher(move |it| Ok(it.overview(Some(now))))
            .await?,
    ))
}
