//! Two gateways and one NATS server, on loopback. `failover` has whole boxes that fail.

use serde_json::{Value, json};
use yardwatch_core::protocol::ToBrowser;

use crate::commands::records;
use crate::crossings::{self, Trackside};
use crate::damage::{alarm, furnish, is_whole};
use crate::planning::{command, release_one_load};
use crate::support::{Browser, Gateway, Http, Launch, Mosquitto, Mqtt, Nats, fix, until};

fn member(launch: Launch, nats: &str) -> Gateway {
    launch
        .config(&format!("[cluster]\nservers = ['{nats}']"))
        .start()
}

fn at(gateway: &Gateway, browser: &Http) -> Http {
    gateway
        .stranger()
        .with("cookie", &browser.headers["cookie"])
}

#[tokio::test]
async fn an_empty_folder_takes_everything_and_each_gateway_hears_the_others_devices() {
    let (_nats, url) = Nats::single();
    let first = Launch::new().start();
    let mut sam = furnish(&first).await;
    let (tablet, password) = (first.tablet("210").await, first.device("gnss", &["loco/+"]));
    // The empty one is started first, and must not wipe out the works.
    let second = member(Launch::new().without_yard(), &url);
    let first = member(first.stop(), &url);
    until("the works", async || {
        at(&second, &sam)
            .get("/api/torpedoes")
            .await
            .body
            .contains("T1")
    })
    .await;
    is_whole(&second, 0).await;
    assert_eq!(
        second.stranger().get("/ca.crt").await.body,
        first.stranger().get("/ca.crt").await.body
    );

    let mut horn = Mqtt::connect(Mqtt::options(second.mqtt, "gnss", &password))
        .await
        .unwrap();
    assert!(horn.subscribe("yardwatch/loco/+/alert").await);
    let fleet = first.fleet("other").await;
    fleet.endanger(1).await;
    horn.warning("a1").await;

    // A page of the first gateway's reaches the second with its ticket, and with nothing else.
    let ticket = at(&first, &tablet).get("/api/cluster").await.ok()["ticket"].take();
    let mut page = at(&second, &sam).with("origin", &format!("http://{}", first.http));
    let path = format!("/api/session?ticket={}", ticket.as_str().unwrap());
    let session = page.get(&path).await.ok();
    assert_eq!(
        [&session["tablet"]["loco"], &session["account"]],
        [&json!("210"), &Value::Null]
    );
    assert_eq!(page.get(&path.replacen('.', ".0", 1)).await.status, 403);

    let mut terminal = Browser::open(&at(&second, &tablet), Some("210")).await;
    first.access(&["revoke-tablet", "tablet-1"]);
    terminal
        .find("its end", |it| {
            matches!(it, ToBrowser::Dismissed(_)).then_some(())
        })
        .await;
    assert_eq!(page.get(&path).await.ok()["tablet"], Value::Null);
    let mut elsewhere = at(&second, &sam);
    sam.post("/api/logout", Value::Null).await.ok();
    until("the logout at the other gateway", async || {
        elsewhere.get("/api/health").await.status == 401
    })
    .await;
}

#[tokio::test]
async fn with_no_quorum_warnings_and_emergency_stops_go_on_and_orders_are_refused() {
    let ((mut nats, url), mosquitto) = (Nats::single(), Mosquitto::open().await);
    let first = member(Launch::new().on(&mosquitto), &url);
    furnish(&first).await;
    let second = member(Launch::new().on(&mosquitto), &url);
    second.becomes("has_quorum").await;
    let mut fleet = first.fleet("fleet").await;
    nats.process.kill();
    alarm(&mut second.sam(), "quorum").await;

    let remove = json!({"action": "remove_torpedo", "torpedo": "T1"});
    let refusal = second.sam().post("/api/actions", remove.clone()).await;
    assert!(
        refusal.status == 503 && refusal.body.contains("was not taken"),
        "{refusal:?}"
    );
    fleet.provoke_warning(0).await;
    fleet.publish("loco/210/fix", fix(1, 100.0, 5.0)).await;
    let stop = json!({"action": "emergency_stop", "near": null});
    assert_eq!(second.sam().post("/api/actions", stop).await.status, 204);
    fleet.hears_of("emergency_stop").await;

    // A gateway that starts in this state warns too.
    second.process.signal("STOP");
    let first = first.restart();
    is_whole(&first, 2).await;
    second.process.signal("CONT");
    nats.start_again();
    until("the stop at the other gateway", async || {
        records(&mut first.sam(), "action")
            .await
            .to_string()
            .contains("emergency_stop")
    })
    .await;
    assert_eq!(second.sam().post("/api/actions", remove).await.status, 204);
    until("the order at the other gateway", async || {
        first.sam().get("/api/torpedoes").await.ok() == json!([])
    })
    .await;
}

#[tokio::test]
async fn the_plan_is_changed_at_either_gateway_and_goes_on_with_the_next_leader() {
    let (_nats, url) = Nats::single();
    let launch = Launch::new();
    std::fs::write(
        launch.path("yard.toml"),
        include_str!("../../../examples/steelworks/yard.toml"),
    )
    .unwrap();
    let first = member(launch, &url);
    first.supervisor().await;
    first.becomes("is_leader").await;
    let second = member(Launch::new().without_yard(), &url);
    second.becomes("has_quorum").await;
    let mut sam = second.sam();
    release_one_load(&mut sam).await;
    let tablet = second.tablet("211").await;
    let cleared = async || {
        let pick = |message| match message {
            ToBrowser::Job(card) => card.filter(|card| card.is_cleared),
            _ => None,
        };
        Browser::open(&tablet, Some("211"))
            .await
            .find("a cleared move", pick)
            .await
    };
    let (card, before) = (cleared().await, first.sam().get("/api/plan").await.ok());

    let launch = first.stop();
    second.becomes("is_leader").await;
    assert_eq!(cleared().await.errands[0].to, card.errands[0].to);
    assert_eq!(
        sam.get("/api/plan").await.ok()["sheet"]["board"]["moves"],
        before["sheet"]["board"]["moves"]
    );
    command(&mut sam, json!("end")).await;
    let first = launch.start();
    first.becomes("has_quorum").await;
    until("no plan", async || {
        first.sam().get("/api/plan").await.ok()["has_released"] == false
    })
    .await;

    // An upgrade stops the leader in good order.
    second.process.signal("TERM");
    first.becomes("is_leader").await;
}

#[tokio::test]
async fn only_the_leader_commands_a_crossing_and_with_none_it_warns() {
    let ((mut nats, url), mosquitto) = (Nats::single(), Mosquitto::open().await);
    let first = member(crossings::launch(false).on(&mosquitto), &url);
    first.supervisor().await;
    let second = member(Launch::new().without_yard().on(&mosquitto), &url);
    second.becomes("has_quorum").await;
    let mut trackside = Trackside::at(mosquitto.address).await;
    let reset = async |gateway: &Gateway| {
        for crossing in ["B", "C", "D"] {
            assert_eq!(
                gateway
                    .sam()
                    .post(
                        "/api/actions",
                        json!({"action": "reset_crossing", "crossing": crossing})
                    )
                    .await
                    .status,
                204
            );
        }
    };
    reset(&second).await;
    trackside.sees("B", |_, warns| !warns).await;

    first.process.signal("STOP");
    trackside.shows("B", "failure", true).await;
    second.becomes("is_leader").await;
    trackside.sees("B", |_, warns| !warns).await;
    first.process.signal("CONT");
    trackside.say("passed", &["B1"]).await;
    trackside
        .sees("B", |mode, warns| warns && mode != "failure")
        .await;
    trackside.say("passed", &["C1", "D1", "B2"]).await;
    trackside.sees("B", |_, warns| !warns).await;

    nats.process.kill();
    trackside.shows("B", "failure", true).await;
}

#[tokio::test]
async fn an_order_that_is_logged_twice_and_a_lease_that_is_lost_do_no_harm() {
    const ORDERS: &str = "yardwatch-cluster.log.order";
    let (_nats, url) = Nats::single();
    let first = member(Launch::new(), &url);
    let mut sam = first.supervisor().await;
    first.becomes("is_leader").await;
    let second = member(Launch::new().without_yard(), &url);
    second.becomes("has_quorum").await;
    let nats = async_nats::jetstream::new(async_nats::connect(&url).await.unwrap());
    let log = nats.get_stream("YARDWATCH").await.unwrap();
    let rail = |condition| json!({"action": "set_rail", "condition": condition});

    assert_eq!(sam.post("/api/actions", rail("wet")).await.status, 204);
    let wet = log.get_last_raw_message_by_subject(ORDERS).await.unwrap();
    assert_eq!(sam.post("/api/actions", rail("slippery")).await.status, 204);
    // This one has the first copy only as part of a state.
    let third = member(Launch::new().without_yard(), &url);
    third.becomes("has_quorum").await;
    nats.publish(ORDERS, wet.payload)
        .await
        .unwrap()
        .await
        .unwrap();
    let close = json!({"action": "close_track", "zone": "line-0"});
    assert_eq!(third.sam().post("/api/actions", close).await.status, 204);
    assert_eq!(rail_condition(&third).await, "slippery");
    drop(third);

    // As when a server that lacks the last entry takes over the stream.
    first.process.signal("STOP");
    tokio::time::sleep(std::time::Duration::from_secs(1)).await;
    let lease = log.get_last_raw_message_by_subject("yardwatch-cluster.log.leader");
    assert!(
        log.delete_message(lease.await.unwrap().sequence)
            .await
            .unwrap()
    );
    second.becomes("is_leader").await;
    assert_eq!(rail_condition(&second).await, "slippery");
}

async fn rail_condition(gateway: &Gateway) -> Value {
    let path = format!("/api/journal/replay?at={}", i64::MAX);
    gateway.sam().get(&path).await.ok()["snapshot"]["conditions"]["restrictions"]["rail"].take()
}
