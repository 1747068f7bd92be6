//! Fixes from phone trackers, which send an HTTP request for each: OsmAnd's, Traccar's or OwnTracks'.

use std::sync::{Arc, LazyLock, Mutex, PoisonError};
use std::time::Instant;

use aide::axum::routing::{get, post};
use axum::extract::{Path, RawQuery, State};
use axum::http::StatusCode;
use axum::{Extension, Json};
use bytes::Bytes;
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::request;

use super::connection::Connection;
use super::routes::Routes;
use super::{ApiError, ApiResult, Site};
use crate::access::Denied;
use crate::messages::{ROOT, Topic};
use crate::mqtt::{Incoming, Origin};
use crate::rate::RateLimit;

const PATH: &str = "/api/tracker/{device}/{password}";
const PER_SECOND: u32 = 10;

/// These apps let their user set an address and little else, so the credentials are in the address.
pub fn routes() -> Routes {
    Routes::new()
        .route(
            PATH,
            get(report),
            "Takes a fix in OsmAnd's query, from a device with one source.",
        )
        .route(
            PATH,
            post(report),
            "Takes a fix as a form or as JSON, from a device with one source.",
        )
}

/// OwnTracks expects a list of commands for its answer.
async fn report(
    State(site): State<Arc<Site>>,
    Extension(connection): Extension<Connection>,
    Path((name, password)): Path<(String, String)>,
    RawQuery(query): RawQuery,
    body: Bytes,
) -> ApiResult<Json<Vec<String>>> {
    static LIMIT: LazyLock<Mutex<RateLimit>> =
        LazyLock::new(|| RateLimit::per_second(PER_SECOND).into());
    let register = site.works.authenticator.store.current();
    let device = register.device(&name, password.as_bytes());
    let device = device.ok_or(ApiError::new(
        StatusCode::NOT_FOUND,
        request::UNKNOWN_TRACKER,
    ))?;
    let topics = device
        .sources
        .iter()
        .filter(|it| !it.ends_with('+'))
        .map(|it| format!("{ROOT}{it}/fix"));
    let topics = Vec::from_iter(topics.filter(|it| Topic::parse(it).is_some_and(Topic::is_fix)));
    let [topic] = &topics[..] else {
        let reason = TypedReason::new(request::TRACKER_SOURCES, &[("name", &name)]);
        return Err(ApiError::new(StatusCode::UNPROCESSABLE_ENTITY, reason));
    };
    let shed = LIMIT
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
        .admit(topic, Instant::now());
    let payload = if body.is_empty() {
        query.unwrap_or_default().into()
    } else {
        body
    };
    let origin = Origin::new(format!("HTTP from {}", connection.peer), &payload);
    let message = Incoming {
        shed: shed.ok_or(Denied::TooManyAttempts)?,
        ..Incoming::by(origin, topic.clone(), payload)
    };
    site.works
        .hub
        .messages()
        .send(message)
        .await
        .map_err(|_| crate::hub::Stopped)?;
    Ok(Json(Vec::new()))
}
