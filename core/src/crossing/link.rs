//! Telling a fresh report from a late, repeated or reordered one, with no shared clock.
//!
//! Every report carries a stamp, and echoes the latest stamp heard from each peer. A report that
//! echoes our stamp was made after that stamp was, which bounds its age by our own clock.

use serde::{Deserialize, Serialize};

use crate::units::{Seconds, Timestamp};

/// A report is sent on every change, and at least this often.
pub const HEARTBEAT: Seconds = Seconds(1.0);
/// A peer is lost when its latest report may be older than this.
pub const MAX_AGE: Seconds = Seconds(4.0);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Stamp {
    /// Drawn at random each time that a controller starts.
    pub run: u32,
    /// Rises with every report of a run.
    pub sequence: u64,
    /// By the sender's own clock, which never steps back during a run.
    pub time: Timestamp,
}

impl Stamp {
    pub(super) fn supersedes(self, last: Self) -> bool {
        self.run != last.run || self.sequence > last.sequence
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    Ignore,
    /// It follows on from the last report that was accepted.
    Accept,
    /// It is fresh, but from a run whose totals do not follow on.
    Restarted,
}

/// One controller's end of its link to one peer.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Link {
    /// The peer's stamp, to send back.
    pub echo: Option<Stamp>,
    /// The stamp of the last report accepted, and the time of our own stamp that it echoed.
    accepted: Option<(Stamp, Timestamp)>,
}

impl Link {
    /// Judges a report with this `stamp`, which echoes `echo`, for a controller in run `run`.
    pub fn receive(
        &mut self,
        run: u32,
        stamp: Stamp,
        echo: Option<Stamp>,
        now: Timestamp,
    ) -> Verdict {
        if self.echo.is_none_or(|last| stamp.supersedes(last)) {
            self.echo = Some(stamp);
        }
        let Some(echo) = echo.filter(|echo| echo.run == run && is_fresh(echo.time, now)) else {
            return Verdict::Ignore;
        };
        let verdict = match self.accepted {
            None => Verdict::Restarted,
            Some((last, _)) if last.run == stamp.run && last.sequence < stamp.sequence => {
                Verdict::Accept
            }
            // Runs are numbered at random, so only the echo can put two of them in order.
            Some((last, since)) if last.run != stamp.run && since < echo.time => Verdict::Restarted,
            Some(_) => return Verdict::Ignore,
        };
        self.accepted = Some((stamp, echo.time));
        verdict
    }

    pub fn is_up(&self, now: Timestamp) -> bool {
        self.accepted.is_some_and(|(_, since)| is_fresh(since, now))
    }
}

fn is_fresh(since: Timestamp, now: Timestamp) -> bool {
    (now - since).is_within(0.0, MAX_AGE.0)
}

#[cfg(test)]
mod tests {
    use super::Verdict::{Accept, Ignore, Restarted};
    use super::*;

    const OURS: u32 = 7;

    fn at(seconds: i64) -> Timestamp {
        Timestamp::from_millis(seconds * 1000)
    }

    /// Each report is its run and sequence, and the run and time of our stamp that it echoes. All
    /// arrive at 10 s.
    fn verdicts<const N: usize>(reports: [(u32, u64, u32, i64); N]) -> [Verdict; N] {
        let mut link = Link::default();
        let stamp = |run, sequence, time| Stamp {
            run,
            sequence,
            time,
        };
        reports.map(|(run, sequence, echoed_run, echoed)| {
            let echo = stamp(echoed_run, 0, at(echoed));
            link.receive(OURS, stamp(run, sequence, at(0)), Some(echo), at(10))
        })
    }

    #[test]
    fn only_a_later_report_of_the_same_run_follows_on() {
        let reports = [5, 6, 6, 4, 9].map(|sequence| (1, sequence, OURS, 8));
        assert_eq!(
            verdicts(reports),
            [Restarted, Accept, Ignore, Ignore, Accept]
        );
    }

    #[test]
    fn a_report_must_echo_a_recent_stamp_of_this_run() {
        let reports = [(1, 1, OURS + 1, 9), (1, 2, OURS, 5), (1, 3, OURS, 11)];
        assert_eq!(verdicts(reports), [Ignore; 3]);
    }

    #[test]
    fn another_run_is_a_restart_only_if_its_echo_is_later() {
        let reports = [
            (1, 5, OURS, 8),
            (2, 6, OURS, 7),
            (1, 4, OURS, 9),
            (2, 1, OURS, 9),
        ];
        assert_eq!(verdicts(reports), [Restarted, Ignore, Ignore, Restarted]);
    }
}
