//! The engine's inputs as they are stored. Each is first a row, which is cheap to commit, and is then
//! compressed with the others between two snapshots.

use std::collections::{BTreeMap, VecDeque};

use anyhow::{Context, Result};
use rusqlite::{Connection, OptionalExtension, Row};
use serde::{Deserialize, Serialize};

use crate::gzip;

/// Inputs are read a page at a time, so that a slow download keeps no transaction open.
const PAGE_ROWS: i64 = 1000;
const MAX_BLOCK_ROWS: i64 = 5000;

#[derive(Debug, Clone, PartialEq)]
pub struct StoredInput {
    pub id: i64,
    pub time: i64,
    pub topic: Option<String>,
    pub payload: Option<String>,
    pub retained: bool,
    pub rejection: Option<String>,
    pub events: Option<String>,
}

/// Inputs by column, since like values side by side compress a fifth better than rows do.
#[derive(Default, Serialize, Deserialize)]
struct Block {
    /// Each of these counts from the one before.
    ids: Vec<i64>,
    times: Vec<i64>,
    topics: Vec<Option<String>>,
    /// By topic, in order. An input with no topic counts under the empty one.
    payloads: BTreeMap<String, VecDeque<Option<String>>>,
    retained: Vec<bool>,
    rejections: Vec<Option<String>>,
    events: Vec<Option<String>>,
}

impl Block {
    fn of(inputs: Vec<StoredInput>) -> Self {
        let (mut block, mut id, mut time) = (Self::default(), 0, 0);
        for input in inputs {
            block.ids.push(input.id - id);
            block.times.push(input.time - time);
            (id, time) = (input.id, input.time);
            let topic = input.topic.clone().unwrap_or_default();
            block
                .payloads
                .entry(topic)
                .or_default()
                .push_back(input.payload);
            block.topics.push(input.topic);
            block.retained.push(input.retained);
            block.rejections.push(input.rejection);
            block.events.push(input.events);
        }
        block
    }

    /// `None` if a column is too short.
    fn into_inputs(mut self) -> Option<Vec<StoredInput>> {
        let (mut id, mut time) = (0, 0);
        let input = |(index, topic): (usize, Option<String>)| {
            id += self.ids.get(index)?;
            time += self.times.get(index)?;
            let payloads = self
                .payloads
                .get_mut(topic.as_deref().unwrap_or_default())?;
            Some(StoredInput {
                id,
                time,
                topic,
                payload: payloads.pop_front()?,
                retained: *self.retained.get(index)?,
                rejection: self.rejections.get_mut(index)?.take(),
                events: self.events.get_mut(index)?.take(),
            })
        };
        self.topics.into_iter().enumerate().map(input).collect()
    }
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
    let inputs = gzip::unpack::<Block>(&block)?.into_inputs();
    let mut inputs = inputs.context("a block of messages is incomplete")?;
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
    let inputs = rows(db, 0, end.unwrap_or(0), MAX_BLOCK_ROWS)?;
    let Some(&StoredInput { id, time, .. }) = inputs.last() else {
        return Ok(false);
    };
    let (block, change) = (gzip::pack(&Block::of(inputs))?, db.transaction()?);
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_block_gives_back_each_input_in_its_order() {
        let topics = [Some("b"), None, Some("a"), Some(""), Some("b"), None];
        let input = |(index, topic): (i64, Option<&str>)| StoredInput {
            id: 7 + index * index,
            time: 1000 - index % 2 * 30,
            topic: topic.map(String::from),
            payload: topic.map(|_| format!("payload {index}")),
            retained: index == 2,
            rejection: (index == 3).then(|| "no topic".into()),
            events: topic.is_none().then(|| format!("[{index}]")),
        };
        let inputs = Vec::from_iter((0..).zip(topics).map(input));
        let packed = gzip::pack(&Block::of(inputs.clone())).unwrap();
        let unpack = || gzip::unpack::<Block>(&packed).unwrap();
        assert_eq!(unpack().into_inputs(), Some(inputs));

        let mut short = unpack();
        short.times.pop();
        assert_eq!(short.into_inputs(), None);
    }
}
