//! Logins, roles, and what a stranger gets.

use std::os::unix::fs::PermissionsExt;

use serde_json::{Value, json};
use yardwatch_core::engine::Action;
use yardwatch_core::protocol::{Dismissal, ToBrowser, ToGateway};

use crate::support::{Browser, Launch, PASSWORD, megabytes};

fn login(name: &str, password: &str) -> Value {
    json!({"name": name, "password": password})
}

#[tokio::test]
async fn a_stranger_gets_nothing() {
    let gateway = Launch::new().start();
    let mut stranger = gateway
        .stranger()
        .with("cookie", "yardwatch_login=made-up; yardwatch_tablet=");
    for path in ["/api/yard", "/api/alerts", "/api/health", "/api/access"] {
        assert_eq!(stranger.get(path).await.status, 401, "{path}");
    }
    for path in ["/api/accounts", "/api/tablets", "/api/devices"] {
        assert_eq!(stranger.post(path, json!({})).await.status, 401, "{path}");
    }
    assert_eq!(Browser::connect(&stranger).await.unwrap_err(), 401);
    assert_eq!(
        stranger
            .with("host", "rebound.example")
            .get("/metrics")
            .await
            .status,
        401
    );
}

#[tokio::test]
async fn the_first_account_needs_the_printed_code_which_works_once() {
    let gateway = Launch::new().start();
    let mut http = gateway.stranger();
    assert_eq!(gateway.access(&["list"])["accounts"], json!([]));
    let setup = |code: &Value, password| json!({"code": code, "name": "sam", "password": password});
    let code = &gateway.greeting["setup_code"];

    assert_eq!(
        http.post("/api/setup", setup(&json!(""), PASSWORD))
            .await
            .status,
        401
    );
    assert_eq!(
        http.post("/api/setup", setup(code, "short")).await.status,
        422
    );
    let session = http.post("/api/setup", setup(code, PASSWORD)).await.ok();
    assert_eq!(
        (&session["account"]["role"], &session["needs_setup"]),
        (&json!("supervisor"), &json!(false))
    );
    assert_eq!(
        gateway
            .stranger()
            .post("/api/setup", setup(code, PASSWORD))
            .await
            .status,
        401
    );

    let path = gateway.launch.path("data/access.json");
    let stored = std::fs::read_to_string(&path).unwrap();
    assert!(stored.contains("$argon2id$") && !stored.contains(PASSWORD));
    assert_eq!(path.metadata().unwrap().permissions().mode() & 0o077, 0);
}

#[tokio::test]
async fn guessing_is_cut_short_even_when_the_guesses_come_at_once() {
    let gateway = Launch::new().start();
    let mut supervisor = gateway.supervisor().await;
    let guess = async |_| {
        gateway
            .stranger()
            .post("/api/login", login("sam", "not the password"))
            .await
            .status
    };
    let statuses = futures_util::future::join_all((0..20).map(guess)).await;
    assert_eq!(
        statuses.iter().filter(|status| **status == 401).count(),
        5,
        "{statuses:?}"
    );
    assert_eq!(statuses.iter().filter(|status| **status == 429).count(), 15);
    supervisor.get("/api/health").await.ok();
}

#[tokio::test]
async fn a_read_only_account_looks_and_changes_nothing() {
    let gateway = Launch::new().start();
    let added = gateway.launch.command(
        &["access", "add-account", "vic", "--read-only"],
        &format!("{PASSWORD}\r\n"),
    );
    assert!(added.status.success());
    let mut viewer = gateway.stranger().basic("vic", PASSWORD);

    viewer.get("/api/health").await.ok();
    assert_eq!(
        viewer
            .post("/api/tablets", json!({"loco": "210"}))
            .await
            .status,
        403
    );
    let mut room = Browser::open(&viewer, None).await;
    room.send(ToGateway::Act {
        id: 1,
        action: Action::CloseTrack {
            zone: "line-0".into(),
        },
    })
    .await;
    room.expect(ToBrowser::Acted {
        id: 1,
        refusal: Some("vic may not order that".into()),
    })
    .await;
}

#[tokio::test]
async fn logging_out_or_a_new_password_ends_a_login_and_its_socket() {
    let gateway = Launch::new().start();
    let mut first = gateway.supervisor().await;
    let mut second = gateway.stranger();
    let reply = second.post("/api/login", login("sam", PASSWORD)).await;
    assert!(reply.head.contains("HttpOnly; SameSite=Strict"));

    let mut room = Browser::open(&second, None).await;
    second.clone().post("/api/logout", Value::Null).await.ok();
    room.expect(ToBrowser::Dismissed(Dismissal::Revoked)).await;
    assert_eq!(second.get("/api/health").await.status, 401);

    assert_eq!(
        first
            .request("DELETE", "/api/accounts/sam", Value::Null)
            .await
            .status,
        422
    );
    let account = json!({"name": "sam", "password": "another long password", "role": "supervisor"});
    first.post("/api/accounts", account).await.ok();
    assert_eq!(first.get("/api/health").await.status, 401);
}

#[tokio::test]
async fn a_page_from_another_site_cannot_use_a_login() {
    let gateway = Launch::new()
        .config(r#"origins = ["https://proxy.example/"]"#)
        .start();
    let supervisor = gateway.supervisor().await;
    for origin in ["https://other.example", "http://127.0.0.1:1", "null"] {
        let mut page = supervisor.with("origin", origin);
        assert_eq!(Browser::connect(&page).await.unwrap_err(), 403, "{origin}");
        assert_eq!(
            page.post("/api/tablets", json!({"loco": "210"}))
                .await
                .status,
            403
        );
    }
    for origin in [&format!("http://{}", gateway.http), "https://proxy.example"] {
        assert!(
            Browser::connect(&supervisor.with("origin", origin))
                .await
                .is_ok(),
            "{origin}"
        );
    }
}

#[tokio::test]
async fn a_bad_request_is_answered_with_its_reason_in_json() {
    let gateway = Launch::new().start();
    let reply = gateway
        .stranger()
        .post("/api/login", json!({"name": "sam"}))
        .await;
    let failure: Value = serde_json::from_str(&reply.body).unwrap();
    assert!(reply.status == 422 && failure["error"].as_str().unwrap().contains("password"));
}

#[tokio::test]
async fn hashing_passwords_leaves_no_memory_behind() {
    let gateway = Launch::new().start();
    gateway.supervisor().await;
    let before = megabytes(gateway.process.0.id(), "RssAnon");
    for _ in 0..4 {
        gateway
            .stranger()
            .post("/api/login", login("sam", PASSWORD))
            .await
            .ok();
    }
    assert!(megabytes(gateway.process.0.id(), "RssAnon") < before + 5.0);
}
