//! The size of the whole gateway, with its own broker, while hours of fixes pass through it at 200
//! times their rate. Meanwhile warnings come and go, and so does another browser.

use std::time::Duration;

use serde_json::json;

use crate::support::{Browser, Launch, Load, megabytes};

const LOAD: Load = Load {
    locos: 20,
    period: Duration::from_millis(5),
    browsers: 25,
};
const HALF_HOURS: u32 = 6;

pub async fn run() {
    let launch = Launch::new().config("mqtt.messages_per_second = 1000");
    let gateway = LOAD.make_room(launch).start();
    let mut supervisor = gateway.supervisor().await;
    let _traffic = LOAD.start(&gateway, &supervisor).await;
    let (mut fleet, pid) = (gateway.fleet("fleet").await, gateway.process.0.id());

    let Load {
        locos, browsers, ..
    } = LOAD;
    println!(
        "The gateway's resident memory, {locos} locomotives and {browsers} browsers (target: under 50 MB)"
    );
    for hours in (1..=HALF_HOURS).map(|half| f64::from(half) / 2.0) {
        while gateway.metric("judging_seconds_count").await < hours * 3600.0 * locos as f64 {
            let visitor = Browser::open(&supervisor, None).await;
            fleet.provoke_warning(0).await;
            for loco in ["a0", "b0"] {
                supervisor
                    .post(
                        "/api/actions?force=true",
                        json!({"action": "sign_off", "loco": loco}),
                    )
                    .await;
            }
            drop(visitor);
            tokio::time::sleep(Duration::from_millis(500)).await;
        }
        println!(
            "  after {hours:.1} h of 1 Hz fixes  {:5.1} MB",
            megabytes(pid, "VmRSS")
        );
    }
    println!(
        "  at its highest             {:5.1} MB",
        megabytes(pid, "VmHWM")
    );
    println!(
        "  browsers that fell behind  {:3}",
        gateway.metric("browsers_cut_off_total").await
    );
}
