//! The HTTP routes for stops and brakes.

use axum::extract::{Path, State};
use axum::http::StatusCode;
use axum::routing::{get, post};
use axum::{Extension, Json, Router};
use yardwatch_core::engine::Action;
use yardwatch_core::stop::StopReport;
use yardwatch_core::stop::guide::Arrival;
use yardwatch_core::train::LocoId;

use super::ledger::{Entry, Ledger};
use crate::http::{ApiError, ApiResult, Caller, Supervisor, Viewer};
use crate::hub::{Hub, Live};

pub fn routes(ledger: Ledger) -> Router {
    Router::new()
        .route("/api/stops", get(reports))
        .route("/api/stops/{loco}/arrivals", post(arrive))
        .route("/api/stops/{loco}/accept", post(accept))
        .with_state(ledger)
}

async fn reports(
    _: Viewer,
    State(ledger): State<Ledger>,
    Extension(hub): Extension<Hub>,
) -> ApiResult<Json<Vec<StopReport>>> {
    let report = move |live: &mut Live| {
        let histories = ledger.histories();
        let reports = histories.iter();
        let in_use = |loco| live.engine().brakes_in_use(loco);
        reports
            .map(|(loco, history)| history.report(loco.clone(), in_use(loco)))
            .collect()
    };
    Ok(Json(hub.run(report).await?))
}

/// A tablet's camera may know better than the wheels where its train stood.
async fn arrive(
    Caller(caller): Caller,
    State(ledger): State<Ledger>,
    Extension(hub): Extension<Hub>,
    Path(loco): Path<LocoId>,
    Json(mut arrival): Json<Arrival>,
) -> ApiResult<StatusCode> {
    if !caller.speaks_for(&loco) {
        let reason = format!("{} does not speak for {loco}", caller.name);
        return Err(ApiError::new(StatusCode::FORBIDDEN, reason));
    }
    let enter = move |live: &mut Live| {
        let mut stops = live.engine().yard().file().stops.iter();
        if !stops.any(|stop| stop.id == arrival.mark) {
            return Err(ApiError::invalid("the yard has no such stop mark"));
        } else if !arrival.is_plausible() {
            return Err(ApiError::invalid(
                "out of range: error_m (±100) or accuracy_m (0 to 1000)",
            ));
        }
        arrival.time = arrival.time.min(live.now());
        ledger.enter(
            loco,
            Entry::Arrival(arrival),
            Some(&caller.name),
            live.now(),
        );
        Ok(StatusCode::NO_CONTENT)
    };
    hub.run(enter).await?
}

/// The only way in which learning shortens a braking distance.
async fn accept(
    Supervisor(author): Supervisor,
    State(ledger): State<Ledger>,
    Extension(hub): Extension<Hub>,
    Path(loco): Path<LocoId>,
) -> ApiResult<StatusCode> {
    let accept = move |live: &mut Live| {
        let learned = ledger
            .histories()
            .get(&loco)
            .and_then(|history| history.correction());
        let brakes = learned
            .ok_or_else(|| ApiError::invalid(format!("nothing has been learned of {loco} yet")))?;
        let action = Action::CorrectBrakes {
            loco: loco.clone(),
            brakes,
        };
        live.act(action, &author.name).map_err(ApiError::invalid)?;
        ledger.enter(loco, Entry::Accepted, Some(&author.name), live.now());
        Ok(StatusCode::NO_CONTENT)
    };
    hub.run(accept).await?
}
