//! Lets a visitor to the demo break a detector, and mend it.

use aide::axum::routing::{get, post};
use axum::Json;
use axum::extract::{Path, State};
use axum::http::StatusCode;
use yardwatch_core::crossing::{CrossingEvent, Detection, DetectorState};
use yardwatch_core::engine::Event;
use yardwatch_core::language::messages::request;

use crate::http::error::{NOTHING_HERE, unreadable};
use crate::http::routes::Routes;
use crate::http::{ApiError, ApiResult, Caller, Supervisor};
use crate::messages::encode;
use crate::works::Works;

pub fn routes() -> Routes {
    Routes::new()
        .route(
            "/api/demo",
            get(is_demo),
            "Says whether this gateway is a demo.",
        )
        .route(
            "/api/demo/detectors/{id}",
            post(speak_for_detector),
            "Breaks a detector (true) or mends it (false) at a demo, and answers 404 elsewhere.",
        )
}

async fn is_demo(_: Caller, State(works): State<Works>) -> Json<bool> {
    Json(works.authenticator.is_demo)
}

/// The word goes through the broker, as the detector's own would.
async fn speak_for_detector(
    _: Supervisor,
    State(works): State<Works>,
    Path(detector): Path<String>,
    Json(is_broken): Json<bool>,
) -> ApiResult<()> {
    if !works.authenticator.is_demo {
        return Err(ApiError::new(
            StatusCode::NOT_FOUND,
            unreadable(NOTHING_HERE),
        ));
    }
    let state = if is_broken {
        DetectorState::Fault
    } else {
        DetectorState::Ok
    };
    let is_sent = works.hub.run(move |live| {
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
