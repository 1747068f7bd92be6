//! Whether what the gateway sends gets out. Fixes may go on arriving while nothing does.

use std::time::{Duration, Instant};

const EVERY: Duration = Duration::from_millis(500);
/// These count questions and not time, so that a pause of the gateway itself proves nothing.
const STALLED_AFTER: u32 = 8;
const RECONNECT_AFTER: u32 = 16;
const ECHO_WITHIN: u32 = 8;

/// What has come back on one connection.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Replies {
    /// To the questions, which wait in the same queue as the alerts.
    pub answers: u64,
    /// Alerts, which come back through the gateway's own subscription.
    pub echoes: u64,
}

#[derive(Debug, Default)]
pub(super) struct Probe {
    seen: Replies,
    asked: Option<Instant>,
    unanswered: u32,
    /// How many questions have been answered since an alert was sent that has not come back.
    since_alert: Option<u32>,
}

impl Probe {
    pub fn note_alert(&mut self) {
        self.since_alert.get_or_insert(0);
    }

    /// Returns whether it is time for another question.
    pub fn update(&mut self, replies: Replies, now: Instant) -> bool {
        let before = std::mem::replace(&mut self.seen, replies);
        if replies.answers != before.answers {
            self.unanswered = 0;
            self.since_alert = self.since_alert.map(|count| count.saturating_add(1));
        }
        if replies.echoes != before.echoes {
            self.since_alert = None;
        }
        let is_due = self.asked.is_none_or(|asked| now - asked >= EVERY);
        if is_due {
            (self.asked, self.unanswered) = (Some(now), self.unanswered.saturating_add(1));
        }
        is_due
    }

    pub fn is_stalled(&self) -> bool {
        self.unanswered > STALLED_AFTER
    }

    pub fn needs_new_connection(&self) -> bool {
        self.unanswered > RECONNECT_AFTER
    }

    /// The broker answers, but does not pass alerts on.
    pub fn is_alert_dropped(&self) -> bool {
        self.since_alert > Some(ECHO_WITHIN)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn silence_and_lost_alerts_are_told_apart_and_end_with_a_reply() {
        let (mut probe, mut replies, mut now) =
            (Probe::default(), Replies::default(), Instant::now());
        let mut run = |probe: &mut Probe, rounds, answers, echoes| {
            for _ in 0..rounds {
                replies = Replies {
                    answers: replies.answers + answers,
                    echoes: replies.echoes + echoes,
                };
                now += EVERY;
                assert!(probe.update(replies, now));
            }
            [
                probe.is_stalled(),
                probe.needs_new_connection(),
                probe.is_alert_dropped(),
            ]
        };
        assert_eq!(run(&mut probe, 50, 1, 0), [false; 3]);
        probe.note_alert();
        assert_eq!(run(&mut probe, 10, 0, 0), [true, false, false]);
        assert_eq!(run(&mut probe, 10, 0, 0), [true, true, false]);
        assert_eq!(run(&mut probe, 10, 1, 0), [false, false, true]);
        assert_eq!(run(&mut probe, 1, 1, 1), [false; 3]);
    }
}
