//! Phones, tags and stop demands, through the real gateway.

use serde_json::{Value, json};
use yardwatch::clock::wall_clock;
use yardwatch_core::engine::Action;
use yardwatch_core::locate::{Declaration, Work};
use yardwatch_core::protocol::{Dismissal, Hello, ToBrowser, ToGateway};
use yardwatch_core::train::LocoId;

use crate::support::{Browser, Gateway, Http, Launch, Mqtt, fix, until};
use crate::torpedoes::{act, alarms, device};

async fn phone(gateway: &Gateway, person: &str) -> Http {
    let (mut http, issued) = (gateway.stranger(), gateway.access(&["enrol-phone", person]));
    http.post("/api/enrol", json!({"code": issued["code"]}))
        .await
        .ok();
    http
}

fn hello(person: &str) -> Hello {
    Hello {
        loco: Some(LocoId::none()),
        person: Some(person.parse().unwrap()),
        ..Browser::hello(None)
    }
}

/// Returns the refusal.
async fn declare(phone: &mut Browser, person: &str, work: Work) -> Option<String> {
    let declaration = Declaration {
        work,
        called: None,
        time: wall_clock(),
    };
    let action = Action::Declare {
        person: person.parse().unwrap(),
        declaration,
    };
    phone.send(ToGateway::Act { id: 1, action }).await;
    let answer = phone.find("the answer", |message| match message {
        ToBrowser::Acted { refusal, .. } => Some(refusal),
        _ => None,
    });
    answer.await
}

async fn next(client: &mut Mqtt, is_wanted: impl Fn(&Value) -> bool) -> Value {
    let wanted = async {
        loop {
            let message = serde_json::from_slice(&client.receive().await.unwrap().payload).unwrap();
            if is_wanted(&message) {
                return message;
            }
        }
    };
    crate::support::soon("the message", wanted).await
}

#[tokio::test]
async fn a_tag_hears_of_the_train_that_comes_and_speaks_for_nobody_else() {
    let gateway = Launch::new().start();
    let (fleet, mut tag) = (
        gateway.fleet("fleet").await,
        device(&gateway, "tag", &["person/ann"]).await,
    );
    assert!(tag.subscribe("yardwatch/person/ann/alert").await);
    assert!(!tag.subscribe("yardwatch/person/bob/alert").await);
    tag.publish("person/ann/fix", fix(0, 2030.0, 0.0)).await;
    fleet
        .publish("loco/210/consist", r#"{"cars": 0, "mode": "towing"}"#)
        .await;
    fleet.publish("loco/210/fix", fix(0, 2000.0, 10.0)).await;
    let alert = next(&mut tag, |it| it["level"] == "warning").await;
    assert_eq!(
        [&alert["person"], &alert["other"], &alert["kind"]],
        ["ann", "210", "person"]
    );
}

#[tokio::test]
async fn a_phone_speaks_only_for_its_person() {
    let gateway = Launch::new().start();
    let http = phone(&gateway, "ann").await;
    for hello in [
        hello("bob"),
        Browser::hello(Some("210")),
        Browser::hello(None),
    ] {
        assert_eq!(
            Browser::greet(&http, hello).await.unwrap_err(),
            Dismissal::Forbidden
        );
    }
    let (mut phone, _) = Browser::greet(&http, hello("ann")).await.unwrap();
    assert!(declare(&mut phone, "bob", Work::Alone).await.is_some());
    assert_eq!(declare(&mut phone, "ann", Work::Alone).await, None);
}

#[tokio::test]
async fn a_hold_is_a_stop_demand_that_outlasts_a_restart_and_no_supervisor_or_driver_ends() {
    let gateway = Launch::new().start();
    let mut unit = device(&gateway, "unit", &["loco/210"]).await;
    assert!(unit.subscribe("yardwatch/loco/210/stop").await);
    unit.publish("loco/210/fix", fix(0, 2000.0, 0.0)).await;
    let [first, second] = [
        next(&mut unit, |_| true).await,
        next(&mut unit, |_| true).await,
    ];
    assert_eq!([&first["stop"], &second["stop"]], [false, false]);
    assert_ne!(first["time"], second["time"]);

    let (mut ann, _) = Browser::greet(&phone(&gateway, "ann").await, hello("ann"))
        .await
        .unwrap();
    declare(&mut ann, "ann", Work::Between("210".parse().unwrap())).await;
    assert_eq!(
        next(&mut unit, |it| it["stop"] == true).await["reasons"],
        json!(["person"])
    );

    let mut driver = Browser::open(&gateway.tablet("210").await, Some("210")).await;
    assert!(declare(&mut driver, "ann", Work::Alone).await.is_some());
    let release = json!({"action": "declare", "person": "ann", "declaration": {"work": "alone", "called": null, "time": wall_clock()}});
    assert_eq!(
        gateway
            .supervisor()
            .await
            .post("/api/actions", release)
            .await
            .status,
        403
    );

    let gateway = gateway.restart();
    let mut unit = device(&gateway, "second", &["loco/210"]).await;
    assert!(unit.subscribe("yardwatch/loco/210/stop").await);
    next(&mut unit, |it| it["stop"] == true).await;
}

#[tokio::test]
async fn a_tilted_torpedo_is_an_alarm_until_the_supervisor_clears_it() {
    let gateway = Launch::new().start();
    let (tag, mut http) = (
        device(&gateway, "tag", &["torpedo/T1"]).await,
        gateway.supervisor().await,
    );
    let mut tilted: Value = serde_json::from_str(&fix(0, 600.0, 0.0)).unwrap();
    tilted["tilt_deg"] = json!(14);
    tag.publish("torpedo/T1/fix", tilted.to_string()).await;
    until("the alarm", async || {
        alarms(&mut http).await.contains("T1 is tilted")
    })
    .await;
    act(
        &mut http,
        json!({"action": "clear_danger", "danger": "derailment/T1"}),
    )
    .await;
    until("its end", async || {
        !alarms(&mut http).await.contains("T1 is tilted")
    })
    .await;
}
