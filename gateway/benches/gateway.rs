//! The running gateway's speed and size: `cargo bench --bench gateway [-- latency | memory | week]`.

#[allow(dead_code, unused_imports, reason = "the live tests use the rest")]
#[path = "../tests/live/support/mod.rs"]
mod support;

use std::net::SocketAddr;
use std::time::{Duration, Instant};

use rumqttc::QoS;
use serde_json::json;
use tokio::task::JoinSet;
use tokio::time::{interval, sleep};

use self::support::{Browser, Launch, Mosquitto, Mqtt, fix};

const PROBES: usize = 1000;
const PROBE_GAP: Duration = Duration::from_millis(23);
const SPEED_KMH: f64 = 8.0;

#[tokio::main(flavor = "current_thread")]
async fn main() {
    match std::env::args().nth(1).as_deref() {
        Some("latency") => latency().await,
        Some("memory") => memory(6).await,
        Some("week") => memory(7 * 24).await,
        _ => {
            latency().await;
            memory(6).await;
        }
    }
}

/// 200 locomotives run at 10 Hz. Among their fixes, a newcomer's first puts it on a collision
/// course, and the time is taken from that fix to its alert. Then the gateway is stopped, and a
/// client that only answers those fixes takes its place.
async fn latency() {
    const LOCOS: usize = 200;
    let mosquitto = Mosquitto::open().await;
    let gateway = Launch::new().lines(LOCOS + 1).on(&mosquitto).start();
    let mut supervisor = gateway.supervisor().await;
    let _fleet = run_fleet(
        anonymous(mosquitto.address, "fleet").await,
        LOCOS,
        Duration::from_millis(100),
    );
    let mut prober = anonymous(mosquitto.address, "prober").await;
    sleep(Duration::from_secs(3)).await;

    let sign_off = async |loco: &str| {
        let reply = supervisor
            .post("/api/actions", json!({"action": "sign_off", "loco": loco}))
            .await;
        assert_eq!(reply.status, 204, "{}", reply.body);
    };
    let judged = probe(&mut prober, LOCOS, sign_off).await;
    drop(gateway);
    echo(mosquitto.address);
    sleep(Duration::from_secs(3)).await;
    let echoed = probe(&mut prober, LOCOS, async |_| {}).await;

    println!(
        "Fix in to alert out, {LOCOS} locomotives at 10 Hz through Mosquitto, {PROBES} alerts"
    );
    let millis =
        |times: &[Duration], percent: usize| times[times.len() * percent / 100].as_secs_f64() * 1e3;
    for (name, times) in [("gateway", &judged), ("echo", &echoed)] {
        println!(
            "  {name:<8} p50 {:6.2} ms   p99 {:6.2} ms",
            millis(times, 50),
            millis(times, 99)
        );
    }
    println!(
        "  p99 ratio {:.2} (target: at most 2)",
        millis(&judged, 99) / millis(&echoed, 99)
    );
}

/// The times, in order, from a dangerous fix on `line` to its answer.
async fn probe(prober: &mut Mqtt, line: usize, mut tidy: impl AsyncFnMut(&str)) -> Vec<Duration> {
    let mut times = Vec::new();
    prober.subscribe("yardwatch/loco/+/alert").await;
    for index in 0..PROBES {
        let loco = format!("probe{index}");
        prober
            .publish("loco/target/fix", fix(line, 2040.0, 0.0))
            .await;
        sleep(PROBE_GAP).await;
        let (topic, payload) = (format!("loco/{loco}/fix"), fix(line, 2000.0, 10.0));
        let answer = format!("yardwatch/loco/{loco}/alert");
        let sent = Instant::now();
        prober.publish(&topic, payload).await;
        while prober.receive().await.unwrap().topic != answer {}
        times.push(sent.elapsed());
        tidy(&loco).await;
    }
    times.sort();
    times
}

/// On a thread of its own, subscribed and publishing as the gateway does.
fn echo(broker: SocketAddr) {
    let answer = async move {
        let mut client = anonymous(broker, "echo").await;
        client.subscribe("yardwatch/#").await;
        while let Some(message) = client.receive().await {
            let probe = message.topic.strip_prefix("yardwatch/loco/probe");
            if let Some(index) = probe.and_then(|rest| rest.strip_suffix("/fix")) {
                client
                    .send(
                        &format!("loco/probe{index}/alert"),
                        QoS::AtLeastOnce,
                        false,
                        message.payload,
                    )
                    .await;
            }
        }
    };
    std::thread::spawn(|| {
        tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .build()
            .unwrap()
            .block_on(answer)
    });
}

async fn anonymous(broker: SocketAddr, name: &str) -> Mqtt {
    Mqtt::connect(Mqtt::options(broker, name, ""))
        .await
        .unwrap()
}

/// Each locomotive runs along its own line, and their fixes are spread evenly over `period`.
fn run_fleet(client: Mqtt, locos: usize, period: Duration) -> JoinSet<()> {
    let mut fleet = JoinSet::new();
    fleet.spawn(async move {
        let (start, mut beat) = (Instant::now(), interval(period / locos as u32));
        for loco in (0..locos).cycle() {
            beat.tick().await;
            // There and back again, well short of either end.
            let run_m = (start.elapsed().as_secs_f64() * SPEED_KMH / 3.6) % 4000.0;
            let speed_kmh = if run_m < 2000.0 {
                SPEED_KMH
            } else {
                -SPEED_KMH
            };
            let east_m = 3000.0 - (2000.0 - run_m).abs();
            client
                .publish(&format!("loco/{loco}/fix"), fix(loco, east_m, speed_kmh))
                .await;
        }
    });
    fleet
}

/// The gateway with its own broker, 20 locomotives and 25 browsers, while the fixes of `hours` at
/// 1 Hz pass through it 200 times as fast.
async fn memory(hours: u32) {
    const LOCOS: usize = 20;
    let gateway = Launch::new()
        .lines(LOCOS)
        .config("mqtt.messages_per_second = 1000")
        .start();
    let supervisor = gateway.supervisor().await;
    let mut browsers = JoinSet::new();
    for index in 0..25 {
        let loco = (index < LOCOS).then(|| index.to_string());
        let http = match &loco {
            Some(loco) => gateway.tablet(loco).await,
            None => supervisor.clone(),
        };
        let mut browser = Browser::open(&http, loco.as_deref()).await;
        browsers.spawn(async move { while browser.receive_text().await.is_some() {} });
    }
    let _fleet = run_fleet(
        gateway.fleet("fleet").await,
        LOCOS,
        Duration::from_millis(5),
    );

    println!(
        "Resident memory, {LOCOS} locomotives and 25 browsers (target: under 50 MB, and flat)"
    );
    for sixth in 1..=6 {
        let hours = f64::from(hours * sixth) / 6.0;
        while gateway.metric("judging_seconds_count").await < hours * 3600.0 * LOCOS as f64 {
            sleep(Duration::from_secs(1)).await;
        }
        let open = gateway.metric("browsers").await;
        println!(
            "  after {hours:5.0} h of fixes  {:5.1} MB  ({open} browsers)",
            gateway.process.megabytes("VmRSS")
        );
    }
    println!(
        "  at its highest          {:5.1} MB",
        gateway.process.megabytes("VmHWM")
    );
}
