//! Whether the engine and the journal grow over a week. The trains work the first minutes of every
//! hour, and the journal keeps two days, so that old entries go.

use anyhow::Result;
use yardwatch_core::sim::EPOCH;
use yardwatch_core::units::Seconds;

use crate::support::megabytes;
use crate::works::{DAY, HOUR, ROSTER, Works};

const SPELL: Seconds = Seconds(180.0);

pub async fn run() -> Result<()> {
    let mut works = Works::open(2)?;
    println!(
        "The engine and the journal over a simulated week, {} locomotives (target: flat)",
        ROSTER.trains
    );
    for day in 0..7 {
        for hour in 0..24 {
            works
                .work(EPOCH + DAY * day.into() + HOUR * hour.into(), SPELL)
                .await?;
        }
        println!(
            "  day {}  {:7} messages  {:6} alert changes  memory {:5.1} MB  journal {:3} MB",
            day + 1,
            works.messages,
            works.alert_changes,
            megabytes(std::process::id(), "VmRSS"),
            works.journal_file().metadata()?.len() / 1_000_000
        );
    }
    Ok(())
}
