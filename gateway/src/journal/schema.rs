//! The tables. Times are milliseconds since 1970 on the engine's clock, which never goes back.

use std::path::Path;
use std::time::Duration;

use anyhow::{Result, ensure};
use rusqlite::{Connection, OpenFlags};

pub const FILE_NAME: &str = "journal.sqlite";

/// Each step takes the schema from one version to the next. A released step never changes.
const STEPS: [&str; 3] = ["
    -- All that the engine was given, and every message that it was not, in order.
    CREATE TABLE input (
        id INTEGER PRIMARY KEY,
        time INTEGER NOT NULL,
        topic TEXT,             -- null for an action or an acknowledgement
        payload TEXT,
        retained INTEGER NOT NULL,
        rejection TEXT,
        events TEXT             -- JSON; null where the payload alone gives them
    );
    CREATE TABLE snapshot (
        id INTEGER PRIMARY KEY,
        time INTEGER NOT NULL,
        run_time INTEGER NOT NULL,  -- how long the gateway had run by then, over all its starts
        after_input INTEGER NOT NULL,
        is_break INTEGER NOT NULL,  -- it may not follow from the inputs before it
        yard TEXT NOT NULL,
        state BLOB NOT NULL         -- JSON, in gzip
    );
    CREATE INDEX snapshot_by_time ON snapshot (time, is_break);
    CREATE INDEX snapshot_by_run_time ON snapshot (run_time);
    CREATE TABLE yard (version TEXT PRIMARY KEY, name TEXT NOT NULL, toml TEXT NOT NULL);
    CREATE TABLE yard_change (
        id INTEGER PRIMARY KEY,
        time INTEGER NOT NULL,
        yard TEXT NOT NULL,
        author TEXT             -- null for the file that the gateway was started with
    );
    CREATE TABLE record (
        id INTEGER PRIMARY KEY,
        time INTEGER NOT NULL,
        subject TEXT NOT NULL,
        author TEXT,
        serial TEXT,            -- the author's own, for what may be sent twice
        body TEXT NOT NULL
    );
    CREATE INDEX record_by_subject ON record (subject, time);
    CREATE INDEX record_by_time ON record (time);
    CREATE UNIQUE INDEX record_once ON record (author, serial) WHERE serial IS NOT NULL;
    -- One alert, from its raising to its end.
    CREATE TABLE episode (
        raised INTEGER NOT NULL,
        subject TEXT NOT NULL,
        is_open INTEGER NOT NULL,
        body TEXT NOT NULL,
        PRIMARY KEY (raised, subject)
    );
    CREATE INDEX episode_open ON episode (raised) WHERE is_open;
    -- Seconds spent by each locomotive at each place, in each ten minutes.
    CREATE TABLE reception (
        start INTEGER NOT NULL,
        loco TEXT NOT NULL,
        zone TEXT NOT NULL,     -- empty off the track
        offset_m REAL NOT NULL,
        seconds INTEGER NOT NULL,
        poor_seconds INTEGER NOT NULL,
        PRIMARY KEY (start, loco, zone, offset_m)
    ) WITHOUT ROWID;
", "
    -- The whole command as JSON, where the record is of one. These rows, in order, are the log of commands.
    ALTER TABLE record ADD COLUMN command TEXT;
", "
    -- Rows of `input` that have been moved here to be compressed. They all come before those that have not.
    CREATE TABLE input_block (
        last_id INTEGER PRIMARY KEY,
        last_time INTEGER NOT NULL,
        inputs BLOB NOT NULL    -- JSON, in gzip
    );
"];

pub const VERSION: u32 = STEPS.len() as u32;

const LOCK_PATIENCE: Duration = Duration::from_secs(5);

#[derive(Debug, thiserror::Error)]
#[error(
    "a later release wrote it: its schema is version {0}, and this release knows up to {VERSION}"
)]
pub struct LaterRelease(u32);

pub fn open_to_write(path: &Path) -> Result<Connection> {
    let mut connection = Connection::open(path)?;
    connection.busy_timeout(LOCK_PATIENCE)?;
    known_version(&connection)?;
    // With these, a commit survives a power cut, and readers never hold the writer up.
    connection.pragma_update(None, "journal_mode", "WAL")?;
    connection.pragma_update(None, "synchronous", "FULL")?;
    connection.pragma_update(None, "journal_size_limit", 8 << 20)?;
    let change = connection.transaction()?;
    upgrade(&change)?;
    change.commit()?;
    Ok(connection)
}

/// For a disk that takes no write. It keeps its index of the WAL in memory, and never commits its upgrade.
pub fn open_without_writing(path: &Path) -> Result<Connection> {
    let connection = Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
    connection.execute_batch("PRAGMA locking_mode = EXCLUSIVE; BEGIN")?;
    upgrade(&connection)?;
    Ok(connection)
}

pub fn open_empty() -> Result<Connection> {
    let connection = Connection::open_in_memory()?;
    upgrade(&connection)?;
    Ok(connection)
}

fn upgrade(connection: &Connection) -> Result<()> {
    for (step, version) in STEPS
        .iter()
        .zip(1..)
        .skip(known_version(connection)? as usize)
    {
        connection.execute_batch(step)?;
        connection.pragma_update(None, "user_version", version)?;
    }
    Ok(())
}

pub fn open_to_read(path: &Path) -> Result<Connection> {
    let connection = Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
    connection.busy_timeout(LOCK_PATIENCE)?;
    known_version(&connection)?;
    Ok(connection)
}

fn known_version(connection: &Connection) -> Result<u32> {
    let found = connection.pragma_query_value(None, "user_version", |row| row.get(0))?;
    ensure!(found <= VERSION, LaterRelease(found));
    Ok(found)
}
