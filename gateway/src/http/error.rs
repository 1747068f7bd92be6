use axum::Json;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use yardwatch_core::language::TypedReason;
use yardwatch_core::protocol::api::Failure;

use crate::access::Denied;
use crate::hub::{CommandRefusal, Stopped};
use crate::works::WorksError;

pub type ApiResult<T> = Result<T, ApiError>;

/// An answer from 400 up, with a [`Failure`] for its body.
#[derive(Debug)]
pub struct ApiError {
    status: StatusCode,
    message: String,
    reason: Option<Box<TypedReason>>,
}

impl ApiError {
    pub fn new(status: StatusCode, message: impl ToString) -> Self {
        Self {
            status,
            message: message.to_string(),
            reason: None,
        }
    }

    /// One that a browser can show in its user's language.
    pub fn with_reason(status: StatusCode, reason: TypedReason) -> Self {
        Self {
            status,
            message: reason.to_string(),
            reason: Some(Box::new(reason)),
        }
    }

    /// As [`Self::invalid`], for a reason that the catalogues have.
    pub fn refused(reason: impl Into<TypedReason>) -> Self {
        Self::with_reason(StatusCode::UNPROCESSABLE_ENTITY, reason.into())
    }

    /// The request was understood, and cannot be done.
    pub fn invalid(message: impl ToString) -> Self {
        Self::new(StatusCode::UNPROCESSABLE_ENTITY, message)
    }
}

#[derive(Serialize)]
struct Body {
    #[serde(flatten)]
    failure: Failure,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<Box<TypedReason>>,
}

impl IntoResponse for ApiError {
    fn into_response(self) -> Response {
        let (failure, reason) = (
            Failure {
                error: self.message,
            },
            self.reason,
        );
        let mut response = (self.status, Json(Body { failure, reason })).into_response();
        if self.status == StatusCode::TOO_MANY_REQUESTS {
            response
                .headers_mut()
                .insert(header::RETRY_AFTER, HeaderValue::from(60));
        }
        response
    }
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
        Self::with_reason(status, (&denied).into())
    }
}

impl From<WorksError> for ApiError {
    fn from(error: WorksError) -> Self {
        match error {
            WorksError::Access(denied) => denied.into(),
            WorksError::Stopped(stopped) => stopped.into(),
            WorksError::NotRecorded(reason) => {
                Self::with_reason(StatusCode::INSUFFICIENT_STORAGE, reason)
            }
            WorksError::Refused(refusal @ CommandRefusal::OutdatedDraft) => {
                Self::with_reason(StatusCode::CONFLICT, (&refusal).into())
            }
            WorksError::Refused(refusal) => Self::refused(&refusal),
            WorksError::Plan(error) => match error.downcast::<TypedReason>() {
                Ok(reason) => Self::refused(reason),
                Err(error) => Self::invalid(format!("{error:#}")),
            },
        }
    }
}

impl From<Stopped> for ApiError {
    fn from(stopped: Stopped) -> Self {
        Self::new(StatusCode::SERVICE_UNAVAILABLE, stopped)
    }
}

impl From<anyhow::Error> for ApiError {
    fn from(error: anyhow::Error) -> Self {
        tracing::error!("a request failed: {error:#}");
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, format!("{error:#}"))
    }
}
