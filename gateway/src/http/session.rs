//! Getting in: the first supervisor, logins, and enrolling a tablet.

use std::sync::Arc;

use aide::UseApi;
use aide::axum::routing::{get, post};
use axum::extract::State;
use axum::http::{HeaderMap, header};
use axum::response::{AppendHeaders, IntoResponse, Response};
use axum::{Extension, Json};
use yardwatch_core::protocol::api::{Enrol, Login, NewPassword, Session, Setup};
use yardwatch_core::protocol::{Identity, VERSION};
use yardwatch_core::units::Seconds;

use super::caller::{AccountHolder, LOGIN_COOKIE, TABLET_COOKIE, Visitor, cookie};
use super::connection::Connection;
use super::routes::Routes;
use super::{ApiResult, BUILD_ID, Site};
use crate::access::{AccessCommand, Credential, Denied, LOGIN_LIFE, digest, hash_password};
use crate::clock::wall_clock;
use crate::command::Command;
use crate::works::WorksError;

/// The longest that browsers keep a cookie. Asking for the session starts it anew.
const TABLET_COOKIE_LIFE: Seconds = Seconds(400.0 * 24.0 * 3600.0);

/// The session, with the cookies that go with it.
type SessionAnswer = UseApi<Response, Json<Session>>;

pub fn routes() -> Routes {
    Routes::new()
        .route(
            "/api/session",
            get(describe),
            "Says which account and which tablet the request comes from.",
        )
        .route(
            "/api/setup",
            post(set_up),
            "Makes the first supervisor with the set-up code, and logs them in.",
        )
        .route(
            "/api/login",
            post(log_in),
            "Logs an account in, and sets its cookie.",
        )
        .route(
            "/api/logout",
            post(log_out),
            "Ends the login whose cookie is sent.",
        )
        .route(
            "/api/enrol",
            post(enrol),
            "Enrols a tablet with a code, and sets its cookie.",
        )
        .route(
            "/api/password",
            post(change_password),
            "Changes the caller's own password, and ends their other logins.",
        )
}

async fn describe(
    State(site): State<Arc<Site>>,
    Extension(connection): Extension<Connection>,
    Extension(visitor): Extension<Visitor>,
    headers: HeaderMap,
) -> SessionAnswer {
    let token = cookie(&headers, TABLET_COOKIE).filter(|_| visitor.tablet.is_some());
    answer(
        &site,
        visitor,
        token.map(|it| set_cookie(TABLET_COOKIE, &it, TABLET_COOKIE_LIFE, connection)),
    )
}

async fn set_up(
    State(site): State<Arc<Site>>,
    Extension(connection): Extension<Connection>,
    Extension(visitor): Extension<Visitor>,
    Json(setup): Json<Setup>,
) -> ApiResult<SessionAnswer> {
    let (
        authenticator,
        Setup {
            code,
            name,
            password,
        },
    ) = (&site.works.authenticator, setup);
    let make = async {
        authenticator.check_setup_code(&code)?;
        let password_hash = authenticator
            .blocking(move |_| hash_password(&password))
            .await?;
        let command = AccessCommand::SetUp {
            name: name.clone(),
            password_hash: password_hash.clone(),
        };
        change_access(&site, command, Some(name.clone())).await?;
        authenticator.begin_login(name, password_hash).await
    };
    let token = authenticator.attempt(connection.peer, None, make).await?;
    Ok(logged_in(&site, connection, visitor, token))
}

async fn log_in(
    State(site): State<Arc<Site>>,
    Extension(connection): Extension<Connection>,
    Extension(visitor): Extension<Visitor>,
    Json(login): Json<Login>,
) -> ApiResult<SessionAnswer> {
    let token = site
        .works
        .authenticator
        .log_in(login, connection.peer)
        .await?;
    Ok(logged_in(&site, connection, visitor, token))
}

/// Every other login of the account ends, and this one goes on.
async fn change_password(
    State(site): State<Arc<Site>>,
    Extension(connection): Extension<Connection>,
    Extension(visitor): Extension<Visitor>,
    AccountHolder(Identity { name, .. }): AccountHolder,
    Json(NewPassword { old, new }): Json<NewPassword>,
) -> ApiResult<SessionAnswer> {
    let authenticator = &site.works.authenticator;
    let login = Login {
        name: name.clone(),
        password: old,
    };
    authenticator.check_password(login, connection.peer).await?;
    let password_hash = authenticator.blocking(move |_| hash_password(&new)).await?;
    let command = AccessCommand::SetPassword {
        name: name.clone(),
        password_hash: password_hash.clone(),
    };
    change_access(&site, command, Some(name.clone())).await?;
    let token = authenticator.begin_login(name, password_hash).await?;
    Ok(logged_in(&site, connection, visitor, token))
}

async fn log_out(
    State(site): State<Arc<Site>>,
    Extension(connection): Extension<Connection>,
    Extension(mut visitor): Extension<Visitor>,
) -> ApiResult<SessionAnswer> {
    if let Some((Credential::Login(token_digest), _)) = visitor
        .account
        .take_if(|it| matches!(it.0, Credential::Login(_)))
    {
        site.works.authenticator.log_out(token_digest).await?;
    }
    let forget = set_cookie(LOGIN_COOKIE, "", Seconds::ZERO, connection);
    Ok(answer(&site, visitor, Some(forget)))
}

async fn enrol(
    State(site): State<Arc<Site>>,
    Extension(connection): Extension<Connection>,
    Extension(mut visitor): Extension<Visitor>,
    Json(Enrol { code }): Json<Enrol>,
) -> ApiResult<SessionAnswer> {
    let (command, token) = AccessCommand::enrol(&code, wall_clock());
    let enrol = change_access(&site, command, None);
    site.works
        .authenticator
        .attempt(connection.peer, None, enrol)
        .await?;
    let pass = Credential::Tablet(digest(&token));
    visitor.tablet = site
        .works
        .authenticator
        .identity(&pass)
        .map(|identity| (pass, identity));
    let tablet = visitor.tablet.as_ref().map(|(_, identity)| &identity.name);
    tracing::info!(tablet, from = %connection.peer, "enrolled a tablet");
    Ok(answer(
        &site,
        visitor,
        Some(set_cookie(
            TABLET_COOKIE,
            &token,
            TABLET_COOKIE_LIFE,
            connection,
        )),
    ))
}

async fn change_access(
    site: &Site,
    command: AccessCommand,
    author: Option<String>,
) -> Result<(), Denied> {
    match site.works.execute(Command::Access(command), author).await {
        Ok(_) => Ok(()),
        Err(WorksError::Access(denied)) => Err(denied),
        Err(WorksError::Unavailable(reason)) => Err(Denied::Invalid(reason)),
        Err(other) => Err(Denied::Failed(other.into())),
    }
}

fn logged_in(
    site: &Site,
    connection: Connection,
    mut visitor: Visitor,
    token: String,
) -> SessionAnswer {
    let cookie = set_cookie(LOGIN_COOKIE, &token, LOGIN_LIFE, connection);
    let pass = Credential::Login(digest(token));
    visitor.account = site
        .works
        .authenticator
        .identity(&pass)
        .map(|identity| (pass, identity));
    let account = visitor.account.as_ref().map(|(_, identity)| &identity.name);
    tracing::info!(account, from = %connection.peer, "logged in");
    answer(site, visitor, Some(cookie))
}

fn answer(site: &Site, visitor: Visitor, cookie: Option<String>) -> SessionAnswer {
    let cookies = cookie.map(|cookie| (header::SET_COOKIE, cookie));
    let session = Session {
        account: visitor.account.map(|(_, identity)| identity),
        tablet: visitor.tablet.map(|(_, identity)| identity),
        needs_setup: site.works.authenticator.setup_code().is_some(),
        protocol: VERSION,
        build: BUILD_ID.into(),
    };
    (AppendHeaders(cookies), Json(session))
        .into_response()
        .into()
}

fn set_cookie(name: &str, token: &str, life: Seconds, connection: Connection) -> String {
    let secure = if connection.is_tls { "; Secure" } else { "" };
    format!(
        "{name}={token}; Max-Age={:.0}; Path=/; HttpOnly; SameSite=Strict{secure}",
        life.0
    )
}
