//! Letting old entries go. The commands that a restart needs, notes, held incidents and torpedoes'
//! cycles are kept.

use rusqlite::{Connection, OptionalExtension, Result, params};
use yardwatch_core::units::Seconds;

use crate::command::subject::{ACCESS, ACTION, CYCLE, HOLD, NOTE, PLAN_PROGRESS, YARD};

const ROWS_AT_ONCE: usize = 1000;
/// A journal that is too large loses this many snapshots at a time, with their inputs.
const SNAPSHOTS_AT_ONCE: i64 = 10;

/// How much the journal keeps.
#[derive(Debug, Clone, Copy)]
pub struct Retention {
    pub age: Seconds,
    pub bytes: u64,
}

/// Deletes some of what is too old or does not fit, and says whether there may be more.
///
/// It cuts at a snapshot, so that all that stays can be replayed. Only the time that the gateway
/// has run counts as age, so neither a long stop nor a wrong clock at a start costs anything.
pub fn trim(connection: &mut Connection, keep: Retention) -> Result<bool> {
    let read = |row: &rusqlite::Row| <(i64, i64, i64)>::try_from(row);
    let sql = "SELECT id, time, after_input FROM snapshot
        WHERE run_time <= (SELECT max(run_time) FROM snapshot) - ?
        ORDER BY run_time DESC, id DESC LIMIT 1";
    let by_age = connection
        .query_row(sql, [(keep.age.0 * 1000.0) as i64], read)
        .optional()?;
    let sql = "SELECT id, time, after_input FROM snapshot
        WHERE (SELECT (page_count - freelist_count) * page_size FROM pragma_page_count, pragma_freelist_count, pragma_page_size) > ?1
        ORDER BY id LIMIT 1 OFFSET ?2";
    let most = i64::try_from(keep.bytes).unwrap_or(i64::MAX);
    let by_size = connection
        .query_row(sql, [most, SNAPSHOTS_AT_ONCE], read)
        .optional()?;
    let Some((snapshot, time, input)) = by_age.max(by_size) else {
        return Ok(false);
    };
    let change = connection.transaction()?;
    // Snapshots go first, so that none is left without its inputs. The last input stays, so that
    // SQLite never gives out its id again.
    let old = [
        ("snapshot", "id", "id < ?1".into(), snapshot),
        ("input_block", "last_id", "last_id <= ?1".into(), input),
        ("input", "id", "id < ?1".into(), input),
        (
            "record",
            "id",
            format!(
                "time < ?1 AND subject NOT IN ('{ACTION}', '{YARD}', '{ACCESS}', '{PLAN_PROGRESS}', '{NOTE}', '{HOLD}', '{CYCLE}')"
            ),
            time,
        ),
        (
            "episode",
            "rowid",
            "raised < ?1 AND NOT is_open".into(),
            time,
        ),
        ("reception", "start", "start < ?1".into(), time),
    ];
    let mut has_more = false;
    for (table, key, is_old, edge) in old {
        let sql = format!(
            "DELETE FROM {table} WHERE {key} IN (SELECT {key} FROM {table} WHERE {is_old} LIMIT ?2)"
        );
        has_more = change.execute(&sql, params![edge, ROWS_AT_ONCE as i64])? >= ROWS_AT_ONCE;
        if has_more {
            break;
        }
    }
    change.commit()?;
    Ok(has_more || by_size.is_some())
}
