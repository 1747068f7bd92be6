//! What release 12f6b64 stored opens whole. The sample's README says what it holds.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;

use serde_json::{Value, json};
use yardwatch::files;
use yardwatch_core::engine::{Engine, Event};
use yardwatch_core::protocol::ToBrowser;
use yardwatch_core::protocol::journal::Excerpt;
use yardwatch_core::units::Speed;
use yardwatch_core::yard::RailCondition;

use crate::support::{Browser, Gateway, Http, Launch, Mqtt};

pub const HEAD_ON_RAISED: i64 = 1_798_134_297_500;

fn sample(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples/released/12f6b64");
    folder.join(name)
}

fn empty_engine() -> Engine {
    Engine::new(Arc::new(files::yard::read(&sample("yard.toml")).unwrap()))
}

pub async fn serve() -> (Gateway, Http) {
    let launch = Launch::new();
    std::fs::create_dir(launch.path("data")).unwrap();
    for name in [
        "yard.toml",
        "data/access.json",
        "data/journal.sqlite",
        "data/plan.json.gz",
    ] {
        std::fs::write(launch.path(name), std::fs::read(sample(name)).unwrap()).unwrap();
    }
    let gateway = launch.start();
    let mut desk = gateway.stranger();
    let login = json!({"name": "desk", "password": "released-fixture"});
    desk.post("/api/login", login).await.ok();
    (gateway, desk)
}

#[tokio::test]
async fn its_logins_orders_trains_and_plan_are_in_force() {
    let (gateway, mut desk) = serve().await;
    let device = Mqtt::connect(Mqtt::options(gateway.mqtt, "sim", "released-device"));
    assert!(device.await.is_ok());
    let plan = desk.get("/api/plan").await.ok();
    assert_eq!([&plan["has_released"], &plan["is_draft"]], [true, false]);
    assert_ne!(plan["sheet"]["board"]["moves"], json!([]));

    let tablet = gateway
        .stranger()
        .with("cookie", "yardwatch_tablet=released-tablet");
    let mut tablet = Browser::open(&tablet, Some("210")).await;
    let states = tablet.find("the states", |message| match message {
        ToBrowser::States { now, shared, .. } => Some((now, shared)),
        _ => None,
    });
    let ((now, shared), mut engine) = (states.await, empty_engine());
    for state in shared {
        engine.handle(Event::Shared(state), now).unwrap();
    }
    let zone = |id| engine.yard().zone_id(id).unwrap();
    let restrictions = &engine.conditions().restrictions;
    assert_eq!(restrictions.closed, [zone("L-11")].into());
    assert_eq!(
        restrictions.speed_limits,
        [(zone("L-12"), Speed::from_kmh(5.0))].into()
    );
    assert_eq!(restrictions.rail, Some(RailCondition::Wet));
    let torpedo = engine.conditions().parked.get("TP99").unwrap();
    assert_eq!(torpedo.places[0].zone(), zone("L-13"));

    assert_eq!(engine.trains().count(), 2, "211 was signed off");
    for (loco, on, offset_m) in [("210", "G-3", 15.1), ("217", "G-2", 72.0)] {
        let train = engine.train_view(&loco.parse().unwrap()).unwrap();
        assert_eq!(train.position.zone(), zone(on));
        let found = engine.yard().offset(train.position);
        assert!((found.0 - offset_m).abs() < 5.0, "{loco} is at {found:?}");
        assert_eq!(train.consist.unwrap().cars, 1);
    }
}

#[tokio::test]
async fn its_history_lists_and_replays_the_head_on() {
    let (_gateway, mut desk) = serve().await;
    let actions = desk.get("/api/journal/records/action").await.ok();
    let by_desk = actions
        .as_array()
        .unwrap()
        .iter()
        .filter(|record| record["author"] == "desk");
    assert_eq!(by_desk.count(), 5);

    let span = format!("from={HEAD_ON_RAISED}&to={}", HEAD_ON_RAISED + 1);
    let alerts = desk.get(&format!("/api/journal/alerts?{span}")).await.ok();
    let pairs = alerts
        .as_array()
        .unwrap()
        .iter()
        .map(|alert| json!([alert["kind"], alert["loco"], alert["level"]]));
    assert_eq!(
        Value::from_iter(pairs),
        json!([["head_on", "217", "warning"], ["head_on", "210", "warning"]])
    );
    let report = desk.get(&format!("/api/reports?{span}")).await.ok();
    assert_eq!(report["closest"][0]["kind"], "head_on");

    let sirens = desk.get("/api/reports/sirens").await.ok();
    assert_eq!(sirens["by_kind"][0]["name"], "head_on");
    assert_eq!(sirens["by_cause"][0]["name"], "not_recorded");

    let seek = format!("/api/journal/replay?at={}", HEAD_ON_RAISED + 12_000);
    let excerpt: Excerpt = serde_json::from_value(desk.get(&seek).await.ok()).unwrap();
    let mut engine = empty_engine();
    engine.restore(excerpt.snapshot).unwrap();
    assert_eq!(json!(engine.alerts()[0].conflict.kind), "head_on");
}

#[test]
fn its_exported_log_replays_to_the_head_on() {
    let mut replay = Command::new(env!("CARGO_BIN_EXE_yardwatch"));
    replay
        .args(["replay", "--json"])
        .args(["yard.toml", "export.jsonl"].map(sample));
    let output = replay.output().unwrap();
    let stderr = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.success() && !stderr.contains("skipped"),
        "{stderr}"
    );
    let changes = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>();
    let changes: Vec<_> = changes.map(Result::unwrap).collect();
    for (loco, other) in [("210", "217"), ("217", "210")] {
        let wanted = json!([loco, other, "head_on", "warning"]);
        let warning = changes
            .iter()
            .find(|it| json!([it["loco"], it["other"], it["kind"], it["level"]]) == wanted);
        // That release warned them at 17:45:07.5.
        assert!(
            warning.unwrap()["time"].as_str() < Some("2026-12-24T17:45:10"),
            "{changes:#?}"
        );
    }
}
