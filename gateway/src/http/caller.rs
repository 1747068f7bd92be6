//! Who is asking. A handler that takes one of these is closed to everyone else.

use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use axum::http::{HeaderMap, StatusCode, header};
use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::request;
use yardwatch_core::protocol::Identity;
use yardwatch_core::protocol::api::Login;

use super::connection::Connection;
use super::{ApiError, ApiResult, Site};
use crate::access::Credential;

pub const LOGIN_COOKIE: &str = "yardwatch_login";
pub const TABLET_COOKIE: &str = "yardwatch_tablet";

/// Anyone who is let in, tablets included.
#[derive(Debug, Clone)]
pub struct Caller(pub Identity);

/// Anyone who may see the control room.
#[derive(Debug, Clone)]
pub struct Viewer(pub Identity);

#[derive(Debug, Clone)]
pub struct Supervisor(pub Identity);

/// The passes of a request that hold. A supervisor who logs in on a tablet has both.
#[derive(Debug, Clone, Default)]
pub(super) struct Visitor {
    pub account: Option<(Credential, Identity)>,
    pub tablet: Option<(Credential, Identity)>,
}

impl Visitor {
    pub async fn of(site: &Site, headers: &HeaderMap, connection: Connection) -> ApiResult<Self> {
        let account = match basic_login(headers) {
            _ if site.works.authenticator.is_demo => Some(Credential::Demo),
            Some(login) => Some(
                site.works
                    .authenticator
                    .check_password(login, connection.peer)
                    .await?,
            ),
            None => cookie(headers, LOGIN_COOKIE).map(Credential::Login),
        };
        let check = |pass: Credential| {
            site.works
                .authenticator
                .identity(&pass)
                .map(|identity| (pass, identity))
        };
        Ok(Self {
            account: account.and_then(check),
            tablet: cookie(headers, TABLET_COOKIE)
                .map(Credential::Tablet)
                .and_then(check),
        })
    }

    pub fn require(&self, is_enough: fn(&Identity) -> bool) -> ApiResult<Identity> {
        match self.account.as_ref().or(self.tablet.as_ref()) {
            Some((_, identity)) if is_enough(identity) => Ok(identity.clone()),
            Some((_, identity)) => Err(ApiError::new(
                StatusCode::FORBIDDEN,
                TypedReason::new(request::NOT_PERMITTED, &[("name", &identity.name)]),
            )),
            None => Err(ApiError::new(
                StatusCode::UNAUTHORIZED,
                request::NOT_LOGGED_IN,
            )),
        }
    }
}

fn require(request: &Parts, is_enough: fn(&Identity) -> bool) -> ApiResult<Identity> {
    request
        .extensions
        .get()
        .unwrap_or(&Visitor::default())
        .require(is_enough)
}

impl<S: Sync> FromRequestParts<S> for Caller {
    type Rejection = ApiError;

    async fn from_request_parts(request: &mut Parts, _: &S) -> ApiResult<Self> {
        require(request, |_| true).map(Self)
    }
}

impl<S: Sync> FromRequestParts<S> for Viewer {
    type Rejection = ApiError;

    async fn from_request_parts(request: &mut Parts, _: &S) -> ApiResult<Self> {
        require(request, Identity::sees_control_room).map(Self)
    }
}

impl<S: Sync> FromRequestParts<S> for Supervisor {
    type Rejection = ApiError;

    async fn from_request_parts(request: &mut Parts, _: &S) -> ApiResult<Self> {
        require(request, Identity::supervises).map(Self)
    }
}

pub(super) fn cookie(headers: &HeaderMap, name: &str) -> Option<String> {
    let lines = headers
        .get_all(header::COOKIE)
        .iter()
        .map(|line| String::from_utf8_lossy(line.as_bytes()));
    let value = |pair: &str| {
        Some(
            pair.trim()
                .strip_prefix(name)?
                .strip_prefix('=')?
                .to_owned(),
        )
    };
    lines
        .filter_map(|line| line.split(';').find_map(value))
        .next()
}

/// For scripts. Browsers are never asked for it, so they never send it of their own accord.
fn basic_login(headers: &HeaderMap) -> Option<Login> {
    let encoded = headers
        .get(header::AUTHORIZATION)?
        .to_str()
        .ok()?
        .strip_prefix("Basic ")?;
    let text = String::from_utf8(BASE64_STANDARD.decode(encoded).ok()?).ok()?;
    let (name, password) = text.split_once(':')?;
    Some(Login {
        name: name.into(),
        password: password.into(),
    })
}
