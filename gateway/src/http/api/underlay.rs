//! The aerial picture or site plan under the yard's map. The data folder holds one.

use std::io::ErrorKind;
use std::path::Path;
use std::sync::Arc;

use aide::axum::routing::{delete, get, post};
use anyhow::{Context, Result};
use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use axum::response::NoContent;
use yardwatch_core::language::messages::file;
use yardwatch_core::protocol::commissioning::Underlay;

use super::download::{Download, Jpeg};
use crate::disk;
use crate::http::routes::Routes;
use crate::http::uploads::{self, Uploads};
use crate::http::{ApiError, ApiResult, Site, Supervisor};
use crate::worker::{Job, UNDERLAY_FILE};

pub fn routes() -> Routes {
    Routes::new()
        .route(
            "/api/underlay",
            get(describe),
            "Says where the picture under the yard's map lies, if there is one.",
        )
        .route(
            "/api/underlay",
            post(replace),
            "Takes a GeoTIFF, or a picture with its world file, to lay under the yard's map.",
        )
        .route(
            "/api/underlay",
            delete(remove),
            "Removes the picture under the yard's map.",
        )
        .route(
            "/api/underlay/picture",
            get(picture),
            "Gives the picture under the yard's map.",
        )
        .body_limit(uploads::MAX_BYTES)
}

async fn stored(data: &Path) -> Result<Option<(Underlay, Vec<u8>)>> {
    let mut bytes = match tokio::fs::read(data.join(UNDERLAY_FILE)).await {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        read => read?,
    };
    let end = bytes
        .iter()
        .position(|it| *it == b'\n')
        .context("the underlay is damaged")?;
    let picture = bytes.split_off(end + 1);
    Ok(Some((serde_json::from_slice(&bytes)?, picture)))
}

async fn describe(
    _: Supervisor,
    State(site): State<Arc<Site>>,
) -> ApiResult<Json<Option<Underlay>>> {
    Ok(Json(
        stored(&site.data).await?.map(|(underlay, _)| underlay),
    ))
}

async fn picture(_: Supervisor, State(site): State<Arc<Site>>) -> ApiResult<Download<Jpeg>> {
    let (_, jpeg) = stored(&site.data)
        .await?
        .ok_or(ApiError::new(StatusCode::NOT_FOUND, file::NO_PICTURE))?;
    Ok(Download::new("underlay.jpg", jpeg))
}

async fn replace(
    _: Supervisor,
    State(site): State<Arc<Site>>,
    uploads: Uploads,
) -> ApiResult<Json<Underlay>> {
    let job = Job::Underlay {
        data: site.data.clone(),
        crs: uploads.crs.clone(),
    };
    Ok(Json(uploads.work(job).await?))
}

async fn remove(_: Supervisor, State(site): State<Arc<Site>>) -> ApiResult<NoContent> {
    disk::remove(&site.data.join(UNDERLAY_FILE))?;
    Ok(NoContent)
}
