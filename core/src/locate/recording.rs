use super::{Ends, Estimate, Extent, Fix, Locator, Surroundings};
use crate::units::{Seconds, Timestamp};
use crate::yard::{Switches, Yard};

/// Runs the live [`Locator`] over a GNSS file, which has no cars, switches or arrival times.
#[derive(Debug)]
pub struct Recording<'a> {
    yard: &'a Yard,
    locator: Locator,
    /// The last fix's own time, and when it is taken to have arrived.
    last: Option<(Timestamp, Timestamp)>,
}

impl<'a> Recording<'a> {
    /// A recording that has had no fix yet.
    pub fn on(yard: &'a Yard) -> Self {
        Self {
            yard,
            locator: Locator::default(),
            last: None,
        }
    }

    /// Where the locomotive is after the next fix; `None` off the yard.
    pub fn follow(&mut self, fix: &Fix) -> Option<Estimate> {
        // Further back than this is a clock that was set back, and not a fix out of order.
        const REORDERED_WITHIN: Seconds = Seconds(10.0);
        let (newest, arrived) = self.last.unwrap_or((fix.time, fix.time));
        let step = fix.time - newest;
        let last = if step < -REORDERED_WITHIN {
            (fix.time, arrived + Seconds(1.0))
        } else {
            (newest.max(fix.time), arrived + step.max(Seconds::ZERO))
        };
        self.last = Some(last);
        let time = last.1 - (last.0 - fix.time);

        let half = self.yard.file().fleet.loco_length_m / 2.0;
        let extents = Ends::from_fn(|_| Extent {
            least: half,
            most: half,
        });
        let around = Surroundings {
            yard: self.yard,
            switches: &Switches::default(),
            extents,
        };
        self.locator
            .handle_fix(&around, &Fix { time, ..*fix }, last.1, false);
        self.locator
            .estimate(self.yard)
            .filter(|_| !self.locator.is_off_yard())
    }
}
