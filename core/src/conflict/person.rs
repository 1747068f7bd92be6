//! A train and a person. Each is told in their own time: the driver to stop, the person to get clear.

use super::exposure::{Exposure, Spot};
use super::nose::{Ahead, FIRST_NOTICE};
use super::thresholds::Thresholds;
use super::{Arrival, Cause, Conflict, Figures, Kind, Presence};
use crate::locate::{ParkedCars, Work};
use crate::train::LocoId;
use crate::units::{Metres, Seconds};
use crate::yard::{Heading, Level, Position, Span, Yard, vector_to_course};

/// A person is warned at least this long before a train could reach them.
pub const TIME_TO_CLEAR: Seconds = Seconds(15.0);
/// For a lost fix, a late message and the siren's start.
const DELAYS: Seconds = Seconds(3.0);
/// Someone in a gap of up to this between a train and cars is between them.
const LONGEST_GAP: Metres = Metres(30.0);

/// What one train and one person are to be told of each other.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Meeting {
    /// For the driver.
    pub driver: Option<Conflict>,
    /// For the person.
    pub person: Option<Conflict>,
}

struct Pair<'a> {
    yard: &'a Yard,
    train: &'a Presence,
    loco: &'a LocoId,
    exposure: &'a Exposure,
    /// For the person's own train, whether it stands or creeps.
    crew: Option<bool>,
}

impl Exposure {
    /// The dangers between this person and `train`.
    pub fn meet(&self, yard: &Yard, train: &Presence, parked: &ParkedCars) -> Meeting {
        let Some(loco) = train.loco() else {
            return Meeting::default();
        };
        let pair = Pair {
            yard,
            train,
            loco,
            exposure: self,
            // Nothing says that someone who has fallen silent is still on their feet.
            crew: (self.work.loco() == Some(loco) && !self.is_silent)
                .then(|| train.is_at_coupling_speed()),
        };
        match &self.rides {
            _ if self.work == Work::Between(loco.clone()) => pair.held(),
            Some(ridden) if ridden == loco => pair.close_clearance(),
            // The rules between vehicles protect a rider from other trains.
            Some(_) => Meeting::default(),
            None if self.spots.is_empty() => Meeting::default(),
            None => pair.on_foot(parked),
        }
    }
}

impl Pair<'_> {
    fn on_foot(&self, parked: &ParkedCars) -> Meeting {
        let is_slow = self.train.noses.is_empty() || self.train.is_at_coupling_speed();
        let present = self
            .exposure
            .spots
            .iter()
            .filter(|it| it.after == Seconds::ZERO);
        let near = present.filter_map(|spot| match spot.span(self.yard, self.crew)? {
            (span, Level::Warning) => Some((spot.snap().position, span)),
            _ => None,
        });
        let mut meeting = Meeting::default();
        for (place, span) in near {
            let gap = is_slow.then(|| self.gap_to_train(place)).flatten();
            let is_between =
                gap.is_some_and(|(gap, away)| self.has_cars(parked, away, LONGEST_GAP - gap));
            if self.train.lies_on(span) && !is_slow {
                meeting.person = Some(self.conflict(Level::Warning));
            } else if is_between || self.train.lies_on(span) {
                return self.held();
            } else if gap.is_some() && self.train.noses.is_empty() {
                // If it set off, there would be less time than a person needs.
                meeting.person = Some(self.conflict(Level::Advisory));
                meeting.driver.clone_from(&meeting.person);
            }
        }
        for spot in &self.exposure.spots {
            self.approach(spot, &mut meeting);
        }
        meeting
    }

    /// Any movement at all is a warning to both.
    fn held(&self) -> Meeting {
        let level = if self.train.noses.is_empty() {
            Level::Advisory
        } else {
            Level::Warning
        };
        let conflict = Conflict {
            is_held: true,
            ..self.conflict(level)
        };
        Meeting {
            driver: Some(conflict.clone()),
            person: Some(conflict),
        }
    }

    fn approach(&self, spot: &Spot, meeting: &mut Meeting) {
        let Some((span, highest)) = spot.span(self.yard, self.crew) else {
            return;
        };
        for nose in &self.train.noses {
            for (ahead, distance) in nose.runs_to(self.yard, span) {
                let figures = nose.figures(distance);
                // Someone who is walking toward the track can see a train that is there already.
                if spot.after > Seconds::ZERO && figures.gap() == Metres::ZERO {
                    continue;
                }
                let arrives = self.time_to_run(&figures).map(|time| time.max(spot.after));
                let for_driver =
                    Thresholds::for_stopping_short(nose.last_chance).level(figures.margin());
                // They may well stop at the edge, and their own siren tells them to.
                let is_yet_to_come = spot.after > Seconds::ZERO && !self.exposure.is_on_track();
                let for_driver = for_driver.min(if is_yet_to_come {
                    Level::Advisory
                } else {
                    highest
                });
                keep_worse(
                    &mut meeting.driver,
                    self.ahead(ahead, distance, for_driver, None),
                );
                let arrival = arrives.map(|time| Arrival {
                    from_deg: comes_from(self.yard, ahead.leg.heading, spot.snap().position),
                    within_s: Some(time.0 as u8),
                });
                let for_person = level_by_time(arrives).min(highest);
                keep_worse(
                    &mut meeting.person,
                    self.ahead(ahead, distance, for_person, arrival),
                );
            }
        }
    }

    fn ahead(
        &self,
        ahead: Ahead,
        distance: Metres,
        level: Level,
        arrival: Option<Arrival>,
    ) -> Option<Conflict> {
        (level > Level::Clear).then(|| {
            let assumptions = ahead
                .assumptions()
                .noting(Cause::Silence, self.exposure.is_silent);
            assumptions.behind(Conflict {
                figures: Some(ahead.nose.figures(distance)),
                stretch: ahead.stretch(self.yard, distance),
                arrival,
                ..self.conflict(assumptions.temper(level, true))
            })
        })
    }

    /// In whole seconds at full power; `None` if that is longer than anyone needs to know.
    fn time_to_run(&self, figures: &Figures) -> Option<Seconds> {
        let (fleet, gap) = (&self.yard.file().fleet, figures.gap() - figures.error);
        let mut times = (0..FIRST_NOTICE.0 as u32).map(|second| Seconds(second.into()));
        times.find(|time| fleet.furthest_run(self.train.speed, *time + Seconds(1.0)) > gap)
    }

    fn close_clearance(&self) -> Meeting {
        let mut meeting = Meeting::default();
        let likely = self
            .train
            .noses
            .iter()
            .filter(|it| !it.assumptions.is_unlikely());
        for entry in &self.yard.file().close_clearances {
            let Ok(span) = self.yard.find_span(&entry.zone, entry.from_m, entry.to_m) else {
                continue;
            };
            for nose in likely.clone() {
                let runs = nose
                    .runs_to(self.yard, span)
                    .map(|(_, run)| nose.figures(run));
                let beside = self.train.lies_on(span).then(Figures::default);
                for figures in runs.chain(beside) {
                    let level = level_by_time(self.time_to_run(&figures));
                    let conflict = Conflict {
                        object: Some(entry.id.clone()),
                        figures: Some(figures),
                        ..Conflict::new(self.loco.clone(), Kind::CloseClearance, level)
                    };
                    keep_worse(
                        &mut meeting.person,
                        (level > Level::Clear).then_some(conflict),
                    );
                }
            }
        }
        meeting
    }

    /// The run from `place` to the train, and that place facing away from it.
    fn gap_to_train(&self, place: Position) -> Option<(Metres, Position)> {
        let body = self
            .train
            .body
            .iter()
            .filter(|it| !it.assumptions.is_unlikely());
        let mut ways = [place, self.yard.turned(place)].into_iter();
        ways.find_map(|toward| {
            let gap = run_to_any(
                self.yard,
                toward,
                LONGEST_GAP,
                body.clone().map(|it| it.part.span),
            )?;
            Some((gap, self.yard.turned(toward)))
        })
    }

    fn has_cars(&self, parked: &ParkedCars, from: Position, within: Metres) -> bool {
        let spans = parked
            .iter()
            .flat_map(|(_, car)| car.body.iter().map(|it| it.span));
        run_to_any(self.yard, from, within, spans).is_some()
    }

    fn conflict(&self, level: Level) -> Conflict {
        Conflict {
            object: Some(self.exposure.person.to_string()),
            causes: Cause::Silence.when(self.exposure.is_silent),
            ..Conflict::new(self.loco.clone(), Kind::Person, level)
        }
    }
}

fn level_by_time(arrives: Option<Seconds>) -> Level {
    match arrives {
        Some(time) if time < TIME_TO_CLEAR + DELAYS => Level::Warning,
        Some(_) => Level::Advisory,
        None => Level::Clear,
    }
}

fn run_to_any(
    yard: &Yard,
    from: Position,
    within: Metres,
    spans: impl Iterator<Item = Span>,
) -> Option<Metres> {
    let reach = yard.reach(from, within, |_| true);
    let runs = spans.flat_map(|span| {
        let over = reach
            .legs
            .iter()
            .filter(move |leg| leg.heading.zone() == span.zone);
        over.filter_map(move |leg| leg.run_to(yard, span))
    });
    runs.min().filter(|run| *run <= within)
}

/// The bearing on which someone at `place` sees a train that comes along `heading`.
pub(super) fn comes_from(yard: &Yard, heading: Heading, place: Position) -> u16 {
    let pose = yard.pose(yard.position_at_offset(heading.reversed(), yard.offset(place)));
    pose.map_or(0, |pose| vector_to_course(pose.direction) as u16)
}

pub(super) fn keep_worse(kept: &mut Option<Conflict>, other: Option<Conflict>) {
    let rank = |it: &Conflict| (it.level, !it.is_unlikely, it.margin().map(|margin| -margin));
    if other.as_ref().map(rank) > kept.as_ref().map(rank) {
        *kept = other;
    }
}
