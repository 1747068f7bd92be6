//! What a locomotive's stops have shown: how well it stops, and whether its brakes are wearing.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::guide::Arrival;
use super::tune::{Fit, Tuning};
use crate::train::{BrakeCorrection, LocoId};
use crate::units::{Acceleration, Metres, Seconds, Timestamp};

/// The stops of each kind that are kept.
const MAX_STOPS_KEPT: usize = 200;
/// The mode is taken over this many stops, and over no fewer than `MIN_STOPS`.
const RECENT: usize = 15;
const MIN_STOPS: usize = 5;
/// Stands at one mark within this time are one stop, inched or seen by two observers.
const SAME_STOP: Seconds = Seconds(45.0);

/// The brakes at one stop.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct BrakeTest {
    /// When the stop was made.
    pub time: Timestamp,
    /// The dead time and offset that fit it best.
    pub fit: Fit,
}

/// Oldest first.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct History {
    arrivals: VecDeque<Arrival>,
    tests: VecDeque<BrakeTest>,
    /// The brakes as first learned, or as a supervisor last accepted them.
    baseline: Option<Tuning>,
}

/// One locomotive, for the control room.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct StopReport {
    /// The locomotive that made the stops.
    pub loco: LocoId,
    /// The latest stops at marks, the oldest first.
    pub arrivals: Vec<Arrival>,
    /// Each stop's own result.
    pub trend: Vec<(Timestamp, Tuning)>,
    /// What the recent stops agree on; `None` while there are too few.
    pub learned: Option<Tuning>,
    /// What collision warnings go by.
    pub in_use: BrakeCorrection,
    /// Whether its brakes have become worse than they were first found to be.
    pub is_worsening: bool,
    /// Whether accepting what was learned would shorten the braking distance.
    pub awaits_consent: bool,
}

impl Arrival {
    /// Whether one that came from outside could be true.
    pub fn is_plausible(&self) -> bool {
        self.error_m.is_within(-100.0, 100.0) && self.accuracy_m.is_within(0.0, 1000.0)
    }
}

impl History {
    /// Of two reports of one stop, the later stand counts, and of one stand the more accurate.
    pub fn add_arrival(&mut self, new: Arrival) {
        let is_same =
            |old: &Arrival| old.mark == new.mark && (new.time - old.time).abs() < SAME_STOP;
        match self.arrivals.iter().rposition(is_same) {
            Some(index) => {
                let old = &mut self.arrivals[index];
                let has_moved = new.time - old.time > Seconds(3.0)
                    && (new.error_m - old.error_m).abs() > Metres(0.05);
                if new.accuracy_m <= old.accuracy_m * if has_moved { 1.5 } else { 1.0 } {
                    *old = new;
                }
            }
            None => {
                let index = self.arrivals.partition_point(|old| old.time <= new.time);
                self.arrivals.insert(index, new);
                keep_latest(&mut self.arrivals);
            }
        }
    }

    /// The first result that is learned becomes the baseline for wear.
    pub fn add_test(&mut self, test: BrakeTest) {
        self.tests.push_back(test);
        keep_latest(&mut self.tests);
        self.baseline = self.baseline.or(self.learned());
    }

    /// What the recent stops agree on; `None` while there are too few.
    pub fn learned(&self) -> Option<Tuning> {
        let recent: Vec<_> = self
            .tests
            .iter()
            .rev()
            .take(RECENT)
            .map(|test| test.fit)
            .collect();
        Tuning::mode(&recent).filter(|_| recent.len() >= MIN_STOPS)
    }

    /// Slower by three steps of the search, or weaker by one and a half, than they were.
    pub fn is_worsening(&self) -> bool {
        self.baseline
            .zip(self.learned())
            .is_some_and(|(then, now)| {
                now.dead_time_s - then.dead_time_s >= Tuning::STEP.dead_time_s * 3.0
                    || then.decel_offset_ms2 - now.decel_offset_ms2
                        >= Tuning::STEP.decel_offset_ms2 * 1.5
            })
    }

    /// What may replace `in_use` with nobody's consent: only what lengthens a braking distance.
    pub fn cautious_correction(&self, in_use: BrakeCorrection) -> Option<BrakeCorrection> {
        let learned = correction(self.learned()?);
        is_worse(learned, in_use).then(|| BrakeCorrection {
            delay_s: learned.delay_s.max(in_use.delay_s),
            offset_ms2: learned.offset_ms2.min(in_use.offset_ms2),
        })
    }

    /// A supervisor takes the brakes to be as learned, better or worse.
    pub fn accept(&mut self) {
        self.baseline = self.learned();
    }

    /// All that was learned, for a supervisor to accept.
    pub fn correction(&self) -> Option<BrakeCorrection> {
        self.learned().map(correction)
    }

    /// `in_use` is the correction that collision warnings go by now.
    pub fn report(&self, loco: LocoId, in_use: BrakeCorrection) -> StopReport {
        let learned = self.learned();
        StopReport {
            loco,
            arrivals: self.arrivals.iter().cloned().collect(),
            trend: self
                .tests
                .iter()
                .map(|test| (test.time, test.fit.tuning))
                .collect(),
            learned,
            in_use,
            is_worsening: self.is_worsening(),
            awaits_consent: learned.is_some_and(|learned| is_worse(in_use, correction(learned))),
        }
    }
}

fn correction(tuning: Tuning) -> BrakeCorrection {
    BrakeCorrection {
        delay_s: tuning.dead_time_s,
        offset_ms2: tuning
            .decel_offset_ms2
            .clamp(Acceleration(-2.0), Acceleration(2.0)),
    }
}

/// In either respect, by more than half a step of the search.
fn is_worse(one: BrakeCorrection, other: BrakeCorrection) -> bool {
    one.delay_s - other.delay_s > Tuning::STEP.dead_time_s / 2.0
        || other.offset_ms2 - one.offset_ms2 > Tuning::STEP.decel_offset_ms2 / 2.0
}

fn keep_latest<T>(list: &mut VecDeque<T>) {
    list.drain(..list.len().saturating_sub(MAX_STOPS_KEPT));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stop::tune::Method;

    const UNCORRECTED: BrakeCorrection = BrakeCorrection {
        delay_s: Seconds(1.0),
        offset_ms2: Acceleration(0.0),
    };

    fn after(mut history: History, stops: usize, dead_time: f64, offset: f64) -> History {
        let fit = Fit {
            tuning: Tuning {
                dead_time_s: Seconds(dead_time),
                decel_offset_ms2: Acceleration(offset),
            },
            residual_ms2: Acceleration(0.01),
            method: Method::Quadratic,
            end_s: Seconds::ZERO,
        };
        for _ in 0..stops {
            let time = Timestamp::default();
            history.add_test(BrakeTest { time, fit });
        }
        history
    }

    fn report(history: &History) -> StopReport {
        history.report("210".parse().unwrap(), UNCORRECTED)
    }

    #[test]
    fn better_brakes_wait_for_consent() {
        let history = after(History::default(), 8, 0.5, 0.125);
        assert_eq!(history.cautious_correction(UNCORRECTED), None);
        assert!(report(&history).awaits_consent);
        assert_eq!(history.correction().unwrap().delay_s, Seconds(0.5));
    }

    #[test]
    fn only_the_worse_half_of_a_mixed_result_is_taken_unasked() {
        let history = after(History::default(), 8, 1.5, 0.125);
        let taken = history.cautious_correction(UNCORRECTED).unwrap();
        assert_eq!((taken.delay_s.0, taken.offset_ms2.0), (1.5, 0.0));
        assert_eq!(history.cautious_correction(taken), None);
        assert_eq!(after(History::default(), 4, 1.5, 0.0).learned(), None);
    }

    #[test]
    fn a_few_slides_are_not_flagged_and_lasting_wear_is() {
        let slid = after(after(History::default(), 10, 1.0, 0.0), 3, 1.0, -0.1);
        assert!(!slid.is_worsening());
        let mut worn = after(slid, 6, 1.0, -0.1);
        assert!(report(&worn).is_worsening);
        worn.accept();
        assert!(!worn.is_worsening());
    }

    #[test]
    fn one_stop_seen_twice_is_kept_once_at_its_best() {
        let mut history = History::default();
        for (second, error, accuracy) in [
            (0, 0.9, 3.0),
            (1, 0.1, 0.05),
            (2, 0.5, 0.2),
            (300, 0.2, 0.1),
        ] {
            history.add_arrival(Arrival {
                time: Timestamp::from_millis(second * 1000),
                mark: "spout".into(),
                error_m: Metres(error),
                accuracy_m: Metres(accuracy),
            });
        }
        let errors: Vec<_> = history
            .arrivals
            .iter()
            .map(|arrival| arrival.error_m.0)
            .collect();
        assert_eq!(errors, [0.1, 0.2]);
    }
}
