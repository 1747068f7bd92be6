//! The torpedo register, as devices and other systems reach it.

use serde_json::{Value, json};

use crate::planning::{on_the_example, restart};
use crate::support::{Gateway, Http, Launch, Mqtt, fix, until};

pub async fn act(http: &mut Http, action: Value) {
    let reply = http.post("/api/actions", action).await;
    assert_eq!(reply.status, 204, "{}", reply.body);
}

async fn place(http: &mut Http, torpedo: &str, zone: &str, offset_m: f64) {
    let action =
        json!({"action": "place_torpedo", "torpedo": torpedo, "zone": zone, "offset_m": offset_m});
    act(http, action).await;
}

pub async fn device(gateway: &Gateway, name: &str, rights: &[&str]) -> Mqtt {
    let options = Mqtt::options(gateway.mqtt, name, &gateway.device(name, rights));
    Mqtt::connect(options).await.unwrap()
}

pub async fn next_state(listener: &mut Mqtt) -> (String, Value) {
    let message = listener.receive().await.unwrap();
    (
        message.topic,
        serde_json::from_slice(&message.payload).unwrap_or_default(),
    )
}

pub async fn alarms(http: &mut Http) -> String {
    http.get("/api/health").await.ok()["alarms"].to_string()
}

#[tokio::test]
async fn a_consist_takes_a_torpedo_by_number_and_listeners_hear_of_it() {
    let gateway = Launch::new().start();
    let (mut http, fleet) = (gateway.supervisor().await, gateway.fleet("fleet").await);
    let mut listener = device(&gateway, "mes", &["torpedo/+"]).await;
    assert!(listener.subscribe("yardwatch/torpedo/+/state").await);
    place(&mut http, "12", "line-0", 1022.5).await;
    let (topic, state) = next_state(&mut listener).await;
    assert_eq!(topic, "yardwatch/torpedo/12/state");
    assert_eq!(
        (&state["zone"], &state["offset_m"], &state["loco"]),
        (&json!("line-0"), &json!(1022.5), &Value::Null)
    );

    fleet.publish("loco/L7/fix", fix(0, 1000.0, 0.0)).await;
    let consist = r#"{"cars": 1, "mode": "towing", "loaded": true, "torpedoes": [12]}"#;
    fleet.publish("loco/L7/consist", consist).await;
    let (_, state) = next_state(&mut listener).await;
    assert_eq!(
        (&state["loco"], &state["load"]),
        (&json!("L7"), &json!("full"))
    );
    assert_eq!(http.get("/api/torpedoes").await.ok(), json!([state]));
    let trains = http.get("/api/trains").await.ok();
    for (field, value) in [
        ("/0/loco", json!("L7")),
        ("/0/zone", json!("line-0")),
        ("/0/speed_kmh", json!(0.0)),
        ("/0/consist/cars", json!(1)),
        ("/0/torpedoes", json!(["12"])),
        ("/0/driver", Value::Null),
    ] {
        assert_eq!(trains.pointer(field), Some(&value), "{field}");
    }
    for path in ["/api/torpedoes", "/api/trains", "/api/cycles"] {
        assert_eq!(gateway.stranger().get(path).await.status, 401);
    }
}

#[tokio::test]
async fn a_name_stays_text_in_its_topic_and_in_a_spreadsheet_and_goes_with_its_car() {
    let gateway = Launch::new().start();
    let mut http = gateway.supervisor().await;
    let mut listener = device(&gateway, "mes", &["torpedo/+"]).await;
    assert!(listener.subscribe("yardwatch/torpedo/+/state").await);
    place(&mut http, "=a/#+", "line-0", 500.0).await;
    let topic = "yardwatch/torpedo/=a%2F%23%2B/state";
    let (heard_on, state) = next_state(&mut listener).await;
    assert_eq!((&*heard_on, &state["id"]), (topic, &json!("=a/#+")));
    assert!(
        http.get("/api/reports/torpedoes.csv")
            .await
            .body
            .contains("\n'=a/#+,line-0,500,")
    );

    act(
        &mut http,
        json!({"action": "remove_torpedo", "torpedo": "=a/#+"}),
    )
    .await;
    assert_eq!(next_state(&mut listener).await, (topic.into(), Value::Null));
}

#[tokio::test]
async fn cycles_and_linings_outlast_a_crash_and_the_state_is_retained_again() {
    let gateway = Launch::new().start();
    let (mut http, plants) = (
        gateway.supervisor().await,
        device(&gateway, "plants", &["plant/+"]).await,
    );
    place(&mut http, "T1", "line-0", 500.0).await;
    for (plant, report) in [
        (
            "BF",
            json!({"state": "READY", "temperature_c": 1490, "mass_t": 280}),
        ),
        ("CV", json!({"state": "busy", "temperature_c": 1400})),
        ("CV", json!({"state": "ready", "mass_t": 0})),
        (
            "BF",
            json!({"state": "ready", "temperature_c": 1480, "mass_t": 300, "until": null}),
        ),
    ] {
        let mut report = report;
        report["torpedo"] = json!("T1");
        plants
            .publish(&format!("plant/{plant}"), report.to_string())
            .await;
    }
    until("two cycles", async || {
        http.get("/api/cycles").await.ok()[1].is_object()
    })
    .await;
    let limit = json!({"action": "set_lining_limit", "limit": {"trips": 2}});
    act(&mut http, limit).await;

    let (gateway, mut http) = restart(gateway).await;
    let mut listener = device(&gateway, "mes", &["torpedo/T1"]).await;
    assert!(listener.subscribe("yardwatch/torpedo/T1/state").await);
    let (_, state) = next_state(&mut listener).await;
    assert_eq!(state["lining"], json!({"trips": 2, "tonnes": 580.0}));
    assert_eq!(
        (&state["temperature_c"], &state["mass_t"]),
        (&json!(1480.0), &json!(300.0))
    );
    let cycles = http.get("/api/reports/cycles.csv").await.body;
    assert_eq!(cycles.lines().count(), 3);
    assert!(
        cycles.contains(",BF,1490,,CV,") && cycles.contains(",280,90,"),
        "{cycles}"
    );
    assert_eq!(http.get("/api/cycles?torpedo=T2").await.ok(), json!([]));
    until("the alarm", async || {
        alarms(&mut http).await.contains("T1 is due for relining")
    })
    .await;
}

#[tokio::test]
async fn a_bad_report_is_counted_against_its_plant_with_its_cause() {
    let gateway = Launch::new().start();
    let (mut http, plant) = (
        gateway.supervisor().await,
        device(&gateway, "BF", &["plant/BF"]).await,
    );
    for (payload, cause) in [
        (r#"{"state": "done"}"#, "unknown variant `done`"),
        (
            r#"{"state": "ready", "torpedo": "T1", "temperature_c": 14900}"#,
            "temperature_c (0 to 2000)",
        ),
        (
            r#"{"state": "ready", "torpedo": [1]}"#,
            "text or a whole number",
        ),
    ] {
        plant.publish("plant/BF", payload).await;
        until(cause, async || {
            http.get("/api/health").await.ok()["sources"]
                .to_string()
                .contains(cause)
        })
        .await;
    }
    assert_eq!(http.get("/api/torpedoes").await.ok(), json!([]));
}

#[tokio::test]
async fn the_supervisor_is_asked_about_a_car_that_a_train_could_not_have_touched() {
    let gateway = Launch::new().start();
    let (mut http, fleet) = (gateway.supervisor().await, gateway.fleet("fleet").await);
    place(&mut http, "T1", "line-0", 1180.0).await;
    fleet.publish("loco/L7/fix", fix(0, 1000.0, 0.0)).await;
    fleet
        .publish(
            "loco/L7/consist",
            r#"{"cars": 1, "mode": "towing", "torpedoes": ["T1"]}"#,
        )
        .await;
    until("the question", async || {
        alarms(&mut http).await.contains("L7/1 may be T1")
    })
    .await;
    assert_eq!(http.get("/api/torpedoes").await.ok()[1]["offset_m"], 1180.0);

    let answer = json!({"action": "torpedo", "torpedo": "L7/1", "order": "confirm"});
    act(&mut http, answer).await;
    until("its end", async || alarms(&mut http).await == "[]").await;
}

#[tokio::test]
async fn a_plan_enters_its_torpedoes_and_goes_round_a_parked_car() {
    let (_gateway, mut http) = on_the_example().await;
    let texts = json!({
        "orders": include_str!("../../../examples/steelworks/orders.toml"),
        "taps": "plant,start_min\nBF1,20",
        "charges": "converter,pretreat,deslag\nCV1,A,no",
    });
    place(&mut http, "X", "BF1A", 30.0).await;
    let refused = http.post("/api/plan/orders", texts.clone()).await;
    assert!(
        refused.body.contains("go round the parked cars X (BF1A)"),
        "{}",
        refused.body
    );
    act(
        &mut http,
        json!({"action": "remove_torpedo", "torpedo": "X"}),
    )
    .await;

    http.post("/api/plan/orders", texts.clone()).await.ok();
    http.post("/api/plan/commands", json!("release")).await.ok();
    let is_entered = async || {
        let all = http.get("/api/torpedoes").await.ok();
        all.as_array()
            .unwrap()
            .iter()
            .filter(|it| it["load"] == "empty")
            .count()
            == 16
    };
    until("the plan's torpedoes", is_entered).await;
    let planned =
        async |http: &mut Http| http.get("/api/taps").await.ok()[0]["torpedoes"][0].clone();
    let first = planned(&mut http).await;
    let order = json!({"take_out_of_service": "relining"});
    act(
        &mut http,
        json!({"action": "torpedo", "torpedo": first, "order": order}),
    )
    .await;
    until("another torpedo for the tap", async || {
        let other = planned(&mut http).await;
        other.is_string() && other != first
    })
    .await;
}
