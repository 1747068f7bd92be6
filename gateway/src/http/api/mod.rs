//! The routes under `/api` that read or change the works. Nobody gets to them without a login or
//! an enrolment, and each handler narrows that further.

mod access;
mod actions;
mod body;
mod demo;
mod history;
mod incidents;
mod plan;
mod report_tables;
mod reports;
mod span;
mod stops;
mod table;
mod torpedoes;
mod yards;

use axum::Router;
use axum::extract::{DefaultBodyLimit, FromRef};
use axum::routing::{delete, get, post};

use crate::files::orders;
use crate::journal::Journal;
use crate::works::Works;

/// For every route that states no other limit.
pub const MAX_BODY_BYTES: usize = 64 * 1024;
const MAX_ACTION_BYTES: usize = 16 * 1024;
const MAX_MAP_BYTES: usize = 64 << 20;

pub fn routes(works: Works) -> Router {
    let yards = Router::new()
        .route("/api/yards", get(yards::list).post(yards::make_live))
        .route("/api/yards/import", post(yards::import))
        .route("/api/yards/check", post(yards::check))
        .route("/api/yards/preview", post(yards::preview))
        .route("/api/yards/{version}", get(yards::as_json))
        .route("/api/yards/{version}/yard.toml", get(yards::as_toml))
        .layer(DefaultBodyLimit::max(MAX_MAP_BYTES));
    let plan = Router::new()
        .route("/api/plan", get(plan::overview))
        .route("/api/plan/orders", get(plan::texts).post(plan::draft))
        .route("/api/plan/places", get(plan::places))
        .route("/api/plan/commands", post(plan::command))
        .route("/api/plan/text", post(plan::decode))
        .layer(DefaultBodyLimit::max(orders::MAX_BYTES as usize));
    let act = post(actions::act).layer(DefaultBodyLimit::max(MAX_ACTION_BYTES));
    Router::new()
        .route("/api/access", get(access::list))
        .route("/api/accounts", post(access::set_account))
        .route("/api/accounts/{name}", delete(access::remove_account))
        .route("/api/tablets", post(access::issue_code))
        .route("/api/tablets/{name}", delete(access::revoke_tablet))
        .route("/api/devices", post(access::set_device))
        .route("/api/devices/{name}", delete(access::remove_device))
        .route("/api/journal", get(history::extent))
        .route("/api/acknowledgements", post(actions::acknowledge))
        .route("/api/drivers", get(history::drivers))
        .route(
            "/api/notes",
            get(incidents::notes).post(incidents::add_note),
        )
        .route("/api/incidents", get(incidents::list))
        .route("/api/incidents/{raised}/{loco}", get(incidents::report))
        .route(
            "/api/incidents/{raised}/{loco}/log",
            get(incidents::held_log),
        )
        .route(
            "/api/incidents/{raised}/{loco}/hold",
            post(incidents::hold).delete(incidents::end_hold),
        )
        .route("/api/journal/gaps", get(history::gaps))
        .route("/api/journal/alerts", get(history::alerts))
        .route("/api/journal/records/{subject}", get(history::records))
        .route("/api/journal/replay", get(history::excerpt))
        .route("/api/journal/log", get(history::log))
        .route("/api/reports", get(reports::whole))
        .route("/api/reports/sirens", get(reports::sirens))
        .route("/api/reports/{table}", get(reports::csv))
        .route("/api/torpedoes", get(torpedoes::list))
        .route("/api/lining-limit", get(torpedoes::lining_limit))
        .route("/api/cycles", get(torpedoes::cycles))
        .route("/api/trains", get(torpedoes::trains))
        .route("/api/stops", get(stops::reports))
        .route("/api/stops/{loco}/arrivals", post(stops::arrive))
        .route("/api/stops/{loco}/accept", post(stops::accept))
        .layer(DefaultBodyLimit::max(MAX_BODY_BYTES))
        .route("/api/actions", act)
        .merge(yards)
        .merge(plan)
        .with_state(works.clone())
        .merge(demo::routes(works.authenticator.is_demo))
}

impl FromRef<Works> for Journal {
    fn from_ref(works: &Works) -> Self {
        works.journal.clone()
    }
}
