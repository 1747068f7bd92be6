//! The present state, for monitors and scripts.

use std::time::Duration;

use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::{Extension, Json};
use serde::Serialize;
use yardwatch_core::alert::Alert;
use yardwatch_core::protocol::{Health, Identity, VersionedYard};
use yardwatch_core::report::FaultyInput;

use super::caller::Visitor;
use super::connection::Connection;
use super::{ApiResult, Viewer, guard};
use crate::hub::Hub;

const ENGINE_PATIENCE: Duration = Duration::from_secs(2);
const OPEN_METRICS: &str = "application/openmetrics-text; version=1.0.0; charset=utf-8";

/// 200 only while the engine is judging and the broker is there, since without either nobody is
/// warned from here.
pub async fn healthz(Extension(hub): Extension<Hub>) -> (StatusCode, &'static str) {
    match tokio::time::timeout(ENGINE_PATIENCE, hub.run(|live| live.check_broker())).await {
        Ok(Ok(true)) => (StatusCode::OK, "ok\n"),
        Ok(Ok(false)) => (StatusCode::SERVICE_UNAVAILABLE, "no broker\n"),
        _ => (
            StatusCode::SERVICE_UNAVAILABLE,
            "the engine does not answer\n",
        ),
    }
}

/// It holds no position, so a collector on the box itself needs no account.
pub async fn metrics(
    Extension(hub): Extension<Hub>,
    Extension(connection): Extension<Connection>,
    Extension(visitor): Extension<Visitor>,
    headers: HeaderMap,
) -> ApiResult<Response> {
    if !guard::is_local(&headers, connection) {
        visitor.require(Identity::sees_control_room)?;
    }
    let readings = hub.run(|live| live.readings()).await?;
    Ok(([(header::CONTENT_TYPE, OPEN_METRICS)], readings.render()).into_response())
}

pub async fn yard(Extension(hub): Extension<Hub>) -> ApiResult<Json<VersionedYard>> {
    let (yard, version) = hub
        .run(|live| (live.engine().yard().clone(), live.yard_version().into()))
        .await?;
    Ok(Json(VersionedYard {
        version,
        file: yard.file().clone(),
    }))
}

pub async fn alerts(Extension(hub): Extension<Hub>, _: Viewer) -> ApiResult<Json<Vec<Alert>>> {
    Ok(Json(hub.run(|live| live.alerts()).await?))
}

#[derive(Serialize)]
pub struct HealthWithInputs {
    #[serde(flatten)]
    health: Health,
    faulty_inputs: Vec<FaultyInput>,
}

pub async fn health(
    Extension(hub): Extension<Hub>,
    _: Viewer,
) -> ApiResult<Json<HealthWithInputs>> {
    let read = hub.run(|live| HealthWithInputs {
        health: live.health(),
        faulty_inputs: live.faulty_inputs(),
    });
    Ok(Json(read.await?))
}
