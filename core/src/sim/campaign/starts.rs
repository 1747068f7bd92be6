//! When a train's reports could first show where it is and that it moves. This is judged from the
//! truth and the reports, and never from the engine.

use super::EPOCH;
use crate::engine::Event;
use crate::sim::sensors::{Sensors, Shown};
use crate::sim::{Report, STEP, Train};
use crate::units::{Metres, Speed, Timestamp};

/// A working speed shows that a train has moved off only once it runs this fast.
const VISIBLY_MOVING: Speed = Speed::from_kmh(1.0);

/// Positions alone show it once it has run this many sigmas of their real error, and this far more.
const VISIBLE_SIGMAS: f64 = 4.0;
const VISIBLE_RUN: Metres = Metres(3.0);

#[derive(Default)]
pub(super) struct Starts {
    placed_at: Option<Timestamp>,
    stood_at: Option<Timestamp>,
    /// The movement that it has when the encounter begins.
    first_run: Movement,
    /// Its first movement after a stand.
    moving_off: Movement,
}

#[derive(Default)]
struct Movement {
    run: Metres,
    /// From when a speed, and from when a position, could show it.
    by_speed: Option<Timestamp>,
    by_position: Option<Timestamp>,
    /// When a report that shows it arrived.
    heard: Option<Timestamp>,
}

impl Starts {
    /// Call it at every step, with all the reports that have arrived in it.
    pub fn note(&mut self, train: &Train, sensors: &Sensors, reports: &[Report], now: Timestamp) {
        self.placed_at = sensors.placed_at;
        let visible = sensors.sigma_at(now) * VISIBLE_SIGMAS + VISIBLE_RUN;
        self.first_run.note_run(train.speed(), visible, now);
        // Its first working speed tells what it is doing, however slow that is.
        self.first_run.by_speed = Some(EPOCH);
        if train.is_standing() {
            self.stood_at.get_or_insert(now);
        }
        if self.stood_at.is_some() {
            self.moving_off.note_run(train.speed(), visible, now);
        }
        for report in reports {
            if let Event::Fix { loco, .. } | Event::Motion { loco, .. } = &report.event
                && loco == train.id()
            {
                let shown = sensors.shown_by(report);
                self.first_run.note_report(report, shown);
                self.moving_off.note_report(report, shown);
            }
        }
    }

    /// From when its place is known, and whether it moves. `None` if that is never.
    pub fn known_from(&self) -> Option<Timestamp> {
        let placed = self.placed_at?;
        if placed <= EPOCH {
            // The run-in has shown both, and the first step is the first chance to say so.
            return Some(EPOCH + STEP);
        }
        // To take it as standing is right from when it does stand.
        let settled = self
            .first_run
            .heard
            .into_iter()
            .chain(self.stood_at)
            .min()?;
        Some(placed.max(settled))
    }

    pub fn has_moved_off(&self) -> bool {
        self.moving_off.by_speed.is_some()
    }

    pub fn heard_moving_off(&self) -> Option<Timestamp> {
        self.moving_off.heard
    }
}

impl Movement {
    fn note_run(&mut self, speed: Speed, visible: Metres, now: Timestamp) {
        self.run += speed * STEP;
        if speed >= VISIBLY_MOVING {
            self.by_speed.get_or_insert(now);
        }
        if self.run >= visible {
            self.by_position.get_or_insert(now);
        }
    }

    fn note_report(&mut self, report: &Report, shown: Shown) {
        let is_after = |time: Option<Timestamp>| time.is_some_and(|time| time <= report.sent);
        if (shown.speed && is_after(self.by_speed))
            || (shown.position && is_after(self.by_position))
        {
            self.heard.get_or_insert(report.arrives);
        }
    }
}
