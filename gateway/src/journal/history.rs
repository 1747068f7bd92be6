//! Looking things up.

use std::path::Path;

use anyhow::{Context, Result};
use rusqlite::{Connection, OptionalExtension, Row, params};
use serde::de::DeserializeOwned;
use yardwatch_core::protocol::journal::{DutyRecord, Gap, Record, YardVersion};
use yardwatch_core::register::Cycle;
use yardwatch_core::report::{
    DutyLog, EpisodeRecord, Place, Reception, Siren, TEN_MINUTES, TimeOnDuty,
};
use yardwatch_core::units::{Metres, Seconds, Timestamp};

use super::Span;
use super::rows::ten_minute_start;
use super::schema::{self, FILE_NAME};
use crate::access::Register;
use crate::command::{Command, StopCommand, StopHistories, StoredPlan, subject};

/// A reader of the journal. It never holds the writer up.
pub struct History {
    pub(super) db: Connection,
}

impl History {
    pub fn open(folder: &Path) -> Result<Self> {
        Self::at(&folder.join(FILE_NAME))
    }

    pub(super) fn at(path: &Path) -> Result<Self> {
        Ok(Self {
            db: schema::open_to_read(path)?,
        })
    }

    /// Writes a whole and consistent copy, while the gateway runs.
    pub fn copy_to(&self, path: &Path) -> Result<()> {
        self.db.execute(
            "VACUUM INTO ?",
            [path.to_str().context("its name is not UTF-8")?],
        )?;
        Ok(())
    }

    /// The latest `most` records of `subject` in `span`, the newest first.
    pub fn records<Body: DeserializeOwned>(
        &self,
        subject: &str,
        span: Span,
        most: usize,
    ) -> Result<Vec<Record<Body>>> {
        let sql = "SELECT time, author, body FROM record WHERE subject = ? AND time >= ? AND time < ? ORDER BY time DESC, id DESC LIMIT ?";
        self.list(
            sql,
            params![subject, span.from.millis(), span.to.millis(), limit(most)],
            |row| {
                Ok(Record {
                    time: time(row, 0)?,
                    author: row.get(1)?,
                    body: json(row, 2)?,
                })
            },
        )
    }

    /// The latest `most` cycles that began in `span` and have ended, the newest first.
    pub fn cycles(&self, span: Span, torpedo: Option<&str>, most: usize) -> Result<Vec<Cycle>> {
        let sql = "SELECT body FROM record WHERE subject = ?1 AND time >= ?2 AND time < ?3
            AND (?4 IS NULL OR body ->> 'torpedo' = ?4) ORDER BY time DESC, id DESC LIMIT ?5";
        let (from, to) = (span.from.millis(), span.to.millis());
        self.list(
            sql,
            params![subject::CYCLE, from, to, torpedo, limit(most)],
            |row| json(row, 0),
        )
    }

    /// Whether this gateway has itself carried out that order of the cluster's.
    pub fn has_order(&self, author: Option<&str>, id: u64) -> Result<bool> {
        let sql = "SELECT EXISTS (SELECT 1 FROM record WHERE author IS ? AND serial = ? AND command IS NOT NULL)";
        Ok(self
            .db
            .query_row(sql, (author, id.to_string()), |row| row.get(0))?)
    }

    /// Who is let in, by the log of commands.
    pub fn access(&self) -> Result<Register> {
        let mut register = Register::default();
        for command in self.commands(subject::ACCESS)? {
            if let Command::Access(command) = command {
                // One that rested on a change to the file is followed by the whole file.
                register.apply(command).ok();
            }
        }
        Ok(register)
    }

    /// The plan in force, by the log of commands.
    pub fn plan(&self) -> Result<Option<StoredPlan>> {
        Ok(match self.commands(subject::PLAN_PROGRESS)?.pop() {
            Some(Command::PlanProgress(plan)) => plan.map(|plan| *plan),
            _ => None,
        })
    }

    fn commands(&self, subject: &str) -> Result<Vec<Command>> {
        let sql =
            "SELECT command FROM record WHERE subject = ? AND command IS NOT NULL ORDER BY id";
        self.list(sql, [subject], |row| json(row, 0))
    }

    /// Each locomotive's history of stops, from the latest commands that added to one.
    pub fn stops(&self) -> Result<StopHistories> {
        const MOST_READ: usize = 50_000;
        let records = self.records::<StopCommand>(subject::STOP, Span::ALL, MOST_READ)?;
        let mut histories = StopHistories::new();
        for record in records.into_iter().rev() {
            record.body.apply(&mut histories);
        }
        Ok(histories)
    }

    /// The latest `most` alerts raised in `span`, the newest first.
    pub fn episodes(&self, span: Span, most: usize) -> Result<Vec<EpisodeRecord>> {
        let sql = "SELECT body FROM episode WHERE raised >= ? AND raised < ? ORDER BY raised DESC, subject DESC LIMIT ?";
        let duties = self.duties()?;
        self.list(
            sql,
            params![span.from.millis(), span.to.millis(), limit(most)],
            |row| {
                let mut record: EpisodeRecord = json(row, 0)?;
                record.driver = duties
                    .driver_at(&record.loco, record.raised)
                    .map(String::from);
                Ok(record)
            },
        )
    }

    /// The latest `most` warnings in `span` that count in the figures. Of those that earlier releases recorded, only the kind is known.
    pub fn sirens(&self, span: Span, most: usize) -> Result<Vec<Siren>> {
        let sql =
            "SELECT coalesce(body -> 'siren', json_object('kind', body ->> 'kind')) FROM record
            WHERE subject = 'alert' AND time >= ? AND time < ? AND body ->> 'level' = 'warning'
                AND body ->> 'kind' != 'emergency_stop' AND body ->> 'is_from_restart' IS NULL
            ORDER BY time DESC LIMIT ?";
        self.list(
            sql,
            params![span.from.millis(), span.to.millis(), limit(most)],
            |row| json(row, 0),
        )
    }

    pub(super) fn open_episodes(&self) -> Result<Vec<EpisodeRecord>> {
        self.list("SELECT body FROM episode WHERE is_open", [], |row| {
            json(row, 0)
        })
    }

    /// Summed over every ten minutes of the clock that `span` touches.
    pub fn reception(&self, span: Span) -> Result<Vec<Reception>> {
        let sql = "SELECT loco, zone, offset_m, sum(seconds), sum(poor_seconds) FROM reception
            WHERE start >= ? AND start < ? GROUP BY loco, zone, offset_m";
        self.list(
            sql,
            [ten_minute_start(span.from), span.to.millis()],
            |row| {
                let place = Place {
                    zone: row.get(1)?,
                    offset_m: Metres(row.get(2)?),
                };
                Ok(Reception {
                    loco: row.get::<_, String>(0)?.parse()?,
                    place: Some(place).filter(|place| !place.zone.is_empty()),
                    seconds: row.get(3)?,
                    poor_seconds: row.get(4)?,
                })
            },
        )
    }

    /// Every signing on and off that is still kept.
    pub fn duties(&self) -> Result<DutyLog> {
        let mut log = DutyLog::default();
        for command in self.commands(subject::DUTY)? {
            if let Command::Duty(DutyRecord { loco, duty }) = command {
                log.push(loco, duty);
            }
        }
        Ok(log)
    }

    /// Over every ten minutes of the clock that `span` touches, up to `now`.
    pub fn time_on_duty(&self, span: Span, now: Timestamp) -> Result<Vec<TimeOnDuty>> {
        let sql = "SELECT start, loco, sum(seconds) FROM reception WHERE start >= ? AND start < ? GROUP BY start, loco";
        let duties = self.duties()?;
        let shares = self.list(
            sql,
            [ten_minute_start(span.from), span.to.millis()],
            |row| {
                let (from, loco) = (time(row, 0)?, row.get::<_, String>(1)?.parse()?);
                Ok(duties.share_out(
                    &loco,
                    [from, (from + TEN_MINUTES).min(now)],
                    Seconds(row.get(2)?),
                ))
            },
        )?;
        Ok(shares.concat())
    }

    /// The times in `span` of which nothing was recorded, the earliest first: the gateway was off,
    /// or its disk had failed. Each begins with the last that is known before it.
    pub fn gaps(&self, span: Span) -> Result<Vec<Gap>> {
        let sql = "SELECT * FROM (
                SELECT max(
                    coalesce(
                        (SELECT time FROM input WHERE id = mark.after_input),
                        (SELECT last_time FROM input_block WHERE last_id = mark.after_input),
                        0),
                    (SELECT time FROM snapshot WHERE id < mark.id ORDER BY id DESC LIMIT 1)) AS began,
                    time
                FROM snapshot AS mark WHERE is_break AND time >= ?1 AND NOT EXISTS (
                    SELECT 1 FROM yard_change WHERE time = mark.time AND author IS NOT NULL))
            WHERE began < ?2 AND time - began > 1000 ORDER BY time";
        self.list(sql, [span.from.millis(), span.to.millis()], |row| {
            Ok(Gap {
                from: time(row, 0)?,
                to: time(row, 1)?,
            })
        })
    }

    /// The live one first.
    pub fn yard_versions(&self) -> Result<Vec<YardVersion>> {
        let sql = "SELECT version, name, time, author FROM yard_change JOIN yard ON version = yard ORDER BY id DESC";
        self.list(sql, [], |row| {
            Ok(YardVersion {
                version: row.get(0)?,
                name: row.get(1)?,
                since: time(row, 2)?,
                author: row.get(3)?,
            })
        })
    }

    pub fn yard_toml(&self, version: &str) -> Result<Option<String>> {
        Ok(self
            .db
            .query_row(
                "SELECT toml FROM yard WHERE version = ?",
                [version],
                |row| row.get(0),
            )
            .optional()?)
    }

    /// The earliest time that can be replayed.
    pub fn first_time(&self) -> Result<Option<Timestamp>> {
        self.time_of("SELECT min(time) FROM snapshot")
    }

    /// The latest time that the gateway is known to have lived through.
    pub fn last_time(&self) -> Result<Option<Timestamp>> {
        self.time_of(
            "SELECT max(time) FROM (
                SELECT max(time) AS time FROM snapshot
                UNION SELECT max(time) FROM record WHERE subject = 'alert'
                UNION SELECT time FROM input WHERE id = (SELECT max(id) FROM input))",
        )
    }

    fn time_of(&self, sql: &str) -> Result<Option<Timestamp>> {
        Ok(self
            .db
            .query_row(sql, [], |row| row.get::<_, Option<i64>>(0))?
            .map(Timestamp::from_millis))
    }

    pub(super) fn list<T>(
        &self,
        sql: &str,
        values: impl rusqlite::Params,
        read: impl FnMut(&Row) -> Result<T>,
    ) -> Result<Vec<T>> {
        self.db
            .prepare_cached(sql)?
            .query_and_then(values, read)?
            .collect()
    }
}

fn limit(most: usize) -> i64 {
    most.try_into().unwrap_or(i64::MAX)
}

pub(super) fn time(row: &Row, column: usize) -> Result<Timestamp> {
    Ok(Timestamp::from_millis(row.get(column)?))
}

pub(super) fn json<T: DeserializeOwned>(row: &Row, column: usize) -> Result<T> {
    serde_json::from_str(row.get_ref(column)?.as_str()?)
        .context("an entry of the journal cannot be read")
}
