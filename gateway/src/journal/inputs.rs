//! The engine's inputs as they are stored. Each is first a row, which is cheap to commit, and is then
//! compressed with the others between two snapshots.

use anyhow::Result;
use rusqlite::{Connection, OptionalExtension, Row};
use serde::{Deserialize, Serialize};

use crate::gzip;

/// Inputs are read a page at a time, so that a slow download keeps no transaction open.
const PAGE_ROWS: i64 = 1000;
const MAX_BLOCK_ROWS: i64 = 5000;

#[derive(Serialize, Deserialize)]
pub struct StoredInput {
    pub id: i64,
    pub time: i64,
    pub topic: Option<String>,
    pub payload: Option<String>,
    pub retained: bool,
    pub rejection: Option<String>,
    pub events: Option<String>,
}

/// The next few after the input with this id, in order.
pub fn page(db: &Connection, after: i64) -> Result<Vec<StoredInput>> {
    // Or rows could move into a block between the two queries.
    let _unchanged = db
        .is_autocommit()
        .then(|| db.unchecked_transaction())
        .transpose()?;
    let mut query = db.prepare_cached(
        "SELECT inputs FROM input_block WHERE last_id > ? ORDER BY last_id LIMIT 1",
    )?;
    let Some(block) = query
        .query_row([after], |row| row.get::<_, Vec<u8>>(0))
        .optional()?
    else {
        return rows(db, after, i64::MAX, PAGE_ROWS);
    };
    let mut inputs: Vec<StoredInput> = gzip::unpack(&block)?;
    let (mut id, mut time) = (0, 0);
    for input in &mut inputs {
        (id, time) = (id + input.id, time + input.time);
        (input.id, input.time) = (id, time);
    }
    inputs.retain(|input| input.id > after);
    Ok(inputs)
}

/// Compresses the oldest rows that a snapshot follows, and says whether there were any. The last
/// row stays, so that SQLite never gives out its id again.
pub fn pack(db: &mut Connection) -> Result<bool> {
    let sql = "SELECT (SELECT after_input FROM snapshot
        WHERE time >= (SELECT time FROM input ORDER BY id LIMIT 1)
            AND after_input >= (SELECT min(id) FROM input) AND after_input < (SELECT max(id) FROM input)
        ORDER BY time LIMIT 1)";
    let end: Option<i64> = db.prepare_cached(sql)?.query_row([], |row| row.get(0))?;
    let mut inputs = rows(db, 0, end.unwrap_or(0), MAX_BLOCK_ROWS)?;
    if inputs.is_empty() {
        return Ok(false);
    }
    // Differences repeat, and so compress far better.
    let (mut id, mut time) = (0, 0);
    for input in &mut inputs {
        (input.id, input.time, id, time) = (input.id - id, input.time - time, input.id, input.time);
    }
    let (block, change) = (gzip::pack(&inputs)?, db.transaction()?);
    change.execute(
        "INSERT INTO input_block VALUES (?, ?, ?)",
        (id, time, block),
    )?;
    change.execute("DELETE FROM input WHERE id <= ?", [id])?;
    change.commit()?;
    Ok(true)
}

fn rows(db: &Connection, after: i64, last: i64, most: i64) -> Result<Vec<StoredInput>> {
    let sql = "SELECT id, time, topic, payload, retained, rejection, events FROM input WHERE id > ? AND id <= ? ORDER BY id LIMIT ?";
    let read = |row: &Row| {
        let (id, time, topic, payload, retained, rejection, events) = row.try_into()?;
        Ok(StoredInput {
            id,
            time,
            topic,
            payload,
            retained,
            rejection,
            events,
        })
    };
    db.prepare_cached(sql)?
        .query_and_then([after, last, most], read)?
        .collect()
}
