//! A released plan, through restarts of the gateway.

use serde_json::{Value, json};
use yardwatch_core::protocol::ToBrowser;

use crate::support::{Browser, Gateway, Http, Launch, PASSWORD, until};

const YARD: &str = include_str!("../../../examples/steelworks/yard.toml");

/// One load, with locomotive 211 on its way to fetch the torpedo.
async fn released() -> (Gateway, Http) {
    let launch = Launch::new();
    std::fs::write(launch.path("yard.toml"), YARD).unwrap();
    let gateway = launch.start();
    let mut http = gateway.supervisor().await;
    let orders = include_str!("../../../examples/steelworks/orders.toml");
    let texts = json!({
        "orders": orders.replace("    { id = \"21", "#").replace("loco = [", "loco = [{ id = \"211\", at = \"R1\" },"),
        "taps": "plant,start_min\nBF1,20",
        "charges": "converter,pretreat,deslag\nCV1,A,no",
    });
    http.post("/api/plan/orders", texts).await.ok();
    command(&mut http, json!("release")).await;
    command(&mut http, json!({"confirm_arrival": {"loco": "211"}})).await;
    (gateway, http)
}

async fn command(http: &mut Http, command: Value) {
    http.post("/api/plan/commands", command).await.ok();
}

async fn restart(gateway: Gateway) -> (Gateway, Http) {
    let gateway = gateway.restart();
    let mut http = gateway.stranger();
    let login = json!({"name": "sam", "password": PASSWORD});
    http.post("/api/login", login).await.ok();
    (gateway, http)
}

#[tokio::test]
async fn a_plan_outlasts_a_crash_until_it_is_ended() {
    let (gateway, mut http) = released().await;
    let tablet = gateway.tablet("211").await;
    let cleared = async || {
        let pick = |message| match message {
            ToBrowser::Job(card) => card.filter(|card| card.is_cleared),
            _ => None,
        };
        let mut browser = Browser::open(&tablet, Some("211")).await;
        browser.find("a cleared move", pick).await
    };
    let card = cleared().await;
    let before = http.get("/api/plan").await.ok()["sheet"].take();

    let (gateway, mut http) = restart(gateway).await;
    assert_eq!(cleared().await, card);
    let after = http.get("/api/plan").await.ok()["sheet"].take();
    for part in ["/totals", "/board/start", "/board/moves", "/board/steps"] {
        assert_eq!(after.pointer(part).unwrap(), before.pointer(part).unwrap());
    }

    command(&mut http, json!("end")).await;
    let (_gateway, mut http) = restart(gateway).await;
    assert_eq!(http.get("/api/plan").await.ok()["has_released"], false);
}

#[tokio::test]
async fn a_damaged_plan_is_set_aside_with_an_alarm() {
    let (mut gateway, _) = released().await;
    gateway.process.kill();
    let path = gateway.launch.path("data/plan.json.gz");
    let bytes = std::fs::read(&path).unwrap();
    std::fs::write(&path, &bytes[..bytes.len() - 4]).unwrap();

    let (gateway, mut http) = restart(gateway).await;
    assert_eq!(http.get("/api/plan").await.ok()["has_released"], false);
    let is_alarmed = async || gateway.launch.log().contains("plan.json.gz: it is damaged");
    until("the alarm", is_alarmed).await;
    assert!(gateway.launch.path("data/plan-unusable.json.gz").exists());
}
