//! The present state, for monitors and scripts.

use std::sync::Arc;
use std::time::Duration;

use aide::axum::routing::{get, get_with};
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::{Extension, Json};
use schemars::JsonSchema;
use serde::Serialize;
use yardwatch_core::alert::Alert;
use yardwatch_core::protocol::cluster::Cluster;
use yardwatch_core::protocol::{Health, Identity, VersionedYard};
use yardwatch_core::report::FaultyInput;

use super::caller::Visitor;
use super::connection::Connection;
use super::routes::Routes;
use super::{ApiResult, Caller, Site, Viewer, guard};
use crate::hub::Hub;

const ENGINE_PATIENCE: Duration = Duration::from_secs(2);
const OPEN_METRICS: &str = "application/openmetrics-text; version=1.0.0; charset=utf-8";

pub fn public_routes() -> Routes {
    let healthz = get_with(healthz, |operation| {
        operation
            .response_with::<200, String, _>(|it| it.description("Both are working."))
            .response_with::<503, String, _>(|it| it.description("The text says which is not."))
    });
    Routes::new().route(
        "/healthz",
        healthz,
        "Says whether the engine and the broker are working.",
    )
}

pub fn routes() -> Routes {
    Routes::new()
        .route(
            "/api/yard",
            get(yard),
            "Gives the live yard and its version.",
        )
        .route(
            "/api/alerts",
            get(alerts),
            "Lists the live alerts, the worst first.",
        )
        .route(
            "/api/cluster",
            get(cluster),
            "Gives the health of each gateway of the cluster, and a ticket for them.",
        )
        .route(
            "/api/health",
            get(health),
            "Gives the health of the gateway and of all that connects to it.",
        )
}

/// 200 only while the engine is judging and the broker carries messages both ways, since without
/// either nobody is warned from here.
async fn healthz(Extension(hub): Extension<Hub>) -> (StatusCode, &'static str) {
    let check = hub.run(|live| (live.check_broker(), live.are_alerts_dropped()));
    match tokio::time::timeout(ENGINE_PATIENCE, check).await {
        Ok(Ok((true, false))) => (StatusCode::OK, "ok\n"),
        Ok(Ok((true, true))) => (
            StatusCode::SERVICE_UNAVAILABLE,
            "the broker does not pass alerts on\n",
        ),
        Ok(Ok((false, _))) => (StatusCode::SERVICE_UNAVAILABLE, "no broker\n"),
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

async fn yard(Extension(hub): Extension<Hub>, _: Caller) -> ApiResult<Json<VersionedYard>> {
    let (yard, version) = hub
        .run(|live| (live.engine().yard().clone(), live.yard_version().into()))
        .await?;
    Ok(Json(VersionedYard {
        version,
        file: yard.file().clone(),
    }))
}

async fn cluster(
    State(site): State<Arc<Site>>,
    Extension(visitor): Extension<Visitor>,
    _: Caller,
) -> ApiResult<Json<Cluster>> {
    let gateways = site.works.hub.run(|live| live.gateways()).await?;
    let ticket = if gateways.is_empty() {
        String::new()
    } else {
        visitor.ticket(&site)
    };
    Ok(Json(Cluster { gateways, ticket }))
}

async fn alerts(Extension(hub): Extension<Hub>, _: Viewer) -> ApiResult<Json<Vec<Alert>>> {
    Ok(Json(hub.run(|live| live.alerts()).await?))
}

#[derive(Serialize, JsonSchema)]
struct HealthWithInputs {
    #[serde(flatten)]
    health: Health,
    faulty_inputs: Vec<FaultyInput>,
}

async fn health(Extension(hub): Extension<Hub>, _: Viewer) -> ApiResult<Json<HealthWithInputs>> {
    let read = hub.run(|live| HealthWithInputs {
        health: live.health(),
        faulty_inputs: live.faulty_inputs(),
    });
    Ok(Json(read.await?))
}
