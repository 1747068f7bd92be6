//! The last few fixes of something that is not held to the rails: a person, or a car's tag.

use serde::{Deserialize, Serialize};

use super::Fix;
use super::clock::{DeviceClock, Reading};
use crate::units::{Metres, Seconds, Speed, Timestamp};
use crate::yard::{LatLon, Point, Vector, Yard};

const MAX_SAMPLES: usize = 7;
/// As for a locomotive's receiver.
pub(super) const USUAL_SIGMA: Metres = Metres(2.5);
const LARGEST_SIGMA: Metres = Metres(50.0);
/// Two fixes that lie further apart in time say nothing of a movement.
const LONGEST_GAP: Seconds = Seconds(30.0);
/// A receiver's error seldom drifts faster than this for long.
const SLOWEST_MOVE: f64 = 0.3;

/// One usable fix.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Sample {
    /// By the engine's clock.
    pub time: Timestamp,
    /// As the receiver gave it.
    pub place: LatLon,
    /// As stated, or else the usual one.
    pub sigma: Metres,
}

impl Sample {
    /// On the yard's flat map.
    pub fn point(&self, yard: &Yard) -> Point {
        yard.projection().to_point(self.place)
    }

    /// Three sigma of its distance from a track, which has an error of its own.
    pub fn error(&self, yard: &Yard) -> Metres {
        Metres(3.0 * libm::hypot(self.sigma.0, yard.file().map_error().0))
    }

    pub(super) fn is_sound(&self) -> bool {
        self.place.is_on_earth() && self.sigma.is_within(0.0, LARGEST_SIGMA.0)
    }
}

/// A straight and steady movement.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Progress {
    /// In metres a second.
    pub velocity: Vector,
    /// How far it has been seen to go.
    pub distance: Metres,
}

/// The last few usable fixes, the oldest first.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct FixHistory {
    clock: DeviceClock,
    samples: Vec<Sample>,
}

impl FixHistory {
    /// Returns whether the fix is usable and new. Those before the latest are kept `spacing` apart.
    pub fn push(&mut self, fix: &Fix, spacing: Seconds, now: Timestamp, retained: bool) -> bool {
        let sigma = fix
            .accuracy
            .filter(|it| *it > Metres::ZERO)
            .unwrap_or(USUAL_SIGMA);
        // Many receivers send zeros while they have no position.
        let is_null = fix.place.lat.abs().max(fix.place.lon.abs()) < 1e-6;
        let Reading::New { time, .. } = self.clock.read(fix.time, now, retained) else {
            return false;
        };
        let sample = Sample {
            time,
            place: fix.place,
            sigma,
        };
        if is_null || !sample.is_sound() || self.latest().is_some_and(|it| it.time > time) {
            return false;
        }
        if matches!(self.samples[..], [.., before, last] if last.time - before.time < spacing * 0.9)
        {
            self.samples.pop();
        } else if self.samples.len() == MAX_SAMPLES {
            self.samples.remove(0);
        }
        self.samples.push(sample);
        true
    }

    /// `None` until a fix has been usable.
    pub fn latest(&self) -> Option<&Sample> {
        self.samples.last()
    }

    /// The oldest first.
    pub fn samples(&self) -> &[Sample] {
        &self.samples
    }

    /// Over the most of the latest samples that show one, and at least `fewest` of them. Its two
    /// halves must agree, so that a jump of the position is no movement.
    pub fn progress(&self, yard: &Yard, fewest: usize) -> Option<Progress> {
        let velocity = |from: &Sample, to: &Sample| {
            (to.point(yard) - from.point(yard)) / (to.time - from.time).0.max(0.1)
        };
        (fewest.max(3)..=self.samples.len())
            .rev()
            .find_map(|count| {
                let recent = &self.samples[self.samples.len() - count..];
                let (first, middle, last) =
                    (&recent[0], &recent[(count - 1) / 2], &recent[count - 1]);
                let (early, late) = (velocity(first, middle), velocity(middle, last));
                let (slower, faster) = (
                    early.length().min(late.length()),
                    early.length().max(late.length()),
                );
                let is_steady = slower >= SLOWEST_MOVE.max(faster / 2.5)
                    && early.dot(late) >= 0.8 * slower * faster
                    && recent
                        .windows(2)
                        .all(|pair| pair[1].time - pair[0].time <= LONGEST_GAP);
                is_steady.then(|| Progress {
                    velocity: velocity(first, last),
                    distance: Metres(first.point(yard).distance_to(last.point(yard))),
                })
            })
    }

    pub(super) fn is_sound(&self) -> bool {
        self.samples.len() <= MAX_SAMPLES && self.samples.iter().all(Sample::is_sound)
    }
}

impl Progress {
    /// Over the ground.
    pub fn speed(&self) -> Speed {
        Speed(self.velocity.length())
    }
}
