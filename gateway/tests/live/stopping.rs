//! Brakes learned from `motion` messages, and what becomes of them.

use serde_json::{Value, json};
use yardwatch_core::units::Timestamp;

use crate::support::{Gateway, Http, Launch, PASSWORD, fix, until};

/// Five stops as a logger would send them after the event: 1 m/s² is demanded for three seconds.
async fn brake(gateway: &Gateway, http: &mut Http, loco: &str, dead_tenths: i64, offset: f64) {
    let fleet = gateway.fleet(loco).await;
    fleet
        .publish(&format!("loco/{loco}/fix"), fix(0, 100.0, 0.0))
        .await;
    for tenths in (0..5 * 60).step_by(2) {
        let is_on = |tenths: i64| (10..40).contains(&(tenths % 60));
        let motion = json!({
            "time": Timestamp::from_millis(1_800_000_000_000 + 100 * tenths).to_string(),
            "speed_kmh": if tenths % 60 == 58 { 0 } else { 5 },
            "demand_ms2": if is_on(tenths) { 1.0 } else { 0.0 },
            "decel_ms2": if is_on(tenths - dead_tenths) { 1.0 + offset } else { 0.0 },
        });
        fleet
            .publish(&format!("loco/{loco}/motion"), motion.to_string())
            .await;
        tokio::time::sleep(std::time::Duration::from_millis(5)).await;
    }
    until("learning", async || {
        !report(http, loco).await["learned"].is_null()
    })
    .await;
}

async fn report(http: &mut Http, loco: &str) -> Value {
    let reports = http.get("/api/stops").await.ok();
    let mut reports = reports.as_array().unwrap().iter();
    reports
        .find(|report| report["loco"] == loco)
        .cloned()
        .unwrap_or_default()
}

async fn delay_in_use(http: &mut Http, loco: &str) -> f64 {
    report(http, loco).await["in_use"]["delay_s"]
        .as_f64()
        .unwrap()
}

#[tokio::test]
async fn worse_brakes_count_at_once_and_better_ones_only_with_consent() {
    let gateway = Launch::new()
        .config("[mqtt]\nmessages_per_second = 10000")
        .start();
    let mut http = gateway.supervisor().await;
    brake(&gateway, &mut http, "217", 4, 0.1).await;
    brake(&gateway, &mut http, "210", 16, -0.1).await;
    until("the longer delay", async || {
        delay_in_use(&mut http, "210").await > 1.45
    })
    .await;
    assert_eq!(delay_in_use(&mut http, "217").await, 1.0);

    // The journal is written in batches, and a report from it waits for them.
    http.get("/api/journal").await.ok();
    let gateway = gateway.restart();
    let mut http = gateway.stranger();
    http.post("/api/login", json!({"name": "sam", "password": PASSWORD}))
        .await
        .ok();
    assert_eq!(report(&mut http, "217").await["awaits_consent"], true);
    let accept = "/api/stops/217/accept";
    assert_eq!(
        gateway
            .tablet("217")
            .await
            .post(accept, json!(null))
            .await
            .status,
        403
    );
    assert_eq!(http.post(accept, json!(null)).await.status, 204);
    assert!(delay_in_use(&mut http, "217").await < 0.55);
}
