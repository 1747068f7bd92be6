//! The part of a route between two reversals.

use crate::plan::site::{COUPLING_SPEED, Site};
use crate::units::{Metres, Seconds};
use crate::yard::{Heading, Position, Yard};

/// From one stand to the next without reversing.
#[derive(Debug)]
pub struct RouteRun {
    /// Each with the odometer at which the locomotive's middle is, or would be, at its start.
    pub headings: Vec<(Heading, Metres)>,
    pub start: Metres,
    pub end: Metres,
    /// Where it comes down to coupling speed; `end` on a run to a reversal.
    pub creep_from: Metres,
    pub ahead: Metres,
    pub behind: Metres,
    /// Whether any cars lead.
    pub pushing: bool,
    /// Odometer and time since setting off, from the start to the end, with straight lines between.
    pub timing: Vec<(Metres, Seconds)>,
}

impl RouteRun {
    /// Returns the time at which the run ends.
    pub(super) fn set_timing(&mut self, site: &Site, departs: Seconds) -> Seconds {
        let mut clock = departs + site.lag();
        self.timing = vec![(self.start, departs), (self.start, clock)];
        for (heading, entry) in &self.headings {
            let (exit, speed) = (*entry + site.yard.length(*heading), site.speed(*heading));
            for (from, to, speed) in [
                (self.start, self.creep_from, speed),
                (self.creep_from, self.end, speed.min(COUPLING_SPEED)),
            ] {
                let (from, to) = (from.max(*entry), to.min(exit));
                if from < to {
                    clock += (to - from) / speed;
                    self.timing.push((to, clock));
                }
            }
        }
        self.timing.push((self.end, clock + site.lag()));
        clock + site.lag()
    }

    /// Held to the ends of the run.
    pub fn time_at(&self, odometer: Metres) -> Seconds {
        if odometer <= self.start {
            return self.timing[0].1;
        }
        let passed = self.timing.partition_point(|(at, _)| *at <= odometer);
        let (from, time) = self.timing[passed - 1];
        self.timing.get(passed).map_or(time, |(to, then)| {
            time + (*then - time) * ((odometer - from) / (*to - from))
        })
    }

    /// What the odometer reads at `position`, if that is on this run.
    pub fn odometer_of(&self, yard: &Yard, position: Position) -> Option<Metres> {
        Self::odometer_on(&self.headings, yard, position)
    }

    pub fn odometer_on(
        headings: &[(Heading, Metres)],
        yard: &Yard,
        position: Position,
    ) -> Option<Metres> {
        let mut headings = headings.iter();
        let (heading, entry) = headings.find(|(heading, _)| heading.zone() == position.zone())?;
        Some(
            *entry
                + yard
                    .position_at_offset(*heading, yard.offset(position))
                    .along(),
        )
    }
}
