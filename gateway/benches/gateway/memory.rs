//! The size of the whole gateway, with its own broker, while hours or days of fixes pass through it
//! at many times their rate. Meanwhile warnings come and go, and so does another browser.

use std::path::Path;
use std::time::Duration;

use serde_json::json;

use crate::support::{Browser, Launch, Load, megabytes};

const LOCOS: usize = 20;

pub async fn run() {
    println!("Three hours (target: under 50 MB)");
    let load = Load {
        locos: LOCOS,
        period: Duration::from_millis(5),
        browsers: 25,
    };
    measure(load, "", 0.5, 6).await;
}

/// The journal's cap is one that is reached on the sixth day.
pub async fn soak() {
    println!("A week (target: flat)");
    let load = Load {
        locos: LOCOS,
        period: Duration::from_millis(1),
        browsers: 5,
    };
    measure(load, "keep_gb = 0.1", 24.0, 7).await;
}

/// Prints the sizes after each of several `spells` of so many `hours` of fixes at 1 Hz.
async fn measure(load: Load, config: &str, hours: f64, spells: u32) {
    let launch = Launch::new().config(&format!("mqtt.messages_per_second = 5000\n{config}"));
    let gateway = load.make_room(launch).start();
    let mut supervisor = gateway.supervisor().await;
    let _traffic = load.start(&gateway, &supervisor).await;
    let (mut fleet, pid) = (gateway.fleet("fleet").await, gateway.process.0.id());

    println!("  {LOCOS} locomotives and {} browsers", load.browsers);
    for hours in (1..=spells).map(|spell| f64::from(spell) * hours) {
        while gateway.metric("judging_seconds_count").await < hours * 3600.0 * LOCOS as f64 {
            let visitor = Browser::open(&supervisor, None).await;
            fleet.provoke_warning(0).await;
            for loco in ["a0", "b0"] {
                let action = json!({"action": "sign_off", "loco": loco});
                supervisor.post("/api/actions?force=true", action).await;
            }
            drop(visitor);
            tokio::time::sleep(Duration::from_millis(500)).await;
        }
        println!(
            "  after {hours:5.1} h of 1 Hz fixes: memory {:5.1} MB, data folder {:3} MB",
            megabytes(pid, "VmRSS"),
            bytes_in(&gateway.launch.path("data")) / 1_000_000
        );
    }
    println!("  memory at its highest: {:.1} MB", megabytes(pid, "VmHWM"));
    let cut_off = gateway.metric("browsers_cut_off_total").await;
    println!("  browsers that fell behind: {cut_off}");
}

fn bytes_in(path: &Path) -> u64 {
    match path.read_dir() {
        Ok(entries) => entries.flatten().map(|it| bytes_in(&it.path())).sum(),
        Err(_) => path.metadata().map_or(0, |it| it.len()),
    }
}
