//! A device's clock, which may be wrong by any amount, measured against ours.

use serde::{Deserialize, Serialize};

use super::tuning::{CLOCK_CHANGE_LASTS, CLOCK_DRIFT, LONGEST_DELAY};
use super::{Contact, Motion};
use crate::units::{Seconds, Timestamp};

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct DeviceClock {
    /// Ours less theirs, by the quickest message.
    offset: Option<Seconds>,
    /// The newest time that the device has given.
    newest: Option<Timestamp>,
    /// Since when messages have been late, and by how much.
    late: Option<(Timestamp, Seconds)>,
    /// How old the newest reading was when it arrived.
    #[serde(default)]
    delay: Seconds,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Reading {
    /// Taken at `time` by our clock. Earlier readings turn out to be `aged` older than was thought.
    New {
        time: Timestamp,
        aged: Seconds,
    },
    /// The same instant as the newest reading.
    Repeated,
    Overtaken,
}

impl DeviceClock {
    pub(super) fn read(&mut self, theirs: Timestamp, now: Timestamp, retained: bool) -> Reading {
        if retained {
            return self.read_retained(theirs, now);
        }
        let seen = now - theirs;
        let offset = believed(*self.offset.get_or_insert_with(|| {
            self.newest = None;
            seen
        }));
        let step = self
            .newest
            .map_or(Seconds::INFINITY, |newest| theirs - newest);
        let lateness = seen - offset;
        let offset = believed(if step == Seconds::ZERO {
            return Reading::Repeated;
        } else if self.was_set_back(lateness, step, now) {
            seen
        } else if step < Seconds::ZERO {
            return Reading::Overtaken;
        } else {
            seen.min(offset + step.min(Seconds(1.0)) * CLOCK_DRIFT)
        });
        (self.offset, self.delay) = (Some(offset), seen - offset);
        self.newest = Some(theirs);
        // A greater leap is a clock that was set forward, and says nothing of earlier readings.
        let aged = if lateness.is_within(-2.0 * Motion::MAX_AGE.0, 0.0) {
            -lateness
        } else {
            Seconds::ZERO
        };
        Reading::New {
            time: now - (seen - offset),
            aged,
        }
    }

    pub(super) fn theirs(&self, ours: Timestamp) -> Timestamp {
        ours - self.offset.unwrap_or_default()
    }

    pub(super) fn ours(&self, theirs: Timestamp) -> Timestamp {
        theirs + self.offset.unwrap_or_default()
    }

    /// Whether its readings arrive too late to say anything of the present.
    pub(super) fn is_late(&self) -> bool {
        self.delay > Contact::SILENT_AFTER
    }

    pub(super) fn delay(&self) -> Seconds {
        self.delay.min(LONGEST_DELAY)
    }

    pub(super) fn is_faulty(&self) -> bool {
        self.is_late() || self.offset.unwrap_or_default().abs() > Contact::SILENT_AFTER
    }

    /// A kept message can be any age, so it teaches nothing about the clock.
    fn read_retained(&mut self, theirs: Timestamp, now: Timestamp) -> Reading {
        if self.newest.is_some_and(|newest| theirs <= newest) {
            return Reading::Overtaken;
        }
        self.newest = Some(theirs);
        Reading::New {
            time: self.ours(theirs).min(now),
            aged: Seconds::ZERO,
        }
    }

    fn was_set_back(&mut self, lateness: Seconds, step: Seconds, now: Timestamp) -> bool {
        if step > Seconds::ZERO && lateness <= LONGEST_DELAY {
            self.late = None;
            return false;
        }
        let steady = self
            .late
            .filter(|(_, by)| (lateness - *by).abs() <= Seconds(1.0));
        let (since, _) = *self.late.insert(steady.unwrap_or((now, lateness)));
        now - since >= CLOCK_CHANGE_LASTS[usize::from(step > Seconds::ZERO)]
    }
}

/// A steady delay looks like a slow clock, so it counts as age unless it is too long to be a delay.
fn believed(offset: Seconds) -> Seconds {
    if offset > LONGEST_DELAY {
        offset
    } else {
        offset.min(Seconds::ZERO)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The age of each `(their time, our time)` reading in seconds, or `None` if it is not used.
    fn ages(readings: &[(i64, i64)]) -> Vec<Option<i64>> {
        let mut clock = DeviceClock::default();
        let at = |seconds| Timestamp::from_millis(seconds * 1000);
        let age = |(theirs, ours): &(i64, i64)| match clock.read(at(*theirs), at(*ours), false) {
            Reading::New { time, .. } => Some((at(*ours) - time).0.round() as i64),
            Reading::Repeated | Reading::Overtaken => None,
        };
        readings.iter().map(age).collect()
    }

    #[test]
    fn a_clock_an_hour_out_gives_fresh_readings() {
        assert_eq!(ages(&[(3600, 0), (3601, 1)]), [Some(0), Some(0)]);
        assert_eq!(ages(&[(0, 3600), (1, 3601)]), [Some(0), Some(0)]);
    }

    #[test]
    fn a_queue_drains_as_old_news() {
        assert_eq!(
            ages(&[(0, 0), (1, 30), (2, 30), (30, 30)]),
            [Some(0), Some(29), Some(28), Some(0)]
        );
    }

    #[test]
    fn repeated_and_overtaken_readings_are_not_used() {
        assert_eq!(
            ages(&[(0, 0), (2, 2), (1, 2), (2, 3), (3, 3)]),
            [Some(0), Some(0), None, None, Some(0)]
        );
    }

    #[test]
    fn a_clock_set_back_is_believed_again_in_two_seconds() {
        let readings = [(500, 0), (1, 1), (2, 2), (3, 3), (4, 4)];
        assert_eq!(ages(&readings), [Some(0), None, None, Some(0), Some(0)]);
    }

    #[test]
    fn a_clock_that_is_wrong_still_shows_a_delay() {
        assert_eq!(
            ages(&[(3600, 0), (3601, 3), (3604, 4)]),
            [Some(0), Some(2), Some(0)]
        );
    }

    #[test]
    fn a_steady_lateness_is_age_unless_it_is_too_long_to_be_a_delay() {
        for (lateness, after_20_s, at_last) in [(2, 2, 2), (25, 25, 25), (90, 90, 90), (95, 95, 0)]
        {
            let late = (1..=20_000).map(|theirs| (theirs, theirs + lateness));
            let found = ages(&Vec::from_iter([(0, 0)].into_iter().chain(late)));
            assert_eq!(found[20], Some(after_20_s));
            assert_eq!([found[21], found[20_000]], [Some(at_last); 2]);
        }
    }

    #[test]
    fn so_it_is_from_the_first_reading_and_after_the_times_have_run_back() {
        assert_eq!(ages(&[(0, 22), (1, 23)]), [Some(22); 2]);
        let readings = [(100, 100), (79, 101), (80, 102), (81, 103)];
        assert_eq!(ages(&readings), [Some(0), None, None, Some(22)]);
    }

    #[test]
    fn a_quicker_message_shows_that_the_first_was_older_than_it_seemed() {
        let (mut clock, at) = (DeviceClock::default(), Timestamp::from_millis);
        clock.read(at(100_000), at(2000), false);
        let (time, aged) = (at(3000), Seconds(2.0));
        assert_eq!(
            clock.read(at(103_000), time, false),
            Reading::New { time, aged }
        );
        assert_eq!(clock.theirs(at(5000)), at(105_000));
    }

    #[test]
    fn a_kept_message_is_as_old_as_its_own_time_says_and_is_used_once() {
        let (mut clock, at) = (DeviceClock::default(), Timestamp::from_millis);
        clock.read(at(100_000), at(0), false);
        let (time, aged) = (at(1000), Seconds::ZERO);
        assert_eq!(
            clock.read(at(101_000), at(60_000), true),
            Reading::New { time, aged }
        );
        assert_eq!(
            clock.read(at(100_500), at(61_000), true),
            Reading::Overtaken
        );
    }

    #[test]
    fn a_frozen_clock_never_looks_fresh() {
        let readings: Vec<_> = (0..60).map(|ours| (0, ours)).collect();
        assert_eq!(ages(&readings).iter().flatten().count(), 1);
    }
}
