//! Opening the journal at a start, whatever state it is in.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use tokio::sync::Semaphore;
use yardwatch_core::engine::Engine;
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::alarm;
use yardwatch_core::report::DutyLog;
use yardwatch_core::units::{Seconds, Timestamp};
use yardwatch_core::yard::Yard;

use super::entry::Entry;
use super::last_good::LastGood;
use super::queue::Queue;
use super::retention::Retention;
use super::schema::{self, FILE_NAME, LaterRelease};
use super::writer::Writer;
use super::{History, Journal, MAX_READERS, Recorder, repair, resume};
use crate::access::Register;
use crate::command::{StopHistories, StoredPlan};
use crate::config::Config;
use crate::disk::reserve;
use crate::{background, reason};

const DAY: Seconds = Seconds(86_400.0);
/// Drivers are waiting, so a journal that takes longer to check is checked while the gateway runs.
const CHECK_AT_START: Duration = Duration::from_secs(1);

/// What a start takes up from the runs before it.
pub struct Resumed {
    pub journal: Journal,
    pub recorder: Recorder,
    pub engine: Engine,
    /// What the access commands add up to.
    pub access: Register,
    pub plan: Option<StoredPlan>,
    /// The versions of the yard that were live last, the latest first.
    pub yards: Vec<(String, String)>,
    pub stops: StopHistories,
    pub duties: DutyLog,
}

/// Whether a gateway has run from this folder before.
pub fn has_run(data: &Path) -> bool {
    data.join(FILE_NAME).exists() || LastGood::new(data).exists()
}

/// An error unless this release can read the whole of that journal.
pub fn check_file(path: &Path) -> Result<()> {
    let history = History::at(path)?;
    repair::check(&history.db, Duration::MAX)?;
    history
        .last_time()?
        .context("the journal is empty")
        .map(drop)
}

impl Journal {
    /// Opens or creates the journal in the data folder, and gives the engine as the last run left it.
    ///
    /// `yard` is the file that the gateway was started with, if any. It replaces a yard that was made live
    /// in the control room only if it has changed since the last start.
    pub fn open(
        config: &Config,
        yard: Option<Result<Arc<Yard>>>,
        now: Timestamp,
    ) -> Result<Resumed> {
        let (data, queue) = (&config.data, Queue::default());
        let path = data.join(FILE_NAME);
        let (history, damage, is_checked) = open_to_resume(data)
            .with_context(|| format!("cannot open the journal {}", path.display()))?;
        let last_run = resume::last_run(data, &history, damage);
        let longest_stop = DAY * config.longest_stop_days.into();
        let (engine, alarm) =
            resume::engine((&history, last_run), &queue, yard, now, longest_stop)?;
        let versions = or_none(history.yard_versions()).into_iter().take(2);
        let yards = versions
            .filter_map(|it| Some((it.version.clone(), or_none(history.yard_toml(&it.version))?)))
            .collect();
        let (access, plan, open_episodes) = (
            or_none(history.access()),
            or_none(history.plan()),
            or_none(history.open_episodes()),
        );
        let (stops, duties) = (or_none(history.stops()), or_none(history.duties()));
        // It may hold the file's only lock.
        drop(history);

        let half_of_disk = reserve::capacity(data).map_or(u64::MAX, |it| it / 2);
        let keep = Retention {
            age: DAY * config.keep_days.into(),
            bytes: half_of_disk.min((config.keep_gb * 1e9) as u64),
        };
        let writer = Writer::spawn(data.clone(), queue.clone(), keep)?;
        let recorder = Recorder::new(queue.clone(), &engine, open_episodes, writer, alarm);
        let journal = Self {
            path: path.into(),
            queue,
            readers: Semaphore::new(MAX_READERS).into(),
        };
        if !is_checked {
            std::thread::Builder::new()
                .name("journal-check".into())
                .spawn({
                    let journal = journal.clone();
                    move || journal.check()
                })?;
        }
        Ok(Resumed {
            journal,
            recorder,
            engine,
            access,
            plan,
            yards,
            stops,
            duties,
        })
    }

    fn check(&self) {
        background::lower_priority_of_thread();
        let checked = History::at(&self.path).and_then(|it| repair::check(&it.db, Duration::MAX));
        if let Some(error) = checked.err().filter(repair::is_damage) {
            self.queue.push(Entry::Damaged(error));
        }
    }
}

/// With what was wrong with it, and whether all of it has been checked.
fn open_to_resume(data: &Path) -> Result<(History, Option<TypedReason>, bool)> {
    let path = data.join(FILE_NAME);
    let open = || {
        reserve::release(data, 0);
        let db = schema::open_to_write(&path).or_else(|_| schema::open_without_writing(&path))?;
        anyhow::Ok((repair::check(&db, CHECK_AT_START)?, History { db }))
    };
    let (existed, is_emptied) = (path.exists(), path.metadata().is_ok_and(|it| it.len() == 0));
    let damage = match if is_emptied {
        Err(anyhow!("the file is empty"))
    } else {
        open()
    } {
        Ok((is_checked, history)) => return Ok((history, None, is_checked)),
        Err(error) if error.is::<LaterRelease>() => return Err(error),
        Err(error) if is_emptied || repair::is_damage(&error) => {
            Some(repair::replace(data, &error))
        }
        Err(error) => existed.then(|| reason::because(alarm::STATE_UNREADABLE, &error)),
    };
    let history = open()
        .map(|it| it.1)
        .or_else(|_| schema::open_empty().map(|db| History { db }))?;
    Ok((history, damage, true))
}

/// Warnings do not depend on these.
fn or_none<T: Default>(read: Result<T>) -> T {
    read.inspect_err(|error| tracing::error!("a part of the journal is left out: {error:#}"))
        .unwrap_or_default()
}
