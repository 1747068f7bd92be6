//! A person on the ground, with a phone.

use std::sync::Arc;

use super::handset::Handset;
use super::{ErrorTrace, Report, SeededRandom};
use crate::engine::Event;
use crate::train::PersonId;
use crate::units::{Seconds, Speed, Timestamp};
use crate::yard::{Point, Vector, Yard};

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
    phone: Handset,
}

impl Walker {
    /// Their phone has the errors of one of `traces`, or with none modelled ones.
    pub fn new(id: PersonId, point: Point, traces: &[Arc<ErrorTrace>], seed: u64) -> Self {
        let mut chance = SeededRandom::new(seed);
        Self {
            id,
            point,
            route: Vec::new(),
            next: 0,
            stays_until: Timestamp::default(),
            speed: Speed(chance.between(1.0, 1.6)),
            phone: Handset::new(traces, chance),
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
        self.phone
            .report(yard, self.point, now, |fix| Event::PersonFix {
                person: self.id.clone(),
                fix,
                retained: false,
            })
    }
}
