//! What stopping guidance needs from the engine.

use super::{Engine, TICK_MILLIS};
use crate::conflict::{Conflict, Kind};
use crate::locate::{Integrity, Motion};
use crate::stop::guide::{Cab, Guide, Situation};
use crate::train::{LocoId, Makeup};
use crate::units::Seconds;
use crate::yard::Pass;

/// Positioning gives its error as a bound of about this many sigmas.
const SIGMAS: f64 = 3.0;
const TICK: Seconds = Seconds(TICK_MILLIS as f64 / 1000.0);

impl Engine {
    /// A train that keeps to its stopping curve will stand short of the buffer behind the mark.
    /// The end of the track is told once it leaves the curve, or a warning could wait no longer.
    pub(super) fn is_left_to_guidance(&self, conflict: &Conflict) -> bool {
        let is_guided = || {
            let (figures, situation) = (conflict.figures?, self.stop_situation(&conflict.loco)?);
            let is_tracked =
                self.train(&conflict.loco)?.integrity(self.now()) == Integrity::Tracked;
            let can_wait =
                figures.gap() - figures.braking > situation.error + situation.speed * TICK;
            Some(is_tracked && can_wait && Guide::is_on_curve(&self.yard, &situation, self.now()))
        };
        conflict.kind == Kind::EndOfTrack && is_guided() == Some(true)
    }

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
