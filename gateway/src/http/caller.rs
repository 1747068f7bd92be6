//! Who is asking. A handler that takes one of these is closed to everyone else.

use aide::OperationInput;
use aide::generate::GenContext;
use aide::openapi::Operation;
use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use axum::http::{HeaderMap, StatusCode, Uri, header};
use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde_json::{Value, json};
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::request;
use yardwatch_core::protocol::api::Login;
use yardwatch_core::protocol::{Identity, Role};

use super::connection::Connection;
use super::{ApiError, ApiResult, Site};
use crate::access::{Credential, digest};

pub const LOGIN_COOKIE: &str = "yardwatch_login";
pub const TABLET_COOKIE: &str = "yardwatch_tablet";
const BASIC: &str = "basic";

/// One rule both checks the caller and describes the route, so the two cannot differ.
macro_rules! extractor {
    ($(#[$attribute:meta])* $name:ident, $is_enough:expr) => {
        $(#[$attribute])*
        #[derive(Debug, Clone)]
        #[allow(dead_code, reason = "a handler may need only the check")]
        pub struct $name(pub Identity);

        impl<S: Sync> FromRequestParts<S> for $name {
            type Rejection = ApiError;

            async fn from_request_parts(request: &mut Parts, _: &S) -> ApiResult<Self> {
                require(request, $is_enough).map(Self)
            }
        }

        impl OperationInput for $name {
            fn operation_input(_: &mut GenContext, operation: &mut Operation) {
                describe(operation, $is_enough);
            }
        }
    };
}

extractor! {
    /// Any account or tablet.
    Authenticated, |_| true
}
extractor! {
    /// Any account, whatever its role.
    AccountHolder, Identity::is_account
}
extractor! {
    /// Anyone who may see the trains, tablets included.
    Caller, Identity::sees_trains
}
extractor! {
    /// Anyone who may see the control room.
    Viewer, Identity::sees_control_room
}
extractor! {
    /// Anyone who may give any order.
    Supervisor, Identity::supervises
}
extractor! {
    /// Anyone who may send, change, cancel and read taps and charges.
    Orderer, Identity::may_order_iron
}

/// The passes of a request that hold. A supervisor who logs in on a tablet has both.
#[derive(Debug, Clone, Default)]
pub(super) struct Visitor {
    pub account: Option<(Credential, Identity)>,
    pub tablet: Option<(Credential, Identity)>,
}

impl Visitor {
    pub async fn of(site: &Site, headers: &HeaderMap, connection: Connection) -> ApiResult<Self> {
        let authenticator = &site.works.authenticator;
        let account = match basic_login(headers) {
            _ if authenticator.is_demo => Some(Credential::Demo),
            Some(login) => Some(authenticator.check_password(login, connection.peer).await?),
            None => cookie(headers, LOGIN_COOKIE)
                .map(digest)
                .map(Credential::Login),
        };
        Ok(Self::with(
            site,
            account,
            cookie(headers, TABLET_COOKIE).map(digest),
        ))
    }

    /// `None` unless the query has a ticket that a gateway of this works has signed.
    pub fn of_ticket(site: &Site, uri: &Uri) -> Option<Self> {
        let ticket = uri
            .query()?
            .split('&')
            .find_map(|pair| pair.strip_prefix("ticket="))?;
        let [login, tablet] = site.works.authenticator.tickets.read(ticket)?;
        Some(Self::with(
            site,
            Some(Credential::Login(login)),
            Some(tablet),
        ))
    }

    fn with(site: &Site, account: Option<Credential>, tablet_digest: Option<String>) -> Self {
        let check = |pass: Credential| {
            site.works
                .authenticator
                .identity(&pass)
                .map(|identity| (pass, identity))
        };
        Self {
            account: account.and_then(check),
            tablet: tablet_digest.map(Credential::Tablet).and_then(check),
        }
    }

    pub fn ticket(&self, site: &Site) -> String {
        site.works
            .authenticator
            .tickets
            .issue(&[&self.account, &self.tablet].map(|pass| match pass {
                Some((Credential::Login(digest) | Credential::Tablet(digest), _)) => digest.clone(),
                _ => String::new(),
            }))
    }

    pub fn require(&self, is_enough: fn(&Identity) -> bool) -> ApiResult<Identity> {
        // A login with fewer rights than the tablet that it is on must not cut the tablet off.
        let mut passes = self.account.iter().chain(&self.tablet);
        if let Some((_, identity)) = passes.clone().find(|(_, it)| is_enough(it)) {
            return Ok(identity.clone());
        }
        match passes.next() {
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

fn describe(operation: &mut Operation, is_enough: fn(&Identity) -> bool) {
    let passes = |&role: &Role| {
        is_enough(&Identity {
            name: String::new(),
            role,
            loco: None,
            person: None,
        })
    };
    let roles = Vec::from_iter(Role::ALL.into_iter().filter(passes));
    let tablet = roles.contains(&Role::Tablet).then_some(TABLET_COOKIE);
    let schemes = [BASIC, LOGIN_COOKIE].into_iter().chain(tablet);
    operation.security = schemes
        .map(|name| [(name.into(), Vec::new())].into())
        .collect();
    operation.extensions.insert("x-roles".into(), json!(roles));
}

/// The ways to show who one is, as OpenAPI's security schemes.
pub(super) fn security_schemes() -> Value {
    let cookie = |name, description| json!({"type": "apiKey", "in": "cookie", "name": name, "description": description});
    json!({
        BASIC: {"type": "http", "scheme": "basic", "description": "An account's name and password."},
        LOGIN_COOKIE: cookie(LOGIN_COOKIE, "Set by `POST /api/login`."),
        TABLET_COOKIE: cookie(TABLET_COOKIE, "Set by `POST /api/enrol`."),
    })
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
