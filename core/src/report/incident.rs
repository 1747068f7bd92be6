//! All that an inquiry asks about one alert. It needs no yard and no journal to be shown, so it
//! can be kept after both have changed.

use serde::{Deserialize, Serialize};

use super::EpisodeRecord;
use crate::alert::{Alert, AlertChange};
use crate::conflict::{Kind, Subject};
use crate::engine::{Action, Engine};
use crate::locate::Integrity;
use crate::protocol::journal::{Record, TabletRecord};
use crate::train::{Consist, LocoId, Mode};
use crate::units::{Metres, Seconds, Speed, Timestamp};
use crate::yard::{Bounds, Heading, Level, Point, RailCondition, Span, Yard, ZoneId};

/// The map reaches this far beyond the vehicles that were involved.
const SURROUNDINGS: f64 = 40.0;

/// Names an incident by an alert of one driver.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct IncidentId {
    /// When the alert was raised.
    pub raised: Timestamp,
    /// The locomotive whose driver was alerted.
    pub loco: LocoId,
}

/// The report of one incident.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Incident {
    /// Which alert it began with.
    pub id: IncidentId,
    /// The name of the yard at the time.
    pub works: String,
    /// The version of the yard at the time.
    pub yard_version: String,
    /// The start of the span that it covers.
    pub from: Timestamp,
    /// The end of that span.
    pub to: Timestamp,
    /// False while the span has yet to end.
    pub is_complete: bool,
    /// The alert at its worst, with the least gap and margin of the whole meeting.
    pub alert: EpisodeRecord,
    /// The alerted train, and then the other one if there was one.
    pub trains: Vec<IncidentTrain>,
    /// One a second, except where the journal has nothing.
    pub samples: Vec<Sample>,
    /// The place.
    pub map: IncidentMap,
    /// The state of the rail when the alert was raised.
    pub rail: RailCondition,
    /// The closures, temporary limits and emergency stops then in force, as the orders that set them.
    pub in_force: Vec<Action>,
    /// What was told, acknowledged and ordered in the span, the earliest first.
    pub events: Vec<Record<IncidentEvent>>,
}

/// One train as it was when the alert was raised.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct IncidentTrain {
    /// The id of its locomotive.
    pub loco: LocoId,
    /// `None` if nobody was signed on.
    pub driver: Option<String>,
    /// `None` if it was never reported.
    pub consist: Option<Consist>,
    /// `None` while the cars' end was unsure.
    pub mode: Option<Mode>,
    /// The zone's id, the offset and the position error; `None` if it was not placed.
    pub place: Option<(String, Metres, Metres)>,
    /// Those that were connected to the gateway.
    pub tablets: Vec<TabletRecord>,
}

/// The trains at one instant.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Sample {
    /// When.
    pub time: Timestamp,
    /// Of each of the incident's trains; `None` while it was not tracked.
    pub speeds_kmh: Vec<Option<f64>>,
    /// The clear track to the danger, while it was alerted.
    pub gap_m: Option<Metres>,
    /// The run in which the alerted train could have stopped after a warning.
    pub braking_m: Option<Metres>,
}

/// Lines whose points are metres east and north of the yard's origin.
pub type Lines = Vec<Vec<[f64; 2]>>;

/// The track around an incident, and the vehicles on it.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct IncidentMap {
    /// The south-west and north-east corners.
    pub corners: [[f64; 2]; 2],
    /// All the track that reaches between them.
    pub track: Lines,
    /// The part of it that was closed.
    pub closed: Lines,
    /// The track between the train and the danger, when the alert was raised.
    pub stretch: Lines,
    /// Each vehicle by name, when the alert was raised.
    pub when_raised: Vec<(String, Lines)>,
    /// Each train of the incident, when the gap was least.
    pub when_closest: Vec<(String, Lines)>,
}

/// One line of an incident's course of events.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum IncidentEvent {
    /// An alert began, ended or changed its level. It has an author if a tablet recorded it offline.
    Alert {
        /// The locomotive whose driver was alerted.
        loco: LocoId,
        /// What the danger was.
        kind: Kind,
        /// What it was about.
        subject: Subject,
        /// The new level.
        level: Level,
        /// The clear track to the danger.
        gap_m: Option<Metres>,
    },
    /// The record's author acknowledged an alert.
    Acknowledged {
        /// The locomotive whose driver was alerted.
        loco: LocoId,
        /// What the danger was.
        kind: Kind,
    },
    /// The record's author gave an order.
    Order(Action),
    /// A tablet connected, was lost, or told of a fault.
    Tablet(TabletRecord),
}

impl From<&AlertChange> for IncidentEvent {
    fn from(change: &AlertChange) -> Self {
        let figures = change
            .conflict
            .figures
            .filter(|_| change.level > Level::Clear);
        Self::Alert {
            loco: change.loco.clone(),
            kind: change.kind,
            subject: change.conflict.subject(),
            level: change.level,
            gap_m: figures.map(|figures| figures.gap()),
        }
    }
}

impl Incident {
    /// It covers this long before the alert.
    pub const BEFORE: Seconds = Seconds(60.0);
    /// It covers this long after the alert has ended.
    pub const AFTER: Seconds = Seconds(10.0);
    /// It covers no more than this from the raising of the alert.
    pub const LONGEST: Seconds = Seconds(300.0);

    /// Begins a report. `episodes` are the journal's around that time, the earliest first, and
    /// `engine` is as it was when the alert was raised. `None` if there was no such alert.
    pub fn begin(
        id: IncidentId,
        episodes: &[EpisodeRecord],
        engine: &Engine,
        now: Timestamp,
    ) -> Option<Self> {
        let alert = meeting(&id, episodes)?;
        let to = (alert.cleared.unwrap_or(now) + Self::AFTER).min(id.raised + Self::LONGEST);
        let (yard, conditions) = (engine.yard(), engine.conditions());
        let restrictions = &conditions.restrictions;
        let name = |zone: &ZoneId| yard[*zone].id.clone();
        let closed = restrictions
            .closed
            .iter()
            .map(|it| Action::CloseTrack { zone: name(it) });
        let limits = restrictions
            .speed_limits
            .iter()
            .map(|(zone, limit)| Action::LimitSpeed {
                zone: name(zone),
                speed_kmh: Some(limit.kmh()),
            });
        let stops = (conditions.emergency_calls.iter()).map(|it| Action::EmergencyStop {
            near: it.near.clone(),
        });
        let trains = [&id.loco]
            .into_iter()
            .chain(&alert.other)
            .map(|loco| train(engine, loco));
        let mut incident = Self {
            works: yard.file().name.clone(),
            yard_version: String::new(),
            from: id.raised - Self::BEFORE,
            to: to.min(now),
            is_complete: to <= now,
            trains: trains.collect(),
            samples: Vec::new(),
            map: IncidentMap::default(),
            rail: restrictions.rail(yard),
            in_force: closed.chain(limits).chain(stops).collect(),
            events: Vec::new(),
            alert,
            id,
        };
        incident.draw_scene(engine);
        Some(incident)
    }

    /// Takes a sample. Call it for each second of the span, with the engine as it then was.
    pub fn observe(&mut self, engine: &Engine) {
        let speed = |train: &IncidentTrain| {
            let train = engine.train(&train.loco)?;
            let is_tracked = train.integrity(engine.now()) == Integrity::Tracked;
            is_tracked.then(|| train.locator().speed()).map(Speed::kmh)
        };
        let gap = (self.shown(engine).and_then(|it| it.conflict.figures)).map(|it| it.gap());
        let least = self.samples.iter().filter_map(|sample| sample.gap_m).min();
        if gap.is_some_and(|gap| least.is_none_or(|least| gap < least)) {
            let (yard, views) = (engine.yard().drawable(), self.trains.iter());
            let views = views.filter_map(|train| engine.train_view(&train.loco));
            self.map.when_closest = views
                .map(|it| (it.loco.to_string(), lines(&yard, it.body)))
                .collect();
        }
        self.samples.push(Sample {
            time: engine.now(),
            speeds_kmh: self.trains.iter().map(speed).collect(),
            gap_m: gap,
            braking_m: engine.train_view(&self.id.loco).map(|view| view.braking),
        });
    }

    fn shown<'a>(&self, engine: &'a Engine) -> Option<&'a Alert> {
        engine.alerts().into_iter().find(|Alert { conflict, .. }| {
            let is_about_it = self
                .alert
                .subject
                .iter()
                .all(|it| *it == conflict.subject());
            is_about_it && is_one_alert(&self.alert, &conflict.loco, conflict.kind, &conflict.other)
        })
    }

    fn draw_scene(&mut self, engine: &Engine) {
        let (yard, conditions) = (engine.yard().drawable(), engine.conditions());
        let trains = engine
            .train_views()
            .map(|it| (it.loco.to_string(), lines(&yard, it.body)));
        let parked = (conditions.parked.iter())
            .map(|(name, it)| (name.clone(), lines(&yard, it.outline(&yard))));
        let mut vehicles: Vec<_> = trains.chain(parked).collect();
        let stretch = self
            .shown(engine)
            .map(|it| lines(&yard, it.conflict.stretch.clone()));
        let stretch = stretch.unwrap_or_default();
        let is_involved = |name: &String| {
            self.trains.iter().any(|it| it.loco.as_str() == name)
                || self.alert.subject() == Subject::Car(name.clone())
        };
        let involved = vehicles.iter().filter(|(name, _)| is_involved(name));
        let points: Vec<_> = involved
            .flat_map(|(_, body)| body)
            .chain(&stretch)
            .flatten()
            .collect();
        if points.is_empty() {
            return;
        }
        let around = Bounds::from_points(points.into_iter().map(|it| Point::from(*it)));
        // A square, so that the map fills its frame whichever way the track runs.
        let half = around.width().max(around.height()) / 2.0 + SURROUNDINGS;
        let area = Bounds::new(around.center(), around.center()).inflate(half, half);
        let is_seen = |line: &Vec<[f64; 2]>| {
            Bounds::from_points(line.iter().map(|it| Point::from(*it)))
                .inflate(1.0, 1.0)
                .intersects(&area)
        };
        let whole = |zones: Vec<ZoneId>| {
            let spans = zones
                .into_iter()
                .map(|it| yard.span(Heading::forward(it), Metres::ZERO, Metres::INFINITY));
            lines(&yard, spans.collect())
                .into_iter()
                .filter(is_seen)
                .collect()
        };
        vehicles.retain(|(_, body)| body.iter().any(is_seen));
        self.map = IncidentMap {
            corners: [area.min.to_array(), area.max.to_array()],
            track: whole(yard.zones().map(|(zone, _)| zone).collect()),
            closed: whole(conditions.restrictions.closed.iter().copied().collect()),
            stretch,
            when_raised: vehicles,
            when_closest: Vec::new(),
        };
    }
}

/// Whether they are one alert to a driver. That may change from one kind of collision to another.
fn is_one_alert(
    episode: &EpisodeRecord,
    loco: &LocoId,
    kind: Kind,
    other: &Option<LocoId>,
) -> bool {
    episode.kind.shares_alert_with(kind) && (&episode.loco, &episode.other) == (loco, other)
}

/// The worst of the episodes that follow each other without a break, with the least figures
/// and the end of them all.
fn meeting(id: &IncidentId, episodes: &[EpisodeRecord]) -> Option<EpisodeRecord> {
    let begun = episodes
        .iter()
        .filter(|it| (&it.loco, it.raised) == (&id.loco, id.raised));
    let first = begun.min_by_key(|it| (std::cmp::Reverse(it.level), it.kind))?;
    let (mut chain, mut ended) = (vec![first], first.cleared);
    for next in episodes.iter().filter(|it| it.raised > first.raised) {
        let is_alike = is_one_alert(first, &next.loco, next.kind, &next.other)
            && next.subject() == first.subject();
        if is_alike && ended.is_none_or(|end| next.raised <= end) {
            ended = ended.zip(next.cleared).map(|(one, other)| one.max(other));
            chain.push(next);
        }
    }
    let mut worst = (*chain.iter().min_by_key(|it| std::cmp::Reverse(it.level))?).clone();
    worst.episode.least_gap_m = chain.iter().filter_map(|it| it.least_gap_m).min();
    worst.episode.least_margin_m = chain.iter().filter_map(|it| it.least_margin_m).min();
    worst.episode.cleared = ended;
    Some(worst)
}

fn train(engine: &Engine, loco: &LocoId) -> IncidentTrain {
    let (yard, view) = (engine.yard(), engine.train_view(loco));
    IncidentTrain {
        loco: loco.clone(),
        driver: None,
        consist: engine
            .train(loco)
            .and_then(|train| train.consist().copied()),
        mode: view.as_ref().and_then(|view| view.mode),
        place: view.map(|it| {
            (
                yard[it.position.zone()].id.clone(),
                yard.offset(it.position),
                it.error,
            )
        }),
        tablets: Vec::new(),
    }
}

fn lines(yard: &Yard, spans: Vec<Span>) -> Lines {
    let tenths = |point: Point| point.to_array().map(|it| (it * 10.0).round() / 10.0);
    let outlines = spans.into_iter().map(|span| yard.outline(span));
    outlines
        .map(|line| line.into_iter().map(tenths).collect())
        .collect()
}

/// A supervisor's note, for the next shift or on an incident.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Note {
    /// From 1 to [`Self::MAX_CHARS`] characters.
    pub text: String,
    /// `None` for the next shift.
    pub incident: Option<IncidentId>,
}

impl Note {
    /// A longer note is refused.
    pub const MAX_CHARS: usize = 2000;
}

/// The answer to `GET /api/incidents/{raised}/{loco}`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct IncidentFile {
    /// The report.
    pub incident: Incident,
    /// The earliest first.
    pub notes: Vec<Record<Note>>,
    /// `None` unless it is kept past the journal's retention.
    pub held: Option<Record<Hold>>,
}

/// An incident that is kept past the journal's retention.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Hold {
    /// Which it is.
    pub id: IncidentId,
    /// Its alert, for lists.
    pub alert: EpisodeRecord,
    /// Whether the log of its span is kept too. A very large one is not.
    pub has_log: bool,
}
