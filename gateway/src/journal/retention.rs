//! Letting old entries go. The commands that a restart needs, notes, held incidents and torpedoes'
//! cycles are kept.

use rusqlite::{Connection, OptionalExtension, Result, params};
use yardwatch_core::units::Seconds;

use crate::command::subject::{ACCESS, ACTION, CYCLE, HOLD, NOTE, PLAN_PROGRESS, YARD};

const ROWS_AT_ONCE: usize = 5000;

/// Deletes some of what is older than `keep`, and says whether there may be more.
///
/// It cuts at a snapshot, so that all that stays can be replayed. Only the time that the gateway
/// has run counts as age, so neither a long stop nor a wrong clock at a start costs anything.
pub fn trim(connection: &mut Connection, keep: Seconds) -> Result<bool> {
    let sql = "SELECT id, time, after_input FROM snapshot
        WHERE run_time <= (SELECT max(run_time) FROM snapshot) - ?
        ORDER BY run_time DESC, id DESC LIMIT 1";
    let oldest_needed = connection.query_row(sql, [(keep.0 * 1000.0) as i64], |row| {
        <(i64, i64, i64)>::try_from(row)
    });
    let Some((snapshot, time, input)) = oldest_needed.optional()? else {
        return Ok(false);
    };
    let change = connection.transaction()?;
    // Snapshots go first, so that none is left without its inputs. The last input stays, so that
    // SQLite never gives out its id again.
    let old = [
        ("snapshot", "id", "id < ?1".into(), snapshot),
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
    Ok(has_more)
}
