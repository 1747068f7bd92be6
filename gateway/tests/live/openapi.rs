//! The OpenAPI description is current, and true of a running gateway.

use std::collections::BTreeSet;
use std::path::Path;

use boon::{Compiler, Draft, Schemas};
use serde_json::{Value, json};

use crate::released::{self, HEAD_ON_RAISED};
use crate::support::{Description, Launch, PASSWORD};

const UPDATE: &str = "YARDWATCH_UPDATE_OPENAPI";

/// Checks a JSON body against the schema of `part` of an operation, such as `responses/200`.
#[track_caller]
fn check(description: &Description, method: &str, path: &str, part: &str, body: &Value) {
    let (mut compiler, mut schemas) = (Compiler::new(), Schemas::new());
    compiler.set_default_draft(Draft::V2020_12);
    compiler
        .add_resource("urn:openapi", description.0.clone())
        .unwrap();
    let key = path
        .replace('/', "~1")
        .replace('{', "%7B")
        .replace('}', "%7D");
    let place =
        format!("urn:openapi#/paths/{key}/{method}/{part}/content/application~1json/schema");
    let schema = compiler.compile(&place, &mut schemas).unwrap();
    if let Err(error) = schemas.validate(body, schema) {
        panic!("{method} {path}: {error:#}");
    }
}

#[tokio::test]
async fn the_committed_description_is_the_generated_one() {
    let gateway = Launch::new().start();
    let reply = gateway.supervisor().await.get("/api/openapi.json").await;
    assert_eq!(reply.status, 200);
    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/openapi.json");
    if std::env::var_os(UPDATE).is_some() {
        std::fs::write(&file, &reply.body).unwrap();
    }
    assert!(
        std::fs::read_to_string(file).unwrap() == reply.body,
        "docs/openapi.json is out of date. Run `{UPDATE}=1 cargo test --test live openapi`, \
         and commit the file"
    );
}

#[tokio::test]
async fn every_operation_and_schema_has_a_name_of_its_own() {
    let gateway = Launch::new().start();
    let description = Description::read(&mut gateway.supervisor().await).await;
    let mut ids = BTreeSet::new();
    for operation in description.operations() {
        let (name, details) = (operation.name(), operation.details);
        assert!(ids.insert(details["operationId"].as_str()), "{name}");
        assert!(
            details["summary"].as_str().unwrap().ends_with('.'),
            "{name}"
        );
        let mut statuses = details["responses"].as_object().unwrap().keys();
        assert!(
            statuses.any(|status| status.starts_with(['1', '2'])),
            "{name} has no described answer: return a `Json`, `NoContent` or `Download`"
        );
    }
    // schemars numbers the second of two types that share a name.
    for name in description.0["components"]["schemas"]
        .as_object()
        .unwrap()
        .keys()
    {
        assert!(
            !name.ends_with(|c: char| c.is_ascii_digit()),
            "{name} needs a `schemars(rename = \"...\")`"
        );
    }
}

#[tokio::test]
async fn each_route_lets_in_those_whom_it_names_and_nobody_else() {
    let gateway = Launch::new().start();
    let mut supervisor = gateway.supervisor().await;
    let account = json!({"name": "vic", "password": PASSWORD, "role": "viewer"});
    supervisor.post("/api/accounts", account).await.ok();
    let description = Description::read(&mut supervisor).await;
    let callers = [
        ("supervisor", gateway.stranger().basic("sam", PASSWORD)),
        ("viewer", gateway.stranger().basic("vic", PASSWORD)),
        ("tablet", gateway.tablet("210").await),
    ];
    for operation in description.operations() {
        let (name, status) = (
            operation.name(),
            operation.call(&gateway.stranger()).await.status,
        );
        assert_eq!(status == 401, operation.needs_login(), "{name}: {status}");
        for (role, http) in &callers {
            let status = operation.call(http).await.status;
            assert_ne!(status, 401, "{name} as {role}");
            assert_eq!(
                status != 403,
                operation.allows(role),
                "{name} as {role}: {status}"
            );
        }
    }
}

/// The released sample has trains, a torpedo, orders, a plan and a head-on in its journal.
#[tokio::test]
async fn the_answer_of_every_get_fits_its_schema() {
    let (gateway, mut desk) = released::serve().await;
    let tracker = format!("phone/{}", gateway.device("phone", &["person/sato"]));
    let description = Description::read(&mut desk).await;
    let note = json!({"text": "L-11 is closed"});
    check(&description, "post", "/api/notes", "requestBody", &note);
    assert_eq!(desk.post("/api/notes", note).await.status, 204);
    let yard = desk.get("/api/yard").await.ok();

    let mut checked = 0;
    for operation in description.operations() {
        let content = &operation.details["responses"]["200"]["content"];
        if operation.method != "GET" || content.get("application/json").is_none() {
            continue;
        }
        let path = (operation.path)
            .replace("{version}", yard["version"].as_str().unwrap())
            .replace("{device}/{password}", &tracker)
            .replace("{subject}", "action")
            .replace("{raised}/{loco}", &format!("{HEAD_ON_RAISED}/210"))
            .replace("/replay", &format!("/replay?at={HEAD_ON_RAISED}"));
        let answer = desk.get(&path).await.ok();
        check(
            &description,
            "get",
            operation.path,
            "responses/200",
            &answer,
        );
        checked += 1;
    }
    assert!(checked > 25, "{checked}");

    let refusal = desk.get("/api/reports?from=yesterday").await;
    assert_eq!(refusal.status, 422);
    let refusal = serde_json::from_str(&refusal.body).unwrap();
    check(
        &description,
        "get",
        "/api/reports",
        "responses/default",
        &refusal,
    );
}

#[tokio::test]
#[should_panic(expected = "want integer")]
async fn an_answer_of_the_wrong_form_does_not_fit() {
    let gateway = Launch::new().start();
    let description = Description::read(&mut gateway.supervisor().await).await;
    let extent = json!({"first": "yesterday", "last": 0});
    check(
        &description,
        "get",
        "/api/journal",
        "responses/200",
        &extent,
    );
}
