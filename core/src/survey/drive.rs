//! The fixes that a survey uses: good ones, of moving trains, a few metres apart.

use std::collections::BTreeMap;

use crate::locate::Fix;
use crate::units::{Metres, Speed, Timestamp};
use crate::yard::{LatLon, Projection};

const SPACING_M: f64 = 4.0;
/// After a longer step, nothing shows which way the train came.
const LONGEST_STEP_M: f64 = 40.0;
/// A standing receiver's position wanders, and would outweigh the trips.
const SLOWEST: Speed = Speed(0.3);
const USUAL_SIGMA: Metres = Metres(2.5);
/// A coarser fix cannot tell one track from the next.
const LARGEST_SIGMA: Metres = Metres(5.0);

#[derive(Debug, Clone, Copy)]
pub(super) struct Sample {
    pub time: Timestamp,
    pub place: LatLon,
    pub sigma: f64,
}

/// The trips of any number of receivers.
#[derive(Debug, Clone, Default)]
pub struct Drives {
    pub(super) trips: Vec<Vec<Sample>>,
    /// The trip that each receiver is on.
    open: BTreeMap<String, usize>,
    fixes: usize,
}

impl Drives {
    /// Some 4,000 km of running. Any further fix is not kept.
    pub const MAX_FIXES: usize = 1_000_000;

    /// Give each receiver's fixes in order of time.
    pub fn add(&mut self, receiver: &str, fix: &Fix) {
        let sigma = fix
            .accuracy
            .filter(|it| *it > Metres::ZERO)
            .unwrap_or(USUAL_SIGMA);
        let is_moving = fix.speed.is_none_or(|speed| speed >= SLOWEST);
        if sigma > LARGEST_SIGMA || !is_moving || !fix.place.is_on_earth() || self.is_full() {
            return;
        }
        let open = self.open.get(receiver).copied();
        let last = open.and_then(|trip| self.trips[trip].last());
        let step = last.map(|it| {
            Projection::around(it.place)
                .to_point(fix.place)
                .to_vector()
                .length()
        });
        let sample = Sample {
            time: fix.time,
            place: fix.place,
            sigma: sigma.0,
        };
        match open.zip(step) {
            Some((_, step)) if step < SPACING_M.max(2.0 * sigma.0) => return,
            Some((trip, step)) if step <= LONGEST_STEP_M => self.trips[trip].push(sample),
            _ => {
                self.open.insert(receiver.into(), self.trips.len());
                self.trips.push(vec![sample]);
            }
        }
        self.fixes += 1;
    }

    /// How many it has kept.
    pub fn fixes(&self) -> usize {
        self.fixes
    }

    /// Whether it has [`Self::MAX_FIXES`].
    pub fn is_full(&self) -> bool {
        self.fixes >= Self::MAX_FIXES
    }

    /// Up to `most` of the fixes, spread over all the trips, to be drawn.
    pub fn places(&self, most: usize) -> Vec<LatLon> {
        let all = self.trips.iter().flatten();
        let chosen = all.step_by(self.fixes.div_ceil(most.max(1)).max(1));
        chosen.map(|it| it.place.rounded()).collect()
    }
}
