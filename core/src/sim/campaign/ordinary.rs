//! How often drivers are disturbed on a shift in which nothing goes wrong.

use std::collections::BTreeMap;
use std::iter::Sum;
use std::sync::Arc;

use serde::Serialize;

use super::{Conditions, EPOCH, Sirens};
use crate::alert::AlertChange;
use crate::conflict::Kind;
use crate::sim::{InProcessEngine, Receivers, Roster, RosterError, Shift};
use crate::train::LocoId;
use crate::units::{Seconds, Timestamp};
use crate::yard::{Level, Yard};

const TRAINS: usize = 8;

/// One alert raised three times within this is chatter.
const CHATTER_WITHIN: Seconds = Seconds(60.0);

/// How often drivers were disturbed on shifts in which nothing went wrong.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
pub struct ShiftScore {
    /// The time on duty, summed over the drivers.
    pub driver_minutes: f64,
    /// Every alert that begins, of any kind and level, the notices of silence included.
    pub alerts: usize,
    /// Those that begin as, or become, a warning.
    pub warnings: usize,
    /// The times that an alert began for the third time within a minute.
    pub chatter: usize,
}

impl ShiftScore {
    /// Of eight trains that a dispatcher keeps apart.
    ///
    /// # Errors
    /// If the yard cannot hold them.
    pub fn of(
        yard: &Arc<Yard>,
        conditions: Conditions,
        length: Seconds,
        seed: u64,
    ) -> Result<Self, RosterError> {
        Self::with(yard, conditions, &Receivers::default(), length, seed).map(|(score, _)| score)
    }

    /// As [`Self::of`], with its warnings split by kind and cause.
    ///
    /// # Errors
    /// If the yard cannot hold the trains.
    pub fn with(
        yard: &Arc<Yard>,
        conditions: Conditions,
        receivers: &Receivers,
        length: Seconds,
        seed: u64,
    ) -> Result<(Self, Sirens), RosterError> {
        let roster = Roster {
            trains: TRAINS,
            accuracy: conditions.accuracy_m,
            switches_report: conditions.switches_report,
            rehearses: false,
            seed,
        };
        let mut shift = Shift::with(yard.clone(), roster, receivers, EPOCH)?;
        let mut in_process = InProcessEngine::new(yard.clone());
        let mut score = Self {
            driver_minutes: TRAINS as f64 * length.0 / 60.0,
            ..Self::default()
        };
        let mut sirens = Sirens::default();
        let mut histories: BTreeMap<(LocoId, Kind, Option<LocoId>), History> = BTreeMap::new();
        while shift.world().now() - EPOCH < length {
            let reports = shift.step();
            if receivers.drivers_answer {
                in_process.ask_drivers(shift.world_mut());
            }
            for change in in_process.oversee(shift.world_mut(), reports) {
                sirens.note(&change);
                let alert = (change.loco.clone(), change.kind, change.other.clone());
                histories
                    .entry(alert)
                    .or_default()
                    .note(&change, &mut score);
            }
        }
        Ok((score, sirens))
    }

    /// `count` for each driver in an hour.
    pub fn per_driver_hour(&self, count: usize) -> f64 {
        6.0 * self.rate(count)
    }

    /// `count` for each driver in 10 minutes.
    pub fn rate(&self, count: usize) -> f64 {
        count as f64 / (self.driver_minutes / 10.0).max(f64::MIN_POSITIVE)
    }
}

impl Sum for ShiftScore {
    fn sum<I: Iterator<Item = Self>>(scores: I) -> Self {
        scores.fold(Self::default(), |sum, score| Self {
            driver_minutes: sum.driver_minutes + score.driver_minutes,
            alerts: sum.alerts + score.alerts,
            warnings: sum.warnings + score.warnings,
            chatter: sum.chatter + score.chatter,
        })
    }
}

#[derive(Default)]
struct History {
    level: Level,
    /// The last two times that it began, the older first.
    began: [Option<Timestamp>; 2],
}

impl History {
    fn note(&mut self, change: &AlertChange, score: &mut ShiftScore) {
        if self.level == Level::Clear {
            let is_third = self.began[0].is_some_and(|first| change.time - first <= CHATTER_WITHIN);
            score.alerts += 1;
            score.chatter += usize::from(is_third);
            self.began = [self.began[1], Some(change.time)];
        }
        score.warnings += usize::from(change.level == Level::Warning);
        self.level = change.level;
    }
}
