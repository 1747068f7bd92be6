//! Finding damage in the journal, and starting a new one with what can still be read.

use std::path::Path;
use std::sync::mpsc;
use std::time::Duration;

use anyhow::{Result, ensure};
use rusqlite::types::Value;
use rusqlite::{Connection, ErrorCode, OpenFlags, params_from_iter};
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::alarm;

use super::schema::{self, FILE_NAME};
use crate::disk::{damage, reserve};
use crate::reason;

/// After a page that cannot be read, the search for the next row skips twice as far each time.
const MAX_SKIPS: u32 = 48;

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct Finding(String);

pub fn is_damage(error: &anyhow::Error) -> bool {
    error.is::<Finding>()
        || matches!(
            code(error),
            Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase)
        )
}

fn code(error: &anyhow::Error) -> Option<ErrorCode> {
    error.downcast_ref::<rusqlite::Error>()?.sqlite_error_code()
}

/// Reads every page. False if that would take longer than `patience`.
pub fn check(db: &Connection, patience: Duration) -> Result<bool> {
    let ((done, wait), handle) = (mpsc::channel::<()>(), db.get_interrupt_handle());
    let finding = std::thread::scope(|scope| {
        scope.spawn(move || {
            if wait.recv_timeout(patience) == Err(mpsc::RecvTimeoutError::Timeout) {
                handle.interrupt();
            }
        });
        let _done = done;
        anyhow::Ok(db.query_row("PRAGMA quick_check(1)", [], |row| row.get::<_, String>(0))?)
    });
    if finding
        .as_ref()
        .is_err_and(|it| code(it) == Some(ErrorCode::OperationInterrupted))
    {
        return Ok(false);
    }
    let finding = finding?;
    ensure!(
        finding == "ok",
        Finding(finding.lines().last().unwrap_or_default().into())
    );
    Ok(true)
}

/// Sets the journal aside, and gives what to tell the supervisor. The new one has the records that
/// can be read, and the inputs since the last snapshot. Older inputs could take minutes to copy.
pub fn replace(data: &Path, cause: &anyhow::Error) -> TypedReason {
    let path = data.join(FILE_NAME);
    let replace = || {
        let aside = damage::set_aside(&path)?;
        for ending in ["-wal", "-shm"] {
            std::fs::rename(
                damage::with_ending(&path, ending),
                damage::with_ending(&aside, ending),
            )
            .ok();
        }
        reserve::release(data, 4 << 20);
        let mut new = schema::open_to_write(&path)?;
        let (old, change) = (
            Connection::open_with_flags(&aside, OpenFlags::SQLITE_OPEN_READ_ONLY)?,
            new.transaction()?,
        );
        // Or SQLite would read nothing of a file that has been cut short.
        old.execute_batch("PRAGMA writable_schema = ON").ok();
        copy_tables(&old, &change);
        anyhow::Ok(change.commit()?)
    };
    if let Err(error) = replace() {
        tracing::error!("nothing could be taken from the damaged journal: {error:#}");
    }
    TypedReason::from(alarm::JOURNAL_DAMAGED).with_details([reason::of(cause)])
}

fn copy_tables(old: &Connection, new: &Connection) {
    for table in ["yard", "yard_change", "record", "episode"] {
        copy_rows(old, new, table, 0);
    }
    let last = "SELECT id, after_input FROM snapshot ORDER BY id DESC LIMIT 1";
    if let Ok((snapshot, input)) = old.query_row(last, [], |row| <(i64, i64)>::try_from(row)) {
        copy_rows(old, new, "snapshot", snapshot);
        copy_rows(old, new, "input", input);
    }
}

fn copy_rows(old: &Connection, new: &Connection, table: &str, mut next: i64) {
    let mut skips = 0;
    while skips < MAX_SKIPS {
        let first = next;
        if copy_from(old, new, table, &mut next).is_ok() {
            return;
        }
        skips = if next > first { 0 } else { skips + 1 };
        next = next.saturating_add(1 << skips);
    }
}

fn copy_from(old: &Connection, new: &Connection, table: &str, next: &mut i64) -> Result<()> {
    let mut query = old.prepare(&format!(
        "SELECT rowid, * FROM {table} WHERE rowid >= ? ORDER BY rowid"
    ))?;
    let columns = Vec::from_iter(query.column_names().skip(1).map(String::from));
    let (count, places) = (columns.len(), vec!["?"; columns.len()].join(", "));
    let mut insert = new.prepare(&format!(
        "INSERT OR IGNORE INTO {table} ({}) VALUES ({places})",
        columns.join(", ")
    ))?;
    let mut rows = query.query([*next])?;
    while let Some(row) = rows.next()? {
        let id: i64 = row.get(0)?;
        ensure!((*next..i64::MAX).contains(&id), "the rows are out of order");
        let values = (1..=count).map(|column| row.get::<_, Value>(column));
        insert.execute(params_from_iter(values.collect::<Result<Vec<_>, _>>()?))?;
        *next = id + 1;
    }
    Ok(())
}
