//! How each kind of entry is written.

use anyhow::Result;
use rusqlite::{Connection, Params, params};
use serde_json::to_string;
use yardwatch_core::engine::Snapshot;
use yardwatch_core::report::{EpisodeRecord, Reception, TEN_MINUTES};
use yardwatch_core::units::Timestamp;

use super::entry::{Cause, Entry};
use crate::command::subject::HOLD;
use crate::command::{Command, YardCommand};
use crate::hub::Received;
use crate::{files, gzip};

pub fn insert(db: &Connection, entry: &Entry) -> Result<()> {
    match entry {
        Entry::Message(time, received) => insert_message(db, *time, received),
        Entry::Command(time, command, author, serial) => {
            insert_command(db, *time, command, author.as_deref(), *serial)
        }
        Entry::Snapshot {
            cause: Cause::Order,
            ..
        } => Ok(()),
        Entry::Snapshot {
            yard, state, cause, ..
        } => insert_snapshot(db, &yard.version, state, *cause),
        Entry::Record {
            subject,
            time,
            author,
            serial,
            body,
        } => {
            let sql = "INSERT OR IGNORE INTO record (time, subject, author, serial, body)
                VALUES (?, ?, ?, ?, ?)";
            let serial = serial.map(|serial| serial.to_string());
            run(db, sql, (time.millis(), subject, author, serial, body))
        }
        Entry::Episode(episode) => insert_episode(db, episode),
        Entry::Reception(time, rows) => rows
            .iter()
            .try_for_each(|row| add_reception(db, *time, row)),
        Entry::Confirm(_) | Entry::Receipt(..) | Entry::Damaged(_) | Entry::Close => Ok(()),
    }
}

fn insert_command(
    db: &Connection,
    time: Timestamp,
    command: &Command,
    author: Option<&str>,
    serial: Option<u64>,
) -> Result<()> {
    let (time, (subject, body)) = (time.millis(), command.describe());
    if let Command::PlanProgress(_) = command {
        run(db, "DELETE FROM record WHERE subject = ?", [subject])?;
    }
    if let Command::Hold(_) | Command::EndHold(_) = command {
        let sql = "DELETE FROM record WHERE subject = ? AND body -> 'id' = json(?)";
        run(db, sql, (HOLD, body["id"].to_string()))?;
    }
    let sql = "INSERT OR IGNORE INTO record (time, subject, author, serial, body, command) VALUES (?, ?, ?, ?, ?, ?)";
    run(
        db,
        sql,
        (
            time,
            subject,
            author,
            serial.map(|it| it.to_string()),
            body.to_string(),
            to_string(command)?,
        ),
    )?;
    // A replay needs its place among the messages.
    if let Some(event) = command.event(author.unwrap_or_default()) {
        let sql = "INSERT INTO input (time, retained, events) VALUES (?, 0, ?)";
        run(db, sql, (time, to_string(&[event])?))?;
    }
    if let Command::Yard(YardCommand { yard, version, .. }) = command {
        let toml = files::yard::to_toml(yard.file())?;
        let sql = "INSERT OR REPLACE INTO yard VALUES (?, ?, ?)";
        run(db, sql, (version, &yard.file().name, toml))?;
        let sql = "INSERT INTO yard_change (time, yard, author) VALUES (?, ?, ?)";
        run(db, sql, (time, version, author))?;
    }
    Ok(())
}

fn insert_message(db: &Connection, time: Timestamp, message: &Received) -> Result<()> {
    // A JSON payload always decodes alike, whereas NMEA depends on what came before.
    let stands_alone = message.payload.starts_with(b"{") && !message.events.is_empty();
    let events = (!stands_alone).then(|| to_string(&message.events));
    let sql = "INSERT INTO input (time, topic, payload, retained, rejection, events)
        VALUES (?, ?, ?, ?, ?, ?)";
    let values = params![
        time.millis(),
        message.topic,
        String::from_utf8_lossy(&message.payload),
        message.retained,
        message.rejection,
        events.transpose()?
    ];
    run(db, sql, values)
}

fn insert_snapshot(db: &Connection, yard: &str, state: &Snapshot, cause: Cause) -> Result<()> {
    let sql = "INSERT INTO snapshot (time, run_time, after_input, is_break, yard, state) VALUES (
        ?1,
        coalesce((SELECT run_time + iif(?2, 0, ?1 - time) FROM snapshot ORDER BY id DESC LIMIT 1), 0),
        (SELECT coalesce(max(id), 0) FROM input),
        ?3, ?4, ?5)";
    let (is_start, is_break) = (cause == Cause::Start, cause != Cause::Routine);
    let time = state.time().millis();
    run(
        db,
        sql,
        (time, is_start, is_break, yard, gzip::pack(state)?),
    )
}

fn insert_episode(db: &Connection, episode: &EpisodeRecord) -> Result<()> {
    let subject = to_string(&(&episode.loco, episode.kind, &episode.other))?;
    let (raised, is_open) = (episode.raised.millis(), episode.cleared.is_none());
    let sql = "INSERT OR REPLACE INTO episode VALUES (?, ?, ?, ?)";
    run(db, sql, (raised, subject, is_open, to_string(episode)?))
}

fn add_reception(db: &Connection, time: Timestamp, row: &Reception) -> Result<()> {
    let sql = "INSERT INTO reception VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT DO UPDATE
        SET seconds = seconds + excluded.seconds, poor_seconds = poor_seconds + excluded.poor_seconds";
    let place = row.place.as_ref();
    let (zone, offset) = place.map_or(("", 0.0), |place| (&place.zone, place.offset_m.0));
    let (start, loco) = (ten_minute_start(time), row.loco.as_str());
    run(
        db,
        sql,
        (start, loco, zone, offset, row.seconds, row.poor_seconds),
    )
}

fn run(db: &Connection, sql: &str, values: impl Params) -> Result<()> {
    db.prepare_cached(sql)?.execute(values)?;
    Ok(())
}

pub fn ten_minute_start(time: Timestamp) -> i64 {
    let step = (TEN_MINUTES.0 * 1000.0) as i64;
    time.millis().div_euclid(step).saturating_mul(step)
}
