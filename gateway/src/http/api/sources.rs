//! What each device has last sent, for whoever is connecting it.

use aide::axum::routing::get;
use axum::{Extension, Json};
use yardwatch_core::protocol::LastMessage;

use crate::http::routes::Routes;
use crate::http::{ApiResult, Viewer};
use crate::hub::Hub;

pub fn routes() -> Routes {
    Routes::new().route(
        "/api/sources",
        get(list),
        "Lists each source's last message, beside what was made of it.",
    )
}

async fn list(_: Viewer, Extension(hub): Extension<Hub>) -> ApiResult<Json<Vec<LastMessage>>> {
    let heard = hub.run(|live| live.last_heard()).await?;
    Ok(Json(heard.into_iter().map(LastMessage::from).collect()))
}
