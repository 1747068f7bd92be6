//! Seeks in a journal that holds a week.
//!
//! The first five minutes of each day are simulated. The rest of the day is filled with copies of
//! those rows, which give the file its true size in a fraction of the time. Seeks go to the
//! simulated minutes.

use std::time::Instant;

use anyhow::Result;
use rusqlite::Connection;
use yardwatch::journal::History;
use yardwatch_core::sim::EPOCH;
use yardwatch_core::units::{Seconds, Timestamp};

use crate::works::{DAY, ROSTER, Works};

const SPELL: Seconds = Seconds(300.0);
const SEEKS_A_DAY: u32 = 15;

pub async fn run() -> Result<()> {
    let mut works = Works::open(30)?;
    let db = Connection::open(works.journal_file())?;
    db.execute_batch("PRAGMA synchronous = OFF")?;
    let last_input = || {
        db.query_row("SELECT coalesce(max(id), 0) FROM input", [], |row| {
            row.get(0)
        })
    };
    let mornings = || (0..7).map(|day| EPOCH + DAY * day.into());
    for morning in mornings() {
        let before: i64 = last_input()?;
        works.work(morning, SPELL).await?;
        fill_day(&db, morning, before, last_input()?)?;
    }
    let mut millis = Vec::new();
    for morning in mornings() {
        for seek in 0..SEEKS_A_DAY {
            let at = morning + SPELL * ((f64::from(seek) + 0.5) / f64::from(SEEKS_A_DAY));
            let started = Instant::now();
            let history = History::open(works.folder.path())?;
            serde_json::to_vec(&history.excerpt(at, morning + SPELL)?)?;
            millis.push(started.elapsed().as_millis());
        }
    }
    millis.sort_unstable();
    println!(
        "A seek in a week's journal, {} locomotives, {} messages, {} MB (target: under 1 s)",
        ROSTER.trains,
        last_input()?,
        works.journal_file().metadata()?.len() / 1_000_000
    );
    let (seeks, median, slowest) = (
        millis.len(),
        millis[millis.len() / 2],
        millis[millis.len() - 1],
    );
    println!("  {seeks} seeks: median {median} ms, slowest {slowest} ms");
    Ok(())
}

/// The morning's inputs are those after `before`, up to `last`.
fn fill_day(db: &Connection, morning: Timestamp, before: i64, last: i64) -> Result<()> {
    let (start, end) = (morning.millis(), (morning + SPELL).millis());
    for copy in 1..(DAY / SPELL) as i64 {
        let (later, further) = (copy * (end - start), copy * (last - before));
        db.execute_batch(&format!(
            "INSERT INTO input SELECT id + {further}, time + {later}, topic, payload, retained, rejection, events
                FROM input WHERE id > {before} AND id <= {last};
            INSERT INTO snapshot SELECT NULL, time + {later}, run_time + {later}, after_input + {further}, 0, yard, state
                FROM snapshot WHERE time >= {start} AND time < {end}"
        ))?;
    }
    Ok(())
}
