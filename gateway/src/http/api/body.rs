//! Reading a request's body, and answering with a file.

use axum::Json;
use axum::extract::rejection::JsonRejection;
use axum::http::header;
use axum::response::{IntoResponse, Response};

use crate::http::error::unreadable;
use crate::http::{ApiError, ApiResult};

pub fn json<T>(parsed: Result<Json<T>, JsonRejection>) -> ApiResult<T> {
    parsed
        .map(|Json(value)| value)
        .map_err(|refusal| ApiError::new(refusal.status(), unreadable(refusal.body_text())))
}

pub fn download(content_type: &str, file_name: &str, contents: impl IntoResponse) -> Response {
    let headers = [
        (header::CONTENT_TYPE, content_type.into()),
        (
            header::CONTENT_DISPOSITION,
            format!("attachment; filename=\"{file_name}\""),
        ),
    ];
    (headers, contents).into_response()
}
