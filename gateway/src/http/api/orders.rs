//! Taps and charges one by one, as a works' MES sends them. Each has an id of the sender's choosing,
//! so a request that is sent again changes nothing.

use aide::axum::routing::{delete, get, put};
use axum::Json;
use axum::extract::rejection::JsonRejection;
use axum::extract::{Path, State};
use axum::response::NoContent;
use yardwatch_core::plan::api::Command;
use yardwatch_core::plan::{Change, ChargeOrder, ChargeStatus, Programme, TapOrder, TapStatus};
use yardwatch_core::protocol::Identity;

use crate::http::body::json;
use crate::http::routes::Routes;
use crate::http::{ApiResult, Orderer};
use crate::works::Works;

pub fn routes() -> Routes {
    Routes::new()
        .route(
            "/api/taps",
            get(taps),
            "Lists the taps, each with its due and its planned time.",
        )
        .route(
            "/api/taps/{id}",
            put(set_tap),
            "Adds a tap to the plan in force, or changes the one with this id.",
        )
        .route(
            "/api/taps/{id}",
            delete(cancel_tap),
            "Cancels a tap that has not begun.",
        )
        .route(
            "/api/charges",
            get(charges),
            "Lists the charges, each with its torpedo and its planned time.",
        )
        .route(
            "/api/charges/{id}",
            put(set_charge),
            "Adds a charge to the plan in force, or changes the one with this id.",
        )
        .route(
            "/api/charges/{id}",
            delete(cancel_charge),
            "Cancels a charge that has not begun.",
        )
}

async fn taps(_: Orderer, State(works): State<Works>) -> ApiResult<Json<Vec<TapStatus>>> {
    Ok(Json(programme(&works).await?.taps))
}

async fn charges(_: Orderer, State(works): State<Works>) -> ApiResult<Json<Vec<ChargeStatus>>> {
    Ok(Json(programme(&works).await?.charges))
}

async fn set_tap(
    Orderer(by): Orderer,
    State(works): State<Works>,
    Path(id): Path<String>,
    order: Result<Json<TapOrder>, JsonRejection>,
) -> ApiResult<NoContent> {
    amend(&works, by, Change::SetTap(TapOrder { id, ..json(order)? })).await
}

async fn cancel_tap(
    Orderer(by): Orderer,
    State(works): State<Works>,
    Path(id): Path<String>,
) -> ApiResult<NoContent> {
    amend(&works, by, Change::CancelTap(id)).await
}

async fn set_charge(
    Orderer(by): Orderer,
    State(works): State<Works>,
    Path(id): Path<String>,
    order: Result<Json<ChargeOrder>, JsonRejection>,
) -> ApiResult<NoContent> {
    amend(
        &works,
        by,
        Change::SetCharge(ChargeOrder { id, ..json(order)? }),
    )
    .await
}

async fn cancel_charge(
    Orderer(by): Orderer,
    State(works): State<Works>,
    Path(id): Path<String>,
) -> ApiResult<NoContent> {
    amend(&works, by, Change::CancelCharge(id)).await
}

async fn amend(works: &Works, by: Identity, change: Change) -> ApiResult<NoContent> {
    works
        .request_plan(Command::Amend(vec![change]), by.name)
        .await?;
    Ok(NoContent)
}

async fn programme(works: &Works) -> ApiResult<Programme> {
    Ok(works.with_dispatcher(|it| Ok(it.programme())).await?)
}
