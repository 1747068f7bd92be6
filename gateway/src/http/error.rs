use std::fmt::Display;

use aide::OperationOutput;
use axum::Json;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use schemars::JsonSchema;
use serde::Serialize;
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::request;
use yardwatch_core::protocol::api::Failure;

use crate::access::Denied;
use crate::hub::{CommandRefusal, Stopped};
use crate::reason;
use crate::works::WorksError;

pub const NOTHING_HERE: &str = "there is nothing at this address";

pub type ApiResult<T> = Result<T, ApiError>;

/// An answer from 400 up, with a [`Failure`] for its body.
#[derive(Debug)]
pub struct ApiError {
    status: StatusCode,
    reason: TypedReason,
}

impl ApiError {
    pub fn new(status: StatusCode, reason: impl Into<TypedReason>) -> Self {
        let reason = reason.into();
        Self { status, reason }
    }
}

/// The framework's own words for a request that it could not read.
pub fn unreadable(detail: impl Display) -> TypedReason {
    TypedReason::new(request::UNREADABLE, &[("detail", &detail)])
}

#[derive(Serialize, JsonSchema)]
pub struct ErrorBody {
    #[serde(flatten)]
    failure: Failure,
    reason: TypedReason,
}

impl IntoResponse for ApiError {
    fn into_response(self) -> Response {
        let (error, reason) = (self.reason.to_string(), self.reason);
        let failure = Failure { error };
        let mut response = (self.status, Json(ErrorBody { failure, reason })).into_response();
        if self.status == StatusCode::TOO_MANY_REQUESTS {
            response
                .headers_mut()
                .insert(header::RETRY_AFTER, HeaderValue::from(60));
        }
        response
    }
}

/// Every route has [`ErrorBody`] as its default response, so this adds none.
impl OperationOutput for ApiError {
    type Inner = ErrorBody;
}

impl From<Denied> for ApiError {
    fn from(denied: Denied) -> Self {
        let status = match denied {
            Denied::Invalid(_) => StatusCode::UNPROCESSABLE_ENTITY,
            Denied::Unknown(_) => StatusCode::NOT_FOUND,
            Denied::WrongPassword | Denied::WrongCode => StatusCode::UNAUTHORIZED,
            Denied::TooManyAttempts => StatusCode::TOO_MANY_REQUESTS,
            Denied::Failed(error) => return error.into(),
        };
        Self::new(status, &denied)
    }
}

impl From<WorksError> for ApiError {
    fn from(error: WorksError) -> Self {
        match error {
            WorksError::Access(denied) => denied.into(),
            WorksError::Stopped(stopped) => stopped.into(),
            WorksError::Unavailable(reason) => Self::new(StatusCode::SERVICE_UNAVAILABLE, reason),
            WorksError::NotRecorded(reason) => Self::new(StatusCode::INSUFFICIENT_STORAGE, reason),
            WorksError::Refused(refusal @ CommandRefusal::OutdatedDraft) => {
                Self::new(StatusCode::CONFLICT, &refusal)
            }
            WorksError::Refused(refusal) => Self::new(StatusCode::UNPROCESSABLE_ENTITY, &refusal),
            WorksError::WouldNotApply(reason) => {
                Self::new(StatusCode::UNPROCESSABLE_ENTITY, reason)
            }
            WorksError::Plan(error) => {
                Self::new(StatusCode::UNPROCESSABLE_ENTITY, reason::of(&error))
            }
        }
    }
}

impl From<Stopped> for ApiError {
    fn from(_: Stopped) -> Self {
        Self::new(StatusCode::SERVICE_UNAVAILABLE, request::STOPPING)
    }
}

impl From<anyhow::Error> for ApiError {
    fn from(error: anyhow::Error) -> Self {
        tracing::error!("a request failed: {error:#}");
        let reason = TypedReason::new(
            request::INTERNAL_ERROR,
            &[("detail", &format!("{error:#}"))],
        );
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, reason)
    }
}
