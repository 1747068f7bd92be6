//! A gateway that starts with nothing, in shadow, and with tablets for its only receivers.

use serde_json::{Value, json};
use yardwatch::clock::wall_clock;
use yardwatch_core::locate::Fix;
use yardwatch_core::protocol::ToGateway;
use yardwatch_core::yard::{Point, Sketch};

use crate::support::{Browser, Launch, PASSWORD, fix, until, yard_file};
use crate::torpedoes::act;

#[tokio::test]
async fn with_no_yard_file_it_waits_for_one_and_keeps_it_over_a_restart() {
    let launch = Launch::new();
    std::fs::remove_file(launch.path("yard.toml")).unwrap();
    let gateway = launch.start().restart();
    let mut http = gateway.supervisor().await;
    let blank = http.get("/api/yard").await.ok()["file"].take();
    assert_eq!(blank["zone"], json!([]));
    assert_eq!(http.post("/api/yards", blank).await.status, 422);
    act(&mut http, json!({"action": "set_shadow", "is_on": true})).await;
    http.post("/api/yards", toml::from_str(&yard_file(2)).unwrap())
        .await
        .ok();

    let gateway = gateway.restart();
    let mut http = gateway.stranger().basic("sam", PASSWORD);
    assert_eq!(
        http.get("/api/yard").await.ok()["file"]["zone"][1]["id"],
        "line-1"
    );
    let mut fleet = gateway.fleet("fleet").await;
    fleet.endanger(0).await;
    until("the alert's record", async || {
        http.get("/api/journal/alerts")
            .await
            .body
            .contains("head_on")
    })
    .await;
    assert!(fleet.has_nothing_waiting());
    act(&mut http, json!({"action": "set_shadow", "is_on": false})).await;
    fleet.warning("a0").await;
    act(&mut http, json!({"action": "set_shadow", "is_on": true})).await;
    fleet.hears_of("\"clear\"").await;
}

#[tokio::test]
async fn a_tablet_is_its_locomotives_position_while_there_is_no_receiver() {
    let gateway = Launch::new().start();
    let (mut http, fleet) = (gateway.supervisor().await, gateway.fleet("fleet").await);
    let mut tablet = Browser::open(&gateway.tablet("210").await, Some("210")).await;
    for (has_receiver, expected) in [(false, "tablet"), (true, "receiver"), (false, "tablet")] {
        until(expected, async || {
            if has_receiver {
                fleet.publish("loco/210/fix", fix(0, 100.0, 0.0)).await;
            }
            let place = Sketch::projection().to_lat_lon(Point::new(101.0, 0.0));
            tablet
                .send(ToGateway::Fix(Fix::new(wall_clock(), place)))
                .await;
            let trains: Value = http.get("/api/trains").await.ok();
            trains[0]["located_by"] == expected && trains[0]["zone"] == "line-0"
        })
        .await;
    }
    assert!(
        http.get("/api/journal/log")
            .await
            .body
            .contains("\"located_by\":\"tablet\"")
    );
}
