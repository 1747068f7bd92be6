//! The search for a good schedule.

use rand::RngExt;

use super::{Choice, Plants, Scheduler};
use crate::plan::anneal::{Effort, Model, Random, Sweep, slide, two_near};
use crate::plan::lane::Lane;
use crate::plan::site::PlaceId;

/// Short lists are swept several times, until about this many loads have been.
const SCHEDULE_LOADS: usize = 64;
const SCHEDULE_EFFORT: Effort = Effort {
    window: 16,
    horizon: 24,
    stride: 6,
    trials: 5000,
    temperature: 300.0,
    steps: usize::MAX,
};
const REPAIR_EFFORT: Effort = Effort {
    window: 10,
    trials: 600,
    steps: 1,
    ..SCHEDULE_EFFORT
};

pub struct ScheduleLane<'a> {
    scheduler: &'a Scheduler<'a>,
    effort: Effort,
    seed: u64,
    sweeps: usize,
    swept: usize,
    sweep: Option<Sweep<&'a Scheduler<'a>>>,
    best: (Vec<Choice>, f64),
}

impl<'a> ScheduleLane<'a> {
    /// Starts from `guess` and its cost. Unless it `is_thorough`, it only looks at the first loads.
    pub fn new(
        scheduler: &'a Scheduler<'a>,
        guess: (Vec<Choice>, f64),
        is_thorough: bool,
        seed: u64,
    ) -> Self {
        let most = if is_thorough { 6 } else { 1 };
        Self {
            scheduler,
            effort: if is_thorough {
                SCHEDULE_EFFORT
            } else {
                REPAIR_EFFORT
            },
            seed,
            sweeps: (SCHEDULE_LOADS / guess.0.len().max(1)).clamp(1, most),
            swept: 0,
            sweep: None,
            best: guess,
        }
    }

    pub fn finish(mut self) -> (Vec<Choice>, f64) {
        self.end_sweep();
        self.best
    }

    fn end_sweep(&mut self) {
        let Some(sweep) = self.sweep.take() else {
            return;
        };
        self.swept += 1;
        match self.scheduler.cost(&sweep.genes) {
            Some(cost) if cost < self.best.1 => self.best = (sweep.genes, cost),
            _ => {}
        }
    }
}

impl Lane for ScheduleLane<'_> {
    fn step(&mut self) -> f64 {
        let sweep = self.sweep.get_or_insert_with(|| {
            let (start, choices) = (self.scheduler.start(), self.best.0.clone());
            let seed = self.seed.wrapping_add(self.swept as u64);
            Sweep::new(self.scheduler, start, choices, self.effort, seed)
        });
        sweep.step();
        let done = (self.swept as f64 + sweep.progress()) / self.sweeps as f64;
        if sweep.is_done() {
            self.end_sweep();
        }
        done
    }
}

impl Model for &Scheduler<'_> {
    type Gene = Choice;
    type State = Plants;

    fn apply(&mut self, plants: &mut Plants, choices: &[Choice]) -> Option<f64> {
        Some(self.follow(plants, &choices[0]).ok()?.cost)
    }

    fn mutate(&self, choices: &mut [Choice], window: usize, random: &mut Random) {
        let (one, other) = two_near(window, 2 + self.bays.len(), random);
        let mut any = |places: &[PlaceId]| {
            places
                .get(random.random_range(0..places.len() * 2 + 1))
                .copied()
        };
        let (bay, deslagger) = (any(&self.bays), any(&self.deslaggers));
        let kind = random.random_range(0..17);
        if kind < 10 {
            (choices[one].target, choices[other].target) =
                (choices[other].target, choices[one].target);
        }
        match kind / 2 {
            4 | 5 => {
                let furnace = |choice: Choice| {
                    let start = &self.starts[&choice.load];
                    start.at.map_or(start.load.furnace, |(place, _)| place)
                };
                slide(choices, one, other, |a, b| furnace(a) != furnace(b));
            }
            3 | 6 => choices[one].bay = bay,
            7 => (choices[other].bay, choices[one].deslagger) = (None, deslagger),
            8 => choices[one].keeps_plant ^= true,
            _ => {}
        }
    }
}
