//! Times in a query string, and how much a span of them may hold.

use aide::OperationInput;
use aide::generate::GenContext;
use aide::openapi::Operation;
use axum::extract::{FromRequestParts, Query};
use axum::http::StatusCode;
use axum::http::request::Parts;
use schemars::JsonSchema;
use serde::Deserialize;
use yardwatch_core::language::messages::request;
use yardwatch_core::language::{TypedReason, quoted};
use yardwatch_core::units::Timestamp;

use crate::http::error::unreadable;
use crate::http::{ApiError, ApiResult};
use crate::journal::Span;

/// A span with more alerts, actions or cycles than this is refused.
pub const MAX_ROWS: usize = 200_000;

/// RFC 3339, or milliseconds since 1970.
pub fn parse_time(name: &str, text: &str) -> ApiResult<Timestamp> {
    // A `+` that nobody escaped arrives as a space.
    let written = || text.parse().or_else(|_| text.replace(' ', "+").parse());
    let time = text
        .parse()
        .map(Timestamp::from_millis)
        .or_else(|_| written());
    let time = time.map_err(|_| {
        let reason = TypedReason::new(
            request::BAD_TIME,
            &[("name", &name), ("text", &quoted(text))],
        );
        ApiError::new(StatusCode::UNPROCESSABLE_ENTITY, reason)
    })?;
    Ok(time.clamp(Span::ALL.from, Span::ALL.to))
}

#[derive(Deserialize, JsonSchema)]
struct Ends {
    /// The start of the span, in RFC 3339 or milliseconds since 1970. Without it, that end is open.
    from: Option<String>,
    /// The end of the span, in RFC 3339 or milliseconds since 1970. Without it, that end is open.
    to: Option<String>,
}

impl OperationInput for Span {
    fn operation_input(context: &mut GenContext, operation: &mut Operation) {
        Query::<Ends>::operation_input(context, operation);
    }
}

impl<S: Sync> FromRequestParts<S> for Span {
    type Rejection = ApiError;

    async fn from_request_parts(request: &mut Parts, _: &S) -> ApiResult<Self> {
        let Query(Ends { from, to }) = Query::try_from_uri(&request.uri).map_err(|refusal| {
            ApiError::new(
                StatusCode::UNPROCESSABLE_ENTITY,
                unreadable(refusal.body_text()),
            )
        })?;
        let from = from.map_or(Ok(Self::ALL.from), |text| parse_time("from", &text))?;
        let to = to.map_or(Ok(Self::ALL.to), |text| parse_time("to", &text))?;
        if to < from {
            return Err(ApiError::new(
                StatusCode::UNPROCESSABLE_ENTITY,
                request::SPAN_BACKWARD,
            ));
        }
        Ok(Self { from, to })
    }
}

/// Turns round what was read the newest first, with a limit of one more than [`MAX_ROWS`].
pub fn oldest_first<T>(mut rows: Vec<T>) -> ApiResult<Vec<T>> {
    if rows.len() > MAX_ROWS {
        let reason = TypedReason::new(request::SPAN_TOO_LONG, &[("most", &MAX_ROWS)]);
        return Err(ApiError::new(StatusCode::UNPROCESSABLE_ENTITY, reason));
    }
    rows.reverse();
    Ok(rows)
}
