//! Lets a visitor to the demo break a detector, and mend it.

use axum::extract::Path;
use axum::http::StatusCode;
use axum::routing::{get, post};
use axum::{Extension, Json, Router};
use yardwatch_core::crossing::{CrossingEvent, Detection, DetectorState};
use yardwatch_core::engine::Event;
use yardwatch_core::language::messages::request;

use crate::http::{ApiError, ApiResult, Supervisor};
use crate::hub::Hub;
use crate::messages::encode;

pub fn routes(is_demo: bool) -> Router {
    let routes = Router::new().route("/api/demo", get(async move || Json(is_demo)));
    if is_demo {
        routes.route("/api/demo/detectors/{id}", post(speak_for_detector))
    } else {
        routes
    }
}

/// The word goes through the broker, as the detector's own would.
async fn speak_for_detector(
    _: Supervisor,
    Extension(hub): Extension<Hub>,
    Path(detector): Path<String>,
    Json(is_broken): Json<bool>,
) -> ApiResult<()> {
    let state = if is_broken {
        DetectorState::Fault
    } else {
        DetectorState::Ok
    };
    let is_sent = hub.run(move |live| {
        live.engine().yard().detector_index(&detector)?;
        live.publish(encode(&Event::Crossing(CrossingEvent::Detection(
            Detection {
                detector,
                state,
                toward: None,
                retained: false,
            },
        )))?);
        Some(())
    });
    is_sent
        .await?
        .ok_or_else(|| ApiError::new(StatusCode::UNPROCESSABLE_ENTITY, request::UNKNOWN_DETECTOR))
}
