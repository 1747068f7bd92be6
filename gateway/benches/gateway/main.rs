//! The gateway's speed and size: `cargo bench --bench gateway [-- NAME...]`. With no name, all run.

mod latency;
mod locate;
mod memory;
mod register;
mod replans;
mod seek;
#[allow(dead_code, unused_imports, reason = "the live tests use the rest")]
#[path = "../../tests/live/support/mod.rs"]
mod support;
mod week;
mod works;

use anyhow::{Result, bail};

/// The week is first, since it measures this very process.
const NAMES: [&str; 9] = [
    "week", "locate", "seek", "memory", "soak", "latency", "cluster", "register", "replans",
];

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<()> {
    // Cargo adds `--bench`.
    let args = std::env::args().skip(1);
    let mut names: Vec<_> = args.filter(|arg| !arg.starts_with('-')).collect();
    if names.is_empty() {
        names = NAMES.map(String::from).into();
    }
    for name in names {
        match name.as_str() {
            "week" => week::run().await?,
            "locate" => locate::run()?,
            "seek" => seek::run().await?,
            "memory" => memory::run().await,
            "latency" => latency::run().await,
            "cluster" => latency::in_cluster().await,
            "soak" => memory::soak().await,
            "register" => register::run().await,
            "replans" => replans::run().await?,
            _ => bail!("there is no benchmark {name:?}, only {}", NAMES.join(", ")),
        }
    }
    Ok(())
}
