//! The web server: the app, the WebSocket and the HTTP API, on one port.

mod api;
mod assets;
mod body;
mod caller;
mod connection;
mod error;
mod guard;
mod openapi;
mod routes;
mod session;
mod setup_page;
mod site;
mod socket;
mod status;
mod tracker;
mod uploads;
mod websocket;

use std::sync::Arc;

use axum::routing::get;
use axum::{Extension, Router, middleware};
use tokio::net::TcpListener;

pub use self::assets::BUILD_ID;
pub use self::caller::{Caller, Orderer, Supervisor, Viewer};
pub use self::error::{ApiError, ApiResult};
use self::routes::Routes;
pub use self::site::Site;
use crate::net::accept_each;

/// Not counting those that have become WebSockets.
const MAX_CONNECTIONS: usize = 512;
/// For every route that states no other limit.
const MAX_BODY_BYTES: usize = 64 * 1024;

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
    openapi::router(described_routes)
        .route("/metrics", get(status::metrics))
        .route("/setup", get(setup_page::page))
        .route("/setup.css", get(setup_page::style))
        .route("/ca.crt", get(setup_page::authority))
        .with_state(site.clone())
        .fallback(assets::serve)
        .layer(Extension(site.works.hub.clone()))
        .layer(middleware::from_fn_with_state(site, guard::guard))
}

/// `/healthz`, and everything under `/api`.
fn described_routes() -> Routes {
    api::routes()
        .merge(socket::routes())
        .merge(status::routes())
        .require_authentication()
        .merge(session::routes())
        .merge(tracker::routes())
        .merge(status::public_routes())
        .body_limit(MAX_BODY_BYTES)
}
