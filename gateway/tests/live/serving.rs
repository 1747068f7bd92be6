//! The main job: fixes in, and alerts and states out.

use std::sync::Arc;

use rumqttc::QoS;
use serde_json::{Value, json};
use yardwatch_core::engine::{Engine, Event};
use yardwatch_core::protocol::{Dismissal, Hello, ToBrowser, ToGateway};
use yardwatch_core::yard::{Level, Yard};

use crate::support::{Browser, Launch, Mosquitto, Mqtt, until};

#[tokio::test]
async fn a_first_start_on_a_plain_broker_warns_with_no_further_step() {
    let mosquitto = Mosquitto::open().await;
    let gateway = Launch::new().on(&mosquitto).start();
    until("health", async || {
        gateway.stranger().get("/healthz").await.status == 200
    })
    .await;
    let mut fleet = Mqtt::connect(Mqtt::options(mosquitto.address, "anyone", ""))
        .await
        .unwrap();
    fleet.subscribe("yardwatch/loco/a0/alert").await;

    let alert = fleet.provoke_warning(0).await;
    let time = alert["time"].as_str().unwrap();
    assert!(time.parse::<jiff::Timestamp>().is_ok());
    assert_eq!(
        alert,
        json!({"time": time, "loco": "a0", "other": "b0", "kind": "head_on", "level": "warning"})
    );
}

#[tokio::test]
async fn a_terminal_is_sent_enough_to_reach_the_same_warning() {
    let gateway = Launch::new().start();
    let fleet = gateway.fleet("fleet").await;
    let mut terminal = Browser::open(&gateway.tablet("a0").await, Some("a0")).await;
    let Some(ToBrowser::Yard(yard)) = terminal.receive().await else {
        panic!("the yard comes first")
    };
    let mut engine = Engine::for_loco(
        Arc::new(Yard::new(yard.file).unwrap()),
        "a0".parse().unwrap(),
    );

    fleet.endanger(0).await;
    let is_warned = |message| {
        let ToBrowser::States { now, shared, .. } = message else {
            return None;
        };
        shared
            .into_iter()
            .for_each(|shared| engine.handle(Event::Shared(shared), now).unwrap());
        engine
            .alerts()
            .first()
            .is_some_and(|alert| alert.conflict.level == Level::Warning)
            .then_some(())
    };
    terminal.find("a warning", is_warned).await;
}

#[tokio::test]
async fn an_old_yard_is_replaced_and_an_old_protocol_turned_away() {
    let gateway = Launch::new().start();
    let tablet = gateway.tablet("210").await;
    let hello = Browser::hello(Some("210"));
    let having = |version: &str| Hello {
        yard_version: Some(version.into()),
        ..hello.clone()
    };

    let (mut old, welcome) = Browser::greet(&tablet, having("old")).await.unwrap();
    assert!(
        matches!(old.receive().await, Some(ToBrowser::Yard(yard)) if yard.version == welcome.yard_version)
    );
    let (mut current, _) = Browser::greet(&tablet, having(&welcome.yard_version))
        .await
        .unwrap();
    assert!(matches!(
        current.receive().await,
        Some(ToBrowser::States { complete: true, .. })
    ));
    let outdated = Browser::greet(
        &tablet,
        Hello {
            protocol: 0,
            ..hello.clone()
        },
    )
    .await;
    assert_eq!(outdated.unwrap_err(), Dismissal::Outdated);
}

#[tokio::test]
async fn the_control_room_sees_who_acknowledged_an_alert() {
    let gateway = Launch::new().start();
    let mut room = Browser::open(&gateway.supervisor().await, None).await;
    let mut terminal = Browser::open(&gateway.tablet("a0").await, Some("a0")).await;
    gateway.fleet("fleet").await.provoke_warning(0).await;

    for (loco, other) in [("b0", "a0"), ("a0", "b0")] {
        let alert = json!({"loco": loco, "other": other, "kind": "head_on"});
        terminal
            .send(ToGateway::Acknowledge(
                serde_json::from_value(alert).unwrap(),
            ))
            .await;
    }
    let acknowledged = |message| {
        let ToBrowser::Alerts { alerts, .. } = message else {
            return None;
        };
        let signed = alerts
            .into_iter()
            .filter_map(|it| Some((it.conflict.loco.to_string(), it.acknowledged?.by)));
        Some(signed.collect::<Vec<_>>()).filter(|signed| !signed.is_empty())
    };
    // Its word for the other locomotive counts for nothing.
    assert_eq!(
        room.find("an acknowledgement", acknowledged).await,
        [("a0".into(), "tablet-1".into())]
    );
}

#[tokio::test]
async fn the_embedded_broker_keeps_retained_messages() {
    let gateway = Launch::new().start();
    let mut fleet = gateway.fleet("fleet").await;
    fleet.subscribe("yardwatch/loco/210/consist").await;
    fleet
        .send(
            "loco/210/consist",
            QoS::AtLeastOnce,
            true,
            r#"{"cars": 2, "mode": "towing"}"#,
        )
        .await;
    // The broker looks for kept messages after it has answered a subscription, so a kept copy can
    // come before the live one.
    while fleet.receive().await.unwrap().retain {}

    let mut latecomer = gateway.fleet("latecomer").await;
    latecomer.subscribe("yardwatch/loco/210/consist").await;
    let kept = latecomer.receive().await.unwrap();
    assert!(kept.retain && kept.topic.ends_with("consist"));
}

#[tokio::test]
async fn metrics_and_the_log_tell_of_an_alert() {
    let gateway = Launch::new().start();
    gateway.fleet("fleet").await.provoke_warning(0).await;
    assert_eq!(gateway.metric("trains").await, 2.0);
    assert_eq!(
        gateway
            .metric(r#"messages_accepted_total{source="loco/a0"}"#)
            .await,
        2.0
    );
    assert_eq!(gateway.metric("judging_seconds_count").await, 4.0);
    assert!(
        gateway
            .metric(r#"alert_changes_total{level="warning"}"#)
            .await
            >= 2.0
    );

    let is_the_warning = |line: &str| {
        serde_json::from_str(line)
            .is_ok_and(|line: Value| line["loco"] == "a0" && line["to"] == "warning")
    };
    until("the log line", async || {
        gateway.launch.log().lines().any(is_the_warning)
    })
    .await;
}

#[tokio::test]
async fn the_app_is_served_under_a_content_security_policy() {
    let gateway = Launch::new().start();
    for page in ["/", "/driver/210", "/driver/No.5", "/control"] {
        let reply = gateway.stranger().get(page).await;
        assert_eq!(reply.status, 200);
        assert!(
            reply.head.contains("text/html")
                && reply.head.contains("script-src 'self' 'wasm-unsafe-eval';")
        );
    }
    assert_eq!(gateway.stranger().get("/missing.js").await.status, 404);
}

#[tokio::test]
async fn sigterm_stops_it_in_good_order() {
    let mut gateway = Launch::new().start();
    let _terminal = Browser::open(&gateway.tablet("210").await, Some("210")).await;
    gateway.process.signal("TERM");
    until("the end", async || {
        gateway.process.0.try_wait().unwrap().is_some()
    })
    .await;
    assert!(gateway.process.0.wait().unwrap().success());
}

#[test]
fn a_start_that_cannot_work_says_why() {
    let gateway = Launch::new().start();
    let elsewhere = Launch::new().config("[mqtt]\nlisten_on = 1");
    let (taken, free) = (gateway.http.to_string(), "127.0.0.1:0");
    for (launch, args, words) in [
        (
            &gateway.launch,
            vec![free, "--mqtt-listen", free],
            "another gateway is using data",
        ),
        (
            &elsewhere,
            vec![&taken, "--mqtt-listen", free],
            "cannot listen on",
        ),
        (
            &elsewhere,
            vec![free, "--mqtt-listen", &taken],
            "--mqtt-listen",
        ),
        (
            &elsewhere,
            vec![free, "--broker", "http://127.0.0.1"],
            "mqtt://HOST:PORT",
        ),
        (
            &elsewhere,
            vec![free, "--config", "yardwatch.toml"],
            "line 2",
        ),
    ] {
        let output = launch.command(
            &[&["serve", "yard.toml", "--listen"], &args[..]].concat(),
            "",
        );
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(1) && message.contains(words),
            "{args:?}: {message}"
        );
    }
}
