//! Seeks in a journal that holds a week.
//!
//! The last half hour is simulated. The week before it is filled with copies of that half hour, which give the
//! file its true size in a fraction of the time. Seeks go to the simulated part.

use std::time::Instant;

use anyhow::{Result, ensure};
use rusqlite::Connection;
use yardwatch::journal::History;
use yardwatch_core::sim::EPOCH;
use yardwatch_core::units::Seconds;

use crate::works::{DAY, ROSTER, Works};

const SPELL: Seconds = Seconds(1800.0);
const SEEKS: u32 = 100;

pub async fn run() -> Result<()> {
    let mut works = Works::open(30)?;
    // In one piece the virtual clock would outrun the journal, which would drop messages.
    for tenth in 0..10 {
        works
            .work(EPOCH + SPELL * (f64::from(tenth) / 10.0), SPELL / 10.0)
            .await?;
    }
    let db = Connection::open(works.journal_file())?;
    let count = |sql| db.query_row(sql, [], |row| row.get::<_, i64>(0));
    // The journal compresses one block at a time.
    while count("SELECT count(*) FROM input")? > 3000 {
        tokio::time::sleep(std::time::Duration::from_millis(250)).await;
    }
    let used = count(
        "SELECT (page_count - freelist_count) * page_size FROM pragma_page_count, pragma_freelist_count, pragma_page_size",
    )?;
    let (inputs, copies) = (
        count("SELECT max(id) FROM input")?,
        (DAY * 7.0 / SPELL) as i64,
    );
    ensure!(
        inputs as u64 == works.messages,
        "the journal has dropped messages"
    );
    for copy in 1..copies {
        let (earlier, lower) = (copy * SPELL.0 as i64 * 1000, copy * inputs);
        db.execute_batch(&format!(
            "INSERT INTO input_block SELECT last_id - {lower}, last_time - {earlier}, inputs FROM input_block WHERE last_id > 0;
            INSERT INTO snapshot SELECT id - {lower}, time - {earlier}, run_time - {earlier}, after_input - {lower}, 0, yard, state
                FROM snapshot WHERE id > 0"
        ))?;
    }
    let mut millis = Vec::new();
    for seek in 0..SEEKS {
        let (at, started) = (
            EPOCH + SPELL * ((f64::from(seek) + 0.5) / f64::from(SEEKS)),
            Instant::now(),
        );
        serde_json::to_vec(&History::open(works.folder.path())?.excerpt(at, EPOCH + SPELL)?)?;
        millis.push(started.elapsed().as_millis());
    }
    millis.sort_unstable();
    println!(
        "A seek in a week's journal, {} locomotives, {} messages, {} MB (target: under 1 s)",
        ROSTER.trains,
        inputs * copies,
        works.journal_file().metadata()?.len() / 1_000_000
    );
    let (seeks, median, slowest) = (
        millis.len(),
        millis[millis.len() / 2],
        millis[millis.len() - 1],
    );
    println!("  {seeks} seeks: median {median} ms, slowest {slowest} ms");
    println!(
        "  {} bytes for each message, with the snapshots and all else",
        used / inputs
    );
    Ok(())
}
