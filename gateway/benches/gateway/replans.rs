//! From a supervisor's order until the gateway shows the new plan in force. No train has set off,
//! so all the work is left to plan.

use std::time::{Duration, Instant};

use anyhow::Result;
use serde_json::{Value, json};

use crate::support::{Http, Launch};

const POLL: Duration = Duration::from_millis(50);
const TIMES: usize = 3;

macro_rules! example {
    ($file:literal) => {
        include_str!(concat!("../../../examples/steelworks/", $file))
    };
}

pub async fn run() -> Result<()> {
    println!("The slowest new plan, through the gateway (target: 2 s)");
    let day = json!({
        "orders": example!("day.toml"),
        "taps": example!("day-taps.csv"),
        "charges": example!("day-charges.csv"),
    });
    for (name, texts) in [
        ("example", json!({"orders": example!("orders.toml")})),
        ("day", day),
    ] {
        let launch = Launch::new();
        std::fs::write(launch.path("yard.toml"), example!("yard.toml"))?;
        let gateway = launch.start();
        let mut http = gateway.supervisor().await;
        http.post("/api/plan/orders", texts).await.ok();
        let released = http.post("/api/plan/commands", json!("release")).await.ok();
        let furnace = &released["sheet"]["programme"]["taps"][0]["order"]["plant"];
        let mut slowest = Duration::ZERO;
        for (path, order) in (0..TIMES).flat_map(|turn| disturbances(furnace, turn)) {
            slowest = time_replan(&mut http, path, order).await.max(slowest);
        }
        println!("  {name:<8} {:.2} s", slowest.as_secs_f64());
    }
    Ok(())
}

fn disturbances(furnace: &Value, turn: usize) -> [(&'static str, Value); 5] {
    let tap = json!({"plant": furnace, "start_min": 90 + 120 * turn});
    let service = |it| json!({"set_service": {"loco": "211", "service": it}});
    let track = |action| json!({"action": action, "zone": "N-17"});
    [
        (
            "/api/plan/commands",
            json!({"add_tap": {"tap": tap, "charge": {}}}),
        ),
        ("/api/plan/commands", service("failed")),
        ("/api/actions?force=true", track("close_track")),
        ("/api/plan/commands", service("working")),
        ("/api/actions?force=true", track("reopen_track")),
    ]
}

async fn time_replan(http: &mut Http, path: &str, order: Value) -> Duration {
    let (before, started) = (revision(http).await, Instant::now());
    let reply = http.post(path, order).await;
    assert!(reply.status < 300, "{}", reply.body);
    while revision(http).await == before {
        tokio::time::sleep(POLL).await;
    }
    started.elapsed()
}

async fn revision(http: &mut Http) -> Value {
    http.get("/api/plan").await.ok()["sheet"]["board"]["revision"].take()
}
