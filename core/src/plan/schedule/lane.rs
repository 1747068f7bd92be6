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
};

pub struct ScheduleLane<'a> {
    scheduler: &'a Scheduler<'a>,
    fixed: usize,
    seed: u64,
    sweeps: usize,
    swept: usize,
    sweep: Option<Sweep<&'a Scheduler<'a>>>,
    best: (Vec<Choice>, f64),
}

impl<'a> ScheduleLane<'a> {
    /// Starts from `guess` and its cost, and leaves the first `fixed` choices alone.
    pub fn new(
        scheduler: &'a Scheduler<'a>,
        guess: (Vec<Choice>, f64),
        fixed: usize,
        is_first: bool,
        seed: u64,
    ) -> Self {
        let most = if is_first { 6 } else { 1 };
        Self {
            scheduler,
            fixed,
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
            Ok(cost) if cost < self.best.1 => self.best = (sweep.genes, cost),
            _ => {}
        }
    }
}

impl Lane for ScheduleLane<'_> {
    fn step(&mut self) -> f64 {
        let sweep = self.sweep.get_or_insert_with(|| {
            let (start, choices) = (self.scheduler.start(), self.best.0.clone());
            let seed = self.seed.wrapping_add(self.swept as u64);
            let mut sweep = Sweep::new(self.scheduler, start, choices, SCHEDULE_EFFORT, seed);
            sweep.leave_behind(self.fixed);
            sweep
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
        let kind = random.random_range(0..8);
        if kind < 5 {
            (choices[one].converter, choices[other].converter) =
                (choices[other].converter, choices[one].converter);
        }
        match kind {
            4 | 5 => {
                let furnace = |choice: Choice| self.situation.loads[choice.load].furnace;
                slide(choices, one, other, |a, b| furnace(a) != furnace(b));
            }
            3 | 6 => choices[one].bay = bay,
            7 => (choices[other].bay, choices[one].deslagger) = (None, deslagger),
            _ => {}
        }
    }
}
