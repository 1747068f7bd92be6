//! A vehicle that nobody is driving, and everyone that it can reach.

use super::exposure::Exposure;
use super::person::comes_from;
use super::{Arrival, Conflict, Figures, Kind, Presence, TrackState};
use crate::train::LocoId;
use crate::units::{Metres, Seconds, Speed};
use crate::yard::{Heading, Level, Position, Reach, Span, Yard};

/// It is a warning within this distance, and its run in the time below.
const NEAR: Metres = Metres(300.0);
const SOON: Seconds = Seconds(60.0);
/// Further along its way it is an advisory, up to this.
const FURTHEST: Metres = Metres(1500.0);

/// A vehicle that is moving by itself, and the track that it can take.
#[derive(Debug, Clone)]
pub struct Runaway {
    /// [`LocoId::none`] for cars that have no locomotive.
    loco: LocoId,
    name: Option<String>,
    ways: Vec<Reach>,
    /// How far along each way its leading end was when it was last seen.
    lead: Metres,
    /// How far along each way it is a warning.
    near: Metres,
}

impl Runaway {
    /// A train whose antenna is at `starts`, each facing a way that it may be going.
    pub fn of_train(
        track: &TrackState,
        loco: &LocoId,
        starts: &[Position],
        lead: Metres,
        speed: Speed,
    ) -> Self {
        let TrackState { yard, switches, .. } = *track;
        let way = |start: &Position| {
            yard.reach(*start, FURTHEST, |it| switches.allow(yard, it.from, it.to))
        };
        Self {
            loco: loco.clone(),
            name: None,
            ways: starts.iter().map(way).collect(),
            lead,
            near: lead + NEAR + speed * SOON,
        }
    }

    /// A car that was at one of `starts` so long ago. `name` is its own, or that of the detector that saw it.
    pub fn of_car(
        track: &TrackState,
        name: &str,
        starts: &[Position],
        speed: Speed,
        age: Seconds,
    ) -> Self {
        let lead = track.yard.file().fleet.car_length_m / 2.0;
        let seen = Self::of_train(track, &LocoId::none(), starts, lead, speed);
        Self {
            name: Some(name.into()),
            near: seen.near + speed * age,
            ..seen
        }
    }

    /// The track on which it is a warning.
    pub fn path<'a>(&'a self, yard: &'a Yard) -> impl Iterator<Item = Span> {
        let spans = self.ways.iter().flat_map(|way| way.spans(yard, self.near));
        spans.map(|(_, span)| span)
    }

    /// For the driver of `train`, who is told at the level `least` even if it cannot reach them.
    pub fn warn_driver(&self, yard: &Yard, train: &Presence, least: Level) -> Option<Conflict> {
        let loco = train.loco()?;
        if *loco == self.loco {
            return Some(Conflict::new(loco.clone(), Kind::Runaway, Level::Warning));
        }
        let body = train.body.iter().filter(|it| !it.assumptions.is_unlikely());
        let noses = train
            .noses
            .iter()
            .filter(|it| !it.assumptions.is_unlikely());
        let ahead = noses.flat_map(|nose| {
            nose.reach
                .spans(yard, nose.last_chance - nose.figures(Metres::ZERO).margin())
        });
        let spans = body
            .map(|it| it.part.span)
            .chain(ahead.map(|(_, span)| span));
        let first = spans.filter_map(|span| self.run_to(yard, span)).min();
        let level = first.map_or(least, |(run, _)| self.level(run).max(least));
        let is_chased = |heading| {
            train.noses.first().is_some_and(|nose| {
                let mut ours = nose
                    .reach
                    .legs
                    .iter()
                    .map(|leg| leg.heading)
                    .chain(train.body.iter().map(|it| it.part.outward.reversed()));
                ours.any(|it| it == heading)
            })
        };
        (level > Level::Clear).then(|| Conflict {
            other: self.loco.real().cloned(),
            object: self.name.clone(),
            figures: first.map(|(run, _)| self.figures(run)),
            is_from_behind: first
                .is_some_and(|(run, heading)| run > self.lead && is_chased(heading)),
            ..Conflict::new(loco.clone(), Kind::Runaway, level)
        })
    }

    /// For a person on or beside its way, or riding on it.
    pub fn warn_person(&self, yard: &Yard, exposure: &Exposure) -> Option<Conflict> {
        let conflict = |level| Conflict {
            object: self.name.clone(),
            ..Conflict::new(self.loco.clone(), Kind::Runaway, level)
        };
        if exposure.work.loco().or(exposure.rides.as_ref()) == Some(&self.loco) {
            return Some(conflict(Level::Warning));
        }
        let runs = exposure.on_track().filter_map(|snap| {
            let along = snap.position.along();
            let (run, heading) =
                self.run_to(yard, yard.span(snap.position.heading(), along, along))?;
            Some((run, comes_from(yard, heading, snap.position)))
        });
        let (run, from_deg) = runs.min()?;
        Some(Conflict {
            figures: Some(self.figures(run)),
            arrival: Some(Arrival {
                from_deg,
                within_s: None,
            }),
            ..conflict(self.level(run))
        })
    }

    fn run_to(&self, yard: &Yard, span: Span) -> Option<(Metres, Heading)> {
        let legs = self.ways.iter().flat_map(|way| &way.legs);
        let over = legs.filter(|leg| leg.heading.zone() == span.zone);
        let runs = over.filter_map(|leg| Some((leg.run_to(yard, span)?, leg.heading)));
        runs.min().filter(|(run, _)| *run <= FURTHEST)
    }

    fn level(&self, run: Metres) -> Level {
        if run <= self.near {
            Level::Warning
        } else {
            Level::Advisory
        }
    }

    fn figures(&self, distance: Metres) -> Figures {
        Figures {
            distance,
            pushed: self.lead,
            ..Figures::default()
        }
    }
}
