//! The track around the train as SVG paths, turned so that the train points up, or around a person
//! with north up.

use std::collections::BTreeSet;

use leptos::prelude::*;
use yardwatch_core::conflict::Conflict;
use yardwatch_core::engine::{Engine, Outlook, TrainView};
use yardwatch_core::locate::Integrity;
use yardwatch_core::terminal::TrackQuestion;
use yardwatch_core::units::{Metres, Seconds, Timestamp};
use yardwatch_core::yard::{Pose, Position, Span, Vector, Yard, ZoneId};

use super::cab::{Cab, with_engine};
use super::lens::Lens;
use super::words;
use crate::shell::Translate;
use yardwatch_core::train::{LocoId, PersonId};

/// The drawing is in tenths of a metre at the closest zoom, with the antenna at the origin.
pub const VIEW_BOX: &str = "-600 -1500 1200 2000";
pub const THUMBNAIL_BOX: &str = "-160 -120 320 240";
pub const SCALE_BAR: i32 = 250;
pub const UNITS_TO_MIDDLE: f64 = 500.0;
/// It shows 120 m to each side, so that a train is in view when it becomes a danger.
const PERSON_ZOOM: f64 = 5.0;
const UNITS_AHEAD: f64 = 1500.0;
/// Far enough to fill the corners of a wide frame.
const UNITS_AROUND: f64 = 2600.0;
const CLEAR_TRACK_SHOWN: Metres = Metres(90.0);
/// The ground glides on for this long after a fix, so that it does not jump with the next.
const LONGEST_GLIDE: Seconds = Seconds(1.5);

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Picture {
    pub roads: String,
    pub track: String,
    pub route: String,
    pub closed: String,
    pub stretch: String,
    pub doubt: String,
    pub others: String,
    pub switch: String,
    /// Across the track, where the train would stop.
    pub stop: String,
    /// The whole of the own train, which shows beside its locomotive.
    pub cars: String,
    pub own: String,
    /// At the front of the train, once it has been seen to move.
    pub arrow: String,
    pub people: String,
    /// Whoever carries the terminal, and the ground on which they may be.
    pub me: String,
    pub error: String,
    pub labels: Vec<(String, [i32; 2])>,
    /// What the scale bar stands for.
    pub scale: Option<Metres>,
}

pub fn follow(cab: Cab) -> Memo<Picture> {
    Memo::new(move |_| {
        let (now, own, screen) = (cab.time.get(), cab.own.read(), cab.screen.read());
        let alert = screen.alert.as_ref().map(|alert| &alert.conflict);
        let danger = alert.or(screen.coupling.as_ref());
        let person = cab.person.read();
        let person = person.as_ref().map(|it| &it.person);
        with_engine(|engine| match &*own {
            Some(own) => draw(engine, (own, person), &cab.outlook.read(), danger, now),
            None => Some(around_person(
                engine,
                person?,
                &person_lens(engine, person?, PERSON_ZOOM)?,
                danger.map_or(&[], |it| &it.stretch),
            )),
        })
        .flatten()
        .unwrap_or_default()
    })
}

fn draw(
    engine: &Engine,
    (own, person): (&TrainView, Option<&PersonId>),
    outlook: &Outlook,
    danger: Option<&Conflict>,
    now: Timestamp,
) -> Option<Picture> {
    let yard = engine.yard();
    let pose = yard.pose(own.position)?;
    let riding = Lens {
        yard,
        pose,
        units_per_metre: zoom(own, danger),
    };
    let since_fix =
        (now - engine.train(&own.loco)?.locator().time()).clamp(Seconds::ZERO, LONGEST_GLIDE);
    let glide = if own.is_moving {
        own.speed * since_fix
    } else {
        Metres::ZERO
    };
    let point = pose.point + pose.direction * glide.0;
    let ground = Lens {
        pose: Pose { point, ..pose },
        ..riding
    };

    let stretch = danger.map_or(&[][..], |it| &it.stretch);
    Some(Picture {
        route: ground.path(own.road_ahead.iter().copied()),
        switch: ground.dot(outlook.switch.and_then(|it| yard.node_point(it.node))),
        stop: riding.bars(
            outlook.stops_at.iter().copied(),
            Metres(60.0 / riding.units_per_metre),
        ),
        cars: riding.path(own.body.iter().copied()),
        own: riding.path(own.loco_body.iter().copied()),
        arrow: riding.arrow(own).unwrap_or_default(),
        ..surroundings(engine, &ground, (Some(&own.loco), person), stretch)
    })
}

/// With north up, and the person in the middle of the drawing.
pub fn person_lens<'a>(
    engine: &'a Engine,
    person: &PersonId,
    units_per_metre: f64,
) -> Option<Lens<'a>> {
    let (yard, direction) = (&**engine.yard(), Vector::new(0.0, 1.0));
    let point = engine.person(person)?.latest()?.point(yard)
        - direction * (UNITS_TO_MIDDLE / units_per_metre);
    Some(Lens {
        yard,
        pose: Pose { point, direction },
        units_per_metre,
    })
}

pub fn around_person(engine: &Engine, person: &PersonId, lens: &Lens, stretch: &[Span]) -> Picture {
    let mut picture = surroundings(engine, lens, (None, Some(person)), stretch);
    picture
        .labels
        .push((words::NORTH_IS_UP.get().into(), [-590, -1400]));
    picture
}

/// Everything but the own train.
fn surroundings(
    engine: &Engine,
    lens: &Lens,
    (loco, person): (Option<&LocoId>, Option<&PersonId>),
    stretch: &[Span],
) -> Picture {
    let (yard, around) = (lens.yard, Metres(UNITS_AROUND / lens.units_per_metre));
    let mut zones = BTreeSet::new();
    zones.extend(
        yard.tracks_near(lens.pose.point, around)
            .iter()
            .map(|snap| snap.position.zone()),
    );
    let whole = |zone: &ZoneId| Span {
        zone: *zone,
        low: Metres::ZERO,
        high: yard[*zone].length,
    };
    let closed = engine
        .conditions()
        .restrictions
        .closed
        .intersection(&zones)
        .map(whole);
    let mut picture = Picture {
        roads: lens.roads(&zones),
        track: lens.path(zones.iter().map(whole)),
        closed: lens.path(closed.chain(engine.blocked_track())),
        stretch: lens.path(stretch.iter().copied()),
        scale: Some(Metres(f64::from(SCALE_BAR) / lens.units_per_metre)),
        ..Picture::default()
    };
    add_others(&mut picture, engine, loco, lens, &zones);
    for (id, sample) in engine
        .people()
        .filter_map(|it| Some((it.id(), it.latest()?)))
    {
        let point = sample.point(yard);
        if Some(id) == person {
            (picture.me, picture.error) = (
                lens.dot(Some(point)),
                lens.circle(point, sample.sigma * 1.5),
            );
        } else if point.distance_to(lens.pose.point) < around.0 {
            picture.people += &lens.dot(Some(point));
            picture.labels.push((id.to_string(), lens.place(point)));
        }
    }
    picture
}

/// All the track around the choices, and the one at `track`, within [`THUMBNAIL_BOX`].
pub fn thumbnail(yard: &Yard, question: &TrackQuestion, track: Position) -> Option<[String; 2]> {
    const SHOWN: Metres = Metres(60.0);
    const UNITS_ACROSS: f64 = 200.0;
    let (left, right) = (
        yard.pose(*question.tracks.first()?)?.point,
        yard.pose(*question.tracks.last()?)?.point,
    );
    let lens = Lens {
        yard,
        pose: Pose {
            point: left.lerp(right, 0.5),
            ..yard.pose(question.facing)?
        },
        units_per_metre: (UNITS_ACROSS / left.distance_to(right)).min(10.0),
    };
    let around = |place: Position| {
        yard.span(
            place.heading(),
            place.along() - SHOWN,
            place.along() + SHOWN,
        )
    };
    let near = yard.tracks_near(lens.pose.point, SHOWN);
    Some([
        lens.path(near.iter().map(|snap| around(snap.position))),
        lens.path([around(track)].into_iter()),
    ])
}

fn add_others(
    picture: &mut Picture,
    engine: &Engine,
    own: Option<&LocoId>,
    lens: &Lens,
    zones: &BTreeSet<ZoneId>,
) {
    let may_be_in_sight = engine.trains().filter(|train| {
        let mut places = train.locator().candidates().iter();
        let is_near = places.any(|place| zones.contains(&place.position().zone()));
        Some(train.loco()) != own && (is_near || train.integrity(engine.now()) == Integrity::Stale)
    });
    for other in may_be_in_sight {
        let Some(train) = engine.train_view(other.loco()) else {
            continue;
        };
        picture.others += &lens.path(train.body.iter().copied());
        picture.doubt += &lens.path(train.growth.iter().copied());
        let mark = if other.integrity(engine.now()) == Integrity::Tracked {
            ""
        } else {
            "?"
        };
        let at = lens
            .yard
            .pose(train.position)
            .map(|pose| lens.place(pose.point));
        picture
            .labels
            .extend(at.map(|at| (format!("{}{mark}", train.loco), at)));
    }
    for (name, parked) in engine.conditions().parked.iter() {
        if parked
            .body
            .iter()
            .any(|part| zones.contains(&part.span.zone))
        {
            picture.others += &lens.path(parked.outline(lens.yard).into_iter());
            let middle = parked
                .places
                .first()
                .and_then(|place| lens.yard.pose(*place));
            picture
                .labels
                .extend(middle.map(|at| (name.clone(), lens.place(at.point))));
        }
    }
}

/// In a few fixed steps, so that the picture does not breathe.
fn zoom(own: &TrainView, danger: Option<&Conflict>) -> f64 {
    let to_danger = danger
        .and_then(|danger| danger.figures)
        .map(|figures| figures.distance);
    let wanted = (own.ahead + CLEAR_TRACK_SHOWN).max(to_danger.unwrap_or_default() * 1.1);
    let mut steps = [10.0, 6.25, 5.0].into_iter();
    steps
        .find(|step| wanted.0 * step <= UNITS_AHEAD)
        .unwrap_or(2.5)
}
