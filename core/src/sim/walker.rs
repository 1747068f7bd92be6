//! A person on the ground, with a phone.

use std::sync::Arc;

use super::{ErrorTrace, Report, SeededRandom};
use crate::engine::Event;
use crate::locate::Fix;
use crate::train::PersonId;
use crate::units::{Metres, Seconds, Speed, Timestamp};
use crate::yard::{Point, Vector, Yard};

const FIX_EVERY: Seconds = Seconds(1.0);
/// About what a phone states under the open sky. It stands in where a record has no accuracy.
const STATED_ACCURACY: Metres = Metres(3.0);
/// With no record, the error has this sigma on each axis, and drifts over about a minute.
const MODELLED_SIGMA: f64 = 1.2;
const KEPT_EACH_SECOND: f64 = 0.983;
const LOSS: f64 = 0.01;
const DELAYS_S: [f64; 2] = [0.05, 0.5];

/// Someone who walks a route to and fro, and whose phone reports once a second.
#[derive(Debug, Clone)]
pub struct Walker {
    /// As in their topics.
    pub id: PersonId,
    /// Where they really are.
    pub point: Point,
    /// Each place that they make for, and how long they stay there. The last leads to the first.
    route: Vec<(Point, Seconds)>,
    next: usize,
    stays_until: Timestamp,
    speed: Speed,
    /// With the second of it that is next.
    trace: Option<(Arc<ErrorTrace>, i64)>,
    modelled_error: Vector,
    fix_due: Option<Timestamp>,
    chance: SeededRandom,
}

impl Walker {
    /// Their phone has the errors of one of `traces`, or with none modelled ones.
    pub fn new(id: PersonId, point: Point, traces: &[Arc<ErrorTrace>], seed: u64) -> Self {
        let mut chance = SeededRandom::new(seed);
        let trace = traces.get(chance.up_to(traces.len().saturating_sub(1) as u32) as usize);
        Self {
            id,
            point,
            route: Vec::new(),
            next: 0,
            stays_until: Timestamp::default(),
            speed: Speed(chance.between(1.0, 1.6)),
            trace: trace.map(|it| (it.clone(), it.start(&mut chance))),
            modelled_error: chance.scatter(MODELLED_SIGMA),
            fix_due: None,
            chance,
        }
    }

    /// With no route they stand still.
    pub fn walking(self, route: Vec<(Point, Seconds)>) -> Self {
        Self { route, ..self }
    }

    /// A walk at 10 to 15 m from the track, of up to 300 m. `None` if no room for one was found.
    pub fn walkway(yard: &Yard, chance: &mut SeededRandom) -> Option<[Point; 2]> {
        const CLEAR: f64 = 10.0;
        let is_clear = |point: &Point| {
            yard.nearest_track(*point)
                .is_some_and(|it| (CLEAR..15.0).contains(&it.distance.0))
        };
        (0..200).find_map(|_| {
            let pose = yard.pose(chance.place(yard)?)?;
            let start =
                pose.point + Vector::new(pose.direction.y, -pose.direction.x) * (CLEAR + 0.05);
            let steps = (0..=150).map(|step| start + pose.direction * f64::from(step * 2));
            let end = steps.take_while(is_clear).last()?;
            (start.distance_to(end) >= 40.0).then_some([start, end])
        })
    }

    /// How fast they walk.
    pub fn speed(&self) -> Speed {
        self.speed
    }

    /// Moves them on by `step`, to `now`, and gives the fix that their phone then sends.
    pub(super) fn step(&mut self, yard: &Yard, step: Seconds, now: Timestamp) -> Option<Report> {
        if let Some(&(target, stay)) = self
            .route
            .get(self.next)
            .filter(|_| now >= self.stays_until)
        {
            let (way, run) = (target - self.point, (self.speed * step).0);
            self.point += way.with_max_length(run);
            if way.length() <= run {
                (self.next, self.stays_until) = ((self.next + 1) % self.route.len(), now + stay);
            }
        }
        let due = *self
            .fix_due
            .get_or_insert_with(|| now + FIX_EVERY * self.chance.between(0.0, 1.0));
        (now >= due).then_some(())?;
        self.fix_due = Some(due + FIX_EVERY);
        let (error, accuracy) = self.next_error()?;
        let fix = Fix {
            accuracy: Some(accuracy),
            ..Fix::new(now, yard.projection().to_lat_lon(self.point + error))
        };
        let (person, retained) = (self.id.clone(), false);
        (!self.chance.happens(LOSS)).then(|| Report {
            sent: now,
            arrives: now + Seconds(self.chance.between(DELAYS_S[0], DELAYS_S[1])),
            event: Event::PersonFix {
                person,
                fix,
                retained,
            },
        })
    }

    /// `None` for a second in which the record has no fix.
    fn next_error(&mut self) -> Option<(Vector, Metres)> {
        let Some((trace, second)) = &mut self.trace else {
            let fresh = MODELLED_SIGMA * (1.0 - KEPT_EACH_SECOND * KEPT_EACH_SECOND).sqrt();
            self.modelled_error =
                self.modelled_error * KEPT_EACH_SECOND + self.chance.scatter(fresh);
            return Some((self.modelled_error, STATED_ACCURACY));
        };
        *second += 1;
        let row = trace.row(*second)?;
        Some((row.error, row.accuracy.unwrap_or(STATED_ACCURACY)))
    }
}
