//! The web server: the app, the WebSocket and the HTTP API, on one port.

mod assets;
mod caller;
mod connection;
mod error;
mod guard;
mod roster;
mod session;
mod setup_page;
mod socket;
mod status;

use std::sync::Arc;

use axum::extract::DefaultBodyLimit;
use axum::routing::{delete, get, post};
use axum::{Extension, Router, middleware};
use tokio::net::TcpListener;
use yardwatch_core::protocol::SOCKET_PATH;

pub use self::assets::BUILD_ID;
pub use self::caller::{Caller, Supervisor, Viewer};
pub use self::error::{ApiError, ApiResult};
use crate::access::Gate;
use crate::hub::Hub;
use crate::server::accept_each;
use crate::tls::Certificates;

/// Not counting those that have become WebSockets.
const MAX_CONNECTIONS: usize = 512;
/// For the routes of this module. Those that take files state their own.
const MAX_BODY_BYTES: usize = 64 * 1024;

pub struct Site {
    pub hub: Hub,
    pub gate: Arc<Gate>,
    /// None at a demo.
    pub certificates: Option<Certificates>,
    pub origins: Vec<String>,
}

/// Serves for ever. `more` has the routes of the gateway's other parts.
pub async fn serve(listener: TcpListener, site: Site, more: Router) {
    let certificates = site.certificates.clone();
    let router = router(Arc::new(site), more);
    accept_each(listener, MAX_CONNECTIONS, |stream, peer| {
        connection::serve(stream, peer, certificates.clone(), router.clone())
    })
    .await;
}

fn router(site: Arc<Site>, more: Router) -> Router {
    let members_only = Router::new()
        .route(SOCKET_PATH, get(socket::open))
        .route("/api/yard", get(status::yard))
        .route("/api/alerts", get(status::alerts))
        .route("/api/health", get(status::health))
        .route("/api/access", get(roster::list))
        .route("/api/accounts", post(roster::set_account))
        .route("/api/accounts/{name}", delete(roster::remove_account))
        .route("/api/tablets", post(roster::issue_code))
        .route("/api/tablets/{name}", delete(roster::revoke_tablet))
        .route("/api/devices", post(roster::set_device))
        .route("/api/devices/{name}", delete(roster::remove_device))
        .layer(DefaultBodyLimit::max(MAX_BODY_BYTES))
        .with_state(site.clone())
        .merge(more)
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
        .layer(Extension(site.hub.clone()))
        .layer(middleware::from_fn_with_state(site, guard::guard))
}
