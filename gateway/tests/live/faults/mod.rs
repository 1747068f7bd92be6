//! Under each fault, the other trains' warnings keep coming or the loss is shown. Each scenario
//! runs on the embedded broker and on Mosquitto, under a light load, or with
//! `YARDWATCH_FULL_LOAD=1` under the greatest that the gateway is meant for.

mod shift;

use std::path::{Path, PathBuf};
use std::time::Duration;

use serde_json::{Value, json};
use tokio::time::{sleep, timeout};
use yardwatch::clock::wall_clock;
use yardwatch_core::protocol::ToBrowser;
use yardwatch_core::units::{Seconds, Timestamp};

use self::shift::{Broker, Shift, is_full_load};
use crate::support::{Browser, Launch, Mosquitto, Mqtt, PASSWORD, fix, soon, until};

macro_rules! on_both_brokers {
    ($($scenario:ident),*) => {$(
        mod $scenario {
            #[tokio::test]
            async fn embedded() {
                super::$scenario(super::Broker::Embedded).await;
            }

            #[tokio::test]
            async fn mosquitto() {
                super::$scenario(super::Broker::Mosquitto).await;
            }
        }
    )*};
}

on_both_brokers!(
    malformed_and_oversized_messages,
    a_flood_from_one_device,
    a_stalled_browser,
    a_full_disk,
    the_clock_stepped_both_ways,
    the_gateway_killed_and_restarted,
    a_frozen_or_killed_broker_is_shown
);

async fn malformed_and_oversized_messages(broker: Broker) {
    let mut shift = Shift::start(broker, Launch::new()).await;
    let device = shift.fleet("bad").await;
    let payloads: [&[u8]; 5] = [
        b"{",
        b"\xff\xfe",
        b"$GPGGA,1*00",
        br#"{"time": "2026-01-01T00:00:00Z", "lat": 91, "lon": 0}"#,
        &[b'['; 20_000],
    ];
    for payload in payloads {
        device.publish("loco/bad/fix", payload).await;
    }
    until("the count", async || {
        shift.rejected("loco/bad").await == 5.0
    })
    .await;
    let health = shift.health().await;
    let source = health["sources"]
        .as_array()
        .unwrap()
        .iter()
        .find(|it| it["source"] == "loco/bad")
        .unwrap();
    assert!(
        source["last_rejection"]["reason"]
            .as_str()
            .unwrap()
            .contains("over the limit")
    );
    until("the log", async || {
        shift.gateway.launch.log().contains("bad JSON")
    })
    .await;

    // The embedded broker hangs up on this one, and Mosquitto passes it on.
    let giant = shift.fleet("giant").await;
    giant.publish("loco/giant/fix", vec![b'x'; 4 << 20]).await;
    until("a refusal", async || {
        !giant.is_connected() || shift.rejected("loco/giant").await == 1.0
    })
    .await;
    shift.assert_warnings_come().await;
}

async fn a_flood_from_one_device(broker: Broker) {
    let launch = Launch::new().config("mqtt.messages_per_second = 20");
    let mut shift = Shift::start(broker, launch).await;
    let flood = shift.fleet("flood").await;
    let burst = if is_full_load() { 2000 } else { 500 };
    let flooding = async {
        loop {
            for _ in 0..burst {
                flood.publish("loco/flood/fix", fix(7, 1000.0, 0.0)).await;
            }
            sleep(Duration::from_millis(100)).await;
        }
    };
    let meanwhile = async {
        until("shedding", async || {
            shift.rejected("loco/flood").await > 0.0
        })
        .await;
        shift.assert_warnings_come().await;
    };
    tokio::select! { () = flooding => {}, () = meanwhile => {} }
    assert_eq!(
        shift.rejected("loco/a0").await + shift.rejected("loco/0").await,
        0.0
    );
}

async fn a_stalled_browser(broker: Broker) {
    let mut shift = Shift::start(broker, Launch::new()).await;
    let _stalled = Browser::open(&shift.supervisor, None).await;
    shift.assert_warnings_come().await;
    until("the stalled browser's end", async || {
        shift.gateway.metric("browsers").await == shift.load.browsers as f64
    })
    .await;
    shift.assert_warnings_come().await;
}

async fn a_full_disk(broker: Broker) {
    let mut shift = Shift::start(broker, Launch::new()).await;
    let code = json!({"loco": "210"});

    shift.gateway.process.set_disk_full(true);
    shift.await_alarm("journal", "").await;
    shift.assert_warnings_come().await;
    let mut latecomer = shift.gateway.stranger();
    let login = json!({"name": "sam", "password": PASSWORD});
    latecomer.post("/api/login", login).await.ok();
    assert_eq!(
        latecomer.post("/api/tablets", code.clone()).await.status,
        500
    );

    shift.gateway.process.set_disk_full(false);
    latecomer.post("/api/tablets", code).await.ok();
    until("the warning in the journal", async || {
        latecomer
            .get("/api/journal/alerts")
            .await
            .body
            .contains("head_on")
    })
    .await;
}

/// Installed for the whole machine, or unpacked by the set-up script.
fn faketime_library() -> PathBuf {
    let unpacked = std::env::var("LD_LIBRARY_PATH").unwrap_or_default();
    let system = format!(
        "/usr/lib/{}-linux-gnu:/usr/lib64:/usr/lib",
        std::env::consts::ARCH
    );
    let folders = unpacked.split(':').chain(system.split(':'));
    let mut libraries = folders.map(|folder| Path::new(folder).join("faketime/libfaketimeMT.so.1"));
    libraries
        .find(|library| library.exists())
        .expect("faketime is installed")
}

async fn the_clock_stepped_both_ways(broker: Broker) {
    let launch = Launch::new();
    let offset = launch.path("clock");
    std::fs::write(&offset, "+0").unwrap();
    let launch = launch
        .env("LD_PRELOAD", faketime_library().display())
        .env("FAKETIME_TIMESTAMP_FILE", offset.display())
        .env("FAKETIME_CACHE_DURATION", 1)
        .env("FAKETIME_DONT_FAKE_MONOTONIC", 1);
    let mut shift = Shift::start(broker, launch).await;
    for (step, words) in [("+1h", "ahead of"), ("-1h", "behind")] {
        std::fs::write(&offset, step).unwrap();
        shift.await_alarm("clock", words).await;
        let alert = shift.assert_warnings_come().await;
        let time: Timestamp = alert["time"].as_str().unwrap().parse().unwrap();
        let lag = wall_clock() - time;
        assert!(
            lag.abs() < Seconds(600.0),
            "the gateway's clock followed the step"
        );
    }
}

async fn the_gateway_killed_and_restarted(broker: Broker) {
    let mut shift = Shift::start(broker, Launch::new()).await;
    let kept = shift.gateway.tablet("210").await;
    let mut revoked = shift.gateway.tablet("217").await;
    let session = revoked.get("/api/session").await.ok();
    let path = format!(
        "/api/tablets/{}",
        session["tablet"]["name"].as_str().unwrap()
    );
    shift
        .supervisor
        .request("DELETE", &path, Value::Null)
        .await
        .ok();
    let closure = json!({"action": "close_track", "zone": "line-3"});
    assert_eq!(
        shift.supervisor.post("/api/actions", closure).await.status,
        204
    );

    let mut shift = shift.restart_gateway();
    await_broker(&mut Browser::open(&kept, Some("210")).await, true).await;
    assert_eq!(Browser::connect(&revoked).await.unwrap_err(), 401);
    shift.assert_warnings_come().await;
    let mut trespasser = shift.fleet("trespasser").await;
    trespasser
        .publish("loco/trespasser/fix", fix(3, 2000.0, 10.0))
        .await;
    trespasser.hears_of("closed_track").await;
}

async fn a_frozen_or_killed_broker_is_shown(broker: Broker) {
    let mut shift = Shift::start(broker, Launch::new()).await;
    let mut terminal = Browser::open(&shift.gateway.tablet("210").await, Some("210")).await;
    await_broker(&mut terminal, true).await;

    shift.broker().signal("STOP");
    // A terminal goes by the heartbeats that vouch for the broker, so it is told by their end.
    soon("the end of vouching", async {
        let patience = Duration::from_secs(2);
        while timeout(patience, await_broker(&mut terminal, true))
            .await
            .is_ok()
        {}
    })
    .await;
    shift.broker().signal("CONT");
    await_broker(&mut terminal, true).await;
    shift.assert_warnings_come().await;

    let stop = json!({"action": "emergency_stop", "near": "a0"});
    assert_eq!(
        shift.supervisor.post("/api/actions", stop).await.status,
        204
    );
    let mut shift = shift.restart_broker().await;
    // A driver's radio that is back later than the gateway still learns of the alert in force.
    let latecomer = async {
        shift
            .fleet("latecomer")
            .await
            .hears_of("emergency_stop")
            .await;
    };
    soon("the standing alert", latecomer).await;
    shift.assert_warnings_come().await;
}

async fn await_broker(browser: &mut Browser, wanted: bool) {
    let says = |message| {
        matches!(message, ToBrowser::Heartbeat { broker, .. } if broker == wanted).then_some(())
    };
    browser.find("word of the broker", says).await;
}

#[tokio::test]
async fn an_alert_raised_while_the_broker_is_away_is_published_on_its_return() {
    let mut mosquitto = Mosquitto::open().await;
    let gateway = Launch::new().on(&mosquitto).start();
    let mut supervisor = gateway.supervisor().await;
    let mut terminal = Browser::open(&supervisor, None).await;
    await_broker(&mut terminal, true).await;
    gateway.fleet("fleet").await.provoke_warning(0).await;
    mosquitto.process.kill();
    await_broker(&mut terminal, false).await;
    assert_eq!(gateway.stranger().get("/healthz").await.status, 503);
    until("an alarm", async || {
        supervisor
            .get("/api/health")
            .await
            .body
            .contains("no MQTT broker")
    })
    .await;
    terminal
        .send_text(json!({"act": {"id": 1, "action": {"action": "emergency_stop"}}}).to_string())
        .await;
    terminal
        .expect(ToBrowser::Acted {
            id: 1,
            refusal: None,
        })
        .await;

    // The gateway is held until there is someone to hear it.
    gateway.process.signal("STOP");
    mosquitto.start_again().await;
    let mut listener = Mqtt::connect(Mqtt::options(mosquitto.address, "listener", ""))
        .await
        .unwrap();
    listener.subscribe("yardwatch/loco/a0/alert").await;
    gateway.process.signal("CONT");
    listener.hears_of("emergency_stop").await;
}
