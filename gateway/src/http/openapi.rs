//! The OpenAPI description of the routes, which docs/openapi.json is a copy of.

use std::sync::Arc;

use aide::UseApi;
use aide::axum::routing::get;
use aide::generate;
use aide::openapi::OpenApi;
use aide::transform::TransformOpenApi;
use axum::http::header;
use axum::response::{IntoResponse, Response};
use axum::{Extension, Json, Router};
use bytes::Bytes;
use schemars::generate::SchemaSettings;
use serde_json::{Value, json};

use super::body::FreeForm;
use super::caller::{Authenticated, security_schemes};
use super::error::ErrorBody;
use super::routes::Routes;
use super::site::Site;

const SCHEMAS: &str = "#/components/schemas/";

#[derive(Clone)]
struct Description(Bytes);

/// Serves `routes` and their description. They are made in here, since aide collects the schemas
/// while routes are added.
pub fn router(routes: fn() -> Routes) -> Router<Arc<Site>> {
    generate::on_error(|error| panic!("a route is described wrongly: {error}"));
    generate::in_context(|context| {
        // The dialect of OpenAPI 3.1. aide's default is draft 7.
        let mut settings = SchemaSettings::draft2020_12();
        settings.definitions_path = SCHEMAS.into();
        context.schema = settings.into_generator();
    });
    let routes = routes().route(
        "/api/openapi.json",
        get(serve),
        "Gives this description of the API.",
    );
    let mut api = OpenApi::default();
    let router = routes.finish(&mut api, add_general_parts);
    let mut description = json!(api);
    description["components"]["securitySchemes"] = security_schemes();
    add_path_parameters(&mut description);
    remove_unused_schemas(&mut description);
    let text = format!("{description:#}\n");
    router.layer(Extension(Description(text.into())))
}

async fn serve(
    _: Authenticated,
    Extension(Description(text)): Extension<Description>,
) -> UseApi<Response, Json<FreeForm<()>>> {
    let headers = [(header::CONTENT_TYPE, "application/json")];
    (headers, text).into_response().into()
}

fn add_general_parts(api: TransformOpenApi) -> TransformOpenApi {
    api.title("yardwatch")
        .version(env!("CARGO_PKG_VERSION"))
        .description(
            "The HTTP API of a yardwatch gateway. Times are milliseconds since 1970. An operation \
             that needs a login answers 403 to any role that is not among its `x-roles`.",
        )
        .default_response_with::<Json<ErrorBody>, _>(|response| {
            response.description("A refusal or a failure.")
        })
}

/// aide finds only those that a handler reads into a struct, whose descriptions override these.
fn add_path_parameters(description: &mut Value) {
    for (path, item) in description["paths"].as_object_mut().into_iter().flatten() {
        let names = path
            .split('/')
            .filter_map(|segment| segment.strip_prefix('{')?.strip_suffix('}'));
        let parameters = Vec::from_iter(names.map(|name| {
            json!({"name": name, "in": "path", "required": true, "schema": {"type": "string"}})
        }));
        if !parameters.is_empty() {
            item["parameters"] = parameters.into();
        }
    }
}

/// aide leaves one behind for each query, whose fields it has turned into parameters.
fn remove_unused_schemas(description: &mut Value) {
    let text = description.to_string();
    if let Some(schemas) = description["components"]["schemas"].as_object_mut() {
        schemas.retain(|name, _| text.contains(&format!("\"{SCHEMAS}{name}\"")));
    }
}
