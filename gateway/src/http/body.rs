//! JSON bodies.

use std::borrow::Cow;

use axum::Json;
use axum::extract::rejection::JsonRejection;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Serialize};

use super::error::{ApiError, ApiResult, unreadable};

pub fn json<T>(parsed: Result<Json<T>, JsonRejection>) -> ApiResult<T> {
    parsed
        .map(|Json(value)| value)
        .map_err(|refusal| ApiError::new(refusal.status(), unreadable(refusal.body_text())))
}

/// A body whose description says only that it is an object.
#[derive(Serialize, Deserialize)]
#[serde(transparent)]
pub struct FreeForm<T>(pub T);

impl<T> JsonSchema for FreeForm<T> {
    fn schema_name() -> Cow<'static, str> {
        "FreeForm".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({"type": "object", "description": "An object whose fields are not described here."})
    }
}
