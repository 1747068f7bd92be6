//! Level crossings over a real broker: three controllers that stand alone, and the gateway's own.

use std::collections::BTreeMap;
use std::net::SocketAddr;
use std::process::{Command, Stdio};

use serde_json::{Value, json};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::watch;

use crate::support::{Launch, Mosquitto, Mqtt, Process, soon, until};

const YARD: &str = include_str!("../../../examples/crossing-hour/yard.toml");
const NAMES: [&str; 3] = ["B", "C", "D"];

pub fn launch(is_standalone: bool) -> Launch {
    let launch = Launch::new();
    let entry = format!("[[crossing]]\nstandalone = {is_standalone}");
    std::fs::write(
        launch.path("yard.toml"),
        YARD.replace("[[crossing]]", &entry),
    )
    .unwrap();
    launch
}

/// The detectors, and whatever listens for the crossings' states.
pub struct Trackside {
    mqtt: Mqtt,
    states: BTreeMap<String, Value>,
}

impl Trackside {
    pub async fn at(broker: SocketAddr) -> Self {
        let mut mqtt = Mqtt::connect(Mqtt::options(broker, "trackside", ""))
            .await
            .unwrap();
        assert!(mqtt.subscribe("yardwatch/crossing/+/state").await);
        Self {
            mqtt,
            states: BTreeMap::new(),
        }
    }

    pub async fn say(&self, state: &str, detectors: &[&str]) {
        for detector in detectors {
            self.mqtt
                .publish(
                    &format!("detector/{detector}"),
                    json!({ "state": state }).to_string(),
                )
                .await;
            // No train is at two detectors in the time that a report takes.
            tokio::time::sleep(std::time::Duration::from_millis(300)).await;
        }
    }

    /// Waits for a state that `is_wanted`, by its mode and whether it warns.
    pub async fn sees(&mut self, id: &str, is_wanted: impl Fn(&str, bool) -> bool) {
        let is_so =
            |state: &Value| is_wanted(state["mode"].as_str().unwrap(), state["warning"] == true);
        let what = format!("the wanted state of {id}, after {:?}", self.states);
        let wait = async {
            while !self.states.get(id).is_some_and(is_so) {
                let state: Value =
                    serde_json::from_slice(&self.mqtt.receive().await.unwrap().payload).unwrap();
                self.states
                    .insert(state["crossing"].as_str().unwrap().into(), state);
            }
        };
        soon(&what, wait).await;
    }

    pub async fn shows(&mut self, id: &str, mode: &str, warning: bool) {
        self.sees(id, |found, warns| (found, warns) == (mode, warning))
            .await;
    }

    async fn is_all_open(&mut self) {
        for id in NAMES {
            self.shows(id, "network", false).await;
        }
    }
}

/// A controller's process, and the cable that joins it to the broker.
struct Roadside {
    command: Command,
    process: Process,
    is_plugged_in: watch::Sender<bool>,
}

impl Roadside {
    async fn start(launch: &Launch, id: &str, broker: SocketAddr) -> Self {
        let cable = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let url = format!("mqtt://{}", cable.local_addr().unwrap());
        let command = || {
            let mut command = Command::new(env!("CARGO_BIN_EXE_yardwatch"));
            command
                .args(["crossing", "run"])
                .arg(launch.path("yard.toml"));
            command
                .args([id, "--broker", &url])
                .stdout(Stdio::null())
                .stderr(Stdio::null());
            command
        };
        let (is_plugged_in, plug) = watch::channel(true);
        tokio::spawn(async move {
            while let Ok((mut near, _)) = cable.accept().await {
                let (mut plug, mut far) = (plug.clone(), TcpStream::connect(broker).await.unwrap());
                tokio::spawn(async move {
                    tokio::select! {
                        biased;
                        _ = plug.wait_for(|is_in| !is_in) => {}
                        _ = tokio::io::copy_bidirectional(&mut near, &mut far) => {}
                    }
                });
            }
        });
        let process = Process(command().arg("--clear").spawn().unwrap());
        Self {
            command: command(),
            process,
            is_plugged_in,
        }
    }

    fn take_out(&mut self, is_killed: bool) {
        if is_killed {
            self.process.kill();
        } else {
            self.is_plugged_in.send_replace(false);
        }
    }

    fn bring_back(&mut self) {
        if self.is_plugged_in.send_replace(true) {
            self.process = Process(self.command.spawn().unwrap());
        }
    }
}

/// Takes one controller out, runs a train in meanwhile, and brings it back with that train in
/// front of its road.
async fn survives_losing(victim: usize, is_killed: bool) {
    let (broker, launch) = (Mosquitto::open().await, launch(true));
    let mut trackside = Trackside::at(broker.address).await;
    let mut roadsides = Vec::new();
    for id in NAMES {
        roadsides.push(Roadside::start(&launch, id, broker.address).await);
    }
    trackside.is_all_open().await;
    let (id, mut others) = (NAMES[victim], NAMES.to_vec());
    others.remove(victim);

    roadsides[victim].take_out(is_killed);
    trackside.shows(id, "failure", true).await;
    trackside
        .shows(if id == "C" { "B" } else { "C" }, "local", false)
        .await;
    trackside.say("passed", &["B1", "C1", "D1"]).await;
    for other in &others {
        trackside.sees(other, |_, warns| warns).await;
    }

    let mut reports = Mqtt::connect(Mqtt::options(broker.address, "reports", ""))
        .await
        .unwrap();
    assert!(
        reports
            .subscribe(&format!("yardwatch/crossing/{id}/report"))
            .await
    );
    roadsides[victim].bring_back();
    // Long enough for it to have heard its neighbours, and drawn what it can from their counts.
    for _ in 0..8 {
        let report: Value =
            serde_json::from_slice(&reports.receive().await.unwrap().payload).unwrap();
        assert_eq!(report["status"]["warning"], true, "{report}");
    }

    trackside.say("passed", &["B2", "C2", "D2"]).await;
    for other in &others {
        trackside.sees(other, |_, warns| !warns).await;
    }
    // Its neighbours' counts cover all of C's track, but not all of B's or D's.
    if id != "C" {
        trackside
            .mqtt
            .publish(&format!("crossing/{id}/reset"), "{}")
            .await;
    }
    trackside.is_all_open().await;
}

#[tokio::test]
async fn each_controller_is_killed_in_turn() {
    futures_util::future::join_all((0..3).map(|victim| survives_losing(victim, true))).await;
}

#[tokio::test]
async fn each_controller_is_cut_off_in_turn() {
    futures_util::future::join_all((0..3).map(|victim| survives_losing(victim, false))).await;
}

#[tokio::test]
async fn a_degraded_controller_warns_once_its_neighbour_dies_and_takes_a_supervisors_reset() {
    let broker = Mosquitto::open().await;
    let gateway = launch(true).on(&broker).start();
    let mut trackside = Trackside::at(broker.address).await;
    let mut roadsides = Vec::new();
    for id in NAMES {
        roadsides.push(Roadside::start(&gateway.launch, id, broker.address).await);
    }
    trackside.is_all_open().await;
    trackside.say("fault", &["C1"]).await;
    trackside.shows("C", "degraded", false).await;
    trackside.say("passed", &["B1"]).await;
    trackside.shows("C", "degraded", true).await;
    trackside.say("passed", &["D1", "B2", "C2", "D2"]).await;
    trackside.shows("C", "degraded", false).await;

    roadsides[0].take_out(true);
    trackside.shows("C", "failure", true).await;
    trackside.say("ok", &["C1"]).await;
    let reset = json!({"action": "reset_crossing", "crossing": "C"});
    let mut supervisor = gateway.supervisor().await;
    assert_eq!(supervisor.post("/api/actions", reset).await.status, 204);
    trackside.shows("C", "local", false).await;
}

#[tokio::test]
async fn the_gateways_own_crossings_warn_when_it_dies_and_doubt_their_counts_when_it_returns() {
    let broker = Mosquitto::open().await;
    let mut gateway = launch(false).on(&broker).start();
    let mut trackside = Trackside::at(broker.address).await;
    trackside.is_all_open().await;
    trackside.say("passed", &["B1"]).await;
    trackside.shows("B", "network", true).await;
    let mut supervisor = gateway.supervisor().await;

    gateway.process.kill();
    for id in NAMES {
        trackside.shows(id, "failure", true).await;
    }
    let gateway = gateway.launch.start();
    crate::support::until("the restart", async || {
        gateway.launch.log().contains("RestartCrossings")
    })
    .await;
    crate::support::until("a reset that holds", async || {
        let reset = json!({"action": "reset_crossing", "crossing": "C"});
        assert_eq!(supervisor.post("/api/actions", reset).await.status, 204);
        gateway.launch.log().contains(r#""mode":"local""#)
    })
    .await;
    trackside.shows("C", "local", false).await;
    trackside.shows("B", "failure", true).await;
}

#[tokio::test]
async fn crossings_that_a_new_yard_lacks_are_left_warning_on_the_embedded_broker() {
    let gateway = launch(false).start();
    let (mut sam, password) = (
        gateway.supervisor().await,
        gateway.device("roads", &["crossing/+"]),
    );
    let listen = async || {
        let mut mqtt = Mqtt::connect(Mqtt::options(gateway.mqtt, "roads", &password))
            .await
            .unwrap();
        assert!(mqtt.subscribe("yardwatch/crossing/+/state").await);
        let states = BTreeMap::new();
        Trackside { mqtt, states }
    };
    listen().await.is_all_open().await;
    let mut file = sam.get("/api/yard").await.ok()["file"].take();
    file["crossing"] = json!([]);
    sam.post("/api/yards", file).await.ok();
    let mut newcomer = listen().await;
    for id in NAMES {
        newcomer.shows(id, "failure", true).await;
    }
}

#[tokio::test]
async fn a_controller_warns_while_the_live_yard_describes_its_crossing_otherwise() {
    let broker = Mosquitto::open().await;
    let gateway = launch(true).on(&broker).start();
    let mut trackside = Trackside::at(broker.address).await;
    let _roadside = Roadside::start(&gateway.launch, "B", broker.address).await;
    trackside.sees("B", |_, warns| !warns).await;
    let mut sam = gateway.supervisor().await;
    let old = sam.get("/api/yard").await.ok()["file"].take();
    let mut new = old.clone();
    new["detector"][0]["offset_m"] = json!(900);
    let preview = sam.post("/api/yards/preview", new.clone()).await.ok();
    assert_eq!(preview["changes"][0]["kind"], "controllers_outdated");
    sam.post("/api/yards", new).await.ok();
    trackside.shows("B", "failure", true).await;
    sam.post("/api/yards", old).await.ok();
    trackside.sees("B", |_, warns| !warns).await;
}

#[tokio::test]
async fn a_frozen_controller_is_given_up_by_the_gateway_and_speaks_for_itself_again() {
    let (mosquitto, launch) = (Mosquitto::open().await, launch(true));
    let mut controller = Command::new(env!("CARGO_BIN_EXE_yardwatch"));
    controller
        .args(["crossing", "run"])
        .arg(launch.path("yard.toml"));
    controller.args([
        "C",
        "--clear",
        "--broker",
        &format!("mqtt://{}", mosquitto.address),
    ]);
    let controller = Process(controller.stdout(Stdio::null()).spawn().unwrap());
    let _gateway = launch.on(&mosquitto).start();
    let mut trackside = Trackside::at(mosquitto.address).await;
    trackside.shows("C", "local", false).await;
    let opened = trackside.states["C"]["time"].clone();
    tokio::time::sleep(std::time::Duration::from_secs(2)).await;
    controller.signal("STOP");
    trackside.shows("C", "failure", true).await;
    // Its will is dated by its start.
    assert!(trackside.states["C"]["time"].as_str() > opened.as_str());
    controller.signal("CONT");

    // The broker may have dropped it meanwhile, and then its counts are lost.
    until("the open road", async || {
        trackside.mqtt.publish("crossing/C/reset", "{}").await;
        Trackside::at(mosquitto.address)
            .await
            .mqtt
            .receive()
            .await
            .is_some_and(|it| String::from_utf8_lossy(&it.payload).contains("false"))
    })
    .await;
}
