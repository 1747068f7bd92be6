//! The track around the train as SVG paths, turned so that the train points up.

use std::collections::BTreeSet;
use std::fmt::Write;

use leptos::prelude::*;
use yardwatch_core::conflict::Conflict;
use yardwatch_core::engine::{Engine, Outlook, TrainView};
use yardwatch_core::locate::Integrity;
use yardwatch_core::terminal::TrackQuestion;
use yardwatch_core::units::{Metres, Seconds, Timestamp};
use yardwatch_core::yard::{Point, Pose, Position, Span, Vector, Yard, ZoneId};

use super::cab::{Cab, with_engine};

/// The drawing is in tenths of a metre at the closest zoom, with the antenna at the origin.
pub const VIEW_BOX: &str = "-600 -1500 1200 2000";
pub const THUMBNAIL_BOX: &str = "-160 -120 320 240";
pub const SCALE_BAR: i32 = 250;
const UNITS_AHEAD: f64 = 1500.0;
/// Far enough to fill the corners of a wide frame.
const UNITS_AROUND: f64 = 2600.0;
const CLEAR_TRACK_SHOWN: Metres = Metres(90.0);
/// To each side of the track.
const ROAD_SHOWN: Metres = Metres(16.0);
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
    pub labels: Vec<(String, [i32; 2])>,
    /// What the scale bar stands for.
    pub scale: Option<Metres>,
}

pub fn follow(cab: Cab) -> Memo<Picture> {
    Memo::new(move |_| {
        let (now, own, screen) = (cab.time.get(), cab.own.read(), cab.screen.read());
        let alert = screen.alert.as_ref().map(|alert| &alert.conflict);
        let danger = alert.or(screen.coupling.as_ref());
        with_engine(|engine| draw(engine, own.as_ref()?, &cab.outlook.read(), danger, now))
            .flatten()
            .unwrap_or_default()
    })
}

fn draw(
    engine: &Engine,
    own: &TrainView,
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

    let near = yard.tracks_near(point, Metres(UNITS_AROUND / ground.units_per_metre));
    let mut zones = BTreeSet::new();
    zones.extend(near.iter().map(|snap| snap.position.zone()));
    let whole = |zone: &ZoneId| Span {
        zone: *zone,
        low: Metres::ZERO,
        high: yard[*zone].length,
    };
    let mut picture = Picture {
        roads: ground.roads(&zones),
        track: ground.path(zones.iter().map(whole)),
        route: ground.path(own.road_ahead.iter().copied()),
        closed: ground.path(
            engine
                .conditions()
                .restrictions
                .closed
                .intersection(&zones)
                .map(whole),
        ),
        stretch: ground.path(
            danger
                .iter()
                .flat_map(|danger| danger.stretch.iter().copied()),
        ),
        switch: ground.dot(outlook.switch.and_then(|it| yard.node_point(it.node))),
        stop: riding.bars(
            outlook.stops_at.iter().copied(),
            Metres(60.0 / riding.units_per_metre),
        ),
        cars: riding.path(own.body.iter().copied()),
        own: riding.path(own.loco_body.iter().copied()),
        arrow: riding.arrow(own).unwrap_or_default(),
        scale: Some(Metres(f64::from(SCALE_BAR) / ground.units_per_metre)),
        ..Picture::default()
    };
    add_others(&mut picture, engine, own, &ground, &zones);
    Some(picture)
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
    own: &TrainView,
    lens: &Lens,
    zones: &BTreeSet<ZoneId>,
) {
    let may_be_in_sight = engine.trains().filter(|train| {
        let mut places = train.locator().candidates().iter();
        let is_near = places.any(|place| zones.contains(&place.position().zone()));
        *train.loco() != own.loco && (is_near || train.integrity(engine.now()) == Integrity::Stale)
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

#[derive(Clone, Copy)]
struct Lens<'a> {
    yard: &'a Yard,
    /// It is drawn at the origin, facing up.
    pose: Pose,
    units_per_metre: f64,
}

impl Lens<'_> {
    fn place(&self, point: Point) -> [i32; 2] {
        let (offset, up) = (
            (point - self.pose.point) * self.units_per_metre,
            self.pose.direction,
        );
        [offset.cross(up), -offset.dot(up)].map(|units| units.round() as i32)
    }

    fn path(&self, spans: impl Iterator<Item = Span>) -> String {
        let mut path = String::new();
        for span in spans {
            self.trace(&mut path, &self.yard.outline(span));
        }
        path
    }

    /// A stroke across the track at each level crossing on `zones`.
    fn roads(&self, zones: &BTreeSet<ZoneId>) -> String {
        let crossings = self.yard.file().crossings.iter();
        let places = crossings.flat_map(|crossing| self.yard.roads(crossing));
        let near = places.filter(|place| zones.contains(&place.zone()));
        self.bars(near, ROAD_SHOWN)
    }

    fn dot(&self, point: Option<Point>) -> String {
        let mut path = String::new();
        point
            .into_iter()
            .for_each(|point| self.trace(&mut path, &[point, point]));
        path
    }

    /// A stroke across the track at each place, `reach` to each side.
    fn bars(&self, places: impl Iterator<Item = Position>, reach: Metres) -> String {
        let mut path = String::new();
        for pose in places.filter_map(|place| self.yard.pose(place)) {
            let aside = Vector::new(pose.direction.y, -pose.direction.x) * reach.0;
            self.trace(&mut path, &[pose.point - aside, pose.point + aside]);
        }
        path
    }

    fn trace(&self, path: &mut String, line: &[Point]) {
        for (index, point) in line.iter().enumerate() {
            let [x, y] = self.place(*point);
            let _ = write!(path, "{}{x} {y}", if index == 0 { 'M' } else { 'L' });
        }
    }

    fn arrow(&self, own: &TrainView) -> Option<String> {
        let is_under_train = |zone| own.body.iter().any(|span| span.zone == zone);
        let lie = self.yard.reach(own.position, own.ahead, |pass| {
            is_under_train(pass.to.zone())
        });
        let leg = lie.legs.last().filter(|_| own.has_direction)?;
        let front = self
            .yard
            .pose(self.yard.position(leg.heading, own.ahead - leg.entry))?;
        let ahead = front.direction * (50.0 / self.units_per_metre);
        let aside = Vector::new(ahead.y, -ahead.x) * 0.9;
        let mut path = String::new();
        self.trace(
            &mut path,
            &[
                front.point + ahead,
                front.point - ahead * 0.6 + aside,
                front.point - ahead * 0.6 - aside,
            ],
        );
        Some(path + "Z")
    }
}
