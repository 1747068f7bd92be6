//! Under each fault, the other trains' warnings keep coming or the loss is shown. Each scenario
//! runs on the embedded broker and on Mosquitto, with other trains reporting meanwhile.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use serde_json::{Value, json};
use tokio::task::JoinSet;
use yardwatch::hub::wall_clock;
use yardwatch_core::protocol::ToBrowser;
use yardwatch_core::units::{Seconds, Timestamp};

use crate::support::{Browser, Gateway, Http, Launch, Mosquitto, Mqtt, PASSWORD, fix, until};

const BYSTANDERS: usize = 20;

macro_rules! on_both_brokers {
    ($($scenario:ident),*) => {$(
        mod $scenario {
            #[tokio::test]
            async fn embedded() {
                super::$scenario(super::Launch::new()).await;
            }

            #[tokio::test]
            async fn mosquitto() {
                let mosquitto = super::Mosquitto::open().await;
                super::$scenario(super::Launch::new().on(&mosquitto)).await;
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
    the_gateway_killed_and_restarted
);

/// A gateway at work.
struct Shift {
    gateway: Gateway,
    supervisor: Http,
    fleet: Mqtt,
    _bystanders: JoinSet<()>,
}

impl Shift {
    async fn start(launch: Launch) -> Self {
        let gateway = launch.start();
        until("health", async || {
            gateway.stranger().get("/healthz").await.status == 200
        })
        .await;
        let standing = gateway.fleet("bystanders").await;
        let mut bystanders = JoinSet::new();
        bystanders.spawn(async move {
            while standing.is_connected() {
                for loco in 0..BYSTANDERS {
                    standing
                        .publish(
                            &format!("loco/{loco}/fix"),
                            fix(7, 100.0 + 190.0 * loco as f64, 0.0),
                        )
                        .await;
                }
                tokio::time::sleep(Duration::from_secs(1)).await;
            }
        });
        let (supervisor, fleet) = (gateway.supervisor().await, gateway.fleet("fleet").await);
        Self {
            gateway,
            supervisor,
            fleet,
            _bystanders: bystanders,
        }
    }

    async fn await_alarm(&mut self, subject: &str, words: &str) {
        let is_it = |alarm: &Value| {
            alarm["subject"] == subject && alarm["detail"].as_str().unwrap().contains(words)
        };
        let mut alarms = async || self.supervisor.get("/api/health").await.ok()["alarms"].take();
        until(subject, async || {
            alarms().await.as_array().unwrap().iter().any(is_it)
        })
        .await;
    }

    async fn rejected(&self, source: &str) -> f64 {
        self.gateway
            .metric(&format!("messages_rejected_total{{source=\"{source}\"}}"))
            .await
    }
}

async fn malformed_and_oversized_messages(launch: Launch) {
    let mut shift = Shift::start(launch).await;
    let payloads: [&[u8]; 5] = [
        b"{",
        b"\xff\xfe",
        b"$GPGGA,1*00",
        br#"{"time": "2026-01-01T00:00:00Z", "lat": 91, "lon": 0}"#,
        &[b'['; 20_000],
    ];
    for payload in payloads {
        shift.fleet.publish("loco/bad/fix", payload).await;
    }
    until("the count", async || {
        shift.rejected("loco/bad").await == 5.0
    })
    .await;
    let health = shift.supervisor.get("/api/health").await.ok();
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
    let giant = shift.gateway.fleet("giant").await;
    giant.publish("loco/giant/fix", vec![b'x'; 4 << 20]).await;
    until("a refusal", async || {
        !giant.is_connected() || shift.rejected("loco/giant").await == 1.0
    })
    .await;
    shift.fleet.provoke_warning(0).await;
}

async fn a_flood_from_one_device(launch: Launch) {
    let mut shift = Shift::start(launch.config("mqtt.messages_per_second = 10")).await;
    let flood = shift.gateway.fleet("flood").await;
    let flooding = async {
        loop {
            for _ in 0..500 {
                flood.publish("loco/flood/fix", fix(1, 1000.0, 0.0)).await;
            }
            tokio::time::sleep(Duration::from_millis(100)).await;
        }
    };
    let meanwhile = async {
        until("shedding", async || {
            shift.rejected("loco/flood").await > 0.0
        })
        .await;
        shift.fleet.provoke_warning(0).await;
    };
    tokio::select! { () = flooding => {}, () = meanwhile => {} }
    assert_eq!(
        shift.rejected("loco/a0").await + shift.rejected("loco/0").await,
        0.0
    );
}

async fn a_stalled_browser(launch: Launch) {
    let mut shift = Shift::start(launch).await;
    let _stalled = Browser::open(&shift.supervisor, None).await;
    let mut attentive = Browser::open(&shift.supervisor, Some("a0")).await;
    let stalling = async {
        until("the stalled browser's end", async || {
            for _ in 0..8 {
                shift
                    .fleet
                    .publish("loco/busy/fix", fix(1, 1000.0, 0.0))
                    .await;
                tokio::time::sleep(Duration::from_millis(2)).await;
            }
            shift.gateway.metric("browsers").await == 1.0
        })
        .await;
        shift.fleet.provoke_warning(0).await;
    };
    let watching = async { while !attentive.receive_text().await.unwrap().contains("\"b0\"") {} };
    tokio::join!(stalling, watching);
}

async fn a_full_disk(launch: Launch) {
    let mut shift = Shift::start(launch).await;
    let pid = shift.gateway.process.0.id().to_string();
    let limit = |size| {
        assert!(
            Command::new("prlimit")
                .args(["--pid", &pid, size])
                .status()
                .unwrap()
                .success()
        )
    };
    let code = json!({"loco": "210"});

    limit("--fsize=0:");
    shift.fleet.provoke_warning(0).await;
    shift.await_alarm("journal", "").await;
    let mut latecomer = shift.gateway.stranger();
    latecomer
        .post("/api/login", json!({"name": "sam", "password": PASSWORD}))
        .await
        .ok();
    assert_eq!(
        latecomer.post("/api/tablets", code.clone()).await.status,
        500
    );

    limit("--fsize=unlimited:");
    latecomer.post("/api/tablets", code).await.ok();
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

async fn the_clock_stepped_both_ways(launch: Launch) {
    let offset = launch.path("clock");
    std::fs::write(&offset, "+0").unwrap();
    let launch = launch
        .env("LD_PRELOAD", faketime_library().display())
        .env("FAKETIME_TIMESTAMP_FILE", offset.display())
        .env("FAKETIME_CACHE_DURATION", 1)
        .env("FAKETIME_DONT_FAKE_MONOTONIC", 1);
    let mut shift = Shift::start(launch).await;
    for (line, step, words) in [(0, "+1h", "ahead of"), (1, "-1h", "behind")] {
        std::fs::write(&offset, step).unwrap();
        shift.await_alarm("clock", words).await;
        let alert = shift.fleet.provoke_warning(line).await;
        let time: Timestamp = alert["time"].as_str().unwrap().parse().unwrap();
        let lag = wall_clock() - time;
        assert!(
            lag.abs() < Seconds(600.0),
            "the gateway's clock followed the step"
        );
    }
}

async fn the_gateway_killed_and_restarted(launch: Launch) {
    let Shift {
        gateway,
        mut supervisor,
        ..
    } = Shift::start(launch).await;
    let (kept, revoked) = (gateway.tablet("210").await, gateway.tablet("217").await);
    supervisor
        .request("DELETE", "/api/tablets/tablet-2", Value::Null)
        .await
        .ok();

    let closure = json!({"action": "close_track", "zone": "line-3"});
    assert_eq!(supervisor.post("/api/actions", closure).await.status, 204);

    let gateway = gateway.restart();
    await_broker(&mut Browser::open(&kept, Some("210")).await, true).await;
    assert_eq!(Browser::connect(&revoked).await.unwrap_err(), 401);
    supervisor.get("/api/health").await.ok();
    let mut fleet = gateway.fleet("after").await;
    fleet.provoke_warning(0).await;
    fleet
        .publish("loco/trespasser/fix", fix(3, 2000.0, 10.0))
        .await;
    fleet.hears_of("closed_track").await;
}

async fn await_broker(browser: &mut Browser, wanted: bool) {
    let says = |message| {
        matches!(message, ToBrowser::Heartbeat { broker, .. } if broker == wanted).then_some(())
    };
    browser.find("word of the broker", says).await;
}

#[tokio::test]
async fn a_frozen_or_killed_broker_is_shown_and_its_return_needs_no_help() {
    let mut mosquitto = Mosquitto::open().await;
    let mut shift = Shift::start(Launch::new().on(&mosquitto)).await;
    let mut terminal = Browser::open(&shift.gateway.tablet("210").await, Some("210")).await;
    await_broker(&mut terminal, true).await;

    mosquitto.process.signal("STOP");
    await_broker(&mut terminal, false).await;
    shift.await_alarm("broker", "no MQTT broker").await;
    assert_eq!(shift.gateway.stranger().get("/healthz").await.status, 503);

    mosquitto.process.kill();
    mosquitto.start_again().await;
    await_broker(&mut terminal, true).await;
    shift.gateway.fleet("after").await.provoke_warning(0).await;
}

#[tokio::test]
async fn an_alert_raised_while_the_broker_is_away_is_published_on_its_return() {
    let mut mosquitto = Mosquitto::open().await;
    let mut shift = Shift::start(Launch::new().on(&mosquitto)).await;
    shift.fleet.provoke_warning(0).await;
    let mut terminal = Browser::open(&shift.supervisor, None).await;
    mosquitto.process.kill();
    await_broker(&mut terminal, false).await;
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
    shift.gateway.process.signal("STOP");
    mosquitto.start_again().await;
    let mut listener = Mqtt::connect(Mqtt::options(mosquitto.address, "listener", ""))
        .await
        .unwrap();
    listener.subscribe("yardwatch/loco/a0/alert").await;
    shift.gateway.process.signal("CONT");
    listener.hears_of("emergency_stop").await;
}
