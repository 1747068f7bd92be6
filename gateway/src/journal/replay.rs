//! The engine as it was at any time, and what it was given next.

use std::sync::Arc;

use anyhow::{Context, Result};
use yardwatch_core::engine::{Engine, Event, Snapshot};
use yardwatch_core::protocol::journal::Excerpt;
use yardwatch_core::survey::Drives;
use yardwatch_core::units::{Seconds, Timestamp};
use yardwatch_core::yard::Yard;

use super::history::time;
use super::inputs::{self, StoredInput};
use super::{History, Span};
use crate::messages::log::Line;
use crate::messages::{Decoder, Message};
use crate::{files, gzip};

const EXCERPT: Seconds = Seconds(60.0);
/// It tells `yardwatch replay` how long to let time run, and is otherwise ignored.
const END_TOPIC: &str = "yardwatch/log/end";

/// The engine at some time, and its place among the inputs.
pub(super) struct Moment {
    pub engine: Engine,
    pub yard_version: String,
    snapshot_id: i64,
    last_input: i64,
}

/// A snapshot's row, without its state.
pub(super) struct Mark {
    id: i64,
    pub time: Timestamp,
    after_input: i64,
    pub yard_version: String,
}

struct Input {
    id: i64,
    time: Timestamp,
    content: Content,
}

enum Content {
    /// A message that decodes alike whatever came before it.
    Message(Message),
    Events(Vec<Event>),
}

impl History {
    /// The next minute from `at`, or less if the journal breaks or `now` comes first.
    pub fn excerpt(&self, at: Timestamp, now: Timestamp) -> Result<Excerpt> {
        let moment = self.moment(at.min(now))?;
        let from = moment.engine.now();
        let to = (from + EXCERPT).min(now).max(from);
        let to = self
            .breaks(&moment, to)?
            .first()
            .map_or(to, |next| next.time);
        let mut events = Vec::new();
        self.each_input(moment.last_input, to, |input| {
            let time = input.time;
            events.extend(input.into_events().into_iter().map(|event| (time, event)));
            Ok(())
        })?;
        Ok(Excerpt {
            yard_version: moment.yard_version,
            from,
            to,
            snapshot: moment.engine.snapshot(),
            events,
        })
    }

    /// The first time in `span` that the yard changed. A log is replayed on one yard.
    pub fn yard_change(&self, span: Span) -> Result<Option<Timestamp>> {
        let first = self.mark_before(span.from)?;
        let breaks = self.marks(
            "is_break AND id > ?1 AND time <= ?2 ORDER BY id",
            [first.id, span.to.millis()],
        )?;
        Ok(breaks
            .into_iter()
            .find(|mark| mark.yard_version != first.yard_version)
            .map(|mark| mark.time))
    }

    /// Gives `write` a log from which `yardwatch replay` prints the changes after `span.from`.
    pub fn export(&self, span: Span, mut write: impl FnMut(Line) -> Result<()>) -> Result<()> {
        let moment = self.moment(span.from)?;
        write(Line::of_snapshot(
            moment.engine.now(),
            &moment.engine.snapshot(),
        )?)?;
        let mut breaks = self.breaks(&moment, span.to)?.into_iter().peekable();
        let break_line =
            |mark: Mark| anyhow::Ok(Line::of_snapshot(mark.time, &self.state(&mark)?)?);
        self.each_input(moment.last_input, span.to, |Input { id, time, content }| {
            while let Some(mark) = breaks.next_if(|mark| mark.after_input < id) {
                write(break_line(mark)?)?;
            }
            match content {
                Content::Message(message) => write(Line { time, message }),
                Content::Events(events) => events
                    .iter()
                    .try_for_each(|event| write(Line::of_event(time, event)?)),
            }
        })?;
        breaks.try_for_each(|mark| write(break_line(mark)?))?;
        let message = Message {
            topic: END_TOPIC.into(),
            payload: String::new(),
            retained: false,
        };
        write(Line {
            time: span.to.max(moment.engine.now()),
            message,
        })
    }

    /// Adds the fixes of the locomotives in `span`.
    pub fn add_drives(&self, span: Span, drives: &mut Drives) -> Result<()> {
        self.each_input(self.mark_before(span.from)?.after_input, span.to, |input| {
            if input.time >= span.from && !drives.is_full() {
                let events = input.into_events();
                events
                    .iter()
                    .for_each(|event| files::drives::add_event(drives, event));
            }
            Ok(())
        })
    }

    /// A time before the journal's first counts as the first.
    pub(super) fn moment(&self, at: Timestamp) -> Result<Moment> {
        let mark = self.mark_before(at)?;
        let mut engine = Engine::new(self.yard(&mark.yard_version)?);
        engine.restore(self.state(&mark)?)?;
        let mut last_input = mark.after_input;
        self.each_input(mark.after_input, at, |input| {
            last_input = input.id;
            let time = input.time;
            // What was refused on the day is refused again.
            input
                .into_events()
                .into_iter()
                .for_each(|event| _ = engine.handle(event, time));
            Ok(())
        })?;
        engine.tick(at);
        while engine.poll_output().is_some() {}
        Ok(Moment {
            engine,
            yard_version: mark.yard_version,
            snapshot_id: mark.id,
            last_input,
        })
    }

    pub fn yard(&self, version: &str) -> Result<Arc<Yard>> {
        let toml = self
            .yard_toml(version)?
            .with_context(|| format!("the journal has no yard {version}"))?;
        Ok(Arc::new(files::yard::parse(&toml)?))
    }

    pub(super) fn mark_before(&self, at: Timestamp) -> Result<Mark> {
        let rule =
            "time <= max(?1, (SELECT min(time) FROM snapshot)) ORDER BY time DESC, id DESC LIMIT 1";
        self.marks(rule, [at.millis()])?
            .pop()
            .context("the journal is empty")
    }

    fn breaks(&self, after: &Moment, until: Timestamp) -> Result<Vec<Mark>> {
        let rule = "is_break AND time BETWEEN ?1 AND ?2 AND id > ?3 ORDER BY time, id";
        self.marks(
            rule,
            [
                after.engine.now().millis(),
                until.millis(),
                after.snapshot_id,
            ],
        )
    }

    fn marks(&self, rule: &str, values: impl rusqlite::Params) -> Result<Vec<Mark>> {
        self.list(
            &format!("SELECT id, time, after_input, yard FROM snapshot WHERE {rule}"),
            values,
            |row| {
                Ok(Mark {
                    id: row.get(0)?,
                    time: time(row, 1)?,
                    after_input: row.get(2)?,
                    yard_version: row.get(3)?,
                })
            },
        )
    }

    fn state(&self, mark: &Mark) -> Result<Snapshot> {
        let packed: Vec<u8> = self.db.query_row(
            "SELECT state FROM snapshot WHERE id = ?",
            [mark.id],
            |row| row.get(0),
        )?;
        gzip::unpack(&packed)
            .with_context(|| format!("the snapshot of {} cannot be read", mark.time))
    }

    fn each_input(
        &self,
        mut after: i64,
        until: Timestamp,
        mut take: impl FnMut(Input) -> Result<()>,
    ) -> Result<()> {
        loop {
            let page = inputs::page(&self.db, after)?;
            let Some(last) = page.last() else {
                return Ok(());
            };
            after = last.id;
            for stored in page {
                let input = Input::read(stored)?;
                if input.time > until {
                    return Ok(());
                }
                take(input)?;
            }
        }
    }
}

impl Input {
    fn read(stored: StoredInput) -> Result<Self> {
        let content = match stored.events {
            Some(events) => Content::Events(serde_json::from_str(&events)?),
            None => Content::Message(Message {
                topic: stored.topic.unwrap_or_default(),
                payload: stored.payload.unwrap_or_default(),
                retained: stored.retained,
            }),
        };
        Ok(Self {
            id: stored.id,
            time: Timestamp::from_millis(stored.time),
            content,
        })
    }

    fn into_events(self) -> Vec<Event> {
        match self.content {
            Content::Events(events) => events,
            Content::Message(Message {
                topic,
                payload,
                retained,
            }) => Decoder::default()
                .decode(&topic, payload.as_bytes(), retained, self.time)
                .unwrap_or_default(),
        }
    }
}
