//! JSON to and from the gateway. The browser adds the session cookie, and another gateway gets a ticket.

use std::fmt;

use gloo::net::http::{Method, RequestBuilder, Response};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use wasm_bindgen::JsValue;
use web_sys::AbortSignal;
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::shell::{UNREACHABLE, UNREADABLE};
use yardwatch_core::protocol::api::Session;
use yardwatch_core::protocol::read_json;

use super::gateways;
use super::words::{Translate, explain};

const SESSION_TIMEOUT_MS: u32 = 4000;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Error {
    Unreachable,
    Refused { status: u16, failure: Failure },
    Unreadable,
}

/// The body of an answer from 400 up.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
pub struct Failure {
    /// In English.
    error: String,
    reason: Option<TypedReason>,
}

impl Error {
    pub fn status(&self) -> Option<u16> {
        match self {
            Self::Refused { status, .. } => Some(*status),
            Self::Unreachable | Self::Unreadable => None,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unreachable => f.write_str(UNREACHABLE.get()),
            Self::Refused { failure, .. } => match &failure.reason {
                Some(reason) => f.write_str(&explain(reason)),
                None => f.write_str(&failure.error),
            },
            Self::Unreadable => f.write_str(UNREADABLE.get()),
        }
    }
}

pub async fn get<T: DeserializeOwned>(path: &str) -> Result<T, Error> {
    parse(&send(Method::GET, path, None).await?)
}

/// An empty answer reads as `()`.
pub async fn post<T: DeserializeOwned>(path: &str, body: &impl Serialize) -> Result<T, Error> {
    let json = serde_json::to_string(body).map_err(|_| Error::Unreadable)?;
    parse(&send(Method::POST, path, Some(("application/json", json.into()))).await?)
}

/// Any other request. The body is a content type with a string, a `File` or the like.
pub async fn send(
    method: Method,
    path: &str,
    body: Option<(&str, JsValue)>,
) -> Result<String, Error> {
    fetch(request(method, path), body).await
}

/// Whether a file can be had. It may be too large for memory, so only the start of the answer is read.
pub async fn check(path: &str) -> Result<(), Error> {
    let response = respond(request(Method::GET, path), None).await?;
    _ = response.body().map(|rest| rest.cancel());
    Ok(())
}

fn request(method: Method, path: &str) -> RequestBuilder {
    let request = RequestBuilder::new(&gateways::address(path)).method(method);
    request.abort_signal(gateways::until_moved().as_ref())
}

/// Who this browser is. It gives up soon, because a frozen gateway would never answer.
pub async fn session() -> Result<Session, Error> {
    let deadline = AbortSignal::timeout_with_u32(SESSION_TIMEOUT_MS);
    let request =
        RequestBuilder::new(&gateways::address("/api/session")).abort_signal(Some(&deadline));
    parse(&fetch(request, None).await?)
}

async fn fetch(request: RequestBuilder, body: Option<(&str, JsValue)>) -> Result<String, Error> {
    let response = respond(request, body).await?;
    response.text().await.map_err(|_| Error::Unreachable)
}

/// A successful answer, with its body still to be read.
async fn respond(
    request: RequestBuilder,
    body: Option<(&str, JsValue)>,
) -> Result<Response, Error> {
    let request = match body {
        // The browser gives a form its type, which names the boundary between the parts.
        Some(("", body)) => request.body(body),
        Some((content_type, body)) => request.header("Content-Type", content_type).body(body),
        None => request.build(),
    };
    let request = request.map_err(|_| Error::Unreachable)?;
    let response = request.send().await.map_err(|_| Error::Unreachable)?;
    if response.ok() {
        return Ok(response);
    }
    let text = response.text().await.map_err(|_| Error::Unreachable)?;
    Err(Error::Refused {
        status: response.status(),
        failure: parse(&text).unwrap_or(Failure {
            error: text,
            reason: None,
        }),
    })
}

pub fn parse<T: DeserializeOwned>(text: &str) -> Result<T, Error> {
    read_json(if text.is_empty() { "null" } else { text }).ok_or(Error::Unreadable)
}

/// Makes any text safe as one segment of a path, or as a value in a query.
pub fn encode(text: &str) -> String {
    js_sys::encode_uri_component(text).into()
}
