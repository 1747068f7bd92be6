mod browser;
mod description;
mod gateway;
mod host;
mod http;
pub mod isolation;
pub mod load;
mod mosquitto;
mod mqtt;
mod nats;
mod process;
mod yard;

use std::time::Duration;

pub use self::browser::Browser;
pub use self::description::Description;
pub use self::gateway::{Gateway, Launch, PASSWORD};
pub use self::host::Host;
pub use self::http::{Http, Reply};
pub use self::load::{Load, RunningLoad};
pub use self::mosquitto::Mosquitto;
pub use self::mqtt::Mqtt;
pub use self::nats::Nats;
pub use self::process::{Process, megabytes};
pub use self::yard::{fix, yard_file};

/// Only a failing test waits this long, so it can be generous to a loaded machine.
const PATIENCE: Duration = Duration::from_secs(60);

pub async fn soon<T>(what: &str, future: impl Future<Output = T>) -> T {
    tokio::time::timeout(PATIENCE, future)
        .await
        .unwrap_or_else(|_| panic!("never came: {what}"))
}

pub async fn until(what: &str, mut holds: impl AsyncFnMut() -> bool) {
    soon(what, async {
        while !holds().await {
            tokio::time::sleep(Duration::from_millis(100)).await;
        }
    })
    .await;
}
