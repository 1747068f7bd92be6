//! How long each locomotive spent where, and how well it knew its position there.

use std::collections::BTreeMap;

use super::Place;
use crate::engine::Engine;
use crate::locate::{Contact, Integrity};
use crate::train::LocoId;
use crate::units::Metres;

/// How long one locomotive was at one place, and how well it knew its position there.
#[derive(Debug, Clone, PartialEq)]
pub struct Reception {
    /// The locomotive that was sampled.
    pub loco: LocoId,
    /// None while it could not be placed on the track.
    pub place: Option<Place>,
    /// The time that it spent there.
    pub seconds: u32,
    /// Those in which it was not tracked, or its error was over [`Sampler::POOR_ERROR`].
    pub poor_seconds: u32,
}

/// Looks at every train once a second, to count [`Reception`].
#[derive(Debug, Default)]
pub struct Sampler {
    last_second: i64,
    tallies: BTreeMap<(LocoId, Option<Place>), (u32, u32)>,
}

impl Sampler {
    /// A position with a larger error counts as poor.
    pub const POOR_ERROR: Metres = Metres(10.0);

    /// Call it at least once a second; it counts each second once.
    pub fn observe(&mut self, engine: &Engine) {
        let now = engine.now();
        let second = now.millis().div_euclid(1000);
        if std::mem::replace(&mut self.last_second, second) == second {
            return;
        }
        // One that is switched off for the night is not on duty, and says nothing of the sky.
        for train in engine
            .trains()
            .filter(|train| now - train.heard() <= Contact::LOST_AFTER)
        {
            let error = train
                .locator()
                .estimate(engine.yard())
                .map(|estimate| estimate.error);
            let is_good = train.integrity(now) == Integrity::Tracked
                && error.is_some_and(|error| error <= Self::POOR_ERROR);
            let key = (train.loco().clone(), Place::of(engine.yard(), train));
            let (seconds, poor_seconds) = self.tallies.entry(key).or_default();
            *seconds += 1;
            *poor_seconds += u32::from(!is_good);
        }
    }

    /// All that was counted since the last call.
    pub fn take(&mut self) -> Vec<Reception> {
        let tallies = std::mem::take(&mut self.tallies).into_iter();
        tallies
            .map(|((loco, place), (seconds, poor_seconds))| Reception {
                loco,
                place,
                seconds,
                poor_seconds,
            })
            .collect()
    }
}
