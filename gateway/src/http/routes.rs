//! A router that takes no route without its description.

use std::sync::Arc;

use aide::axum::ApiRouter;
use aide::axum::routing::ApiMethodRouter;
use aide::openapi::OpenApi;
use aide::transform::TransformOpenApi;
use aide::util::iter_operations_mut;
use axum::extract::{DefaultBodyLimit, Request};
use axum::middleware::Next;
use axum::{Router, middleware};

use super::caller::Authenticated;
use super::error::ApiError;
use super::site::Site;
use crate::background;

pub struct Routes(ApiRouter<Arc<Site>>);

impl Routes {
    pub fn new() -> Self {
        Self(ApiRouter::new())
    }

    /// Who may call it, its query, its body and its answer are read from the handler's signature.
    pub fn route(self, path: &str, handler: ApiMethodRouter<Arc<Site>>, summary: &str) -> Self {
        Self(self.0.api_route_with(path, handler, |mut item| {
            for (method, operation) in iter_operations_mut(item.inner_mut()) {
                operation.summary = Some(summary.into());
                operation.operation_id = Some(operation_id(method, path));
            }
            item
        }))
    }

    pub fn merge(self, other: Self) -> Self {
        Self(self.0.merge(other.0))
    }

    /// For the routes so far that have no limit yet.
    pub fn body_limit(self, bytes: usize) -> Self {
        Self(self.0.layer(DefaultBodyLimit::max(bytes)))
    }

    /// Serves the routes so far on threads that neither the broker nor any WebSocket waits for.
    pub fn in_background(self) -> Self {
        let serve = async |request: Request, next: Next| {
            let answer = background::run(next.run(request)).await;
            answer.map_err(|error| ApiError::from(anyhow::Error::from(error)))
        };
        Self(self.0.route_layer(middleware::from_fn(serve)))
    }

    /// Closes the routes so far to strangers, even if a handler forgets to.
    pub fn require_authentication(self) -> Self {
        let layer = middleware::from_extractor::<Authenticated>();
        Self(self.0.route_layer(layer))
    }

    pub fn finish(
        self,
        api: &mut OpenApi,
        complete: fn(TransformOpenApi) -> TransformOpenApi,
    ) -> Router<Arc<Site>> {
        self.0.finish_api_with(api, complete)
    }
}

/// Client generators name their functions by it: `get_yards_version`.
fn operation_id(method: &str, path: &str) -> String {
    let words = path.split(|c: char| !c.is_ascii_alphanumeric());
    let words = words.filter(|word| !["", "api"].contains(word));
    Vec::from_iter([method].into_iter().chain(words)).join("_")
}
