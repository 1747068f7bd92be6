//! The checks that every request passes before its handler, and the headers on every answer.

use std::net::IpAddr;
use std::sync::Arc;

use axum::Extension;
use axum::extract::{Request, State};
use axum::http::uri::Authority;
use axum::http::{HeaderMap, HeaderValue, Method, StatusCode, Uri, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Redirect, Response};
use yardwatch_core::language::messages::request::{DEMO_IS_LOCAL, OTHER_SITE, USE_HTTPS};

use super::caller::Visitor;
use super::connection::Connection;
use super::error::unreadable;
use super::{ApiError, ApiResult, Site};

/// All that another machine gets without TLS.
const PLAIN_PATHS: [&str; 4] = ["/healthz", "/setup", "/setup.css", "/ca.crt"];

/// No script but the app's files and its wasm. A tablet keeps this with its page, and must still reach a
/// gateway that joins the works later, so it may connect to any address.
const CONTENT_POLICY: &str = "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; \
    connect-src 'self' https: wss: http://127.0.0.1:* ws://127.0.0.1:*; \
    style-src 'self'; style-src-attr 'unsafe-inline'; img-src 'self' data: blob:; \
    media-src 'self' data: blob:; object-src 'none'; base-uri 'none'; form-action 'self'; \
    frame-ancestors 'none'";

const MAX_REASON_BYTES: usize = 4096;

pub async fn guard(
    State(site): State<Arc<Site>>,
    Extension(connection): Extension<Connection>,
    request: Request,
    next: Next,
) -> Response {
    let ticket = Visitor::of_ticket(&site, request.uri());
    let has_ticket = ticket.is_some();
    let mut response = pass(&site, connection, ticket, request, next)
        .await
        .into_response();
    let headers = response.headers_mut();
    // No cookie counts beside a ticket, so any page that has one may read the answer.
    for name in [
        header::ACCESS_CONTROL_ALLOW_ORIGIN,
        header::ACCESS_CONTROL_ALLOW_METHODS,
        header::ACCESS_CONTROL_ALLOW_HEADERS,
    ] {
        headers.extend(has_ticket.then_some((name, HeaderValue::from_static("*"))));
    }
    headers.insert(
        header::CONTENT_SECURITY_POLICY,
        HeaderValue::from_static(CONTENT_POLICY),
    );
    headers.insert(
        header::X_CONTENT_TYPE_OPTIONS,
        HeaderValue::from_static("nosniff"),
    );
    headers.insert(
        header::REFERRER_POLICY,
        HeaderValue::from_static("same-origin"),
    );
    headers
        .entry(header::CACHE_CONTROL)
        .or_insert(HeaderValue::from_static("no-store"));
    response
}

async fn pass(
    site: &Site,
    connection: Connection,
    ticket: Option<Visitor>,
    mut request: Request,
    next: Next,
) -> ApiResult<Response> {
    let (path, host) = (request.uri().path(), host(request.headers()));
    let forbidden = |why| Err(ApiError::new(StatusCode::FORBIDDEN, why));
    if site.works.authenticator.is_demo && !is_local(request.headers(), connection) {
        return forbidden(DEMO_IS_LOCAL);
    }
    if !connection.is_tls && !connection.peer.is_loopback() && !PLAIN_PATHS.contains(&path) {
        return match host {
            _ if path == "/" => Ok(Redirect::temporary("/setup").into_response()),
            Some(host) if !path.starts_with("/api/") => Ok(Redirect::temporary(&format!(
                "https://{host}{}",
                request.uri()
            ))
            .into_response()),
            // A redirect would work, and so hide that a password has just crossed in the clear.
            _ => forbidden(USE_HTTPS),
        };
    }
    if !path.starts_with("/api/") && path != "/metrics" {
        return Ok(next.run(request).await);
    }
    let origin = request.headers().get(header::ORIGIN);
    let visitor = match ticket {
        Some(_) if request.method() == Method::OPTIONS => {
            return Ok(StatusCode::NO_CONTENT.into_response());
        }
        Some(visitor) => visitor,
        None if origin.is_some_and(|it| !is_own_origin(site, it, host.as_ref(), connection)) => {
            return forbidden(OTHER_SITE);
        }
        None => Visitor::of(site, request.headers(), connection).await?,
    };
    request.extensions_mut().insert(visitor);
    as_api_error(next.run(request).await).await
}

pub fn host(headers: &HeaderMap) -> Option<Authority> {
    Authority::try_from(headers.get(header::HOST)?.as_bytes()).ok()
}

/// The name matters too: any site can point its own at 127.0.0.1.
pub fn is_local(headers: &HeaderMap, connection: Connection) -> bool {
    connection.peer.is_loopback() && host(headers).is_none_or(|host| is_loopback_name(host.host()))
}

pub fn is_loopback_name(name: &str) -> bool {
    name.eq_ignore_ascii_case("localhost")
        || name
            .trim_matches(['[', ']'])
            .parse()
            .is_ok_and(|address: IpAddr| address.is_loopback())
}

fn is_own_origin(
    site: &Site,
    origin: &HeaderValue,
    host: Option<&Authority>,
    connection: Connection,
) -> bool {
    let Ok(uri) = Uri::try_from(origin.as_bytes()) else {
        return false;
    };
    let scheme = if connection.is_tls { "https" } else { "http" };
    (host.is_some() && uri.authority() == host && uri.scheme_str() == Some(scheme))
        || site
            .origins
            .iter()
            .any(|listed| listed.trim_end_matches('/') == origin)
}

/// Gives the framework's own refusals, which are plain text, the same form as ours.
async fn as_api_error(response: Response) -> ApiResult<Response> {
    let status = response.status();
    let is_json = response
        .headers()
        .get(header::CONTENT_TYPE)
        .is_some_and(|kind| kind == "application/json");
    if is_json || !status.is_client_error() {
        return Ok(response);
    }
    let reason = axum::body::to_bytes(response.into_body(), MAX_REASON_BYTES)
        .await
        .unwrap_or_default();
    Err(match String::from_utf8_lossy(&reason) {
        reason if reason.is_empty() => ApiError::new(status, unreadable(status)),
        reason => ApiError::new(status, unreadable(reason)),
    })
}
