//! Gathers the sentences of one instant, an epoch, into one fix.

use yardwatch_core::locate::{Fix, Quality};
use yardwatch_core::units::{Metres, Seconds, Speed, Timestamp};
use yardwatch_core::yard::LatLon;

use super::{Joiner, Sentence};
use crate::messages::Rejection;

const DAY: Seconds = Seconds(86_400.0);
/// How long what one epoch said stands in for what the next has not said yet.
const CARRY_OVER: Seconds = Seconds(2.5);
/// Receivers write the same instant with more decimals in some sentences than in others.
const SAME_INSTANT: Seconds = Seconds(0.011);

/// One receiver's stream of sentences.
#[derive(Debug, Default)]
pub struct Receiver {
    joiner: Joiner,
    epoch: Epoch,
    previous: Epoch,
    /// How far the receiver's clock is ahead of ours. It dates the sentences that have no date.
    clock_lead: Seconds,
    last_heard: Timestamp,
}

#[derive(Debug, Clone, Copy, Default)]
struct Epoch {
    time_of_day: Option<Seconds>,
    place: Option<LatLon>,
    quality: Option<Quality>,
    hdop: Option<f64>,
    sigma: Option<Metres>,
    speed: Option<Speed>,
    course_deg: Option<f64>,
    has_rmc: bool,
    is_sent: bool,
}

impl Epoch {
    fn add(&mut self, sentence: &Sentence) {
        // GGA and GNS, which have the HDOP, tell more kinds of fix apart than RMC does. But
        // whichever sentence doubts the fix is believed.
        self.quality = match (self.quality, sentence.quality) {
            (Some(old), Some(new)) if trust(old) == trust(new) && sentence.hdop.is_some() => {
                Some(new)
            }
            (old, new) => old.into_iter().chain(new).min_by_key(|kind| trust(*kind)),
        };
        self.place = self.place.or(sentence.place);
        self.hdop = sentence.hdop.or(self.hdop);
        self.sigma = sentence.sigma.or(self.sigma);
        self.speed = self.speed.or(sentence.speed);
        self.course_deg = self.course_deg.or(sentence.course_deg);
        self.has_rmc |= sentence.is_rmc;
    }
}

fn trust(quality: Quality) -> u8 {
    match quality {
        Quality::Invented => 0,
        Quality::NoFix => 1,
        Quality::DeadReckoning => 2,
        _ => 3,
    }
}

impl Receiver {
    pub fn last_heard(&self) -> Timestamp {
        self.last_heard
    }

    /// Whether `text` may be the rest of a sentence, or of its line.
    pub fn continues_with(&self, text: &str) -> bool {
        self.joiner.is_mid_sentence() || text.trim().is_empty()
    }

    /// The fixes in a live message, which are given without waiting for the next epoch. A broken
    /// sentence is an error only if the message holds no good one.
    pub fn message(&mut self, text: &str, now: Timestamp) -> Result<Vec<Fix>, Rejection> {
        let (mut fixes, mut error, mut any_good) = (Vec::new(), None, false);
        for sentence in self.joiner.push(text) {
            match sentence {
                Ok(sentence) => {
                    any_good = true;
                    fixes.extend(self.push(&sentence, now));
                }
                Err(rejection) => error = Some(rejection),
            }
        }
        if let Some(error) = error.filter(|_| !any_good) {
            return Err(error);
        }
        // RMC has the speed and course, and from a receiver that sends it, it is moments away.
        let awaits_rmc = self.recent().has_rmc && !self.epoch.has_rmc;
        let awaits_speed = self.recent().speed.is_some() && self.epoch.speed.is_none();
        if !(awaits_rmc || awaits_speed && self.joiner.is_cut()) {
            fixes.extend(self.finish());
        }
        Ok(fixes)
    }

    /// Takes a sentence. If it opens a new epoch, gives the fix of the last one.
    pub fn push(&mut self, sentence: &Sentence, now: Timestamp) -> Option<Fix> {
        let mut fix = None;
        if let Some(time) = sentence.time_of_day {
            let present = self.epoch.time_of_day;
            if present.is_none_or(|present| (time - present).abs() > SAME_INSTANT) {
                fix = self.finish();
                self.previous = std::mem::take(&mut self.epoch);
                self.epoch.time_of_day = Some(time);
            }
        }
        self.last_heard = now;
        if let Some(clock) = sentence.clock {
            self.clock_lead = clock - now;
        }
        // A position with no time may be from any epoch.
        if sentence.time_of_day.is_some() || sentence.quality.is_none() {
            self.epoch.add(sentence);
        }
        fix
    }

    /// The fix of the present epoch, unless it has none or gave it already.
    pub fn finish(&mut self) -> Option<Fix> {
        let (epoch, recent) = (self.epoch, self.recent());
        let quality = match (epoch.quality?, recent.quality) {
            // An RMC alone may not show what the GGA that follows it will.
            (Quality::Autonomous | Quality::Differential, Some(before))
                if epoch.hdop.is_none() && recent.hdop.is_some() && before != Quality::NoFix =>
            {
                before
            }
            (quality, _) => quality,
        };
        if epoch.is_sent || !quality.is_usable() {
            return None;
        }
        let sigma = (epoch.sigma).or(recent.sigma.filter(|_| recent.quality == Some(quality)));
        let fix = Fix {
            time: nearest(epoch.time_of_day?, self.last_heard + self.clock_lead),
            place: epoch.place?,
            speed: epoch.speed,
            course_deg: epoch.course_deg,
            accuracy: quality.accuracy(sigma, epoch.hdop.or(recent.hdop)),
        };
        self.epoch.is_sent = true;
        self.clock_lead = fix.time - self.last_heard;
        Some(fix)
    }

    /// The epoch before this one, or an empty one if that was long ago.
    fn recent(&self) -> Epoch {
        let times = self.epoch.time_of_day.zip(self.previous.time_of_day);
        let gap = times.map(|(time, before)| Seconds((time - before).0.rem_euclid(DAY.0)));
        if gap.is_some_and(|gap| gap <= CARRY_OVER) {
            self.previous
        } else {
            Epoch::default()
        }
    }
}

/// The instant with this time of day that is nearest to `around`.
fn nearest(time_of_day: Seconds, around: Timestamp) -> Timestamp {
    let first = Timestamp::default() + time_of_day;
    first + DAY * ((around - first) / DAY).round()
}
