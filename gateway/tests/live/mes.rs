//! The account of a manufacturing execution system.

use futures_util::future::join_all;
use serde_json::json;

use crate::support::{Browser, Description, Gateway, Http, Launch, PASSWORD};

const NEW_PASSWORD: &str = "another long password";

/// Every operation that needs a login and is open to an MES.
const GRANTED: [&str; 8] = [
    "GET /api/openapi.json",
    "POST /api/password",
    "GET /api/taps",
    "PUT /api/taps/{id}",
    "DELETE /api/taps/{id}",
    "GET /api/charges",
    "PUT /api/charges/{id}",
    "DELETE /api/charges/{id}",
];

async fn with_mes() -> (Gateway, Http) {
    let gateway = Launch::new().start();
    let account = json!({"name": "plant", "password": PASSWORD, "role": "mes"});
    let mut supervisor = gateway.supervisor().await;
    supervisor.post("/api/accounts", account).await.ok();
    let mes = gateway.stranger().basic("plant", PASSWORD);
    (gateway, mes)
}

#[tokio::test]
async fn an_mes_is_refused_by_every_route_that_it_was_not_granted() {
    let (gateway, mut mes) = with_mes().await;
    let mut logged_in = gateway.stranger();
    let login = json!({"name": "plant", "password": PASSWORD});
    logged_in.post("/api/login", login).await.ok();

    let description = Description::read(&mut mes).await;
    for operation in description.operations() {
        if operation.needs_login() {
            let name = operation.name();
            let is_granted = GRANTED.contains(&name.as_str());
            assert_eq!(operation.allows("mes"), is_granted, "{name}");
            for http in [&mes, &logged_in] {
                let status = operation.call(http).await.status;
                assert_ne!(status, 401, "{name}");
                assert_eq!(status != 403, is_granted, "{name}: {status}");
            }
        }
    }
    assert_eq!(Browser::connect(&mes).await.unwrap_err(), 403);
    let mut from_elsewhere = mes.with("host", "gateway.example");
    assert_eq!(from_elsewhere.get("/metrics").await.status, 403);
}

#[tokio::test]
async fn an_mes_is_added_on_the_command_line_and_changes_its_own_password() {
    let gateway = Launch::new().start();
    let add = ["access", "add-account", "plant", "--mes"];
    assert!(gateway.launch.command(&add, PASSWORD).status.success());
    assert_eq!(
        gateway.access(&["list"])["accounts"],
        json!([{"name": "plant", "role": "mes"}])
    );

    let mut mes = gateway.stranger().basic("plant", PASSWORD);
    assert_eq!(mes.get("/api/session").await.ok()["account"]["role"], "mes");
    let change = json!({"old": PASSWORD, "new": NEW_PASSWORD});
    let session = mes.clone().post("/api/password", change).await.ok();
    assert_eq!(session["account"]["role"], "mes");
    assert_eq!(mes.get("/api/session").await.status, 401);
    let mut renewed = mes.basic("plant", NEW_PASSWORD);
    renewed.get("/api/openapi.json").await.ok();
}

#[tokio::test]
async fn an_mes_that_logs_in_on_a_tablet_does_not_cut_the_tablet_off() {
    let (gateway, _) = with_mes().await;
    let mut tablet = gateway.tablet("210").await.basic("plant", PASSWORD);
    tablet.get("/api/yard").await.ok();
    Browser::open(&tablet, Some("210")).await;
    assert_eq!(tablet.get("/api/health").await.status, 403);
}

/// Each that waited for the slow hash would count as a guess, and the sixth would be refused.
#[tokio::test]
async fn many_requests_at_once_with_the_right_password_are_all_answered() {
    let (_gateway, mut mes) = with_mes().await;
    mes.get("/api/session").await.ok();
    for _ in 0..5 {
        let ask = async |_| mes.clone().get("/api/session").await.ok();
        for session in join_all((0..20).map(ask)).await {
            assert_eq!(session["account"]["name"], "plant");
        }
    }
}

#[tokio::test]
async fn a_password_that_was_verified_before_is_no_quicker_to_guess() {
    let (_gateway, mut mes) = with_mes().await;
    mes.get("/api/session").await.ok();
    let mut guesser = mes.basic("plant", "not the password");
    for _ in 0..5 {
        assert_eq!(guesser.get("/api/session").await.status, 401);
    }
    assert_eq!(mes.get("/api/session").await.status, 429);
}
