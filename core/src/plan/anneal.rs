//! Simulated annealing over a list of decisions in time order, a window at a time. A trial replays
//! only its window, so the work grows in proportion to the length of the list.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

pub type Random = Pcg64Mcg;

/// A list of decisions that can be costed one after another.
pub trait Model {
    type Gene: Copy;
    /// Everything that earlier decisions mean for later ones.
    type State: Clone;

    /// Carries out the first of `genes`, and returns its cost, which is never negative. `None` if
    /// it cannot be done.
    fn apply(&mut self, state: &mut Self::State, genes: &[Self::Gene]) -> Option<f64>;

    /// Makes one small change among the first `window` genes.
    fn mutate(&self, genes: &mut [Self::Gene], window: usize, random: &mut Random);

    /// Undoes whatever the model itself has noted since it was in `state`.
    fn rewind(&mut self, _state: &Self::State) {}
}

#[derive(Debug, Clone, Copy)]
pub struct Effort {
    /// How many genes a step may change.
    pub window: usize,
    /// How many it costs: more, so that it sees what its changes lead to.
    pub horizon: usize,
    /// How many it then leaves behind.
    pub stride: usize,
    pub trials: usize,
    /// The rise in cost that is readily accepted at the start of a step.
    pub temperature: f64,
    /// After so many steps the rest of the list is left as it is.
    pub steps: usize,
}

/// One pass over the list. Between steps, `genes` is a whole solution.
pub struct Sweep<M: Model> {
    pub genes: Vec<M::Gene>,
    model: M,
    state: M::State,
    done: usize,
    effort: Effort,
    random: Random,
}

impl<M: Model> Sweep<M> {
    pub fn new(model: M, state: M::State, genes: Vec<M::Gene>, effort: Effort, seed: u64) -> Self {
        Self {
            genes,
            model,
            state,
            done: 0,
            effort,
            random: Random::seed_from_u64(seed),
        }
    }

    /// From 0 to 1.
    pub fn progress(&self) -> f64 {
        (self.done + 1) as f64 / (self.genes.len() + 1) as f64
    }

    pub fn is_done(&self) -> bool {
        self.done == self.genes.len()
    }

    pub fn step(&mut self) {
        let window = self.effort.window.min(self.genes.len() - self.done);
        let mut current = self.genes[self.done..].to_vec();
        let mut trial = current.clone();
        let mut cost = self.cost(&current, f64::INFINITY).unwrap_or(f64::INFINITY);
        let mut least = cost;
        let trials = self.effort.trials * window / self.effort.window;
        for left in (0..trials).rev() {
            let temperature = self.effort.temperature * (left as f64 / trials as f64);
            // Drawing the threshold first lets a trial that cannot be accepted stop early.
            let limit = cost - temperature * libm::log(1.0 - self.random.random::<f64>());
            trial.copy_from_slice(&current);
            self.model.mutate(&mut trial, window, &mut self.random);
            if let Some(accepted) = self.cost(&trial, limit) {
                cost = accepted;
                std::mem::swap(&mut current, &mut trial);
                if cost < least {
                    least = cost;
                    self.genes[self.done..].copy_from_slice(&current);
                }
            }
        }
        self.leave_behind(self.effort.stride);
        if self.done / self.effort.stride >= self.effort.steps {
            self.done = self.genes.len();
        }
    }

    /// Carries out the next `count` genes as they are.
    fn leave_behind(&mut self, count: usize) {
        let end = self.genes.len().min(self.done + count);
        let mut steps = self.done..end;
        let works = steps.all(|at| {
            self.model
                .apply(&mut self.state, &self.genes[at..])
                .is_some()
        });
        self.done = if works { end } else { self.genes.len() };
    }

    fn cost(&mut self, genes: &[M::Gene], limit: f64) -> Option<f64> {
        let mut state = self.state.clone();
        let cost = (0..genes.len().min(self.effort.horizon)).try_fold(0.0, |sum, at| {
            Some(sum + self.model.apply(&mut state, &genes[at..])?).filter(|sum| *sum <= limit)
        });
        self.model.rewind(&self.state);
        cost
    }
}

/// A gene within the window, and another at most `reach` from it.
pub fn two_near(window: usize, reach: usize, random: &mut Random) -> (usize, usize) {
    let one = random.random_range(0..window);
    let near = one.saturating_sub(reach)..window.min(one + reach + 1);
    (one, random.random_range(near))
}

/// Moves the gene at `from` toward `to`, for as long as it `may_pass` the next one.
pub fn slide<G: Copy>(
    genes: &mut [G],
    mut from: usize,
    to: usize,
    may_pass: impl Fn(G, G) -> bool,
) {
    while from != to {
        let next = if from < to { from + 1 } else { from - 1 };
        if !may_pass(genes[from], genes[next]) {
            return;
        }
        genes.swap(from, next);
        from = next;
    }
}
