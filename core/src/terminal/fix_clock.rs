//! How old a browser's position is. Its stamp may be by the tablet's clock or by the satellites',
//! and the browser does not say which, so only the differences between stamps are believed.

use crate::units::{Seconds, Timestamp};

/// Positions that are all late for this long come from a clock that was set back, or another one.
const SET_BACK_AFTER: Seconds = Seconds(2.0);

#[derive(Debug, Default)]
pub(super) struct FixClock {
    last_stamp: Option<Timestamp>,
    /// Our time less the stamp, for the quickest position lately.
    offset: Option<Seconds>,
    late_since: Option<Timestamp>,
}

impl FixClock {
    /// When the position was taken, by our clock. `None` for one that the browser has given before.
    pub fn read(&mut self, stamp: Timestamp, now: Timestamp) -> Option<Timestamp> {
        if self.last_stamp.replace(stamp) == Some(stamp) {
            return None;
        }
        let late_for = (now - *self.late_since.get_or_insert(now)).abs();
        match self.offset {
            Some(offset) if stamp + offset < now && late_for < SET_BACK_AFTER => {
                Some(stamp + offset)
            }
            _ => {
                (self.offset, self.late_since) = (Some(now - stamp), None);
                Some(now)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The age in seconds of each `(stamp, arrival)`.
    fn ages<const N: usize>(positions: [(i64, i64); N]) -> [Option<i64>; N] {
        let (mut clock, at) = (FixClock::default(), |s| Timestamp::from_millis(s * 1000));
        positions.map(|(stamp, now)| Some((at(now) - clock.read(at(stamp), at(now))?).0 as i64))
    }

    #[test]
    fn a_late_position_is_old_and_a_repeated_one_is_no_news() {
        let found = ages([(100, 0), (101, 9), (109, 9), (109, 10)]);
        assert_eq!(found, [Some(0), Some(8), Some(0), None]);
    }

    #[test]
    fn a_clock_that_is_set_back_costs_two_seconds() {
        let found = ages([(100, 0), (41, 1), (42, 2), (43, 3), (44, 4)]);
        assert_eq!(found, [0, 60, 60, 0, 0].map(Some));
    }
}
