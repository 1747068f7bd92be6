//! What stopping guidance needs from the engine.

use super::Engine;
use crate::locate::Motion;
use crate::stop::guide::{Cab, Guide, Situation};
use crate::train::{LocoId, Makeup};
use crate::yard::Pass;

/// Positioning gives its error as a bound of about this many sigmas.
const SIGMAS: f64 = 3.0;

impl Engine {
    /// `None` until the train has been seen to move, and in a yard with no stop marks.
    pub fn stop_situation(&self, loco: &LocoId) -> Option<Situation> {
        let (yard, train) = (&*self.yard, self.train(loco)?);
        if yard.file().stops.is_empty() {
            return None;
        }
        let view = self.train_view(loco).filter(|view| view.has_direction)?;
        let cars = view.consist.and_then(|consist| match consist.cars {
            0 => Some((0, consist.mode)),
            cars => Some((cars, view.mode?)),
        });
        let allows = |pass: Pass| self.switches().allow(yard, pass.from, pass.to);
        Some(Situation {
            position: view.position,
            error: view.error / SIGMAS,
            measured: train.locator().time(),
            speed: view.speed,
            is_moving: view.is_moving,
            road: yard.reach(view.position, Guide::HORIZON, allows),
            makeup: Makeup::of(yard.file(), loco, train.consist()),
            cars,
            rail: self
                .conditions()
                .restrictions
                .rail
                .unwrap_or(yard.file().fleet.rail),
            gradient: yard.gradient(view.position.heading()),
        })
    }
}

impl<'a> From<&'a Motion> for Cab<'a> {
    fn from(motion: &'a Motion) -> Self {
        Self {
            time: motion.time,
            speed: motion.speed,
            demand: motion.demand.filter(|demand| demand.is_within(0.0, 10.0)),
            beacon: motion.beacon.as_deref(),
        }
    }
}
