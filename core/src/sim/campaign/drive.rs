//! Driving an encounter, and noticing when its two bodies touch.

use crate::sim::{Gap, Report, Train, World};
use crate::units::{Metres, Seconds, Speed, Timestamp};

/// No train takes longer to stop, if it can be stopped at all.
const LONGEST_STOP: Seconds = Seconds(120.0);

/// The longest time between two looks, and the most that closing speed can grow by in it.
const MAX_CHECK_INTERVAL: Seconds = Seconds(2.0);
const SPEED_GAINED: Speed = Speed(1.0);

const COUPLING_PACE: Speed = Speed::from_kmh(4.0);

/// Something that hears the reports and may warn drivers.
pub(super) trait Watcher {
    /// Takes in one step's reports, and calls [`Train::warn`] as it sees fit.
    fn watch(&mut self, world: &mut World, reports: Vec<Report>);

    /// Whether a coupling countdown has been on the screen in good time before `contact`.
    fn has_counted_down(&self, _contact: Timestamp) -> bool {
        false
    }

    fn first_alert(&self) -> FirstAlert {
        FirstAlert::Nothing
    }
}

/// The least that any moving train was told, as soon as all the trains had been heard of.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum FirstAlert {
    Nothing,
    KeepMoving,
    Stop,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Contact {
    pub time: Timestamp,
    pub gap: Gap,
    /// Only one of the two moved, and at a coupling pace.
    pub is_gentle: bool,
}

#[derive(Debug, Clone)]
pub(super) struct Drive {
    pub world: World,
    /// Unless someone has been warned by then.
    ends_at: Timestamp,
    looks_at: Timestamp,
    pub nearest: Metres,
    pub contact: Option<Contact>,
}

impl Drive {
    pub fn new(world: World, duration: Seconds) -> Self {
        Self {
            ends_at: world.now() + duration,
            looks_at: world.now(),
            world,
            nearest: Metres::INFINITY,
            contact: None,
        }
    }

    pub fn has_warned(&self) -> bool {
        self.world.trains().iter().any(Train::is_warned)
    }

    pub fn warn_everyone(&mut self, at: Timestamp) {
        for train in self.world.trains_mut() {
            train.warn(at);
        }
    }

    /// A warned driver stops for good, so a drive is over once every train is held or has no orders.
    pub fn is_over(&self) -> bool {
        let is_at_rest = |train: &Train| train.is_held() || train.is_idle();
        let overtime = if self.has_warned() {
            LONGEST_STOP
        } else {
            Seconds::ZERO
        };
        self.contact.is_some()
            || self.world.now() >= self.ends_at + overtime
            || self.world.trains().iter().all(is_at_rest)
    }

    pub fn step(&mut self, watcher: &mut impl Watcher) {
        let reports = self.world.step();
        watcher.watch(&mut self.world, reports);
        self.look();
    }

    /// Goes on with nobody watching, to `time` or to the end of the drive.
    pub fn coast_to(&mut self, time: Timestamp) {
        while self.world.now() < time && !self.is_over() {
            self.world.step_unobserved();
            self.look();
        }
    }

    /// Goes on to the end with no further warning.
    pub fn coast(mut self) -> Option<Contact> {
        self.coast_to(self.ends_at + LONGEST_STOP);
        self.contact
    }

    /// Goes on to the end under `watcher`, which is dismissed when it has nobody left to warn.
    pub fn finish(mut self, watcher: &mut impl Watcher) -> Option<Contact> {
        let may_need_warning = |train: &Train| !train.is_warned() && !train.is_idle();
        while !self.is_over() && self.world.trains().iter().any(may_need_warning) {
            self.step(watcher);
        }
        self.coast()
    }

    /// Measures the gap, unless it cannot have closed since the last time.
    fn look(&mut self) {
        let time = self.world.now();
        if time < self.looks_at {
            return;
        }
        let Some(gap) = gap(&self.world) else { return };
        self.nearest = self.nearest.min(gap.width);
        let speeds = self.world.trains().iter().map(Train::speed);
        let closing: Speed = speeds.clone().sum();
        self.contact = (gap.width <= Metres::ZERO).then(|| Contact {
            time,
            gap,
            is_gentle: closing < COUPLING_PACE && speeds.max() == Some(closing),
        });
        self.looks_at = time + (gap.width / (closing + SPEED_GAINED)).min(MAX_CHECK_INTERVAL);
    }
}

/// Between the two bodies of an encounter.
pub(super) fn gap(world: &World) -> Option<Gap> {
    let mut bodies = world.bodies();
    bodies.next()?.gap(&bodies.next()?)
}
