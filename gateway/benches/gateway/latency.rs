//! From a fix to its alert, beside a client that only echoes.
//!
//! Among the fleet's fixes, a newcomer's first puts it on a collision course, and the time is taken
//! from that fix to its alert. Then the gateway is stopped, and the echo answers those fixes.

use std::net::SocketAddr;
use std::time::{Duration, Instant};

use rumqttc::QoS;
use serde_json::json;
use tokio::time::sleep;

use crate::support::load::on_own_thread;
use crate::support::{Launch, Load, Mosquitto, Mqtt, Nats, RunningLoad, fix, until};

const LOAD: Load = Load {
    locos: 200,
    period: Duration::from_millis(100),
    browsers: 0,
};
const PROBES: usize = 2000;
/// In step with none of the gateway's timers.
const PROBE_GAP: Duration = Duration::from_millis(11);
const SETTLING: Duration = Duration::from_secs(2);

pub async fn run() {
    let mosquitto = Mosquitto::open().await;
    let mut prober = prober(&mosquitto).await;
    let (judged, _traffic) = judge(&mosquitto, &mut prober, &[]).await;
    on_own_thread(echo(mosquitto.address));
    let echoed = probe(&mut prober, async |_| {}).await;
    compare(
        [("gateway", judged), ("echo", echoed)],
        "(target: at most 1.3)",
    );
}

/// Two gateways and three NATS servers, beside one gateway alone.
pub async fn in_cluster() {
    let mut times = Vec::new();
    for count in [3, 0] {
        let (mosquitto, (_servers, urls)) = (Mosquitto::open().await, Nats::on_loopback(count));
        times.push(
            judge(&mosquitto, &mut prober(&mosquitto).await, &urls)
                .await
                .0,
        );
    }
    compare(
        [("cluster", times.remove(0)), ("alone", times.remove(0))],
        "",
    );
}

pub async fn prober(mosquitto: &Mosquitto) -> Mqtt {
    let mut prober = anonymous(mosquitto.address, "prober").await;
    prober.subscribe("yardwatch/loco/+/alert").await;
    prober
}

/// With NATS `servers`, a second gateway joins. The load goes on after the gateways have stopped.
async fn judge(
    mosquitto: &Mosquitto,
    prober: &mut Mqtt,
    servers: &[String],
) -> (Vec<Duration>, RunningLoad) {
    let join = |launch: Launch| {
        launch
            .on(mosquitto)
            .config(&format!("[cluster]\nservers = {servers:?}"))
            .start()
    };
    let mut gateway = LOAD.make_room(Launch::new()).on(mosquitto).start();
    let (mut supervisor, mut standby) = (gateway.supervisor().await, None);
    if !servers.is_empty() {
        gateway = join(gateway.stop());
        let standby = standby.insert(join(Launch::new().without_yard()));
        standby.becomes("has_quorum").await;
    }
    let traffic = LOAD.start(&gateway, &supervisor).await;
    let mut orders = Vec::new();
    let sign_off = async |loco: &str| {
        let action = json!({"action": "sign_off", "loco": loco});
        // The alert may have been the standby's, before this gateway had read the fix.
        until("the sign-off", async || {
            let given = Instant::now();
            let reply = supervisor
                .post("/api/actions?force=true", action.clone())
                .await;
            assert!([204, 422].contains(&reply.status), "{}", reply.body);
            orders.extend((reply.status == 204).then(|| given.elapsed()));
            reply.status == 204
        })
        .await
    };
    let times = probe(prober, sign_off).await;
    orders.sort();
    println!("An order is confirmed, with {} NATS servers", servers.len());
    print_percentiles("order", &orders);
    (times, traffic)
}

fn compare(both: [(&str, Vec<Duration>); 2], target: &str) {
    let locos = LOAD.locos;
    println!(
        "Fix in to alert out, {locos} locomotives at 10 Hz through Mosquitto, {PROBES} alerts"
    );
    for (name, times) in &both {
        print_percentiles(name, times);
    }
    let [one, other] = both.map(|(_, times)| percentile_ms(&times, 99));
    println!("  p99 ratio {:.2} {target}", one / other);
}

fn print_percentiles(name: &str, times: &[Duration]) {
    let [p50, p90, p99] = [50, 90, 99].map(|percent| percentile_ms(times, percent));
    println!("  {name:<8} p50 {p50:5.2} ms   p90 {p90:5.2} ms   p99 {p99:5.2} ms");
}

/// `times` are in order.
pub fn percentile_ms(times: &[Duration], percent: usize) -> f64 {
    times[times.len() * percent / 100].as_secs_f64() * 1e3
}

/// The times, in order, from a dangerous fix to its answer.
pub async fn probe(prober: &mut Mqtt, mut tidy: impl AsyncFnMut(&str)) -> Vec<Duration> {
    sleep(SETTLING).await;
    let mut times = Vec::new();
    for index in 0..PROBES {
        let loco = format!("probe{index}");
        prober.publish("loco/target/fix", fix(0, 2040.0, 0.0)).await;
        sleep(PROBE_GAP).await;
        let (topic, payload) = (format!("loco/{loco}/fix"), fix(0, 2000.0, 10.0));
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

/// Subscribed and publishing as the gateway does.
async fn echo(broker: SocketAddr) {
    let mut client = anonymous(broker, "echo").await;
    client.subscribe("yardwatch/#").await;
    while let Some(message) = client.receive().await {
        let probe = message.topic.strip_prefix("yardwatch/loco/probe");
        if let Some(index) = probe.and_then(|rest| rest.strip_suffix("/fix")) {
            let topic = format!("loco/probe{index}/alert");
            client
                .send(&topic, QoS::AtLeastOnce, false, message.payload)
                .await;
        }
    }
}

pub async fn anonymous(broker: SocketAddr, name: &str) -> Mqtt {
    Mqtt::connect(Mqtt::options(broker, name, ""))
        .await
        .unwrap()
}
