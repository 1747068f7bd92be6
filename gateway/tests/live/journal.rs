//! Actions, crashes, bad disks and exports.

use std::process::Command;

use serde_json::{Value, json};
use yardwatch_core::conflict::Kind;
use yardwatch_core::protocol::{
    Acknowledgement, OfflineEntry, OfflineRecord, ToBrowser, ToGateway,
};
use yardwatch_core::units::Timestamp;

use crate::support::{Browser, Gateway, Http, Launch, PASSWORD, until};

fn close(zone: &str) -> Value {
    json!({"action": "close_track", "zone": zone})
}

/// The zones that a tablet is told are closed, as it joins.
async fn closed_zones(gateway: &Gateway) -> Value {
    let mut tablet = Browser::open(&gateway.tablet("a0").await, Some("a0")).await;
    let states = tablet.find("the states", |message| match message {
        ToBrowser::States { shared, .. } => Some(json!(shared)),
        _ => None,
    });
    states.await[0]["conditions"]["restrictions"]["closed"].clone()
}

async fn has_alarm(http: &mut Http) -> bool {
    let alarms = http.get("/api/health").await.ok()["alarms"].clone();
    alarms
        .as_array()
        .unwrap()
        .iter()
        .any(|alarm| alarm["subject"] == "journal")
}

/// A request to a loaded machine may outlast the gateway's patience with its disk.
async fn order(http: &mut Http, action: Value) {
    until("a confirmation", async || {
        http.post("/api/actions", action.clone()).await.status == 204
    })
    .await;
}

fn basic(gateway: &Gateway, name: &str) -> Http {
    use base64::Engine;
    let token = base64::prelude::BASE64_STANDARD.encode(format!("{name}:{PASSWORD}"));
    gateway
        .stranger()
        .with("authorization", &format!("Basic {token}"))
}

#[tokio::test]
async fn a_confirmed_action_outlives_a_kill_and_has_its_author() {
    let mut gateway = Launch::new().start();
    gateway.supervisor().await;
    for line in 0..3 {
        order(&mut basic(&gateway, "sam"), close(&format!("line-{line}"))).await;
        gateway = gateway.restart();
    }
    assert_eq!(closed_zones(&gateway).await, json!([0, 1, 2]));
    let latest = basic(&gateway, "sam")
        .get("/api/journal/records/action")
        .await
        .ok()[0]
        .clone();
    assert_eq!(
        (&latest["author"], &latest["body"]),
        (&json!("sam"), &close("line-2"))
    );
}

#[tokio::test]
async fn an_order_over_the_socket_is_answered_only_when_it_is_on_the_disk() {
    let gateway = Launch::new().start();
    let mut sam = gateway.supervisor().await;
    let mut room = Browser::open(&sam, None).await;
    let rival = rusqlite::Connection::open(gateway.launch.path("data/journal.sqlite")).unwrap();
    rival.execute_batch("BEGIN IMMEDIATE").unwrap();
    for (id, zone) in [(1, "line-4"), (2, "nowhere")] {
        let order = json!({"act": {"id": id, "action": close(zone)}});
        room.send_text(order.to_string()).await;
    }
    let answered = |message| match message {
        ToBrowser::Acted { id, refusal } => Some((id, refusal.is_none())),
        _ => None,
    };
    assert_eq!(room.find("the refusal", answered).await, (2, false));
    assert_eq!(closed_zones(&gateway).await, json!([4]));
    until("an alarm", async || has_alarm(&mut sam).await).await;
    room.send_text(json!({"act": {"id": 3, "action": close("nowhere")}}).to_string())
        .await;
    assert_eq!(room.find("the next refusal", answered).await, (3, false));

    drop(rival);
    assert_eq!(room.find("the answer", answered).await, (1, true));
    assert_eq!(closed_zones(&gateway.restart()).await, json!([4]));
}

#[tokio::test]
async fn bad_orders_and_other_roles_change_nothing() {
    let gateway = Launch::new().start();
    let mut sam = gateway.supervisor().await;
    sam.post(
        "/api/accounts",
        json!({"name": "vi", "password": PASSWORD, "role": "viewer"}),
    )
    .await;
    let (mut viewer, mut tablet) = (basic(&gateway, "vi"), gateway.tablet("a0").await);

    assert_eq!(
        gateway
            .stranger()
            .post("/api/actions", close("line-0"))
            .await
            .status,
        401
    );
    for other in [&mut viewer, &mut tablet] {
        for path in [
            "/api/actions",
            "/api/yards",
            "/api/yards/import",
            "/api/yards/check",
        ] {
            assert_eq!(
                other.post(path, close("line-0")).await.status,
                403,
                "{path}"
            );
        }
    }
    for path in [
        "/api/journal",
        "/api/journal/alerts",
        "/api/journal/log",
        "/api/reports",
        "/api/reports/gnss.csv",
        "/api/yards",
    ] {
        assert_eq!(
            (viewer.get(path).await.status, tablet.get(path).await.status),
            (200, 403),
            "{path}"
        );
    }
    let refusals = [
        (sam.post("/api/actions", close("nowhere")).await, "no zone"),
        (
            sam.post("/api/actions", json!({"action": "close_track"}))
                .await,
            "missing field `zone`",
        ),
        (
            sam.post("/api/yards/import?name=notes.txt", json!("hello"))
                .await,
            "notes.txt",
        ),
        (sam.get("/api/reports?from=yesterday").await, "RFC 3339"),
        (sam.get("/api/reports?from=2&to=1").await, "ends before"),
    ];
    for (reply, cause) in refusals {
        assert!(
            reply.status == 422 && reply.body.contains(cause),
            "{reply:?}"
        );
    }
    assert_eq!(sam.get("/api/journal/records/action").await.ok(), json!([]));
}

#[tokio::test]
async fn a_full_or_slow_disk_raises_an_alarm_and_warnings_go_on() {
    let gateway = Launch::new().start();
    let (mut sam, mut fleet) = (gateway.supervisor().await, gateway.fleet("fleet").await);

    gateway.process.set_disk_full(true);
    fleet.provoke_warning(0).await;
    until("an alarm for a full disk", async || {
        has_alarm(&mut sam).await
    })
    .await;
    assert_eq!(sam.post("/api/actions", close("line-5")).await.status, 507);
    gateway.process.set_disk_full(false);
    until("the alarm's end", async || !has_alarm(&mut sam).await).await;

    let rival = rusqlite::Connection::open(gateway.launch.path("data/journal.sqlite")).unwrap();
    rival.execute_batch("BEGIN IMMEDIATE").unwrap();
    fleet.provoke_warning(1).await;
    until("an alarm for a stalled disk", async || {
        has_alarm(&mut sam).await
    })
    .await;
    fleet.provoke_warning(2).await;
    drop(rival);

    order(&mut sam, close("line-6")).await;
    assert_eq!(closed_zones(&gateway.restart()).await, json!([5, 6]));
}

#[tokio::test]
async fn an_exported_span_replays_to_the_alerts_that_were_published() {
    let gateway = Launch::new().start();
    let (mut sam, mut fleet) = (gateway.supervisor().await, gateway.fleet("fleet").await);
    let published = [
        fleet.provoke_warning(0).await,
        fleet.provoke_warning(1).await,
    ];

    // The log comes in chunks of whole lines, with each chunk's size on a line between them.
    let chunks = sam.get("/api/journal/log").await.body;
    let lines: Vec<_> = chunks
        .lines()
        .filter(|line| line.starts_with('{'))
        .collect();
    std::fs::write(gateway.launch.path("span.jsonl"), lines.join("\n")).unwrap();
    let mut replay = Command::new(env!("CARGO_BIN_EXE_yardwatch"));
    let replayed = replay
        .args(["replay", "--json"])
        .args(["yard.toml", "span.jsonl"].map(|name| gateway.launch.path(name)))
        .output()
        .unwrap();
    assert_eq!(String::from_utf8_lossy(&replayed.stderr), "");
    let changes: Vec<Value> = serde_json::Deserializer::from_slice(&replayed.stdout)
        .into_iter()
        .map(Result::unwrap)
        .collect();
    assert!(
        published.iter().all(|warning| changes.contains(warning)),
        "{changes:?}"
    );

    let closest = sam.get("/api/reports/closest.csv").await.body;
    assert_eq!(
        closest
            .lines()
            .filter(|line| line.contains("head_on"))
            .count(),
        2,
        "{closest}"
    );
    assert!(
        gateway
            .launch
            .command(&["backup", "copy.sqlite"], "")
            .status
            .success()
    );
    assert!(gateway.launch.path("copy.sqlite").is_file());
}

#[tokio::test]
async fn a_yard_from_the_control_room_stays_live_until_the_file_changes() {
    let gateway = Launch::new().start();
    let mut sam = gateway.supervisor().await;
    let first = sam.get("/api/yards").await.ok()[0]["version"]
        .as_str()
        .unwrap()
        .to_owned();
    let mut file = sam.get(&format!("/api/yards/{first}")).await.ok();
    file["name"] = json!("Renamed");
    assert_eq!(sam.post("/api/yards", file).await.ok()["author"], "sam");
    assert!(
        sam.get("/api/journal/log")
            .await
            .body
            .contains("the yard changed at")
    );

    let live_yard = async |gateway: &Gateway| basic(gateway, "sam").get("/api/yard").await.body;
    let mut gateway = gateway.restart();
    assert!(live_yard(&gateway).await.contains("Renamed"));
    assert_eq!(
        basic(&gateway, "sam")
            .get("/api/journal/replay?at=0")
            .await
            .ok()["yard_version"],
        json!(first)
    );

    gateway.process.kill();
    let gateway = gateway.launch.lines(9).start();
    assert!(live_yard(&gateway).await.contains("line-8"));
}

#[tokio::test]
async fn an_offline_record_that_is_sent_twice_is_kept_once() {
    let gateway = Launch::new().start();
    let mut tablet = Browser::open(&gateway.tablet("a0").await, Some("a0")).await;
    let alert = Acknowledgement {
        loco: "a0".parse().unwrap(),
        other: None,
        kind: Kind::EndOfTrack,
    };
    let record = OfflineRecord {
        id: u64::MAX,
        entry: OfflineEntry::Acknowledged {
            time: Timestamp::from_millis(1),
            alert,
        },
    };
    for _ in 0..2 {
        tablet.send(ToGateway::Offline(vec![record.clone()])).await;
        tablet.expect(ToBrowser::Recorded(vec![u64::MAX])).await;
    }
    let kept = gateway
        .supervisor()
        .await
        .get("/api/journal/records/offline")
        .await
        .ok();
    assert_eq!(kept.as_array().unwrap().len(), 1);
}
