//! The web server: the app, the WebSocket and the HTTP API, on one port.

mod api;
mod assets;
mod caller;
mod connection;
mod error;
mod guard;
mod session;
mod setup_page;
mod site;
mod socket;
mod status;

use std::sync::Arc;

use axum::extract::DefaultBodyLimit;
use axum::routing::{get, post};
use axum::{Extension, Router, middleware};
use tokio::net::TcpListener;
use yardwatch_core::protocol::SOCKET_PATH;

use self::api::MAX_BODY_BYTES;
pub use self::assets::BUILD_ID;
pub use self::caller::{Caller, Supervisor, Viewer};
pub use self::error::{ApiError, ApiResult};
pub use self::site::Site;
use crate::net::accept_each;

/// Not counting those that have become WebSockets.
const MAX_CONNECTIONS: usize = 512;

/// Serves for ever.
pub async fn serve(listener: TcpListener, site: Site) {
    let certificates = site.certificates.clone();
    let router = router(Arc::new(site));
    accept_each(listener, MAX_CONNECTIONS, |stream, peer| {
        connection::serve(stream, peer, certificates.clone(), router.clone())
    })
    .await;
}

fn router(site: Arc<Site>) -> Router {
    let members_only = Router::new()
        .route(SOCKET_PATH, get(socket::open))
        .route("/api/yard", get(status::yard))
        .route("/api/alerts", get(status::alerts))
        .route("/api/health", get(status::health))
        .route("/api/password", post(session::change_password))
        .layer(DefaultBodyLimit::max(MAX_BODY_BYTES))
        .with_state(site.clone())
        .merge(api::routes(site.works.clone()))
        .route_layer(middleware::from_extractor::<Caller>());
    Router::new()
        .route("/healthz", get(status::healthz))
        .route("/metrics", get(status::metrics))
        .route("/setup", get(setup_page::page))
        .route("/setup.css", get(setup_page::style))
        .route("/ca.crt", get(setup_page::authority))
        .route("/api/session", get(session::describe))
        .route("/api/setup", post(session::set_up))
        .route("/api/login", post(session::log_in))
        .route("/api/logout", post(session::log_out))
        .route("/api/enrol", post(session::enrol))
        .layer(DefaultBodyLimit::max(MAX_BODY_BYTES))
        .with_state(site.clone())
        .merge(members_only)
        .fallback(assets::serve)
        .layer(Extension(site.works.hub.clone()))
        .layer(middleware::from_fn_with_state(site, guard::guard))
}
