//! Seeded randomness, in the shapes that the simulator draws.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64Mcg;

use crate::train::{Consist, Mode};
use crate::units::Seconds;
use crate::yard::{Heading, Position, Vector, Yard};

/// Random numbers that are the same for one seed on every platform.
#[derive(Debug, Clone)]
pub struct SeededRandom(Pcg64Mcg);

impl SeededRandom {
    /// Any seed is as good as another.
    pub fn new(seed: u64) -> Self {
        Self(Pcg64Mcg::seed_from_u64(seed))
    }

    /// One of many unrelated streams under one seed.
    pub fn stream(seed: u64, index: u64) -> Self {
        Self::new(Self::new(seed).seed().wrapping_add(index))
    }

    /// One of many streams beside this one, which draws on as if it had not been asked.
    pub(super) fn fork(&self, index: u64) -> Self {
        Self::stream(self.clone().seed(), index)
    }

    /// The seed for a part whose draws must not disturb these.
    pub fn seed(&mut self) -> u64 {
        self.0.random()
    }

    /// Evenly spread from `low` up to `high`.
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.0.random::<f64>()
    }

    /// From zero to `most`, both included.
    pub fn up_to(&mut self, most: u32) -> u32 {
        self.0.random_range(0..=most)
    }

    /// True with this probability, from 0 to 1.
    pub fn happens(&mut self, probability: f64) -> bool {
        self.0.random::<f64>() < probability
    }

    /// Each is as likely as another; `None` if there are none.
    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> Option<T> {
        choices.choose(&mut self.0).copied()
    }

    /// On any zone with a shape, facing either way. Short zones count as much as long ones, so
    /// places crowd where the switches do.
    pub fn place(&mut self, yard: &Yard) -> Option<Position> {
        let skipped = self.up_to(yard.zones().len().checked_sub(1)? as u32) as usize;
        let mut zones = yard.zones().skip(skipped).chain(yard.zones());
        let (id, zone) = zones.find(|(_, zone)| zone.shape.is_some())?;
        let place = yard.position(Heading::forward(id), zone.length * self.between(0.0, 1.0));
        self.pick(&[place, yard.turned(place)])
    }

    /// Up to the most cars that the yard allows, pushed or towed, and more often loaded than not.
    pub fn consist(&mut self, yard: &Yard) -> Consist {
        let mode = if self.happens(0.5) {
            Mode::Pushing
        } else {
            Mode::Towing
        };
        Consist {
            loaded: Some(self.happens(0.6)),
            ..Consist::new(self.up_to(yard.file().fleet.max_cars), mode)
        }
    }

    /// The wait for something that comes once in `mean`, with no memory.
    pub fn wait(&mut self, mean: Seconds) -> Seconds {
        mean * -libm::log(self.between(f64::EPSILON, 1.0))
    }

    /// Normal, with `sigma` on each axis.
    pub fn scatter(&mut self, sigma: f64) -> Vector {
        Vector::new(self.0.sample(StandardNormal), self.0.sample(StandardNormal)) * sigma
    }
}
