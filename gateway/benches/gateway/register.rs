//! From a fix to its alert, before and after the register fills and a consist begins to flap.

use std::net::SocketAddr;
use std::time::Duration;

use serde_json::json;
use yardwatch_core::locate::ParkedCars;

use crate::latency::{anonymous, percentile_ms, probe, prober};
use crate::support::load::on_own_thread;
use crate::support::{Launch, Load, Mosquitto, fix};

const LOAD: Load = Load {
    locos: 20,
    period: Duration::from_millis(100),
    browsers: 0,
};
const FLIP_EVERY: Duration = Duration::from_millis(20);
/// They stand in rows on the first lines, the probes' own among them, out of every train's way.
const CARS_ON_A_LINE: usize = 100;

pub async fn run() {
    let mosquitto = Mosquitto::open().await;
    let gateway = LOAD.make_room(Launch::new()).on(&mosquitto).start();
    let mut supervisor = gateway.supervisor().await;
    let _traffic = LOAD.start(&gateway, &supervisor).await;
    let mut prober = prober(&mosquitto).await;

    let mut order = async |action| {
        let reply = supervisor.post("/api/actions?force=true", action).await;
        assert_eq!(reply.status, 204, "{}", reply.body);
    };
    let sign_off = |loco: &str| json!({"action": "sign_off", "loco": loco});
    let normal = probe(&mut prober, async |loco| order(sign_off(loco)).await).await;
    for car in 0..ParkedCars::MAX {
        let (line, offset_m) = (car / CARS_ON_A_LINE, 3000 + 10 * (car % CARS_ON_A_LINE));
        order(json!({
            "action": "place_torpedo", "torpedo": format!("T{car}"),
            "zone": format!("line-{line}"), "offset_m": offset_m, "length_m": 10,
        }))
        .await;
    }
    on_own_thread(flap(mosquitto.address));
    let loaded = probe(&mut prober, async |loco| order(sign_off(loco)).await).await;

    println!(
        "Fix in to alert out, {} locomotives at 10 Hz through Mosquitto",
        LOAD.locos
    );
    for (name, times) in [
        ("normal", &normal),
        ("2,000 cars and a flapping consist", &loaded),
    ] {
        let [p50, p90, p99] = [50, 90, 99].map(|percent| percentile_ms(times, percent));
        println!("  {name:<34} p50 {p50:5.2} ms   p90 {p90:5.2} ms   p99 {p99:5.2} ms");
    }
    let [p50, p99] = [50, 99].map(|it| percentile_ms(&loaded, it) / percentile_ms(&normal, it));
    println!("  p50 ratio {p50:.2}, p99 ratio {p99:.2} (target: at most 2)");
}

/// A locomotive that stands against a row, and reports other cars fifty times a second.
async fn flap(broker: SocketAddr) {
    let (device, mut flips) = (
        anonymous(broker, "flapper").await,
        tokio::time::interval(FLIP_EVERY),
    );
    for (flip, cars) in [4, 0, 100, 0].into_iter().cycle().enumerate() {
        flips.tick().await;
        if flip % 5 == 0 {
            device
                .publish("loco/flapper/fix", fix(1, 2987.0, 0.0))
                .await;
        }
        let consist = json!({"cars": cars, "mode": "towing"});
        device
            .publish("loco/flapper/consist", consist.to_string())
            .await;
    }
}
