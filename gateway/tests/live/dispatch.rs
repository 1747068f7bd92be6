//! Rolling dispatch, as an MES, a plant, a driver and a supervisor reach it.

use serde_json::{Value, json};
use yardwatch_core::plan::{Card, Hold, Service};
use yardwatch_core::protocol::ToBrowser;
use yardwatch_core::units::{Seconds, Timestamp};

use crate::planning::{command, on_the_example, restart};
use crate::support::{Browser, Gateway, Http, PASSWORD, until};
use crate::torpedoes::{act, alarms, device, next_state};

const ORDERS: &str = include_str!("../../../examples/steelworks/orders.toml");

/// The example's works with no taps, with 211 at the furnace, and with `more` in its orders.
fn idle_orders(more: &str) -> Value {
    let (head, rest) = ORDERS.split_once("\ntap = [").unwrap();
    let head = head.replace(r#"at = "R1""#, r#"at = "BF1""#);
    json!({"orders": format!("{head}{}\n{more}", &rest[rest.find("\n[treatment]").unwrap()..])})
}

async fn release(texts: Value) -> (Gateway, Http) {
    let (gateway, mut http) = on_the_example().await;
    http.post("/api/plan/orders", texts).await.ok();
    command(&mut http, json!("release")).await;
    (gateway, http)
}

async fn in_minutes(http: &mut Http, minutes: f64) -> Timestamp {
    let now = http.get("/api/health").await.ok()["now"].as_i64().unwrap();
    Timestamp::from_millis(now) + Seconds(minutes * 60.0)
}

async fn card(tablet: &Http, what: &str, wanted: impl Fn(&Card) -> bool) -> Card {
    let pick = |message| match message {
        ToBrowser::Job(card) => card.map(|it| *it).filter(&wanted),
        _ => None,
    };
    Browser::open(tablet, Some("211"))
        .await
        .find(what, pick)
        .await
}

#[tokio::test]
async fn an_mes_sends_changes_and_cancels_orders_and_hears_what_is_expected() {
    let (gateway, mut http) = release(idle_orders("")).await;
    let account = json!({"name": "plant", "password": PASSWORD, "role": "mes"});
    http.post("/api/accounts", account).await.ok();
    let mut mes = gateway.stranger().basic("plant", PASSWORD);
    let mut listener = device(&gateway, "mes", &["dispatch/+"]).await;
    assert!(listener.subscribe("yardwatch/dispatch/CV2/state").await);

    let tap = json!({"plant": "BF2", "start": in_minutes(&mut http, 40.0).await.to_string(), "minutes": 25});
    let charge = json!({"converter": "CV2", "pretreat": "B"});
    for (path, order) in [
        ("taps/A%2F1", &tap),
        ("taps/A%2F1", &tap),
        ("taps/2", &tap),
        ("charges/H7", &charge),
    ] {
        let reply = mes
            .request("PUT", &format!("/api/{path}"), order.clone())
            .await;
        assert_eq!(reply.status, 204, "{}", reply.body);
    }
    for _ in 0..2 {
        assert_eq!(
            mes.request("DELETE", "/api/taps/2", Value::Null)
                .await
                .status,
            204
        );
    }
    let refused = mes
        .request(
            "PUT",
            "/api/taps/3",
            json!({"plant": "CV1", "start": tap["start"]}),
        )
        .await;
    assert!(
        refused.status == 422 && refused.body.contains("tap 3, plant"),
        "{}",
        refused.body
    );
    loop {
        let (_, state) = next_state(&mut listener).await;
        if [
            &state["expected"][0]["tap"],
            &state["expected"][0]["charge"],
        ] == ["A/1", "H7"]
        {
            break;
        }
    }

    let (gateway, _) = restart(gateway).await;
    let mut mes = gateway.stranger().basic("plant", PASSWORD);
    assert_eq!(mes.request("PUT", "/api/taps/A%2F1", tap).await.status, 204);
    let taps = mes.get("/api/taps").await.ok();
    assert_eq!(taps.as_array().unwrap().len(), 1);
    assert_eq!(
        [&taps[0]["order"]["minutes"], &taps[0]["progress"]],
        [&json!(25.0), &json!("planned")]
    );
}

#[tokio::test]
async fn a_torpedo_is_drawn_only_once_its_plant_has_released_it_and_its_arrival_is_announced() {
    let present = "[running]\ncouple_s = 0\n[[charge]]\nconverter = \"CV1\"\n[[torpedo]]\nid = \"T21\"\nat = \"BF1\"\ntapped_min = 0";
    let (gateway, mut http) = on_the_example().await;
    let plant = device(&gateway, "works", &["plant/BF1"]).await;
    plant.publish("plant/BF1", r#"{"state": "busy"}"#).await;
    let mut listener = device(&gateway, "mes", &["dispatch/+"]).await;
    assert!(listener.subscribe("yardwatch/dispatch/CV1/arrival").await);
    http.post("/api/plan/orders", idle_orders(present))
        .await
        .ok();
    command(&mut http, json!("release")).await;
    command(&mut http, json!({"confirm_arrival": {"loco": "211"}})).await;
    let mut tablet = gateway.tablet("211").await;
    let held = card(&tablet, "a held card", |it| it.hold == Some(Hold::Release)).await;
    assert!(!held.is_cleared && held.errands[0].torpedo.as_deref() == Some("T21"));

    plant
        .publish("plant/BF1", r#"{"state": "ready", "torpedo": "T21"}"#)
        .await;
    let cleared = card(&tablet, "a cleared card", |it| it.is_cleared).await;
    let done = json!({"errand": cleared.errands[0].id, "answer": "done"});
    assert_eq!(
        tablet
            .post("/api/jobs/212/answer", done.clone())
            .await
            .status,
        403
    );
    // The supervisor has just said where it is, which outweighs the driver for some seconds.
    until("the driver's word", async || {
        tablet
            .post("/api/jobs/211/answer", done.clone())
            .await
            .status
            == 204
    })
    .await;
    let (_, arrival) = next_state(&mut listener).await;
    assert_eq!(
        [&arrival["plant"], &arrival["torpedo"], &arrival["charge"]],
        ["CV1", "T21", "1"]
    );

    tablet
        .post(
            "/api/jobs/211/answer",
            json!({"errand": null, "answer": "cannot"}),
        )
        .await;
    until("the alarm", async || {
        alarms(&mut http)
            .await
            .contains("a driver cannot do the job")
    })
    .await;
}

#[tokio::test]
async fn late_taps_raise_an_alarm_and_a_withdrawn_driver_is_told() {
    let (gateway, mut http) = release(json!({"orders": ORDERS})).await;
    command(&mut http, json!({"confirm_arrival": {"loco": "211"}})).await;
    for loco in ["211", "212"] {
        command(
            &mut http,
            json!({"set_service": {"loco": loco, "service": "withdrawn"}}),
        )
        .await;
    }
    until("the alarm", async || {
        alarms(&mut http).await.contains("no torpedo ready at BF")
    })
    .await;
    let is_told = |it: &Card| {
        it.service == Service::Withdrawn && (!it.is_cleared || it.hold == Some(Hold::Stop))
    };
    card(&gateway.tablet("211").await, "a withdrawn card", is_told).await;
}

#[tokio::test]
async fn a_draft_keeps_off_closed_track_and_hides_no_plan() {
    let (_gateway, mut http) = release(idle_orders("")).await;
    let texts = json!({"orders": ORDERS, "taps": "plant,start_min\nBF1,20\nBF2,30", "charges": "converter\nCV4\nCV4"});
    let close = |zone| json!({"action": "close_track", "zone": zone});
    act(&mut http, close("CV4A")).await;
    act(&mut http, close("BF2A")).await;
    let overview = http.post("/api/plan/orders", texts).await.ok();
    let (board, programme) = (&overview["sheet"]["board"], &overview["sheet"]["programme"]);
    assert!(
        board["moves"]
            .as_array()
            .unwrap()
            .iter()
            .all(|it| it["to"] != "CV4" && it["to"] != "BF2")
    );
    assert_eq!(
        [
            &programme["taps"][0]["progress"],
            &programme["taps"][1]["progress"]
        ],
        ["planned", "unplanned"]
    );
    assert_eq!(overview["in_force"]["programme"]["taps"], json!([]));

    let first_siding = board["moves"][0]["to"].as_str().unwrap();
    act(&mut http, close(first_siding)).await;
    let refused = http.post("/api/plan/commands", json!("release")).await;
    assert!(
        refused.body.contains("make the plan again"),
        "{}",
        refused.body
    );
}
