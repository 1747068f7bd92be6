//! Stops and brakes.

use aide::axum::routing::{get, post};
use axum::Json;
use axum::extract::{Path, State};
use axum::http::StatusCode;
use axum::response::NoContent;
use yardwatch_core::engine::Action;
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::request;
use yardwatch_core::stop::StopReport;
use yardwatch_core::stop::guide::Arrival;
use yardwatch_core::train::LocoId;

use crate::command::{Command, StopCommand, StopEntry};
use crate::http::routes::Routes;
use crate::http::{ApiError, ApiResult, Caller, Supervisor, Viewer};
use crate::works::Works;

pub fn routes() -> Routes {
    Routes::new()
        .route(
            "/api/stops",
            get(reports),
            "Lists each locomotive's stops, and what has been learned of its brakes.",
        )
        .route(
            "/api/stops/{loco}/arrivals",
            post(arrive),
            "Records where a train stood at a stop mark, and is only for that locomotive's tablet.",
        )
        .route(
            "/api/stops/{loco}/accept",
            post(accept),
            "Puts into use what has been learned of a locomotive's brakes.",
        )
}

async fn reports(_: Viewer, State(works): State<Works>) -> ApiResult<Json<Vec<StopReport>>> {
    let reports = works.hub.run(|live| {
        let in_use = |loco| live.engine().brakes_in_use(loco);
        let histories = live.stops().iter();
        histories
            .map(|(loco, history)| history.report(loco.clone(), in_use(loco)))
            .collect()
    });
    Ok(Json(reports.await?))
}

/// A tablet's camera may know better than the wheels where its train stood.
async fn arrive(
    Caller(caller): Caller,
    State(works): State<Works>,
    Path(loco): Path<LocoId>,
    Json(mut arrival): Json<Arrival>,
) -> ApiResult<NoContent> {
    if !caller.speaks_for(&loco) {
        let reason = TypedReason::new(
            request::SPEAKS_FOR_ANOTHER,
            &[("name", &caller.name), ("loco", &loco)],
        );
        return Err(ApiError::new(StatusCode::FORBIDDEN, reason));
    }
    let (yard, now) = works
        .hub
        .run(|live| (live.engine().yard().clone(), live.now()))
        .await?;
    if !yard.file().stops.iter().any(|stop| stop.id == arrival.mark) {
        return Err(ApiError::new(
            StatusCode::UNPROCESSABLE_ENTITY,
            request::UNKNOWN_STOP_MARK,
        ));
    } else if !arrival.is_plausible() {
        return Err(ApiError::new(
            StatusCode::UNPROCESSABLE_ENTITY,
            request::IMPLAUSIBLE_ARRIVAL,
        ));
    }
    arrival.time = arrival.time.min(now);
    let entry = StopEntry::Arrival(arrival);
    works
        .execute(
            Command::Stop(StopCommand { loco, entry }),
            Some(caller.name),
        )
        .await?;
    Ok(NoContent)
}

/// The only way in which learning shortens a braking distance.
async fn accept(
    Supervisor(author): Supervisor,
    State(works): State<Works>,
    Path(loco): Path<LocoId>,
) -> ApiResult<NoContent> {
    let asked = loco.clone();
    let learned = works
        .hub
        .run(move |live| live.stops().get(&asked)?.correction());
    let brakes = (learned.await?).ok_or_else(|| {
        let reason = TypedReason::new(request::NOTHING_LEARNED, &[("loco", &loco)]);
        ApiError::new(StatusCode::UNPROCESSABLE_ENTITY, reason)
    })?;
    let correct = Action::CorrectBrakes {
        loco: loco.clone(),
        brakes,
    };
    let entry = StopEntry::Accepted;
    for command in [
        Command::Action(correct),
        Command::Stop(StopCommand { loco, entry }),
    ] {
        works.execute(command, Some(author.name.clone())).await?;
    }
    Ok(NoContent)
}
