//! Putting an incident's report together from the journal, and finding those that are held.

use std::collections::BTreeMap;
use std::fmt::Write;

use anyhow::{Result, ensure};
use rusqlite::params;
use serde::de::DeserializeOwned;

use yardwatch_core::alert::AlertChange;
use yardwatch_core::engine::{Action, Engine};
use yardwatch_core::protocol::journal::{Record, TabletRecord};
use yardwatch_core::protocol::{Acknowledgement, OfflineEntry};
use yardwatch_core::report::incident::{
    Hold, Incident, IncidentEvent, IncidentFile, IncidentId, Note,
};
use yardwatch_core::train::LocoId;
use yardwatch_core::units::{Seconds, Timestamp};

use super::history::{json, time};
use super::{History, Span};
use crate::command::subject::{ACKNOWLEDGEMENT, ACTION, HOLD, NOTE};
use crate::command::{Command, HeldIncident};

/// Of each subject, in the few minutes of one incident.
const MAX_RECORDS: usize = 20_000;
/// A larger log is not held with its incident.
const MAX_LOG_BYTES: usize = 8 << 20;
const INSTANT: Seconds = Seconds(0.001);

impl History {
    /// As it was held, or else from the journal as it is at `now`. `None` if there is no such alert.
    pub fn incident_file(&self, id: &IncidentId, now: Timestamp) -> Result<Option<IncidentFile>> {
        let (held, incident) = match self.held(id)? {
            Some((record, held)) => (Some(record), Some(held.incident)),
            None => (None, self.incident(id, now)?),
        };
        let mut notes = self.records::<Note>(NOTE, Span::ALL, usize::MAX)?;
        notes.retain(|note| note.body.incident.as_ref() == Some(id));
        notes.reverse();
        Ok(incident.map(|incident| IncidentFile {
            incident,
            notes,
            held,
        }))
    }

    pub fn held(&self, id: &IncidentId) -> Result<Option<(Record<Hold>, HeldIncident)>> {
        let sql = "SELECT time, author, body, command FROM record WHERE subject = ? AND body -> 'id' = json(?)";
        let found = self.list(
            sql,
            params![HOLD, serde_json::to_value(id)?.to_string()],
            |row| {
                let record = Record {
                    time: time(row, 0)?,
                    author: row.get(1)?,
                    body: json(row, 2)?,
                };
                Ok(match json(row, 3)? {
                    Command::Hold(held) => Some((record, *held)),
                    _ => None,
                })
            },
        )?;
        Ok(found.into_iter().flatten().next())
    }

    /// `None` if it is too large to hold, or has a change of yard in it.
    pub fn log_to_hold(&self, Incident { from, to, .. }: &Incident) -> Result<Option<String>> {
        let (span, mut log) = (
            Span {
                from: *from,
                to: *to,
            },
            String::new(),
        );
        if self.yard_change(span)?.is_some() {
            return Ok(None);
        }
        let written = self.export(span, |line| {
            writeln!(log, "{line}")?;
            ensure!(log.len() <= MAX_LOG_BYTES, "the log is too large");
            Ok(())
        });
        if log.len() > MAX_LOG_BYTES {
            return Ok(None);
        }
        written.map(|()| Some(log))
    }

    pub fn incident(&self, id: &IncidentId, now: Timestamp) -> Result<Option<Incident>> {
        let Some(first) = self
            .first_time()?
            .filter(|first| *first <= id.raised && id.raised <= now)
        else {
            return Ok(None);
        };
        let span = Span {
            from: id.raised,
            to: id.raised + Incident::LONGEST,
        };
        let mut episodes = self.episodes(span, MAX_RECORDS)?;
        episodes.reverse();
        let moment = self.moment(id.raised)?;
        let Some(mut incident) = Incident::begin(id.clone(), &episodes, &moment.engine, now) else {
            return Ok(None);
        };
        (incident.yard_version, incident.from) = (moment.yard_version, incident.from.max(first));
        let (duties, tablets) = (self.duties()?, self.tablets_at(id.raised)?);
        for train in &mut incident.trains {
            train.driver = duties.driver_at(&train.loco, id.raised).map(String::from);
            train.tablets = tablets
                .iter()
                .filter(|it| it.loco == train.loco)
                .cloned()
                .collect();
        }
        self.sample(&mut incident, Engine::new(moment.engine.yard().clone()))?;
        incident.events = self.course_of_events(&incident)?;
        Ok(Some(incident))
    }

    /// The samples fall on whole seconds from the raising of the alert.
    fn sample(&self, incident: &mut Incident, mut engine: Engine) -> Result<()> {
        let Incident {
            from,
            to,
            id: IncidentId { raised, .. },
            ..
        } = *incident;
        let gaps = self.gaps(Span { from, to })?;
        let mut next = raised - Seconds((raised - from).0.floor());
        while next < to {
            let excerpt = self.excerpt(next, to)?;
            let is_on_yard = excerpt.yard_version == incident.yard_version
                && engine.restore(excerpt.snapshot).is_ok();
            let mut events = excerpt.events.into_iter().peekable();
            loop {
                if is_on_yard && !gaps.iter().any(|gap| gap.from < next && next < gap.to) {
                    while let Some((at, event)) = events.next_if(|(at, _)| *at <= next) {
                        engine.handle(event, at).ok();
                    }
                    engine.tick(next);
                    while engine.poll_output().is_some() {}
                    incident.observe(&engine);
                }
                next = next + Seconds(1.0);
                if next >= excerpt.to {
                    break;
                }
            }
        }
        Ok(())
    }

    /// Those that had connected since the gateway last started, and had not been lost.
    fn tablets_at(&self, at: Timestamp) -> Result<Vec<TabletRecord>> {
        let gaps = self.gaps(Span {
            to: at,
            ..Span::ALL
        })?;
        let from = gaps.last().map_or(Span::ALL.from, |gap| gap.to);
        let mut latest = BTreeMap::new();
        for Record { body, .. } in self.records::<TabletRecord>(
            "tablet",
            Span {
                from,
                to: at + INSTANT,
            },
            MAX_RECORDS,
        )? {
            latest.entry(body.tablet.clone()).or_insert(body);
        }
        Ok(latest.into_values().filter(|it| it.connected).collect())
    }

    fn course_of_events(&self, incident: &Incident) -> Result<Vec<Record<IncidentEvent>>> {
        let span = Span {
            from: incident.from,
            to: incident.to,
        };
        let acknowledged =
            |Acknowledgement { loco, kind, .. }| IncidentEvent::Acknowledged { loco, kind };
        let mut events = self.events("alert", span, |it: AlertChange| (&it).into())?;
        events.extend(self.events(ACKNOWLEDGEMENT, span, acknowledged)?);
        events.extend(self.events("offline", span, |entry| match entry {
            OfflineEntry::Alert(change) => (&change).into(),
            OfflineEntry::Acknowledged { alert, .. } => acknowledged(alert),
        })?);
        events.extend(self.events::<Action>(ACTION, span, IncidentEvent::Order)?);
        events.extend(self.events("tablet", span, IncidentEvent::Tablet)?);
        let is_involved = |loco: &LocoId| incident.trains.iter().any(|train| train.loco == *loco);
        events.retain(|event| match &event.body {
            IncidentEvent::Alert { loco, .. }
            | IncidentEvent::Acknowledged { loco, .. }
            | IncidentEvent::Tablet(TabletRecord { loco, .. }) => is_involved(loco),
            _ => true,
        });
        events.sort_by_key(|event| event.time);
        Ok(events)
    }

    /// The earliest first.
    fn events<Body: DeserializeOwned>(
        &self,
        subject: &str,
        span: Span,
        convert: impl Fn(Body) -> IncidentEvent,
    ) -> Result<Vec<Record<IncidentEvent>>> {
        let records = self.records(subject, span, MAX_RECORDS)?.into_iter().rev();
        Ok(records
            .map(|Record { time, author, body }| Record {
                time,
                author,
                body: convert(body),
            })
            .collect())
    }
}
