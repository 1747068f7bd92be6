//! A released plan, through restarts of the gateway.

use serde_json::{Value, json};
use yardwatch_core::protocol::ToBrowser;

use crate::commands::records;
use crate::support::{Browser, Gateway, Http, Launch, PASSWORD, until};

const YARD: &str = include_str!("../../../examples/steelworks/yard.toml");

pub async fn on_the_example() -> (Gateway, Http) {
    let launch = Launch::new();
    std::fs::write(launch.path("yard.toml"), YARD).unwrap();
    let gateway = launch.start();
    let http = gateway.supervisor().await;
    (gateway, http)
}

async fn released() -> (Gateway, Http) {
    let (gateway, mut http) = on_the_example().await;
    release_one_load(&mut http).await;
    (gateway, http)
}

/// Locomotive 211 is then on its way to fetch the torpedo.
pub async fn release_one_load(http: &mut Http) {
    let orders = include_str!("../../../examples/steelworks/orders.toml");
    let texts = json!({
        "orders": orders.replace("    { id = \"21", "#").replace("loco = [", "loco = [{ id = \"211\", at = \"R1\" },"),
        "taps": "plant,start_min\nBF1,20",
        "charges": "converter,pretreat,deslag\nCV1,A,no",
    });
    http.post("/api/plan/orders", texts).await.ok();
    command(http, json!("release")).await;
    command(http, json!({"confirm_arrival": {"loco": "211"}})).await;
}

pub async fn command(http: &mut Http, command: Value) {
    http.post("/api/plan/commands", command).await.ok();
}

pub async fn restart(gateway: Gateway) -> (Gateway, Http) {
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
async fn a_damaged_plan_is_set_aside_and_taken_from_the_journal_with_an_alarm() {
    let (mut gateway, mut http) = released().await;
    let before = http.get("/api/plan").await.ok()["sheet"]["totals"].take();
    let is_logged = async || !records(&mut http, "plan_progress").await[0].is_null();
    until("the plan's progress in the journal", is_logged).await;
    gateway.process.kill();
    let path = gateway.launch.path("data/plan.json.gz");
    let bytes = std::fs::read(&path).unwrap();
    std::fs::write(&path, &bytes[..bytes.len() - 4]).unwrap();

    let (gateway, mut http) = restart(gateway).await;
    assert_eq!(http.get("/api/plan").await.ok()["sheet"]["totals"], before);
    let is_alarmed = async || gateway.launch.log().contains("taken from the journal");
    until("the alarm", is_alarmed).await;
    assert!(gateway.launch.log().contains("plan.json.gz: it is damaged"));
    assert!(gateway.launch.path("data/plan-unusable.json.gz").exists());
}

/// The journal may come from a backup, and an old plan could clear two trains onto one track.
#[tokio::test]
async fn a_plan_that_only_the_journal_has_is_not_put_in_force() {
    let (mut gateway, mut http) = released().await;
    let is_logged = async || !records(&mut http, "plan_progress").await[0].is_null();
    until("the plan's progress in the journal", is_logged).await;
    gateway.process.kill();
    std::fs::remove_file(gateway.launch.path("data/plan.json.gz")).unwrap();

    let (gateway, mut http) = restart(gateway).await;
    assert_eq!(http.get("/api/plan").await.ok()["has_released"], false);
    let is_alarmed = async || gateway.launch.log().contains("its file is missing");
    until("the alarm", is_alarmed).await;
}

#[tokio::test]
async fn each_plan_command_is_logged_with_its_author() {
    let (_gateway, mut http) = released().await;
    let requests = [
        json!({"set_service": {"loco": "211", "service": "withdrawn"}}),
        json!("end"),
    ];
    for request in &requests {
        command(&mut http, request.clone()).await;
    }
    let earlier = [
        json!("release"),
        json!({"confirm_arrival": {"loco": "211"}}),
    ];
    let expected = earlier.iter().chain(&requests).map(|it| json!(["sam", it]));
    assert_eq!(records(&mut http, "plan").await, Value::from_iter(expected));
}

#[tokio::test]
async fn a_plan_outlasts_new_ids_and_a_new_order_of_the_track_and_its_end_is_announced() {
    let (gateway, mut http) = released().await;
    let job = async |gateway: &Gateway, text: &str| {
        let mut browser = Browser::open(&gateway.tablet("211").await, Some("211")).await;
        let pick = |message| match message {
            ToBrowser::Job(card) => card.filter(|card| json!(card).to_string().contains(text)),
            _ => None,
        };
        browser.find(text, pick).await
    };
    let before = job(&gateway, "\"is_cleared\":true").await;
    let text = http.get("/api/yard").await.ok()["file"].to_string();
    // The new id of R1 comes last among the refuges, where the old one came first.
    let text = text.replace("\"R1\"", "\"Z1\"");
    let mut file: Value = serde_json::from_str(&text).unwrap();
    for table in ["zone", "node"] {
        file[table].as_array_mut().unwrap().reverse();
    }
    let preview = http.post("/api/yards/preview", file.clone()).await.ok();
    assert_eq!(preview["changes"][0]["kind"], "tracks_renamed");
    http.post("/api/yards", file.clone()).await.ok();
    let after = job(&gateway, "Z1").await;
    assert_eq!(
        (after.is_cleared, after.errands[0].departs),
        (true, before.errands[0].departs)
    );
    let (gateway, mut http) = restart(gateway).await;
    assert_eq!(job(&gateway, "Z1").await, after);

    let zones = file["zone"].as_array_mut().unwrap().iter_mut();
    for zone in zones.filter(|zone| zone["id"] == "Z1") {
        zone["length_m"] = json!(20);
    }
    let preview = http.post("/api/yards/preview", file.clone()).await.ok();
    assert_eq!(preview["changes"][0]["kind"], "plan_ended");
    http.post("/api/yards", file).await.ok();
    let is_alarmed = async || {
        http.get("/api/health")
            .await
            .body
            .contains("does not fit the new yard")
    };
    until("the alarm", is_alarmed).await;
}
