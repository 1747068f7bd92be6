//! Times seeks in a journal that holds a week: `cargo run --release --example seek -- YARD TRAINS`.
//!
//! The first five minutes of each day are a simulated shift, recorded as the gateway records it.
//! The rest of the day is filled with copies of those rows, which give the file its true size in a
//! fraction of the time. Seeks go to the simulated minutes.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use anyhow::{Context, Result};
use clap::Parser;
use yardwatch::hub::Happening;
use yardwatch::journal::{History, Journal};
use yardwatch::{files, messages};
use yardwatch_core::sim::{EPOCH, Roster, Shift};
use yardwatch_core::units::{Metres, Seconds, Timestamp};
use yardwatch_core::yard::Yard;

const DAY: Seconds = Seconds(86_400.0);
const SIMULATED: Seconds = Seconds(300.0);
const SEEKS_A_DAY: u32 = 15;

#[derive(Parser)]
struct Args {
    yard: PathBuf,
    trains: usize,
    #[arg(long, default_value_t = 7)]
    days: u32,
}

fn main() -> Result<()> {
    let args = Args::parse();
    let (yard, folder) = (
        Arc::new(files::yard::read(&args.yard)?),
        tempfile::tempdir()?,
    );
    let file = folder.path().join("journal.sqlite");
    let mornings = || (0..args.days).map(|day| EPOCH + DAY * day.into());
    let mut messages = 0;
    for morning in mornings() {
        record(folder.path(), &yard, args.trains, morning)?;
        messages = fill_day(&file, morning)?;
    }
    let mut millis = Vec::new();
    for morning in mornings() {
        for at in (0..SEEKS_A_DAY)
            .map(|seek| morning + SIMULATED * (f64::from(seek) / f64::from(SEEKS_A_DAY) * 0.99))
        {
            let started = Instant::now();
            serde_json::to_vec(&History::open(folder.path())?.excerpt(at, morning + SIMULATED)?)?;
            millis.push(started.elapsed().as_millis());
        }
    }
    millis.sort_unstable();
    let (median, slowest) = (
        millis.get(millis.len() / 2).context("no days")?,
        millis[millis.len() - 1],
    );
    println!(
        "{} days, {messages} messages, {} MB",
        args.days,
        file.metadata()?.len() / 1_000_000
    );
    println!(
        "{} seeks: median {median} ms, slowest {slowest} ms",
        millis.len()
    );
    Ok(())
}

fn record(folder: &Path, yard: &Arc<Yard>, trains: usize, start: Timestamp) -> Result<()> {
    let (_journal, mut recorder, mut engine) = Journal::open(folder, 3650, yard.clone(), start)?;
    let roster = Roster {
        trains,
        accuracy: Metres(1.0),
        switches_report: true,
        rehearses: false,
        seed: 1,
    };
    let mut shift = Shift::new(yard.clone(), roster, start)?;
    while shift.world().now() < start + SIMULATED {
        for report in shift.step() {
            let Some(messages::Message {
                topic,
                payload,
                retained,
            }) = messages::encode(&report.event)
            else {
                continue;
            };
            let rejection = engine
                .handle(report.event.clone(), report.arrives)
                .err()
                .map(|refusal| refusal.to_string());
            recorder.note(
                &Happening::Message {
                    topic,
                    payload: payload.into(),
                    retained,
                    rejection,
                    events: vec![report.event],
                },
                &engine,
            );
        }
        while engine.poll_output().is_some() {}
        recorder.follow(&engine);
    }
    Ok(())
}

/// Gives the number of messages in the journal.
fn fill_day(file: &Path, morning: Timestamp) -> Result<i64> {
    let db = rusqlite::Connection::open(file)?;
    let sql = "SELECT min(after_input), (SELECT max(id) FROM input) FROM snapshot WHERE time >= ?";
    let (before, last): (i64, i64) = db.query_row(sql, [morning.millis()], |row| row.try_into())?;
    let (start, end) = (morning.millis(), (morning + SIMULATED).millis());
    db.execute_batch("PRAGMA synchronous = OFF")?;
    for copy in 1..(DAY / SIMULATED) as i64 {
        let (later, further) = (copy * (end - start), copy * (last - before));
        db.execute_batch(&format!(
            "INSERT INTO input SELECT id + {further}, time + {later}, topic, payload, retained, rejection, events
                FROM input WHERE id > {before} AND id <= {last};
            INSERT INTO snapshot SELECT NULL, time + {later}, after_input + {further}, 0, yard, state
                FROM snapshot WHERE time >= {start} AND time < {end}"
        ))?;
    }
    Ok(db.query_row("SELECT max(id) FROM input", [], |row| row.get(0))?)
}
