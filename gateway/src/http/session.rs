//! Getting in: the first supervisor, logins, and enrolling a tablet.

use std::sync::Arc;

use axum::extract::State;
use axum::http::{HeaderMap, header};
use axum::response::{AppendHeaders, IntoResponse, Response};
use axum::{Extension, Json};
use yardwatch_core::protocol::VERSION;
use yardwatch_core::protocol::api::{Enrol, Login, Session, Setup};
use yardwatch_core::units::Seconds;

use super::caller::{LOGIN_COOKIE, Passes, TABLET_COOKIE, cookie};
use super::connection::Connection;
use super::{ApiResult, BUILD_ID, Site};
use crate::access::{LOGIN_LIFE, Pass};

/// The longest that browsers keep a cookie. Asking for the session starts it anew.
const TABLET_COOKIE_LIFE: Seconds = Seconds(400.0 * 24.0 * 3600.0);

pub async fn describe(
    State(site): State<Arc<Site>>,
    Extension(connection): Extension<Connection>,
    Extension(passes): Extension<Passes>,
) -> Response {
    answer(&site, connection, passes, None)
}

pub async fn set_up(
    State(site): State<Arc<Site>>,
    Extension(connection): Extension<Connection>,
    Extension(passes): Extension<Passes>,
    Json(setup): Json<Setup>,
) -> ApiResult<Response> {
    let token = site.gate.set_up(setup, connection.peer).await?;
    Ok(logged_in(&site, connection, passes, token))
}

pub async fn log_in(
    State(site): State<Arc<Site>>,
    Extension(connection): Extension<Connection>,
    Extension(passes): Extension<Passes>,
    Json(login): Json<Login>,
) -> ApiResult<Response> {
    let token = site.gate.log_in(login, connection.peer).await?;
    Ok(logged_in(&site, connection, passes, token))
}

pub async fn log_out(
    State(site): State<Arc<Site>>,
    Extension(connection): Extension<Connection>,
    Extension(mut passes): Extension<Passes>,
    headers: HeaderMap,
) -> ApiResult<Response> {
    if let Some(token) = cookie(&headers, LOGIN_COOKIE).filter(|_| passes.account.is_some()) {
        site.gate.log_out(token).await?;
        passes.account = None;
    }
    let forget = set_cookie(LOGIN_COOKIE, "", Seconds::ZERO, connection);
    Ok(answer(&site, connection, passes, Some(forget)))
}

pub async fn enrol(
    State(site): State<Arc<Site>>,
    Extension(connection): Extension<Connection>,
    Extension(mut passes): Extension<Passes>,
    Json(Enrol { code }): Json<Enrol>,
) -> ApiResult<Response> {
    let pass = Pass::Tablet(site.gate.enrol(code, connection.peer).await?);
    passes.tablet = site.gate.identity(&pass).map(|identity| (pass, identity));
    let tablet = passes.tablet.as_ref().map(|(_, identity)| &identity.name);
    tracing::info!(tablet, from = %connection.peer, "enrolled a tablet");
    Ok(answer(&site, connection, passes, None))
}

fn logged_in(site: &Site, connection: Connection, mut passes: Passes, token: String) -> Response {
    let cookie = set_cookie(LOGIN_COOKIE, &token, LOGIN_LIFE, connection);
    let pass = Pass::Login(token);
    passes.account = site.gate.identity(&pass).map(|identity| (pass, identity));
    let account = passes.account.as_ref().map(|(_, identity)| &identity.name);
    tracing::info!(account, from = %connection.peer, "logged in");
    answer(site, connection, passes, Some(cookie))
}

fn answer(
    site: &Site,
    connection: Connection,
    passes: Passes,
    login_cookie: Option<String>,
) -> Response {
    let tablet_cookie = match &passes.tablet {
        Some((Pass::Tablet(token), _)) => Some(set_cookie(
            TABLET_COOKIE,
            token,
            TABLET_COOKIE_LIFE,
            connection,
        )),
        _ => None,
    };
    let cookies = login_cookie
        .into_iter()
        .chain(tablet_cookie)
        .map(|cookie| (header::SET_COOKIE, cookie));
    let session = Session {
        account: passes.account.map(|(_, identity)| identity),
        tablet: passes.tablet.map(|(_, identity)| identity),
        needs_setup: site.gate.setup_code().is_some(),
        protocol: VERSION,
        build: BUILD_ID.into(),
    };
    (AppendHeaders(cookies), Json(session)).into_response()
}

fn set_cookie(name: &str, token: &str, life: Seconds, connection: Connection) -> String {
    let secure = if connection.is_tls { "; Secure" } else { "" };
    format!(
        "{name}={token}; Max-Age={:.0}; Path=/; HttpOnly; SameSite=Strict{secure}",
        life.0
    )
}
