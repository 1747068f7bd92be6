//! Too many, too large and too slow.

use std::os::unix::net::UnixDatagram;
use std::time::Duration;

use serde_json::{Value, json};

use crate::damage::alarm;
use crate::support::{Launch, Mosquitto, PASSWORD, fix, megabytes, until};

#[tokio::test]
async fn a_right_password_passes_however_many_come_at_once() {
    let gateway = Launch::new().start();
    gateway.supervisor().await;
    let ask = async |index: usize| match index % 2 {
        0 => gateway.sam().get("/api/health").await.status,
        _ => {
            gateway
                .stranger()
                .post("/api/login", json!({"name": "sam", "password": PASSWORD}))
                .await
                .status
        }
    };
    assert_eq!(
        futures_util::future::join_all((0..30).map(ask)).await,
        [200; 30]
    );
}

#[tokio::test]
async fn no_new_name_has_a_control_character() {
    let gateway = Launch::new().start();
    let mut sam = gateway.supervisor().await;
    let yard = sam.get("/api/yard").await.ok()["file"].take();
    for name in ["T\u{1b}[2J", "T\n1", "T\u{202e}1"] {
        let mut yard = yard.clone();
        yard["zone"][0]["name"] = json!(name);
        for (path, body) in [
            (
                "/api/actions",
                json!({"action": "place_torpedo", "torpedo": name, "zone": "line-0", "offset_m": 90}),
            ),
            (
                "/api/accounts",
                json!({"name": name, "password": PASSWORD, "role": "viewer"}),
            ),
            ("/api/yards", yard),
        ] {
            assert_eq!(sam.post(path, body).await.status, 422, "{path} {name:?}");
        }
    }
}

#[tokio::test]
async fn ids_off_the_yard_crowd_out_no_locomotive_and_raise_an_alarm() {
    let gateway = Launch::new().start();
    let (mut sam, mut fleet) = (gateway.supervisor().await, gateway.fleet("fleet").await);
    fleet.publish("loco/210/fix", fix(1, 100.0, 0.0)).await;
    for index in 0..1100 {
        fleet
            .publish(
                &format!("loco/x{index}/fix"),
                fix(30 + index % 2 * 9000, 0.0, 0.0),
            )
            .await;
    }
    fleet.provoke_warning(0).await;
    assert!(sam.get("/api/trains").await.body.contains("\"210\""));
    assert!(gateway.metric("trains").await <= 103.0);
    fleet.publish("loco/y1/fix", fix(30, 0.0, 0.0)).await;
    assert!(alarm(&mut sam, "trains").await.contains("not on the yard"));
}

#[tokio::test]
async fn an_upload_that_would_fill_the_memory_is_refused_and_warnings_go_on() {
    let gateway = Launch::new().start();
    let mut sam = gateway.supervisor().await;
    let refusal = sam
        .post("/api/yards/import?name=a.toml", json!("x".repeat(5 << 20)))
        .await;
    assert!(
        refusal.status == 422 && refusal.body.contains("up to 4 MiB"),
        "{refusal:?}"
    );
    // As a tree, each `[0]` takes over a hundred bytes.
    let map = format!("{{\"features\":[{}0]}}", "[0],".repeat(8 << 20));
    let refusal = sam
        .send("POST", "/api/yards/import?name=a.geojson", map)
        .await;
    assert!(
        refusal.status == 422 && refusal.body.contains("768 MiB"),
        "{refusal:?}"
    );
    assert!(megabytes(gateway.process.0.id(), "VmHWM") < 300.0);
    gateway.fleet("fleet").await.provoke_warning(0).await;
}

#[tokio::test]
async fn a_broker_that_drops_the_gateways_alerts_is_unhealthy() {
    let rights = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&rights, "pattern read yardwatch/#\npattern readwrite yardwatch/loco/+/fix\npattern readwrite yardwatch/loco/+/consist\n").unwrap();
    let mosquitto = Mosquitto::with(&format!(
        "allow_anonymous true\nacl_file {}",
        rights.path().display()
    ))
    .await;
    let gateway = Launch::new().on(&mosquitto).start();
    let (mut sam, mut fleet) = (gateway.supervisor().await, gateway.fleet("fleet").await);
    assert_eq!(sam.get("/healthz").await.status, 200);
    fleet.endanger(0).await;
    alarm(&mut sam, "alerts").await;
    assert_eq!(sam.get("/healthz").await.status, 503);

    std::fs::write(&rights, "pattern readwrite yardwatch/#\n").unwrap();
    mosquitto.process.signal("HUP");
    fleet.hears_of("head_on").await;
    until("health", async || sam.get("/healthz").await.status == 200).await;
}

#[tokio::test]
async fn alerts_go_out_again_after_a_broker_froze_with_many_in_flight() {
    let mosquitto = Mosquitto::open().await;
    let gateway = Launch::new().lines(81).on(&mosquitto).start();
    let (mut sam, mut fleet) = (gateway.supervisor().await, gateway.fleet("fleet").await);
    for line in 0..80 {
        fleet.provoke_warning(line).await;
    }
    // Every train falls silent, which is more alerts than the client has packet ids.
    mosquitto.process.signal("STOP");
    tokio::time::sleep(Duration::from_secs(14)).await;
    mosquitto.process.signal("CONT");
    until("health", async || {
        sam.request("GET", "/healthz", Value::Null).await.status == 200
    })
    .await;
    gateway.fleet("later").await.provoke_warning(80).await;
}

#[test]
fn systemd_is_told_of_the_start_and_of_progress() {
    let launch = Launch::new();
    let (socket, path) = (
        UnixDatagram::bind(launch.path("notify")).unwrap(),
        launch.path("notify"),
    );
    socket
        .set_read_timeout(Some(Duration::from_secs(60)))
        .unwrap();
    // The shell becomes the gateway, so its id is the gateway's.
    let own_id = ["sh", "-c", "WATCHDOG_PID=$$ exec \"$@\"", "sh"].map(String::from);
    let _gateway = launch
        .inside(own_id.into())
        .env("NOTIFY_SOCKET", path.display())
        .env("WATCHDOG_USEC", 2_000_000)
        .start();
    let (mut told, mut bytes) = (String::new(), [0; 100]);
    while !told.contains("READY=1") || told.matches("WATCHDOG=1").count() < 3 {
        let count = socket.recv(&mut bytes).unwrap();
        told += str::from_utf8(&bytes[..count]).unwrap();
    }
}
