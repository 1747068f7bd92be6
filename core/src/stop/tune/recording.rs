//! One recorded stop, and how badly a guess at the brakes fits it.

use super::{Sample, Tuning};
use crate::stop::statistics::median;
use crate::units::{Acceleration, Seconds};

/// With the brake off for this long, or no sample for as long, what follows is another stop.
const PAUSE: Seconds = Seconds(10.0);
/// Unbraked samples are kept for this long before a stop, to show where it begins.
const LEAD_IN: Seconds = Seconds(3.0);
const FEWEST_BRAKED: usize = 10;

#[derive(Debug, Clone)]
pub(super) struct Recording<'a> {
    /// In order of time.
    samples: &'a [Sample],
    /// Which of them are compared with the demand.
    trusted: Vec<bool>,
    /// The deceleration with the brake off.
    coasting: Acceleration,
}

/// The stops in a log, each with the unbraked samples around it.
pub(super) fn stops(log: &[Sample]) -> impl Iterator<Item = Recording<'_>> {
    let follows = |one: &Sample, next: &Sample| (next.time - one.time).is_within(0.0, PAUSE.0);
    log.chunk_by(follows).flat_map(|run| {
        let braked: Vec<Seconds> = (run.iter().filter(|sample| sample.is_braked()))
            .map(|sample| sample.time)
            .collect();
        let index = |time: Seconds| run.partition_point(|sample| sample.time < time);
        let stops = braked.chunk_by(|one, next| *next - *one <= PAUSE);
        let stops = stops
            .filter(|times| times.len() >= FEWEST_BRAKED)
            .map(|times| {
                let (first, last) = (times[0], times[times.len() - 1]);
                Recording::new(&run[index(first - LEAD_IN)..index(last + PAUSE / 2.0)])
            });
        stops.collect::<Vec<_>>()
    })
}

impl<'a> Recording<'a> {
    fn new(samples: &'a [Sample]) -> Self {
        let before = samples.iter().take_while(|sample| !sample.is_braked());
        let coasting = median(before.map(|sample| sample.deceleration.0)).unwrap_or(0.0);
        // A standing train does not slow, however hard its brake is on.
        let braked = samples.iter().filter(|sample| sample.is_braked());
        let typical = median(braked.map(|sample| sample.demand.0)).map(Acceleration);
        let slowing = typical.unwrap_or_default() * 0.25;
        let mut threes = samples.array_windows::<3>();
        let moving = threes.rposition(|three| three.iter().all(|s| s.deceleration > slowing));
        let is_held = samples.last().is_some_and(Sample::is_braked);
        let end = moving.filter(|_| is_held).map_or(usize::MAX, |at| at + 3);
        Self {
            samples,
            trusted: (0..samples.len()).map(|index| index < end).collect(),
            coasting: Acceleration(coasting.max(0.0)),
        }
    }

    pub fn end(&self) -> Seconds {
        self.samples.last().map_or(Seconds::ZERO, |last| last.time)
    }

    /// The mean square by which the measured deceleration misses what `guess` makes of the demand.
    /// The offset applies only where the delayed demand is above zero.
    pub fn misfit(&self, guess: Tuning) -> f64 {
        let (mut sum, mut count) = (0.0, 0.0);
        for (sample, demand) in self.delayed(guess.dead_time_s) {
            let miss = self.miss(sample, demand, guess.decel_offset_ms2);
            (sum, count) = (sum + miss * miss, count + 1.0);
        }
        sum / count
    }

    /// The offset that goes with a dead time, and the mean miss, both little moved by wheel slip.
    pub fn rough_fit(&self, dead_time_s: Seconds) -> Option<(Tuning, f64)> {
        let braked = self
            .delayed(dead_time_s)
            .filter(|(_, demand)| demand.0 > 0.0);
        let offset = median(braked.map(|(sample, demand)| (sample.deceleration - demand).0))?;
        let decel_offset_ms2 = Acceleration(offset);
        let misses = self.delayed(dead_time_s);
        let misses = misses.map(|(sample, demand)| self.miss(sample, demand, decel_offset_ms2));
        let guess = Tuning {
            dead_time_s,
            decel_offset_ms2,
        };
        Some((guess, misses.map(f64::abs).sum()))
    }

    /// Sets aside the samples that miss by far while the demand is steady, as when wheels slide.
    /// Where the demand changes, a miss is the very evidence for another dead time.
    pub fn distrust_slides(&mut self, guess: Tuning) {
        let miss = |(sample, demand): (&Sample, _)| {
            self.miss(sample, demand, guess.decel_offset_ms2).abs()
        };
        let usual = median(self.delayed(guess.dead_time_s).map(miss)).unwrap_or(0.0);
        let far = 5.0 * usual + 0.02;
        let is_slide = |sample: &Sample| {
            let felt = sample.time - guess.dead_time_s;
            let [before, now, after] = [-0.4, 0.0, 0.4].map(|by| self.demand(felt + Seconds(by)));
            let change = (before - now).abs().max((after - now).abs());
            miss((sample, now)) > far + change.0
        };
        let samples = self.samples.iter().zip(&self.trusted);
        self.trusted = samples
            .map(|(sample, trusted)| *trusted && !is_slide(sample))
            .collect();
    }

    /// A steady demand, or none, says nothing of the dead time.
    pub fn demand_changes(&self) -> bool {
        let demands = || self.samples.iter().map(|sample| sample.demand);
        let before = self.demand(-Seconds::INFINITY);
        demands().chain([before]).min() < demands().max().map(|most| most * 0.9)
    }

    fn miss(&self, sample: &Sample, demand: Acceleration, offset: Acceleration) -> f64 {
        if demand > Acceleration::ZERO {
            (sample.deceleration - demand - offset).0
        } else {
            // With the brake off the locomotive may be pulling, which is no misfit.
            (sample.deceleration - self.coasting).0.max(0.0)
        }
    }

    fn delayed(&self, dead_time: Seconds) -> impl Iterator<Item = (&Sample, Acceleration)> {
        let trusted = self
            .samples
            .iter()
            .zip(&self.trusted)
            .filter(|(_, trusted)| **trusted);
        trusted.map(move |(sample, _)| (sample, self.demand(sample.time - dead_time)))
    }

    /// Straight between samples.
    fn demand(&self, time: Seconds) -> Acceleration {
        // The nudge keeps rounding from making a trace of the next sample's demand.
        let next = self
            .samples
            .partition_point(|sample| sample.time <= time + Seconds(1e-6));
        let before = self.samples[next.saturating_sub(1)];
        match self.samples.get(next) {
            // A log that begins with the brake on but not yet felt began just as it went on.
            _ if next == 0 && before.deceleration < before.demand * 0.5 => Acceleration::ZERO,
            Some(after) if next > 0 && time - before.time > Seconds(1e-6) => {
                let share = (time - before.time) / (after.time - before.time);
                before.demand + (after.demand - before.demand) * share
            }
            _ => before.demand,
        }
    }
}
