//! The brake demands of the last few seconds: those that have yet to take effect.

use std::collections::VecDeque;

/// Twice the longest dead time leaves room for a step and for looking either side of it.
const KEPT_S: f64 = 2.0 * super::Vehicle::LONGEST_DEAD_TIME.0;
/// Changes closer together than this are merged, which bounds the list.
const FINEST_S: f64 = 0.02;

/// Each demand with the time from which it held.
#[derive(Debug, Clone)]
pub(super) struct Demands(VecDeque<(f64, f64)>);

impl Demands {
    pub fn released() -> Self {
        Self(VecDeque::from([(f64::NEG_INFINITY, 0.0)]))
    }

    /// It replaces whatever was expected after `time`.
    pub fn record(&mut self, time: f64, demand: f64) {
        while self.0.pop_back_if(|last| last.0 > time).is_some() {}
        match self.0.back_mut() {
            Some(last) if last.1 == demand || time - last.0 < FINEST_S => last.1 = demand,
            _ => self.0.push_back((time, demand)),
        }
        while self.0.get(1).is_some_and(|next| next.0 < time - KEPT_S) {
            self.0.pop_front();
        }
    }

    pub fn at(&self, time: f64) -> f64 {
        self.0[self.index_at(time)].1
    }

    /// Each steady stretch between two times, as its length and its demand.
    pub fn between(&self, from: f64, to: f64) -> impl Iterator<Item = (f64, f64)> {
        (self.index_at(from)..self.0.len()).map_while(move |index| {
            let (start, demand) = self.0[index];
            let end = self.0.get(index + 1).map_or(to, |next| next.0.min(to));
            (start < to).then_some((end - start.max(from), demand))
        })
    }

    fn index_at(&self, time: f64) -> usize {
        let later = self.0.partition_point(|(start, _)| *start <= time);
        later.saturating_sub(1)
    }
}
