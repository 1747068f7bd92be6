//! A train laid out along its track, so that it can glide on between one fix and the next.

use yardwatch_core::engine::{Engine, TrainView};
use yardwatch_core::locate::{Integrity, Train};
use yardwatch_core::train::Load;
use yardwatch_core::units::{Metres, Seconds, Timestamp};
use yardwatch_core::yard::{Heading, Pose, Position, Span, Yard};

/// A train is drawn running on for no longer than this past its last fix.
const GLIDE: Seconds = Seconds(1.5);
const MAX_ZONES_EACH_WAY: usize = 64;

pub struct TrainShape {
    pub view: TrainView,
    pub is_tracked: bool,
    /// Those whose end is known.
    pub cars: Vec<CarShape>,
    /// When `view.position` was true.
    fixed_at: Timestamp,
    /// The zones from tail to nose, each with the run from the antenna to its start.
    road: Vec<(Heading, Metres)>,
}

pub struct CarShape {
    pub id: String,
    pub load: Load,
    /// The runs from the antenna to its two ends, the inner first.
    pub runs: [Metres; 2],
}

impl TrainShape {
    pub fn all(engine: &Engine) -> Vec<Self> {
        let shapes = engine.train_views().filter_map(|view| {
            let train = engine.train(&view.loco)?;
            Some(Self {
                road: road(engine.yard(), &view),
                cars: cars(engine.yard(), train, &view),
                view,
                is_tracked: train.integrity(engine.now()) == Integrity::Tracked,
                fixed_at: train.locator().time(),
            })
        });
        shapes.collect()
    }

    /// How far it has likely run since its fix.
    pub fn advance(&self, now: Timestamp) -> Metres {
        let view = &self.view;
        let glides = view.is_moving && view.has_direction && self.is_tracked;
        view.speed
            * (now - self.fixed_at).clamp(Seconds::ZERO, if glides { GLIDE } else { Seconds::ZERO })
    }

    /// The track between two runs from the fix, the lower first.
    pub fn spans(&self, yard: &Yard, low: Metres, high: Metres) -> impl Iterator<Item = Span> {
        let covered = self
            .road
            .iter()
            .filter(move |(heading, start)| *start < high && *start + yard.length(*heading) > low);
        covered.map(move |(heading, start)| yard.span(*heading, low - *start, high - *start))
    }

    pub fn pose(&self, yard: &Yard, run: Metres) -> Option<Pose> {
        let (heading, start) = self
            .road
            .iter()
            .rfind(|(_, start)| *start <= run)
            .or(self.road.first())?;
        yard.pose(yard.position(*heading, run - *start))
    }
}

fn road(yard: &Yard, view: &TrainView) -> Vec<(Heading, Metres)> {
    let behind = walk(
        yard,
        view,
        yard.turned(view.position),
        view.behind + view.error,
    );
    let behind = behind.into_iter().skip(1).rev();
    let behind = behind.map(|(heading, start)| (heading.reversed(), -start - yard.length(heading)));
    behind
        .chain(walk(
            yard,
            view,
            view.position,
            view.ahead + view.error + view.speed * GLIDE,
        ))
        .collect()
}

/// At a switch it takes a leg that the engine has the train on, or heading for.
fn walk(yard: &Yard, view: &TrainView, from: Position, extent: Metres) -> Vec<(Heading, Metres)> {
    let is_likely = |next: &Heading| {
        view.body
            .iter()
            .chain(&view.road_ahead)
            .any(|span| span.zone == next.zone())
    };
    let steps = std::iter::successors(
        Some((from.heading(), -from.along())),
        |&(heading, start)| {
            let (mut ways, end) = (yard.next(heading), start + yard.length(heading));
            let next = ways.clone().find(is_likely).or_else(|| ways.next())?;
            (end < extent).then_some((next, end))
        },
    );
    steps.take(MAX_ZONES_EACH_WAY).collect()
}

fn cars(yard: &Yard, train: &Train, view: &TrainView) -> Vec<CarShape> {
    let best = train.locator().candidates().first();
    let cars = train.formation().cars().iter().zip(train.car_places(yard));
    let shapes = cars.filter_map(|(car, place)| {
        let is_ahead = best?.facing(yard, place.end?).heading() == view.position.heading();
        Some(CarShape {
            id: car.id.clone(),
            load: car.details.load,
            runs: [place.near, place.far].map(|run| if is_ahead { run } else { -run }),
        })
    });
    shapes.collect()
}
